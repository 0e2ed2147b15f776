"""Which bounds of the model average `auto` gives."""

import math
from functools import cached_property

from scipy import special

from rotabend.analysis.inputs import Floats
from rotabend.analysis.sn.average import ModelAverage
from rotabend.analysis.sn.pooling import Points

# The average holds over all materials together. These widen its normal scores, so that it holds for each
# material by itself. They were chosen with the weights of `shapes.py`.
_DESIGN_WIDENING = 1.1
_MEDIAN_SCORE = 2.1  # for 95% on two sides, in place of 1.96
_UNSEEN_LIMIT = math.log10(1.04)  # how far above the lowest tested stress a fatigue limit can go unseen


class DefaultBounds:
    """Stresses and lives are log10. The average is fitted when it is first needed."""

    def __init__(self, points: Points) -> None:
        self.points = points

    @cached_property
    def average(self) -> ModelAverage:
        return ModelAverage(self.points)

    def design_life(self, log_stress: Floats, survival: float, confidence: float) -> Floats:
        return self.average.log_life(log_stress, survival, _design_score(confidence))

    def design_strength(self, log_cycles: float, survival: float, confidence: float) -> float:
        return self.average.log_strength(log_cycles, survival, _design_score(confidence))

    def band(self, log_stress: Floats) -> tuple[Floats, Floats]:
        """The 95% interval of the median life."""
        low = self.average.log_life(log_stress, 0.5, _MEDIAN_SCORE)
        high = self.average.log_life(log_stress, 0.5, -_MEDIAN_SCORE)
        return low, high

    def median_strength(self, log_cycles: float) -> float:
        """That of the average itself, which lies within `strength_interval`."""
        return self.average.log_strength(log_cycles, 0.5, 0.0)

    def strength_interval(self, log_cycles: float) -> tuple[float, float]:
        """The 95% interval of the median strength.

        A few failures at the lowest stress do not rule out a fatigue limit there. So the upper end falls no
        further once the life passes the median at that stress, and is near to that stress.
        """
        lowest = float(self.points.log_stress.min())
        low = self.average.log_strength(log_cycles, 0.5, _MEDIAN_SCORE)
        high = self.average.log_strength(log_cycles, 0.5, -_MEDIAN_SCORE)
        if high < lowest + _UNSEEN_LIMIT:
            at_lowest = self.average.log_strength(self.average.log_median_life(lowest), 0.5, -_MEDIAN_SCORE)
            high = max(high, min(at_lowest, lowest + _UNSEEN_LIMIT))
        return low, high


def _design_score(confidence: float) -> float:
    return _DESIGN_WIDENING * float(special.ndtri(confidence))
