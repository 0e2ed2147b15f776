"""A series as the likelihoods take it: in a fixed order, and with a long one pooled into weighted points."""

from typing import NamedTuple, Protocol

import numpy as np

from rotabend.analysis.inputs import Flags, Floats
from rotabend.analysis.sn.data import SnData

MOST_UNPOOLED = 600
_EARLY_STOP_SIGMAS = 6  # a run-out this far short of the line is left out: it was all but certain to last
_STRESS_BINS, _LIFE_BINS = 20, 5


class Points(NamedTuple):
    log_stress: Floats
    log_cycles: Floats
    runout: Flags
    weight: Floats  # the specimens that each stands for

    @property
    def stress_range(self) -> tuple[float, float]:
        """In log10. A run-out widens the failures' range by at most a half."""
        broken = self.log_stress[~self.runout]
        lowest = max(self.log_stress.min(), broken.min() - np.ptp(broken) / 2)
        return float(lowest), float(broken.max())


class _Line(Protocol):
    """A straight line through a series."""

    @property
    def data(self) -> SnData: ...

    @property
    def slope(self) -> float: ...

    @property
    def sigma(self) -> float: ...

    def residuals(self, data: SnData) -> Floats: ...


def points_of(line: _Line) -> Points:
    data = line.data
    order = np.lexsort((data.cycles, data.stress))  # the order of the rows must change nothing
    order = order[~(data.runout & (line.residuals(data) < -_EARLY_STOP_SIGMAS * line.sigma))[order]]
    points = Points(data.log_stress[order], data.log_cycles[order], data.runout[order], np.ones(len(order)))
    return points if len(order) <= MOST_UNPOOLED else _pooled(points, line.slope)


def _pooled(points: Points, slope: float) -> Points:
    """Specimens near in stress and life become two points, with their mean and their variance."""
    x, y, runout, _ = points
    off, pooled = y - slope * x, []
    levels = 2 * _bins(x, _STRESS_BINS) + runout
    for level in np.unique(levels):
        rows = np.flatnonzero(levels == level)
        cells = _bins(off[rows], 1 if runout[rows[0]] and np.ptp(y[rows]) < 0.1 else _LIFE_BINS)
        for own in (rows[cells == cell] for cell in np.unique(cells)):
            apart = (y if runout[own[0]] else off)[own].std()
            sides = (-apart, apart) if apart > 1e-3 else (0.0,)
            middle = x[own].mean(), y[own].mean()
            pooled += [(middle[0], middle[1] + side, level % 2, len(own) / len(sides)) for side in sides]
    x, y, unbroken, count = np.array(pooled).T
    return Points(x, y, unbroken > 0, count)


def _bins(values: Floats, count: int) -> np.ndarray:
    return np.searchsorted(np.linspace(values.min(), values.max(), count + 1)[1:-1], values)
