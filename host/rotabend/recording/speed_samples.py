"""The speed about once a second, as exactly as the board's edge times allow."""

from collections import deque
from statistics import fmean
from typing import NamedTuple

SAMPLE_S = 0.95  # ten statuses
# Each end of a sample is the mean of the edges in this time. That halves the jitter of a weak mark.
_END_S = 0.35


class Edge(NamedTuple):
    """A count of cycles, and the board's unwrapped time of the turn that made it."""

    cycles: float
    edge_s: float


class SpeedSample(NamedTuple):
    """The mean speed from one count of cycles to another."""

    rpm: float
    first: float
    last: float
    edges: tuple[Edge, ...]  # of every status since the sample before

    @property
    def seconds(self) -> float:
        return 60 * (self.last - self.first) / self.rpm


class SpeedSampler:
    def __init__(self) -> None:
        self._recent: deque[Edge] = deque()
        self._unsampled: list[Edge] = []
        self._start: Edge | None = None
        self._due_s = 0.0

    def restart(self) -> None:
        """Call it when turns may have gone uncounted, so that no sample includes them."""
        self._recent.clear()
        self._unsampled.clear()
        self._start = None

    def take(self, cycles: int, edge_s: float) -> SpeedSample | None:
        """`edge_s` is the board's unwrapped time of the turn that made `cycles`."""
        recent = self._recent
        if recent and cycles == recent[-1].cycles:
            return None
        if recent and (cycles < recent[-1].cycles or edge_s <= recent[-1].edge_s):
            self.restart()
        if not recent:
            self._due_s = edge_s
        recent.append(Edge(cycles, edge_s))
        self._unsampled.append(recent[-1])
        while recent[0].edge_s < edge_s - _END_S:
            recent.popleft()
        if edge_s < self._due_s:
            return None
        start = self._start
        end = Edge(fmean([each.cycles for each in recent]), fmean([each.edge_s for each in recent]))
        self._start = end
        self._due_s = edge_s + SAMPLE_S
        if start is None:
            return None
        rpm = 60 * (end.cycles - start.cycles) / (end.edge_s - start.edge_s)
        edges = tuple(self._unsampled)
        self._unsampled.clear()
        return SpeedSample(rpm, start.cycles, end.cycles, edges)
