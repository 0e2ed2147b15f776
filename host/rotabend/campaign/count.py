"""A count of cycles, with the bound on what it may have missed."""

import math
from typing import NamedTuple


def add_bounds(bound: int | None, more: float | None) -> int | None:
    """None is no bound. The sum is rounded up, and never falls."""
    if bound is None or more is None:
        return None
    return bound + max(0, math.ceil(more))


class Count(NamedTuple):
    """The invariant: cycles <= the true count <= cycles + missed. If `missed` is None, only the first holds.

    Every method keeps it, and none narrows the range.
    """

    cycles: int
    missed: int | None

    def widened(self, turns: float | None) -> "Count":
        """Allow for this many more turns that were not counted. None is any number."""
        return Count(self.cycles, add_bounds(self.missed, turns))

    def lowered_to(self, cycles: int) -> "Count":
        """The true count may be as low as this. The top of the range stays."""
        if cycles >= self.cycles:
            return self
        return Count(cycles, add_bounds(self.missed, self.cycles - cycles))

    def plus(self, turns: int) -> "Count":
        """With more turns that are certain."""
        return Count(self.cycles + turns, self.missed)
