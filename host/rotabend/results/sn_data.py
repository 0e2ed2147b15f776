"""The S-N analysis as JSON. docs/analysing.md lists the keys, which never change."""

from collections.abc import Sequence

from rotabend.analysis.sn import SnFit
from rotabend.analysis.sn.least_squares import spreadsheet_line
from rotabend.campaign.fits import SnFits
from rotabend.results.sn_answer import Comparison, SeriesAnswer

UNNAMED = "-"  # stands for the name of the specimens that have no series
_FIT_KEYS = (
    "model",
    "reason",
    "cause",
    "specimens",
    "runouts",
    "intercept",
    "slope",
    "sigma",
    "slope_interval",
    "fatigue_limit_mpa",
    "parameters",
)


def curve_data(answer: SeriesAnswer) -> dict[str, object]:
    """Empty if the series has neither a fit nor a strength."""
    if not answer.series.has_result:
        return {}
    return _fit_data(answer.series.fit) | answer.data() | {"warnings": answer.warnings()}


def main_curve_data(whole: SeriesAnswer) -> dict[str, object]:
    """The curve through all of the specimens."""
    fit = whole.series.fit
    line = fit and spreadsheet_line(fit.data)
    return {
        **_fit_data(fit),
        **whole.data(),
        "survival": whole.question.survival,
        "confidence": whole.question.confidence,
        "spreadsheet_form": line and {"exponent": line.exponent, "coefficient_mpa": line.coefficient},
    }


def comparison_data(fits: SnFits, comparisons: Sequence[Comparison]) -> dict[str, object] | None:
    """None unless two series can be compared in some way."""
    test = fits.comparison
    if test is None and sum(each.has_strength for each in fits.series) < 2:
        return None
    return {
        "p_value": test and test.p_value,
        "differ": test and test.differ,
        "gains": [{"series": each.own.series.name or UNNAMED, **each.data()} for each in comparisons],
    }


def _fit_data(fit: SnFit | None) -> dict[str, object]:
    """Every value is None if there is no fit."""
    basquin = fit and fit.basquin
    return {
        **{key: fit and getattr(fit, key) for key in _FIT_KEYS},
        "fatigue_limit_interval_mpa": fit and fit.fatigue_limit_interval,
        "basquin": basquin and {"coefficient_mpa": basquin[0], "exponent": basquin[1]},
    }
