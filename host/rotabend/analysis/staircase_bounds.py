"""An interval for a staircase's mean, and its design strength: quantiles of a posterior on a grid.

Fifteen specimens say little of the scatter, and the likelihood's own bounds then fail or have no end. The
step says more, since a staircase is planned with a step of half to twice the scatter. So the prior is flat
in the mean, and lognormal in the scatter over the step. It leans to a large scatter, which is the safe side.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from rotabend.analysis.importance import shares
from rotabend.analysis.inputs import Flags, Floats

SURVIVAL, CONFIDENCE = 0.9, 0.95
_SCATTER_PRIOR = math.log(1.7), 0.6  # mean and deviation of ln(scatter / step)
_GRID = 161


class StaircaseBounds(NamedTuple):
    mean_interval: tuple[float, float]
    design_strength: float


def staircase_bounds(stress: Floats, runout: Flags, step: float) -> StaircaseBounds:
    levels, level = np.unique(stress, return_inverse=True)
    unbroken, broken = (np.bincount(level, weights=each) for each in (runout, ~runout))
    score = np.linspace(-4, 4, _GRID)[:, None]
    scatter = step * np.exp(_SCATTER_PRIOR[0] + _SCATTER_PRIOR[1] * score)
    reach = 8 * (scatter + step) / math.sqrt(len(stress)) + np.ptp(stress) / 4
    mean = np.median(stress) + reach * np.linspace(-1, 1, _GRID)
    log_weights = np.broadcast_to(np.log(reach) - score**2 / 2, mean.shape).copy()
    for each, lasted, failed in zip(levels, unbroken, broken, strict=True):
        z = (each - mean) / scatter
        log_weights += failed * special.log_ndtr(z) + lasted * special.log_ndtr(-z)
    weights = shares(log_weights.ravel())
    low, high = _quantiles(mean, weights, (0.025, 0.975))
    (design,) = _quantiles(mean - special.ndtri(SURVIVAL) * scatter, weights, (1 - CONFIDENCE,))
    return StaircaseBounds((low, high), design)


def _quantiles(values: Floats, weights: Floats, shares_below: tuple[float, ...]) -> list[float]:
    order = np.argsort(values.ravel())
    found = np.interp(shares_below, np.cumsum(weights[order]), values.ravel()[order])
    return [float(each) for each in found]
