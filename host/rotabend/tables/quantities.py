"""A column as a quantity in our units."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import Message, say
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.notation import is_gap, numbers
from rotabend.tables.rows import Stored
from rotabend.tables.titles import unit_in_titles
from rotabend.tables.units import LOADS, UNITS, Unit, unit_named, units_among
from rotabend.tables.vocabulary import words_of, yes_or_no

_SUFFIX = re.compile(r"(?<=\d)\s*([^\d\s.,:][^\d]*2?)$")
_FACTOR = re.compile(r"\s*(\d*[.,]?\d+)(?:\s+(.*)|$)").match

# Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
NOT_POSITIVE = say("not above zero: correct it or remove the row")


def unit_of(columns: Columns, role: str) -> tuple[Unit | None, list[str]]:
    """The unit from an option, the header, the cells, a column of units or a title; and the bare cells."""
    unit, cells = _unit_of(columns, role)
    if unit:
        columns.description.units[role] = unit.name
    return unit, cells


def _unit_of(columns: Columns, role: str) -> tuple[Unit | None, list[str]]:
    header, cells = columns.header(role), columns[role]
    words = [*header.words, *header.bracketed]
    if (suffix := _SUFFIX.search(cells[0][:60].strip())) and units_among(role, words_of(suffix[1])):
        bare = [cell.strip().removesuffix(suffix[1]) for cell in cells]
        if units_among(role, words) or all(a != b.strip() or not a for a, b in zip(bare, cells, strict=True)):
            cells, words = bare, words + words_of(suffix[1])
    choices = ", ".join(dict.fromkeys(unit.name for unit in UNITS[role].values()))
    if given := columns.reading.units.get(role):
        if not (unit := _given_unit(role, given)):
            raise InputError(
                say(
                    "The unit {unit!r} is not known for {role}: use one of {choices}.",
                    unit=given,
                    role=advice.role_name(role),
                    choices=choices,
                )
            )
        return unit, cells
    units = units_among(role, words)
    by_row = _units_by_row(columns, role)
    if len(set(by_row)) > 1 and not units:
        return _in_our_unit(columns, role, cells, by_row)
    units.update(by_row)
    # A logger writes its serial number in brackets, after the unit.
    remarked = role in ("temperature", "ambient") and units and len(header.strange(role)) > 2
    if len(units) > 1 or (header.strange(role) and not remarked):
        raise InputError(
            say(
                "In {path}, the unit of {column} is not clear.", path=columns.path, column=columns.name(role)
            ),
            advice.remedy(
                say("Give it with {option}, one of {choices}.", option=advice.any_unit(role), choices=choices)
            ),
            advice.FACTOR_FIRST if any(word[-1].isdigit() for word in header.strange(role)) else "",
        )
    return (units.pop() if units else unit_in_titles(columns, role)), cells


def _given_unit(role: str, given: str) -> Unit | None:
    """It may have a factor before it, as in `0.1 C`."""
    words, factor = words_of(given), 1.0
    if named := [unit for unit in UNITS[role].values() if unit.name == given]:
        return named[0]
    if (scaled := _FACTOR(given)) and words[0] not in set(UNITS[role]) - {"1"}:
        words, factor = words_of(scaled[2] or "1"), float(scaled[1].replace(",", "."))
    units = units_among(role, words)
    if len(units) != 1 or any(word[-1].isdigit() and word not in UNITS[role] for word in words):
        return None
    unit = units.pop()
    if factor == 1:
        return unit
    if not factor or (unit in LOADS.values() and role == "stress"):
        return None
    return Unit(f"{factor:g} {unit.name}", unit.factor * factor, unit.offset / factor)


def guessed_unit(columns: Columns, role: str, word: str) -> Unit:
    unit = UNITS[role][word]
    problem = say(
        "{name} has no unit, and is taken as {unit} by the size of its numbers.",
        name=columns.name(role),
        unit=unit.name,
    )
    columns.warn(problem, advice.give_unit(role))
    return unit


def _units_by_row(columns: Columns, role: str) -> list[Unit]:
    """A blank is as the row above."""
    if (units_role := f"{role} unit") not in columns:
        return []
    known = {cell: unit_named(role, cell) for cell in set(columns[units_role])}
    units: list[Unit] = []
    for row, cell in enumerate(columns[units_role]):
        unit = known[cell] if cell.strip() else units[-1] if units else None
        if unit is None or (
            units and (unit in LOADS.values() or units[0] in LOADS.values()) and unit != units[0]
        ):
            # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
            raise columns.refuse(units_role, row, say("not a unit that suits its column: correct it"))
        units.append(unit)
    return units


def _in_our_unit(columns: Columns, role: str, cells: list[str], units: list[Unit]) -> tuple[Unit, list[str]]:
    below = 1000 if role == "temperature" else math.inf
    values = numbers(columns, role, cells, 1, below=below, gaps=True).tolist()
    columns.note(say("Each row is in the unit that {name} gives it.", name=columns.name(f"{role} unit")))
    ours = next(unit for unit in UNITS[role].values() if unit[1:] == (1, 0) and unit not in LOADS.values())
    pairs = zip(values, units, strict=True)
    return ours, [Stored((value + unit.offset) * unit.factor) for value, unit in pairs]


def measured(
    columns: Columns, role: str, default: Unit, below: float = 1000
) -> tuple[NDArray[np.float64], Unit | None]:
    """A temperature or a size, NaN where there is none; and its unit, if the table states one."""
    if role not in columns:
        return np.full(len(columns.lines), np.nan), None
    stated, cells = unit_of(columns, role)
    unit = stated or default
    values = numbers(columns, role, cells, unit.factor, below=below, gaps=True)
    return (values + unit.offset) * unit.factor, stated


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


def need_numbers(columns: Columns, *roles: str) -> None:
    """Of these columns, one with no number loses its role. Raises InputError if that leaves none."""
    held = [role for role in roles if role in columns]
    empty = [role for role in held if all(map(is_gap, columns[role]))]
    if empty == held:
        problem = say("In {path}, {name} holds no number.", path=columns.path, name=columns.name(held[0]))
        raise InputError(problem, advice.choose(advice.column(held[0])))
    for role in empty:
        del columns.cells[columns.places.pop(role)]


def refuse_unless(
    columns: Columns, role: str, good: NDArray[np.bool_], problem: str, remedy: Message | None = None
) -> None:
    if not good.all():
        raise columns.refuse(role, int(good.argmin()), problem, remedy)
