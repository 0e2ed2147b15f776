"""A round shaft that turns under a fixed bending moment and a steady torque."""

import math

from rotabend.mechanics.working import Working


def stresses_mpa(
    diameter_mm: float, moment_nmm: float, torque_nmm: float, work: Working
) -> tuple[float, float]:
    """The nominal bending amplitude and shear stress at the surface, by elastic beam theory."""
    cube = math.pi * diameter_mm**3
    return (
        work.step("σ", "32·{M}/(π·{d}³)", 32 * moment_nmm / cube, "MPa", M=moment_nmm, d=diameter_mm),
        work.step("τ", "16·{T}/(π·{d}³)", 16 * torque_nmm / cube, "MPa", T=torque_nmm, d=diameter_mm),
    )


def fatigue_factor(
    stresses: tuple[float, float], kf: float, kfs: float, limit_mpa: float, yield_mpa: float, work: Working
) -> float:
    """The ASME ellipse with von Mises stresses (Shigley's Mechanical Engineering Design, on shafts)."""
    bending, shear = stresses
    factor = 1 / math.hypot(kf * bending / limit_mpa, math.sqrt(3) * kfs * shear / yield_mpa)
    numbers = {"Kf": kf, "σ": bending, "Sf": limit_mpa, "Kfs": kfs, "τ": shear, "Sy": yield_mpa}
    return work.step("n", "1/√(({Kf}·{σ}/{Sf})² + 3·({Kfs}·{τ}/{Sy})²)", factor, "", **numbers)
