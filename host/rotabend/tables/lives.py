"""A column of lives in cycles, and which of them are written as lower bounds."""

import re
from statistics import median

import numpy as np
from numpy.typing import NDArray

from rotabend.language.message import say
from rotabend.language.numbers import format_count
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.content import rough_values
from rotabend.tables.notation import numbers
from rotabend.tables.quantities import NOT_POSITIVE, refuse_unless, unit_of
from rotabend.tables.titles import legend_in
from rotabend.tables.vocabulary import meaning

STAR = "*"
_BOUND = re.compile(r"^\s*(>=?|≥)|(\+|→|->|↗)\s*$")
_AFTER_LIFE = re.compile(
    r"(?<=\d)\s*(?:cycles|ciclos|zyklen)?\s*(?:\(([^()]*)\)|(\D{2,20}))?\s*$", re.IGNORECASE
)
_STARRED = re.compile(r"^\s*[*†]+|\s*\(?[*†]+\)?\s*$")


def lives(columns: Columns, *, gaps: bool) -> tuple[NDArray[np.float64], list[bool]]:
    """The cycles, and which of them are written as lower bounds, like >10000000."""
    if "cycles" not in columns:
        return np.full(len(columns.lines), np.nan), [False] * len(columns.lines)
    _drop_limit(columns)
    unit, cells = unit_of(columns, "cycles")
    cells = _without_stars(columns, cells)
    factor, name = unit.factor if unit else 1, columns.name("cycles")
    bare, exceeded = map(list, zip(*map(_bare_life, cells), strict=True))
    values = np.round(numbers(columns, "cycles", bare, factor, gaps=gaps) * factor, 6)
    refuse_unless(columns, "cycles", ~(values < 0), NOT_POSITIVE)
    if factor == 1 and not (columns.reading.decimal or "cycles" in columns.reading.units):
        # A spreadsheet in English turns a pasted 45.836 into forty-five and a bit.
        thousandths = (values < 1000) & (values % 1 != 0) & (np.round(values, 3) == values)
        refuse_unless(
            columns,
            "cycles",
            ~thousandths,
            # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
            say("not a whole count"),
            say(
                "Correct it, or give the unit with {thousands} or {ones}.",
                thousands=advice.unit("cycles", "10^3", typed="thousands"),
                ones=advice.unit("cycles", "1"),
            ),
        )
    columns.note(
        say("Cycles are {name} times {factor:.10g}.", name=name, factor=factor)
        if factor != 1
        else say("Cycles are {name}.", name=name)
    )
    return values, exceeded


def _bare_life(cell: str) -> tuple[str, bool]:
    """The number in `>1e7`, `45836 ciclos` or `1e7 (run-out)`, and whether the life is longer than it."""
    whole = False
    if len(cell) < 100 and (after := _AFTER_LIFE.search(cell)) and after[0].strip():
        said = after[1] or after[2]
        whole = meaning(said or "") == "runout"
        cell = cell[: after.start()] if whole or said is None else cell
    return (_BOUND.sub("", cell), True) if _BOUND.search(cell) else (cell, whole)


def _drop_limit(columns: Columns) -> None:
    """`N (1000000)` over lives of up to a million gives where the tests stop, and is no multiplier."""
    header, values = columns.header("cycles"), rough_values(columns["cycles"])
    if not (header.limit and values) or "cycles" in columns.reading.units:
        return
    if median(values) * header.limit > 1e9 and max(values) <= 1.5 * header.limit:
        columns.layout.header[columns.places["cycles"]] = re.sub(r"\s*[(\[].*", "", header.text)
        limit = format_count(header.limit)
        columns.note(say("The {limit} in {name!r} is where the tests stop.", limit=limit, name=header.text))


def _without_stars(columns: Columns, cells: list[str]) -> list[str]:
    """A star means what a footnote says. One that marks a run-out becomes >."""
    starred = [row for row, cell in enumerate(cells) if _STARRED.search(cell)]
    if not starred:
        return cells
    legend = {outcome for mark, outcome in legend_in(columns.texts).items() if not mark.strip("*†")}
    marks = {cells[row].count("*") for row in starred}
    unbroken = (legend == {"runout"} and len(marks) == 1) or columns.reading.runouts == STAR
    if unbroken:
        columns.note(say("A star counts as >."))
    elif "outcome" in columns or columns.reading.runouts:
        lines = columns.lines_of(starred)
        columns.warn(say("A life has a star, whose meaning is not known (line {lines}).", lines=lines))
    else:
        raise columns.refuse(
            "cycles",
            starred[0],
            # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
            say("and nothing says what the star means"),
            say("If it marks a run-out, use {option}.", option=advice.runout_mark(STAR)),
        )
    return [">" * unbroken + _STARRED.sub("", cell) if _STARRED.search(cell) else cell for cell in cells]
