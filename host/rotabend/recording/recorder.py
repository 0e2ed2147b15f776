"""One block of a run, from its start to its verdict.

The board counts the turns and stops the motor. The recorder gives it its commands, obeys the operator, and
keeps the record. `observer.py` works out what each status means, and `stages.py` has the transitions.
"""

import math
from collections import deque
from collections.abc import Callable, Container

from rotabend.campaign.causes import FINAL_CAUSES, RESTART_CAUSES, Cause
from rotabend.campaign.events import Alarm, Event
from rotabend.campaign.guarded_writer import GuardedWriter
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.recorded import RecordedCampaign
from rotabend.campaign.records import Block, Live, Specimen
from rotabend.campaign.review import seen_broken
from rotabend.campaign.run import Run
from rotabend.campaign.traces import Occasion
from rotabend.device.board import ANSWER_S, Board, BoardBack, CommandOutcome, LinkEvent, PortLost, WrongBoard
from rotabend.device.protocol import PROGRAM, PROTOCOL_VERSION, LostSensor, Status
from rotabend.errors import RigError
from rotabend.language.message import by_face, say
from rotabend.recording.board_setup import REFUSALS, rig_for_run, setup_arguments
from rotabend.recording.ending import Ending
from rotabend.recording.log_buffer import LogBuffer
from rotabend.recording.observer import NeededCommand, Observer
from rotabend.recording.requests import Request
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.stages import (
    ASKED_TO_STOP,
    AWAITING_ANSWER,
    Stage,
    StageAndReason,
    Trigger,
    phase_of,
    transition_for,
)
from rotabend.recording.verdict import board_cause, close_block, reason_for
from rotabend.rig.settings import parse_rig
from rotabend.support import system

# A relay closes only this soon after a person asked. Any later, that person may have a hand in the rig.
_START_WITHIN_S = 15.0
_SENSOR_ALARMS = {LostSensor.FAR: Alarm.FAR_SENSOR, LostSensor.NEAR: Alarm.NEAR_SENSOR}


class Recorder:
    """Records one block. `start_run` or `resume_run` makes it, and `record` runs it to its end.

    Only `request` may be called from another thread or from a signal handler.
    """

    def __init__(
        self, campaign: RecordedCampaign, board: Board, specimen_id: str, block: Block, state: ResumeState
    ) -> None:
        self.campaign = campaign
        self.board = board
        self.specimen_id = specimen_id
        self.block = block
        self.state = state
        self.rig = parse_rig(block.rig, say("The rig of {id}", id=specimen_id))
        self.log = LogBuffer(GuardedWriter(campaign, specimen_id, block), state, board.link)
        self._stage_and_reason = StageAndReason()
        self.cause: Cause | None = None  # of the block's end, once there is a verdict
        self.seen_broken = False  # by the operator, at a suspected break
        self._observer = Observer(self.rig, board, state, self.log, block.runout)
        self._requests: deque[Request] = deque()
        self._ending: Ending | None = None  # while the board has stopped the run
        self._wrong_board: Phrase | None = None  # while another board is on the port
        # A relay closes before both of these times, or not at all. The two clocks differ in a simulation.
        self._start_deadline_pc_s = math.inf
        self._start_deadline_link_s = math.inf
        self._stop_asked_s: float | None = None  # the elapsed time at which the operator asked for a stop

    @property
    def stage(self) -> Stage:
        """Where it is in the table of `stages.py`."""
        return self._stage_and_reason.stage

    @property
    def finished(self) -> bool:
        """Whether it has given its verdict, or has left the run open at the operator's request."""
        return self.stage is Stage.FINISHED

    def request(self, request: Request) -> None:
        """Queue a request. It is obeyed before the board is next read."""
        self._requests.append(request)

    def begin(self, status: Status, new_specimen: Specimen | None, asked_s: float) -> None:
        """Store a new block. START is only queued here, so the motor starts after the block is stored.

        `new_specimen` is None if the campaign already has the specimen. `asked_s` is when a person asked for
        the start, by `system.clock_s`.
        """
        self._observer.begin(status)
        if self.rig.has_relay:
            self._start_deadline_pc_s = asked_s + _START_WITHIN_S
            self._start_deadline_link_s = self.board.link.clock_s() + _START_WITHIN_S
        self._send_start(status)
        progress = self.log.take_progress(self.live)
        self.log.writer.begin(progress, new_specimen, self.board.link.simulated)

    def attach(self, status: Status) -> None:
        """Take over an open block. If it has ended meanwhile, the recorder may be finished afterwards.

        `status` must be the first that was heard. A later one may have waited in the port while the campaign
        was read, and that time would be taken for part of a restart. Raises RigError if the board goes away.
        """
        self.log.event(Phrase(Event.RECORDER_TOOK_OVER))
        self.take(status)
        if not self.finished:
            self._send_setup()  # the board may have missed the last change to its limit
        while not self.finished and self._is_ending_for(RESTART_CAUSES):
            self._poll_once()
            silent_s = self.board.stale_s
            if silent_s is not None and silent_s > ANSWER_S:
                self._leave()
                raise RigError(
                    say(
                        "The board on {port} went away: check its USB cable and resume again.",
                        port=self.board.link.name,
                    )
                )
        if not self.finished:
            self.log.save(self.live)
            self.log.close()  # the caller reads the campaign next, through the same connection

    def catch_up(self, status: Status) -> None:
        """Give an ended block the turns that its shaft made afterwards, and any break among them."""
        self.take(status)
        if not self.finished:
            self.finish(board_cause(status))

    def record(self, on_live: Callable[[Live], None] = lambda _: None) -> Run:
        """Follow the board until the block ends, and return the run as it is then stored.

        `on_live` is called a few times in each real second. Raises RigError if a stop cannot reach the board,
        and StorageError if the result cannot be saved.
        """
        while not self.finished:
            self._poll_once()
            if self.log.due and not self.finished:
                live = self.live
                self.log.save(live)
                on_live(live)
        return self.campaign.run(self.specimen_id)

    @property
    def live(self) -> Live:
        """The present values, as a face shows them and a campaign stores them."""
        state = self.state
        count = state.count.range
        alarms: tuple[Phrase, ...] = ()
        if not self.finished:
            alarms = self._alarms()
            if state.speeds.impossible_rpm:
                count = state.speeds.true_range(count, state.certain_cycles, self.rig)
        edges_per_mark = self._observer.speed.edges_per_turn
        if edges_per_mark:
            edges_per_mark /= self.rig.sensors.marks_per_turn
        return Live(
            time_s=self.board.link.wall_s(),
            elapsed_s=state.timeline.elapsed_s,
            cycles=count.cycles,
            cycles_missed_max=count.missed,
            runout=self.block.runout,
            readings=self._observer.readings,
            phase=phase_of(self.stage, loaded=state.count.loaded),
            stale_s=self.board.stale_s,
            edges_per_turn=edges_per_mark,
            alarms=alarms,
            halt_seen=state.halt.halt_seen,
        )

    def take(self, status: Status) -> None:
        """Take in one status, and act on it. That may send a command, or finish the block."""
        count = self.state.count
        link_history = self._observer.link_history(status)
        interval = self.state.timeline.take(status)
        self.state.halt.take(status, interval)
        if self._ending and self._ending.cause in FINAL_CAUSES and not status.final:
            self.finish(self._ending.cause)  # the power went before the result had reached the EEPROM
            return
        if status.run != count.token:
            count.allow_for_forgotten_run(self.rig, interval)
            self._observer.status = None
            self.finish(Cause.FORGOTTEN)
            return

        awaiting_answer = self.stage in AWAITING_ANSWER
        restarted_idle = interval.rebooted and status.idle and not awaiting_answer
        if status.starts < count.starts or restarted_idle:
            self._fire(Trigger.START_FORGOTTEN)
        needed = self._observer.take(status, interval, link_history)
        if NeededCommand.NEW_LIMIT in needed:
            self._send_setup()
        if NeededCommand.STOP_FOR_SPEED in needed:
            self._fire(Trigger.WRONG_SPEED)
        if self._stops_as_a_precaution(status):
            self._fire(Trigger.BREAK_SUSPECTED)
        if not awaiting_answer:
            self._follow_board(status)

    def finish(self, cause: Cause) -> None:
        """End the block for this cause, and store its verdict. Raises StorageError if that fails."""
        observer = self._observer
        if self._ending is None:
            observer.keep_edges(Occasion.END)
        observer.finish()
        final = close_block(
            cause, observer.status, self.state, self.rig, observer.detectors, observer.warnings.doubt
        )
        self.cause = final.cause
        self._fire(Trigger.FINISH)
        while Request.STOP in self._requests:  # it has been obeyed
            self._requests.remove(Request.STOP)
        review = None
        if self.seen_broken:
            review = seen_broken
        self.log.finish(self.live, final.verdict, final.alternatives, review, self._is_asked_to_leave)

    def _is_ending_for(self, causes: Container[Cause]) -> bool:
        return self._ending is not None and self._ending.cause in causes

    def _leave(self) -> None:
        """Store the run as open, with no verdict."""
        self._observer.flight_recorder.cut_due(leaving=True)
        self.log.leave(self.live)

    def _fire(self, trigger: Trigger) -> None:
        """Make the transition that the table gives for this trigger."""
        transition = transition_for(self.stage, trigger)
        self._stage_and_reason = self._stage_and_reason.after(transition)
        if transition.sends_stop:
            self.board.send("STOP", {})

    def _stops_as_a_precaution(self, status: Status) -> bool:
        rig_allows_it = self.rig.motor.stop_at_suspected_break and self.rig.has_relay
        return rig_allows_it and status.started and bool(self.state.suspicions.alarms)

    def _is_asked_to_leave(self) -> bool:
        return Request.STOP in self._requests or Request.DETACH in self._requests

    def _alarms(self) -> tuple[Phrase, ...]:
        state = self.state
        status = self._observer.status
        ending = self._ending
        running = status is not None and status.running
        alarms = []
        if ending and status and ending.needs_switching_off(status, state.timeline.elapsed_s):
            alarms.append(Phrase(Alarm.SWITCH_OFF, reason=reason_for(ending.cause, status)))
        suspected_breaks = state.suspicions.alarms
        if suspected_breaks and not self.seen_broken:
            alarms.append(Phrase(Alarm.LOOK_AT_SPECIMEN, cycles=suspected_breaks[0].cycles))
        if self._wrong_board:
            alarms.append(Phrase(Alarm.WRONG_BOARD, reason=self._wrong_board))
        doubt = self._observer.doubt
        if doubt:
            alarms.append(Phrase(Alarm.COUNT_IN_DOUBT, reason=doubt))
        lost_sensor = self._observer.lost_sensor
        if running and lost_sensor in _SENSOR_ALARMS:
            alarms.append(Phrase(_SENSOR_ALARMS[lost_sensor]))
        if self.log.fault:
            alarms.append(Phrase(Alarm.LOG_NOT_SAVED, reason=self.log.fault))
        if running and self._observer.margin.is_low:
            alarms.append(Phrase(Alarm.LOW_MARGIN))
        if self.log.moved:
            alarms.append(Phrase(Alarm.FILE_CHANGED, reason=self.log.moved))
        return tuple(alarms)

    def _poll_once(self) -> None:
        """Obey the waiting requests, and then take in all that the board has sent."""
        while self._requests and not self.finished:  # first, so that a STOP can take the place of a START
            self._obey(self._requests.popleft())
        if self.finished:
            return
        if self.stage is Stage.START_SENT and self._is_too_late_to_start():
            self.board.withdraw("START")
            self.log.event(Phrase(Event.START_TOO_LATE))
            self._fire(Trigger.ANSWERED)
        for item in self.board.poll():
            if isinstance(item, Status):
                self.take(item)
            elif isinstance(item, CommandOutcome):
                self._take_answer(item)
            else:
                self._take_link_news(item)
            if self.finished:
                return
        if self.stage in ASKED_TO_STOP and self.board.stale_s:
            self.log.event(Phrase(Event.STOP_UNHEARD))
            self._leave()
            raise RigError(
                say("The board cannot be reached, so the motor may still be running: switch it off by hand."),
                by_face(
                    terminal=say("The run stays open; `rotabend resume` fetches its count."),
                    window=say("The run stays open; “Resume” fetches its count."),
                ),
            )

    def _is_too_late_to_start(self) -> bool:
        if system.clock_s() > self._start_deadline_pc_s:
            return True
        return self.board.link.clock_s() > self._start_deadline_link_s

    def _obey(self, request: Request) -> None:
        state = self.state
        suspicions = state.suspicions
        if request is Request.BROKE and any(detector.has_sign for detector in self._observer.detectors):
            self.seen_broken = True
            request = Request.STOP

        if request is Request.STOP and self.stage not in ASKED_TO_STOP:
            self._stop_asked_s = state.timeline.elapsed_s
            self._fire(Trigger.OPERATOR_STOPS)
        elif request is Request.STOP and self._ending:  # a second stop does not wait for the shaft
            self.finish(self._ending.cause)
        elif request is Request.LOAD and not state.count.loaded:
            self._observer.load_hung()
            self._send_setup()
        elif request is Request.DISMISS and suspicions.alarms:
            suspicions.dismiss(max(alarm.cycles for alarm in suspicions.alarms))
            self.log.event(Phrase(Event.BREAK_DISMISSED))
        elif request is Request.UNDISMISS and suspicions.last_dismissed:
            suspicions.undo_dismissal()
            self.log.event(Phrase(Event.BREAK_RESTORED))
        elif request is Request.NOTED:
            self.log.moved = None
        elif request is Request.DETACH:
            self.log.event(Phrase(Event.RECORDER_LEFT))
            self._leave()
            self._fire(Trigger.FINISH)

    def _take_answer(self, answer: CommandOutcome) -> None:
        refused = bool(answer.why)
        if answer.verb == "START" and refused:
            self._fire(Trigger.START_REFUSED)
        elif answer.verb in ("START", "STOP"):
            self._fire(Trigger.ANSWERED)
        if not refused:
            return
        if answer.why in REFUSALS:
            self.log.event(Phrase(REFUSALS[answer.why]))
        else:
            self.log.event(Phrase(Event.COMMAND_REFUSED, verb=answer.verb, why=answer.why))

    def _take_link_news(self, news: LinkEvent) -> None:
        event = _link_event(news)
        self.log.event(event)
        if isinstance(news, WrongBoard):
            self._wrong_board = event
        elif isinstance(news, BoardBack):
            self._wrong_board = None

    def _send_setup(self) -> None:
        count = self.state.count
        rig = rig_for_run(self.board, self.rig)
        self.board.send("SETUP", setup_arguments(rig, count.token, count.board_limit(self.block.runout)))

    def _send_start(self, status: Status) -> None:
        self._fire(Trigger.SEND_START)
        self._ending = None
        self.board.send("START", {"run": f"{self.state.count.token:08X}", "n": status.starts + 1})

    def _follow_board(self, status: Status) -> None:
        """Bring the stage into line with the state that the board reports."""
        if not status.started:
            self._fire(Trigger.BOARD_STOPPED)
            self._follow_ending(status)
            return
        self._ending = None
        if status.running:
            self._fire(Trigger.BOARD_RUNS)
        else:
            self._fire(Trigger.BOARD_WAITS)

    def _follow_ending(self, status: Status) -> None:
        """The board has stopped the run. Start it again, give the verdict, or wait for the next status."""
        state = self.state
        observer = self._observer
        now_s = state.timeline.elapsed_s
        cause = self._stage_and_reason.cause(board_cause(status))
        if cause is Cause.STALL and observer.told_to_switch_off:
            cause = Cause.SWITCHED_OFF
        ending = self._ending
        if ending is None or ending.cause is not cause:
            ending = self._begin_ending(cause, status)
        if ending.stays_slow(status, now_s):
            state.count.widen(None)

        may_go_on = self.stage is Stage.ENDING
        if may_go_on and ending.motor_ran_on(at_speed=observer.at_speed):
            self.log.event(Phrase(Event.RUN_GOES_ON))
            self._send_start(status)
        elif may_go_on and ending.restarted_before_first_turn(status, state.block_total):
            self._send_start(status)
        elif ending.is_over(
            status,
            now_s,
            break_suspected=bool(state.suspicions.alarms),
            stop_asked_s=self._stop_asked_s,
            slowing=observer.slowing,
            edges_coming=state.halt.edges_coming,
        ):
            self.finish(cause)

    def _begin_ending(self, cause: Cause, status: Status) -> Ending:
        self._ending = Ending(
            self.rig,
            cause,
            since_s=self.state.timeline.elapsed_s,
            running_rpm=self.state.running_rpm(self.rig),
            watch_s=max(detector.delay_s for detector in self._observer.detectors),
        )
        self.log.keep_last_minute()
        self._observer.keep_edges(Occasion.END)
        reason = reason_for(cause, status)
        if self.rig.has_relay:
            self.log.event(Phrase(Event.BOARD_STOPPED, reason=reason))
        else:
            self.log.event(Phrase(Event.COUNT_ENDED, reason=reason))
        return self._ending


def _link_event(news: LinkEvent) -> Phrase:
    """What became of the link to the board, as an event of the log."""
    if isinstance(news, PortLost):
        return Phrase(Event.PORT_LOST, error=news.error)
    if isinstance(news, BoardBack):
        return Phrase(Event.BOARD_BACK, board=news.board, port=news.port)
    if news.program != PROGRAM:
        return Phrase(Event.OTHER_FIRMWARE, port=news.port, other=news.program)
    if news.protocol != str(PROTOCOL_VERSION):
        return Phrase(Event.OTHER_PROTOCOL, port=news.port, other=news.protocol, ours=str(PROTOCOL_VERSION))
    return Phrase(Event.OTHER_BOARD, port=news.port, other=news.board, board=news.expected)
