"""A bent bar above yield, as `plan` works it out."""

from collections.abc import Sequence
from typing import Annotated

from rotabend.errors import InputError
from rotabend.language.message import figures, say
from rotabend.mechanics.fatigue.strain_life import Curve, LifeConstants
from rotabend.planning.yielding import yielding
from rotabend.workshop.inputs import Items, Number
from rotabend.workshop.tool import Answer, tool

Given = Sequence[tuple[float, ...]]

CURVE = Items(
    say("Cyclic curve (E in GPa@K′ in MPa@n′)"),
    (
        Number(figures("E"), "GPa", 30, 450),
        Number(figures("K′"), "MPa", 50, 10_000),
        Number(figures("n′"), "", 0.02, 0.6),
    ),
    "210@1200@0.2",
)
LIFE = Items(
    say("Strain-life constants (σ′f in MPa@b@ε′f@c)"),
    (
        *(Number(figures("σ′f"), "MPa", 50, 10_000), Number(figures("b"), "", -0.3, -0.02)),
        *(Number(figures("ε′f"), "", 0.001, 10), Number(figures("c"), "", -1.5, -0.2)),
    ),
    "1000@-0.1@1.1@-0.6",
)


@tool(
    "strain-life",
    say("Bending above yield"),
    "--stress 400 --cyclic 210@1200@0.2 --strain-life 1000@-0.1@1.1@-0.6",
)
def strain_life(
    answer: Answer,
    *,
    stress: Annotated[float, Number(say("The nominal stress"), "MPa", 1, 10_000)],
    cyclic: Annotated[Given, CURVE],
    strain_life: Annotated[Given, LIFE] = (),
) -> None:
    found = yielding(stress, curve_of(cyclic), life_of(strain_life), answer.work)
    answer.rows, answer.summary = found.rows(), found.summary()


def curve_of(given: Given) -> Curve:
    modulus_gpa, k_mpa, n = _only(given)
    return Curve(1000 * modulus_gpa, k_mpa, n)


def life_of(given: Given) -> LifeConstants | None:
    return LifeConstants(*_only(given)) if given else None


def _only(given: Given) -> tuple[float, ...]:
    if len(given) != 1:
        raise InputError(say("Give one set of constants, joined by @."))
    return given[0]
