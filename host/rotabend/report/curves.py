"""The analyses' sections, each with its figure, its numbers and its warnings."""

import io
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from rotabend.analysis.sn import SnFit
from rotabend.campaign.fits import SeriesFit
from rotabend.language.language import Language
from rotabend.language.message import Message, say, sentences
from rotabend.language.numbers import format_number
from rotabend.report.analyses import Analyses
from rotabend.report.document import Column, Facts, Formulas, Part, Picture, Table, Text
from rotabend.report.wording import series_heading, warnings
from rotabend.results import legend
from rotabend.results.figures import missing_letters_allowed
from rotabend.results.formulas import line_formula, other_forms
from rotabend.results.sn import SnReport, mixed_series_warnings
from rotabend.results.sn_check_figure import CAPTION
from rotabend.results.sn_text import life_text
from rotabend.results.thermal import ThermalReport

_FIGURE_INCHES, _CHECK_INCHES = (7.2, 4.3), (7.2, 3.2)
_MOST_LEVELS = 5
_MOST_DRAWN_POINTS = 500  # a line with more is embedded as pixels, to keep the file small


def sn_section(analyses: Analyses, language: Language, *, log_log: bool) -> Iterator[Part]:
    if analyses.curves:
        yield Text(say("S-N curve"), "section")
    for series in analyses.curves:
        if len(analyses.curves) > 1:
            yield Text(series_heading(series.name), "subsection")
        yield from _curve(series, language, log_log)
    together = analyses.together
    if together:
        yield Text(say("Comparison of the series"), "subsection")
        yield _picture(
            replace(together, log_log=log_log).figure(language, bare=True),
            say("The median curve of each series."),
        )
        if together.comparison:
            yield Text(together.comparison.sentence)


def staircase_section(analyses: Analyses, language: Language) -> Iterator[Part]:
    if analyses.staircases:
        # Translators: the staircase, or up-and-down, method of finding a fatigue strength.
        yield Text(say("Staircase"), "section")
    for name, report in analyses.staircases.items():
        if name or len(analyses.staircases) > 1:
            yield Text(series_heading(name), "subsection")
        yield _picture(report.figure(language, bare=True), say("The staircase test, with its mean strength."))
        specimens = report.points.specimens
        yield Facts([(say("Specimen"), f"{specimens[0]} – {specimens[-1]}"), *report.rows()])
        yield from warnings(language, report.warnings)


def thermal_section(report: ThermalReport | None, why_none: str, language: Language) -> Iterator[Part]:
    if not (report or why_none):
        return
    yield Text(say("Motor temperature"), "section")
    if report is None:
        yield _no_curve(why_none)
        return
    caption = say("The motor's temperature in the longest run in which it was measured.")
    if not report.specimen:
        caption = say("The motor's temperature.")
    yield _picture(report.figure(language, bare=True), caption)
    yield Facts([(say("Specimen"), report.specimen), *report.rows()] if report.specimen else report.rows())
    yield from warnings(language, report.warnings)


def _curve(series: SeriesFit, language: Language, log_log: bool) -> Iterator[Part]:
    if series.fit is None:
        yield _no_curve(series.why_no_curve)
        return
    fit, mixed = series.fit, mixed_series_warnings(series.points)
    report = SnReport(fit, series.name, source_warnings=mixed, stopped=series.points.stopped, log_log=log_log)
    caption = say("Stress against life. An arrow marks a specimen that had not broken when its test ended.")
    yield _picture(report.figure(language, bare=True), caption)
    yield Facts(report.rows(formulas=False))
    if fit.has_negative_slope:
        yield Formulas([line_formula(fit), *other_forms(fit)])
    yield from warnings(language, report.warnings)
    if fit.has_negative_slope:
        yield _lives(fit)
        yield _picture(report.check_figure(language), CAPTION, _CHECK_INCHES)


def _no_curve(why: str) -> Text:
    return Text(sentences(say("No curve could be fitted."), why))


def _lives(fit: SnFit) -> Table:
    """The curves as numbers, at a few of the stresses at which specimens failed."""
    levels = np.unique(fit.data.stress[fit.data.failed].round(1))[::-1]
    chosen = np.unique(np.linspace(0, len(levels) - 1, _MOST_LEVELS).round().astype(int))
    lives: dict[str, Callable[[float], float]] = {say("Median life (cycles)"): fit.median_cycles}
    if fit.has_design_curve:
        lives[say("Design life (cycles)")] = fit.design_cycles
    rows: list[list[str]] = [
        [format_number(level, ".1f"), *(life_text(life(level)) for life in lives.values())]
        for level in levels[chosen].tolist()
    ]
    return Table([Column(name, numeric=True) for name in (legend.STRESS_AXIS, *lives)], rows)


def _picture(figure: Figure, caption: Message, inches: tuple[float, float] = _FIGURE_INCHES) -> Picture:
    for line in (line for axes in figure.axes for line in axes.lines):
        line.set_rasterized(line.get_linestyle() == "None" and np.size(line.get_xdata()) > _MOST_DRAWN_POINTS)
    figure.set_size_inches(inches)
    svg = io.StringIO()
    with missing_letters_allowed():
        figure.savefig(svg, format="svg", dpi=200, metadata=dict.fromkeys(("Date", "Creator", "Type")))
    return Picture(svg.getvalue(), caption)
