"""What carries a torque from a shaft to a hub: a key, a cross pin, or a flange's friction."""

import math
from typing import Annotated

from rotabend.common.inputs import Number
from rotabend.common.ranges import within
from rotabend.common.result import Fact
from rotabend.errors import InputError
from rotabend.language.message import figures, say
from rotabend.workshop.calc.common import ALLOWED, Diameter, Friction, Hub, Length, Torque, check_hub
from rotabend.workshop.tool import Worksheet, all_given, tool

# fmt: off
# DIN 6885: by the shaft's largest diameter, the key's width and height, and its depth in the shaft.
_KEYS: dict[int, tuple[float, float, float]] = {
    8: (2, 2, 1.2), 10: (3, 3, 1.8), 12: (4, 4, 2.5), 17: (5, 5, 3), 22: (6, 6, 3.5), 30: (8, 7, 4),
    38: (10, 8, 5), 44: (12, 8, 5), 50: (14, 9, 5.5), 58: (16, 10, 6), 65: (18, 11, 7),
    75: (20, 12, 7.5), 85: (22, 14, 9), 95: (25, 14, 9), 110: (28, 16, 10), 130: (32, 18, 11),
}
# ISO metric coarse threads of the first choice, and their pitch.
_PITCHES = {3: 0.5, 4: 0.7, 5: 0.8, 6: 1, 8: 1.25, 10: 1.5, 12: 1.75, 16: 2, 20: 2.5, 24: 3, 30: 3.5, 36: 4,
            42: 4.5, 48: 5}
# fmt: on
_CORES = {size: size - 1.22687 * pitch for size, pitch in _PITCHES.items()}
_WIDTH = Number(say("Width, if not the standard's"), "mm", 1, 100)
_HEIGHT = Number(say("Its height"), "mm", 1, 100)
_DEPTH = Number(say("Its depth in the shaft"), "mm", 0.5, 50)


@tool("key", say("Parallel key"), "--diameter 50 --torque 300 --length 86.5 --allowable 82.5")
def key(
    sheet: Worksheet,
    *,
    diameter: Annotated[float, Number(say("Shaft diameter"), "mm", 6, 130)],
    torque: Torque,
    length: Length,
    allowable: Annotated[float | None, Number(say("Allowable pressure"), "MPa", 1, 3000)] = None,
    width: Annotated[float | None, _WIDTH] = None,
    height: Annotated[float | None, _HEIGHT] = None,
    depth: Annotated[float | None, _DEPTH] = None,
) -> None:
    """The pressures on a key's flanks and its shear, in MPa. Its section is DIN 6885's, unless given."""
    all_given((_WIDTH, width), (_HEIGHT, height), (_DEPTH, depth))
    b, h, t1 = next(sizes for most, sizes in _KEYS.items() if diameter <= most)
    if width and height and depth:
        b = width
        h = height
        t1 = depth
    within(_DEPTH.title, t1, 0.1 * h, 0.9 * h, "mm")
    sheet.facts.append(Fact(say("Key"), figures("{b:g} × {h:g} mm, t1 = {t1:g} mm", b=b, h=h, t1=t1)))
    sheet.data |= {"width_mm": b, "height_mm": h, "depth_mm": t1}
    step = sheet.work.step
    force = step("F", "2000·{T}/{d}", 2000 * torque / diameter, "N", T=torque, d=diameter)
    hub = force / ((h - t1) * length)
    step("p", "{F}/(({h} − {t1})·{L})", hub, "MPa", F=force, h=h, t1=t1, L=length)
    shaft = step("p", "{F}/({t1}·{L})", force / (t1 * length), "MPa", F=force, t1=t1, L=length)
    shear = step("τ", "{F}/({b}·{L})", force / (b * length), "MPa", F=force, b=b, L=length)
    _give_stresses(sheet, hub, shaft, shear)
    if allowable:
        flank = min(t1, h - t1)
        least = step("L", "{F}/({t}·{p})", force / (flank * allowable), "mm", F=force, t=flank, p=allowable)
        sheet.give("least_length_mm", say("Least length"), least, "mm", ".1f")
        sheet.judge(length >= least)


@tool("pin", say("Cross pin"), "--diameter 50 --hub 125 --pin 12.5 --torque 300")
def pin(
    sheet: Worksheet,
    *,
    diameter: Diameter,
    hub: Hub,
    pin: Annotated[float, Number(say("Pin diameter"), "mm", 0.5, 250)],
    torque: Torque,
) -> None:
    """The pressures in the hub and the shaft, and the shear in a pin through both, in MPa."""
    check_hub(hub, diameter)
    within(say("Pin diameter"), pin, 0.05 * diameter, 0.5 * diameter, "mm")
    step = sheet.work.step
    numbers = {"T": torque, "dp": pin, "d": diameter}
    hub_mpa = 4000 * torque / (pin * (hub**2 - diameter**2))
    step("p", "4000·{T}/({dp}·({D}² − {d}²))", hub_mpa, "MPa", D=hub, **numbers)
    shaft_mpa = 6000 * torque / (pin * diameter**2)
    step("p", "6000·{T}/({dp}·{d}²)", shaft_mpa, "MPa", **numbers)
    shear_mpa = 4000 * torque / (math.pi * pin**2 * diameter)
    step("τ", "4000·{T}/(π·{dp}²·{d})", shear_mpa, "MPa", **numbers)
    _give_stresses(sheet, hub_mpa, shaft_mpa, shear_mpa)


@tool(
    "flange", say("Friction flange"), "--torque 3000 --bolts 6 --circle 160 --friction 0.25 --allowable 180"
)
def flange(
    sheet: Worksheet,
    *,
    torque: Torque,
    bolts: Annotated[float, Number(say("Number of bolts"), "", 2, 100)],
    circle: Annotated[float, Number(say("Diameter of the bolt circle"), "mm", 10, 5000)],
    friction: Friction,
    allowable: Annotated[float, ALLOWED],
) -> None:
    """The force in each bolt for friction to carry the torque, and the smallest ISO thread that takes it."""
    if bolts % 1:
        raise InputError(say("The number of bolts must be whole."))
    step = sheet.work.step
    numbers = {"T": torque, "D": circle, "z": bolts, "μ": friction}
    force = step("F", "2000·{T}/({D}·{z}·{μ})", 2000 * torque / (circle * bolts * friction), "N", **numbers)
    core = math.sqrt(4 * force / (math.pi * allowable))
    step("d3", "√(4·{F}/(π·{σ}))", core, "mm", F=force, σ=allowable)
    largest_core = round(max(_CORES.values()) - 0.005, 2)
    within(
        say("Least core diameter"),
        round(core, 3),
        0,
        largest_core,
        "mm",
        say("Use more bolts, or a larger circle."),
    )
    sheet.give("bolt_force_n", say("Force in each bolt"), force, "N")
    sheet.give("core_mm", say("Least core diameter"), core, "mm", ".1f")
    thread = next(f"M{size}" for size, each in _CORES.items() if each >= core)
    sheet.data["thread"] = thread
    sheet.facts.append(Fact(say("Thread"), thread))


def _give_stresses(sheet: Worksheet, hub_mpa: float, shaft_mpa: float, shear_mpa: float) -> None:
    sheet.give("hub_pressure_mpa", say("Pressure in the hub"), hub_mpa, "MPa")
    sheet.give("shaft_pressure_mpa", say("Pressure in the shaft"), shaft_mpa, "MPa")
    sheet.give("shear_mpa", say("Shear stress"), shear_mpa, "MPa")
