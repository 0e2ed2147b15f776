"""One posterior over the ways in which a real material departs from a straight lognormal line.

    log10 N = LIFE + SLOPE · h(x) + σ · exp(−GROWTH · x) · e

x runs from −1 to 1 over the tested log stresses. h(x) = (cosh BEND − exp(−BEND · x)) / sinh BEND is x where
BEND is zero, and always rises. e is normal or smallest-extreme (a Weibull life), with mean 0 and variance 1.
A specimen may also have a fatigue limit, under which it never fails, as in the knee model. Beyond the tested
stresses the curve goes on straight, with the scatter of its end.

The prior is flat in the line and in the log of its scatter, so no life or scatter is favoured.
"""

import math
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import special

from rotabend.analysis.importance import Proposal, evened, rank_for, sample, truncated
from rotabend.analysis.inputs import Floats
from rotabend.analysis.sn.least_squares import LeastSquaresFit
from rotabend.analysis.sn.pooling import points_of

LIFE, SLOPE, LN_SIGMA, BEND, GROWTH, LIMIT, LN_SPREAD, SKEWED = range(8)
DRAWS = 4000

_POINTS, _ROUNDS = 2048, 3
_NO_LIMIT = -1e3  # in log10 S
_SEV_SCALE = math.sqrt(6) / math.pi
_BATCH_VALUES = 30_000  # specimens times rows: keeps the work in the processor's cache
_STRESS_BATCH = 32


class Kind(NamedTuple):
    """A kind of material. The pairs are a normal distribution's mean and deviation."""

    weight: float
    bend: tuple[float, float] = (0, 1e-3)
    growth: tuple[float, float] = (0, 1e-3)
    skewed: bool = False  # whether its lives are Weibull


class Prior(NamedTuple):
    kinds: tuple[Kind, ...]
    limited: float = 0  # the chance of a fatigue limit near the tested stresses


_LIMIT_PRIOR = 0.0, 0.06  # in log10 S, from the lowest failure
_SPREAD_PRIOR = math.log(0.02), 0.6  # TS is from 1.04 to 1.47 with 95% probability


class WideModel:
    def __init__(self, line: LeastSquaresFit, prior: Prior) -> None:
        points = points_of(line)
        broken = points.log_stress[~points.runout]
        self._lowest_failure, high = float(broken.min()), float(broken.max())
        low = max(float(points.log_stress.min()), self._lowest_failure - float(np.ptp(broken)) / 2)
        self.middle, self.half_span = (low + high) / 2, (high - low) / 2
        self._line, self._prior, self._points = line, prior, points
        self._centre = np.array([line.intercept + line.slope * self.middle, line.slope * self.half_span])

    @cached_property
    def draws(self) -> Floats:
        """DRAWS rows of equal weight."""
        rows, log_weights = (np.concatenate(part) for part in zip(*self._samples(), strict=True))
        return evened(rows, truncated(log_weights), DRAWS)

    def log_life(self, rows: Floats, log_stress: Floats, survival: float) -> Floats:
        """For each stress (rows) and set of parameters (columns): the life that `survival` outlasts."""
        log_stress = log_stress[:, None]
        location, ln_sigma = self._curve(rows, log_stress)
        can_fail = special.ndtr((log_stress - rows[:, LIMIT]) / np.exp(rows[:, LN_SPREAD]))
        failed = (1 - survival) / np.maximum(can_fail, 1 - survival)
        with np.errstate(divide="ignore"):
            skewed = _SEV_SCALE * (np.log(-np.log1p(-failed)) + np.euler_gamma)
        life: Floats = location + np.exp(ln_sigma) * np.where(rows[:, SKEWED], skewed, special.ndtri(failed))
        return life

    def position(self, log_stress: Floats) -> Floats:
        """x."""
        return (log_stress - self.middle) / self.half_span

    def tangent(self, rows: Floats) -> tuple[Floats, Floats]:
        """The intercept and slope, in log10 S, of the mean curve at the middle."""
        step = 1e-4 * self.half_span
        (below, above), _ = self._curve(rows, self.middle + np.array([[-step], [step]]))
        slope = (above - below) / (2 * step)
        return (above + below) / 2 - slope * self.middle, slope

    def bound(self, log_stress: Floats, survival: float, confidence: Floats | float) -> Floats:
        """At each stress, the log life that `survival` outlasts with that posterior probability."""
        ranks = np.array([rank_for(each, DRAWS) for each in np.broadcast_to(confidence, log_stress.shape)])
        batches = np.array_split(np.arange(len(log_stress)), 1 + len(log_stress) // _STRESS_BATCH)
        lives = (np.sort(self.log_life(self.draws, log_stress[rows], survival)) for rows in batches)
        return np.concatenate(
            [each[np.arange(len(rows)), ranks[rows]] for each, rows in zip(lives, batches, strict=True)]
        )

    def log_likelihood(self, rows: Floats, *, skewed: bool = False, limited: bool = False) -> Floats:
        batch = max(1, _BATCH_VALUES // len(self._points.weight))
        parts = (self._terms(rows[at : at + batch], skewed, limited) for at in range(0, len(rows), batch))
        return np.concatenate([self._points.weight @ terms for terms in parts])

    def _samples(self) -> Iterator[tuple[Floats, Floats]]:
        prior, line = self._prior, self._line
        limited = prior.limited if self._points.runout.any() else 0.0  # only a run-out can speak for one
        error = line.sigma / math.sqrt(min(line.failures, 10))
        for kind, (size, share) in product(prior.kinds, ((LIMIT, 1 - limited), (SKEWED, limited))):
            if share:
                centre = np.array([0, 0, 0.2, kind.bend[0], kind.growth[0], 0, _SPREAD_PRIOR[0]])
                widths = np.array([1.5 * error, 2 * error, 0.4, kind.bend[1], kind.growth[1], 0.03, 0.5])
                first = Proposal(centre[:size], np.diag(widths[:size]))
                rows, log_weights = sample(partial(self._posterior, kind), [first], _POINTS, _ROUNDS)
                yield rows, log_weights + math.log(kind.weight * share)

    def _posterior(self, kind: Kind, points: Floats) -> tuple[Floats, Floats]:
        """A point measures the line in units of its own scatter: the posterior is nearly elliptical so."""
        size = points.shape[1]
        rows = np.tile([0, 0, 0, 0, 0, _NO_LIMIT, 0, kind.skewed], (len(points), 1))
        rows[:, :size] = points
        rows[:, LN_SIGMA:LIMIT] = np.clip(points[:, LN_SIGMA:LIMIT], -5, 5)
        rows[:, LN_SPREAD] = np.clip(rows[:, LN_SPREAD], -9, 2)
        density = np.where((rows[:, :size] == points).all(axis=1), 2 * rows[:, LN_SIGMA], -np.inf)
        priors = kind.bend, kind.growth, _LIMIT_PRIOR, _SPREAD_PRIOR
        for values, (mean, deviation) in zip(points.T[BEND:], priors, strict=False):
            density -= 0.5 * ((values - mean) / deviation) ** 2 + math.log(deviation * math.sqrt(2 * math.pi))
        rows[:, :LN_SIGMA] = self._centre + points[:, :LN_SIGMA] * np.exp(rows[:, [LN_SIGMA]])
        rows[:, LN_SIGMA] += math.log(self._line.sigma)
        rows[:, LIMIT] += self._lowest_failure
        return rows, density + self.log_likelihood(rows, skewed=kind.skewed, limited=size > LIMIT)

    def _curve(self, rows: Floats, log_stress: Floats) -> tuple[Floats, Floats]:
        """The mean of log life, and the log of its deviation."""
        x = self.position(log_stress)
        tested, bend = np.clip(x, -1, 1), np.where(np.abs(rows[:, BEND]) < 1e-6, 1e-6, rows[:, BEND])
        shape = (np.cosh(bend) - np.exp(-bend * tested) * (1 - bend * (x - tested))) / np.sinh(bend)
        return rows[:, LIFE] + rows[:, SLOPE] * shape, rows[:, LN_SIGMA] - rows[:, GROWTH] * tested

    def _terms(self, rows: Floats, skewed: bool, limited: bool) -> Floats:
        log_stress, log_cycles, out, _ = self._points
        location, ln_sigma = self._curve(rows, log_stress[:, None])
        z = (log_cycles[:, None] - location) * np.exp(-ln_sigma)
        if skewed:
            z = z / _SEV_SCALE - np.euler_gamma
            hazard = np.exp(np.minimum(z, 50))
            terms: Floats = np.minimum(z, 50) - hazard - ln_sigma - math.log(_SEV_SCALE)
            terms[out] = -hazard[out]
        else:
            terms = -0.5 * (z * z + math.log(2 * math.pi)) - ln_sigma
            terms[out] = special.log_ndtr(-z[out])
        if limited:
            above = (log_stress[:, None] - rows[:, LIMIT]) / np.exp(rows[:, LN_SPREAD])
            terms += special.log_ndtr(above)
            terms[out] = np.logaddexp(terms[out], special.log_ndtr(-above[out]))
        return terms
