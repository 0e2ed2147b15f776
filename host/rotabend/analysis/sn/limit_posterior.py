"""Sets of parameters in proportion to how well they explain a series, for the intervals of limit models.

A small series often has its maximum at an edge (no scatter in the limit, or no limit), where Wald,
profile and bootstrap intervals collapse. Quantiles of the posterior do not. The prior is flat in the line
and in the log of its scatter, which without a limit gives the exact t and tolerance bounds; flat in the
limit, from zero stress up; and lognormal in the limit's scatter, which ten specimens cannot measure.

The posterior is drawn by adaptive importance sampling from fixed points, so the answer never varies.
"""

import math
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from scipy import special, stats

from rotabend.analysis.inputs import Floats, TooLittleDataError
from rotabend.analysis.sn.limit_likelihood import (
    LIFE,
    LIMIT,
    LN_SIGMA,
    LN_SPREAD,
    SLOPE,
    LimitLikelihood,
    ln_spread,
)
from rotabend.language.message import say

DRAWS = 2000
_SPREAD_PRIOR = ln_spread(1.15), 0.8  # mean and deviation: TS is from 1.03 to 1.95 with 95% probability
_ROUNDS, _ROUND_POINTS = 5, 256
_FREEDOM = 4  # of the t distribution that proposes the points
_ADAPTING_POINTS = 30  # the fewest effective points from which a proposal takes its shape
_MIN_EFFECTIVE_POINTS = 30
_SEED = 1999


class _Proposal(NamedTuple):
    """A t distribution: its centre, and the Cholesky factor of its scale."""

    centre: Floats
    shape: Floats

    def points(self, count: int) -> Floats:
        return self.centre + _standard_points(count) @ self.shape.T

    def log_density(self, points: Floats) -> Floats:
        distance = np.sum(((points - self.centre) @ np.linalg.inv(self.shape).T) ** 2, axis=1)
        density: Floats = -(_FREEDOM + 5) / 2 * np.log1p(distance / _FREEDOM)
        return density - float(np.log(np.diag(self.shape)).sum())

    @classmethod
    def fitted(cls, points: Floats, log_weights: Floats) -> Self:
        """Shaped like the points, with their weights evened out until enough of them count."""
        for power in 0.7 ** np.arange(60):
            weights = special.softmax(power * log_weights)
            if 1 / (weights @ weights) >= _ADAPTING_POINTS:
                break
        return cls(
            weights @ points, np.linalg.cholesky(np.cov(points.T, aweights=weights)).astype(np.float64)
        )


def draw(likelihood: LimitLikelihood, best: Floats, points: int) -> Floats:
    """DRAWS rows of equal weight, chosen among `points` (a power of two) from each of three proposals."""
    proposals = _first_proposals(likelihood, best)
    for count in [_ROUND_POINTS] * _ROUNDS + [points]:
        proposed = np.concatenate([proposal.points(count) for proposal in proposals])
        rows, log_posterior = _posterior(likelihood, best, proposed)
        densities = np.array([proposal.log_density(proposed) for proposal in proposals])
        mixture = np.logaddexp.reduce(densities)
        log_weights = log_posterior - mixture
        proposals = [_Proposal.fitted(proposed, log_weights + share) for share in densities - mixture]
    # One stray point must not outweigh the rest (Ionides 2008, truncated importance sampling).
    weights = np.minimum(special.softmax(log_weights), len(rows) ** -0.5)
    weights /= weights.sum()
    if 1 / (weights @ weights) < _MIN_EFFECTIVE_POINTS:
        raise TooLittleDataError(
            say(
                "These specimens leave the curve too loose for an interval: test more, over a wider "
                "range of stress, or use the lognormal model."
            )
        )
    return rows[np.searchsorted(np.cumsum(weights), (np.arange(DRAWS) + 0.5) / DRAWS)]


def _first_proposals(likelihood: LimitLikelihood, best: Floats) -> list[_Proposal]:
    """The posterior is often a spike at the best limit, a shoulder, and a long shelf of lower limits."""
    share = min(10 ** (best[LIMIT] - likelihood.highest[1]), 0.99)
    logit, error = special.logit(share), likelihood.scale[LIMIT] * math.log(10) / max(1 - share, 0.1)
    life, slope, ln_sigma, _, spread = likelihood.scale
    return [
        _Proposal(np.array([0, 0, best[LN_SIGMA], *centre]), np.diag([life, slope, 2 * ln_sigma, *widths]))
        for centre, widths in (
            ((logit, best[LN_SPREAD]), (error / 2, spread)),
            ((logit, _SPREAD_PRIOR[0] + 0.5), (3 * error, _SPREAD_PRIOR[1])),
            ((logit - 2, _SPREAD_PRIOR[0]), (1, _SPREAD_PRIOR[1])),
        )
    ]


def _posterior(likelihood: LimitLikelihood, best: Floats, points: Floats) -> tuple[Floats, Floats]:
    """The parameters at each point, and the log density there.

    A point measures the line from the best one in units of its own scatter, and the limit by the logit
    of its share of the highest: the posterior is nearly elliptical in those.
    """
    rows = points.copy()
    rows[:, LIMIT] = likelihood.highest[1] + special.log_expit(points[:, LIMIT]) / math.log(10)
    possible = (np.abs(points[:, 2:] - [best[LN_SIGMA], 0, _SPREAD_PRIOR[0]]) < [7, 15, 4]).all(axis=1)
    rows[~possible] = best
    rows[:, [LIFE, SLOPE]] = best[[LIFE, SLOPE]]
    widening = likelihood.scatter(rows) / likelihood.scatter(best)
    rows[:, [LIFE, SLOPE]] += points[:, [LIFE, SLOPE]] * widening[:, None]
    possible &= rows[:, SLOPE] < likelihood.highest[0]
    kept, logit = rows[possible], points[possible, LIMIT]
    log_density = np.full(len(rows), -np.inf)
    log_density[possible] = (
        likelihood(kept)
        + 2 * np.log(widening[possible])
        + special.log_expit(logit)
        + special.log_expit(-logit)
        - 0.5 * ((kept[:, LN_SPREAD] - _SPREAD_PRIOR[0]) / _SPREAD_PRIOR[1]) ** 2
        # Where the limit's scatter can stand in for the life's, a prior flat in LN_SIGMA has no end.
        + kept[:, LN_SIGMA]
        - np.log(likelihood.scatter(kept))
    )
    return rows, log_density


@cache
def _standard_points(count: int) -> Floats:
    """Evenly spread points of a five-dimensional t distribution."""
    uniform = stats.qmc.Sobol(6, seed=_SEED).random(count)
    radius = np.sqrt(_FREEDOM / special.chdtri(_FREEDOM, uniform[:, 5:]))
    points: Floats = special.ndtri(uniform[:, :5]) * radius
    return points
