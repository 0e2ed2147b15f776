"""A lognormal life about a curve that may bend, with a scatter that varies with stress."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from rotabend.analysis.inputs import Floats, TooLittleDataError
from rotabend.analysis.sn.least_squares import LeastSquaresFit
from rotabend.analysis.sn.model import Model
from rotabend.analysis.sn.result import MIN_FAILURES_FOR_DESIGN, SnFit
from rotabend.analysis.sn.wide import BEND, GROWTH, LN_SIGMA, Kind, Prior, WideModel
from rotabend.language.message import say

_PRIOR = Prior((Kind(1, bend=(0.1, 0.6), growth=(0.55, 0.4)),))


@dataclass(frozen=True, eq=False, kw_only=True)
class CurvedFit(SnFit):
    """`intercept`, `slope` and `sigma` are the tangent and the scatter at the middle stress."""

    model = "curved"
    is_straight = False
    parameter_titles: ClassVar = {
        "bend": say("bend"),
        "sigma_low": say("sigma at the lowest stress"),
        "sigma_high": say("sigma at the highest stress"),
    }

    wide: WideModel
    estimate: Floats  # one row

    @property
    def slope_interval(self) -> tuple[float, float]:
        low, high = np.quantile(self.wide.tangent(self.wide.draws)[1], [0.025, 0.975])
        return float(low), float(high)

    @property
    def parameters(self) -> dict[str, float]:
        growth = math.exp(self.estimate[0, GROWTH])
        return {
            "k": -self.slope,
            "bend": float(self.estimate[0, BEND]),
            "sigma_low": self.sigma * growth,
            "sigma_high": self.sigma / growth,
        }

    def _log_life(self, log_stress: Floats, survival: float) -> Floats:
        return self.wide.log_life(self.estimate, log_stress, survival)[:, 0]

    def _log_life_bound(self, log_stress: Floats, survival: float, confidence: float) -> Floats:
        outer = np.minimum if confidence >= 0.5 else np.maximum  # a bound never crosses its own curve
        return outer(self.wide.bound(log_stress, survival, confidence), self._log_life(log_stress, survival))


def fit_curved(line: LeastSquaresFit) -> CurvedFit:
    if line.failures < MIN_FAILURES_FOR_DESIGN:
        raise TooLittleDataError(
            say("Three failures are too few for a curved line and its scatter: test more specimens.")
        )
    wide = WideModel(line, _PRIOR)
    estimate = wide.draws.mean(axis=0, keepdims=True)
    (intercept,), (slope,) = wide.tangent(estimate)
    return CurvedFit(
        data=line.data,
        intercept=float(intercept),
        slope=float(slope),
        sigma=math.exp(estimate[0, LN_SIGMA]),
        log_likelihood=float(wide.log_likelihood(estimate)[0]),
        wide=wide,
        estimate=estimate,
    )


CURVED = Model(
    fit=fit_curved,
    title=say("curved, with varying scatter"),
    method=say(
        "The curved model lets the line bend and the lognormal scatter vary with stress; its estimates are "
        "the means, and its intervals the quantiles, of a posterior distribution, and the equation given is "
        "its tangent at the middle of the tested stresses."
    ),
)
