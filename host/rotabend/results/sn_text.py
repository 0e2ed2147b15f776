"""An S-N result as labelled lines, for the terminal, the window and the report."""

import math
from collections.abc import Iterator

from rotabend.analysis.sn import MODELS, SnFit
from rotabend.language.message import Message, figures, joined, say, say_in
from rotabend.language.numbers import format_count, format_number
from rotabend.results.formulas import other_forms
from rotabend.results.sn_question import Answers, Question
from rotabend.results.text import Row, specimens_row


def curve_rows(fit: SnFit, stopped: int = 0, *, formulas: bool = True) -> Iterator[Row]:
    """A document leaves the formulas out, and typesets them."""
    yield specimens_row(fit.specimens, fit.runouts, stopped)
    yield say("Model"), MODELS[fit.model].title
    if fit.reason:
        yield "", fit.reason
    if formulas:
        yield say("Curve"), _equation(fit)
    low, high = fit.slope_interval
    slope = say(
        "{slope:.2f} (95% interval {low} to {high})",
        slope=fit.slope,
        low=_end(low, ".2f"),
        high=_end(high, ".2f"),
    )
    yield say("Slope"), slope
    yield say("Scatter"), say("sigma = {sigma:.4f} in log10 N", sigma=fit.sigma)
    limit = fatigue_limit_text(fit)
    if limit:
        yield say("Fatigue limit"), limit
    if fit.parameters:
        each = [
            figures("{name} = {value:.5g}", name=fit.parameter_names[key], value=value)
            for key, value in fit.parameters.items()
        ]
        yield say("Parameters"), joined("; ", each)
    for formula in other_forms(fit) if formulas else ():
        yield formula.label, formula.plain
        yield "", formula.meaning


def series_rows(name: str, fit: SnFit) -> Iterator[Row]:
    yield say("Series {name}", name=name), MODELS[fit.model].title
    for text in (_equation(fit), fatigue_limit_text(fit), *fit.warnings):
        if text:
            yield "", text


def answer_rows(asked: Question, answers: Answers) -> Iterator[Row]:
    median, design, median_mpa, design_mpa = answers
    if median is not None:
        label = say("At {stress:g} MPa", stress=asked.at_mpa)
        if math.isinf(median):
            yield label, say("infinite median life: the stress is under the fatigue limit")
        else:
            yield label, say("median life {cycles} cycles", cycles=life_text(median))
        if design is None:
            yield "", say("too few specimens for a design life")
        elif math.isinf(design):
            yield "", say("infinite design life")
        else:
            yield "", say("design life {cycles} cycles", cycles=life_text(design))
    if median_mpa is not None and asked.life:
        label = say("At {cycles} cycles", cycles=format_count(asked.life))
        yield label, say("median strength {stress:.1f} MPa", stress=median_mpa)
        if design_mpa:
            yield "", say("design strength {stress:.1f} MPa", stress=design_mpa)
        else:
            yield "", say("too few specimens for a design strength")
    if median is not None or median_mpa is not None:
        yield "", asked.design_label


def life_text(cycles: float) -> Message:
    """Three figures: the scatter of fatigue lives makes more of them meaningless."""
    if cycles < 1:
        return figures("<1")
    if cycles < 1e12:
        return format_count(float(f"{cycles:.3g}"))
    return _end(cycles, ".2e")


def _equation(fit: SnFit) -> Message:
    if not fit.has_negative_slope:
        return say_in("no curve", "none")
    return say(
        "log10 N = {intercept:.4f} - {slope:.4f} log10 S, with S in MPa",
        intercept=fit.intercept,
        slope=-fit.slope,
    )


def fatigue_limit_text(fit: SnFit) -> Message | None:
    if fit.fatigue_limit_mpa is None or not fit.fatigue_limit_interval:
        return None
    low, high = fit.fatigue_limit_interval
    return say(
        "{limit:.1f} MPa (95% interval {low} to {high})",
        limit=fit.fatigue_limit_mpa,
        low=_end(low or 0.0, ".1f"),
        high=_end(high, ".1f"),
    )


def _end(value: float | None, spec: str) -> Message:
    """A number that may be without bound."""
    if value is None or value == math.inf:
        return figures("∞")
    if value == -math.inf:
        return figures("-∞")
    return format_number(value, spec)
