"""The table of specimens, and the notes on them."""

import base64
import math
from collections.abc import Iterable, Iterator, Sequence

from rotabend.campaign.events import EventKind
from rotabend.campaign.records import FRACTURE_NAMES
from rotabend.language.language import Language
from rotabend.language.message import Message, figures, joined, say, sentences
from rotabend.language.numbers import format_count, format_number
from rotabend.report.conditions import level_format, level_name
from rotabend.report.document import Column, Facts, Part, Photos, Table, Text
from rotabend.report.source import ReportSource
from rotabend.report.wording import UNKNOWN, outcome_name, series_heading

_LEFT_OUT, _DEVIATES = "†", "*"
_FOOTNOTES = {_DEVIATES: say("See the deviations."), _LEFT_OUT: say("Left out of the analysis.")}


def specimen_table(source: ReportSource, language: Language, deviating: set[str]) -> Iterator[Part]:
    runs, fitted = source.runs, set(source.points.rows)
    marks = [
        _DEVIATES * (run.specimen.id in deviating) + _LEFT_OUT * (row not in fitted)
        for row, run in enumerate(runs)
    ]
    outcomes = []
    for run, mark in zip(runs, marks, strict=True):
        outcome = sentences(outcome_name(language, run.verdict), mark)
        if run.simulated and not source.points.simulated:
            # Translators: it marks one simulated specimen among real ones.
            outcome = joined("\n", [outcome, say("SIMULATED")])
        outcomes.append(outcome)
    series = [run.specimen.group for run in runs]
    stresses = _numbers((run.stress_mpa for run in runs), level_format(source))
    days = [language.day(run.started_s) if run.started_s else "" for run in runs]
    columns: list[tuple[Column, Sequence[str]]] = [
        (Column(say("Specimen"), 1), [run.specimen.id for run in runs]),
        (Column(say("Series"), 1), [series_heading(name) for name in series] if len(set(series)) > 1 else []),
        (_quantity(say("Diameter"), "mm"), _numbers((run.specimen.diameter_mm for run in runs), ".2f")),
        (_quantity(say("Weights"), "kg"), _numbers((run.blocks[-1].mass_kg for run in runs), ".2f")),
        (_quantity(level_name(source), source.points.unit), stresses),
        (Column(say("Cycles"), numeric=True), _numbers(source.lives, ",.0f")),
        (Column(say("Outcome"), 1), outcomes),
        # Translators: the heading over the days on which the tests began.
        (Column(say("Started")), days),
    ]
    headings, cells = zip(*(each for each in columns if any(each[1])), strict=True)
    yield Text(say("Results by specimen"), "section")
    yield Table(list(headings), [[cell or UNKNOWN for cell in row] for row in zip(*cells, strict=True)])
    footnotes = [sentences(mark, note) for mark, note in _FOOTNOTES.items() if mark in "".join(marks)]
    if footnotes:
        yield Text(sentences(*footnotes), "remark")


def fractures(source: ReportSource, *, photos: bool) -> Iterator[Part]:
    by_position = {
        name: ", ".join(run.specimen.id for run in source.runs if run.fracture is position)
        for position, name in FRACTURE_NAMES.items()
    }
    rows: list[tuple[str, str]] = [(name, ids) for name, ids in by_position.items() if ids]
    pictures = [
        (base64.b64encode(jpeg).decode(), run.specimen.id)
        for run, log in zip(source.runs, source.logs, strict=True)
        for jpeg in (log.photos if photos else ())
    ]
    if rows or pictures:
        yield Text(say("Fractures"), "section")
    if rows:
        yield Facts(rows)
    if pictures:
        yield Photos(pictures)


def notes(source: ReportSource, language: Language) -> Iterator[Part]:
    """A note that several specimens share stands once."""
    specimens_by_note: dict[str, list[str]] = {}
    for run in source.runs:
        if run.specimen.notes.strip():
            specimens_by_note.setdefault(run.specimen.notes, []).append(run.specimen.id)
    remarks = [
        [run.specimen.id, language.date(event.time_s), format_count(event.cycles), event.text]
        for run, log in zip(source.runs, source.logs, strict=True)
        for event in log.events
        if event.kind is EventKind.REMARK
    ]
    if specimens_by_note or remarks:
        yield Text(say("Notes on the specimens"), "section")
    if specimens_by_note:
        columns = [Column(say("Specimens"), 1), Column(say("Note"), 3)]
        yield Table(columns, [[", ".join(names), note] for note, names in specimens_by_note.items()])
    if remarks:
        when = [Column(say("Date")), Column(say("Cycles"), numeric=True)]
        yield Table([Column(say("Specimen"), 1), *when, Column(say("Remark"), 3)], remarks)


def _quantity(name: Message, unit: str) -> Column:
    return Column(figures("{name}\n({unit})", name=name, unit=unit), numeric=True)


def _numbers(values: Iterable[float | None], spec: str) -> list[str]:
    """Blank where there is none."""
    return ["" if value is None or math.isnan(value) else format_number(value, spec) for value in values]
