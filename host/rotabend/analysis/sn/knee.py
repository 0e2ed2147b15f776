"""A straight line that ends at a fatigue limit: k, SD, ND, TN and TS.

A specimen can fail at all with probability P(S), lognormal about the limit SD. If it can, its life is
lognormal about the line. So a failure counts P·f(N), and a run-out 1 − P·F(N).
"""

import math

import numpy as np
from scipy import special

from rotabend.analysis.inputs import Floats
from rotabend.analysis.sn.equations import LineWithKnee
from rotabend.analysis.sn.least_squares import LeastSquaresFit
from rotabend.analysis.sn.limit import LimitFit, decile_ratio
from rotabend.analysis.sn.limit_likelihood import (
    LIFE,
    LIMIT,
    LN_SIGMA,
    LN_SPREAD,
    SLOPE,
    LimitLikelihood,
    ln_spread,
)
from rotabend.analysis.sn.model import Model
from rotabend.analysis.sn.runouts import without_early_runouts
from rotabend.language.message import say

_MAX_STARTS = 41


class KneeLikelihood(LimitLikelihood):
    spread_prior = ln_spread(1.22), 0.75  # 1.05 to 2.4: with less, the design strength holds too seldom

    @property
    def highest(self) -> tuple[float, float]:
        return math.inf, float(self.x[~self.runout].max()) + 0.1

    def terms(self, rows: Floats) -> Floats:
        life, slope, ln_sigma, limit, ln_spread = rows.T[:, :, None]
        z = (self.y - life - slope * self.x) / np.exp(ln_sigma)
        above = (self.x - limit) / np.exp(ln_spread)
        can_fail, out = special.log_ndtr(above), self.runout
        terms: Floats = can_fail - 0.5 * (z * z + math.log(2 * math.pi)) - ln_sigma
        terms[:, out] = np.logaddexp(
            special.log_ndtr(-above[:, out]), can_fail[:, out] + special.log_ndtr(-z[:, out])
        )
        return terms

    def starts(self, spread: float) -> Floats:
        """The line through the failures, with the limit at or midway between the informative stresses."""
        levels = np.unique(self.x[self.informative_runouts | ~self.runout])
        limits = np.sort(np.r_[levels[0] - 0.03, levels, (levels[1:] + levels[:-1]) / 2])
        if len(limits) > _MAX_STARTS:
            limits = np.quantile(limits, np.linspace(0, 1, _MAX_STARTS))
        return np.array([[0, self.line.slope, math.log(self.line.sigma), limit, spread] for limit in limits])

    def log_life(self, rows: Floats, x: Floats, survival: float) -> Floats:
        can_fail = special.ndtr((x - rows[..., LIMIT]) / np.exp(rows[..., LN_SPREAD]))
        z = special.ndtri((1 - survival) / np.maximum(can_fail, 1 - survival))
        life: Floats = rows[..., LIFE] + rows[..., SLOPE] * x + np.exp(rows[..., LN_SIGMA]) * z
        return life


class KneeFit(LimitFit):
    """`intercept`, `slope` and `sigma` describe the specimens that can fail. The line meets SD at ND."""

    model = "knee"
    proposals = 8192

    @property
    def equation(self) -> LineWithKnee:
        spread = math.exp(self.estimate[LN_SPREAD])
        return LineWithKnee(self.intercept, -self.slope, self.sigma, self.parameters["SD"], spread)

    @property
    def parameters(self) -> dict[str, float]:
        log_limit = self.likelihood.origin[0] + float(self.estimate[LIMIT])
        return {
            "k": -self.slope,
            "SD": 10**log_limit,
            "ND": 10 ** (self.intercept + self.slope * log_limit),
            "TN": decile_ratio(self.estimate[LN_SIGMA]),
            "TS": decile_ratio(self.estimate[LN_SPREAD]),
        }


def fit_knee(line: LeastSquaresFit) -> KneeFit:
    """Fit all the specimens. Raises TooLittleDataError where they show no fatigue limit."""
    return KneeFit.fitted(KneeLikelihood(line))


KNEE = Model(
    fit=lambda line: fit_knee(without_early_runouts(line)),
    title=say("line with a knee"),
    method=say(
        "The knee model is a line of slope −k that meets a lognormal fatigue limit SD at ND cycles, "
        "fitted by maximum likelihood; its intervals are quantiles of a posterior distribution."
    ),
)
