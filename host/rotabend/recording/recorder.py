"""One block of a run, from its start to its verdict. The board counts and stops; this keeps the record."""

import math
from collections import deque
from collections.abc import Callable

from rotabend.campaign.causes import FINAL_CAUSES, RESTART_CAUSES, Cause
from rotabend.campaign.events import Alarm, Event
from rotabend.campaign.guarded_writer import GuardedWriter
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.recorded import RecordedCampaign
from rotabend.campaign.records import Block, Live, Specimen
from rotabend.campaign.review import seen_broken
from rotabend.campaign.run import Run
from rotabend.campaign.traces import Occasion
from rotabend.device.board import ANSWER_S, Board, CommandOutcome, LinkNews, PortLost, WrongBoard
from rotabend.device.protocol import LostSensor, Status
from rotabend.errors import RigError
from rotabend.language.message import by_face, say
from rotabend.recording.board_setup import REFUSALS, rig_for_run, setup_arguments
from rotabend.recording.ending import Ending
from rotabend.recording.final_verdict import close_block
from rotabend.recording.link_events import link_event
from rotabend.recording.log_buffer import LogBuffer
from rotabend.recording.observer import Finding, Observer
from rotabend.recording.requests import Request
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.stages import (
    ASKED_TO_STOP,
    AWAITING_ANSWER,
    Course,
    Stage,
    Trigger,
    move_for,
    phase_of,
)
from rotabend.recording.verdict import board_cause, reason_for
from rotabend.rig.settings import parse_rig
from rotabend.support import system

_START_WITHIN_S = 15.0  # any later, and whoever asked for it may have a hand in the rig
_SENSOR_ALARMS = {LostSensor.FAR: Alarm.FAR_SENSOR, LostSensor.NEAR: Alarm.NEAR_SENSOR}


class Recorder:
    """Made by `start_run` or `resume_run`. Only `request` may be called from another thread or a signal."""

    def __init__(
        self, campaign: RecordedCampaign, board: Board, specimen_id: str, block: Block, state: ResumeState
    ) -> None:
        self.campaign, self.board, self.state = campaign, board, state
        self.specimen_id, self.block = specimen_id, block
        self.rig = parse_rig(block.rig, say("The rig of {id}", id=specimen_id))
        self.log = LogBuffer(GuardedWriter(campaign, specimen_id, block), state, board.link)
        self._course = Course()
        self.cause: Cause | None = None  # of the block's end, once there is a verdict
        self.seen_broken = False  # by the operator, at a suspected break
        self._observer = Observer(self.rig, board, state, self.log, block.runout)
        self._requests: deque[Request] = deque()
        self._ending: Ending | None = None
        self._wrong_board: Phrase | None = None
        # A relay closes before both or not at all. They differ in a simulation, which has a clock of its own.
        self._asked_by_s = math.inf  # by the PC's clock
        self._start_by_s = math.inf  # by the link's
        self._asked_s: float | None = None  # when the operator asked for a stop

    @property
    def stage(self) -> Stage:
        return self._course.stage

    @property
    def finished(self) -> bool:
        return self.stage is Stage.FINISHED

    def request(self, request: Request) -> None:
        self._requests.append(request)

    def begin(self, status: Status, new: Specimen | None, asked_s: float) -> None:
        """Store the block. START is only queued here, so the motor starts after that.

        `asked_s` is when a person asked for it, by `system.clock_s`.
        """
        self._observer.begin(status)
        if self.rig.has_relay:
            self._asked_by_s = asked_s + _START_WITHIN_S
            self._start_by_s = self.board.link.clock_s() + _START_WITHIN_S
        self._send_start(status)
        self.log.writer.begin(self.log.take_progress(self.live), new, self.board.link.simulated)

    def attach(self, status: Status) -> None:
        """Take over an open block. The board may have missed the last change to its limit.

        `status` is the first that was heard. A later one may have waited in the port while the campaign was
        read, and that time would be taken for part of a restart.
        """
        self.log.event(Phrase(Event.RECORDER_TOOK_OVER))
        self.take(status)
        if not self.finished:
            self._send_setup()
        while not self.finished and self._ending and self._ending.cause in RESTART_CAUSES:
            self._step()
            if (self.board.stale_s or 0) > ANSWER_S:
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
        """Follow the board until the block ends. `on_live` is called a few times each real second."""
        while not self.finished:
            self._step()
            if self.log.due and not self.finished:
                live = self.live
                self.log.save(live)
                on_live(live)
        return self.campaign.run(self.specimen_id)

    @property
    def live(self) -> Live:
        state, edges = self.state, self._observer.speed.edges_per_turn
        count = state.count.range
        if state.speeds.odd_rpm and not self.finished:
            count = state.speeds.true_range(count, state.certain_cycles, self.rig)
        return Live(
            time_s=self.board.link.wall_s(),
            elapsed_s=state.timeline.elapsed_s,
            cycles=count.cycles,
            cycles_missed_max=count.missed,
            runout=self.block.runout,
            readings=self._observer.readings,
            phase=phase_of(self.stage, loaded=state.count.loaded),
            stale_s=self.board.stale_s,
            edges_per_turn=edges and edges / self.rig.sensors.marks_per_turn,
            alarms=() if self.finished else self._alarms(),
            halt_seen=state.halt.halt_seen,
        )

    def take(self, status: Status) -> None:
        """Take in one status."""
        count = self.state.count
        link_history = self._observer.link_history(status)
        step = self.state.timeline.take(status)
        self.state.halt.take(status, step)
        if self._ending and self._ending.cause in FINAL_CAUSES and not status.final:
            self.finish(self._ending.cause)  # the power went before the result had reached the EEPROM
            return
        if status.run != count.token:
            count.forgotten(self.rig, step)
            self._observer.status = None
            self.finish(Cause.FORGOTTEN)
            return
        awaiting_answer = self.stage in AWAITING_ANSWER
        if status.starts < count.starts or (step.rebooted and status.idle and not awaiting_answer):
            self._fire(Trigger.START_FORGOTTEN)
        findings = self._observer.take(status, step, link_history)
        if Finding.LIMIT_MOVED in findings:
            self._send_setup()
        if Finding.WRONG_SPEED in findings:
            self._fire(Trigger.WRONG_SPEED)
        if self._stops_as_a_precaution(status):
            self._fire(Trigger.BREAK_SUSPECTED)
        if not awaiting_answer:
            self._follow_board(status)

    def finish(self, cause: Cause) -> None:
        """Give the verdict now."""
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
        review = seen_broken if self.seen_broken else None
        self.log.finish(self.live, final.verdict, final.alternatives, review, self._asked_to_go)

    def _leave(self) -> None:
        self._observer.flight.cut_due(leaving=True)
        self.log.leave(self.live)

    def _fire(self, trigger: Trigger) -> None:
        move = move_for(self.stage, trigger)
        self._course = self._course.after(move)
        if move.sends_stop:
            self.board.send("STOP", {})

    def _stops_as_a_precaution(self, status: Status) -> bool:
        if not (self.rig.motor.stop_at_suspected_break and self.rig.has_relay and status.started):
            return False
        return bool(self.state.suspicions.alarms)

    def _asked_to_go(self) -> bool:
        return Request.STOP in self._requests or Request.DETACH in self._requests

    def _alarms(self) -> tuple[Phrase, ...]:
        state, status, ending = self.state, self._observer.status, self._ending
        alarms = []
        if ending and status and ending.needs_hand(status, state.timeline.elapsed_s):
            alarms.append(Phrase(Alarm.SWITCH_OFF, reason=reason_for(ending.cause, status)))
        if state.suspicions.alarms and not self.seen_broken:
            alarms.append(Phrase(Alarm.LOOK_AT_SPECIMEN, cycles=state.suspicions.alarms[0].cycles))
        if self._wrong_board:
            alarms.append(Phrase(Alarm.WRONG_BOARD, reason=self._wrong_board))
        doubt = self._observer.doubt
        if doubt:
            alarms.append(Phrase(Alarm.COUNT_IN_DOUBT, reason=doubt))
        lost_sensor = self._observer.lost_sensor
        if status and status.running and lost_sensor in _SENSOR_ALARMS:
            alarms.append(Phrase(_SENSOR_ALARMS[lost_sensor]))
        if self.log.fault:
            alarms.append(Phrase(Alarm.LOG_NOT_SAVED, reason=self.log.fault))
        if status and status.running and self._observer.margin.is_low:
            alarms.append(Phrase(Alarm.LOW_MARGIN))
        if self.log.moved:
            alarms.append(Phrase(Alarm.FILE_CHANGED, reason=self.log.moved))
        return tuple(alarms)

    def _step(self) -> None:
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
                self._answered(item)
            else:
                self._link_changed(item)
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
        return system.clock_s() > self._asked_by_s or self.board.link.clock_s() > self._start_by_s

    def _obey(self, request: Request) -> None:
        state, suspicions = self.state, self.state.suspicions
        if request is Request.BROKE and any(each.has_sign for each in self._observer.detectors):
            self.seen_broken, request = True, Request.STOP
        if request is Request.STOP and self.stage not in ASKED_TO_STOP:
            self._asked_s = state.timeline.elapsed_s
            self._fire(Trigger.OPERATOR_STOPS)
        elif request is Request.STOP and self._ending:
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

    def _answered(self, answer: CommandOutcome) -> None:
        if answer.verb == "START" and answer.why:
            self._fire(Trigger.START_REFUSED)
        elif answer.verb in ("START", "STOP"):
            self._fire(Trigger.ANSWERED)
        if not answer.why:
            return
        if answer.why in REFUSALS:
            self.log.event(Phrase(REFUSALS[answer.why]))
        else:
            self.log.event(Phrase(Event.COMMAND_REFUSED, verb=answer.verb, why=answer.why))

    def _link_changed(self, news: LinkNews) -> None:
        event = link_event(news)
        self.log.event(event)
        if not isinstance(news, PortLost):
            self._wrong_board = event if isinstance(news, WrongBoard) else None

    def _send_setup(self) -> None:
        count = self.state.count
        rig = rig_for_run(self.board, self.rig)
        self.board.send("SETUP", setup_arguments(rig, count.token, count.limit(self.block.runout)))

    def _send_start(self, status: Status) -> None:
        self._fire(Trigger.SEND_START)
        self._ending = None
        self.board.send("START", {"run": f"{self.state.count.token:08X}", "n": status.starts + 1})

    def _follow_board(self, status: Status) -> None:
        if status.started:
            self._ending = None
            self._fire(Trigger.BOARD_RUNS if status.running else Trigger.BOARD_WAITS)
            return
        self._fire(Trigger.BOARD_STOPPED)
        state, observer, now_s = self.state, self._observer, self.state.timeline.elapsed_s
        cause = self._course.cause(board_cause(status))
        if cause is Cause.STALL and observer.told_to_switch_off:
            cause = Cause.SWITCHED_OFF
        if self._ending is None or self._ending.cause is not cause:
            watch_s = max(detector.delay_s for detector in observer.detectors)
            self._ending = Ending(self.rig, cause, now_s, state.running_rpm(self.rig), watch_s)
            self.log.keep_last_minute()
            observer.keep_edges(Occasion.END)
            event = Event.BOARD_STOPPED if self.rig.has_relay else Event.COUNT_ENDED
            self.log.event(Phrase(event, reason=reason_for(cause, status)))
        if self._ending.stays_slow(status, now_s):
            state.count.widen(None)
        may_go_on = self.stage is Stage.ENDING
        if may_go_on and self._ending.carries_on(at_speed=observer.at_speed):
            self.log.event(Phrase(Event.RUN_GOES_ON))
            self._send_start(status)
        elif may_go_on and self._ending.waits_on(status, state.block_total):
            self._send_start(status)
        elif self._ending.is_over(
            status,
            now_s,
            suspected=bool(state.suspicions.alarms),
            asked_s=self._asked_s,
            slowing=observer.slowing,
            stirring=state.halt.stirring,
        ):
            self.finish(cause)
