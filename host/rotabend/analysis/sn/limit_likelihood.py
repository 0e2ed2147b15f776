"""What the two models with a fatigue limit have in common: five parameters, and the search for their maximum.

Stress and life are log10, about the means of the failures, so units do not matter. Parameters come in
rows, many sets at once, with the columns named below.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from rotabend.analysis.inputs import Flags, Floats
from rotabend.analysis.sn.least_squares import LeastSquaresFit
from rotabend.analysis.sn.pooling import points_of

# The life and the slope at the failures' mean stress, ln of the scatter in life, the median fatigue
# limit, and ln of its scatter.
LIFE, SLOPE, LN_SIGMA, LIMIT, LN_SPREAD = range(5)

DECILES = 2 * float(special.ndtri(0.9))  # standard deviations from the 10% point to the 90% point
_STEP = 1e-5  # of the central differences, in rough standard errors
_BATCH_VALUES = 4000  # specimens times rows: bounds the memory, and keeps the work in the cache


def ln_spread(ratio: float) -> float:
    """The LN_SPREAD of fatigue limits whose 90% and 10% points have this ratio."""
    return math.log(math.log10(ratio) / DECILES)


NARROWEST, WIDEST = ln_spread(1.01), ln_spread(4)


class Maximum(NamedTuple):
    parameters: Floats
    log_likelihood: float


class LimitLikelihood(ABC):
    """One series under one model."""

    spread_prior = ln_spread(1.15), 0.8  # mean and deviation: TS is from 1.03 to 1.95 with 95% probability

    def __init__(self, line: LeastSquaresFit) -> None:
        data = line.data
        points = points_of(line)
        self.line = line
        self.origin = line.mean_log_stress, float(data.log_cycles[data.failed].mean())
        self.x = points.log_stress - self.origin[0]
        self.y = points.log_cycles - self.origin[1]
        self.runout, self.count = points.runout, points.weight
        # Rough standard errors, which put the five on one scale.
        self.scale = np.array(
            [line.sigma, line.sigma * math.sqrt(line.failures / line.log_stress_squares), 0.7, 0.05, 2]
        ) / math.sqrt(line.failures)

    @property
    @abstractmethod
    def highest(self) -> tuple[float, float]:
        """The highest SLOPE and LIMIT that the model can take."""

    @abstractmethod
    def terms(self, rows: Floats) -> Floats:
        """The log-likelihood of each specimen (columns) under each row of parameters."""

    @abstractmethod
    def starts(self, spread: float) -> Floats:
        """Rows with this LN_SPREAD, from the best of which a search may start."""

    @abstractmethod
    def log_life(self, rows: Floats, x: Floats, survival: float) -> Floats:
        """The life that the fraction `survival` outlasts, or inf. `rows[..., 0]` broadcasts with `x`."""

    def ranked_life(self, rows: Floats, x: Floats, survival: float, rank: int) -> Floats:
        """At each stress, the life of that rank, from the shortest, among those that the rows give."""
        return np.partition(self.log_life(rows, x[:, None], survival), rank)[:, rank]

    def rivals(self, best: Floats) -> list[Floats]:
        """Starts from which a search may reach a maximum other than `best`."""
        return []

    def scatter(self, rows: Floats) -> Floats:
        """The standard deviation of log life at the failures' mean stress."""
        return np.exp(rows[..., LN_SIGMA])

    def __call__(self, rows: Floats) -> Floats:
        batch = max(1, _BATCH_VALUES // len(self.x))
        return np.concatenate(
            [self.terms(rows[i : i + batch]) @ self.count for i in range(0, len(rows), batch)]
        )

    @property
    def informative_runouts(self) -> Flags:
        """Those that came near the life which the failures lead one to expect."""
        return self.runout & (self.y > self.line.slope * self.x - 2 * self.line.sigma)

    def best_start(self, *spreads: float) -> Floats:
        rows = np.concatenate([self.starts(spread) for spread in spreads])
        best: Floats = rows[np.argmax(self(rows))]
        return best

    def maximise(self, start: Floats, held: Mapping[int, float]) -> Maximum:
        """Climb from `start`, with some columns held at given values."""
        low = np.array([-np.inf, -np.inf, math.log(self.line.sigma / 50), -2, NARROWEST])
        high = np.array([np.inf, self.highest[0], math.log(10), self.highest[1], WIDEST])
        start = np.clip(start, low, high)
        start[list(held)] = list(held.values())
        free = [column for column in range(5) if column not in held]
        axes = np.diag(self.scale)[free]
        probes = _STEP * np.vstack([np.zeros(5), axes, -axes])

        def descent(step: Floats) -> tuple[float, Floats]:
            values = -self(start + step @ axes + probes)
            return values[0], (values[1 : 1 + len(free)] - values[1 + len(free) :]) / (2 * _STEP)

        found = optimize.minimize(
            descent,
            np.zeros(len(free)),
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(((low - start) / self.scale)[free], ((high - start) / self.scale)[free]),
            options={"ftol": 1e-12, "gtol": 1e-5, "maxcor": 20, "maxiter": 300},
        )
        return Maximum(start + found.x @ axes, -float(found.fun))
