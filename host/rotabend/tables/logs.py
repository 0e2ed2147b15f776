"""A table of temperatures against time."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import by_face, say
from rotabend.tables import advice
from rotabend.tables.account import account_for_the_rest
from rotabend.tables.cells import read_columns
from rotabend.tables.columns import Columns
from rotabend.tables.description import Form, RowAside
from rotabend.tables.finding import find_layout
from rotabend.tables.layout import Shape
from rotabend.tables.notation import is_gap, numbers
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.tables.problems import Problems
from rotabend.tables.quantities import flags, measured
from rotabend.tables.rows import STARTS_AS_NUMBER
from rotabend.tables.sensors import keep_one_sensor
from rotabend.tables.sheets import MAX_ROWS
from rotabend.tables.times import minutes
from rotabend.tables.units import UNITS
from rotabend.tables.vocabulary import yes_or_no

_LOG = Shape(
    ("time", "temperature"), ("date", "ambient", "motor", "sensor", "simulated"), MAX_ROWS, is_log=True
)
_KELVIN_FROM = 230  # no room is as cold in kelvins, and no motor as hot in °C
_ROOM_IN_FAHRENHEIT = 55, 105
_USUAL_SPAN_MIN = 0.5, 20 * 1440

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class ThermalTable:
    time_min: NDArray[np.float64]
    temperature_c: NDArray[np.float64]  # NaN where the sensor dropped out
    ambient_c: NDArray[np.float64]  # NaN where unknown
    motor_on: NDArray[np.bool_] | None  # None if the file does not say
    simulated: bool
    how_read: str = ""
    warnings: tuple[str, ...] = ()


def is_temperature_log(path: Path, reading: TableOptions = AS_WRITTEN) -> bool:
    try:
        find_layout(path, _LOG, reading)
    except InputError:
        return False
    return True


def read_thermal_table(path: Path, reading: TableOptions = AS_WRITTEN) -> ThermalTable:
    columns, problems = read_columns(path, _LOG, reading), Problems()
    _leave_out_cut_lines(columns)
    with problems.noted():
        keep_one_sensor(columns)
    with problems.noted():
        time_min = minutes(columns)
    with problems.noted():
        temperature_c, ambient_c = _temperatures(columns)
    with problems.noted():
        motor_on = _motor_on(columns)
    problems.refuse_if_any()
    account_for_the_rest(columns)
    _check_span(columns, float(np.ptp(time_min)))
    order = slice(None)
    if time_min[0] > time_min[-1] and (np.diff(time_min) <= 0).all():
        columns.description.forms.append(Form.NEWEST_FIRST)
        order = slice(None, None, -1)
    return ThermalTable(
        time_min[order],
        temperature_c[order],
        ambient_c[order],
        None if motor_on is None else motor_on[order],
        bool(flags(columns, "simulated").any()),
        columns.description.text,
        tuple(columns.description.warnings),
    )


def _leave_out_cut_lines(columns: Columns) -> None:
    """A log that was copied or stopped in the middle of a line lacks the rest of it."""
    cells = columns["temperature"]
    if len(cells) < 5 or columns.layout.sheet.name:
        return
    decimals = [len(re.sub(r"^[^.,]*", "", cell.strip())) for cell in cells[-21:]]
    shorter = (
        columns.layout.sheet.ends_mid_line and decimals[-1] < decimals[0] and len(set(decimals[:-1])) == 1
    )
    if (shorter or not cells[-1].strip()) and cells[-2].strip():
        columns.set_aside(RowAside.CUT, [len(cells) - 1])


def _temperatures(columns: Columns) -> tuple[Floats, Floats]:
    """The motor's and the room's."""
    for role in ("temperature", "ambient"):
        _blank_fault_words(columns, role)
    temperature_c, unit = measured(columns, "temperature", UNITS["temperature"]["c"])
    name, known = columns.name("temperature"), temperature_c[~np.isnan(temperature_c)]
    if unit is None and np.mean(temperature_c > _KELVIN_FROM) > 0.5:
        raise InputError(
            say("In {path}, {name} is too hot for a motor.", path=columns.path, name=name),
            by_face(terminal=say("Add --unit temperature=K, or C or F, or mC for thousandths of a degree.")),
        )
    if unit is UNITS["temperature"]["k"] and len(known) and np.median(known) < _KELVIN_FROM - 273.15:
        raise InputError(
            say("In {path}, {name} is too cold for kelvins.", path=columns.path, name=name),
            advice.remedy(say("If it is a rise, use {option}.", option=advice.unit("temperature", "C"))),
        )
    if unit:
        columns.note(say("Temperature is {name}, in {unit}.", name=name, unit=unit.name))
    else:
        columns.note(say("Temperature is {name}, taken as °C.", name=name))
    if not unit and len(known) and _ROOM_IN_FAHRENHEIT[0] < np.percentile(known, 2) < _ROOM_IN_FAHRENHEIT[1]:
        problem = say(
            "{name} starts at {value:g}, which is a hot motor in °C and a room in °F.",
            name=name,
            value=known[0],
        )
        columns.warn(problem, advice.use(*(advice.unit("temperature", each) for each in "CF")))
    motor_unit = unit or UNITS["temperature"]["c"]
    ambient_c, unit = measured(columns, "ambient", motor_unit)
    if "ambient" in columns:
        name = columns.name("ambient")
        columns.note(say("Ambient is {name}, in {unit}.", name=name, unit=(unit or motor_unit).name))
    return temperature_c, ambient_c


def _blank_fault_words(columns: Columns, role: str) -> None:
    """A sensor that cannot be read writes a word, such as ERR, where the number should be."""
    cells = columns[role]
    words = {cell for cell in set(cells) if not (is_gap(cell) or STARTS_AS_NUMBER(cell))}
    rows = [row for row, cell in enumerate(cells) if cell in words] if words else []
    if rows and 2 * len(rows) < len(cells):
        columns.warn(
            say(
                "{name} has {word!r} in place of a number, which counts as no reading (line {lines}).",
                name=columns.name(role),
                word=cells[rows[0]].strip()[:30],
                lines=columns.lines_of(rows),
            )
        )
        for row in rows:
            cells[row] = ""


def _motor_on(columns: Columns) -> NDArray[np.bool_] | None:
    if "motor" not in columns:
        return None
    name, marks = columns.name("motor"), set(columns["motor"])
    if all(yes_or_no(mark) is not None for mark in marks) or not all(map(STARTS_AS_NUMBER, marks)):
        columns.note(say("The motor's state is {name}.", name=name))
        return flags(columns, "motor")
    drive = np.abs(numbers(columns, "motor", columns["motor"], 1, below=0))
    running: NDArray[np.bool_] = drive > 0.05 * drive.max()
    columns.note(say("The motor is taken as running where {name} is clear of zero.", name=name))
    if np.ptp(np.percentile(drive[running], [10, 90])) > 0.2 * np.median(drive[running]):
        columns.warn(
            say("{name} varies while the motor runs, and the fit takes its load as steady.", name=name)
        )
    return running


def _check_span(columns: Columns, span_min: float) -> None:
    if len(columns.lines) > 3 and not _USUAL_SPAN_MIN[0] < span_min < _USUAL_SPAN_MIN[1]:
        problem = say("The log spans {span:.3g} min, which suggests a wrong unit of time.", span=span_min)
        columns.warn(problem, advice.give_unit("time"))
