"""Niemann's allowable stress. Its factors are read from his charts, so they are inputs."""

import math
from typing import Annotated

from rotabend.common.inputs import Number
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.workshop.tool import Worksheet, tool


@tool(
    "allowable",
    say("Niemann's allowable stress"),
    "--limit 520 --yield 600 --surface 0.87 --size 0.8 --margin 1.66",
)
def allowable(
    sheet: Worksheet,
    *,
    limit: Annotated[float, Number(say("Fatigue limit Sfa"), "MPa", 10, 1500)],
    yield_: Annotated[float, Number(say("Yield strength Sy"), "MPa", 10, 3000)],
    margin: Annotated[float, Number(say("Product of the margins η"), "", 1, 20)],
    surface: Annotated[float, Number(say("Surface factor b1"), "", 0.1, 1)] = 1,
    size: Annotated[float, Number(say("Size factor b2"), "", 0.1, 1)] = 1,
    section: Annotated[float, Number(say("Section factor b3"), "", 0.1, 2)] = 1,
    notch: Annotated[float, Number(say("Notch factor βk"), "", 1, 10)] = 1,
    torsion_notch: Annotated[float, Number(say("Notch factor in torsion βkt"), "", 1, 10)] = 1,
    peak_over_mean: Annotated[
        float | None, Number(say("k, the peak over the mean stress, if there is a mean"), "", 1, 1000)
    ] = None,
    stress: Annotated[float | None, Number(say("Acting normal stress"), "MPa", 0, 5000)] = None,
    shear: Annotated[float | None, Number(say("Acting steady shear stress"), "MPa", 0, 5000)] = None,
) -> None:
    """The stress that a part may carry, in MPa. With an acting stress, also a verdict on the part."""
    if limit > yield_:
        raise InputError(say("The fatigue limit cannot be above the yield strength: check both."))
    step = sheet.work.step
    numbers = {"Sfa": limit, "b1": surface, "b2": size, "βk": notch}
    strength = step("S′", "{Sfa}·{b1}·{b2}/{βk}", limit * surface * size / notch, "MPa", **numbers)
    if peak_over_mean:
        peak = strength / (1 - (1 - strength / yield_) / peak_over_mean)
        numbers = {"S′": strength, "Sy": yield_}
        strength = step("Sk", "{S′}/(1 − (1 − {S′}/{Sy})/{k})", peak, "MPa", k=peak_over_mean, **numbers)
    allowed = step("σ", "{S}·{b3}/{η}", strength * section / margin, "MPa", S=strength, b3=section, η=margin)
    sheet.give("allowable_mpa", say("Allowable stress"), allowed, "MPa", ".1f")
    if stress is None and shear is None:
        return
    numbers = {"Sfa": limit, "βkt": torsion_notch, "Sy": yield_, "βk": notch}
    h = limit * torsion_notch / (0.577 * yield_ * notch)
    step("H", "{Sfa}·{βkt}/(0.577·{Sy}·{βk})", h, "", **numbers)
    normal = stress or 0
    twist = shear or 0
    acting = math.hypot(normal, h * twist)
    step("σeq", "√({σ}² + ({H}·{τ})²)", acting, "MPa", σ=normal, H=h, τ=twist)
    sheet.give("acting_mpa", say("Equivalent stress"), acting, "MPa", ".1f")
    sheet.judge(acting <= allowed)
