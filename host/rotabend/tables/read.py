"""People's tables, as the arrays that each analysis takes. docs/tables.md says what is understood."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rotabend.campaign.selection import select_points
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.tables.cells import read_columns
from rotabend.tables.layout import Shape
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.tables.quantities import flags, measured
from rotabend.tables.results import SN, STAIRCASE, Results, read_results
from rotabend.tables.runs import runs_of
from rotabend.tables.sheets import MAX_ROWS
from rotabend.tables.times import minutes
from rotabend.tables.units import UNITS

_LOG = Shape(("time", "temperature"), ("date", "ambient", "motor", "simulated"), MAX_ROWS, is_log=True)
_KELVIN_FROM = 230  # no room is as cold in kelvins, and no motor as hot in °C


@dataclass(frozen=True, eq=False)
class SnTable:
    stress_mpa: NDArray[np.float64]
    cycles: NDArray[np.float64]
    runout: NDArray[np.bool_]
    simulated: bool
    specimens: tuple[str, ...] = ()  # one for each point: its id, or else where it stands in the file
    series: tuple[str, ...] = ()  # one for each point: its series, or else its material, or ""
    how_read: str = ""
    warnings: tuple[str, ...] = ()
    unit: str = "MPa"  # of stress_mpa: only a staircase may be of loads, such as kN


@dataclass(frozen=True, eq=False)
class ThermalTable:
    time_min: NDArray[np.float64]
    temperature_c: NDArray[np.float64]  # NaN where the sensor dropped out
    ambient_c: NDArray[np.float64]  # NaN where unknown
    motor_on: NDArray[np.bool_] | None  # None if the file does not say
    simulated: bool
    how_read: str = ""
    warnings: tuple[str, ...] = ()


def read_sn_table(path: Path, reading: TableOptions = AS_WRITTEN, *, multi_load: bool = False) -> SnTable:
    """The points of a fit. Specimens are left out by the same rules as a campaign's, with a warning."""
    return _points(read_results(path, SN, reading), multi_load)


def read_staircase_table(path: Path, reading: TableOptions = AS_WRITTEN) -> SnTable:
    """In the order of the file. Cycles are NaN where it gives none."""
    return _points(read_results(path, STAIRCASE, reading), multi_load=False)


def read_thermal_table(path: Path, reading: TableOptions = AS_WRITTEN) -> ThermalTable:
    columns = read_columns(path, _LOG, reading)
    time_min = minutes(columns)
    temperature_c, unit = measured(columns, "temperature", UNITS["temperature"]["c"])
    name = columns.name("temperature")
    if unit is None and np.mean(temperature_c > _KELVIN_FROM) > 0.5:
        raise InputError(f"In {path}, {name} is too hot for a motor: add --unit temperature=K, or C or F.")
    columns.how_read.append(
        say("Temperature is {name}, in {unit}.", name=name, unit=unit.name)
        if unit
        else say("Temperature is {name}, taken as °C.", name=name)
    )
    motor_unit = unit or UNITS["temperature"]["c"]
    ambient_c, unit = measured(columns, "ambient", motor_unit)
    if "ambient" in columns:
        columns.how_read.append(
            say("Ambient is {name}, in {unit}.", name=columns.name("ambient"), unit=(unit or motor_unit).name)
        )
    if "motor" in columns:
        columns.how_read.append(say("The motor's state is {name}.", name=columns.name("motor")))
    return ThermalTable(
        time_min,
        temperature_c,
        ambient_c,
        flags(columns, "motor") if "motor" in columns else None,
        bool(flags(columns, "simulated").any()),
        " ".join(columns.how_read),
        tuple(columns.warnings),
    )


def _points(results: Results, multi_load: bool) -> SnTable:
    columns, runs = results.columns, runs_of(results)
    points = select_points(runs, multi_load=multi_load)
    # A table's own lives need not be whole numbers, and a staircase may give none.
    cycles = np.where(
        [runs[row].several_loads for row in points.rows], points.cycles, results.cycles[points.rows]
    )
    return SnTable(
        results.stress[points.rows],
        cycles,
        np.array(points.runout, np.bool_),
        points.simulated,
        tuple(points.specimens),
        tuple(points.series),
        " ".join(columns.how_read),
        (*columns.warnings, *points.warnings),
        results.unit,
    )
