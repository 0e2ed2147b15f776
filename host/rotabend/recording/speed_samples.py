"""The speed about once a second, as exactly as the board's edge times allow."""

from collections import deque
from statistics import fmean
from typing import NamedTuple

SAMPLE_S = 0.95  # ten statuses
# Each end of a sample is the mean of the edges in this time. That halves the jitter of a weak mark.
_END_MEAN_S = 0.35


class CountedEdge(NamedTuple):
    """A count of cycles, and the board's unwrapped time of the edge that made it."""

    cycles: float
    edge_s: float


class SpeedSample(NamedTuple):
    """The mean speed from one count of cycles to another."""

    rpm: float
    first_cycles: float
    last_cycles: float
    edges: tuple[CountedEdge, ...]  # of every status since the sample before

    @property
    def turns(self) -> float:
        """Its length in turns. Each end is a mean of several counts, so this is seldom a whole number."""
        return self.last_cycles - self.first_cycles

    @property
    def seconds(self) -> float:
        """Its length in time."""
        return 60 * self.turns / self.rpm


class SpeedSampler:
    """Turns the counts of the statuses into samples. Each sample begins where the last one ended."""

    def __init__(self) -> None:
        self._recent: deque[CountedEdge] = deque()  # those whose mean would end a sample
        self._unsampled: list[CountedEdge] = []
        self._start: CountedEdge | None = None
        self._due_s = 0.0

    def restart(self) -> None:
        """Call it when turns may have gone uncounted, so that no sample includes them."""
        self._recent.clear()
        self._unsampled.clear()
        self._start = None

    def take(self, cycles: int, edge_s: float) -> SpeedSample | None:
        """Take the count of one status. Returns the sample that it completes, if any.

        `edge_s` is the board's unwrapped time of the edge that made `cycles`.
        """
        recent = self._recent
        if recent:
            previous = recent[-1]
            if cycles == previous.cycles:
                return None
            if cycles < previous.cycles or edge_s <= previous.edge_s:
                self.restart()
        if not recent:
            self._due_s = edge_s

        edge = CountedEdge(cycles, edge_s)
        recent.append(edge)
        self._unsampled.append(edge)
        while recent[0].edge_s < edge_s - _END_MEAN_S:
            recent.popleft()
        if edge_s < self._due_s:
            return None
        self._due_s = edge_s + SAMPLE_S
        return self._end_sample()

    def _end_sample(self) -> SpeedSample | None:
        """End one sample and begin the next. After a restart there is none to end."""
        start = self._start
        end = CountedEdge(
            cycles=fmean([edge.cycles for edge in self._recent]),
            edge_s=fmean([edge.edge_s for edge in self._recent]),
        )
        self._start = end
        if start is None:
            return None
        rpm = 60 * (end.cycles - start.cycles) / (end.edge_s - start.edge_s)
        edges = tuple(self._unsampled)
        self._unsampled.clear()
        return SpeedSample(rpm, start.cycles, end.cycles, edges)
