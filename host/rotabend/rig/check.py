"""Whether the rig outlasts its specimens: its weakest part, and the largest load that it bears for ever."""

import bisect

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.mechanics.elements import bearing
from rotabend.mechanics.working import Working
from rotabend.rig.part_checks import MAX_MASS_KG, Check, check_parts, weight_n
from rotabend.rig.parts import Shaft
from rotabend.rig.settings import Rig

_STEPS_PER_KG = 100


def weakest(rig: Rig, mass_kg: float) -> Check:
    return min(check_parts(rig, mass_kg, Working()), key=lambda check: check.safety_factor)


def lasting_load(rig: Rig) -> tuple[float, Check]:
    """The most that may be hung with every check ok, rounded down to 10 g, and the check that fails next.

    It is 0 if a check fails with nothing hung. For the bearings, lasting means their wanted life.
    """
    steps = range(MAX_MASS_KG * _STEPS_PER_KG)
    first_failing = bisect.bisect(steps, False, key=lambda step: not weakest(rig, step / _STEPS_PER_KG).ok)
    return max(first_failing - 1, 0) / _STEPS_PER_KG, weakest(rig, first_failing / _STEPS_PER_KG)


def overload_warning(rig: Rig, mass_kg: float) -> str:
    """One sentence if hanging `mass_kg` would wear out the rig, or else an empty string."""
    if weakest(rig, min(mass_kg, MAX_MASS_KG)).ok:
        return ""
    lasting_kg, limit = lasting_load(rig)
    if not lasting_kg:
        return say("The rig lasts at no load: its {part} check fails even with no weights.", part=limit.part)
    return say(
        "{mass:g} kg is over the {lasting:g} kg that the rig bears for ever: its weak point is the {part}.",
        mass=mass_kg,
        lasting=lasting_kg,
        part=limit.part,
    )


def bearing_life_h(rig: Rig, mass_kg: float, work: Working) -> float:
    """The L10 life of the most loaded bearing."""
    if mass_kg + rig.loading.tare_kg < 0.001:
        raise InputError(f"A mass of {mass_kg:g} kg loads nothing: give the weights hung, in kilograms.")
    b = rig.bearings
    work.note("\nLife of the most loaded bearing (ISO 281)")
    load, exponent = b.load_share * weight_n(rig, mass_kg), bearing.LIFE_EXPONENT[b.type]
    return bearing.life_h(1000 * b.dynamic_rating_kn, load, rig.motor.rated_rpm, exponent, work)


def doubts(rig: Rig, mass_kg: float) -> list[str]:
    """What whoever reads the factors must know beside them."""
    found = [overload_warning(rig, mass_kg)]
    if mass_kg > rig.loading.max_kg:
        found.append(f"No run is allowed more than max_kg, which is {rig.loading.max_kg:g} kg.")
    if rig.loading.type != "four-point":
        found.append(
            "The bearing, bolt, motor and board checks are drawn for four-point loading. An overhung "
            "load levers on the bearings: work out bearings.load_share from their spacing. The board's "
            "check fits only a board loaded at mid-span."
        )
    shaft, built = rig.shaft, Shaft.model_construct()
    resized = (shaft.diameter_mm, shaft.step_diameter_mm) != (built.diameter_mm, built.step_diameter_mm)
    if resized and shaft.step_kf == built.step_kf:
        found.append("The shaft's diameters were changed, but shaft.step_kf is still the old step's.")
    return [sentence for sentence in found if sentence]
