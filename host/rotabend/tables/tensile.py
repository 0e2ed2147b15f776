"""A tensile machine's export, as engineering stress against strain."""

import math
import re
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import Message, by_face, say, sentences
from rotabend.tables import advice
from rotabend.tables.account import account_for_the_rest
from rotabend.tables.cells import read_columns
from rotabend.tables.columns import Columns
from rotabend.tables.layout import Shape
from rotabend.tables.notation import numbers
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.tables.problems import Problems
from rotabend.tables.quantities import unit_of
from rotabend.tables.sheets import MAX_ROWS, open_sheets
from rotabend.tables.units import LENGTHS, UNITS, Unit
from rotabend.tables.vocabulary import NAMES, TRAVEL, words_of

_BY_FORCE = Shape(("force", "strain"), ("stress",), MAX_ROWS, is_log=True)
_BY_STRESS = Shape(("strain", "stress"), ("force",), MAX_ROWS, is_log=True)
_STIFFEST_MPA = 700_000  # no metal is stiffer
_LEAST_MPA = 15  # nor weaker
_STATED_MM = re.compile(r"(\D+?)[\s:=;,]+(\d+(?:[.,]\d+)?)\W*(mm)?\W*").fullmatch
_DIAMETER, _GAUGE = {"diameter", "diametro", "durchmesser"}, {"gauge", "gage", "base", "messlange", "inicial"}
_LENGTH = {"length", "comprimento", "messlange", "longitud"}
_AFTERWARDS = {"final", "after", "fracture", "ruptura", "apos", "grip", "head", "parallel"}

Floats = NDArray[np.float64]


class Gauge(Enum):
    """What measured the strain, going by its header."""

    EXTENSOMETER = auto()
    UNKNOWN = auto()
    CROSSHEAD = auto()


@dataclass(frozen=True, eq=False)
class TensileTable:
    strain: Floats  # NaN once the extensometer is off
    stress_mpa: Floats
    gauge: Gauge
    diameter_mm: float | None
    gauge_mm: float | None
    how_read: Message
    warnings: tuple[Message, ...]


def read_tensile_table(
    path: Path, diameter_mm: float | None, gauge_mm: float | None, reading: TableOptions = AS_WRITTEN
) -> TensileTable:
    """A size that is not given is taken from the lines above the table."""
    sheets, problems = open_sheets(path, reading.sheet), Problems()
    try:
        columns = read_columns(path, _BY_FORCE, reading, sheets)
    except InputError as refusal:
        try:
            columns = read_columns(path, _BY_STRESS, reading, sheets)
        except InputError:
            raise refusal from None
    by_force = "force" in columns and ("stress" not in columns or bool(diameter_mm))
    diameter_mm, gauge_mm = (
        diameter_mm or _stated(columns, _DIAMETER),
        gauge_mm or _stated(columns, _GAUGE, _LENGTH),
    )
    stress = np.array([math.inf])
    with problems.noted():
        stress = _from_force(columns, diameter_mm) if by_force else _stress(columns)
    with problems.noted():
        strain = _strain(columns, gauge_mm, float(np.nanmax(np.nan_to_num(stress, posinf=0))))
    problems.refuse_if_any()
    account_for_the_rest(columns)
    told, read = columns.description, ~np.isnan(stress)
    return TensileTable(
        strain[read], stress[read], _gauge(columns), diameter_mm, gauge_mm, told.text, tuple(told.warnings)
    )


def _stated(columns: Columns, *names: set[str]) -> float | None:
    for _, row in columns.layout.titles():
        found = _STATED_MM(" ".join(row).strip()[:200])
        words = set(words_of(found[1])) if found else set()
        if (
            found
            and all(words & each for each in names)
            and not words & _AFTERWARDS
            and (found[3] or "mm" in words)
        ):
            return float(found[2].replace(",", ".")) or None
    return None


def _stress(columns: Columns) -> Floats:
    unit, cells = unit_of(columns, "stress")
    name, factor = columns.name("stress"), unit.factor if unit else 1
    if unit:
        columns.note(say("Stress is {name}, in {unit}.", name=name, unit=unit.name))
    else:
        columns.note(say("Stress is {name}, taken as MPa.", name=name))
    return numbers(columns, "stress", cells, factor, below=10_000 / factor, gaps=True) * factor


def _from_force(columns: Columns, diameter_mm: float | None) -> Floats:
    if diameter_mm is None:
        raise InputError(
            say("{path} gives a force, so it needs the specimen's diameter.", path=columns.path),
            by_face(terminal=say("Give it with --diameter.")),
        )
    unit, cells = unit_of(columns, "force")
    per_unit = numbers(columns, "force", cells, 1, gaps=True) / (math.pi * diameter_mm**2 / 4)
    unit = unit or _guessed(columns, "force", "kn" if np.nanmax(per_unit) < _LEAST_MPA else "n")
    name = columns.name("force")
    columns.note(
        say(
            "Force is {name}, in {unit}, on {diameter:g} mm.", name=name, unit=unit.name, diameter=diameter_mm
        )
    )
    return per_unit * unit.factor


def _strain(columns: Columns, gauge_mm: float | None, tensile_mpa: float) -> Floats:
    unit, cells = unit_of(columns, "strain")
    values, name = numbers(columns, "strain", cells, 1, below=1000, gaps=True), columns.name("strain")
    span = float(np.ptp(values[~np.isnan(values)])) if not np.isnan(values).all() else 0.0
    is_strain = bool({"strain", "dehnung", "especifica"}.intersection(columns.header("strain").words))
    if unit is None and is_strain:
        unit = UNITS["strain"]["unitless"] if span < 1 else _guessed(columns, "strain", "%")
    if unit is None or unit in LENGTHS.values():
        if gauge_mm is None:
            raise InputError(
                say("{path} gives an extension, so it needs the gauge length.", path=columns.path),
                by_face(terminal=say("Give it with --gauge.")),
                advice.remedy(
                    say("If it is a strain, say so with {option}.", option=advice.any_unit("strain"))
                ),
            )
        in_metres = span < 0.15 * gauge_mm / 100 or span / gauge_mm < tensile_mpa / _STIFFEST_MPA
        unit = unit or _guessed(columns, "strain", "m" if in_metres else "mm")
        columns.note(
            say(
                "Extension is {name}, in {unit}, over {gauge:g} mm.",
                name=name,
                unit=unit.name,
                gauge=gauge_mm,
            )
        )
        return values * unit.factor / gauge_mm
    columns.note(say("Strain is {name}, in {unit}.", name=name, unit=unit.name))
    return values * unit.factor


def _guessed(columns: Columns, role: str, word: str) -> Unit:
    unit = UNITS[role][word]
    problem = say(
        "{name} has no unit, and is taken as {unit} by the size of its numbers.",
        name=columns.name(role),
        unit=unit.name,
    )
    columns.warn(
        sentences(problem, advice.remedy(say("Give its unit with {option}.", option=advice.any_unit(role))))
    )
    return unit


def _gauge(columns: Columns) -> Gauge:
    words = columns.header("strain").words
    if (TRAVEL | {"machine", "maquina"}).intersection(words):
        return Gauge.CROSSHEAD
    return Gauge.EXTENSOMETER if NAMES["strain"][0].intersection(words) else Gauge.UNKNOWN
