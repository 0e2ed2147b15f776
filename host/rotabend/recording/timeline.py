"""Time and speed from the board's clock, which wraps and restarts. The PC's clock only bridges restarts."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from rotabend.device.protocol import Status

_WRAP = 2**32
_CLOCK_TOLERANCE = 1.01
_SPEED_WINDOW_S = 1.0
_LEVEL = 0.005
_LAP_S = 2.0
_OUTPACED = 1.3  # more than late lines can explain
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
    # The board's seconds in one of the PC's: above 1 only for an emulated board, or a PC whose clock stalls.
    pace: float = 1.0
    lap_s: float = 0.0
    lap_by_pc_s: float = 0.0

    def take(self, status: Status, now_s: float) -> Step:
        seconds = (status.ms - self.ms) % _WRAP / 1e3
        restarts = status.resets + status.outages
        rebooted = restarts != self.restarts or seconds > _WRAP / 2e3
        before_s = self.sent_s
        by_pc_s = (now_s - before_s) * self.pace
        if rebooted:
            seconds = max(by_pc_s, status.ms / 1e3)
        self.sent_s = now_s if rebooted else min(now_s, self.sent_s + seconds * _CLOCK_TOLERANCE)
        self.elapsed_s += seconds
        self.ms, self.restarts = status.ms, restarts
        credible = by_pc_s >= 0 and not (rebooted and by_pc_s * _CLOCK_TOLERANCE + 1 < status.ms / 1e3)
        step = Step(seconds, by_pc_s if credible else None, rebooted)
        if credible and not step.is_gap:
            self._time_lap(seconds, self.sent_s - before_s)
        return step

    def _time_lap(self, seconds: float, by_pc_s: float) -> None:
        self.lap_s += seconds
        self.lap_by_pc_s += by_pc_s
        if self.lap_s >= _LAP_S and self.lap_by_pc_s > 0:
            if self.lap_s > _OUTPACED * self.lap_by_pc_s:
                self.pace = max(self.pace, self.lap_s / self.lap_by_pc_s)
            self.lap_s = self.lap_by_pc_s = 0.0


@dataclass
class Speedometer:
    """The mean speed over the last second, from the times of the counted edges."""

    rpm: float | None = None
    edges_per_turn: float | None = None
    edge_s: float = 0.0  # unwrapped
    _edge_us: int = 0
    _pairs: bool = False
    _marks: deque[tuple[float, int, int]] = field(default_factory=deque)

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
