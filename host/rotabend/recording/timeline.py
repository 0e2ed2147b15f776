"""Elapsed time and shaft speed, from the board's clock.

That clock wraps, and it begins again when the board restarts. The PC's clock is used only to measure the time
across a restart.
"""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from rotabend.device.protocol import Status

COUNTER_WRAP = 2**32  # the board's clocks and counters have 32 bits
LONGEST_INTERVAL_S = 2.0  # between two statuses. A longer interval is a gap
_CLOCK_TOLERANCE = 1.01  # the most by which the rates of the board's clock and the PC's may differ
PC_CLOCK_SLACK_S = 1.0  # by which an interval may be longer than the PC measures it

_SPEED_WINDOW_S = 1.0
# A speed is *level* if it is the same, within this share, over the last two statuses and the two before.
_LEVEL_SHARE = 0.005
_LEVEL_POINTS = 5  # the ends of those four intervals
# A speed is *steady* if it stays within this share for this time. One lost mark in a second changes the mean
# by 1.7%, and a ramp of a minute changes it by 3.3% or more in the two seconds.
_STEADY_SHARE = 0.02
STEADY_S = 2.0


class StatusInterval(NamedTuple):
    """The time from one status to the next."""

    seconds: float
    by_pc_s: float | None  # at most this long by the PC's clock. None if that clock cannot be right
    rebooted: bool

    @property
    def is_gap(self) -> bool:
        """Whether the board restarted, or was not heard for longer than usual."""
        return self.rebooted or self.seconds > LONGEST_INTERVAL_S


@dataclass
class Timeline:
    """The elapsed time of a run, across wraps and restarts. It is part of `ResumeState`."""

    elapsed_s: float = 0.0
    # The board's clock, and the sum of its resets and outages, at the last status.
    board_ms: int = 0
    restarts: int = 0
    # When the last status was sent, on the link's steady clock. A line that waited in a buffer while the
    # PC slept is older than the moment at which it is read.
    sent_s: float = 0.0

    def take(self, status: Status) -> StatusInterval:
        """Move the elapsed time on to this status, and return the interval since the last one."""
        by_pc_s = status.read_s - self.sent_s
        since_boot_s = status.ms / 1e3
        seconds = (status.ms - self.board_ms) % COUNTER_WRAP / 1e3
        clock_went_back = seconds > COUNTER_WRAP / 2e3
        restarts = status.resets + status.outages
        rebooted = restarts != self.restarts or clock_went_back

        if rebooted:
            seconds = max(by_pc_s, since_boot_s)
            self.sent_s = status.read_s
        else:
            self.sent_s = min(status.read_s, self.sent_s + seconds * _CLOCK_TOLERANCE)
        self.elapsed_s += seconds
        self.board_ms = status.ms
        self.restarts = restarts

        # A board that restarted within the interval cannot have run for longer than the interval.
        too_short = rebooted and by_pc_s * _CLOCK_TOLERANCE + PC_CLOCK_SLACK_S < since_boot_s
        if by_pc_s < 0 or too_short:
            return StatusInterval(seconds, by_pc_s=None, rebooted=rebooted)
        return StatusInterval(seconds, by_pc_s, rebooted)


class _CountPoint(NamedTuple):
    """The board's counters in one status, and the time of the edge that made its total."""

    edge_s: float
    total: int
    raw_edges: int


def _turns_per_s(earlier: _CountPoint, later: _CountPoint) -> float:
    return (later.total - earlier.total) / (later.edge_s - earlier.edge_s)


@dataclass
class Speedometer:
    """The mean speed over the last second, from the times of the counted edges."""

    steady_for_s: float = STEADY_S  # how long a speed must hold to be steady
    rpm: float | None = None  # 0 at rest, and None while the speed is not known
    edges_per_turn: float | None = None  # raw edges, before the board's filter
    edge_s: float = 0.0  # the board's time of the last counted edge, unwrapped
    _edge_us: int = 0  # the same, as the board sent it
    _counts_pairs: bool = False
    _points: deque[_CountPoint] = field(default_factory=deque)
    # The lowest and the highest mean speed since `_held_since_s`.
    _low_rpm: float = 0.0
    _high_rpm: float = 0.0
    _held_since_s: float = 0.0

    @property
    def steady_rpm(self) -> float | None:
        """The speed, if it has held for longer than it does in any ramp or coast-down. Otherwise None."""
        if self.rpm and self.edge_s - self._held_since_s >= self.steady_for_s:
            return self.rpm
        return None

    @property
    def level_rpm(self) -> float | None:
        """The speed over the last two statuses, if it was the same over the two before. Otherwise None."""
        if len(self._points) < _LEVEL_POINTS:
            return None
        first = self._points[-5]
        middle = self._points[-3]
        last = self._points[-1]
        if not first.edge_s < middle.edge_s < last.edge_s:
            return None
        earlier_speed = _turns_per_s(first, middle)
        later_speed = _turns_per_s(middle, last)
        if abs(later_speed - earlier_speed) < _LEVEL_SHARE * later_speed:
            return 60 * later_speed
        return None

    def take(self, status: Status, interval: StatusInterval) -> None:
        """Update the speed. Call it with every status, in order."""
        self.edge_s += (status.edge_us - self._edge_us) % COUNTER_WRAP / 1e6
        self._edge_us = status.edge_us
        # When the board begins to count each pulse as two marks, it doubles its total.
        total_doubled = status.pairs and not self._counts_pairs
        self._counts_pairs = status.pairs
        if interval.is_gap or total_doubled or not status.turning:
            self._forget_speed(status)
        if not status.turning:
            return

        points = self._points
        if points and status.total == points[-1].total:
            return
        newest = _CountPoint(self.edge_s, status.total, status.raw)
        points.append(newest)
        while len(points) > _LEVEL_POINTS and self.edge_s - points[1].edge_s >= _SPEED_WINDOW_S:
            points.popleft()

        oldest = self._start_of_window()
        turns = newest.total - oldest.total
        if newest.edge_s > oldest.edge_s and turns > 0:
            self.rpm = 60 * turns / (newest.edge_s - oldest.edge_s)
            self.edges_per_turn = (newest.raw_edges - oldest.raw_edges) % COUNTER_WRAP / turns
            self._follow_steadiness(self.rpm)

    def _forget_speed(self, status: Status) -> None:
        self._points.clear()
        self._low_rpm = 0.0
        self.edges_per_turn = None
        if status.turning or status.blind:
            self.rpm = None
        else:
            self.rpm = 0.0

    def _start_of_window(self) -> _CountPoint:
        """The newest point that is a whole window old, or else the oldest that there is."""
        for point in reversed(self._points):
            if self.edge_s - point.edge_s >= _SPEED_WINDOW_S:
                return point
        return self._points[0]

    def _follow_steadiness(self, rpm: float) -> None:
        self._low_rpm = min(self._low_rpm, rpm)
        self._high_rpm = max(self._high_rpm, rpm)
        if self._high_rpm - self._low_rpm > _STEADY_SHARE * rpm:
            self._low_rpm = rpm
            self._high_rpm = rpm
            self._held_since_s = self.edge_s
