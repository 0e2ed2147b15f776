"""The temperatures that a campaign holds, as arrays."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rotabend.campaign.store import Campaign
from rotabend.errors import InputError
from rotabend.language.message import by_face, say

_MISSING = -9999


@dataclass(frozen=True)
class ThermalLog:
    specimen: str
    time_min: NDArray[np.float64]
    temperature_c: NDArray[np.float64]  # NaN where the sensor dropped out
    ambient_c: NDArray[np.float64]
    motor_on: NDArray[np.bool_]
    simulated: bool
    limit_c: float | None  # at which the rig would have stopped the run


def thermal_log(path: Path, specimen: str | None = None) -> ThermalLog:
    """The motor's temperature through one specimen's run: the longest, unless one is named."""
    with Campaign(path) as campaign, campaign.reading() as db:
        runs = campaign.runs() if specimen is None else [campaign.run(specimen)]
        for run in sorted(runs, key=lambda r: (r.simulated, -sum(block.duration_s for block in r.blocks))):
            number = campaign.number(run.specimen.id)
            measured = "SELECT 1 FROM samples WHERE specimen = ? AND motor_c_x10 NOT NULL LIMIT 1"
            if not db.execute(measured, (number,)).fetchone():
                continue
            rows = db.execute(
                "SELECT elapsed_ms, coalesce(motor_c_x10, :missing), coalesce(ambient_c_x10, :missing),"
                " motor_on FROM samples WHERE specimen = :number ORDER BY elapsed_ms",
                {"missing": _MISSING, "number": number},
            )
            elapsed_ms, *tenths, on = np.fromiter(rows, dtype=(np.int64, 4)).T
            motor_c, ambient_c = (np.where(values == _MISSING, np.nan, values / 10) for values in tenths)
            limit_c = run.blocks[-1].rig.get("motor", {}).get("max_temperature_c")
            return ThermalLog(
                run.specimen.id, elapsed_ms / 60e3, motor_c, ambient_c, on > 0, run.simulated, limit_c
            )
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
