"""The S-N analysis: a curve for each series, and whether the series differ."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.sn import MODELS, SnFit
from rotabend.analysis.sn.least_squares import spreadsheet_line
from rotabend.campaign.fits import SeriesFit, SnFits, fit_series
from rotabend.campaign.points import MPA
from rotabend.common.chart import Chart
from rotabend.common.result import Fact, Level, Result
from rotabend.language.message import Message, by_face, for_operator, say, say_in, sentences, some_of
from rotabend.mechanics.fatigue.prediction import Prediction
from rotabend.results import sn_chart, sn_write_up
from rotabend.results.sn_facts import answer_facts, curve_facts, series_fact
from rotabend.results.sn_question import NO_QUESTION, Answers, Question
from rotabend.results.source import Analysis, Source, read_points
from rotabend.results.text import how_read_facts, series_name, specimens_fact
from rotabend.tables.options import AS_WRITTEN, TableOptions

_UNNAMED = "-"  # stands for the name of the specimens that have no series
_MOST_NAMED_APART = 8  # series with no curve, each in a warning of its own


def _analyse(source: Source) -> list[Result]:
    points = source.points
    has_lives = points.unit == MPA and not any(map(math.isnan, points.cycles))
    if not (source.runs or points.points) or not has_lives:
        return []
    fits = fit_series(points, source.model)
    title = _title(source.name)
    if fits.has_several_series:
        return [_comparison(fits, title)]
    result = _curve(fits.whole, title)
    return [replace(result, warnings=[*result.warnings, *points.warnings])]


SN_CURVE = Analysis("sn", say("S-N curve"), _analyse, sheet_names=(say_in("sheet", "fit"), "S-N"))


def sn_of_files(
    *paths: Path,
    model: str | None = None,
    question: Question = NO_QUESTION,
    prediction: Prediction | None = None,
    series: Sequence[str] = (),
    multi_load: bool = False,
    reading: TableOptions = AS_WRITTEN,
) -> Result:
    """What `rotabend sn` gives: one curve through all of the specimens, and in brief that of each series.

    Each of several files is a series of its own. Raises TooLittleDataError if there is no curve.
    """
    points = read_points(paths, reading, multi_load=multi_load).of_series(*series)
    name = ", ".join(path.name for path in paths)
    if series:
        name = say("{source}, series {series}", source=name, series=", ".join(series))
    fits = fit_series(points, model)
    fit = fits.whole.fit
    if fit is None:  # what was left out may be the very reason that too little remains
        raise TooLittleDataError(fits.whole.why_no_curve, *points.warnings)
    answers = question.answers(fit)
    facts = [
        *how_read_facts(points.how_read),
        *curve_facts(fit, points.stopped),
        *answer_facts(question, answers),
    ]
    warnings = [*fit.warnings, *question.warnings(fit), *_mixed_series(fits), *points.warnings]
    if fits.has_several_series:
        facts += [series_fact(each.name or _UNNAMED, each.fit) for each in fits.series if each.fit]
        facts += _comparison_facts(fits)
        warnings += _comparison_warnings(fits)
    else:
        facts += _assumed(fit)
    if prediction:
        facts += prediction.facts()
        warnings += prediction.warnings

    def chart() -> Chart:
        if fits.has_several_series and any(each.fit for each in fits.series):
            drawn = sn_chart.series_chart(points, fits.series)
        else:
            drawn = sn_chart.curve_chart(points, fit, question, MODELS[fit.model].title)
        return sn_chart.with_prediction(drawn, prediction)

    data = _curve_data(fit) | _answer_data(fit, question, answers) | _series_data(fits)
    data |= {
        "prediction": prediction and prediction.summary(),
        "simulated": points.simulated,
        "warnings": warnings,
    }
    return Result(
        title=_title(name),
        facts=facts,
        warnings=warnings,
        simulated=points.simulated,
        data=data,
        chart=chart,
    )


def _title(source_name: str) -> Message:
    return say("S-N curve of {source}", source=source_name)


def _curve(series: SeriesFit, title: str) -> Result:
    """The curve of these specimens, or the reason why they have none."""
    points = series.points
    fit = series.fit
    result = Result(title=title, subject=series.name, simulated=points.simulated)
    if fit is None:
        no_curve = Fact(say("No curve"), series.why_no_curve, Level.ANSWER)
        result = replace(
            result,
            facts=[specimens_fact(len(points.points), sum(points.runout), points.stopped), no_curve],
            write_up=sn_write_up.of_no_curve,
        )
        if points.points:
            return replace(result, chart=partial(sn_chart.points_chart, points))
        return result
    return replace(
        result,
        facts=[*curve_facts(fit, points.stopped), *_assumed(fit)],
        warnings=fit.warnings,
        data=_curve_data(fit),
        chart=partial(sn_chart.curve_chart, points, fit, NO_QUESTION, MODELS[fit.model].title),
        check=sn_write_up.check_drawing(fit),
        write_up=partial(sn_write_up.of_curve, fit),
    )


def _comparison(fits: SnFits, title: str) -> Result:
    """Several series side by side, each with its own curve as a part."""
    parts = []
    for each in fits.series:
        part = _curve(each, say("Series {name}", name=series_name(each.name)))
        if each.fit is None:  # its points are in the chart of all the series
            part = replace(part, chart=None)
        parts.append(part)
    warnings = list(fits.points.warnings)
    if fits.why_not_compared:
        warnings.append(fits.why_not_compared)
    if not any(each.fit for each in fits.series):
        advice = say("If the specimens are all alike, give them one series.")
        warnings.append(sentences(say("No series has enough specimens for a curve."), for_operator(advice)))
    return Result(
        title=title,
        facts=_comparison_facts(fits),
        warnings=warnings,
        parts=parts,
        simulated=fits.points.simulated,
        data={"comparison": _comparison_data(fits)},
        chart=partial(sn_chart.series_chart, fits.points, fits.series),
        write_up=partial(sn_write_up.of_comparison, fits.comparison),
    )


def _assumed(fit: SnFit) -> list[Fact]:
    if not fit.has_design_curve:
        return []
    return [Fact(say("Assumed"), fit.design_basis)]


def _comparison_facts(fits: SnFits) -> list[Fact]:
    if fits.comparison is None:
        return []
    return [Fact(say("Comparison"), fits.comparison.sentence, Level.ANSWER)]


def _comparison_warnings(fits: SnFits) -> Iterator[str]:
    lacking = [each.name or _UNNAMED for each in fits.series if each.fit is None]
    if len(lacking) > _MOST_NAMED_APART:
        yield say("These series have too little data for a curve each: {names}.", names=some_of(lacking))
    else:
        for name in lacking:
            yield say("Series {name} has too little data for a curve of its own.", name=name)
    if fits.why_not_compared:
        yield fits.why_not_compared


def _mixed_series(fits: SnFits) -> Iterator[Message]:
    if not fits.has_several_series:
        return
    count = len(fits.series)
    problem = say("The main curve goes through {count} different series or materials together.", count=count)
    remedy = by_face(
        terminal=say("Fit one alone with --series."),
        window=say("To fit one alone, choose it under “Series”."),
    )
    yield sentences(problem, remedy)


def _curve_data(fit: SnFit) -> dict[str, object]:
    return {
        "model": fit.model,
        "reason": fit.reason,
        "cause": fit.cause,
        "specimens": fit.specimens,
        "runouts": fit.runouts,
        "intercept": fit.intercept,
        "slope": fit.slope,
        "sigma": fit.sigma,
        "slope_interval": list(fit.slope_interval),
        "fatigue_limit_mpa": fit.fatigue_limit_mpa,
        "fatigue_limit_interval_mpa": fit.fatigue_limit_interval,
        "parameters": fit.parameters,
        "basquin": fit.basquin and {"coefficient_mpa": fit.basquin[0], "exponent": fit.basquin[1]},
        "warnings": list(fit.warnings),
    }


def _answer_data(fit: SnFit, question: Question, answers: Answers) -> dict[str, object]:
    line = spreadsheet_line(fit.data)
    return {
        "at_mpa": question.at_mpa,
        "median_cycles": answers.median_cycles,
        "design_cycles": answers.design_cycles,
        "life_cycles": question.life,
        "median_strength_mpa": answers.median_strength_mpa,
        "design_strength_mpa": answers.design_strength_mpa,
        "survival": question.survival,
        "confidence": question.confidence,
        "spreadsheet_form": line and {"exponent": line.exponent, "coefficient_mpa": line.coefficient},
    }


def _series_data(fits: SnFits) -> dict[str, object]:
    curves = []
    if fits.has_several_series:
        curves = [
            {"name": each.name or _UNNAMED, "curve": each.fit and _curve_data(each.fit)}
            for each in fits.series
        ]
    return {"series": curves, "comparison": _comparison_data(fits)}


def _comparison_data(fits: SnFits) -> dict[str, object] | None:
    if fits.comparison is None:
        return None
    return {"p_value": fits.comparison.p_value, "differ": fits.comparison.differ}
