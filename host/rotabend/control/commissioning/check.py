"""What each step of the set-up has in common."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from rotabend.control.rig_findings import US_PER_MINUTE, Finding
from rotabend.device.protocol import MAX_COUNT, Status
from rotabend.language.message import Message, by_face, say
from rotabend.rig.settings import Changes, Rig
from rotabend.trace.margin import Levels

if TYPE_CHECKING:
    from rotabend.trace.hindsight import Hindsight, TurnView

PlotPoints = Sequence[tuple[float, float]]  # each is a time in seconds, and a speed in rpm or a pin's level

_STATUS_INTERVAL_S = 0.1
_SPEED_INTERVAL_S = 0.45  # between two points of the speed's plot

# The speed is steady if its means over the two halves of a window differ by less than this share.
_STEADY_SHARE = 0.005
_STEADY_WINDOW_S = 2.0
# A variable speed may be on a ramp. One of up to ten minutes gains more than that share in half of this time.
_VARIABLE_STEADY_WINDOW_S = 8.0


class Pulse(NamedTuple):
    """The marks of one turn, as the board measures them."""

    marks: int
    share: float  # of a turn, for which each mark is in view
    high: bool  # a mark makes the pin high, and the rim makes it low


class Check:
    """The measurement of one step. A new one is made each time that the step is opened.

    The guide feeds it through the `take` and `on` methods, and reads it through the others. The defaults are
    those of a step that measures nothing and is done at once.
    """

    runs_motor: ClassVar[bool] = False
    reads_edges: ClassVar[bool] = False

    def take(self, status: Status, rig: Rig) -> None:
        """Called with each status of the board while this step is open."""

    def take_edges(self, hindsight: "Hindsight") -> None:
        """Called before each `take` with what the latest edges show, if this check `reads_edges`."""

    def on_motor_asked(self) -> None:
        """Called when the operator has asked for the motor, and the board has obeyed."""

    def on_shaft_at_rest(self) -> None:
        """Called again and again, for as long as the shaft is known to be at rest."""

    def cue(self, rig: Rig) -> str:
        """What the operator should do next. It may be empty."""
        return ""

    def needs_hands(self, rig: Rig) -> bool:
        """Whether the next thing to do is at the rig. Its cue then waits until the shaft is at rest."""
        return False

    def wants_motor(self, rig: Rig) -> bool:
        """Whether the motor should be running. This is for a face that starts and stops it by itself."""
        return self.runs_motor and self.measured(rig) is None

    def findings(self, rig: Rig) -> list[Finding]:
        """The rows to show, from all that has been seen so far."""
        return []

    def measured(self, rig: Rig) -> Changes | None:
        """The settings that the step has found, which may be none at all. None until the step is done."""
        return {}

    def plot_points(self) -> PlotPoints:
        """The points of this step's plot. A step with no plot has none."""
        return ()

    def pulse(self) -> Pulse | None:
        """The shape of the marks, if this step has measured it."""
        return None

    def turn_view(self) -> "TurnView | None":
        """The edges by their angle in each turn, if this step has read any."""
        return None

    def levels(self) -> Levels | None:
        """The sensor's voltages, if this step has read them. They mean something only with the level wire."""
        return None


def start_cue(rig: Rig) -> Message:
    """How the motor gets started, which depends on the relay and on the face."""
    if rig.has_relay:
        return by_face(terminal=say("The motor starts now."), window=say("Press “Run the motor”."))
    return by_face(
        terminal=say("Switch the motor on."), window=say("Press “Run the motor”, and then switch it on.")
    )


def stop_cue(rig: Rig) -> Message:
    """How the motor gets stopped, which depends on the relay and on the face."""
    if rig.has_relay:
        return by_face(terminal=say("The motor stops now."), window=say("Press “Stop the motor”."))
    return say("Switch the motor off.")


def steady_speed_cue(rig: Rig, *, is_turning: bool) -> Message:
    """The cue of a step that is waiting for a steady speed."""
    if is_turning:
        return say("Wait until the speed is steady.")
    return start_cue(rig)


class _Reading(NamedTuple):
    time_s: float  # of the status
    total: int
    edge_us: int


class SpeedLog:
    """The shaft's speed over time, from the board's statuses. All times are on the board's clock."""

    def __init__(self) -> None:
        self.now_s = 0.0  # the time of the last status
        self.turning = False
        self.speeds: list[tuple[float, float]] = []  # a time and a speed in rpm, about twice a second
        self._run_token = 0
        self._readings: list[_Reading] = []  # since the shaft last began to turn

    def take(self, status: Status) -> None:
        """Add a status. A halt or a new run, which counts from zero, ends the time that `mean_rpm` covers."""
        self.now_s = status.ms / 1e3
        self.turning = status.turning
        if not status.turning or status.run != self._run_token:
            self._readings.clear()
        self._run_token = status.run
        if status.turning:
            self._readings.append(_Reading(self.now_s, status.total, status.edge_us))
        if self._is_speed_due():
            from_s = self.now_s - _SPEED_INTERVAL_S - _STATUS_INTERVAL_S
            self.speeds.append((self.now_s, self.mean_rpm(from_s, self.now_s)))

    @property
    def rpm(self) -> float:
        """The latest of `speeds`, which is a mean over about half a second. It is 0 at first."""
        if not self.speeds:
            return 0.0
        _, rpm = self.speeds[-1]
        return rpm

    def mean_rpm(self, from_s: float, to_s: float) -> float:
        """The mean speed between two times. It is 0 if no turn is known in that time."""
        start = bisect_left(self._readings, from_s, key=attrgetter("time_s"))
        end = bisect_right(self._readings, to_s, key=attrgetter("time_s"))
        if start >= end:
            return 0.0
        first = self._readings[start]
        last = self._readings[end - 1]
        if last.edge_us == first.edge_us:
            return 0.0
        turns = last.total - first.total
        span_us = (last.edge_us - first.edge_us) & MAX_COUNT  # the board's clock wraps
        return US_PER_MINUTE * turns / span_us

    def recent_rpm(self, seconds: float) -> float:
        """`mean_rpm` over this time, up to the last status."""
        return self.mean_rpm(self.now_s - seconds, self.now_s)

    def is_steady(self, rig: Rig) -> bool:
        """Whether the shaft turns, and has kept its speed for the last few seconds."""
        window_s = _STEADY_WINDOW_S
        if rig.motor.variable_speed:
            window_s = _VARIABLE_STEADY_WINDOW_S
        middle_s = self.now_s - window_s / 2
        early_rpm = self.mean_rpm(self.now_s - window_s, middle_s)
        late_rpm = self.mean_rpm(middle_s, self.now_s)
        return early_rpm > 0 and abs(late_rpm / early_rpm - 1) < _STEADY_SHARE

    def _is_speed_due(self) -> bool:
        if not self.speeds:
            return True
        last_s, _ = self.speeds[-1]
        return self.now_s - last_s >= _SPEED_INTERVAL_S
