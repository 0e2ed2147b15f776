"""`auto`: the simplest model, unless the specimens clearly favour another."""

from contextlib import suppress

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.sn.anomalies import outliers
from rotabend.analysis.sn.cause import ChoiceCause
from rotabend.analysis.sn.censored import fit_lognormal, fit_weibull
from rotabend.analysis.sn.growth import gain_of_growing_scatter
from rotabend.analysis.sn.knee import KneeFit, fit_knee
from rotabend.analysis.sn.least_squares import LeastSquaresFit
from rotabend.analysis.sn.random_limit import fit_random_limit
from rotabend.analysis.sn.result import SnFit
from rotabend.analysis.sn.runouts import count_informative_runouts, without_early_runouts

# In log-likelihood: a likelihood 20 times as high, and half the 95% point of chi-squared for the two
# parameters that a fatigue limit adds.
_CLEAR_GAIN = 3.0
_SHORT_SERIES_GAIN = 20.0  # over the count of specimens: a few of them mimic a limit more easily
_GAIN_OVER_GROWTH = 1.5  # a limit must also beat a straight line whose scatter grows
_BEND_GAIN = 1.0  # the knee is easier to explain, so it wins a near tie
_MIN_RUNOUTS_FOR_LIMIT = 2
_MIN_FAILURES_FOR_LIMIT = 5
_MIN_FAILURES_FOR_SHAPE = 15


def choose(line: LeastSquaresFit) -> tuple[SnFit, ChoiceCause]:
    """The choice is made without the outliers, since one mistyped life can favour any model."""
    _, without_outliers = outliers(line)
    runouts = count_informative_runouts(without_outliers)
    if runouts >= _MIN_RUNOUTS_FOR_LIMIT:
        with_limit = _with_limit(line, without_outliers)
        if isinstance(with_limit, KneeFit):
            return with_limit, ChoiceCause.PLATEAU
        if with_limit:
            return with_limit, ChoiceCause.BEND
    if (
        without_outliers.failures >= _MIN_FAILURES_FOR_SHAPE
        and _gain(fit_weibull(without_outliers), without_outliers) > _CLEAR_GAIN
    ):
        return fit_weibull(line), ChoiceCause.SKEWED_SCATTER
    if runouts:
        return fit_lognormal(line), ChoiceCause.NO_CLEAR_LIMIT
    if line.runouts:
        return line, ChoiceCause.EARLY_RUNOUTS
    return line, ChoiceCause.ALL_FAILED


def _with_limit(line: LeastSquaresFit, without_outliers: LeastSquaresFit) -> SnFit | None:
    """The best model with a fatigue limit that clearly beats a straight line and can give intervals."""
    if not without_outliers.has_negative_slope or without_outliers.failures < _MIN_FAILURES_FOR_LIMIT:
        return None
    sample, ranked = without_early_runouts(without_outliers), []
    least_gain = max(
        _CLEAR_GAIN + _SHORT_SERIES_GAIN / sample.specimens,
        gain_of_growing_scatter(sample) + _GAIN_OVER_GROWTH,
    )
    for fitter, handicap in ((fit_knee, 0), (fit_random_limit, _BEND_GAIN)):
        with suppress(TooLittleDataError):  # the model finds no limit in these specimens
            fit = fitter(sample)
            gain = _gain(fit, sample)
            if gain <= least_gain:
                continue
            if sample.failures != line.failures:  # the outliers stay in the final fit
                fit = fitter(without_early_runouts(line))
            ranked.append((gain - handicap, fit))
    for _, fit in sorted(ranked, key=lambda entry: -entry[0]):
        with suppress(TooLittleDataError):
            if fit.has_negative_slope and fit.slope_interval:
                return fit
    return None


def _gain(fit: SnFit, line: LeastSquaresFit) -> float:
    return fit.log_likelihood - fit_lognormal(line).log_likelihood
