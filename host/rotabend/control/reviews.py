"""What an operator can do to a specimen's record. Each is declared once, for the terminal and the window."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from rotabend.campaign import review as verdicts
from rotabend.campaign.causes import OUTCOME_NAMES, UNBROKEN, Outcome
from rotabend.campaign.events import FIELD_NAMES
from rotabend.campaign.records import FRACTURE_NAMES, Fracture
from rotabend.campaign.run import Run
from rotabend.campaign.shaft import confirm_rest
from rotabend.campaign.store import Campaign
from rotabend.common.inputs import (
    Choice,
    Count,
    Files,
    Number,
    Parameter,
    Switch,
    Word,
    check_values,
    parameters_of,
)
from rotabend.errors import InputError
from rotabend.language.message import Message, say

_OUTCOME = Choice(
    say("Outcome"),
    {outcome.value: OUTCOME_NAMES[outcome] for outcome in (Outcome.FAILURE, *UNBROKEN)},
    refusal="",
    label=say("&Outcome"),
    help=say("The right outcome, with correct."),
)
_CYCLES = Count(say("Cycles"), label=say("C&ycles"), help=say("The right count, with confirm or correct."))
_MOMENT = Count(say("With confirm or correct: it broke at this one of the moments that `show` lists."))
_DIAMETER = Number(FIELD_NAMES["diameter_mm"], help=say("At the neck."), flag="--diameter", metavar="MM")
_MASS = Number(
    FIELD_NAMES["mass_kg"], help=say("The weights hung, without the tare."), flag="--mass", metavar="KG"
)
_ARM = Number(FIELD_NAMES["arm_mm"], help=say("The rig's arm during that test."), flag="--arm", metavar="MM")
_TARE = Number(
    FIELD_NAMES["tare_kg"], help=say("The rig's tare during that test."), flag="--tare", metavar="KG"
)
_STRESS = Number(
    FIELD_NAMES["stress_mpa"],
    thousands_up_to=10_000,
    help=say("The right stress of an imported specimen."),
    flag="--stress",
    metavar="MPA",
)
_ID = Word(FIELD_NAMES["id"], help=say("A new id for the specimen."), metavar="ID")
_BLOCK = Count(say("Which load"), help=say("The block whose load was wrong, if not the last load."))
_EVERY = Switch(say("Every specimen that was run on a rig, in place of --specimen."), flag="--all")
_POSITION = Choice(
    say("Fracture"),
    {position.value: name for position, name in FRACTURE_NAMES.items()},
    refusal="",
    help=say("Where it broke."),
)
_PHOTOS = Files(say("Photos"), help=say("Keep a copy in the campaign."), flag="--photo", metavar="FILE")
_REMOVE_PHOTOS = Switch(say("Remove its earlier photos."))

_Function = Callable[..., list[Run]]


@dataclass(frozen=True)
class Review:
    """A function of a campaign, a specimen's id, a note and its declared inputs."""

    name: str
    help: Message
    function: _Function

    @property
    def parameters(self) -> list[Parameter]:
        """Its declared inputs."""
        return parameters_of(self.function)

    def parameter(self, name: str) -> Parameter:
        """The declared input of this name."""
        return next(each for each in self.parameters if each.name == name)

    def run(self, campaign: Campaign, specimen_id: str, note: str = "", **values: Any) -> list[Run]:
        """Check the values and make the change. Returns the specimens as they then are."""
        check_values(self.parameters, values)
        return self.function(campaign, specimen_id, note, **values)


def _review(name: str, help: Message) -> Callable[[_Function], Review]:
    return lambda function: Review(name, help, function)


def _text(field: str) -> Word:
    return Word(FIELD_NAMES[field], help="", metavar="TEXT")


@_review("confirm", say("confirm: a suspected break was a break."))
def confirm(
    campaign: Campaign,
    specimen_id: str,
    note: str,
    *,
    cycles: Annotated[int | None, _CYCLES] = None,
    moment: Annotated[int | None, _MOMENT] = None,
) -> list[Run]:
    """At the count or the moment that is given, or else at the one suspected."""
    if moment is None:
        return [verdicts.confirm(campaign, specimen_id, cycles, note)]
    return _at_moment(campaign, specimen_id, note, moment, contradicted=cycles is not None)


@_review("reject", say("reject: the specimen is not broken."))
def reject(campaign: Campaign, specimen_id: str, note: str) -> list[Run]:
    """The run then ends as it would have with no break."""
    return [verdicts.reject(campaign, specimen_id, note)]


@_review("correct", say("correct: set --outcome, --cycles or both."))
def correct(
    campaign: Campaign,
    specimen_id: str,
    note: str,
    *,
    outcome: Annotated[str | None, _OUTCOME] = None,
    cycles: Annotated[int | None, _CYCLES] = None,
    moment: Annotated[int | None, _MOMENT] = None,
) -> list[Run]:
    """What is left out stays as it is."""
    if moment is not None:
        contradicted = cycles is not None or outcome not in (None, Outcome.FAILURE)
        return _at_moment(campaign, specimen_id, note, moment, contradicted=contradicted)
    new_outcome = None
    if outcome:
        new_outcome = Outcome(outcome)
    return [verdicts.correct(campaign, specimen_id, new_outcome, cycles, note)]


@_review("recount", say("recount: work the count out again for --marks."))
def recount(
    campaign: Campaign, specimen_id: str, note: str, *, marks: Annotated[int, verdicts.MARKS]
) -> list[Run]:
    """For a run whose speed showed a wrong number of marks."""
    return [verdicts.recount(campaign, specimen_id, marks, note)]


@_review("invalidate", say("invalidate: leave it out of every fit."))
def invalidate(campaign: Campaign, specimen_id: str, note: str) -> list[Run]:
    """`correct` rules it back in."""
    return [verdicts.invalidate(campaign, specimen_id, note)]


@_review("undo", say("undo: take the last of these back."))
def undo(campaign: Campaign, specimen_id: str, note: str) -> list[Run]:
    """The operator's last word on this specimen's outcome."""
    return [verdicts.undo(campaign, specimen_id, note)]


@_review("amend", say("amend: correct what was typed."))
def amend(
    campaign: Campaign,
    specimen_id: str,
    note: str,
    *,
    id: Annotated[str | None, _ID] = None,
    diameter_mm: Annotated[float | None, _DIAMETER] = None,
    mass_kg: Annotated[float | None, _MASS] = None,
    arm_mm: Annotated[float | None, _ARM] = None,
    tare_kg: Annotated[float | None, _TARE] = None,
    material: Annotated[str | None, _text("material")] = None,
    series: Annotated[str | None, _text("series")] = None,
    operator: Annotated[str | None, _text("operator")] = None,
    stress_mpa: Annotated[float | None, _STRESS] = None,
    block: Annotated[int | None, _BLOCK] = None,
    every: Annotated[bool, _EVERY] = False,
) -> list[Run]:
    """The stress follows from the new values. With `every`, the specimen's id is not used."""
    from rotabend.control import amending  # it loads the rig's settings, which is slow

    own = {"id": id, "diameter_mm": diameter_mm, "mass_kg": mass_kg, "stress_mpa": stress_mpa}
    shared = {
        "arm_mm": arm_mm,
        "tare_kg": tare_kg,
        "material": material,
        "series": series,
        "operator": operator,
    }
    corrections = {field: value for field, value in (own | shared).items() if value is not None}
    if not every:
        return amending.amend(campaign, [specimen_id], corrections, note, block)
    if block is not None or corrections.keys() & own.keys():
        raise InputError(
            say("An id, a diameter, a load and a block are one specimen's: name it with --specimen.")
        )
    on_a_rig = [run.specimen.id for run in campaign.runs() if run.blocks[-1].rig]
    return amending.amend(campaign, on_a_rig, corrections, note)


@_review("fracture", say("fracture: say where it broke, or add a photo."))
def fracture(
    campaign: Campaign,
    specimen_id: str,
    note: str,
    *,
    position: Annotated[str | None, _POSITION] = None,
    photos: Annotated[Sequence[Path], _PHOTOS] = (),
    remove_photos: Annotated[bool, _REMOVE_PHOTOS] = False,
) -> list[Run]:
    """A note goes on the specimen's log as a remark."""
    from rotabend.campaign.fractures import record_fracture

    if not (position or photos or remove_photos):
        raise InputError(say("Give --position, --photo or both."))
    where = None
    if position:
        where = Fracture(position)
    run = record_fracture(campaign, specimen_id, where, photos, remove_photos=remove_photos)
    if note:
        verdicts.add_remark(campaign, specimen_id, note)
    return [run]


@_review("remark", say("remark: put --note on its log, with the time."))
def remark(campaign: Campaign, specimen_id: str, note: str) -> list[Run]:
    """Also during a run."""
    return [verdicts.add_remark(campaign, specimen_id, note)]


@_review("at-rest", say("at-rest: the motor is off, and the shaft has stopped."))
def at_rest(campaign: Campaign, specimen_id: str, note: str) -> list[Run]:
    """It holds until the specimen is resumed."""
    return [confirm_rest(campaign, specimen_id)]


OF_THE_OUTCOME = (confirm, reject, correct, recount, invalidate, undo)
OF_THE_REST = (amend, fracture, remark, at_rest)
REVIEWS = {each.name: each for each in (*OF_THE_OUTCOME, *OF_THE_REST)}


def _at_moment(
    campaign: Campaign, specimen_id: str, note: str, moment: int, *, contradicted: bool
) -> list[Run]:
    if contradicted:
        raise InputError(
            say("--moment says where a specimen broke: give no --cycles or other outcome with it.")
        )
    return [verdicts.broke_at_moment(campaign, specimen_id, moment, note)]
