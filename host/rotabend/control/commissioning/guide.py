"""One pass through the set-up: the board, the open step, and what is known of the shaft.

No cue sends a person's hands to the rig until the shaft is known to be at rest.
"""

import time
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from rotabend.campaign.shaft import KEEP_CLEAR, ShaftState, once_at_rest
from rotabend.control.commissioning.check import Check, PlotPoints, Pulse, stop_cue
from rotabend.control.commissioning.hand_turn import HandTurnCheck
from rotabend.control.commissioning.inputs import InputsCheck
from rotabend.control.commissioning.motor_run import MotorRunCheck
from rotabend.control.commissioning.pc import PcCheck
from rotabend.control.commissioning.rise import RiseCheck
from rotabend.control.commissioning.steps import PLANS, BoardCheck, LoadsCheck
from rotabend.control.held_run import check_nothing_held
from rotabend.control.rig_findings import Finding
from rotabend.control.trial import HARMLESS_STRESS_MPA, LiveTrace, Trial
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
_IDLE_S = 0.05  # `listen` takes this long with no board, so that a face's loop does not spin
_PORT_CLOSED_S = 1.0  # between the two openings that show whether opening resets the board
_CHECKS = {
    Step.SENSOR: HandTurnCheck,
    Step.MOTOR: MotorRunCheck,
    Step.INPUTS: InputsCheck,
    Step.LOADS: LoadsCheck,
    Step.RISE: RiseCheck,
}
_NEEDS_NO_BOARD = (Step.BOARD, Step.LOADS, Step.PC)


class View(NamedTuple):
    """All that a face shows of the open step at one moment."""

    step: Step
    rig: Rig
    text: str  # what the step is for
    cue: str  # what to do next
    shaft: ShaftState
    asks_about_rest: bool  # the step waits for a person to say that the shaft has stopped
    findings: list[Finding]
    done: bool
    motor_asked: bool
    can_run_motor: bool
    needs_firmware: bool
    trace: PlotPoints
    pulse: Pulse | None
    closed: tuple[bool, bool]  # the break switch, and the guard's switch
    has_bar: bool  # the spare bar belongs in the chucks
    turns: "TurnView | None" = None
    # With the level wire: the voltages of the mark and the rim, and of what the sensor sees at rest.
    levels: Levels | None = None
    level_v: float | None = None


class _ShaftWatch:
    """What the board's statuses show of the shaft.

    A sensor that is not yet set up may see nothing. So a lack of pulses shows rest only after the board has
    seen the shaft turn and slow down.
    """

    def __init__(self) -> None:
        self.state = ShaftState.UNSEEN

    def take(self, status: Status) -> None:
        if status.turning:
            self.state = ShaftState.TURNING
        elif self.state is ShaftState.TURNING and status.blind:
            self.state = ShaftState.UNSEEN
        elif self.state is ShaftState.TURNING:
            self.state = ShaftState.AT_REST

    def motor_may_start(self) -> None:
        self.state = ShaftState.UNSEEN

    def marks_may_be_lost(self) -> None:
        """If the pulses cease after this, it does not show that the shaft has halted."""
        if self.state is ShaftState.TURNING:
            self.state = ShaftState.UNSEEN

    def confirm_rest(self) -> None:
        """A person says that the shaft has stopped. The next turn that the board sees overrules them."""
        self.state = ShaftState.AT_REST


class Guide:
    """The guided set-up, without its face. One thread at a time may use it.

    A face calls `listen` in a loop, and shows each `view`. The settings collect in `rig`, which the face
    saves. `campaign` is where a result on the board may be stored, and `speed` is the simulator's speed-up.
    """

    def __init__(self, rig: Rig, campaign: Path | None = None, speed: float = 1.0) -> None:
        self.rig = rig
        self._campaign = campaign
        self._speed = speed
        self.step = Step.BOARD
        self._board_check = BoardCheck(identity=None)  # it lasts as long as the connection
        self.check: Check = self._board_check
        self._trial: Trial | None = None  # None while no board is connected
        self._live_trace: LiveTrace | None = None
        self._motor_asked = False
        self._last_status_ms = 0
        self._shaft = _ShaftWatch()

    def connect(self, port: str, *, discard: bool = False) -> None:
        """Connect to a board, erase its run, and start the open step again.

        Raises UnfetchedResultError if that would erase an unsaved result, unless `discard` is given. Raises
        FirmwareError if the board does not have our firmware.
        """
        self.disconnect()
        board = Board(self._open_link(port))
        try:
            board.identify(LISTEN_S)
            identity = board.connect()
            first_status = board.status()
            check_nothing_held(identity.board, first_status, self._campaign, discard=discard)
            resets_on_opening = False
            if not board.link.simulated:
                # Open the port a second time. If that resets the board, its clock begins again.
                board.link.close()
                time.sleep(_PORT_CLOSED_S)
                board = Board(self._open_link(port))
                board.connect()
                least_ms_without_reset = first_status.ms + _PORT_CLOSED_S * 1e3
                resets_on_opening = board.status().ms < least_ms_without_reset
            self._live_trace = LiveTrace(board)
            self._trial = Trial(board, self.rig)
        except BaseException:
            board.link.close()
            raise
        self._board_check = BoardCheck(identity, resets_on_opening=resets_on_opening)
        self._last_status_ms = 0
        self.go_to(self.step)

    def disconnect(self) -> None:
        """Stop the motor if the board can still be reached, and free its port. It is safe with no board."""
        trial = self._trial
        self._trial = None
        self._motor_asked = False
        self._board_check = BoardCheck(identity=None)
        if self.step is Step.BOARD:
            self.check = self._board_check
        self._shaft.marks_may_be_lost()
        if trial:
            with suppress(RotabendError):
                trial.stop_motor()
            trial.board.link.close()

    def go_to(self, step: Step) -> None:
        """Open a step, or start the open one again. This stops the motor."""
        self.step = step
        if step is Step.BOARD:
            self.check = self._board_check
        elif step is Step.PC:
            self.check = PcCheck(self._campaign)
        else:
            self.check = _CHECKS[step]()
        self.stop_motor()

    def change(self, changes: Changes) -> None:
        """Change some settings. The step starts again, since what it saw before no longer counts."""
        rig = changed(self.rig, changes)
        if rig != self.rig:
            self.rig = rig
            self.go_to(self.step)
            self._shaft.marks_may_be_lost()

    def accept(self) -> bool:
        """Put what the open step has measured into `rig`, with today's date. False if it is not done."""
        measured = self.check.measured(self.rig)
        if measured is None:
            return False
        if self.step is Step.RISE and self.rig.sees_break:
            return True  # this rig does not need the step, so it gets no date
        day = {("setup", f"{self.step}_day"): date.today().isoformat()}
        self.rig = changed(self.rig, {**measured, **day})
        return True

    def run_motor(self) -> None:
        """Start the motor, if there is a board. Raises a RotabendError if it may not start."""
        if self._trial:
            self._trial.rig = self.rig
            self._shaft.motor_may_start()
            self._trial.run_motor()
            self._motor_asked = True
            self.check.on_motor_asked()

    def stop_motor(self) -> None:
        """Drop the relay, if there is a board. A motor with no relay runs until a person switches it off."""
        self._motor_asked = False
        if self._trial:
            self._trial.rig = self.rig
            self._trial.stop_motor()

    def confirm_rest(self) -> None:
        """A person says that the motor is off, and that the shaft has stopped."""
        self.stop_motor()
        self._shaft.confirm_rest()
        self.check.on_shaft_at_rest()

    def simulate(self, hand: Hand) -> None:
        """Do to the simulated rig what a person's hand would do. It does nothing to a real one."""
        if self._trial is None:
            return
        link = self._trial.board.link
        if isinstance(link, SimulatedLink):
            link.act(hand)

    def listen(self) -> None:
        """Take in what the board says, for a tenth of a second at most.

        If the board has been silent for too long, it disconnects and raises RigError.
        """
        if self._trial is None:
            time.sleep(_IDLE_S)
            return
        board = self._trial.board
        for event in board.poll():
            if isinstance(event, Status):
                self._take(event)
        stale_s = board.stale_s
        if stale_s is not None and stale_s > ANSWER_S:
            self._trial = None  # so that `disconnect` does not wait for an answer to STOP
            board.link.close()
            self.disconnect()
            raise RigError(
                say("The board cannot be reached, so the motor may still be running: switch it off by hand.")
            )

    def view(self) -> View:
        """The open step as it stands. It does not talk to the board."""
        check = self.check
        rig = self.rig
        levels = None
        if rig.sensors.level_wire:
            levels = check.levels()
        has_bar = True
        if isinstance(check, RiseCheck):
            has_bar = check.has_bar
        return View(
            step=self.step,
            rig=rig,
            text=self._text(),
            cue=self._cue(),
            shaft=self._shaft.state,
            asks_about_rest=self._asks_about_rest(),
            findings=check.findings(rig),
            done=check.measured(rig) is not None,
            motor_asked=self._motor_asked,
            can_run_motor=self._trial is not None and check.runs_motor,
            needs_firmware=isinstance(check, BoardCheck) and check.outdated,
            trace=tuple(check.plot_points()),
            pulse=check.pulse(),
            closed=self._switches_closed(),
            has_bar=has_bar,
            turns=check.turn_view(),
            levels=levels,
            level_v=self._level_at_rest_v(),
        )

    def _last_status(self) -> Status | None:
        if self._trial is None:
            return None
        return self._trial.board.last_status

    def _switches_closed(self) -> tuple[bool, bool]:
        status = self._last_status()
        if status is None:
            return False, False
        return status.switch_closed, status.guard_closed

    def _level_at_rest_v(self) -> float | None:
        status = self._last_status()
        if status is None or status.turning:
            return None
        levels = levels_of(status)
        if levels is None:
            return None
        return levels.middle_v

    def _text(self) -> Message:
        plan = PLANS[self.step]
        if plan.at_rig and self._shaft.state is not ShaftState.AT_REST:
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
        is_coasting = self._shaft.state is ShaftState.TURNING and self.rig.has_relay  # the relay has dropped
        if is_coasting:
            return KEEP_CLEAR
        return once_at_rest(self._shaft.state, self.check.cue(self.rig))

    def _asks_about_rest(self) -> bool:
        if not PLANS[self.step].at_rig or self._motor_asked:
            return False
        return self._shaft.state is ShaftState.UNSEEN

    def _open_link(self, port: str) -> Link:
        if is_simulator(port):
            return open_simulator(
                port, self.rig, stress_mpa=HARMLESS_STRESS_MPA, specimen="set-up", speed=self._speed
            )
        return SerialLink(port)

    def _take(self, status: Status) -> None:
        was_reset = status.ms < self._last_status_ms
        self._last_status_ms = status.ms
        if was_reset:
            self._shaft.marks_may_be_lost()
            self.go_to(self.step)
            return

        self._shaft.take(status)
        if self.check.reads_edges and self._live_trace:
            hindsight = self._live_trace.hindsight(self.rig)
            if hindsight:
                self.check.take_edges(hindsight)
        self.check.take(status, self.rig)

        is_at_rest = self._shaft.state is ShaftState.AT_REST
        stopped_by_itself = is_at_rest or status.stopped  # through a power cut, or by the board
        if self._motor_asked and stopped_by_itself:
            self.stop_motor()
        if is_at_rest:
            self.check.on_shaft_at_rest()
