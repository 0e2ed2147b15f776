"""When a specimen reached a count. With one sensor, a break can come hours before the stop."""

import sqlite3
from bisect import bisect_left

_SAMPLES = "SELECT time_ms / 1e3, cycles, rpm_x100 / 1e2 FROM samples WHERE specimen = ?"


def time_of_count(db: sqlite3.Connection, specimen: int, cycles: int) -> float | None:
    """Unix time. None if the log never gets there. In a gap of the log, the last speed is taken to hold."""

    def from_ms(elapsed_ms: int) -> tuple[float, int, float | None]:
        query = f"{_SAMPLES} AND elapsed_ms >= ? ORDER BY elapsed_ms LIMIT 1"
        time_s, reached, rpm = db.execute(query, (specimen, elapsed_ms)).fetchone()
        return time_s, reached, rpm

    (last_ms,) = db.execute("SELECT max(elapsed_ms) FROM samples WHERE specimen = ?", (specimen,)).fetchone()
    if last_ms is None or from_ms(last_ms)[1] < cycles:
        return None
    first_ms = bisect_left(range(last_ms), cycles, key=lambda elapsed_ms: from_ms(elapsed_ms)[1])
    seen_s = from_ms(first_ms)[0]
    before_s, before, rpm = from_ms(first_ms - 1)
    return min(before_s + (cycles - before) * 60 / rpm, seen_s) if rpm and before < cycles else seen_s
