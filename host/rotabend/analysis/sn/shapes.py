"""The shapes that an S-N curve may have, and how likely each is before any test.

In every shape, the share that has failed by a life is F(c + α·u(x) + β·g(t)). x is the log stress and t the
log life, each scaled to run from −1 to 1 over the tests. u and g bend those two axes. The scatter belongs to
the bent axis of life, so it grows where the curve flattens, as it does in metals.

docs/methods.md has the formulas. The weights were chosen on `PANEL` and `OTHERS` of tests/truths.py.
"""

from dataclasses import dataclass, fields
from itertools import product
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import special

from rotabend.analysis.inputs import Floats

# The bends of the stress axis and of the life axis, with their weights: without a knee, and with one.
_BENDS = {
    (0.0, 0.0): (1, 9),  # straight, with one scatter
    (0.4, 0.4): (2, 6),  # straight, with about twice the scatter at the longest life as at the shortest
    (0.8, 0.8): (11, 0),  # with five times
    (-0.4, -0.4): (7, 12),  # with about half
    (0.0, 0.5): (2, 12),  # flatter at long lives, where the scatter grows
    (-0.5, 0.0): (6, 21),  # flatter at low stress, with one scatter
    (0.35, 0.0): (2, 6),  # straight on a linear axis of stress
}
# A knee has a place in t, with its weight, a width in t, and a slope after it over the slope before it.
_KNEE_PLACES = {-0.6: 6, -0.4: 6, -0.2: 6, 0.0: 6, 0.25: 4, 0.5: 2, 0.75: 1, 1.0: 1}
_KNEE_WIDTHS = (0.06, 0.3)
_KNEE_SLOPES = (0.02, 0.15, 0.45)
_NO_KNEE = (0.0, 1.0, 1.0)
_WEIBULL_SHARE_WITHOUT_KNEE = 0.8
_WEIBULL_SHARE_WITH_KNEE = 0.5
_LEAST_BEND = 1e-6  # stands for zero, at which the formula is 0/0


@dataclass(frozen=True, eq=False)
class Shapes:
    """Each field is a column, with a row for each shape. So each method gives a row for each shape."""

    stress_bend: Floats
    life_bend: Floats
    knee_place: Floats
    knee_width: Floats
    knee_slope: Floats
    prior: Floats
    weibull_share: Floats  # of the prior. The rest is for lognormal scatter

    def only(self, rows: NDArray[np.intp]) -> Self:
        return type(self)(*(getattr(self, column.name)[rows] for column in fields(self)))

    def u(self, x: Floats) -> Floats:
        return bent(x, self.stress_bend)

    def g(self, t: Floats) -> Floats:
        return -bent(-self._with_knee(t), self.life_bend)

    def g_slope(self, t: Floats) -> Floats:
        """dg/dt."""
        before_knee = special.expit((self.knee_place - t) / self.knee_width)
        knee_slope = self.knee_slope + (1 - self.knee_slope) * before_knee
        height = self._knee(1.0) - self._knee(-1.0)
        return _bent_slope(-self._with_knee(t), self.life_bend) * 2 * knee_slope / height

    def _with_knee(self, t: Floats) -> Floats:
        """The knee, scaled to run from −1 to 1 as t does."""
        low = self._knee(-1.0)
        high = self._knee(1.0)
        return (2 * self._knee(t) - low - high) / (high - low)

    def _knee(self, t: Floats | float) -> Floats:
        """A slope of 1 that passes smoothly into `knee_slope`."""
        distance = (self.knee_place - t) / self.knee_width
        before = np.maximum(distance, 0) + np.log1p(np.exp(-np.abs(distance)))  # ln(1 + e^distance)
        knee: Floats = self.knee_slope * t - (1 - self.knee_slope) * self.knee_width * before
        return knee


def bent(x: Floats, bend: Floats) -> Floats:
    """An exponential from (−1, −1) to (1, 1), which goes on straight beyond those."""
    inside = np.clip(x, -1, 1)
    curve: Floats = (np.exp(bend * inside) * (1 + bend * (x - inside)) - np.cosh(bend)) / np.sinh(bend)
    return curve


def _bent_slope(x: Floats, bend: Floats) -> Floats:
    slope: Floats = bend * np.exp(bend * np.clip(x, -1, 1)) / np.sinh(bend)
    return slope


def _every_shape() -> Shapes:
    knees = list(product(_KNEE_PLACES, _KNEE_WIDTHS, _KNEE_SLOPES))
    all_knees = sum(_KNEE_PLACES[place] for place, _, _ in knees)
    rows = []
    for exact_bends, (without_knee, with_knee) in _BENDS.items():
        bends = [bend or _LEAST_BEND for bend in exact_bends]
        rows.append([*bends, *_NO_KNEE, without_knee, _WEIBULL_SHARE_WITHOUT_KNEE])
        if with_knee:
            for place, width, slope in knees:
                prior = with_knee * _KNEE_PLACES[place] / all_knees
                rows.append([*bends, place, width, slope, prior, _WEIBULL_SHARE_WITH_KNEE])
    return Shapes(*np.array(rows).T[:, :, None])


SHAPES = _every_shape()
