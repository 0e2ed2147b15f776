"""The table of specimens, and the notes on them."""

import math
from collections.abc import Iterator

from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.report.conditions import level_format, level_name
from rotabend.report.document import Column, Part, Table, Text
from rotabend.report.source import Source
from rotabend.report.wording import UNKNOWN, day, is_dated, outcome_name, series_name

_LEFT_OUT, _DEVIATES = "†", "*"


def specimen_table(source: Source, language: Language, deviating: set[str]) -> Iterator[Part]:
    runs, text, fitted = source.runs, language.text, set(source.points.rows)

    def numbers(values: list[float | None], spec: str) -> list[str]:
        return ["" if value is None else language.number(value, spec) for value in values]

    marks = [
        _DEVIATES * (run.specimen.id in deviating) + _LEFT_OUT * (row not in fitted)
        for row, run in enumerate(runs)
    ]
    outcomes = [
        f"{outcome_name(language, run.verdict)} {mark}".strip()
        + (f"\n{text(say('Simulated')).upper()}" if run.simulated and not source.points.simulated else "")
        for run, mark in zip(runs, marks, strict=True)
    ]
    names = [run.specimen.group for run in runs]
    cells = {
        Column(text(say("Specimen")), 1): [run.specimen.id for run in runs],
        Column(text(say("Series")), 1): [series_name(language, n) for n in names if len(set(names)) > 1],
        Column(f"{text(say('Diameter'))}\n(mm)", numeric=True): numbers(
            [run.specimen.diameter_mm for run in runs], ".2f"
        ),
        Column(f"{text(say('Weights'))}\n(kg)", numeric=True): numbers(
            [run.blocks[-1].mass_kg for run in runs], ".2f"
        ),
        Column(f"{text(level_name(source))}\n({source.unit})", numeric=True): numbers(
            [run.stress_mpa for run in runs], level_format(source)
        ),
        Column(text(say("Cycles")), numeric=True): [
            "" if math.isnan(life) else language.count(life) for life in source.lives
        ],
        Column(text(say("Outcome")), 1): outcomes,
        Column(text(say("Started"))): [
            day(language, run.blocks[0].started_s) if is_dated(run) else "" for run in runs
        ],
    }
    cells = {column: values for column, values in cells.items() if any(values)}
    yield Text(text(say("Results by specimen")), "section")
    yield Table(list(cells), [[cell or UNKNOWN for cell in row] for row in zip(*cells.values(), strict=True)])
    keys = {_DEVIATES: say("See the deviations."), _LEFT_OUT: say("Left out of the analysis.")}
    if used := [f"{mark} {text(key)}" for mark, key in keys.items() if mark in "".join(marks)]:
        yield Text(" ".join(used), "remark")


def notes(source: Source, language: Language) -> Iterator[Part]:
    """A note that several specimens share stands once."""
    bearers: dict[str, list[str]] = {}
    for run in source.runs:
        if run.specimen.notes.strip():
            bearers.setdefault(run.specimen.notes, []).append(run.specimen.id)
    if bearers:
        yield Text(language.text(say("Notes on the specimens")), "section")
        columns = [Column(language.text(say("Specimens")), 1), Column(language.text(say("Note")), 3)]
        yield Table(columns, [[", ".join(names), note] for note, names in bearers.items()])
