"""What can be asked of the planner. The flags of `plan` are made from these fields."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

from rotabend.common.inputs import Count, File, Number, Switch, Word, Words, check_values, parameters_of
from rotabend.errors import InputError
from rotabend.language.message import all_of, say, template
from rotabend.mechanics.fatigue.strain_life_inputs import CURVE, LIFE, Given

MAX_SPECIMENS = 200  # in a ladder, and in the queue

SPECIMENS = Count(
    say("Specimens in the ladder"),
    low=2,
    high=MAX_SPECIMENS,
    refusal=template("A ladder cannot be made of {count} specimens: give 2 to {most}."),
    help=say("Spread this many specimens over a ladder of loads."),
)
PRECISION = Number(
    say("Wanted precision"),
    "%",
    0.1,
    100,
    metavar="PERCENT",
    help=say("Say how many more specimens would give the strength to within this much."),
)
_RIG = File(say("The rig file, from `rotabend init`."))
_DIAMETER = Number(say("The diameter at the neck."), metavar="MM")
_MASS = Number(say("The weights hung, without the tare."), metavar="KG")
_STRESS = Number(say("The stress amplitude wanted."), thousands_up_to=10_000, metavar="MPA")
_RUNOUT = Count(say("The cycle limit: 1e7, or the campaign's. 0 for none."))
_TABLE = Switch(say("Print a table of masses and stresses."))
_QUEUE = File(say("Put that ladder in this campaign's queue."))
_CAMPAIGN = File(say("Use its curve. With no load given, propose the next."))
_SERIES = Word(say("Which series. By default the latest specimen's."))
_SPECIMEN = Word(say("Give this specimen's damage and remaining life."), metavar="ID")
_BLOCKS = Words(
    say("An earlier load, for Miner's rule: 326@6e6, or 7.5kg@50h. It may be repeated."),
    flag="--block",
    metavar="MPA@N",
)
_CYCLIC = replace(
    CURVE, help=say("The cyclic curve, for the true stress: E in GPa, K′ in MPa, and n′."), metavar="E@K@N"
)
_STRAIN_LIFE = replace(
    LIFE, help=say("The strain-life constants: σ′f in MPa, b, ε′f and c."), metavar="SF@B@EF@C"
)


@dataclass(frozen=True, kw_only=True)
class PlanRequest:
    """None is "not said", and is then taken from the campaign. A run-out of 0 is none.

    The rig limits the diameter, the mass and the stress, so those are checked when the load is planned.
    """

    rig: Annotated[Path | None, _RIG] = None
    diameter: Annotated[float | None, _DIAMETER] = None
    mass: Annotated[float | None, _MASS] = None
    stress: Annotated[float | None, _STRESS] = None
    runout: Annotated[int | None, _RUNOUT] = None
    table: Annotated[bool, _TABLE] = False
    specimens: Annotated[int | None, SPECIMENS] = None
    queue: Annotated[Path | None, _QUEUE] = None
    campaign: Annotated[Path | None, _CAMPAIGN] = None
    precision: Annotated[float | None, PRECISION] = None
    series: Annotated[str | None, _SERIES] = None
    specimen: Annotated[str | None, _SPECIMEN] = None
    blocks: Annotated[Sequence[str], _BLOCKS] = ()
    cyclic: Annotated[Given, _CYCLIC] = ()
    strain_life: Annotated[Given, _STRAIN_LIFE] = ()

    def __post_init__(self) -> None:
        self._at_most_one_of("table", "specimens", "specimen", "blocks", "precision")
        self._at_most_one_of("mass", "stress", "table", "specimens", "precision")
        if self.precision is not None and self.campaign is None:
            raise InputError(say("--precision needs the campaign: add --campaign FILE."))
        if self.queue and self.specimens is None:
            raise InputError(say("--queue takes a ladder: add --specimens N."))
        # With --queue, the series is that of the new specimens.
        chooses_series = self.series is not None and not self.queue
        if self.campaign is None and (chooses_series or self.specimen is not None):
            raise InputError(say("--series and --specimen need the campaign: add --campaign FILE."))
        check_values(parameters_of(PlanRequest), vars(self))

    def _at_most_one_of(self, *names: str) -> None:
        declared = {each.name: each for each in parameters_of(PlanRequest)}
        given = [declared[name].flag for name in names if getattr(self, name) != declared[name].default]
        if len(given) > 1:
            raise InputError(say("{flags} do not go together: give one of them.", flags=all_of(given)))
