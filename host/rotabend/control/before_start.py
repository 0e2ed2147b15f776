"""What an operator checks before the motor starts."""

from collections.abc import Iterator, Sequence

from rotabend.campaign.names import as_in_use, names_in_use
from rotabend.campaign.records import Specimen
from rotabend.campaign.run import Run
from rotabend.language.message import Message, joined, say
from rotabend.planning.load import plan_load
from rotabend.recording.load import Load
from rotabend.rig.loading import can_be_hung, nearest_load_kg


def load_summary(specimen_id: str, load: Load) -> Message:
    """The specimen and its load, one fact on a line, for the operator to compare with the rig."""
    lines = [
        say("Specimen {id}", id=specimen_id),
        say("Diameter: {diameter:g} mm", diameter=load.diameter_mm),
    ]
    stack = plan_load(load.rig, load.diameter_mm, mass_kg=load.mass_kg).stack
    if stack and can_be_hung(load.rig.loading, load.mass_kg):
        lines.append(say("Plates: {plates} = {mass:g} kg", plates=stack.plates_text, mass=load.mass_kg))
    else:
        lines.append(say("Weights: {mass:g} kg", mass=load.mass_kg))
    lines.append(say("Stress: {stress:.1f} MPa", stress=load.stress_mpa))
    return joined("\n", lines)


def plates_warning(load: Load, typed_kg: float) -> Message | None:
    """A warning if no stack of the rig's plates has the mass that was typed. None if one has."""
    if can_be_hung(load.rig.loading, typed_kg):
        return None
    return say(
        "The plates cannot make {typed:g} kg. The nearest stack is {nearest:g} kg.",
        typed=typed_kg,
        nearest=nearest_load_kg(load.rig.loading, typed_kg),
    )


def spelling_warnings(specimen: Specimen, runs: Sequence[Run]) -> Iterator[Message]:
    """A warning for a material or a series that seems to be another spelling of one in these runs."""
    for field in ("material", "series"):
        typed = getattr(specimen, field)
        in_use = as_in_use(typed, names_in_use(runs, field))
        if in_use != typed:
            yield say(
                "“{typed}” is not the “{in_use}” of earlier specimens, and has a curve of its own.",
                typed=typed,
                in_use=in_use,
            )
