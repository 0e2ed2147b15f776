"""Bounds that allow for not knowing the model: an average over every shape of `shapes.py`.

Each shape is fitted with lognormal and with Weibull scatter, and counts by its prior and by how well it fits.
Nothing is drawn at random, so a bound is a smooth function of the stress and of the data.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special
from scipy.optimize import elementwise

from rotabend.analysis.importance import shares
from rotabend.analysis.inputs import Floats
from rotabend.analysis.sn.likelihood import Distribution, Normal, SmallestExtreme, climb
from rotabend.analysis.sn.pooling import Points
from rotabend.analysis.sn.shapes import SHAPES, Shapes

_DISTRIBUTIONS: tuple[Distribution, ...] = (Normal(), SmallestExtreme())
_PRIORS = np.concatenate([SHAPES.prior * (1 - SHAPES.weibull_share), SHAPES.prior * SHAPES.weibull_share])[
    :, 0
]
_PRIOR_POWER = -2.5  # of β. With it, a straight line's bounds are close to Student's
_NEGLIGIBLE = 1e-6  # a shape with less of the weight is dropped
_FARTHEST_DECADES = 2  # of stress, from the tests
_FARTHEST_T = 60  # the life is sought this far from the tests, in their half range
_LEAST_CHANCE = 1e-12
# Where a bound is checked for turning back: in x over the tests, and then ever further apart.
_INNER_GRID = np.linspace(-1, 1, 17)
_OUTER_GRID_POINTS = 10


class _Scale(NamedTuple):
    """Takes the tested range to −1 and 1."""

    middle: float
    half_range: float

    @classmethod
    def between(cls, low: float, high: float) -> "_Scale":
        return cls((low + high) / 2, (high - low) / 2)

    def scaled(self, value: Floats) -> Floats:
        return (value - self.middle) / self.half_range

    def unscaled(self, position: Floats) -> Floats:
        return self.middle + self.half_range * position


class ModelAverage:
    """A bound is named by its normal score: 1.645 is the lower bound of 95%, and −1.645 the upper one."""

    def __init__(self, points: Points) -> None:
        failed = ~points.runout
        self._stress = _Scale.between(*points.stress_range)
        self._life = _Scale.between(points.log_cycles[failed].min(), points.log_cycles.max())
        x = self._stress.scaled(points.log_stress)
        t = self._life.scaled(points.log_cycles)
        fits = [_fit(distribution, x, t, points) for distribution in _DISTRIBUTIONS]
        parameters, covariance, log_evidence = (np.concatenate(part) for part in zip(*fits, strict=True))
        weights = shares(np.log(_PRIORS) + log_evidence)
        kept = np.flatnonzero(weights > _NEGLIGIBLE)
        self._distribution_of, shape_of = np.divmod(kept, len(SHAPES.prior))
        self._shapes: Shapes = SHAPES.only(shape_of)
        self._weights = weights[kept] / weights[kept].sum()
        self._parameters = parameters[kept]
        self._covariance = covariance[kept]
        outer = np.geomspace(1, 1 + _FARTHEST_DECADES / self._stress.half_range, _OUTER_GRID_POINTS + 1)[1:]
        self._grid = self._stress.unscaled(np.concatenate([-outer[::-1], _INNER_GRID, outer]))
        self._limits: dict[tuple[float, float], Floats] = {}

    def log_life(self, log_stress: Floats, survival: float, score: float) -> Floats:
        """A bound of the life that `survival` outlasts. It never rises with the stress.

        The true life is no shorter at a lower stress. So a lower bound also holds at every lower stress, and
        an upper bound at every higher one.
        """
        if (survival, score) not in self._limits:
            on_grid = self._solve_life(self._grid, survival, score)
            if score >= 0:
                falling = np.maximum.accumulate(on_grid[::-1])[::-1]
            else:
                falling = np.minimum.accumulate(on_grid)
            self._limits[survival, score] = np.r_[np.inf, falling, -np.inf]
        limits = self._limits[survival, score]
        cell = np.searchsorted(self._grid, log_stress)
        return np.clip(self._solve_life(log_stress, survival, score), limits[cell + 1], limits[cell])

    def log_strength(self, log_cycles: float, survival: float, score: float) -> float:
        """The stress at which `log_life` is this life. It is −inf or inf if there is none."""

        def excess(log_stress: Floats) -> Floats:
            return self._score(log_stress, np.array([log_cycles]), survival) - score

        lasts = excess(self._grid) >= 0
        if score >= 0:
            cell = np.flatnonzero(lasts).max(initial=-1) + 1
        else:
            cell = np.flatnonzero(~lasts).min(initial=len(lasts))
        if cell == 0:
            return -np.inf
        if cell == len(lasts):
            return np.inf
        return float(_root(excess, self._grid[[cell - 1]], self._grid[[cell]])[0])

    def log_median_life(self, log_stress: float) -> float:
        """The best estimate."""
        return float(self._solve_life(np.array([log_stress]), 0.5, 0.0)[0])

    def expected_log_lives(self, log_stress: Floats, failed_shares: Floats) -> Floats:
        """At each stress, the life by which that share of new specimens is expected to have failed."""
        c, alpha, beta = self._parameters.T[:, :, None]

        def excess(stretched: Floats, log_stress: Floats, share: Floats) -> Floats:
            u = self._shapes.u(self._stress.scaled(log_stress))
            z = c + alpha * u + beta * self._shapes.g(np.sinh(stretched))
            log_survival = np.empty_like(z)
            for place, distribution in enumerate(_DISTRIBUTIONS):
                own = self._distribution_of == place
                log_survival[own] = distribution.terms(z[own], np.ones(z[own].shape, np.bool_))[0]
            surviving: Floats = self._weights @ np.exp(log_survival)
            return surviving - (1 - share)

        end = np.full(len(log_stress), np.arcsinh(_FARTHEST_T))
        return self._life.unscaled(np.sinh(_root(excess, -end, end, log_stress, failed_shares)))

    def _solve_life(self, log_stress: Floats, survival: float, score: float) -> Floats:
        def life(stretched: Floats) -> Floats:  # the search is finest among the tests
            return self._life.unscaled(np.sinh(stretched))

        def excess(stretched: Floats, log_stress: Floats) -> Floats:
            return self._score(log_stress, life(stretched), survival) - score

        end = np.full(len(log_stress), np.arcsinh(_FARTHEST_T))
        return life(_root(excess, -end, end, log_stress))

    def _score(self, log_stress: Floats, log_cycles: Floats, survival: float) -> Floats:
        """The normal score of the chance that the share `survival` outlasts each life at each stress."""
        u = self._shapes.u(self._stress.scaled(log_stress))
        g = self._shapes.g(self._life.scaled(log_cycles))
        quantiles = np.array([each.quantile(1 - survival) for each in _DISTRIBUTIONS])
        quantile = quantiles[self._distribution_of, None]
        scores = _scores(self._parameters, self._covariance, u, g, quantile)
        chance = self._weights @ special.ndtr(scores)
        score: Floats = special.ndtri(np.clip(chance, _LEAST_CHANCE, 1 - _LEAST_CHANCE))
        return score


def _fit(distribution: Distribution, x: Floats, t: Floats, points: Points) -> tuple[Floats, Floats, Floats]:
    """For each shape: the mode of (c, α, β), their covariance, and the log of its evidence, after Laplace."""
    u = SHAPES.u(x)
    design = np.stack([np.ones_like(u), u, SHAPES.g(t)], axis=-1)
    failed = ~points.runout
    power = points.weight[failed].sum() + _PRIOR_POWER

    def evaluate(rows: NDArray[np.intp], parameters: Floats) -> tuple[Floats, Floats, Floats]:
        own = design[rows]
        z = (own @ parameters[:, :, None])[:, :, 0]
        value, first, second = distribution.terms(z, np.broadcast_to(points.runout, z.shape))
        beta = parameters[:, 2]
        gradient = ((first * points.weight)[:, None] @ own)[:, 0]
        gradient[:, 2] += power / beta
        information = -(own.transpose(0, 2, 1) * (second * points.weight)[:, None]) @ own
        information[:, 2, 2] += power / beta**2
        return value @ points.weight + power * np.log(beta), gradient, information

    modes = climb(evaluate, np.tile([0.0, 1.0, 1.0], (len(design), 1)))
    log_evidence = (
        modes.log_likelihood
        + np.log(SHAPES.g_slope(t[failed])) @ points.weight[failed]
        + np.linalg.slogdet(modes.covariance).logabsdet / 2
    )
    return modes.parameters, modes.covariance, log_evidence


def _scores(parameters: Floats, covariance: Floats, u: Floats, g: Floats, quantile: Floats) -> Floats:
    """For each shape, the normal score of the chance that z = c + α·u + β·g lies under `quantile`.

    It is the signed root of the least deviance at which z reaches the quantile. β is taken to have a chi
    distribution, and z to be normal for a given β.
    """
    c, alpha, beta = parameters.T[:, :, None]
    (cc, ca, cb), (_, aa, ab), (_, _, bb) = covariance.transpose(1, 2, 0)[..., None]
    distance = quantile - c - alpha * u - beta * g
    with_beta = cb + ab * u  # the covariance of c + α·u with β
    variance = np.maximum(cc + 2 * ca * u + aa * u * u - with_beta**2 / bb, _LEAST_CHANCE)
    pull = beta * (g + with_beta / bb)  # how far z moves if β doubles
    freedom = beta**2 / (2 * bb)
    square = freedom + pull**2 / variance
    linear = pull * (distance + pull) / variance
    ratio = (linear + np.sqrt(linear**2 + 4 * square * freedom)) / (2 * square)  # of the best β to the mode
    ratio = np.maximum(ratio, _LEAST_CHANCE)
    deviance = freedom * (ratio**2 - 1 - 2 * np.log(ratio)) + (distance - pull * (ratio - 1)) ** 2 / variance
    scores: Floats = np.copysign(np.sqrt(np.maximum(deviance, 0)), distance)
    return scores


def _root(falling: Callable[..., Floats], low: Floats, high: Floats, *arguments: Floats) -> Floats:
    """Where each element falls through zero, or else the end that is nearer to doing so."""
    found = elementwise.find_root(falling, (low, high), args=arguments, tolerances={"xatol": 1e-9})
    nearer_end = np.where(found.f_bracket[0] > 0, high, low)
    return np.where(found.success, found.x, nearer_end)
