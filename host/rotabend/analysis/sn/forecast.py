"""How the interval of a strength would narrow with more specimens.

The new specimens are not drawn at random. Each level gets an even spread of the lives that the data so far
leads one to expect, and these count as fractions of a specimen.
"""

from collections.abc import Mapping

import numpy as np

from rotabend.analysis.sn.default_bounds import DefaultBounds
from rotabend.analysis.sn.pooling import Points

_LIVES_AT_A_LEVEL = 20


class Forecast:
    """`shares` gives each stress to be tested its share of the new specimens. `limit` is their run-out."""

    def __init__(self, bounds: DefaultBounds, shares: Mapping[float, float], limit: float) -> None:
        self._known = bounds.points
        log_stress = np.repeat(np.log10(list(shares)), _LIVES_AT_A_LEVEL)
        failed_shares = np.tile((np.arange(_LIVES_AT_A_LEVEL) + 0.5) / _LIVES_AT_A_LEVEL, len(shares))
        lives = bounds.average.expected_log_lives(log_stress, failed_shares)
        weight = np.repeat(list(shares.values()), _LIVES_AT_A_LEVEL) / _LIVES_AT_A_LEVEL
        log_limit = np.log10(limit)
        self._one_more = Points(log_stress, np.minimum(lives, log_limit), lives > log_limit, weight)

    @property
    def mean_cycles(self) -> float:
        """How long a new specimen runs."""
        return float(self._one_more.weight @ 10**self._one_more.log_cycles)

    def precision(self, more: int, life: float) -> float:
        """Half of the interval at this life, over the strength, after `more` specimens. It may be inf."""
        new = self._one_more._replace(weight=more * self._one_more.weight)
        bounds = DefaultBounds(Points._make(map(np.concatenate, zip(self._known, new, strict=True))))
        low, high = bounds.strength_interval(np.log10(life))
        middle = bounds.median_strength(np.log10(life))
        if not np.isfinite([low, middle, high]).all():
            return np.inf
        return float(10 ** (high - middle) - 10 ** (low - middle)) / 2
