"""Profile F intervals: the range of a quantity over all curves that fit nearly as well as the best."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from rotabend.analysis.inputs import Floats
from rotabend.analysis.thermal.log import Log
from rotabend.analysis.thermal.model import Curve, Lines, best_rate, curve_of, lines, rate_grid

_MIN_SCATTER_K = 0.003  # rounding to 0.01 K: no log is more exact than its last digit
_SPARSE = 30
_SLOW_WAVES = 6  # degrees of freedom of a dense log's variance
_MAX_GAIN = 4
_ANGLES = np.linspace(0, 2 * np.pi, 180, endpoint=False)
LEVELLED = 3  # time constants


class Rises(NamedTuple):
    """Curves of unbroken running, one for each element."""

    initial_c: Floats
    plateau_c: Floats
    fast_k: Floats  # the part of the rise that has the fast rate
    rate: Floats
    fast_rate: Floats

    def joined(self, *others: "Rises") -> "Rises":
        return Rises(*map(np.concatenate, zip(self, *others, strict=True)))


@dataclass(frozen=True, eq=False)
class Profile:
    """The best curve, and the rim of the 95% region around it."""

    curve: Curve
    initial_c: float
    plateau_c: float
    fast_k: float
    squares: float
    slack: float  # by how much a curve's squares may exceed the least
    correlated: bool  # neighbouring residuals are alike
    may_be_straight: bool
    may_be_step: bool
    rim: Rises

    @property
    def rise(self) -> Rises:
        rates = self.curve.rate_per_min, self.curve.fast_rate_per_min
        return Rises(*np.array([[self.initial_c, self.plateau_c, self.fast_k, *rates]]).T)

    def with_rivals(self, *rivals: "Profile") -> "Profile":
        """The same best curve, with intervals that take in theirs."""
        return replace(
            self,
            rim=self.rim.joined(*(rival.rim for rival in rivals)),
            may_be_straight=any(each.may_be_straight for each in (self, *rivals)),
        )


def profile(log: Log, ceiling: float | None = None) -> Profile:
    """`ceiling` is the squares on the rim, where a better fit has set them."""
    grid = rate_grid(log)
    on_grid = lines(log, grid).squares
    log_rate = best_rate(log, grid, on_grid)
    near = lines(log, log_rate + np.array([0, 1e-3]))
    least = float(near.squares[0])
    variance, freedom, correlated = noise(log, near)
    slack = variance * float(special.fdtri(1, freedom, 0.95))
    ceiling = least + slack if ceiling is None else max(ceiling, least * (1 + 1e-9))

    allowed = np.append(grid[on_grid <= ceiling], log_rate)
    slowest = _edge(log, ceiling, allowed.min(), grid[grid < allowed.min()][::-1])
    fastest = _edge(log, ceiling, allowed.max(), grid[grid > allowed.max()])
    # The extremes lie close to the ends, so the rates crowd there.
    spacing = np.sin(np.linspace(0, np.pi / 2, 24))
    log_rates = log_rate + np.append((slowest - log_rate) * spacing, (fastest - log_rate) * spacing)
    within = lines(log, log_rates)
    rim = np.broadcast_arrays(*_ellipses(within, ceiling), np.exp(log_rates[:, None]), log.fast_rate)
    return Profile(
        curve=curve_of(log, log_rate),
        initial_c=float(near.ends_c[0, 0]),
        plateau_c=float(near.ends_c[0, 1]),
        fast_k=float(near.ends_c[0, 2]),
        squares=least,
        slack=slack,
        correlated=correlated,
        may_be_straight=bool(on_grid[0] <= ceiling),
        may_be_step=bool(on_grid[-1] <= ceiling) and not log.fast_rate,
        rim=Rises(*(values[within.squares <= ceiling].ravel() for values in rim)),
    )


def noise(log: Log, near: Lines) -> tuple[float, float, bool]:
    """Its variance, their degrees of freedom, and whether it is correlated. `near` is at the best rate."""
    residuals = near.residuals[0]
    correlated = bool(residuals[1:] @ residuals[:-1] > 2 * near.squares[0] / math.sqrt(len(residuals)))
    variance, freedom = _variance(log, near, dense=correlated or len(residuals) > _SPARSE)
    return max(variance, _MIN_SCATTER_K**2), freedom, correlated


def _variance(log: Log, near: Lines, *, dense: bool) -> tuple[float, float]:
    """The variance of one reading, as far as it bears on a smooth curve, and its degrees of freedom.

    Only the slow part of the noise moves a smooth curve. So a dense log's variance comes from its
    residuals' slowest cosine waves, less the share of them that the fit has taken up. Unlike a
    lag-1 correction, this is not misled by rounding noise on top of a slow wander.
    """
    residuals = near.residuals[0]
    size = len(residuals)
    parameters = len(log.parts) + near.columns.shape[1] + 1 + bool(log.fast_rate)
    if not dense or size <= parameters + _SLOW_WAVES:
        freedom = max(size - parameters, 1)
        return float(near.squares[0]) / freedom, freedom
    frequencies = np.pi * np.arange(parameters + _SLOW_WAVES) / size
    waves = np.cos(frequencies[:, None] * (np.arange(size) + 0.5))
    waves /= np.linalg.norm(waves, axis=1, keepdims=True)
    tangents = np.linalg.qr(np.vstack([near.columns[0], near.residuals[1] - residuals]).T).Q
    decay = near.decay[0]
    starts = np.add.reduceat(waves * decay, log.parts, axis=1) ** 2 / np.add.reduceat(decay**2, log.parts)
    left = max(float(len(waves) - np.sum((waves @ tangents) ** 2) - starts.sum()), _SLOW_WAVES)
    # Noise that wanders as slowly as these waves is weaker in them than in the slowest: as for AR(1).
    lag_one = max(residuals[1:] @ residuals[:-1] / (near.squares[0] + _MIN_SCATTER_K**2), 0)
    weakening = 1 + lag_one**2 - 2 * lag_one * np.cos(frequencies)
    gains = (weakening / weakening[1]).clip(1, _MAX_GAIN)
    return float(gains @ (waves @ residuals) ** 2) / left, left


def _edge(log: Log, ceiling: float, inside: float, outside: Floats) -> float:
    """The last rate under the ceiling, on the way from `inside` to the first of `outside`, if any."""
    if not len(outside):
        return inside
    start, beyond = inside, outside[0]
    for _ in range(8):
        log_rates = np.linspace(inside, beyond, 9)
        last = int(np.count_nonzero(lines(log, log_rates[1:-1]).squares <= ceiling))
        inside, beyond = log_rates[last : last + 2]
        if abs(beyond - inside) < min(2e-3, 0.02 * abs(inside - start)):
            break
    return inside


def _ellipses(within: Lines, ceiling: float) -> tuple[Floats, Floats, Floats]:
    """At one rate, the starts and plateaus whose squares reach the ceiling form an ellipse.

    Each has the fast part that suits it best.
    """
    radius = np.sqrt((ceiling - within.squares).clip(0))[:, None]
    covariance = within.covariance[..., None]
    of_plateau = np.sqrt(covariance[:, 1, 1])
    shared = covariance[:, 0, 1] / of_plateau
    own = np.sqrt((covariance[:, 0, 0] - shared**2).clip(0))
    fast_shared = covariance[:, 2, 1] / of_plateau
    fast_own = (covariance[:, 2, 0] - fast_shared * shared) / np.maximum(own, 1e-12)
    return (
        within.ends_c[:, :1] + radius * (shared * np.cos(_ANGLES) + own * np.sin(_ANGLES)),
        within.ends_c[:, 1:2] + radius * of_plateau * np.cos(_ANGLES),
        within.ends_c[:, 2:] + radius * (fast_shared * np.cos(_ANGLES) + fast_own * np.sin(_ANGLES)),
    )
