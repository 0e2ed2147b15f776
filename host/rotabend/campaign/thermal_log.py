"""The temperatures that a campaign holds, as arrays."""

import sqlite3
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError
from rotabend.language.message import by_face, say

# The rows are read as integers, which cannot be NaN. So this value stands for a missing reading.
_MISSING = -9999
_MS_PER_MINUTE = 60e3


@dataclass(frozen=True)
class ThermalLog:
    """The temperatures through one run. Each array has one value for each sample."""

    specimen: str
    time_min: NDArray[np.float64]  # The run's own clock.
    temperature_c: NDArray[np.float64]  # The motor's temperature. It is NaN where there was no reading.
    ambient_c: NDArray[np.float64]  # It is NaN where there was no reading.
    motor_on: NDArray[np.bool_]
    simulated: bool
    limit_c: float | None  # The temperature at which the rig would have stopped the run.


def thermal_log(path: Path, specimen: str | None = None) -> ThermalLog:
    """Read the temperatures through the run of one specimen. Raises InputError if it has none of the motor.

    With no `specimen`, it takes the longest run that has them, and prefers a real run to a simulated one.
    """
    with Campaign(path) as campaign, campaign.reading() as db:
        if specimen is None:
            runs = campaign.runs()
        else:
            runs = [campaign.run(specimen)]
        runs.sort(key=lambda run: (run.simulated, -run.duration_s))
        for run in runs:
            number = campaign.number(run.specimen.id)
            if _has_motor_temperatures(db, number):
                return _read_temperatures(db, number, run)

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


def _has_motor_temperatures(db: sqlite3.Connection, specimen: int) -> bool:
    rows = db.execute(
        "SELECT 1 FROM samples WHERE specimen = ? AND motor_c_x10 NOT NULL LIMIT 1", (specimen,)
    )
    return rows.fetchone() is not None


def _read_temperatures(db: sqlite3.Connection, specimen: int, run: Run) -> ThermalLog:
    rows = db.execute(
        "SELECT elapsed_ms, coalesce(motor_c_x10, :missing), coalesce(ambient_c_x10, :missing), motor_on"
        " FROM samples WHERE specimen = :specimen ORDER BY elapsed_ms",
        {"missing": _MISSING, "specimen": specimen},
    )
    table = np.fromiter(rows, dtype=(np.int64, len(rows.description)))
    elapsed_ms, motor_c_x10, ambient_c_x10, motor_on = table.T
    motor_settings = run.blocks[-1].rig.get("motor", {})
    return ThermalLog(
        specimen=run.specimen.id,
        time_min=elapsed_ms / _MS_PER_MINUTE,
        temperature_c=_celsius(motor_c_x10),
        ambient_c=_celsius(ambient_c_x10),
        motor_on=motor_on > 0,
        simulated=run.simulated,
        limit_c=motor_settings.get("max_temperature_c"),
    )


def _celsius(tenths: NDArray[np.int64]) -> NDArray[np.float64]:
    return np.where(tenths == _MISSING, np.nan, tenths / 10)
