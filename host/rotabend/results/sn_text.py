"""An S-N result as labelled lines, for the terminal, the window and the report."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from rotabend.analysis.sn import SnFit
from rotabend.analysis.sn.least_squares import spreadsheet_line
from rotabend.language.message import say
from rotabend.language.numbers import format_count

if TYPE_CHECKING:
    from rotabend.results.sn import SnReport

Row = tuple[str, str]


def model_name(fit: SnFit) -> str:
    return {
        "least-squares": say("least squares"),
        "lognormal": say("censored lognormal"),
        "weibull": say("censored Weibull"),
        "knee": say("line with a knee"),
        "random-limit": say("random fatigue limit"),
    }[fit.model]


def sn_rows(report: "SnReport") -> list[Row]:
    rows = [*_curve(report.fit), *_answers(report)]
    for series in report.series:
        if series.fit:
            rows.append((say("Series {name}", name=series.name), model_name(series.fit)))
            rows += [("", _equation(series.fit)), *(("", text) for _, text in _limit(series.fit))]
            rows += [("", warning) for warning in series.fit.warnings]
    if report.comparison:
        rows.append((say("Comparison"), report.comparison.sentence))
    return rows


def _curve(fit: SnFit) -> Iterator[Row]:
    failures = fit.specimens - fit.runouts
    counts = say(
        "{all} (failures {broken}, run-outs {whole})", all=fit.specimens, broken=failures, whole=fit.runouts
    )
    yield say("Specimens"), counts
    yield say("Model"), model_name(fit)
    if fit.reason:
        yield "", fit.reason
    yield say("Curve"), _equation(fit)
    low, high = fit.slope_interval
    yield (
        say("Slope"),
        say(
            "{slope:.2f} (95% interval {low} to {high})",
            slope=fit.slope,
            low=_end(low, 2),
            high=_end(high, 2),
        ),
    )
    yield say("Scatter"), say("sigma = {sigma:.4f} in log10 N", sigma=fit.sigma)
    yield from _limit(fit)
    if fit.parameters:
        each = (say("{parameter} = {value:.5g}", parameter=p, value=v) for p, v in fit.parameters.items())
        yield say("Parameters"), "; ".join(each)
    if fit.falls and (line := spreadsheet_line(fit.data)):
        yield (
            say("Spreadsheet"),
            say(
                "S * N^{exponent:.4f} = {coefficient:.5g}, or {stress:.1f} MPa at 1 000 000 cycles",
                exponent=line.exponent,
                coefficient=line.coefficient,
                stress=line.stress_at(1e6),
            ),
        )
        yield "", say("(a trend line of stress on life through the failures, for comparison only)")


def _equation(fit: SnFit) -> str:
    if not fit.falls:
        return say("none")
    return say("log10 N = {a:.4f} - {b:.4f} log10 S, with S in MPa", a=fit.intercept, b=-fit.slope)


def _limit(fit: SnFit) -> Iterator[Row]:
    if fit.fatigue_limit_mpa is not None and fit.fatigue_limit_interval:
        low, high = fit.fatigue_limit_interval
        yield (
            say("Fatigue limit"),
            say(
                "{limit:.1f} MPa (95% interval {low} to {high})",
                limit=fit.fatigue_limit_mpa,
                low=_end(low or 0.0, 1),
                high=_end(high, 1),
            ),
        )


def _answers(report: "SnReport") -> Iterator[Row]:
    asked = report.question
    if report.lives:
        median, design = report.lives
        endless = say("median life without end: the stress is under the fatigue limit")
        yield (
            say("At {stress:g} MPa", stress=asked.at_mpa),
            (endless if math.isinf(median) else say("median life {cycles} cycles", cycles=_cycles(median))),
        )
        yield (
            "",
            say("design life without end")
            if math.isinf(design)
            else say("design life {cycles} cycles", cycles=_cycles(design)),
        )
    if report.strengths and asked.life:
        median, strength = report.strengths
        yield (
            say("At {cycles} cycles", cycles=format_count(asked.life)),
            say("median strength {stress:.1f} MPa", stress=median),
        )
        yield (
            "",
            say("design strength {stress:.1f} MPa", stress=strength)
            if strength
            else say("too few specimens for a design strength"),
        )
    if report.lives or report.strengths:
        yield "", design_label(report)


def design_label(report: "SnReport") -> str:
    asked = report.question
    return say(
        "Design: {survival:g}% survival, {confidence:g}% confidence",
        survival=100 * asked.survival,
        confidence=100 * asked.confidence,
    )


def _end(value: float | None, places: int) -> str:
    return (
        "∞" if value is None or value == math.inf else "-∞" if value == -math.inf else f"{value:.{places}f}"
    )


def _cycles(value: float) -> str:
    """Three figures: the scatter of fatigue lives makes more of them meaningless."""
    if value < 1:
        return "<1"
    return format_count(float(f"{value:.3g}")) if value < 1e12 else f"{value:.2e}"
