"""ISO fits, and what a shrink fit holds."""

import math
from typing import Annotated

from rotabend.common.inputs import Number, Word
from rotabend.common.result import Fact
from rotabend.errors import InputError
from rotabend.language.message import Message, figures, say, say_in
from rotabend.mechanics.elements.iso_286 import Limits, limits_um
from rotabend.workshop.calc.common import Diameter, Friction, Hub, Length, Torque, check_hub
from rotabend.workshop.tool import Worksheet, tool

Classes = Annotated[str, Word(say("The hole's class and the shaft's"), "H7/p6")]
_KINDS = {
    "clearance": say_in("kind of fit", "clearance"),
    "transition": say_in("kind of fit", "transition"),
    "interference": say_in("kind of fit", "interference"),
}


@tool("fit", say("ISO fit"), "30 H7/p6")
def fit(
    sheet: Worksheet, size: Annotated[float, Number(say("The nominal size"), "mm", 1, 500)], classes: Classes
) -> None:
    """The limits of a hole and a shaft by ISO 286, and the clearance between them in µm."""
    _clearance_um(sheet, size, classes)


@tool("shrink", say("Shrink fit"), "--diameter 40 --hub 84 --length 30 --torque 100 --fit H7/s6")
def shrink(
    sheet: Worksheet,
    *,
    diameter: Diameter,
    hub: Hub,
    length: Length,
    torque: Torque,
    fit: Classes,
    friction: Friction = 0.15,
    modulus: Annotated[float, Number(say("Modulus"), "GPa", 30, 450)] = 210,
    play: Annotated[float, Number(say("Play for assembly"), "µm", 0, 1000)] = 40,
    expansion: Annotated[float, Number(say("Thermal expansion"), "10⁻⁶/K", 1, 40)] = 11,
) -> None:
    """A solid shaft, in a hub of the same metal."""
    check_hub(hub, diameter)
    least_clearance, most_clearance = _clearance_um(sheet, diameter, fit)
    most = -least_clearance  # interference, in µm
    least = -most_clearance
    if least <= 0:
        raise InputError(
            say("{fit} may be loose at this size: choose a fit with interference, such as H7/s6.", fit=fit)
        )
    step = sheet.work.step
    wall = step("w", "1 − ({d}/{D})²", 1 - (diameter / hub) ** 2, "", d=diameter, D=hub)
    force = step("F", "2000·{T}/{d}", 2000 * torque / diameter, "N", T=torque, d=diameter)
    needed = force / (0.47 * 50 * length * wall)
    step("δ", "{F}/(0.47·50·{L}·{w})", needed, "µm", F=force, L=length, w=wall)
    sheet.give("needed_interference_um", say("Interference needed (Niemann)"), needed, "µm", ".2f")

    def pressure_mpa(interference_um: float) -> float:
        pressure = modulus * interference_um * wall / (2 * diameter)
        numbers = {"E": modulus, "δ": interference_um, "w": wall, "d": diameter}
        return step("p", "{E}·{δ}·{w}/(2·{d})", pressure, "MPa", **numbers)

    low = pressure_mpa(least)
    high = pressure_mpa(most)
    sheet.give("least_pressure_mpa", say("Least pressure"), low, "MPa", ".1f")
    sheet.give("greatest_pressure_mpa", say("Greatest pressure"), high, "MPa", ".1f")
    held = friction * low * math.pi * diameter**2 * length / 2000
    step("T", "{μ}·{p}·π·{d}²·{L}/2000", held, "N·m", μ=friction, p=low, d=diameter, L=length)
    sheet.give("held_torque_nm", say("Torque held, at least"), held, "N·m")
    hoop = step("σ", "2·{p}/{w}", 2 * high / wall, "MPa", p=high, w=wall)
    sheet.give("hub_stress_mpa", say("Stress in the hub, at most (Tresca)"), hoop, "MPa")
    heat = 1000 * (most + play) / (expansion * diameter)
    step("ΔT", "1000·({δ} + {s})/({α}·{d})", heat, "K", δ=most, s=play, α=expansion, d=diameter)
    sheet.give("heating_k", say("Heat the hub by"), heat, "K", ".0f")
    sheet.judge(held >= torque and least >= needed)


def _clearance_um(sheet: Worksheet, size_mm: float, classes: str) -> tuple[float, float]:
    """The least and the greatest. An interference is negative."""
    names = "".join(classes.split()).split("/")
    if len(names) != 2 or not (names[0].isupper() and names[1].islower()):
        raise InputError(say("Write a fit as H7/p6: the hole in capitals, then the shaft in small letters."))
    hole = limits_um(size_mm, names[0])
    shaft = limits_um(size_mm, names[1])
    sheet.facts.append(Fact(say("Hole"), _worded_limits(size_mm, names[0], hole)))
    sheet.facts.append(Fact(say("Shaft"), _worded_limits(size_mm, names[1], shaft)))
    least = sheet.work.step("min", "{EI} − {es}", hole[0] - shaft[1], "µm", EI=hole[0], es=shaft[1])
    most = sheet.work.step("max", "{ES} − {ei}", hole[1] - shaft[0], "µm", ES=hole[1], ei=shaft[0])
    if least >= 0:
        kind = "clearance"
    elif most <= 0:
        kind = "interference"
    else:
        kind = "transition"
    clearance = figures("{least:+g} … {most:+g} µm ({kind})", least=least, most=most, kind=_KINDS[kind])
    sheet.facts.append(Fact(say("Clearance"), clearance))
    sheet.data |= {
        "hole_um": list(hole),
        "shaft_um": list(shaft),
        "clearance_um": [least, most],
        "kind": kind,
    }
    return least, most


def _worded_limits(size_mm: float, name: str, limits: Limits) -> Message:
    lower_um, upper_um = limits
    return figures(
        "{name}: {lower:+g} … {upper:+g} µm; {low:.4f} … {high:.4f} mm",
        name=name,
        lower=lower_um,
        upper=upper_um,
        low=size_mm + lower_um / 1000,
        high=size_mm + upper_um / 1000,
    )
