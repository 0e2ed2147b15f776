"""Bending stress in a round specimen, from the weight hung and back."""

import math

from rotabend.errors import InputError
from rotabend.language.message import Message, say
from rotabend.mechanics.plates import best_stack, stack_kg
from rotabend.mechanics.working import Working
from rotabend.rig.settings import Loading

GRAVITY_M_S2 = 9.80665
MIN_DIAMETER_MM = 0.5
MAX_DIAMETER_MM = 100.0

# The share of the whole weight that acts over the arm. A four-point beam has two supports, which take
# half each. A cantilever takes it all, at its neck (single-point) or as a couple (two-point).
_SHARE = {"four-point": 0.5, "single-point": 1.0, "two-point": 1.0}


def bending_moment_nmm(loading: Loading, mass_kg: float) -> float:
    """The moment at the test section, tare included."""
    return _SHARE[loading.type] * (mass_kg + loading.tare_kg) * GRAVITY_M_S2 * loading.arm_mm


def section_modulus_mm3(diameter_mm: float) -> float:
    if not MIN_DIAMETER_MM <= diameter_mm <= MAX_DIAMETER_MM:
        raise InputError(
            say(
                "A diameter of {diameter:g} mm cannot be right: give the neck's diameter in millimetres, "
                "from {least:g} to {most:g}.",
                diameter=diameter_mm,
                least=MIN_DIAMETER_MM,
                most=MAX_DIAMETER_MM,
            )
        )
    return math.pi * diameter_mm**3 / 32


def stress_mpa(loading: Loading, diameter_mm: float, mass_kg: float) -> float:
    """The stress amplitude at the surface, M/Z, for a load that the rig allows."""
    modulus_mm3 = section_modulus_mm3(diameter_mm)
    if mass_kg > loading.max_kg:
        raise InputError(
            say(
                "{mass:g} kg is over the rig's limit of {most:g} kg: hang less, or use a thinner specimen.",
                mass=mass_kg,
                most=loading.max_kg,
            )
        )
    if not (mass_kg >= 0 and mass_kg + loading.tare_kg > 0):
        raise InputError(loads_nothing(mass_kg))
    return bending_moment_nmm(loading, mass_kg) / modulus_mm3


def loads_nothing(mass_kg: float) -> Message:
    return say("A mass of {mass:g} kg loads nothing: give the weights hung, in kilograms.", mass=mass_kg)


def mass_kg(loading: Loading, diameter_mm: float, stress_mpa: float) -> float:
    """The weights to hang for a stress, without the tare. It may be more than the rig allows."""
    per_kg_nmm = _SHARE[loading.type] * GRAVITY_M_S2 * loading.arm_mm
    return stress_mpa * section_modulus_mm3(diameter_mm) / per_kg_nmm - loading.tare_kg


def stress_uncertainty_mpa(
    loading: Loading, diameter_mm: float, mass_kg: float, working: Working | None = None
) -> float:
    """The standard uncertainty of the stress, from independent errors of diameter, arm and mass."""
    stress = bending_moment_nmm(loading, mass_kg) / section_modulus_mm3(diameter_mm)
    d, a, m = diameter_mm, loading.arm_mm, mass_kg + loading.tare_kg
    ud, ua, um = loading.diameter_uncertainty_mm, loading.arm_uncertainty_mm, loading.mass_uncertainty_kg
    return (working or Working()).step(
        "u(S)",
        "{S}·√((3·{ud}/{d})² + ({ua}/{a})² + ({um}/({m} + {tare}))²)",
        stress * math.hypot(3 * ud / d, ua / a, um / m),
        "MPa",
        S=stress, ud=ud, d=d, ua=ua, a=a, um=um, m=mass_kg, tare=loading.tare_kg,
    )  # fmt: skip


def explained_stress_mpa(loading: Loading, diameter_mm: float, mass_kg: float, working: Working) -> float:
    """M/Z step by step, whether or not the rig allows the load."""
    modulus = working.step("Z", "π·{d}³/32", section_modulus_mm3(diameter_mm), "mm³", d=diameter_mm)
    moment = working.step(
        "M",
        "{k}·({m} + {tare})·{g}·{a}",
        bending_moment_nmm(loading, mass_kg),
        "N·mm",
        k=_SHARE[loading.type], m=mass_kg, tare=loading.tare_kg, g=GRAVITY_M_S2, a=loading.arm_mm,
    )  # fmt: skip
    return working.step("S", "{M}/{Z}", moment / modulus, "MPa", M=moment, Z=modulus)


def explained_mass_kg(loading: Loading, diameter_mm: float, stress_mpa: float, working: Working) -> float:
    modulus = working.step("Z", "π·{d}³/32", section_modulus_mm3(diameter_mm), "mm³", d=diameter_mm)
    return working.step(
        "m",
        "{S}·{Z}/({k}·{g}·{a}) - {tare}",
        mass_kg(loading, diameter_mm, stress_mpa),
        "kg",
        S=stress_mpa, Z=modulus, k=_SHARE[loading.type], g=GRAVITY_M_S2, a=loading.arm_mm,
        tare=loading.tare_kg,
    )  # fmt: skip


def nearest_load_kg(loading: Loading, wanted_kg: float) -> float:
    """What the lab's plates can make. With none listed, or over the rig's limit, it is what was wanted."""
    if not loading.plates_kg or not 0 <= wanted_kg <= loading.max_kg:
        return wanted_kg
    nearest_kg = stack_kg(best_stack(loading.plates_kg, wanted_kg, loading.max_kg))
    return nearest_kg if nearest_kg or loading.tare_kg or not wanted_kg else min(loading.plates_kg)


def can_be_hung(loading: Loading, mass_kg: float) -> bool:
    return math.isclose(nearest_load_kg(loading, mass_kg), mass_kg, abs_tol=5e-4)


def load_for_stress_kg(loading: Loading, diameter_mm: float, wanted_mpa: float) -> float:
    """To the gram, or to the nearest stack of plates."""
    exact_kg = round(mass_kg(loading, diameter_mm, wanted_mpa), 3)
    if exact_kg < 0:
        raise InputError(
            say(
                "{typed:g} MPa is less than the rig gives with no weights: give a higher stress.",
                typed=wanted_mpa,
            )
        )
    return nearest_load_kg(loading, exact_kg)
