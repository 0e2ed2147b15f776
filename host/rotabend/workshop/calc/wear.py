"""Pin-on-disc wear: the volumes by ASTM G99, and Archard's coefficient."""

import math
from typing import Annotated

from rotabend.common.inputs import Number
from rotabend.common.ranges import within
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.mechanics.working import Working
from rotabend.workshop.tool import Worksheet, require, tool

_MASS = Number(say("Mass lost"), "mg", 0.001, 1e6)
_DENSITY = Number(say("Density"), "g/cm³", 0.5, 23)
_BALL = Number(say("The ball's radius"), "mm", 0.1, 100)
_SCAR = Number(say("Its scar's diameter"), "mm", 0.001, 100)
_TRACK = Number(say("The track's radius"), "mm", 1, 500)
_WIDTH = Number(say("The track's width"), "mm", 0.001, 100)
_LOAD = Number(say("Force"), "N", 0.01, 1e5)
_DISTANCE = Number(say("Distance slid"), "m", 0.01, 1e7)


@tool("wear", say("Pin-on-disc wear"), "--ball 5 --scar 2.11 --load 20 --distance 200 --hardness 230")
def wear(
    sheet: Worksheet,
    *,
    mass: Annotated[float | None, _MASS] = None,
    density: Annotated[float, _DENSITY] = 7.85,
    ball: Annotated[float | None, _BALL] = None,
    scar: Annotated[float | None, _SCAR] = None,
    track: Annotated[float | None, _TRACK] = None,
    width: Annotated[float | None, _WIDTH] = None,
    load: Annotated[float | None, _LOAD] = None,
    distance: Annotated[float | None, _DISTANCE] = None,
    hardness: Annotated[float | None, Number(say("Hardness"), "HV", 5, 3000)] = None,
    friction: Annotated[float | None, Number(say("Mean friction force"), "N", 0.001, 1e5)] = None,
) -> None:
    """The scar and the track are exact, each for a partner that does not wear."""
    if [mass, scar, width].count(None) != 2:
        raise InputError(say("Give one of these: the mass lost, the ball's scar, or the track's width."))
    step = sheet.work.step
    if mass:
        volume = step("V", "{m}/{ρ}", mass / density, "mm³", m=mass, ρ=density)
    elif scar:
        require((_BALL, ball))
        volume = _scar_volume_mm3(ball or 0, scar, sheet.work)
    else:
        require((_BALL, ball), (_TRACK, track))
        volume = _track_volume_mm3(ball or 0, track or 0, width or 0, sheet.work)
    sheet.give("volume_mm3", say("Volume lost"), volume, "mm³")
    if distance or hardness:
        require((_LOAD, load), (_DISTANCE, distance))
    if load and distance:
        rate = volume / (load * distance)
        step("k", "{V}/({F}·{s})", rate, "mm³/(N·m)", V=volume, F=load, s=distance)
        sheet.give("wear_rate_mm3_nm", say("Specific wear rate"), rate, "mm³/(N·m)", ".3g")
        if hardness:
            archard = rate * 9.807 * hardness / 1000
            step("K", "{k}·9.807·{HV}/1000", archard, "", k=rate, HV=hardness)
            sheet.give("archard", say("Archard's coefficient"), archard, spec=".3g")
    if friction:
        require((_LOAD, load))
        share = step("μ", "{Ff}/{F}", friction / (load or 1), "", Ff=friction, F=load or 1)
        sheet.give("friction", say("Coefficient of friction"), share, spec=".3f")


def _scar_volume_mm3(ball_radius_mm: float, scar_mm: float, work: Working) -> float:
    """The cap that is worn off the ball."""
    r = ball_radius_mm
    within(_SCAR.title, scar_mm, 0.001, 2 * r, "mm")
    depth = _depth_mm(r, scar_mm, work)
    volume = math.pi * depth**2 * (r - depth / 3)
    return work.step("V", "π·{h}²·({r} − {h}/3)", volume, "mm³", h=depth, r=r)


def _track_volume_mm3(ball_radius_mm: float, track_radius_mm: float, width_mm: float, work: Working) -> float:
    """The groove that is worn into the disc."""
    r = ball_radius_mm
    within(_WIDTH.title, width_mm, 0.001, 2 * r, "mm")
    depth = _depth_mm(r, width_mm, work)
    area = r**2 * math.asin(width_mm / (2 * r)) - width_mm * (r - depth) / 2
    volume = 2 * math.pi * track_radius_mm * area
    formula = "2π·{R}·({r}²·asin({w}/(2·{r})) − {w}·({r} − {h})/2)"
    return work.step("V", formula, volume, "mm³", R=track_radius_mm, r=r, w=width_mm, h=depth)


def _depth_mm(radius_mm: float, chord_mm: float, work: Working) -> float:
    depth = radius_mm - math.sqrt(radius_mm**2 - chord_mm**2 / 4)
    return work.step("h", "{r} − √({r}² − {d}²/4)", depth, "mm", r=radius_mm, d=chord_mm)
