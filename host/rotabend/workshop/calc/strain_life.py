"""A bent bar above yield, as `plan` works it out."""

from typing import Annotated

from rotabend.common.inputs import Number
from rotabend.language.message import say
from rotabend.mechanics.fatigue.strain_life_inputs import CURVE, LIFE, Given, curve_of, life_of
from rotabend.planning.yielding import yielding
from rotabend.workshop.tool import Worksheet, tool


@tool(
    "strain-life",
    say("Bending above yield"),
    "--stress 400 --cyclic 210@1200@0.2 --strain-life 1000@-0.1@1.1@-0.6",
)
def strain_life(
    sheet: Worksheet,
    *,
    stress: Annotated[float, Number(say("The nominal stress"), "MPa", 1, 10_000)],
    cyclic: Annotated[Given, CURVE],
    strain_life: Annotated[Given, LIFE] = (),
) -> None:
    """The true stress and strain at the surface. With the strain-life constants, also the life."""
    found = yielding(stress, curve_of(cyclic), life_of(strain_life), sheet.work)
    sheet.facts += found.facts()
    sheet.data |= found.summary()
