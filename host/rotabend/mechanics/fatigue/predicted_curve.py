"""A predicted S-N curve: its lives, its strengths and its words."""

import math
from dataclasses import dataclass

from rotabend.language.numbers import format_count
from rotabend.mechanics.fatigue import mean_stress
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.mechanics.fatigue.materials import MATERIALS
from rotabend.mechanics.fatigue.smooth_curve import Line


@dataclass(frozen=True)
class Prediction:
    basis: Basis
    line: Line
    tensile_mpa: float | None
    yield_mpa: float | None
    description: str
    warnings: tuple[str, ...]
    factors: dict[str, float]  # Marin's, by name
    notch: dict[str, float]  # kt, q and kf, if there is one
    amplitudes_mpa: dict[str, float]  # under a mean stress: at the line's long end, by each criterion

    @property
    def limit_mpa(self) -> float | None:
        """None for a metal that has no fatigue limit."""
        return self.line.last_mpa if self.line.has_limit else None

    def cycles(self, stress_mpa: float) -> float:
        """The life: infinite at or under the limit, and never less than one cycle."""
        if stress_mpa <= (self.limit_mpa or 0):
            return math.inf
        exponent = math.log10(stress_mpa / self.line.a_mpa) / self.line.b
        return math.inf if exponent > 300 else math.pow(10, max(exponent, 0))

    def corners(self) -> tuple[list[float], list[float]]:
        """Cycles and stresses along the curve, for drawing: its slope, then any fatigue limit."""
        first, last = self.line.first_cycles, self.line.last_cycles
        cycles = [first * (last / first) ** (step / 30) for step in range(31)]
        cycles += [1e12] if self.line.has_limit else []
        return cycles, [self.strength_mpa(count) for count in cycles]

    def strength_mpa(self, cycles: float) -> float:
        if self.line.has_limit and cycles >= self.line.last_cycles:
            return self.line.last_mpa
        return self.line.a_mpa * math.pow(max(cycles, 1), self.line.b)

    def warnings_at(self, stress_mpa: float) -> tuple[str, ...]:
        """What is doubtful about the life at this stress, yielding included."""
        found = []
        ratio = -1 if self.basis.stress_ratio is None else self.basis.stress_ratio
        peak = 2 * stress_mpa / (1 - ratio) + abs(self.basis.mean_mpa or 0)
        if self.tensile_mpa is not None and peak > self.tensile_mpa:
            found.append(
                f"The stress reaches {peak:.0f} MPa, above the tensile strength of "
                f"{self.tensile_mpa:.0f} MPa: the specimen will bend or break at once."
            )
        if self.yield_mpa is not None and peak > self.yield_mpa:
            found.append(
                f"The stress reaches {peak:.0f} MPa, above the yield strength of "
                f"{self.yield_mpa:.0f} MPa: "
                "the specimen will deform for good, and the prediction does not hold."
            )
        elif self.yield_mpa is not None and peak * self.notch.get("kf", 1) > self.yield_mpa:
            found.append("The notch's root yields at this stress, so the predicted life is rough.")
        if stress_mpa > self.line.first_mpa:
            found.append(
                f"The predicted curve starts at {format_count(self.line.first_cycles)} cycles: "
                "a shorter life is an extrapolation."
            )
        if stress_mpa < self.line.last_mpa and not self.line.has_limit:
            found.append(
                f"The predicted curve ends at {format_count(self.line.last_cycles)} cycles: "
                "a longer life is an extrapolation."
            )
        return tuple(found)

    def rows(self) -> list[tuple[str, str]]:
        line = self.line
        rows = [("Prediction", self.description)]
        if self.basis.material:
            metal = MATERIALS[self.basis.material]
            rows.append(
                ("Strengths", f"Rm {metal.tensile_mpa:g}, yield {metal.yield_mpa:g} MPa ({metal.source})")
            )
        if self.factors:
            rows.append(("Marin factors", ", ".join(f"{name} {k:.3f}" for name, k in self.factors.items())))
        if self.notch:
            rows.append(("Notch", "Kt {kt:.2f}, q {q:.2f}, Kf {kf:.2f}".format_map(self.notch)))
        span = f"from {format_count(line.first_cycles)} to {format_count(line.last_cycles)} cycles"
        rows.append(("Predicted curve", f"S = {line.a_mpa:.0f}·N^{line.b:.4f} MPa, {span}"))
        end = f"{line.last_mpa:.1f} MPa"
        none = f"none; {end} at {format_count(line.last_cycles)} cycles"
        rows.append(("Predicted fatigue limit", end if line.has_limit else none))
        if self.amplitudes_mpa:
            titles = {name: c.title for name, c in mean_stress.CRITERIA.items()} | {
                "langer": "Langer (yield)"
            }
            each = ", ".join(f"{titles[name]} {mpa:.1f}" for name, mpa in self.amplitudes_mpa.items())
            used = titles[self.basis.criterion or mean_stress.DEFAULT]
            rows.append(("Mean stress", f"{self.basis.mean_mpa:g} MPa, the curve by {used}"))
            rows.append(("Amplitude allowed", f"{each} MPa"))
        return rows

    def summary(self) -> dict[str, object]:
        """`intercept` and `slope` are those of log10 N = intercept + slope·log10 S, as in a fit."""
        return {
            "description": self.description,
            "intercept": -math.log10(self.line.a_mpa) / self.line.b,
            "slope": 1 / self.line.b,
            "fatigue_limit_mpa": self.limit_mpa,
            "knee_cycles": self.line.last_cycles if self.line.has_limit else None,
            "yield_mpa": self.yield_mpa,
            "marin_factors": self.factors or None,
            "notch": self.notch or None,
            "amplitudes_mpa": self.amplitudes_mpa or None,
            "warnings": list(self.warnings),
        }
