"""The facts of an S-N curve."""

import math
from collections.abc import Iterator

from rotabend.analysis.sn import MODELS, SnFit
from rotabend.common.result import Fact, Formula, Level, Quantity
from rotabend.language.message import Message, figures, joined, say, say_in
from rotabend.language.numbers import format_count, format_number
from rotabend.results.formulas import basquin_formula, line_formula, trend_line_formula
from rotabend.results.sn_question import Answers, Question
from rotabend.results.text import specimens_fact


def curve_facts(fit: SnFit, stopped: int = 0) -> Iterator[Fact]:
    """The model and its numbers. `stopped` of the unbroken specimens ended short of the cycle limit."""
    yield specimens_fact(fit.specimens, fit.runouts, stopped)
    yield Fact(say("Model"), MODELS[fit.model].title, more=_those_given(fit.reason))
    yield _curve(fit)
    yield _slope(fit)
    yield Fact(
        say("Scatter"),
        say("sigma = {sigma:.4f} in log10 N", sigma=fit.sigma),
        numbers=(Quantity(say("Scatter in log10 N"), fit.sigma),),
    )
    limit = fatigue_limit_text(fit)
    if limit:
        number = Quantity(say("Fatigue limit (MPa)"), fit.fatigue_limit_mpa)
        yield Fact(say("Fatigue limit"), limit, Level.ANSWER, numbers=(number,))
    if fit.parameters:
        each = [
            figures("{name} = {value:.5g}", name=fit.parameter_names[key], value=value)
            for key, value in fit.parameters.items()
        ]
        yield Fact(say("Parameters"), joined("; ", each))
    if fit.basquin:
        coefficient_mpa, exponent = fit.basquin
        numbers = (
            Quantity(say("Basquin's σ′f (MPa), in σa = σ′f·(2N)^b"), coefficient_mpa),
            Quantity(say("Basquin's b"), exponent),
        )
        yield _formula_fact(basquin_formula(coefficient_mpa, exponent))._replace(numbers=numbers)
    trend_line = trend_line_formula(fit)
    if trend_line:
        yield _formula_fact(trend_line)


def series_fact(name: str, fit: SnFit) -> Fact:
    """One series' own curve in brief, with its warnings."""
    more = _those_given(_equation(fit), fatigue_limit_text(fit), *fit.warnings)
    return Fact(say("Series {name}", name=name), MODELS[fit.model].title, Level.ANSWER, more)


def answer_facts(asked: Question, answers: Answers) -> list[Fact]:
    """The lives at the stress that was asked for, and the strengths at the life."""
    facts = []
    if answers.median_cycles is not None:
        facts.append(
            Fact(
                say("At {stress:g} MPa", stress=asked.at_mpa),
                _median_life(answers.median_cycles),
                Level.ANSWER,
                more=(_design_life(answers.design_cycles),),
            )
        )
    if answers.median_strength_mpa is not None and asked.life:
        facts.append(
            Fact(
                say("At {cycles} cycles", cycles=format_count(asked.life)),
                say("median strength {stress:.1f} MPa", stress=answers.median_strength_mpa),
                Level.ANSWER,
                more=(_design_strength(answers.design_strength_mpa),),
            )
        )
    if facts:
        last = facts.pop()
        facts.append(last._replace(more=(*last.more, asked.design_label)))
    return facts


def life_text(cycles: float) -> Message:
    """Three figures: the scatter of fatigue lives makes more of them meaningless."""
    if cycles < 1:
        return figures("<1")
    if cycles < 1e12:
        return format_count(float(f"{cycles:.3g}"))
    return _open_ended(cycles, ".2e")


def fatigue_limit_text(fit: SnFit) -> Message | None:
    """The limit with its interval. None for a model that has none."""
    if fit.fatigue_limit_mpa is None or not fit.fatigue_limit_interval:
        return None
    low, high = fit.fatigue_limit_interval
    return say(
        "{limit:.1f} MPa (95% interval {low} to {high})",
        limit=fit.fatigue_limit_mpa,
        low=_open_ended(low or 0.0, ".1f"),
        high=_open_ended(high, ".1f"),
    )


def _curve(fit: SnFit) -> Fact:
    if not fit.has_negative_slope:
        return Fact(say("Curve"), _equation(fit), Level.ANSWER)
    numbers = (
        Quantity(figures("A  (log10 N = A − k·log10 S)"), fit.intercept),
        Quantity(figures("k"), -fit.slope),
    )
    return Fact(say("Curve"), _equation(fit), Level.ANSWER, numbers=numbers, formula=line_formula(fit))


def _equation(fit: SnFit) -> Message:
    if not fit.has_negative_slope:
        return say_in("no curve", "none")
    return say(
        "log10 N = {intercept:.4f} - {slope:.4f} log10 S, with S in MPa",
        intercept=fit.intercept,
        slope=-fit.slope,
    )


def _slope(fit: SnFit) -> Fact:
    low, high = fit.slope_interval
    text = say(
        "{slope:.2f} (95% interval {low} to {high})",
        slope=fit.slope,
        low=_open_ended(low, ".2f"),
        high=_open_ended(high, ".2f"),
    )
    numbers = (
        Quantity(say("k, low end of its 95% interval"), -high),
        Quantity(say("k, high end of its 95% interval"), -low),
    )
    return Fact(say("Slope"), text, numbers=numbers)


def _formula_fact(formula: Formula) -> Fact:
    return Fact(formula.label, formula.plain, more=(formula.meaning,), formula=formula)


def _median_life(cycles: float) -> Message:
    if math.isinf(cycles):
        return say("infinite median life: the stress is under the fatigue limit")
    return say("median life {cycles} cycles", cycles=life_text(cycles))


def _design_life(cycles: float | None) -> Message:
    if cycles is None:
        return say("too few specimens for a design life")
    if math.isinf(cycles):
        return say("infinite design life")
    return say("design life {cycles} cycles", cycles=life_text(cycles))


def _design_strength(stress_mpa: float | None) -> Message:
    if stress_mpa:
        return say("design strength {stress:.1f} MPa", stress=stress_mpa)
    return say("too few specimens for a design strength")


def _open_ended(value: float | None, spec: str) -> Message:
    """A number that may be without bound."""
    if value is None or value == math.inf:
        return figures("∞")
    if value == -math.inf:
        return figures("-∞")
    return format_number(value, spec)


def _those_given(*texts: str | None) -> tuple[str, ...]:
    return tuple(text for text in texts if text)
