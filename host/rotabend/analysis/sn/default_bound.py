"""The design life of `auto`, which allows for not knowing the model.

Ten specimens cannot tell a Weibull life, a bend or a growing scatter from a straight lognormal line. One
posterior over all of them averages away the bad cases, and held in only 84 to 91% of simulated series. So
there are two, one for each way in which a line is unsafe, and the lower of their bounds counts. The priors
and the levels were chosen on the panel of benchmarks/default_bound.py.
"""

import numpy as np
from scipy import special

from rotabend.analysis.inputs import Floats
from rotabend.analysis.sn.least_squares import LeastSquaresFit
from rotabend.analysis.sn.result import MOST_DEFAULT_CONFIDENCE
from rotabend.analysis.sn.wide import Kind, Prior, WideModel

_LIMITED = 0.8
_SKEWED = Prior((Kind(1), Kind(3, skewed=True)), _LIMITED)
_SPREADING = Prior((Kind(1, bend=(0.4, 0.6), growth=(0.55, 0.27)),), _LIMITED)
# Of the confidence's normal score. The second posterior is there for the ends of the tested range: in
# the middle, the first already bounds its materials.
_SCORE_IN_THE_MIDDLE, _SCORE_AT_THE_ENDS = 0.7, 1.08


class DefaultBound:
    def __init__(self, line: LeastSquaresFit) -> None:
        self._skewed, self._spreading = WideModel(line, _SKEWED), WideModel(line, _SPREADING)

    def __call__(self, log_stress: Floats, survival: float, confidence: float) -> Floats:
        skewed = self._skewed.bound(log_stress, survival, confidence)
        outward = np.minimum(self._spreading.position(log_stress) ** 2, 1)
        share = _SCORE_IN_THE_MIDDLE + (_SCORE_AT_THE_ENDS - _SCORE_IN_THE_MIDDLE) * outward
        level = np.minimum(special.ndtr(share * special.ndtri(confidence)), MOST_DEFAULT_CONFIDENCE)
        return np.minimum(skewed, self._spreading.bound(log_stress, survival, level))
