"""What a block is to bear, and how a resumed one may differ from the last."""

from dataclasses import dataclass

from rotabend.campaign.records import DEFAULT_RUNOUT, check_runout
from rotabend.campaign.run import Run
from rotabend.language.message import say
from rotabend.rig.loading import stress_mpa
from rotabend.rig.settings import Rig, parse_rig


@dataclass(frozen=True)
class Load:
    """What one block is to bear. `runout` is a limit on all of the specimen's cycles; None is no limit."""

    rig: Rig
    diameter_mm: float
    mass_kg: float
    runout: int | None = DEFAULT_RUNOUT
    later: bool = False  # the weights are hung once the motor is up to speed

    def __post_init__(self) -> None:
        stress_mpa(self.rig.loading, self.diameter_mm, self.mass_kg)
        check_runout(self.runout)

    @property
    def stress_mpa(self) -> float:
        return stress_mpa(self.rig.loading, self.diameter_mm, self.mass_kg)


@dataclass(frozen=True)
class Changes:
    """How a new block differs from the last. None changes nothing, and a run-out of 0 is no limit."""

    mass_kg: float | None = None
    runout: int | None = None
    rig: Rig | None = None
    load_later: bool = False
    other_board: bool = False


def last_rig(run: Run) -> Rig:
    return parse_rig(run.blocks[-1].rig, say("The rig of {id}", id=run.specimen.id))


def next_load(run: Run, changes: Changes) -> Load:
    last = run.blocks[-1]
    mass_kg = last.mass_kg if changes.mass_kg is None else changes.mass_kg
    runout = last.runout if changes.runout is None else changes.runout
    assert run.specimen.diameter_mm is not None and mass_kg is not None
    return Load(
        changes.rig or last_rig(run), run.specimen.diameter_mm, mass_kg, runout or None, changes.load_later
    )
