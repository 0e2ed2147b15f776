"""What a report says of an S-N curve beside its facts, and the plots by which to judge the fit."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from rotabend.analysis.inputs import Flags, Floats, TooLittleDataError
from rotabend.analysis.sn import MODELS, SeriesComparison, SnFit
from rotabend.common.chart import Drawing
from rotabend.common.result import Column, Table, WriteUp
from rotabend.language.language import Language
from rotabend.language.message import Message, say, say_plural
from rotabend.language.numbers import format_count, format_number
from rotabend.results.sn_chart import STRESS_AXIS, failures_label
from rotabend.results.sn_facts import fatigue_limit_text, life_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROUND_LIVES = (1e6, 1e5, 2e6, 5e5, 2e5, 1e7, 5e4, 1e4, 1e8, 1e3)  # the first among the lives is quoted
_MOST_LEVELS = 5  # in the table of lives
_NO_CURVE = say("No curve could be fitted.")


def of_curve(fit: SnFit) -> WriteUp:
    """For specimens that have a fit."""
    methods = list(_methods(fit))
    if not fit.has_negative_slope:
        return WriteUp(summary=[_NO_CURVE], methods=methods)
    return WriteUp(summary=list(_summary(fit)), methods=methods, tables=[_lives(fit)])


def of_no_curve() -> WriteUp:
    """For specimens that are too few for a fit."""
    return WriteUp(summary=[_NO_CURVE])


def of_comparison(comparison: SeriesComparison | None) -> WriteUp:
    """For several series together."""
    if comparison is None:
        return WriteUp()
    method = say("Series are compared by the likelihood ratio of separate lognormal lines to a common one.")
    return WriteUp(summary=[comparison.sentence], methods=[method])


def check_drawing(fit: SnFit) -> Drawing | None:
    """The residuals against stress, and their probability plot. None where there is no curve.

    A residual is the normal score of a life under the fitted model, so one pair of plots serves every model.
    """
    if not fit.has_negative_slope:
        return None
    caption = say(
        "Left: how far each life lies from the curve. A bend or a funnel shows that the model does not suit. "
        "Right: failures that follow the line have the scatter that the model assumes."
    )
    return Drawing(partial(_check_figure, fit), caption)


def probability_points(scores: Floats, runout: Flags) -> tuple[Floats, Floats]:
    """The failures' expected and found scores, by the middle of each step of Kaplan and Meier's estimate."""
    order = np.lexsort((runout, scores))
    failed = ~runout[order]
    at_risk = np.arange(len(order), 0, -1)
    surviving_after = np.cumprod(1 - failed / at_risk)
    surviving_before = np.r_[1, surviving_after[:-1]]
    surviving = (surviving_before + surviving_after)[failed] / 2
    return special.ndtri(1 - surviving), scores[order][failed]


def _summary(fit: SnFit) -> Iterator[Message]:
    yield say("The S-N curve has the exponent k = {k:.1f}.", k=-fit.slope)
    life = _life_to_quote(fit)
    with suppress(TooLittleDataError):
        yield say(
            "At {cycles} cycles, the median strength is {stress:.0f} MPa.",
            cycles=format_count(life),
            stress=fit.strength_mpa(life),
        )
        if fit.has_design_curve:
            yield say(
                "The design strength there, for 90% survival with 95% confidence, is {stress:.0f} MPa.",
                stress=fit.design_strength_mpa(life),
            )
    if not fit.has_design_curve:
        yield say("Too few specimens broke for a design curve.")
    limit = fatigue_limit_text(fit)
    if limit:
        yield say("The fatigue limit is {limit}.", limit=limit)
    if fit.warnings:
        yield say_plural(
            "Read with care: this fit has {count} warning.",
            "Read with care: this fit has {count} warnings.",
            len(fit.warnings),
        )


def _life_to_quote(fit: SnFit) -> float:
    lives = fit.data.cycles[fit.data.failed]
    for life in _ROUND_LIVES:
        if lives.min() <= life <= lives.max():
            return life
    return float(f"{lives.mean():.2g}")


def _methods(fit: SnFit) -> Iterator[Message]:
    yield MODELS[fit.model].method
    if fit.cause:
        yield say(
            "The model was chosen from the data. Its intervals do not allow for that, but the design curve "
            "does: it is the lower bound of two posterior distributions, one for skewed lives and one for a "
            "bend with growing scatter."
        )
    if fit.has_negative_slope:
        yield say(
            "The design curve is the life that 90% of specimens outlast, with 95% confidence. TN and TS are "
            "ratios of the 90% to the 10% point, in life and in strength."
        )
    yield say("ASTM E739, which described the least-squares method, has been withdrawn.")


def _lives(fit: SnFit) -> Table:
    """The curves as numbers, at a few of the stresses at which specimens failed."""
    failed_at = np.unique(fit.data.stress[fit.data.failed].round(1))[::-1]
    spread = np.linspace(0, len(failed_at) - 1, _MOST_LEVELS).round().astype(int)
    levels = failed_at[np.unique(spread)].tolist()
    columns = [
        Column(STRESS_AXIS, [format_number(level, ".1f") for level in levels]),
        Column(say("Median life (cycles)"), [life_text(fit.median_cycles(level)) for level in levels]),
    ]
    if fit.has_design_curve:
        design_lives = [life_text(fit.design_cycles(level)) for level in levels]
        columns.append(Column(say("Design life (cycles)"), design_lives))
    return Table(columns)


def _check_figure(fit: SnFit, language: Language) -> "Figure":
    from matplotlib.figure import Figure  # it loads slowly

    from rotabend.results.figures import CURVE, DATA, MUTED, Plot

    figure = Figure(figsize=(8, 4), layout="constrained")
    scores = fit.scatter_scores()
    data = fit.data
    # Translators: how far a life lies from the fitted curve.
    residual = say("Residual (standard deviations)")

    left = Plot(language, STRESS_AXIS, residual, figure, (1, 2, 1))
    left.axes.axhline(0, color=CURVE)
    for side in (-2, 2):
        left.axes.axhline(side, color=MUTED, ls=":")
    label = left.text(failures_label(int(data.failed.sum())))
    left.axes.plot(data.stress[data.failed], scores[data.failed], "o", ms=5, color=DATA, label=label)
    if fit.runouts:
        label = left.text(say("Not broken: the residual is at least this"))
        lowest_shown = min(scores[data.failed].min(), -2)
        shown = np.maximum(scores[data.runout], lowest_shown)
        left.axes.plot(data.stress[data.runout], shown, "^", color=DATA, mfc="none", label=label)

    right = Plot(language, say("Expected residual"), residual, figure, (1, 2, 2))
    right.axes.axline((0, 0), slope=1, color=CURVE)
    right.axes.plot(*probability_points(scores, data.runout), "o", ms=5, color=DATA)
    left.add_legend()
    return figure
