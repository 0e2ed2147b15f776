"""Time and speed from the board's clock, which wraps and restarts. The PC's clock only bridges restarts."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from rotabend.device.protocol import Status

_WRAP = 2**32
_CLOCK_TOLERANCE = 1.01
_SPEED_WINDOW_S = 1.0
_LEVEL = 0.005
# A steady speed stays within this share for this time. One lost mark in a second changes the mean by 1.7%,
# and a ramp of a minute changes it by 3.3% or more in the two seconds.
_STEADY = 0.02
STEADY_S = 2.0
LONGEST_STEP_S = 2.0  # between two lines; longer is a gap


class Step(NamedTuple):
    """From one status to the next."""

    seconds: float
    by_pc_s: float | None  # at most this long by the PC's clock; None if that clock cannot be right
    rebooted: bool

    @property
    def is_gap(self) -> bool:
        return self.rebooted or self.seconds > LONGEST_STEP_S


@dataclass
class Timeline:
    elapsed_s: float = 0.0
    ms: int = 0
    restarts: int = 0
    # When the last status was sent, on the link's steady clock. A line that waited in a buffer while the
    # PC slept is older than the moment at which it is read.
    sent_s: float = 0.0

    def take(self, status: Status) -> Step:
        now_s = status.read_s
        seconds = (status.ms - self.ms) % _WRAP / 1e3
        restarts = status.resets + status.outages
        rebooted = restarts != self.restarts or seconds > _WRAP / 2e3
        by_pc_s = now_s - self.sent_s
        if rebooted:
            seconds = max(by_pc_s, status.ms / 1e3)
        self.sent_s = now_s if rebooted else min(now_s, self.sent_s + seconds * _CLOCK_TOLERANCE)
        self.elapsed_s += seconds
        self.ms, self.restarts = status.ms, restarts
        credible = by_pc_s >= 0 and not (rebooted and by_pc_s * _CLOCK_TOLERANCE + 1 < status.ms / 1e3)
        return Step(seconds, by_pc_s if credible else None, rebooted)


@dataclass
class Speedometer:
    """The mean speed over the last second, from the times of the counted edges."""

    steady_for_s: float = STEADY_S  # how long a speed must hold to be steady
    rpm: float | None = None
    edges_per_turn: float | None = None
    edge_s: float = 0.0  # unwrapped
    _edge_us: int = 0
    _pairs: bool = False
    _marks: deque[tuple[float, int, int]] = field(default_factory=deque)
    # The lowest and the highest mean speed since `_held_since_s`.
    _low_rpm: float = 0.0
    _high_rpm: float = 0.0
    _held_since_s: float = 0.0

    @property
    def steady_rpm(self) -> float | None:
        """The speed, if it has held for longer than it does in any ramp or coast-down."""
        if self.rpm and self.edge_s - self._held_since_s >= self.steady_for_s:
            return self.rpm
        return None

    @property
    def level_rpm(self) -> float | None:
        """The speed of the last two lines, if that of the two before was the same."""
        if len(self._marks) < 5:
            return None
        first, middle, last = (self._marks[place] for place in (-5, -3, -1))
        if not first[0] < middle[0] < last[0]:
            return None
        before, now = ((b[1] - a[1]) / (b[0] - a[0]) for a, b in ((first, middle), (middle, last)))
        return 60 * now if abs(now - before) < _LEVEL * now else None

    def take(self, status: Status, step: Step) -> None:
        self.edge_s += (status.edge_us - self._edge_us) % _WRAP / 1e6
        self._edge_us = status.edge_us
        marks = self._marks
        doubled, self._pairs = status.pairs and not self._pairs, status.pairs  # and with it the total
        if step.is_gap or doubled or not status.turning:
            marks.clear()
            self._low_rpm = 0.0
            self.rpm = None if status.turning or status.blind else 0.0
            self.edges_per_turn = None
        if not status.turning or (marks and status.total == marks[-1][1]):
            return
        marks.append((self.edge_s, status.total, status.raw))
        while len(marks) > 5 and self.edge_s - marks[1][0] >= _SPEED_WINDOW_S:
            marks.popleft()
        recent = (mark for mark in reversed(marks) if self.edge_s - mark[0] >= _SPEED_WINDOW_S)
        edge_s, total, raw = next(recent, marks[0])
        if self.edge_s > edge_s and status.total > total:
            self.rpm = 60 * (status.total - total) / (self.edge_s - edge_s)
            self.edges_per_turn = (status.raw - raw) % _WRAP / (status.total - total)
            self._follow_steadiness(self.rpm)

    def _follow_steadiness(self, rpm: float) -> None:
        self._low_rpm = min(self._low_rpm, rpm)
        self._high_rpm = max(self._high_rpm, rpm)
        if self._high_rpm - self._low_rpm > _STEADY * rpm:
            self._low_rpm = self._high_rpm = rpm
            self._held_since_s = self.edge_s
