"""The analyses, each with its figure, its numbers and its warnings."""

import io
import math
import warnings as python_warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.figure import Figure

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.sn import SnFit
from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.language.numbers import format_count
from rotabend.report.document import Column, Facts, Part, Picture, Table, Text
from rotabend.report.source import Source
from rotabend.report.staircases import staircases
from rotabend.report.wording import facts, sentence, series_name, warnings
from rotabend.results.points import of_series
from rotabend.results.sn import MAX_SERIES, SnReport, fit_points
from rotabend.results.sn_text import sn_rows
from rotabend.results.staircase import StaircaseReport
from rotabend.results.thermal import ThermalReport, thermal_report
from rotabend.tables.read import SnTable

_FIGURE_INCHES = (7.2, 4.3)
_MOST_LEVELS = 5
_MOST_DRAWN_POINTS = 500  # a line with more is embedded as pixels, to keep the file small


@dataclass(frozen=True)
class Analyses:
    """A string in the place of a result says why there is none."""

    curves: dict[str, SnReport | str]  # by series, or one through all of them
    comparison: SnReport | None
    staircases: dict[str, StaircaseReport]
    thermal: ThermalReport | str | None


def analyse(source: Source, model: str) -> Analyses:
    table = source.table
    curves: dict[str, SnReport | str] = {}
    comparison = None
    if source.unit == "MPa" and not np.isnan(table.cycles).any():
        whole, names = _fitted(table, model), list(dict.fromkeys(table.series))
        if 1 < len(names) <= MAX_SERIES:
            curves = {name: _fitted(of_series(table, [name]), model) for name in names}
        if all(isinstance(each, str) for each in curves.values()):
            curves = {"": whole}
        elif not isinstance(whole, str):
            comparison = whole
    return Analyses(curves, comparison, staircases(table), _thermal(source))


def _fitted(table: SnTable, model: str) -> SnReport | str:
    try:
        report = fit_points(table, "", model)
        sn_rows(report)  # intervals are worked out when first asked for, and may be refused only then
    except TooLittleDataError as error:
        return str(error)
    return report


def _thermal(source: Source) -> ThermalReport | str | None:
    """Of the longest run that has temperatures."""
    measured = [run for run, log in source.counted if log.motor_c]
    if not measured:
        return None
    longest = max(measured, key=lambda run: sum(block.duration_s for block in run.blocks))
    try:
        return thermal_report(source.path, specimen=longest.specimen.id)
    except TooLittleDataError as error:
        return str(error)


def sn_section(analyses: Analyses, language: Language) -> Iterator[Part]:
    text = language.text
    if analyses.curves:
        yield Text(text(say("S-N curve")), "section")
    for name, report in analyses.curves.items():
        if len(analyses.curves) > 1:
            yield Text(series_name(language, name), "subsection")
        if isinstance(report, str):
            yield Text(f"{text(say('No curve could be fitted.'))} {sentence(language, report)}")
            continue
        caption = say("Stress against life. An arrow marks a specimen that was unbroken when its test ended.")
        yield _picture(report.figure(), caption, language)
        rows = facts(language, sn_rows(replace(report, series=(), comparison=None))).rows
        yield Facts([(n, value.replace("lack_of_fit_p", text(say("p (lack of fit)")))) for n, value in rows])
        yield from warnings(language, report.warnings)
        if report.fit.falls:
            yield _lives(report.fit, language)
    if together := analyses.comparison:
        yield Text(text(say("Comparison of the series")), "subsection")
        yield _picture(together.figure(), say("The median curve of each series."), language)
        if together.comparison:
            yield Text(text(together.comparison.sentence))


def _lives(fit: SnFit, language: Language) -> Table:
    """The curves as numbers, at a few of the stresses that broke specimens."""
    levels = np.unique(fit.data.stress[fit.data.failed].round(1))[::-1]
    chosen = np.unique(np.linspace(0, len(levels) - 1, _MOST_LEVELS).round().astype(int))
    names = (say("Stress, S (MPa)"), say("Median life (cycles)"), say("Design life (cycles)"))
    rows = [
        [language.number(level, ".1f"), _life(fit.median_cycles(level)), _life(fit.design_cycles(level))]
        for level in levels[chosen].tolist()
    ]
    return Table([Column(language.text(name), numeric=True) for name in names], rows)


def _life(cycles: float) -> str:
    return "∞" if math.isinf(cycles) else "<1" if cycles < 1 else format_count(float(f"{cycles:.3g}"))


def staircase_section(analyses: Analyses, language: Language) -> Iterator[Part]:
    if analyses.staircases:
        yield Text(language.text(say("Staircase")), "section")
    for name, report in analyses.staircases.items():
        if name or len(analyses.staircases) > 1:
            yield Text(series_name(language, name), "subsection")
        yield _picture(report.figure(), say("The up-and-down test, with its mean strength."), language)
        first, last = report.table.specimens[0], report.table.specimens[-1]
        yield Facts(
            [(language.text(say("Specimen")), f"{first} – {last}"), *facts(language, report.rows()).rows]
        )
        yield from warnings(language, report.warnings)


def thermal_section(analyses: Analyses, language: Language) -> Iterator[Part]:
    report, text = analyses.thermal, language.text
    if report is None:
        return
    yield Text(text(say("Motor temperature")), "section")
    if isinstance(report, str):
        yield Text(f"{text(say('No curve could be fitted.'))} {sentence(language, report)}")
        return
    yield _picture(report.figure(), say("The motor's temperature in the longest run that has it."), language)
    yield Facts([(text(say("Specimen")), report.specimen or ""), *facts(language, report.rows()).rows])
    yield from warnings(language, report.warnings)


def _picture(figure: Figure, caption: str, language: Language) -> Picture:
    """Without the title and warnings that it carries when it travels alone."""
    axes = figure.axes[0]
    axes.set_title("", loc="left")
    for note in list(axes.texts):
        if note.get_text().startswith("Warning: "):
            note.remove()
    for line in axes.lines:
        line.set_rasterized(line.get_linestyle() == "None" and np.size(line.get_xdata()) > _MOST_DRAWN_POINTS)
    figure.set_size_inches(_FIGURE_INCHES)
    svg = io.StringIO()
    with python_warnings.catch_warnings():
        python_warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(svg, format="svg", dpi=200, metadata=dict.fromkeys(("Date", "Creator", "Type")))
    return Picture(svg.getvalue(), language.text(caption))
