"""A count of cycles: the bound on what it may have missed, and the time at which it was reached."""

import math
import sqlite3
from bisect import bisect_left
from typing import NamedTuple


def add_bounds(bound: int | None, more: float | None) -> int | None:
    """Add `more` turns to a bound on missed turns.

    None means that no bound is known, and then the sum is None too. The sum is rounded up. A negative
    `more` counts as 0, so a bound never falls.
    """
    if bound is None or more is None:
        return None
    return bound + max(0, math.ceil(more))


class Count(NamedTuple):
    """A range that holds the true count: cycles <= the true count <= cycles + missed.

    If `missed` is None, the range has no upper end. Every method keeps the true count within the range,
    and no method narrows the range.
    """

    cycles: int
    missed: int | None

    def widened(self, turns: float | None) -> "Count":
        """Allow for this many more turns that may not have been counted. None means any number."""
        return Count(self.cycles, add_bounds(self.missed, turns))

    def lowered_to(self, cycles: int) -> "Count":
        """Allow for a true count as low as `cycles`. The upper end of the range does not move."""
        if cycles >= self.cycles:
            return self
        lowered_by = self.cycles - cycles
        return Count(cycles, add_bounds(self.missed, lowered_by))

    def plus(self, turns: int) -> "Count":
        """Add turns that certainly happened. Both ends of the range move."""
        return Count(self.cycles + turns, self.missed)


class _LoggedCount(NamedTuple):
    """The part of a stored sample that places a count in time."""

    time_s: float
    cycles: int
    rpm: float | None


def time_of_count(db: sqlite3.Connection, specimen: int, cycles: int) -> float | None:
    """Return the Unix time at which the specimen with this number reached a count.

    With one sensor, a break can come hours before the stop, so the time of the stop will not do. Between two
    samples, the speed of the earlier one is taken to hold. Returns None if the log never reaches the count.
    """

    def first_sample_from(elapsed_ms: int) -> _LoggedCount:
        rows = db.execute(
            "SELECT time_ms / 1e3, cycles, rpm_x100 / 1e2 FROM samples"
            " WHERE specimen = ? AND elapsed_ms >= ? ORDER BY elapsed_ms LIMIT 1",
            (specimen, elapsed_ms),
        )
        return _LoggedCount._make(rows.fetchone())

    def cycles_at(elapsed_ms: int) -> int:
        return first_sample_from(elapsed_ms).cycles

    (last_ms,) = db.execute("SELECT max(elapsed_ms) FROM samples WHERE specimen = ?", (specimen,)).fetchone()
    if last_ms is None or cycles_at(last_ms) < cycles:
        return None

    # A binary search over the milliseconds reads a few dozen samples, however long the log is.
    reached_ms = bisect_left(range(last_ms), cycles, key=cycles_at)
    after = first_sample_from(reached_ms)
    before = first_sample_from(reached_ms - 1)
    if not before.rpm or before.cycles >= cycles:
        return after.time_s
    estimated_s = before.time_s + (cycles - before.cycles) * 60 / before.rpm
    return min(estimated_s, after.time_s)
