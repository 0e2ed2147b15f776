"""An interval for a staircase's mean, and its design strength: quantiles of a posterior on a grid.

Fifteen specimens say little of the scatter, and the likelihood's own bounds then fail or have no end. The
step says more, since a staircase is planned with a step of half to twice the scatter. So the prior is flat
in the mean, and lognormal in the scatter over the step. It leans to a large scatter, which is the safe side.
A scatter that is known from elsewhere takes the place of that prior.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rotabend.analysis.importance import shares
from rotabend.analysis.inputs import Flags, Floats

_SCATTER_PRIOR = math.log(1.7), 0.6  # mean and deviation of ln(scatter / step)
_GRID = 161
_MEANS_AT_A_KNOWN_SCATTER = 2001


@dataclass(frozen=True, eq=False)
class StaircaseBounds:
    """The mean and the standard deviation of the strength at each point of the grid, and its weight."""

    mean: Floats
    deviation: Floats
    weights: Floats

    @property
    def mean_interval(self) -> tuple[float, float]:
        low, high = self._quantiles(self.mean, (0.025, 0.975))
        return low, high

    def design_strength(self, survival: float, confidence: float) -> float:
        (design,) = self._quantiles(self.mean - special.ndtri(survival) * self.deviation, (1 - confidence,))
        return design

    def _quantiles(self, values: Floats, shares_below: tuple[float, ...]) -> list[float]:
        order = np.argsort(values)
        found = np.interp(shares_below, np.cumsum(self.weights[order]), values[order])
        return [float(each) for each in found]


def staircase_bounds(stress: Floats, runout: Flags, step: float, known: float | None) -> StaircaseBounds:
    """`known` is the strength's standard deviation, in the unit of the stress."""
    if known:
        score = np.zeros((1, 1))
        deviation = score + known
        means = _MEANS_AT_A_KNOWN_SCATTER
    else:
        score = np.linspace(-4, 4, _GRID)[:, None]
        deviation = step * np.exp(_SCATTER_PRIOR[0] + _SCATTER_PRIOR[1] * score)
        means = _GRID
    reach = 8 * (deviation + step) / math.sqrt(len(stress)) + np.ptp(stress) / 4
    mean = np.median(stress) + reach * np.linspace(-1, 1, means)
    log_weights = np.broadcast_to(np.log(reach) - score**2 / 2, mean.shape).copy()
    levels, level = np.unique(stress, return_inverse=True)
    unbroken = np.bincount(level, weights=runout)
    broken = np.bincount(level, weights=~runout)
    for each, lasted, failed in zip(levels, unbroken, broken, strict=True):
        z = (each - mean) / deviation
        log_weights += failed * special.log_ndtr(z) + lasted * special.log_ndtr(-z)
    deviations = np.broadcast_to(deviation, mean.shape)
    return StaircaseBounds(mean.ravel(), deviations.ravel(), shares(log_weights.ravel()))
