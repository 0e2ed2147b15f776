"""What a mean stress leaves of a fully reversed strength (Shigley's Mechanical Engineering Design)."""

from collections.abc import Callable
from typing import NamedTuple

from rotabend.errors import InputError
from rotabend.mechanics.ranges import among
from rotabend.mechanics.working import Working


class Criterion(NamedTuple):
    title: str
    strength: str  # where it meets the axis of mean stress: the tensile strength Rm or the yield strength Sy
    formula: str
    factor: Callable[[float], float]


DEFAULT = "goodman"
CRITERIA = {
    "goodman": Criterion("Goodman", "Rm", "1 − {Sm}/{Rm}", lambda x: 1 - x),
    "gerber": Criterion("Gerber", "Rm", "1 − ({Sm}/{Rm})²", lambda x: 1 - x**2),
    "soderberg": Criterion("Soderberg", "Sy", "1 − {Sm}/{Sy}", lambda x: 1 - x),
    "asme": Criterion("ASME", "Sy", "√(1 − ({Sm}/{Sy})²)", lambda x: (1 - x**2) ** 0.5),
}


def factor(
    criterion: str,
    mean_mpa: float,
    tensile_mpa: float | None,
    yield_mpa: float | None,
    working: Working | None = None,
) -> float:
    """The amplitude allowed, over that with no mean. A compressive mean earns no credit."""
    among("criterion", criterion, CRITERIA)
    title, symbol, formula, share = CRITERIA[criterion]
    name, strength = ("tensile", tensile_mpa) if symbol == "Rm" else ("yield", yield_mpa)
    if strength is None:
        raise InputError(f"The {title} criterion needs the {name} strength: give it.")
    if not abs(mean_mpa) < strength:
        raise InputError(
            f"The mean stress comes to {mean_mpa:.4g} MPa, any notch included, and the {name} strength is "
            f"{strength:.4g} MPa: {title} leaves no amplitude, so lower the mean."
        )
    step = (working or Working()).step
    if mean_mpa < 0:
        return step(f"km ({title}, compressive mean)", "1", 1.0)
    return step(f"km ({title})", formula, share(mean_mpa / strength), "", Sm=mean_mpa, **{symbol: strength})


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
        static_mpa = tensile_mpa if criterion.strength == "Rm" else yield_mpa
        if static_mpa is not None:
            found[name] = strength_mpa * criterion.factor(min(max(mean_mpa / static_mpa, 0), 1))
    if yield_mpa is not None:
        amplitude = max(0.0, yield_mpa - abs(mean_mpa))
        found["langer"] = (working or Working()).step(
            "Sa (Langer)", "max(0, {Sy} − |{Sm}|)", amplitude, "MPa", Sy=yield_mpa, Sm=mean_mpa
        )
    return found
