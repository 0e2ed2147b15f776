"""Pin-on-disc wear: the volumes by ASTM G99, and Archard's coefficient."""

import math
from typing import Annotated

from rotabend.common.inputs import Number
from rotabend.common.ranges import within
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.workshop.tool import Worksheet, require, tool

_MASS, _DENSITY = Number(say("Mass lost"), "mg", 0.001, 1e6), Number(say("Density"), "g/cm³", 0.5, 23)
_BALL, _SCAR = (
    Number(say("The ball's radius"), "mm", 0.1, 100),
    Number(say("Its scar's diameter"), "mm", 0.001, 100),
)
_TRACK, _WIDTH = (
    Number(say("The track's radius"), "mm", 1, 500),
    Number(say("The track's width"), "mm", 0.001, 100),
)
_LOAD, _DISTANCE = Number(say("Force"), "N", 0.01, 1e5), Number(say("Distance slid"), "m", 0.01, 1e7)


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
    else:
        require((_BALL, ball), *([] if scar else [(_TRACK, track)]))
        r, chord = ball or 0, scar or width or 0
        within((_SCAR if scar else _WIDTH).title, chord, 0.001, 2 * r, "mm")
        depth = step("h", "{r} − √({r}² − {d}²/4)", r - math.sqrt(r**2 - chord**2 / 4), "mm", r=r, d=chord)
        if scar:
            volume = step(
                "V", "π·{h}²·({r} − {h}/3)", math.pi * depth**2 * (r - depth / 3), "mm³", h=depth, r=r
            )
        else:
            area, ring = r**2 * math.asin(chord / (2 * r)) - chord * (r - depth) / 2, track or 0
            formula = "2π·{R}·({r}²·asin({w}/(2·{r})) − {w}·({r} − {h})/2)"
            volume = step("V", formula, 2 * math.pi * ring * area, "mm³", R=ring, r=r, w=chord, h=depth)
    sheet.give("volume_mm3", say("Volume lost"), volume, "mm³")
    if distance or hardness:
        require((_LOAD, load), (_DISTANCE, distance))
    if load and distance:
        rate = step(
            "k", "{V}/({F}·{s})", volume / (load * distance), "mm³/(N·m)", V=volume, F=load, s=distance
        )
        sheet.give("wear_rate_mm3_nm", say("Specific wear rate"), rate, "mm³/(N·m)", ".3g")
        if hardness:
            archard = step(
                "K", "{k}·9.807·{HV}/1000", rate * 9.807 * hardness / 1000, "", k=rate, HV=hardness
            )
            sheet.give("archard", say("Archard's coefficient"), archard, spec=".3g")
    if friction:
        require((_LOAD, load))
        share = step("μ", "{Ff}/{F}", friction / (load or 1), "", Ff=friction, F=load or 1)
        sheet.give("friction", say("Coefficient of friction"), share, spec=".3f")
