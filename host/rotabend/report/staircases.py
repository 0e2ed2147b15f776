"""Which series were really tested up and down."""

from dataclasses import replace

import numpy as np

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.campaign.points import SnPoints
from rotabend.results.staircase import StaircaseReport, staircase_of

_LEAST_OF_EACH = 2  # a ladder down to its first run-out obeys the rule too
_STEPS_PER_BREACH = 10
_UNEVEN = 0.3  # of a step


def staircases(points: SnPoints) -> dict[str, StaircaseReport]:
    """By series: its last even steps up and down, or else all of it if nine steps in ten obey the rule."""
    found = {}
    for name in points.series_names:
        series = replace(points.of_series(name), warnings=())  # a report gives those among its deviations
        whole, last = _staircase(series, name), _staircase(_last_steps(series), name)
        if whole and (whole.fit.dixon_mood or not last):
            found[name] = whole
        elif last:
            found[name] = last
    return found


def _staircase(points: SnPoints, name: str) -> StaircaseReport | None:
    try:
        report = staircase_of(points, name)
    except TooLittleDataError:
        return None
    runout = report.fit.runout
    has_both = min(runout.sum(), (~runout).sum()) >= _LEAST_OF_EACH
    obeys_the_rule = report.fit.breaches <= (len(runout) - 1) // _STEPS_PER_BREACH
    return report if has_both and obeys_the_rule else None


def _last_steps(points: SnPoints) -> SnPoints:
    """A staircase often follows the specimens that gave the slope."""
    steps = np.diff(points.stress_mpa) * np.where(points.runout[:-1], 1, -1)
    uneven = np.flatnonzero(np.abs(steps - steps[-1:]) > _UNEVEN * steps[-1:])
    first = uneven[-1] + 1 if uneven.size else 0
    return points.only(points.points[first:])
