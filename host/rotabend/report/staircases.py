"""Which series were really tested up and down."""

from contextlib import suppress

import numpy as np

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.results.points import of_rows, of_series
from rotabend.results.staircase import StaircaseReport, staircase_of
from rotabend.tables.read import SnTable

_LEAST_OF_EACH = 2  # a ladder down to its first run-out obeys the rule too
_STEPS_PER_BREACH = 10
_UNEVEN = 0.3  # of a step


def staircases(table: SnTable) -> dict[str, StaircaseReport]:
    """By series: its last even steps up and down, or else all of it if nine steps in ten obey the rule."""
    found = {}
    for name in dict.fromkeys(table.series):
        series = of_series(table, [name])
        whole, last = _staircase(series, name), _staircase(_last_steps(series), name)
        if report := whole if whole and (whole.fit.dixon_mood or not last) else last:
            found[name] = report
    return found


def _staircase(table: SnTable, name: str) -> StaircaseReport | None:
    with suppress(TooLittleDataError):
        report = staircase_of(table, name)
        whole = report.fit.runout
        both = min(whole.sum(), (~whole).sum()) >= _LEAST_OF_EACH
        if both and report.fit.breaches <= (len(whole) - 1) // _STEPS_PER_BREACH:
            return report
    return None


def _last_steps(table: SnTable) -> SnTable:
    """A staircase often follows the specimens that gave the slope."""
    steps = np.diff(table.stress_mpa) * np.where(table.runout[:-1], 1, -1)
    odd = np.flatnonzero(np.abs(steps - steps[-1:]) > _UNEVEN * steps[-1:])
    return of_rows(table, list(range(odd[-1] + 1 if odd.size else 0, len(table.runout))))
