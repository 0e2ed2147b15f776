"""The details of an S-N fit: its model and that model's numbers."""

from collections.abc import Iterator

from rotabend.analysis.interval import Interval
from rotabend.analysis.sn import MODELS, SnFit
from rotabend.analysis.sn.equations import Line, LineWithKnee
from rotabend.analysis.sn.least_squares import p_text
from rotabend.campaign.points import MPA
from rotabend.common.result import Fact, Formula, Quantity
from rotabend.language.message import Message, figures, joined, say, say_in
from rotabend.results.digits import ends_text, estimate_text, last_place, rounded, significant
from rotabend.results.formulas import basquin_formula, curve_formula, trend_line_formula
from rotabend.results.text import specimens_fact


def curve_facts(fit: SnFit, stopped: int = 0) -> Iterator[Fact]:
    """`stopped` of the unbroken specimens ended short of the cycle limit."""
    yield specimens_fact(fit.specimens, fit.runouts, stopped)
    reasons: tuple[str, ...] = ()
    if fit.reason:
        reasons = (fit.reason,)
    yield Fact(say("Model"), MODELS[fit.model].title, more=reasons)
    yield _curve(fit)
    yield _slope(fit)
    yield Fact(
        say("Scatter"),
        say("sigma = {sigma} in log10 N", sigma=significant(fit.sigma, 2)),
        numbers=(Quantity(say("Scatter in log10 N"), fit.sigma),),
    )
    if fit.fatigue_limit_mpa is not None and fit.fatigue_limit_interval:
        low, high = fit.fatigue_limit_interval
        limit = estimate_text(Interval(fit.fatigue_limit_mpa, low or 0.0, high), MPA)
        number = Quantity(say("Fatigue limit (MPa)"), fit.fatigue_limit_mpa)
        yield Fact(
            say("Fatigue limit"),
            say("{limit}, for an endless life, if this model is true", limit=limit),
            numbers=(number,),
        )
    yield Fact(say("Parameters"), joined("; ", [_parameter(fit, key) for key in fit.parameters]))
    if not fit.has_known_slope:
        return
    if fit.basquin and isinstance(fit.equation, Line | LineWithKnee):  # any other curve has no such line
        coefficient_mpa, exponent = fit.basquin
        numbers = (
            Quantity(say("Basquin's coefficient (MPa), in S = coefficient·(2N)^b"), coefficient_mpa),
            Quantity(say("Basquin's b"), exponent),
        )
        yield _formula_fact(basquin_formula(coefficient_mpa, exponent))._replace(numbers=numbers)
    trend_line = trend_line_formula(fit)
    if trend_line:
        yield _formula_fact(trend_line)


def _curve(fit: SnFit) -> Fact:
    if not fit.has_negative_slope:
        return Fact(say("Curve"), say_in("no curve", "none"))
    equation = fit.equation
    fact = _formula_fact(curve_formula(equation))
    if isinstance(equation, Line):
        numbers = (
            Quantity(figures("A  (log10 N = A − k·log10 S)"), equation.intercept),
            Quantity(figures("k"), equation.k),
        )
        return fact._replace(numbers=numbers)
    return fact


def _slope(fit: SnFit) -> Fact:
    low, high = fit.slope_interval
    place = last_place(Interval(fit.slope, low, high))
    text = figures(
        "{value} ({interval})", value=rounded(fit.slope, place), interval=ends_text(low, high, place)
    )
    numbers = (
        Quantity(say("k, low end of its 95% interval"), -high),
        Quantity(say("k, high end of its 95% interval"), -low),
    )
    if not fit.has_negative_slope or isinstance(fit.equation, Line | LineWithKnee):
        return Fact(say("Slope"), text, numbers=numbers)
    return Fact(say("Slope"), say("{slope}, in the middle of the failures", slope=text))


def _parameter(fit: SnFit, key: str) -> Message:
    value = fit.parameters[key]
    if key == "lack_of_fit_p":
        return say("lack of fit: {p}", p=p_text(value))
    return figures("{name} = {value}", name=fit.parameter_names[key], value=significant(value, 3))


def _formula_fact(formula: Formula) -> Fact:
    return Fact(formula.label, formula.plain, more=(formula.meaning,), formula=formula)
