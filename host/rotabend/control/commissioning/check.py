"""What each step of the set-up has in common."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from operator import itemgetter
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from rotabend.control.rig_findings import Finding
from rotabend.device.protocol import MAX_COUNT, Status
from rotabend.language.message import Message, by_face, say
from rotabend.rig.settings import Changes, Rig
from rotabend.trace.margin import Levels

if TYPE_CHECKING:
    from rotabend.trace.hindsight import Hindsight, TurnView

Trace = Sequence[tuple[float, float]]  # seconds, and a speed or a level

_SPEED_OVER_S = 0.45
_STEADY_SHARE = 0.005  # by which the speed may change from one half of these times to the next:
_STEADY_S = 2.0
_STEADY_AFTER_RAMP_S = 8.0  # a ramp of up to ten minutes gains more than that share in half of this


class Pulse(NamedTuple):
    """The marks of one turn, as the board measures them."""

    marks: int
    share: float  # of a turn, for each
    high: bool


class Check:
    """It is given each status of the board while its step is open."""

    runs_motor: ClassVar[bool] = False
    reads_edges: ClassVar[bool] = False

    def take(self, status: Status, rig: Rig) -> None:
        """Some steps need no board."""

    def see(self, seen: "Hindsight") -> None:
        """If it `reads_edges`, it is given what the latest ones show, before each status."""

    def motor_asked(self) -> None:
        """The operator has asked for the motor."""

    def shaft_rests(self) -> None:
        """Called for as long as the shaft is known to be at rest."""

    def cue(self, rig: Rig) -> str:
        """What the operator should do now."""
        return ""

    def needs_hands(self, rig: Rig) -> bool:
        """Whether the next thing to do is at the rig. Its cue then waits until the shaft is at rest."""
        return False

    def wants_motor(self, rig: Rig) -> bool:
        """For a face that starts and stops the motor by itself."""
        return self.runs_motor and self.measured(rig) is None

    def findings(self, rig: Rig) -> list[Finding]:
        return []

    def measured(self, rig: Rig) -> Changes | None:
        """None until the step is done."""
        return {}

    def trace(self) -> Trace:
        return ()

    def pulse(self) -> Pulse | None:
        return None

    def turns(self) -> "TurnView | None":
        return None

    def levels(self) -> Levels | None:
        """Of the sensor's voltage, which mean something only with the level wire."""
        return None


def start_cue(rig: Rig) -> Message:
    if rig.has_relay:
        return by_face(terminal=say("The motor starts now."), window=say("Press “Run the motor”."))
    return by_face(
        terminal=say("Switch the motor on."), window=say("Press “Run the motor”, and then switch it on.")
    )


def stop_cue(rig: Rig) -> Message:
    if rig.has_relay:
        return by_face(terminal=say("The motor stops now."), window=say("Press “Stop the motor”."))
    return say("Switch the motor off.")


class SpeedLog:
    """The times of the shaft's turns, on the board's clock."""

    def __init__(self) -> None:
        self.now_s = 0.0
        self.turning = False
        self._run = 0
        self.speeds: list[tuple[float, float]] = []
        self._turns: list[tuple[float, int, int]] = []  # when a status came, its total and its edge_us

    def take(self, status: Status) -> None:
        self.now_s = status.ms / 1e3
        self.turning = status.turning
        if not status.turning or status.run != self._run:  # a new run counts from zero
            self._turns.clear()
        self._run = status.run
        if status.turning:
            self._turns.append((self.now_s, status.total, status.edge_us))
        if not self.speeds or self.now_s - self.speeds[-1][0] >= _SPEED_OVER_S:
            self.speeds.append((self.now_s, self.mean(self.now_s - _SPEED_OVER_S - 0.1, self.now_s)))

    @property
    def rpm(self) -> float:
        return self.speeds[-1][1] if self.speeds else 0.0

    def mean(self, from_s: float, to_s: float) -> float:
        """0 if no turn is known in that time."""
        first_place = bisect_left(self._turns, from_s, key=itemgetter(0))
        within = self._turns[first_place : bisect_right(self._turns, to_s, key=itemgetter(0))]
        if not within or within[-1][2] == within[0][2]:
            return 0.0
        (_, first, first_us), (_, last, last_us) = within[0], within[-1]
        return 60e6 * (last - first) / ((last_us - first_us) & MAX_COUNT)

    def is_steady(self, rig: Rig) -> bool:
        half_s = (_STEADY_AFTER_RAMP_S if rig.motor.variable_speed else _STEADY_S) / 2
        early = self.mean(self.now_s - 2 * half_s, self.now_s - half_s)
        late = self.mean(self.now_s - half_s, self.now_s)
        return early > 0 and abs(late / early - 1) < _STEADY_SHARE
