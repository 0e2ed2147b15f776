"""Adaptive importance sampling of a posterior. Its points are fixed, so the answer never varies."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from rotabend.analysis.inputs import Floats
from rotabend.errors import InputError
from rotabend.language.message import say

_FREEDOM = 4  # of the t distribution that proposes the points
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19)
_ROUND_POINTS = 256
_MOST_ROUNDS = 25
_ADAPTING_POINTS = 30  # the fewest effective points from which a proposal takes its shape
_MIN_TAIL = 10  # draws beyond a quantile, below which it is mostly noise
_SEED = 1999

Posterior = Callable[[Floats], tuple[Floats, Floats]]  # at each point: the parameters, and the log density


class Proposal(NamedTuple):
    """A t distribution: its centre, and the Cholesky factor of its scale."""

    centre: Floats
    shape: Floats

    def points(self, count: int) -> Floats:
        return self.centre + _standard_points(count, len(self.centre)) @ self.shape.T

    def log_density(self, points: Floats) -> Floats:
        size = len(self.centre)
        distance = np.sum(((points - self.centre) @ np.linalg.inv(self.shape).T) ** 2, axis=1)
        density: Floats = -(_FREEDOM + size) / 2 * np.log1p(distance / _FREEDOM)
        constant = math.lgamma((_FREEDOM + size) / 2) - math.lgamma(_FREEDOM / 2)
        constant -= size / 2 * math.log(_FREEDOM * math.pi)
        return density + constant - float(np.log(np.diag(self.shape)).sum())

    @classmethod
    def fitted(cls, points: Floats, log_weights: Floats) -> Self:
        """Shaped like the points, with their weights evened out until enough of them count."""
        for power in 0.7 ** np.arange(60):
            weights = shares(power * log_weights)
            if effective(weights) >= _ADAPTING_POINTS:
                break
        centre = weights @ points
        covariance = (points - centre).T * weights @ (points - centre) / (1 - weights @ weights)
        return cls(centre, np.linalg.cholesky(covariance).astype(np.float64))


def sample(
    posterior: Posterior, proposals: Sequence[Proposal], points: int, rounds: int
) -> tuple[Floats, Floats]:
    """Rows of parameters and their log weights, whose sum is the posterior's integral.

    The proposals adapt for at least `rounds`, and then until they fit. Each then gives `points` rows.
    """
    for done in range(1, _MOST_ROUNDS + 1):
        proposed, _, log_weights, parts = _weigh(posterior, proposals, _ROUND_POINTS)
        proposals = [Proposal.fitted(proposed, log_weights + part) for part in parts]
        if done >= rounds and effective(shares(log_weights)) >= _ADAPTING_POINTS:
            break
    _, rows, log_weights, _ = _weigh(posterior, proposals, points)
    return rows, log_weights - math.log(len(rows))


def shares(log_weights: Floats) -> Floats:
    weights: Floats = np.exp(log_weights - log_weights.max())
    return weights / float(weights.sum())


def truncated(log_weights: Floats) -> Floats:
    """Shares in which no stray point outweighs the rest (Ionides 2008, truncated importance sampling)."""
    weights: Floats = np.minimum(shares(log_weights), len(log_weights) ** -0.5)
    return weights / float(weights.sum())


def effective(weights: Floats) -> float:
    """How many points of equal weight these are worth."""
    return 1 / float(weights @ weights)


def evened(rows: Floats, weights: Floats, count: int) -> Floats:
    """Rows of equal weight."""
    return rows[np.searchsorted(np.cumsum(weights), (np.arange(count) + 0.5) / count)]


def rank_for(confidence: float, draws: int) -> int:
    """Which of the draws, from the lowest, is a lower bound of that confidence."""
    rank = round((1 - confidence) * draws)
    if not _MIN_TAIL <= rank <= draws - _MIN_TAIL:
        raise InputError(
            say(
                "A confidence of {confidence:g} is beyond what this model resolves: ask for {most:g} or "
                "less.",
                confidence=confidence,
                most=1 - _MIN_TAIL / draws,
            )
        )
    return rank


def _weigh(
    posterior: Posterior, proposals: Sequence[Proposal], count: int
) -> tuple[Floats, Floats, Floats, Floats]:
    proposed = np.concatenate([proposal.points(count) for proposal in proposals])
    rows, log_posterior = posterior(proposed)
    densities = np.array([proposal.log_density(proposed) for proposal in proposals])
    mixture = np.logaddexp.reduce(densities)
    return proposed, rows, log_posterior - mixture + math.log(len(proposals)), densities - mixture


@cache
def _standard_points(count: int, size: int) -> Floats:
    """A t distribution, from a scrambled Halton sequence. SciPy has one, but takes a second to import."""
    generator, uniform = np.random.default_rng(_SEED), np.zeros((count, size + 1))
    for column, base in enumerate(_PRIMES[: size + 1]):
        for place in range(math.ceil(24 / math.log2(base))):
            digits = np.arange(count) // base**place % base
            uniform[:, column] += generator.permutation(base)[digits] / base ** (place + 1)
    uniform += 1e-9
    radius = np.sqrt(_FREEDOM / special.chdtri(_FREEDOM, uniform[:, :1]))
    points: Floats = special.ndtri(uniform[:, 1:]) * radius
    return points
