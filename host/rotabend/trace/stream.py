"""The board's lines of edges, joined on one clock. Any recent part can be cut out as a trace."""

import math
from collections import deque
from typing import NamedTuple

from rotabend.device.protocol import EDGE_WRAP_US, MAX_COUNT, Edges, RawEdge, Status
from rotabend.trace.edges import BoardCount, Edge, EdgeTrace, Expected, Pin, Span

_LONGEST_STEP_S = 0.45  # between two lines. After a longer one, the board may have been told to send none
_OUT_OF_ORDER_S = 0.005  # an edge on one pin may be sent so much before an earlier one on the other
_RUN_OF_EDGES_S = 0.06  # between two edges of a shaft that turns at 1,000 rpm or more
_CLOCK_SLACK_S = 2.0  # by which the board's clock may gain on the PC's between two lines
_LINES_IN_A_ROUND = 256
_STATUSES_PER_EDGE = 0.05  # so that both reach as far back, at 200 edges a second
_FIRST_TURN_S = 0.15  # a shaft that turned before the first line has shown a mark by then
_REST_S = 1.0  # the board calls a shaft at rest after so long with no mark


class _Total(NamedTuple):
    """The board's count, as one status had it."""

    time_s: float  # of the turn that made it. If the board sees no turning, of the status
    turns: int
    missed: int
    turning: bool


class EdgeStream:
    """It keeps the latest `most_edges`. Its clock begins with the first line, and goes on through a reset."""

    def __init__(self, most_edges: int, *, simulated: bool = False) -> None:
        self.now_s = 0.0  # the time of the last line
        self._simulated = simulated
        self._edges: deque[Edge] = deque(maxlen=most_edges)
        self._holes: deque[Span] = deque(maxlen=most_edges)
        self._totals: deque[_Total] = deque(maxlen=round(most_edges * _STATUSES_PER_EDGE))
        self._whole_until_s = 0.0  # no edge before this time is lost, outside the known holes
        self._lines_s = deque([0.0], maxlen=3)  # the times of the latest lines
        self._ended_in_hole = False
        self._last_line: Edges | None = None
        self._last_status: Status | None = None

    @property
    def has_begun(self) -> bool:
        """Whether a line of edges has come. Until then, the clock stands at 0."""
        return self._last_line is not None

    def take(self, line: Edges | Status) -> None:
        """Add the board's next line. Lines must be given in the order in which they came."""
        if isinstance(line, Edges):
            self._take_edges(line)
        else:
            self._take_status(line)

    def cut(self, from_s: float, to_s: float, expected: Expected | None) -> EdgeTrace:
        """The trace between two times of this clock, as far as it is kept. Its own time starts at 0."""
        if len(self._edges) == self._edges.maxlen:
            from_s = max(from_s, self._edges[0].time_s)
        to_s = min(to_s, self.now_s)
        from_s = min(max(from_s, 0.0), to_s)
        later = [edge for edge in self._edges if edge.time_s > from_s]
        edges = [Edge(time_s - from_s, pin, high) for time_s, pin, high in later if time_s <= to_s]
        holes = [
            Span(max(hole.from_s, from_s) - from_s, min(hole.to_s, to_s) - from_s)
            for hole in self._holes
            if hole.to_s > from_s and hole.from_s < to_s
        ]
        return EdgeTrace(
            duration_s=to_s - from_s,
            first_levels={pin: self._level_before(later, pin) for pin in Pin},
            edges=sorted(edges),
            holes=holes,
            board=self._board_count(from_s, to_s),
            expected=expected,
            simulated=self._simulated,
        )

    def _take_edges(self, line: Edges) -> None:
        follows_last_line = self._follow_clock(line)
        in_hole = self._ended_in_hole or not follows_last_line
        for edge in line.edges:
            time_s = None
            if edge is not None:
                time_s = self._time_of(edge)
            if edge is None or time_s is None:
                in_hole = True
                continue
            if in_hole:
                self._add_hole(time_s)
                in_hole = False
            pin = Pin.NEAR
            if edge.far:
                pin = Pin.FAR
            self._edges.append(Edge(time_s, pin, edge.high))
            self._whole_until_s = time_s
        self._ended_in_hole = in_hole and bool(line.edges)  # which went on while that line was sent
        if in_hole:
            self._add_hole(self.now_s)
        elif not line.edges:
            self._whole_until_s = max(self._whole_until_s, self._lines_s[0])

    def _follow_clock(self, line: Edges) -> bool:
        """Move the clock on to this line. Returns whether it comes straight after the last one."""
        last = self._last_line
        self._last_line = line
        if last is None:
            return True
        step_s = ((line.us - last.us) & MAX_COUNT) / 1e6
        by_pc_s = line.read_s - last.read_s
        follows = (line.number - last.number) % _LINES_IN_A_ROUND == 1 and step_s < _LONGEST_STEP_S
        if step_s > by_pc_s + _CLOCK_SLACK_S:  # the board was reset, and its clock with it
            step_s = by_pc_s
            self._totals.clear()
        self.now_s += step_s
        self._lines_s.append(self.now_s)
        return follows

    def _time_of(self, edge: RawEdge) -> float | None:
        """None if it cannot be told. An edge's age wraps, and a busy board may keep it for longer than that.

        It came after the edge before it, and after the line before last. If that leaves several times, one
        that continues a run of edges is taken.
        """
        wrap_s = EDGE_WRAP_US / 1e6
        latest_s = self.now_s - edge.age_us / 1e6
        last_edge_s = -math.inf
        if self._edges:
            last_edge_s = self._edges[-1].time_s - _OUT_OF_ORDER_S
        after_s = max(last_edge_s, self._lines_s[0])
        if latest_s - wrap_s < after_s:
            return latest_s
        earliest_s = after_s + (latest_s - after_s) % wrap_s
        if earliest_s - last_edge_s < _RUN_OF_EDGES_S:
            return earliest_s
        return None

    def _add_hole(self, to_s: float) -> None:
        from_s = min(self._whole_until_s, to_s)
        if self._holes and self._holes[-1].to_s >= from_s:
            from_s = self._holes.pop().from_s
        self._holes.append(Span(from_s, to_s))

    def _take_status(self, status: Status) -> None:
        last = self._last_status
        self._last_status = status
        if self._last_line is None:
            return
        if last and (status.run != last.run or status.total < last.total):
            self._totals.clear()
        time_s = self.now_s
        if status.turning:
            # The signed difference of two times on a clock of 32 bits, which wraps.
            ahead_us = (status.edge_us - self._last_line.us + 2**31) % 2**32 - 2**31
            time_s += ahead_us / 1e6
        self._totals.append(_Total(time_s, status.total, status.missed, status.turning))

    def _level_before(self, later: list[Edge], pin: Pin) -> bool:
        for edge in later:
            if edge.pin is pin:
                return not edge.high
        if self._last_status is None:
            return False
        if pin is Pin.NEAR:
            return self._last_status.near_high
        return self._last_status.far_high

    def _board_count(self, from_s: float, to_s: float) -> BoardCount | None:
        """While the board sees no turning, it may hold back the turns of a start, and add them later."""
        totals = [total for total in self._totals if from_s <= total.time_s <= to_s]
        if not totals:
            return None
        first = totals[0]
        if not first.turning and self._has_edge(first.time_s - _REST_S, max(first.time_s, _FIRST_TURN_S)):
            first = next((total for total in totals if total.turning), first)
        last = totals[-1]
        last_s = last.time_s
        if not last.turning:
            last_s -= _REST_S
        if last_s <= first.time_s:
            return None
        return BoardCount(
            first.time_s - from_s, last_s - from_s, last.turns - first.turns, last.missed - first.missed
        )

    def _has_edge(self, from_s: float, to_s: float) -> bool:
        return any(from_s <= time_s <= to_s and pin is Pin.NEAR for time_s, pin, _ in self._edges)
