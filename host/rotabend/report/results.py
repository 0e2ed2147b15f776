"""The report's presenter: each analysis as a section, with its charts, its numbers and its caveats."""

import io
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from rotabend.common import result as common
from rotabend.common.result import Result, WriteUp
from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.report.document import Column, Facts, Formulas, Part, Picture, Table, Text
from rotabend.report.wording import series_heading, warnings
from rotabend.results.analyses import analyse
from rotabend.results.figures import missing_letters_allowed
from rotabend.results.painting import paint
from rotabend.results.source import Analysis, Source

_FIGURE_INCHES = (7.2, 4.3)
_CHECK_INCHES = (7.2, 3.2)
_MOST_DRAWN_POINTS = 500  # a line with more is embedded as pixels, to keep the file small


class Entry(NamedTuple):
    """One result as the report gives it."""

    heading: str  # empty for the only result of its section, if it needs no name
    name: str  # before its sentences on the first page
    result: Result
    write_up: WriteUp


class Section(NamedTuple):
    """An analysis and its results."""

    analysis: Analysis
    entries: list[Entry]


def sections_of(source: Source) -> list[Section]:
    """Every analysis that the source has data for. A result's parts come before the result itself."""
    sections = []
    for analysis, results in analyse(source):
        entries = []
        for result in results:
            entries += [_entry(part, is_one_of_several=True) for part in result.parts]
            entry = _entry(result, is_one_of_several=len(results) > 1)
            if result.parts:
                entry = entry._replace(heading=say("Comparison of the series"))
            entries.append(entry)
        sections.append(Section(analysis, entries))
    return sections


def section_parts(section: Section, source: Source, language: Language, *, log_log: bool) -> Iterator[Part]:
    """The section as parts of a document."""
    yield Text(section.analysis.title, "section")
    for entry in section.entries:
        result = entry.result
        if entry.heading:
            yield Text(entry.heading, "subsection")
        if result.chart:
            chart = result.chart()
            yield _picture(paint(chart, language, log_log=log_log), chart.caption, _FIGURE_INCHES)
        yield from _facts(result.facts, entry.write_up.formulas)
        yield from map(Text, result.notes)
        # Those of the specimens that were left out stand under "Deviations".
        yield from warnings(language, [each for each in result.caveats if each not in source.points.warnings])
        yield from map(_table, [*result.tables, *entry.write_up.tables])
        if result.check:
            yield _picture(result.check.draw(language), result.check.caption, _CHECK_INCHES)


def _entry(result: Result, *, is_one_of_several: bool) -> Entry:
    if result.write_up:
        write_up = result.write_up()
    else:
        write_up = WriteUp(summary=[fact.sentence for fact in result.answers])
    name = series_heading(result.subject)
    if is_one_of_several:
        return Entry(heading=name, name=name, result=result, write_up=write_up)
    if result.subject:
        return Entry(heading=name, name="", result=result, write_up=write_up)
    return Entry(heading="", name="", result=result, write_up=write_up)


def _facts(facts: Sequence[common.Fact], more: Sequence[common.Formula]) -> Iterator[Part]:
    lines = [line for fact in facts if fact.formula is None for line in fact.lines()]
    if lines:
        yield Facts(lines)
    formulas = [fact.formula for fact in facts if fact.formula]
    formulas[1:1] = more  # beside the curve's own
    if formulas:
        yield Formulas(list(formulas))


def _table(table: common.Table) -> Table:
    columns = [Column(column.heading, numeric=column.numeric) for column in table.columns]
    return Table(columns, [list(row) for row in table.rows()])


def _picture(figure: Figure, caption: str, inches: tuple[float, float]) -> Picture:
    for axes in figure.axes:
        for line in axes.lines:
            is_markers = line.get_linestyle() == "None"
            line.set_rasterized(is_markers and np.size(line.get_xdata()) > _MOST_DRAWN_POINTS)
    figure.set_size_inches(inches)
    svg = io.StringIO()
    with missing_letters_allowed():
        figure.savefig(svg, format="svg", dpi=200, metadata=dict.fromkeys(("Date", "Creator", "Type")))
    return Picture(svg.getvalue(), caption)
