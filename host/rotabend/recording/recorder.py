"""One block of a run, from its start to its verdict. The board counts and stops; this keeps the record."""

import math
from collections import deque
from collections.abc import Callable
from typing import Literal

from rotabend.campaign.records import Block, Live, Run, Sample, Specimen
from rotabend.campaign.store import Campaign
from rotabend.campaign.writer import BlockWriter
from rotabend.device.board import ANSWER_S, Answer, Board
from rotabend.device.protocol import Status
from rotabend.errors import RigError
from rotabend.language.message import say
from rotabend.language.numbers import format_count
from rotabend.recording.board_setup import setup_arguments
from rotabend.recording.closing import close_block
from rotabend.recording.ending import Ending
from rotabend.recording.journal import Journal
from rotabend.recording.memory import Memory
from rotabend.recording.remarks import Remarks
from rotabend.recording.spin_up import SpinUp
from rotabend.recording.suspicion import BreakWatch, Suspect
from rotabend.recording.tally import FINAL_CAUSES, Hearing
from rotabend.recording.timeline import Speedometer, Step
from rotabend.recording.verdict import REMEDIES, Count, describe
from rotabend.rig.settings import parse_rig

Request = Literal["stop", "load", "dismiss", "detach"]

# What a resume carries on from at once: the faults of the board and the PC, not those of the rig.
RESTART_CAUSES = ("reset", "outage", "none", "simulator")
_POWERED_SHARE = 0.8  # of full speed
_START_WITHIN_S = 15.0  # any later, and whoever asked for it may have a hand in the rig


class Recorder:
    """Made by `start_run` or `resume_run`. Only `request` may be called from another thread or a signal."""

    def __init__(
        self, campaign: Campaign, board: Board, specimen_id: str, block: Block, memory: Memory
    ) -> None:
        self.specimen_id, self.block, self.board, self.memory = specimen_id, block, board, memory
        self.rig = parse_rig(block.rig, f"The rig of {specimen_id}")
        self.journal = Journal(BlockWriter(campaign, specimen_id, block), memory, board.link)
        self.finished = False
        self.cause = ""  # once there is a verdict
        self._campaign = campaign
        self._tally = memory.tally
        self._speed = Speedometer()
        self._remarks = Remarks(self.rig)
        self._watch = (
            None if self.rig.sees_break else BreakWatch(memory.suspicions, memory.tally, block.runout)
        )
        self._requests: deque[Request] = deque()
        self._status: Status | None = None
        self._ending: Ending | None = None
        self._in_doubt = False  # a START is on its way, so the state that the board reports is an old one
        self._start_by_s = math.inf
        self._own_cause = ""
        self._asked_s: float | None = None
        self._spin_up: SpinUp | None = None

    def request(self, request: Request) -> None:
        """ "stop" the run (a second time: at once); the "load" is on; "dismiss" a suspected break; or
        "detach", which leaves the board running and the run open."""
        self._requests.append(request)

    def begin(self, status: Status, new: Specimen | None) -> None:
        """Store the block, and only then start the motor."""
        self._observe(status, Step(0.0, 0.0, False))
        if self.rig.has_relay and not status.turning and status.whole is None:
            self._spin_up = SpinUp(self.memory.timeline.elapsed_s, status.total)
        self._start(status)
        self.journal.writer.begin(self.journal.take_progress(self.live), new, self.board.link.simulated)

    def attach(self) -> None:
        """Take over an open block. The board may have missed the last change to its limit."""
        self.journal.event("attach", say("A new recorder took over."))
        self.take(self.board.status())
        if not self.finished:
            self._set_up()
        while not self.finished and self._ending and self._ending.cause in RESTART_CAUSES:
            self._step()
            if (self.board.stale_s or 0) > ANSWER_S:
                self.journal.leave(self.live)
                raise RigError(
                    f"The board on {self.board.link.name} went away: check its USB cable and resume again."
                )
        if not self.finished:
            self.journal.save(self.live)

    def catch_up(self, status: Status) -> None:
        """Give an ended block the turns that its shaft made afterwards, and any break among them."""
        self.take(status)
        if not self.finished:
            self.finish(status.cause)

    def record(self, on_live: Callable[[Live], None] = lambda _: None) -> Run:
        """Follow the board until the block ends. `on_live` is called a few times each real second."""
        while not self.finished:
            self._step()
            if self.journal.due and not self.finished:
                self.journal.save(self.live)
                on_live(self.live)
        return self._campaign.run(self.specimen_id)

    @property
    def live(self) -> Live:
        status, tally, edges = self._status, self._tally, self._speed.edges_per_turn
        count = Count(tally.cycles, tally.missed)
        if self._miscounting:
            count = self.memory.speeds.true_range(count, self.memory.checked_cycles, self.rig)
        phase = "running" if tally.loaded else "unloaded"
        if self._ending or self._asked_s is not None:
            phase = "stopping"
        elif status is None or self._in_doubt or status.state != "running":
            phase = "waiting"
        return Live(
            time_s=self.board.link.wall_s(),
            elapsed_s=self.memory.timeline.elapsed_s,
            cycles=count.cycles,
            cycles_missed_max=count.missed,
            runout=self.block.runout,
            rpm=self._speed.rpm,
            motor_c=status.motor_c if status else None,
            ambient_c=status.room_c if status else None,
            phase=phase,
            stale_s=self.board.stale_s,
            edges_per_turn=edges and edges / self.rig.sensors.marks_per_turn,
            alarm="" if self.finished else self._alarm(),
        )

    @property
    def _miscounting(self) -> bool:
        return bool(self.memory.speeds.odd_rpm) and not self.finished

    def _alarm(self) -> str:
        alarms = [self.journal.fault]
        if suspects := self.memory.suspicions.suspects:
            alarms.append(
                f"Suspected break at {format_count(suspects[0].cycles)} cycles: look at the specimen, "
                "and stop the motor if it has broken."
            )
        if (
            self._ending
            and self._status
            and self._ending.needs_hand(self._status, self.memory.timeline.elapsed_s)
        ):
            alarms.append(f"Switch the motor off: {describe(self._ending.cause)}.")
        if self._miscounting:
            alarms.append(f"The count may be wrong: {self.memory.speeds.reason(self.rig)}.")
        elif doubt := self._remarks.off_speed or self._remarks.no_rhythm:
            alarms.append(f"The count may be wrong: {doubt}.")
        return " ".join(filter(None, alarms))

    def _step(self) -> None:
        if self.board.link.clock_s() > self._start_by_s and self._in_doubt and self._asked_s is None:
            self.board.withdraw("START")
            self._in_doubt = False
        for item in self.board.poll():
            if isinstance(item, Status):
                self.take(item)
            elif isinstance(item, Answer):
                self._answered(item)
            else:
                self.journal.event("link", item.text)
            if self.finished:
                return
        while self._requests and not self.finished:
            self._obey(self._requests.popleft())
        if self._asked_s is not None and self.board.stale_s and not self.finished:
            self.journal.event("link", say("The board could not be reached to stop it."))
            self.journal.leave(self.live)
            raise RigError(
                "The board cannot be reached, so the motor may still be running: switch it off by hand. "
                "The run stays open; `rotabend resume` fetches its count."
            )

    def _obey(self, request: Request) -> None:
        now_s = self.memory.timeline.elapsed_s
        if request == "stop" and self._asked_s is None:
            self._asked_s = now_s
            self._own_cause = "command" if self._in_doubt else self._own_cause
            self.board.send("STOP", {})
        elif request == "stop" and self._ending:
            self.finish(self._ending.cause)
        elif request == "load" and not self._tally.loaded:
            self._tally.hang_load(self.rig, self.board.link.clock_s() - self.memory.timeline.sent_s)
            if self._watch:
                self._watch.load_hung(now_s)
            self.journal.event("load", say("The load is on: the life counts from here."))
            self._set_up()
        elif request == "dismiss" and self.memory.suspicions.suspects:
            self.memory.suspicions.suspects.clear()
            self.journal.event("dismissed", say("The operator found the specimen whole."))
        elif request == "detach":
            self.journal.event("detach", say("The recorder left, and the board goes on by itself."))
            self.journal.leave(self.live)
            self.finished = True

    def _answered(self, answer: Answer) -> None:
        if answer.verb in ("START", "STOP"):
            self._in_doubt = False
        if answer.why:
            refusal = say("{verb} was refused: {code}.", verb=answer.verb, code=answer.why)
            self.journal.event("refused", REMEDIES.get(answer.why, refusal))
            if answer.verb == "START":
                self._own_cause = "refused"

    def _set_up(self) -> None:
        tally = self._tally
        self.board.send("SETUP", setup_arguments(self.rig, tally.token, tally.limit(self.block.runout)))

    def _start(self, status: Status) -> None:
        self._in_doubt, self._ending, self._own_cause = True, None, ""
        if self.rig.has_relay:
            self._start_by_s = self.board.link.clock_s() + _START_WITHIN_S
        self.board.send("START", {"run": f"{self._tally.token:08X}", "n": status.starts + 1})

    def take(self, status: Status) -> None:
        """Take in one status."""
        memory, tally = self.memory, self._tally
        hearing = self._hearing(status)
        step = memory.timeline.take(status, self.board.link.clock_s())
        if self._ending and self._ending.cause in FINAL_CAUSES and status.cause not in FINAL_CAUSES:
            self.finish(self._ending.cause)  # the power went before the result had reached the EEPROM
            return
        if status.run != tally.token:
            tally.forgotten(self.rig, step)
            self._status = None
            self.finish("forgotten")
            return
        cycles, offset, restarts = tally.cycles, tally.offset, tally.resets + tally.outages
        missed = tally.missed
        if status.starts < tally.starts or (step.rebooted and status.state == "idle" and not self._in_doubt):
            self._own_cause = "outage"  # the power went before the start had reached the EEPROM
        tally.take(status, self.rig, step, hearing)
        counted = max(tally.cycles - cycles, 0)
        if tally.loaded and tally.offset != offset:
            self._set_up()
        if step.is_gap:
            # The shaft may have stopped long ago, so a gap counts for as long as its turns took.
            memory.duration_s += min(
                step.seconds, counted * 60 / (tally.peak_rpm or self.rig.motor.rated_rpm)
            )
            self.journal.keep_last_minute()
            self.journal.event(
                "gap",
                say(
                    "No log for {span:.1f} s, in which the board counted {cycles} cycles.",
                    span=step.seconds,
                    cycles=counted,
                ),
            )
        elif counted or (status.state == "running" and tally.loaded):
            memory.duration_s += step.seconds
        if tally.resets + tally.outages > restarts:
            self.journal.event("reset", say("The board was reset, or lost its power."))
        self._observe(status, step)
        if self._spin_up:
            late = self._spin_up.take(
                status, step, memory.timeline.elapsed_s, self._speed.rpm, tally.top_speed(self.rig)
            )
            if late and tally.loaded:
                tally.widen(late)
                self.journal.event(
                    "missed", say("The shaft was at speed when first seen: the sensor was blind.")
                )
        if memory.speeds.take(status, self._speed, memory.timeline.elapsed_s, self.rig) and status.started:
            self._stop_for("speed")
        if self._watch:
            turns = counted + max((tally.missed or 0) - (missed or 0), 0)
            self._suspected(
                self._watch.take(status, step, memory.timeline.elapsed_s, self._speed.edge_s, turns)
            )
        if not self._in_doubt:
            self._follow_state(status)

    def _hearing(self, status: Status) -> Hearing:
        board, timeline = self.board, self.memory.timeline
        booted_s = board.link.clock_s() - status.ms / 1e3 / timeline.pace
        return Hearing(
            unbroken=board.listening_since_s <= timeline.sent_s,
            opening_reset=timeline.sent_s < board.opened_s < booted_s and not board.dropped,
            emulated=timeline.pace > 1,
        )

    def _stop_for(self, cause: str) -> None:
        if not self._own_cause:
            self._own_cause = cause
            self.board.send("STOP", {})

    def _observe(self, status: Status, step: Step) -> None:
        tally, speed, now_s = self._tally, self._speed, self.memory.timeline.elapsed_s
        self._status = status
        speed.take(status, step)
        tally.peak_rpm = max(tally.peak_rpm, speed.rpm or 0.0)
        if self.rig.has_relay:
            motor_on = status.turning and status.state == "running"
        else:
            motor_on = speed.rpm is None or not self._slowing()
        time_s = self.board.link.wall_s()
        self.journal.sample(
            Sample(now_s, time_s, tally.cycles, speed.rpm, status.motor_c, status.room_c, motor_on)
        )
        for kind, text in self._remarks.take(status, now_s, speed.rpm, self.board.lost_lines):
            self.journal.event(kind, text)

    def _slowing(self) -> bool:
        return (self._speed.rpm or 0.0) <= _POWERED_SHARE * min(
            self._tally.peak_rpm, self.rig.motor.rated_rpm
        )

    def _suspected(self, suspect: Suspect | None) -> None:
        if suspect:
            self.journal.keep_last_minute()
            text = say(
                "Suspected break at {cycles} cycles: {reason}.", cycles=suspect.cycles, reason=suspect.reason
            )
            self.journal.event("suspected_break", text)

    def _follow_state(self, status: Status) -> None:
        if status.started:
            self._ending = None
            return
        now_s = self.memory.timeline.elapsed_s
        cause = status.cause if status.cause in FINAL_CAUSES else self._own_cause or status.cause
        if self._ending is None or self._ending.cause != cause:
            self._ending = Ending(self.rig, cause, now_s)
            self.journal.keep_last_minute()
            self.journal.event("stop", say("The board stopped the run: {reason}.", reason=describe(cause)))
        if self._asked_s is None and self._ending.carries_on(status, self._speed.rpm):
            self.journal.event("restart", say("The shaft is turning at speed, so the run goes on."))
            self._start(status)
        elif self._asked_s is None and self._ending.waits_on(status, self.memory.block_total):
            self._start(status)
        elif self._ending.is_over(
            status,
            now_s,
            suspected=bool(self.memory.suspicions.suspects),
            asked_s=self._asked_s,
            slowing=self._slowing(),
        ):
            self.finish(cause)

    def finish(self, cause: str) -> None:
        """Give the verdict now."""
        status, now_s = self._status, self.memory.timeline.elapsed_s
        if self._watch:
            self._suspected(self._watch.finish())
        if status:
            for kind, text in self._remarks.take(status, now_s, None, self.board.lost_lines, last=True):
                self.journal.event(kind, text)
        closing = close_block(
            cause, status, self.memory, self.rig, self._remarks.off_speed or self._remarks.no_rhythm
        )
        self.finished, self.cause = True, closing.cause
        while "stop" in self._requests:  # it has been obeyed
            self._requests.remove("stop")
        self.journal.finish(self.live, closing.verdict, closing.if_whole, self._asked_to_go)

    def _asked_to_go(self) -> bool:
        return "stop" in self._requests or "detach" in self._requests
