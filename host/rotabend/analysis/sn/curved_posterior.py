"""The posterior of the curved model.

    log10 N = LIFE + SLOPE · h(x) + σ · exp(−GROWTH · x) · e

x runs from −1 to 1 over the tested log stresses. h(x) = (cosh BEND − exp(−BEND · x)) / sinh BEND is x where
BEND is zero, and always rises. e is standard normal. Beyond the tested stresses the curve goes on straight,
with the scatter of its end.

The prior is flat in the line and in the log of its scatter, so no life or scatter is favoured.
"""

import math
from functools import cached_property

import numpy as np
from scipy import special

from rotabend.analysis.importance import Proposal, evened, rank_for, sample, truncated
from rotabend.analysis.inputs import Floats
from rotabend.analysis.sn.least_squares import LeastSquaresFit
from rotabend.analysis.sn.pooling import points_of
from rotabend.analysis.sn.shapes import bent

LIFE, SLOPE, LN_SIGMA, BEND, GROWTH = range(5)
DRAWS = 4000

# The mean and the deviation of a normal prior.
_BEND_PRIOR = (0.1, 0.6)
_GROWTH_PRIOR = (0.55, 0.4)
_POINTS = 2048
_ROUNDS = 3
_BATCH_VALUES = 30_000  # specimens times rows: keeps the work in the processor's cache
_STRESS_BATCH = 32


class CurvedPosterior:
    def __init__(self, line: LeastSquaresFit) -> None:
        self._line = line
        self._points = points_of(line)
        low, high = self._points.stress_range
        self.middle = (low + high) / 2
        self.half_span = (high - low) / 2
        self._centre = np.array([line.intercept + line.slope * self.middle, line.slope * self.half_span])

    @cached_property
    def draws(self) -> Floats:
        """DRAWS rows of equal weight."""
        error = self._line.sigma / math.sqrt(min(self._line.failures, 10))
        centre = np.array([0, 0, 0.2, _BEND_PRIOR[0], _GROWTH_PRIOR[0]])
        widths = np.array([1.5 * error, 2 * error, 0.4, _BEND_PRIOR[1], _GROWTH_PRIOR[1]])
        rows, log_weights = sample(self._posterior, [Proposal(centre, np.diag(widths))], _POINTS, _ROUNDS)
        return evened(rows, truncated(log_weights), DRAWS)

    def log_life(self, rows: Floats, log_stress: Floats, survival: float) -> Floats:
        """For each stress (rows) and set of parameters (columns): the life that `survival` outlasts."""
        location, ln_sigma = self._curve(rows, log_stress[:, None])
        life: Floats = location + np.exp(ln_sigma) * special.ndtri(1 - survival)
        return life

    def tangent(self, rows: Floats) -> tuple[Floats, Floats]:
        """The intercept and slope, in log10 S, of the mean curve at the middle."""
        step = 1e-4 * self.half_span
        (below, above), _ = self._curve(rows, self.middle + np.array([[-step], [step]]))
        slope = (above - below) / (2 * step)
        return (above + below) / 2 - slope * self.middle, slope

    def bound(self, log_stress: Floats, survival: float, confidence: float) -> Floats:
        """At each stress, the log life that `survival` outlasts with that posterior probability."""
        rank = rank_for(confidence, DRAWS)
        batches = np.array_split(log_stress, 1 + len(log_stress) // _STRESS_BATCH)
        lives = (self.log_life(self.draws, batch, survival) for batch in batches)
        return np.concatenate([np.partition(each, rank)[:, rank] for each in lives])

    def log_likelihood(self, rows: Floats) -> Floats:
        batch = max(1, _BATCH_VALUES // len(self._points.weight))
        parts = (self._terms(rows[at : at + batch]) for at in range(0, len(rows), batch))
        return np.concatenate([self._points.weight @ terms for terms in parts])

    def _posterior(self, points: Floats) -> tuple[Floats, Floats]:
        """A point measures the line in units of its own scatter: the posterior is nearly elliptical so."""
        rows = points.copy()
        rows[:, LN_SIGMA:] = np.clip(points[:, LN_SIGMA:], -5, 5)
        density = np.where((rows == points).all(axis=1), 2 * rows[:, LN_SIGMA], -np.inf)
        for column, (mean, deviation) in ((BEND, _BEND_PRIOR), (GROWTH, _GROWTH_PRIOR)):
            density -= 0.5 * ((points[:, column] - mean) / deviation) ** 2
        rows[:, :LN_SIGMA] = self._centre + points[:, :LN_SIGMA] * np.exp(rows[:, [LN_SIGMA]])
        rows[:, LN_SIGMA] += math.log(self._line.sigma)
        return rows, density + self.log_likelihood(rows)

    def _curve(self, rows: Floats, log_stress: Floats) -> tuple[Floats, Floats]:
        """The mean of log life, and the log of its deviation."""
        x = (log_stress - self.middle) / self.half_span
        tested = np.clip(x, -1, 1)
        bend = np.where(np.abs(rows[:, BEND]) < 1e-6, 1e-6, rows[:, BEND])
        shape = -bent(-x, bend)
        return rows[:, LIFE] + rows[:, SLOPE] * shape, rows[:, LN_SIGMA] - rows[:, GROWTH] * tested

    def _terms(self, rows: Floats) -> Floats:
        log_stress, log_cycles, runout, _ = self._points
        location, ln_sigma = self._curve(rows, log_stress[:, None])
        z = (log_cycles[:, None] - location) * np.exp(-ln_sigma)
        terms: Floats = -0.5 * (z * z + math.log(2 * math.pi)) - ln_sigma
        terms[runout] = special.log_ndtr(-z[runout])
        return terms
