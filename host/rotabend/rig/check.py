"""Whether the rig outlasts its specimens: its weakest part, and the largest load that it bears for ever."""

import bisect
from typing import NamedTuple

from rotabend.errors import InputError
from rotabend.language.message import Message, by_face, say, sentences
from rotabend.mechanics.elements import bearing
from rotabend.mechanics.elements.parts import PART_NAMES, Part
from rotabend.mechanics.working import Working
from rotabend.rig.chuck_step import gives_own_kf, worked_out
from rotabend.rig.loading import loads_nothing
from rotabend.rig.part_checks import MAX_MASS_KG, Check, check_parts, weight_n
from rotabend.rig.parts import Shaft
from rotabend.rig.settings import Rig, setting_name

_STEPS_PER_KG = 100


class Overload(NamedTuple):
    """A load that would wear out the rig."""

    mass_kg: float
    lasting_kg: float  # 0 if the part fails even with no weights
    part: Part  # the first to fail

    @property
    def warning(self) -> Message:
        """Released campaigns hold these two sentences, so their English must not change."""
        name = PART_NAMES[self.part]
        if not self.lasting_kg:
            # Translators: {part} is a name of any gender with no article, such as "bearing speed".
            return say("The rig lasts at no load: its {part} check fails even with no weights.", part=name)
        # Translators: {part} is a name of any gender with no article, such as "chuck step".
        return say(
            "{mass:g} kg is over the {lasting:g} kg that the rig bears for ever: "
            "its weak point is the {part}.",
            mass=self.mass_kg,
            lasting=self.lasting_kg,
            part=name,
        )


def weakest(rig: Rig, mass_kg: float) -> Check:
    return min(check_parts(rig, mass_kg, Working()), key=lambda check: check.safety_factor)


def lasting_load(rig: Rig) -> tuple[float, Check]:
    """The most that may be hung with every check ok, rounded down to 10 g, and the check that fails next.

    It is 0 if a check fails with nothing hung. For the bearings, lasting means their wanted life.
    """
    steps = range(MAX_MASS_KG * _STEPS_PER_KG)
    first_failing = bisect.bisect(steps, False, key=lambda step: not weakest(rig, step / _STEPS_PER_KG).ok)
    return max(first_failing - 1, 0) / _STEPS_PER_KG, weakest(rig, first_failing / _STEPS_PER_KG)


def overload(rig: Rig, mass_kg: float) -> Overload | None:
    if weakest(rig, min(mass_kg, MAX_MASS_KG)).ok:
        return None
    lasting_kg, limit = lasting_load(rig)
    return Overload(mass_kg, lasting_kg, limit.part)


def overload_warning(rig: Rig, mass_kg: float) -> str:
    """A message if hanging `mass_kg` would wear out the rig, or else an empty string."""
    found = overload(rig, mass_kg)
    return found.warning if found else ""


def bearing_life_h(rig: Rig, mass_kg: float, work: Working) -> float:
    """The L10 life of the most loaded bearing."""
    if mass_kg + rig.loading.tare_kg < 0.001:
        raise InputError(loads_nothing(mass_kg))
    b = rig.bearings
    work.heading(say("Life of the most loaded bearing (ISO 281)"))
    load, exponent = b.load_share * weight_n(rig, mass_kg), bearing.LIFE_EXPONENT[b.type]
    return bearing.life_h(1000 * b.dynamic_rating_kn, load, rig.motor.rated_rpm, exponent, work)


def check_warnings(rig: Rig, mass_kg: float) -> list[Message]:
    """What a reader of the safety factors must know."""
    warnings = []
    too_heavy = overload(rig, mass_kg)
    if too_heavy:
        warnings.append(too_heavy.warning)
    if mass_kg > rig.loading.max_kg:
        warnings.append(
            say(
                "No run is allowed more than {setting}, which is {most:g} kg.",
                setting=setting_name("loading", "max_kg"),
                most=rig.loading.max_kg,
            )
        )
    if rig.loading.type != "four-point":
        # Translators: the board is the plank that the weights hang from.
        problem = say(
            "The bearing, bolt, motor and board checks assume four-point loading, with the board loaded at "
            "mid-span. An overhung load puts more force on the bearings."
        )
        remedy = say("Work out {setting} from their spacing.", setting=setting_name("bearings", "load_share"))
        warnings.append(sentences(problem, by_face(terminal=remedy, window=remedy)))
    shaft = rig.shaft
    if gives_own_kf(shaft) and shaft.step_kf < 0.99 * (kf := worked_out(shaft, Working())[0]):
        warnings.append(
            say(
                "{setting} is {given:g}, but the step's diameters and fillet give {kf:.3f}. "
                "Put it back to its default to use that.",
                setting=setting_name("shaft", "step_kf"),
                given=shaft.step_kf,
                kf=kf,
            )
        )
    return warnings


def with_fillet(rig: Rig, radius_mm: float) -> Rig:
    """With the step's factors worked out for that fillet."""
    fillet = {"step_radius_mm": radius_mm} | {
        key: Shaft.model_fields[key].default for key in ("step_kf", "step_kfs")
    }
    return rig.model_copy(update={"shaft": rig.shaft.model_copy(update=fillet)})


def larger_fillet(rig: Rig) -> tuple[float, float] | None:
    """If the step is the weak point: a fillet three times as large, and the load that the rig would bear."""
    shaft, (lasting_kg, limit) = rig.shaft, lasting_load(rig)
    radius_mm = min(3 * shaft.step_radius_mm, (shaft.diameter_mm - shaft.step_diameter_mm) / 2)
    if limit.part is not Part.CHUCK_STEP or radius_mm <= shaft.step_radius_mm:
        return None
    gained_kg = lasting_load(with_fillet(rig, radius_mm))[0]
    return (radius_mm, gained_kg) if gained_kg > lasting_kg else None
