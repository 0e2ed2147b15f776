"""The life at which a strength is stated, if nobody asks for another."""

import math
from statistics import median

import numpy as np

from rotabend.analysis.staircase import outcomes_at_limit
from rotabend.campaign.points import SnPoints

_ROUND_LIVES = (1e7, 2e6, 1e6, 1e5, 5e5, 2e5, 5e4, 1e4, 1e8, 1e3)  # by how often they are quoted
_SET_FIGURES = 3  # a count with more was read from a counter, and is not the limit that was set
_OVERRUN = 0.1  # how far a test may run past its limit


def runout_limit(points: SnPoints) -> float | None:
    """None if no specimen ran out. One that ended before most of the failures was only stopped."""
    lives = [point.cycles for point in points.points if not point.runout]
    usual_life = median(lives or [0])
    counts = np.array([point.cycles for point in points.points if point.runout and not point.stopped])
    counts = counts[counts >= usual_life]
    limit, _, _ = outcomes_at_limit(counts, np.ones(len(counts), bool))
    if limit is None or limit == _rounded_down(limit, _SET_FIGURES):
        return limit
    if _rounded_down(limit, 1) >= (1 - _OVERRUN) * limit:
        return _rounded_down(limit, 1)
    return _rounded_down(limit, 2)


def round_life(shortest: float, longest: float) -> float:
    """A life from `shortest` to `longest` that engineers quote."""
    for life in _ROUND_LIVES:
        if shortest <= life <= longest:
            return life
    return float(f"{math.sqrt(shortest * longest):.2g}")


def _rounded_down(count: float, figures: int) -> float:
    step = 10.0 ** (math.floor(math.log10(count)) + 1 - figures)
    return count // step * step
