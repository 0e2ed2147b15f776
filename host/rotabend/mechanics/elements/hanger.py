"""The rod, disc and board that carry the weights, by elementary strength of materials."""

import math

from rotabend.mechanics.working import Working


def rod_stress_mpa(diameter_mm: float, weight_n: float, work: Working) -> float:
    """Plain tension."""
    d = diameter_mm
    return work.step("σ", "4·{W}/(π·{d}²)", 4 * weight_n / (math.pi * d**2), "MPa", W=weight_n, d=d)


def disc_shear_mpa(rod_diameter_mm: float, thickness_mm: float, weight_n: float, work: Working) -> float:
    """The rod punching through the disc."""
    shear = weight_n / (math.pi * rod_diameter_mm * thickness_mm)
    return work.step("τ", "{W}/(π·{d}·{t})", shear, "MPa", W=weight_n, d=rod_diameter_mm, t=thickness_mm)


def beam_bending(
    span_mm: float, modulus_gpa: float, second_moment_mm4: float, weight_n: float, work: Working
) -> tuple[float, float]:
    """The sag in mm and the ends' slope in radians, of a simply supported beam loaded at mid-span."""
    modulus_mpa = 1000 * modulus_gpa
    numbers = {"W": weight_n, "L": span_mm, "E": modulus_mpa, "I": second_moment_mm4}
    sag = weight_n * span_mm**3 / (48 * modulus_mpa * second_moment_mm4)
    work.step("δ", "{W}·{L}³/(48·{E}·{I})", sag, "mm", **numbers)
    slope = weight_n * span_mm**2 / (16 * modulus_mpa * second_moment_mm4)
    work.step("θ", "{W}·{L}²/(16·{E}·{I})", slope, "rad", **numbers)
    return sag, slope
