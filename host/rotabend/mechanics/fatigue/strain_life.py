"""A bent round bar that yields: the true stress at its surface, and the life at that strain."""

import math
from collections.abc import Callable
from typing import NamedTuple

from rotabend.common.ranges import within
from rotabend.language.message import say
from rotabend.mechanics.working import Working

_STRIPS = 200
_MOST_STRAIN = 0.05


class Curve(NamedTuple):
    """Ramberg and Osgood's."""

    modulus_mpa: float
    k_mpa: float
    n: float

    def strain(self, stress_mpa: float) -> float:
        """The elastic and the plastic strain together, as a fraction."""
        return stress_mpa / self.modulus_mpa + math.pow(stress_mpa / self.k_mpa, 1 / self.n)


class LifeConstants(NamedTuple):
    """Of εa = σ′f/E·(2N)^b + ε′f·(2N)^c."""

    strength_mpa: float
    b: float
    ductility: float
    c: float


def nominal_mpa(curve: Curve, surface_mpa: float) -> float:
    """The moment over the elastic section modulus. Plane sections stay plane, so strain is linear in depth.

    By parts, (16/π)·∫σ·y·√(1 − y²) dy is (16/3π)·∫(1 − y²)^1.5 dσ, which needs no inverse of the curve.
    """
    step = surface_mpa / _STRIPS
    surface = curve.strain(surface_mpa)
    heights = (curve.strain((strip + 0.5) * step) / surface for strip in range(_STRIPS))
    return 16 / (3 * math.pi) * step * sum(math.pow(1 - y * y, 1.5) for y in heights)


def true_amplitude(curve: Curve, nominal: float, work: Working) -> tuple[float, float]:
    """The stress and the strain at the surface. The bar's turning is neglected."""
    highest = _rising_to(curve.strain, _MOST_STRAIN, 0, curve.k_mpa)
    within(say("The nominal stress"), nominal, 1, round(nominal_mpa(curve, highest)), "MPa")
    stress = _rising_to(lambda trial: nominal_mpa(curve, trial), nominal, 0, 1.01 * highest)
    work.step("σa", "S⁻¹({S})", stress, "MPa", S=nominal)
    work.note("S(σa) = (16/π)·∫ σ(εa·y)·y·√(1 − y²) dy")
    numbers = {"σa": stress, "E": curve.modulus_mpa, "K": curve.k_mpa, "n": curve.n}
    strain = work.step("εa", "{σa}/{E} + ({σa}/{K})^(1/{n})", curve.strain(stress), "", **numbers)
    return stress, strain


def cycles_at(strain: float, modulus_mpa: float, constants: LifeConstants, work: Working) -> float:
    """The life at this strain amplitude, in cycles and not reversals. It is at least half a cycle."""
    strength, b, ductility, c = constants

    def negative_strain(log_reversals: float) -> float:
        return -strength / modulus_mpa * 10 ** (b * log_reversals) - ductility * 10 ** (c * log_reversals)

    cycles = math.pow(10, _rising_to(negative_strain, -strain, 0, 30)) / 2
    numbers = {"σ′f": strength, "E": modulus_mpa, "N": cycles, "b": b, "ε′f": ductility, "c": c}
    work.step("εa", "{σ′f}/{E}·(2·{N})^{b} + {ε′f}·(2·{N})^{c}", strain, "", **numbers)
    return cycles


def _rising_to(function: Callable[[float], float], value: float, low: float, high: float) -> float:
    """By bisection, since scipy would slow the start of `plan`."""
    for _ in range(45):
        middle = (low + high) / 2
        if function(middle) < value:
            low = middle
        else:
            high = middle
    return low
