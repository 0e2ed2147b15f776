"""One pass through the set-up. One thread at a time may use it."""

import time
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from rotabend.campaign.shaft import KEEP_CLEAR, Shaft, once_at_rest
from rotabend.control.commissioning.board_check import BoardCheck
from rotabend.control.commissioning.check import Check, Pulse, Trace, stop_cue
from rotabend.control.commissioning.hand_turn import HandTurn
from rotabend.control.commissioning.inputs import Inputs
from rotabend.control.commissioning.loads import Loads
from rotabend.control.commissioning.motor_run import MotorRun
from rotabend.control.commissioning.pc import PcCheck
from rotabend.control.commissioning.rise import RiseCheck
from rotabend.control.commissioning.shaft_watch import ShaftWatch
from rotabend.control.commissioning.steps import PLANS
from rotabend.control.held_run import check_nothing_held
from rotabend.control.live_trace import LiveTrace
from rotabend.control.rig_findings import Finding
from rotabend.control.trial import Trial
from rotabend.device.board import ANSWER_S, LISTEN_S, Board
from rotabend.device.link import Link
from rotabend.device.protocol import Status
from rotabend.device.serial_link import SerialLink
from rotabend.errors import RigError, RotabendError
from rotabend.language.message import Message, say, sentences
from rotabend.rig.settings import Changes, Rig, changed
from rotabend.rig.setup_record import Step
from rotabend.simulator.link import SimulatedLink, is_simulator, open_simulator
from rotabend.simulator.rig import Hand
from rotabend.trace.margin import Levels, levels_of

if TYPE_CHECKING:
    from rotabend.trace.hindsight import TurnView

# The simulated rig to practise on. It has two marks, which its settings do not yet say.
PRACTICE_PORT = "sim:marks=2,rise_rpm=25"
PRACTICE_RIG = changed(
    Rig(),
    {
        ("motor", "relay"): "active-high",
        ("sensors", "guard"): True,
        ("sensors", "motor_temperature"): "ntc",
        ("sensors", "level_wire"): True,
    },
)
_IDLE_S = 0.05
_CLOSED_S = 1.0  # between the two openings that show whether opening resets the board
_CHECKS = {
    Step.SENSOR: HandTurn,
    Step.MOTOR: MotorRun,
    Step.INPUTS: Inputs,
    Step.LOADS: Loads,
    Step.RISE: RiseCheck,
}
_NEEDS_NO_BOARD = (Step.BOARD, Step.LOADS, Step.PC)


class View(NamedTuple):
    step: Step
    rig: Rig
    text: str
    cue: str
    shaft: Shaft
    asks_about_rest: bool  # the step waits for a person to say that the shaft has stopped
    findings: list[Finding]
    done: bool
    motor_asked: bool
    can_run_motor: bool
    needs_firmware: bool
    trace: Trace
    pulse: Pulse | None
    closed: tuple[bool, bool]  # the break switch, and the guard's
    has_bar: bool  # in the chucks
    turns: "TurnView | None" = None
    # With the level wire: the voltages of the mark and the rim, and of what the sensor sees now.
    levels: Levels | None = None
    level_v: float | None = None


class Guide:
    def __init__(self, rig: Rig, campaign: Path | None = None, speed: float = 1.0) -> None:
        """`speed` is the simulator's."""
        self.rig, self._campaign, self._speed = rig, campaign, speed
        self.step = Step.BOARD
        self.check: Check = BoardCheck(None)
        self._board_check = self.check
        self._trial: Trial | None = None
        self._live: LiveTrace | None = None
        self._motor_asked = False
        self._last_ms = 0
        self._shaft = ShaftWatch()

    def connect(self, port: str, *, discard: bool = False) -> None:
        self.disconnect()
        board = Board(self._open(port))
        try:
            board.identify(LISTEN_S)
            identity = board.connect()
            before = board.status()
            check_nothing_held(identity.board, before, self._campaign, discard=discard)
            resets = False
            if not board.link.simulated:
                board.link.close()
                time.sleep(_CLOSED_S)
                board = Board(self._open(port))
                board.connect()
                resets = board.status().ms < before.ms + _CLOSED_S * 1e3
            self._live = LiveTrace(board)
            self._trial = Trial(board, self.rig)
        except BaseException:
            board.link.close()
            raise
        self._board_check, self._last_ms = BoardCheck(identity, resets), 0
        self.go_to(self.step)

    def disconnect(self) -> None:
        trial, self._trial, self._motor_asked = self._trial, None, False
        self._board_check = BoardCheck(None)
        if self.step is Step.BOARD:
            self.check = self._board_check
        self._shaft.lose_sight()
        if trial:
            with suppress(RotabendError):
                trial.stop_motor()
            trial.board.link.close()

    def go_to(self, step: Step) -> None:
        """Also to start the same step again."""
        self.step = step
        if step is Step.BOARD:
            self.check = self._board_check
        else:
            self.check = PcCheck(self._campaign) if step is Step.PC else _CHECKS[step]()
        self.stop_motor()

    def change(self, changes: Changes) -> None:
        """What was seen under other settings no longer counts."""
        rig = changed(self.rig, changes)
        if rig != self.rig:
            self.rig = rig
            self.go_to(self.step)
            self._shaft.lose_sight()  # under other settings the board may lose the marks

    def accept(self) -> bool:
        """Keep what the open step has measured, with today's date. False if it is not done."""
        measured = self.check.measured(self.rig)
        if measured is None:
            return False
        if not (self.step is Step.RISE and self.rig.sees_break):
            self.rig = changed(
                self.rig, {**measured, ("setup", f"{self.step}_day"): date.today().isoformat()}
            )
        return True

    def run_motor(self) -> None:
        if self._trial:
            self._trial.rig = self.rig
            self._shaft.motor_may_start()
            self._trial.run_motor()
            self._motor_asked = True
            self.check.motor_asked()

    def stop_motor(self) -> None:
        self._motor_asked = False
        if self._trial:
            self._trial.rig = self.rig
            self._trial.stop_motor()

    def confirm_rest(self) -> None:
        """A person says that the motor is off, and that the shaft has stopped."""
        self.stop_motor()
        self._shaft.confirm_rest()
        self.check.shaft_rests()

    def simulate(self, hand: Hand) -> None:
        link = self._trial.board.link if self._trial else None
        if isinstance(link, SimulatedLink):
            link.act(hand)

    def listen(self) -> None:
        """Take in what the board says, for a tenth of a second at most."""
        if self._trial is None:
            time.sleep(_IDLE_S)
            return
        board = self._trial.board
        for status in board.poll():
            if isinstance(status, Status):
                self._take(status)
        if (board.stale_s or 0) > ANSWER_S:
            self._trial = None
            board.link.close()
            self.disconnect()
            raise RigError(
                say("The board cannot be reached, so the motor may still be running: switch it off by hand.")
            )

    def view(self) -> View:
        check, rig, connected = self.check, self.rig, self._trial is not None
        last = self._trial.board.last_status if self._trial else None
        now = levels_of(last) if last and not last.turning else None
        return View(
            self.step,
            rig,
            text=self._text(),
            cue=self._cue(),
            shaft=self._shaft.state,
            asks_about_rest=self._asks_about_rest(),
            findings=check.findings(rig),
            done=check.measured(rig) is not None,
            motor_asked=self._motor_asked,
            can_run_motor=connected and check.runs_motor,
            needs_firmware=isinstance(check, BoardCheck) and check.outdated,
            trace=tuple(check.trace()),
            pulse=check.pulse(),
            closed=(last.switch_closed, last.guard_closed) if last else (False, False),
            has_bar=not isinstance(check, RiseCheck) or check.has_bar,
            turns=check.turns(),
            levels=check.levels() if rig.sensors.level_wire else None,
            level_v=now and now.middle_v,
        )

    def _text(self) -> Message:
        plan = PLANS[self.step]
        if plan.at_rig and self._shaft.state is not Shaft.AT_REST:
            return sentences(plan.text, KEEP_CLEAR)
        return sentences(plan.text, plan.at_rig)

    def _cue(self) -> str:
        if self._trial is None and self.step not in _NEEDS_NO_BOARD:
            return say("This step needs the board: go back to the first step.")
        if self._asks_about_rest():
            return once_at_rest(self._shaft.state)
        if not self.check.needs_hands(self.rig):
            return self.check.cue(self.rig)
        if self._motor_asked:
            return sentences(stop_cue(self.rig), KEEP_CLEAR)
        if self._shaft.state is Shaft.TURNING and self.rig.has_relay:  # which has dropped
            return KEEP_CLEAR
        return once_at_rest(self._shaft.state, self.check.cue(self.rig))

    def _asks_about_rest(self) -> bool:
        return bool(PLANS[self.step].at_rig) and self._shaft.state is Shaft.UNSEEN and not self._motor_asked

    def _open(self, port: str) -> Link:
        if is_simulator(port):
            return open_simulator(port, self.rig, stress_mpa=1, specimen="set-up", speed=self._speed)
        return SerialLink(port)

    def _take(self, status: Status) -> None:
        was_reset = status.ms < self._last_ms
        self._last_ms = status.ms
        if was_reset:
            self._shaft.lose_sight()
            self.go_to(self.step)
            return
        self._shaft.take(status)
        if self.check.reads_edges and self._live and (seen := self._live.look(self.rig)):
            self.check.see(seen)
        self.check.take(status, self.rig)
        at_rest = self._shaft.state is Shaft.AT_REST
        if self._motor_asked and (at_rest or status.stopped):  # by a power cut, or by the board
            self.stop_motor()
        if at_rest:
            self.check.shaft_rests()
