"""What a mean stress leaves of a fully reversed strength (Shigley's Mechanical Engineering Design)."""

from collections.abc import Callable
from typing import NamedTuple

from rotabend.common.inputs import Choice
from rotabend.errors import InputError
from rotabend.language.message import Message, any_of, figures, fill, say, template
from rotabend.mechanics.working import Working


class Criterion(NamedTuple):
    """A line of allowed amplitude against mean stress."""

    title: Message
    strength: str  # where it meets the axis of mean stress: the tensile strength Rm or the yield strength Sy
    formula: str
    factor: Callable[[float], float]


DEFAULT = "goodman"
CRITERIA = {
    "goodman": Criterion(say("Goodman"), "Rm", "1 − {Sm}/{Rm}", lambda x: 1 - x),
    "gerber": Criterion(say("Gerber"), "Rm", "1 − ({Sm}/{Rm})²", lambda x: 1 - x**2),
    "soderberg": Criterion(say("Soderberg"), "Sy", "1 − {Sm}/{Sy}", lambda x: 1 - x),
    "asme": Criterion(say("ASME"), "Sy", "√(1 − ({Sm}/{Sy})²)", lambda x: (1 - x**2) ** 0.5),
}
CRITERION = Choice(
    say("Mean-stress criterion"),
    {key: criterion.title for key, criterion in CRITERIA.items()},
    refusal=template("{name!r} is not a known criterion: choose from {choices}."),
    help=say(
        "For a mean stress: {choices}. By default {default}.", choices=any_of(CRITERIA), default=DEFAULT
    ),
    metavar="NAME",
)


def factor(
    criterion: str,
    mean_mpa: float,
    tensile_mpa: float | None,
    yield_mpa: float | None,
    working: Working | None = None,
) -> float:
    """The amplitude allowed, over that with no mean. A compressive mean earns no credit."""
    CRITERION.check(criterion)
    title, symbol, formula, share = CRITERIA[criterion]
    if symbol == "Rm":
        strength = tensile_mpa
        missing = template("The {criterion} criterion needs the tensile strength: give it.")
        exceeded = template(
            "The mean stress comes to {mean:.4g} MPa, any notch included, and the tensile strength is "
            "{strength:.4g} MPa: {criterion} leaves no amplitude, so lower the mean."
        )
    else:
        strength = yield_mpa
        missing = template("The {criterion} criterion needs the yield strength: give it.")
        exceeded = template(
            "The mean stress comes to {mean:.4g} MPa, any notch included, and the yield strength is "
            "{strength:.4g} MPa: {criterion} leaves no amplitude, so lower the mean."
        )
    if strength is None:
        raise InputError(fill(missing, {"criterion": title}))
    if not abs(mean_mpa) < strength:
        raise InputError(fill(exceeded, {"criterion": title, "mean": mean_mpa, "strength": strength}))
    step = (working or Working()).step
    if mean_mpa < 0:
        return step(say("km ({criterion}, compressive mean)", criterion=title), "1", 1.0)
    name = figures("km ({criterion})", criterion=title)
    return step(name, formula, share(mean_mpa / strength), "", Sm=mean_mpa, **{symbol: strength})


def amplitudes_mpa(
    strength_mpa: float,
    mean_mpa: float,
    tensile_mpa: float | None,
    yield_mpa: float | None,
    working: Working | None = None,
) -> dict[str, float]:
    """A fully reversed strength at this mean, by each criterion whose own strength is known.

    `langer` is the amplitude that yields on the first cycle. It bounds the others, whatever the life.
    """
    found = {}
    for name, criterion in CRITERIA.items():
        static_mpa = {"Rm": tensile_mpa, "Sy": yield_mpa}[criterion.strength]
        if static_mpa is not None:
            found[name] = strength_mpa * criterion.factor(min(max(mean_mpa / static_mpa, 0), 1))
    if yield_mpa is not None:
        amplitude = max(0.0, yield_mpa - abs(mean_mpa))
        found["langer"] = (working or Working()).step(
            say("Sa (Langer)"), "max(0, {Sy} − |{Sm}|)", amplitude, "MPa", Sy=yield_mpa, Sm=mean_mpa
        )
    return found
