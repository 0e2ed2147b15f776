"""The demo's campaign: simulated specimens through the real recorder."""

import math
from collections.abc import Iterator
from pathlib import Path

from rotabend.campaign import opening
from rotabend.campaign.records import Specimen
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.control.connect import start_run
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.recording.load import Load
from rotabend.rig.settings import parse_rig
from rotabend.support.os_errors import os_reason

# The recommended rig, with every sensor.
DEMO_RIG = parse_rig(
    {
        "motor": {"relay": "active-high"},
        "sensors": {
            "break_switch": True,
            "guard": True,
            "motor_temperature": "ntc",
            "ambient_temperature": "ntc",
        },
    },
    "The demo's rig",
)
_DIAMETER_MM = 6.0
_MASSES_KG = (11, 11, 9.5, 9.5, 8.5, 8.5, 7.5, 7.5, 6.75, 6.75, 5.75, 5.5)  # one for each specimen
_RUNOUT_CYCLES = 2_000_000
_DEMO_NOTES = "made by rotabend demo"  # by these notes a later demo knows that it may replace a specimen


def new_demo_path(folder: Path) -> Path:
    """Where the demo's campaign goes. An earlier demo is deleted.

    Raises InputError if that file is in use, or if a specimen was added to it.
    """
    path = folder / "demo.rotabend"
    if opening.exists(path):
        _delete_earlier_demo(path)
    return path


def record_demo(path: Path) -> Iterator[Run]:
    """Record the demo's specimens into this campaign, as fast as the PC can. Yields each run as it ends."""
    for number, mass_kg in enumerate(_MASSES_KG, start=1):
        specimen = Specimen(
            f"SIM-{number:02}", _DIAMETER_MM, "simulated steel", "demo", "simulator", notes=_DEMO_NOTES
        )
        load = Load(DEMO_RIG, _DIAMETER_MM, mass_kg, _RUNOUT_CYCLES)
        with start_run("sim", path, specimen, load, speed=math.inf) as recorder:
            yield recorder.record()


def _delete_earlier_demo(path: Path) -> None:
    with Campaign(path) as campaign:
        if not all(_is_from_demo(run) for run in campaign.runs()):
            raise InputError(
                say("{path} holds specimens that the demo did not make: choose another --out.", path=path)
            )
    if Path(f"{path}-wal").exists():  # SQLite removes this file when the last program closes the campaign
        raise InputError(
            say("{path} is open in another program: close it, or choose another --out.", path=path)
        )
    try:
        path.unlink()
    except OSError as error:
        raise InputError(
            say(
                "Cannot replace {path} ({reason}): close it, or choose another --out.",
                path=path,
                reason=os_reason(error),
            )
        ) from error


def _is_from_demo(run: Run) -> bool:
    return run.simulated and run.specimen.notes == _DEMO_NOTES
