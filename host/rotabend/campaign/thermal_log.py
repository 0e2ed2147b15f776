"""The temperatures that a campaign holds, as arrays."""

import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError
from rotabend.language.message import by_face, say

_MISSING = -9999  # stands for NULL in an array of whole numbers


@dataclass(frozen=True)
class ThermalLog:
    """One run's temperatures, with an entry of each array for each sample."""

    specimen: str
    time_min: NDArray[np.float64]
    temperature_c: NDArray[np.float64]  # NaN where the sensor dropped out
    ambient_c: NDArray[np.float64]
    motor_on: NDArray[np.bool_]
    simulated: bool
    limit_c: float | None  # at which the rig would have stopped the run


def thermal_log(path: Path, specimen: str | None = None) -> ThermalLog:
    """The motor's temperature through one specimen's run: the longest, unless one is named.

    Raises InputError if there is no such temperature.
    """
    with Campaign(path) as campaign, campaign.reading():
        if specimen is None:
            runs = campaign.runs()
        else:
            runs = [campaign.run(specimen)]
        log = longest_thermal_log(campaign, runs)
    if log:
        return log
    problem = say("{path} has no motor temperatures.", path=path)
    if specimen:
        problem = say("{path} has no motor temperatures for {id}.", path=path, id=specimen)
    raise InputError(
        problem,
        by_face(
            terminal=say("Fit a sensor, and name it as motor_temperature in the rig file."),
            window=say("Fit a sensor, and choose it in the rig's settings."),
        ),
    )


def longest_thermal_log(campaign: Campaign, runs: Sequence[Run]) -> ThermalLog | None:
    """Of the longest of these runs that has a motor temperature. A real run comes before a simulated one."""
    logged = [run for run in runs if run.live]
    with campaign.reading() as db:
        for run in sorted(logged, key=lambda run: (run.simulated, -run.duration_s)):
            number = campaign.number(run.specimen.id)
            any_reading = "SELECT 1 FROM samples WHERE specimen = ? AND motor_c_x10 NOT NULL LIMIT 1"
            if db.execute(any_reading, (number,)).fetchone():
                return _read_log(db, number, run)
    return None


def _read_log(db: sqlite3.Connection, number: int, run: Run) -> ThermalLog:
    rows = db.execute(
        "SELECT elapsed_ms, coalesce(motor_c_x10, :missing), coalesce(ambient_c_x10, :missing), motor_on"
        " FROM samples WHERE specimen = :number ORDER BY elapsed_ms",
        {"missing": _MISSING, "number": number},
    )
    elapsed_ms, motor_tenths, ambient_tenths, motor_on = np.fromiter(rows, dtype=(np.int64, 4)).T
    return ThermalLog(
        specimen=run.specimen.id,
        time_min=elapsed_ms / 60e3,
        temperature_c=_celsius(motor_tenths),
        ambient_c=_celsius(ambient_tenths),
        motor_on=motor_on > 0,
        simulated=run.simulated,
        limit_c=run.blocks[-1].rig.get("motor", {}).get("max_temperature_c"),
    )


def _celsius(tenths: NDArray[np.int64]) -> NDArray[np.float64]:
    return np.where(tenths == _MISSING, np.nan, tenths / 10)
