"""`auto`: the simplest model, unless the specimens clearly favour another."""

from contextlib import suppress

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.sn.anomalies import strays
from rotabend.analysis.sn.cause import ChoiceCause
from rotabend.analysis.sn.censored import fit_lognormal, fit_weibull
from rotabend.analysis.sn.knee import KneeFit, fit_knee
from rotabend.analysis.sn.least_squares import LeastSquaresFit
from rotabend.analysis.sn.random_limit import fit_random_limit
from rotabend.analysis.sn.result import SnFit
from rotabend.analysis.sn.runouts import telling, without_silent

# In log-likelihood: a likelihood 20 times as high, and half the 95% point of chi-squared for the two
# parameters that a fatigue limit adds.
_CLEAR_GAIN = 3.0
_SHORT_SERIES_GAIN = 20.0  # over the count of specimens: a few of them mimic a limit more easily
_BEND_GAIN = 1.0  # the knee is the easier to explain, so it takes a near tie
_MIN_RUNOUTS_FOR_LIMIT = 2
_MIN_FAILURES_FOR_LIMIT = 5
_MIN_FAILURES_FOR_SHAPE = 15


def choose(line: LeastSquaresFit) -> tuple[SnFit, ChoiceCause]:
    """The choice is made without the outliers, since one mistyped life can favour any model."""
    _, tidy = strays(line)
    runouts = telling(tidy)
    if runouts >= _MIN_RUNOUTS_FOR_LIMIT:
        with_limit = _with_limit(line, tidy)
        if isinstance(with_limit, KneeFit):
            return with_limit, ChoiceCause.PLATEAU
        if with_limit:
            return with_limit, ChoiceCause.BEND
    if tidy.failures >= _MIN_FAILURES_FOR_SHAPE and _gain(fit_weibull(tidy), tidy) > _CLEAR_GAIN:
        return fit_weibull(line), ChoiceCause.SKEWED_SCATTER
    if runouts:
        return fit_lognormal(line), ChoiceCause.NO_CLEAR_LIMIT
    if line.runouts:
        return line, ChoiceCause.EARLY_RUNOUTS
    return line, ChoiceCause.ALL_FAILED


def _with_limit(line: LeastSquaresFit, tidy: LeastSquaresFit) -> SnFit | None:
    """The best model with a fatigue limit that clearly beats a straight line and can give intervals."""
    if not tidy.falls or tidy.failures < _MIN_FAILURES_FOR_LIMIT:
        return None
    tidy, ranked = without_silent(tidy), []
    for fitter, handicap in ((fit_knee, 0), (fit_random_limit, _BEND_GAIN)):
        with suppress(TooLittleDataError):  # the model finds no limit in these specimens
            fit = fitter(tidy)
            if (gain := _gain(fit, tidy)) > _CLEAR_GAIN + _SHORT_SERIES_GAIN / tidy.specimens:
                whole = fit if tidy.failures == line.failures else fitter(without_silent(line))
                ranked.append((gain - handicap, whole))
    for _, fit in sorted(ranked, key=lambda entry: -entry[0]):
        with suppress(TooLittleDataError):
            if fit.falls and fit.slope_interval:
                return fit
    return None


def _gain(fit: SnFit, line: LeastSquaresFit) -> float:
    return fit.log_likelihood - fit_lognormal(line).log_likelihood
