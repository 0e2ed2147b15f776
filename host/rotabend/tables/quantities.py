"""A column as a quantity in our units."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import Message, by_face, say, sentences
from rotabend.tables import advice
from rotabend.tables.cells import Columns
from rotabend.tables.notation import numbers
from rotabend.tables.units import LOADS, UNITS, Unit, units_among
from rotabend.tables.vocabulary import AMPLITUDE, NO, RANGE, YES, meaning, words_of

_MAX_MPA = 10_000  # no metal bears it
# Not `load`, which is pyLife's name for the stress.
_FORCES = frozenset({"carga", "last", "force", "forca", "fuerza", "kraft"})
_BOUND = re.compile(r"^\s*(>=?|≥)|\+\s*$")
_AFTER_LIFE = re.compile(r"(?<=\d)\s*(?:cycles|ciclos|zyklen)?\s*(?:\(([^()]*)\))?\s*$", re.IGNORECASE)
_SUFFIX = re.compile(r"(?<=\d)\s*([^\d\s.,:][^\d]*2?)$")

# Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
NOT_POSITIVE = say("not above zero: correct it or remove the row")


def unit_of(columns: Columns, role: str) -> tuple[Unit | None, list[str]]:
    """The unit that --unit, the header or every cell gives, and the cells without it."""
    header, cells = columns.header(role), columns[role]
    words = [*header.words, *header.bracketed]
    if (suffix := _SUFFIX.search(cells[0][:60].strip())) and units_among(role, words_of(suffix[1])):
        bare = [cell.strip().removesuffix(suffix[1]) for cell in cells]
        if units_among(role, words) or all(a != b.strip() or not a for a, b in zip(bare, cells, strict=True)):
            cells, words = bare, words + words_of(suffix[1])
    choices = ", ".join(dict.fromkeys(unit.name for unit in UNITS[role].values()))
    if given := columns.reading.units.get(role):
        units = {unit for unit in UNITS[role].values() if unit.name == given}
        units = units or units_among(role, words_of(given))
        if len(units) != 1:
            raise InputError(
                say(
                    "The unit {unit!r} is not known for {role}: use one of {choices}.",
                    unit=given,
                    role=advice.role_name(role),
                    choices=choices,
                )
            )
        return units.pop(), cells
    units = units_among(role, words)
    if len(units) > 1 or header.strange(role):
        raise InputError(
            say(
                "In {path}, the unit of {column} is not clear.", path=columns.path, column=columns.name(role)
            ),
            advice.remedy(
                say("Give it with {option}, one of {choices}.", option=advice.any_unit(role), choices=choices)
            ),
        )
    return (units.pop() if units else None), cells


def stress(columns: Columns, *, loads: bool) -> tuple[NDArray[np.float64], str]:
    """Amplitudes in MPa, or with `loads` in the table's own unit of load; and that unit."""
    stated, cells = unit_of(columns, "stress")
    unit, name = stated or UNITS["stress"]["mpa"], columns.name("stress")
    if not stated:
        _refuse_a_unit_elsewhere(columns)
    is_load = unit in LOADS.values()
    if is_load and not loads:
        raise InputError(
            say(
                "In {path}, {column} is a load in {unit}, not a stress.",
                path=columns.path,
                column=name,
                unit=unit.name,
            ),
            advice.remedy(
                say("Add a column of stress, or name one with {option}.", option=advice.column("stress"))
            ),
            by_face(terminal=say("`rotabend plan` works out the stress from a load.")),
        )
    below = _MAX_MPA / unit.factor if not is_load else math.inf
    values = numbers(columns, "stress", cells, unit.factor, below=below) * unit.factor
    refuse_unless(columns, "stress", values > 0, NOT_POSITIVE)
    header = columns.header("stress")
    words = {*header.words, *header.bracketed}
    if given := set(words_of(columns.reading.units.get("stress", ""))) & (RANGE | AMPLITUDE):
        words = given
    if words & RANGE and words & AMPLITUDE:
        raise InputError(
            say("In {path}, {column} may be a range or an amplitude.", path=columns.path, column=name),
            advice.remedy(
                advice.use(*(advice.stress_kind(unit.name, kind) for kind in ("range", "amplitude")))
            ),
        )
    if words & RANGE:
        values /= 2
        told = say("Stress is half of the range {name}, in {unit}.", name=name, unit=unit.name)
    elif stated:
        told = say("Stress is {name}, in {unit}.", name=name, unit=unit.name)
    else:
        told = say("Stress is {name}, taken as MPa.", name=name)
    columns.how_read.append(told)
    give_unit = advice.remedy(say("Give its unit with {option}.", option=advice.any_unit("stress")))
    if not stated and _FORCES.intersection(header.words):
        problem = say(
            "{column} has no unit, and is taken as a stress in MPa: if it is a weight or a force, "
            "so are the results.",
            column=name,
        )
        columns.warnings.append(sentences(problem, give_unit))
    if not is_load and values.max() >= _MAX_MPA:
        problem = say("No metal bears {stress:g} MPa: check the column of stress.", stress=values.max())
        columns.warnings.append(sentences(problem, give_unit))
    return values, unit.name if is_load else "MPa"


def _refuse_a_unit_elsewhere(columns: Columns) -> None:
    """MPa is not assumed where a title, a note or a column of units, speaks of another unit of stress."""
    texts = [*columns.layout.title(), *columns.asides, *(cells[0] for cells in columns.cells.values())]
    for unit in units_among("stress", (word for text in texts for word in words_of(text) if len(word) > 2)):
        if unit.factor != 1 and unit.name != "GPa":  # which would be the modulus
            raise InputError(
                say(
                    "In {path}, {column} has no unit, and the file mentions {unit}.",
                    path=columns.path,
                    column=columns.name("stress"),
                    unit=unit.name,
                ),
                advice.remedy(advice.use(advice.unit("stress", unit.name), advice.unit("stress", "MPa"))),
            )


def lives(columns: Columns, *, gaps: bool) -> tuple[NDArray[np.float64], list[bool]]:
    """The cycles, and which of them are written as lower bounds, like >10000000."""
    if "cycles" not in columns:
        return np.full(len(columns.lines), np.nan), [False] * len(columns.lines)
    unit, cells = unit_of(columns, "cycles")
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
    columns.how_read.append(
        say("Cycles are {name} times {factor:.10g}.", name=name, factor=factor)
        if factor != 1
        else say("Cycles are {name}.", name=name)
    )
    return values, exceeded


def _bare_life(cell: str) -> tuple[str, bool]:
    """The number in `>1e7`, `45836 ciclos` or `1e7 (run-out)`, and whether the life is longer than it."""
    whole = False
    if len(cell) < 100 and (after := _AFTER_LIFE.search(cell)) and after[0].strip():
        whole = meaning(after[1] or "") == "runout"
        cell = cell[: after.start()] if whole or after[1] is None else cell
    return (_BOUND.sub("", cell), True) if _BOUND.search(cell) else (cell, whole)


def measured(columns: Columns, role: str, default: Unit) -> tuple[NDArray[np.float64], Unit | None]:
    """A temperature or a size, NaN where there is none; and its unit, if the table states one."""
    if role not in columns:
        return np.full(len(columns.lines), np.nan), None
    stated, cells = unit_of(columns, role)
    unit = stated or default
    values = numbers(columns, role, cells, unit.factor, below=1000, gaps=True)
    return (values + unit.offset) * unit.factor, stated


def yes_or_no(cell: str) -> bool | None:
    word = " ".join(words_of(re.sub(r"[.,]0+\s*$", "", cell)))
    return None if "-" in cell else True if word in YES else False if word in NO else None


def flags(columns: Columns, role: str) -> NDArray[np.bool_]:
    """False throughout, if there is no such column."""
    if role not in columns:
        return np.zeros(len(columns.lines), np.bool_)
    known = {cell: yes_or_no(cell) for cell in set(columns[role])}
    values = [known[cell] for cell in columns[role]]
    if None in values:
        raise columns.refuse(
            role,
            values.index(None),
            # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
            say("neither 1 nor 0"),
            say("Correct it, or leave the column out with {option}.", option=advice.no_column(role)),
        )
    return np.array(values, np.bool_)


def refuse_unless(
    columns: Columns, role: str, good: NDArray[np.bool_], problem: str, remedy: Message | None = None
) -> None:
    if not good.all():
        raise columns.refuse(role, int(good.argmin()), problem, remedy)
