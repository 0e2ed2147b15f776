"""What a block is to bear, and how a resumed one may differ from the last."""

from dataclasses import dataclass

from rotabend.campaign.records import DEFAULT_RUNOUT, check_runout
from rotabend.campaign.run import Run
from rotabend.language.message import say
from rotabend.rig.loading import stress_mpa
from rotabend.rig.settings import Rig, parse_rig


@dataclass(frozen=True)
class Load:
    """What one block is to bear.

    It is checked as it is made: a diameter, mass or run-out that cannot be used raises InputError.
    """

    rig: Rig
    diameter_mm: float
    mass_kg: float
    runout: int | None = DEFAULT_RUNOUT  # a limit on all of the specimen's cycles. None is no limit
    later: bool = False  # the weights are hung once the motor is up to speed

    def __post_init__(self) -> None:
        stress_mpa(self.rig.loading, self.diameter_mm, self.mass_kg)  # only for its checks
        check_runout(self.runout)

    @property
    def stress_mpa(self) -> float:
        """The bending stress that this mass gives in a specimen of this diameter."""
        return stress_mpa(self.rig.loading, self.diameter_mm, self.mass_kg)


@dataclass(frozen=True)
class Changes:
    """How a new block differs from the last. None changes nothing, and a run-out of 0 is no limit."""

    mass_kg: float | None = None
    runout: int | None = None
    rig: Rig | None = None
    load_later: bool = False  # the weights are hung once the motor is up to speed
    other_board: bool = False  # the run may go on with another board than that of its last block


def last_rig(run: Run) -> Rig:
    """The rig's settings as they were stored with the run's last block."""
    return parse_rig(run.blocks[-1].rig, say("The rig of {id}", id=run.specimen.id))


def next_load(run: Run, changes: Changes) -> Load:
    """The load of the run's last block, with these changes. The run must be one that a rig recorded."""
    last_block = run.blocks[-1]
    mass_kg = changes.mass_kg
    if mass_kg is None:
        mass_kg = last_block.mass_kg
    runout = changes.runout
    if runout is None:
        runout = last_block.runout
    if runout == 0:
        runout = None
    assert run.specimen.diameter_mm is not None and mass_kg is not None
    rig = changes.rig
    if rig is None:
        rig = last_rig(run)
    return Load(rig, run.specimen.diameter_mm, mass_kg, runout, later=changes.load_later)
