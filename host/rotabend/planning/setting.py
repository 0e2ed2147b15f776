"""What a plan starts from: what was said, and for the rest, what the campaign used last."""

from dataclasses import dataclass
from pathlib import Path

from rotabend.campaign.causes import Outcome
from rotabend.campaign.materials import Material, material_named, read_materials
from rotabend.campaign.points import check_series
from rotabend.campaign.records import DEFAULT_RUNOUT, check_runout
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError
from rotabend.language.message import by_face, say
from rotabend.mechanics.fatigue.prediction import Basis, Prediction, predict
from rotabend.mechanics.fatigue.strain_life import Curve, LifeConstants
from rotabend.mechanics.working import Working
from rotabend.planning.curve import runs_of
from rotabend.planning.material import stored_prediction
from rotabend.rig.file import load_rig
from rotabend.rig.loading import section_modulus_mm3
from rotabend.rig.settings import Rig, parse_rig


@dataclass(frozen=True)
class Setting:
    rig: Rig
    diameter_mm: float | None
    runout: int | None
    prediction: Prediction | None
    runs: list[Run]  # of one series
    specimen: Run | None
    working: Working
    material: Material | None = None
    stored: Prediction | None = None  # from the material's tests. It gives way to a measured curve
    cyclic: Curve | None = None
    life_constants: LifeConstants | None = None


def read_setting(
    rig_file: Path | None,
    diameter_mm: float | None,
    basis: Basis | None,
    runout: int | None,
    campaign_file: Path | None,
    series: str | None,
    specimen_id: str | None,
    working: Working,
) -> Setting:
    """None is "not said"; a run-out of 0 is none."""
    materials = _materials(campaign_file) if campaign_file else []
    runs, specimen = _series(campaign_file, series, specimen_id, materials) if campaign_file else ([], None)
    latest_first = [*([specimen] if specimen else []), *reversed(runs)]
    recorded = next((run.blocks[-1] for run in latest_first if run.blocks[-1].rig), None)
    if rig_file:
        rig = load_rig(rig_file)
    elif recorded:
        rig = parse_rig(recorded.rig, say("The rig stored in {path}", path=campaign_file))
    else:
        rig = Rig()
    if runout is None:
        runout = recorded.runout if recorded else _limit_reached(latest_first)
    check_runout(runout or None)
    if diameter_mm is None and latest_first:
        diameter_mm = latest_first[0].specimen.diameter_mm
    if diameter_mm is not None:
        section_modulus_mm3(diameter_mm)  # refuses a diameter that cannot be right
    prediction = predict(basis, needed(diameter_mm), working) if basis else None
    named = latest_first[0].specimen.material if latest_first else ""
    material = material_named(materials, named, series or (runs[-1].specimen.series if runs else ""))
    stored = None if basis else stored_prediction(material, diameter_mm, working)
    return Setting(rig, diameter_mm, runout or None, prediction, runs, specimen, working, material, stored)


def _materials(path: Path) -> list[Material]:
    with Campaign(path) as campaign:
        return read_materials(campaign)


def _limit_reached(latest_first: list[Run]) -> int:
    """An imported specimen has no limit on record, but a run-out shows what it was."""
    limits = (run.cycles for run in latest_first if run.verdict and run.verdict.outcome is Outcome.RUNOUT)
    return next(limits, DEFAULT_RUNOUT)


def needed(diameter_mm: float | None) -> float:
    if diameter_mm is None:
        raise InputError(
            say("The specimen's diameter is needed."), by_face(terminal=say("Add --diameter MM."))
        )
    return diameter_mm


def _series(
    path: Path, series: str | None, specimen_id: str | None, materials: list[Material]
) -> tuple[list[Run], Run | None]:
    with Campaign(path) as campaign:
        runs = campaign.runs()
        specimen = None if specimen_id is None else campaign.run(specimen_id)
    if runs and series is not None:
        check_series([series], [*(run.specimen.group for run in runs), *(each.name for each in materials)])
    if specimen and series is None:
        series = specimen.specimen.group
    return runs_of(runs, series), specimen
