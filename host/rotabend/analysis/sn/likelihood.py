"""The censored location-scale likelihood of a straight line, maximised for many series at once.

With y = (a + b·x + z)/τ and z from a standard distribution, the log-likelihood is concave in
(a, b, τ) for any log-concave distribution (Olsen 1978, Burridge 1981). Damped Newton steps
therefore reach the one maximum from any start. Arrays hold one series in each row.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
from numpy.typing import NDArray
from scipy import special

from rotabend.analysis.inputs import Flags, Floats

_MAX_STEPS = 100
_MAX_HALVINGS = 40
_MAX_EXPONENT = 300  # only a step that will be rejected gets this far
_RIDGE = 1e-13  # of the diagonal: one singular matrix would otherwise stop the whole batch
_TOLERANCE = 1e-12  # on the Newton decrement: the squared step, in standard errors

# For some rows and their parameters: the value, the gradient, and minus the second derivatives.
_Evaluate = Callable[[NDArray[np.intp], Floats], tuple[Floats, Floats, Floats]]


class Distribution(Protocol):
    """A standard log-concave distribution of log life."""

    def quantile(self, probability: float) -> float: ...

    def sample(self, generator: np.random.Generator, shape: tuple[int, int]) -> Floats: ...

    def terms(self, z: Floats, censored: Flags) -> tuple[Floats, Floats, Floats]:
        """Log density (log survival where censored), and its first two derivatives in z."""


class Normal:
    def quantile(self, probability: float) -> float:
        return float(special.ndtri(probability))

    def sample(self, generator: np.random.Generator, shape: tuple[int, int]) -> Floats:
        return generator.standard_normal(shape)

    def terms(self, z: Floats, censored: Flags) -> tuple[Floats, Floats, Floats]:
        value, first, second = -0.5 * (z * z + np.log(2 * np.pi)), -z, np.full_like(z, -1.0)
        tail = z[censored]
        hazard = np.sqrt(2 / np.pi) / special.erfcx(tail / np.sqrt(2))  # exact far into either tail
        value[censored] = special.log_ndtr(-tail)
        first[censored] = -hazard
        second[censored] = -np.clip(hazard * (hazard - tail), 0, 1)
        return value, first, second


class SmallestExtreme:
    """The logarithm of a Weibull life."""

    def quantile(self, probability: float) -> float:
        return float(np.log(-np.log1p(-probability)))

    def sample(self, generator: np.random.Generator, shape: tuple[int, int]) -> Floats:
        return -generator.gumbel(size=shape)

    def terms(self, z: Floats, censored: Flags) -> tuple[Floats, Floats, Floats]:
        hazard, failed = np.exp(np.minimum(z, _MAX_EXPONENT)), ~censored
        return failed * z - hazard, failed - hazard, -hazard


@dataclass(frozen=True, eq=False)
class Maxima:
    """For each series: (a, b, τ), the inverse of the observed information, and whether it was found."""

    parameters: Floats
    covariance: Floats
    converged: Flags
    log_likelihood: Floats

    @classmethod
    def found_in(cls, batches: "list[Maxima]") -> Self:
        """The maxima that were found, in one batch."""
        found = np.concatenate([batch.converged for batch in batches])
        return cls(
            np.concatenate([batch.parameters for batch in batches])[found],
            np.concatenate([batch.covariance for batch in batches])[found],
            found[found],
            np.concatenate([batch.log_likelihood for batch in batches])[found],
        )

    def estimate(self, one: float, x: float, z: float) -> tuple[Floats, Floats]:
        """(one·a + x·b + z)/τ and its standard error by the delta method.

        (1, x, z) gives a quantile of y at x, (0, 1, 0) the slope, and (0, 0, 1) the scale.
        """
        a, b, tau = self.parameters.T
        value = (one * a + x * b + z) / tau
        gradient = np.stack([one / tau, x / tau, -value / tau], axis=1)
        return value, np.sqrt(np.einsum("si,sij,sj->s", gradient, self.covariance, gradient))


def maximise(
    distribution: Distribution,
    x: Floats,
    y: Floats,
    censored: Flags,
    start: Floats,
    weights: Floats | None = None,
) -> Maxima:
    """Fit each row of `y`. Its failures must lie at two or more x, and not all on one line.

    Where `x` has several columns, each has its own b, and the parameters are (a, b1, b2, ..., τ).
    `weights` divide each specimen's scatter. The log-likelihood is then that of y times its weight.
    """
    design = np.column_stack([np.ones(len(x)), x])
    if weights is not None:
        design, y = design * weights[:, None], y * weights

    def evaluate(rows: NDArray[np.intp], parameters: Floats) -> tuple[Floats, Floats, Floats]:
        return _evaluate(distribution, design, y[rows], censored[rows], parameters)

    return climb(evaluate, np.tile(start, (len(y), 1)))


def climb(evaluate: _Evaluate, parameters: Floats) -> Maxima:
    """The maxima of concave functions, one for each row of `parameters`, whose last column stays positive."""
    active = np.arange(len(parameters))
    ridge = 1 + _RIDGE * np.eye(parameters.shape[1])
    value, gradient, information = evaluate(active, parameters)
    converged = np.zeros(len(parameters), dtype=np.bool_)
    for _ in range(_MAX_STEPS):
        step = np.linalg.solve(information[active] * ridge, gradient[active, :, None])[..., 0]
        done = np.sum(step * gradient[active], axis=1) < _TOLERANCE
        converged[active[done]] = True
        active = active[~done]
        step = step[~done]
        if not len(active):
            break
        # No step may take away more than nine tenths of the last column.
        step /= np.maximum(1, -step[:, -1] / (0.9 * parameters[active, -1]))[:, None]
        rows = active
        for _ in range(_MAX_HALVINGS):
            trial = parameters[rows] + step
            found = evaluate(rows, trial)
            better = found[0] >= value[rows] - 1e-10 * (1 + np.abs(value[rows]))
            for kept, new in zip((parameters, value, gradient, information), (trial, *found), strict=True):
                kept[rows[better]] = new[better]
            rows = rows[~better]
            step = step[~better] / 2
            if not len(rows):
                break
    return Maxima(parameters, np.linalg.inv(information * ridge).astype(np.float64), converged, value)


def _evaluate(
    distribution: Distribution, design: Floats, y: Floats, censored: Flags, parameters: Floats
) -> tuple[Floats, Floats, Floats]:
    """The log-likelihood, its gradient and the observed information."""
    tau, size = parameters[:, -1], design.shape[1]
    value, first, second = distribution.terms(tau[:, None] * y - parameters[:, :-1] @ design.T, censored)
    failures = np.sum(~censored, axis=1)
    gradient = np.column_stack([-first @ design, np.einsum("sn,sn->s", first, y) + failures / tau])
    weighted_y = second * y
    information = np.empty((len(y), size + 1, size + 1))
    information[:, :-1, :-1] = -(design.T * second[:, None, :]) @ design
    information[:, -1, :-1] = information[:, :-1, -1] = weighted_y @ design
    information[:, -1, -1] = failures / tau**2 - np.einsum("sn,sn->s", weighted_y, y)
    return value.sum(axis=1) + failures * np.log(tau), gradient, information
