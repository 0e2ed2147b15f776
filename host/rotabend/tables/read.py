"""People's tables, as the values that each analysis takes. docs/tables.md says what is understood."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rotabend.campaign.points import SnPoints
from rotabend.campaign.selection import Candidate, cycles_at_last_load, select_among
from rotabend.errors import InputError
from rotabend.language.message import by_face, say, sentences
from rotabend.tables.cells import read_columns
from rotabend.tables.layout import Shape, find_layout
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.tables.quantities import flags, measured
from rotabend.tables.results import SN, STAIRCASE, Results, read_results
from rotabend.tables.runs import blocks_at_several_loads, simulated_rows, specimens_of, verdicts_of
from rotabend.tables.sheets import MAX_ROWS
from rotabend.tables.times import minutes
from rotabend.tables.units import UNITS

_LOG = Shape(("time", "temperature"), ("date", "ambient", "motor", "simulated"), MAX_ROWS, is_log=True)
_KELVIN_FROM = 230  # no room is as cold in kelvins, and no motor as hot in °C


@dataclass(frozen=True, eq=False)
class ThermalTable:
    time_min: NDArray[np.float64]
    temperature_c: NDArray[np.float64]  # NaN where the sensor dropped out
    ambient_c: NDArray[np.float64]  # NaN where unknown
    motor_on: NDArray[np.bool_] | None  # None if the file does not say
    simulated: bool
    how_read: str = ""
    warnings: tuple[str, ...] = ()


def read_sn_table(path: Path, reading: TableOptions = AS_WRITTEN, *, multi_load: bool = False) -> SnPoints:
    """The points of a fit. Specimens are left out by the same rules as a campaign's, with a warning."""
    return _points(read_results(path, SN, reading), multi_load)


def read_staircase_table(path: Path, reading: TableOptions = AS_WRITTEN) -> SnPoints:
    """In the order of the file. Cycles are NaN where it gives none."""
    return _points(read_results(path, STAIRCASE, reading), multi_load=False)


def is_temperature_log(path: Path, reading: TableOptions = AS_WRITTEN) -> bool:
    try:
        find_layout(path, _LOG, reading)
    except InputError:
        return False
    return True


def read_thermal_table(path: Path, reading: TableOptions = AS_WRITTEN) -> ThermalTable:
    columns = read_columns(path, _LOG, reading)
    time_min = minutes(columns)
    temperature_c, unit = measured(columns, "temperature", UNITS["temperature"]["c"])
    name = columns.name("temperature")
    if unit is None and np.mean(temperature_c > _KELVIN_FROM) > 0.5:
        raise InputError(
            say("In {path}, {name} is too hot for a motor.", path=path, name=name),
            by_face(terminal=say("Add --unit temperature=K, or C or F.")),
        )
    if unit:
        columns.how_read.append(say("Temperature is {name}, in {unit}.", name=name, unit=unit.name))
    else:
        columns.how_read.append(say("Temperature is {name}, taken as °C.", name=name))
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
        sentences(*columns.how_read),
        tuple(columns.warnings),
    )


def candidates_of(results: Results) -> list[Candidate]:
    """Each row, as the rules of a fit see it."""
    specimens, verdicts = specimens_of(results.columns), verdicts_of(results)
    simulated, several_loads = simulated_rows(results.columns), blocks_at_several_loads(results, specimens)
    candidates = []
    for row, (stress, life) in enumerate(zip(results.stress.tolist(), results.cycles.tolist(), strict=True)):
        verdict, blocks = verdicts[row], several_loads.get(row)
        if verdict and blocks:
            life = cycles_at_last_load(verdict.cycles, blocks)
        candidates.append(Candidate(specimens[row], simulated[row], verdict, stress, life, bool(blocks)))
    return candidates


def _points(results: Results, multi_load: bool) -> SnPoints:
    points, columns = select_among(candidates_of(results), multi_load=multi_load), results.columns
    warnings = (*columns.warnings, *points.warnings)
    return replace(points, warnings=warnings, how_read=sentences(*columns.how_read), unit=results.unit)
