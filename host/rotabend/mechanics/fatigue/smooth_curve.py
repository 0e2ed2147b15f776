"""The fully reversed S-N line of a specimen with no notch."""

import math
from dataclasses import dataclass

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.mechanics.fatigue import hardness, marin
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.mechanics.fatigue.materials import ALUMINIUM_CYCLES, MATERIALS
from rotabend.mechanics.working import Working

SHORT_CYCLES = 1e3
STEEL_KNEE_CYCLES = 1e6


@dataclass(frozen=True)
class Line:
    """Basquin's S = a·N^b, known from `first_cycles` to `last_cycles`; level from there if it has a limit."""

    first_cycles: float
    first_mpa: float
    last_cycles: float
    last_mpa: float
    has_limit: bool

    @property
    def b(self) -> float:
        """The exponent: the slope of log S against log N, which is negative."""
        return math.log(self.last_mpa / self.first_mpa) / math.log(self.last_cycles / self.first_cycles)

    @property
    def a_mpa(self) -> float:
        """The coefficient: the stress at which the extended line reaches one cycle."""
        return self.first_mpa / math.pow(self.first_cycles, self.b)


def through(points: tuple[tuple[float, float], ...], has_limit: bool) -> Line:
    """The line that joins two points, each (stress in MPa, cycles), given in either order."""
    (low_mpa, long), (high_mpa, short) = sorted(points)
    return Line(short, high_mpa, long, low_mpa, has_limit)


def estimate(
    basis: Basis, tensile_mpa: float, diameter_mm: float, working: Working
) -> tuple[Line, dict[str, float]]:
    """The line from a strength or a hardness, and the Marin factors that shaped it."""
    load = basis.load or "bending"
    aluminium_mpa = None
    if basis.material:
        aluminium_mpa = MATERIALS[basis.material].fatigue_strength_mpa
    polished = aluminium_mpa or _polished_steel_mpa(basis, tensile_mpa, working)
    reliability = basis.reliability_percent
    if reliability is None:
        reliability = 50
    surface = basis.surface
    if surface is None:
        surface = "polished"
    factors = {
        "surface": marin.surface_factor(surface, tensile_mpa, working),
        "size": marin.size_factor(diameter_mm, load, working),
        "load": marin.load_factor(load, working),
        "temperature": marin.temperature_factor(basis.temperature_c, working),
        "reliability": marin.reliability_factor(reliability, working),
    }
    symbols = dict(zip(("ka", "kb", "kc", "kd", "ke"), factors.values(), strict=True)) | {"Se′": polished}
    formula = "·".join(f"{{{symbol}}}" for symbol in symbols)
    long_mpa = working.step("Se", formula, math.prod(symbols.values()), "MPa", **symbols)

    if basis.hardness_hv is not None and basis.defect_um is not None:
        defect_mpa = hardness.defect_limit_mpa(
            basis.hardness_hv, basis.defect_um, basis.defect_inside, working
        )
        # The crack starts at the worse of the finish and the defect, so the two do not multiply.
        kept = {name: factors[name] for name in ("temperature", "reliability")}
        kd, ke = kept.values()
        if kd * ke * defect_mpa < long_mpa:
            factors = kept
        numbers = {"Se": long_mpa, "kd": kd, "ke": ke, "Sw": defect_mpa}
        lower = min(long_mpa, kd * ke * defect_mpa)
        name = say("Se (with the defect)")
        long_mpa = working.step(name, "min({Se}, {kd}·{ke}·{Sw})", lower, "MPa", **numbers)

    # Torsion lowers the whole line, where an axial load lowers only its long end.
    if load == "torsion":
        shear = marin.LOADS["torsion"]
        formula = "{kc}·{f}·{Rm}"
    else:
        shear = 1.0
        formula = "{f}·{Rm}"
    if aluminium_mpa:
        f = 0.9
        last_cycles = ALUMINIUM_CYCLES
    else:
        f = _steel_fraction(tensile_mpa, long_mpa / shear, working)
        last_cycles = STEEL_KNEE_CYCLES
    short_mpa = working.step("S(10³)", formula, shear * f * tensile_mpa, "MPa", kc=shear, f=f, Rm=tensile_mpa)
    return Line(SHORT_CYCLES, short_mpa, last_cycles, long_mpa, has_limit=not aluminium_mpa), factors


def _polished_steel_mpa(basis: Basis, tensile_mpa: float, working: Working) -> float:
    if basis.hardness_hv is None:
        return marin.polished_limit_mpa(tensile_mpa, working)
    if basis.hardness_hv > hardness.MAX_HV_WITHOUT_DEFECT and basis.defect_um is None:
        raise InputError(
            say(
                "Above {hardness} HV, inclusions set the fatigue limit: "
                "give the size of the largest as the defect, or start from the tensile strength.",
                hardness=hardness.MAX_HV_WITHOUT_DEFECT,
            )
        )
    return hardness.polished_limit_mpa(basis.hardness_hv, working)


def _steel_fraction(tensile_mpa: float, limit_mpa: float, working: Working) -> float:
    """The share of Rm left at 10³ cycles, on a line from σ′f at one reversal (Shigley)."""
    true_mpa = working.step("σ′f", "{Rm} + 345", tensile_mpa + 345, "MPa", Rm=tensile_mpa)
    numbers = {"σ′f": true_mpa, "Se": limit_mpa, "Rm": tensile_mpa}
    slope = -math.log(true_mpa / limit_mpa) / math.log(2 * STEEL_KNEE_CYCLES)
    working.step("b′", "−log({σ′f}/{Se})/log(2·10⁶)", slope, "", **numbers)
    f = min(0.9, true_mpa / tensile_mpa * (2 * SHORT_CYCLES) ** slope)
    return working.step("f", "min(0.9, {σ′f}/{Rm}·2000^{b′})", f, "", **numbers, **{"b′": slope})
