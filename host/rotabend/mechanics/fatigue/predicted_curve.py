"""A predicted S-N curve: its lives, its strengths and its words."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from rotabend.common.result import Fact
from rotabend.language.message import Message, figures, joined, say
from rotabend.mechanics.fatigue import mean_stress
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.mechanics.fatigue.marin import FACTOR_NAMES
from rotabend.mechanics.fatigue.materials import MATERIALS
from rotabend.mechanics.fatigue.smooth_curve import Line


@dataclass(frozen=True)
class Prediction:
    """What `predict` returns. Stresses are nominal amplitudes in MPa (shear, in torsion)."""

    basis: Basis
    line: Line
    tensile_mpa: float | None
    yield_mpa: float | None
    description: Message
    warnings: tuple[Message, ...]
    factors: dict[str, float]  # Marin's, by name
    notch: dict[str, float]  # kt, q and kf, if there is one
    amplitudes_mpa: dict[str, float]  # under a mean stress: at the line's long end, by each criterion

    @property
    def limit_mpa(self) -> float | None:
        """None for a metal that has no fatigue limit."""
        if not self.line.has_limit:
            return None
        return self.line.last_mpa

    def cycles(self, stress_mpa: float) -> float:
        """The life: infinite at or under the limit, and never less than one cycle."""
        if stress_mpa <= (self.limit_mpa or 0):
            return math.inf
        exponent = math.log10(stress_mpa / self.line.a_mpa) / self.line.b
        if exponent > 300:  # near the largest float
            return math.inf
        return math.pow(10, max(exponent, 0))

    def corners(self) -> tuple[list[float], list[float]]:
        """Cycles and stresses along the curve, for drawing: its slope, then any fatigue limit."""
        first = self.line.first_cycles
        last = self.line.last_cycles
        cycles = [first * (last / first) ** (step / 30) for step in range(31)]
        if self.line.has_limit:
            cycles.append(1e12)
        return cycles, [self.strength_mpa(count) for count in cycles]

    def strength_mpa(self, cycles: float) -> float:
        """The amplitude that gives this life. Past the knee, it is the fatigue limit."""
        if self.line.has_limit and cycles >= self.line.last_cycles:
            return self.line.last_mpa
        return self.line.a_mpa * math.pow(max(cycles, 1), self.line.b)

    def warnings_at(self, stress_mpa: float) -> tuple[Message, ...]:
        """What is doubtful about the life at this stress, yielding included."""
        found = []
        ratio = self.basis.stress_ratio
        if ratio is None:
            ratio = -1  # fully reversed
        peak = 2 * stress_mpa / (1 - ratio) + abs(self.basis.mean_mpa or 0)
        if self.tensile_mpa is not None and peak > self.tensile_mpa:
            found.append(
                say(
                    "The stress reaches {peak:.0f} MPa, above the tensile strength of {strength:.0f} MPa: "
                    "the specimen will bend or break at once.",
                    peak=peak,
                    strength=self.tensile_mpa,
                )
            )
        if self.yield_mpa is not None and peak > self.yield_mpa:
            found.append(
                say(
                    "The stress reaches {peak:.0f} MPa, above the yield strength of {strength:.0f} MPa: "
                    "the specimen will deform permanently, and the prediction does not hold.",
                    peak=peak,
                    strength=self.yield_mpa,
                )
            )
        elif self.yield_mpa is not None and peak * self.notch.get("kf", 1) > self.yield_mpa:
            found.append(say("The notch's root yields at this stress, so the predicted life is rough."))
        if stress_mpa > self.line.first_mpa:
            found.append(
                say(
                    "The predicted curve starts at {cycles:,.0f} cycles: a shorter life is an extrapolation.",
                    cycles=self.line.first_cycles,
                )
            )
        if stress_mpa < self.line.last_mpa and not self.line.has_limit:
            found.append(
                say(
                    "The predicted curve ends at {cycles:,.0f} cycles: a longer life is an extrapolation.",
                    cycles=self.line.last_cycles,
                )
            )
        return tuple(found)

    def facts(self) -> list[Fact]:
        """What it rests on, and the curve."""
        return [*self._basis_facts(), *self._curve_facts(), *self._mean_stress_facts()]

    def _basis_facts(self) -> Iterator[Fact]:
        yield Fact(say("Prediction"), self.description)
        if self.basis.material:
            metal = MATERIALS[self.basis.material]
            strengths = say(
                "Rm {tensile:g}, yield {yielding:g} MPa ({source})",
                tensile=metal.tensile_mpa,
                yielding=metal.yield_mpa,
                source=metal.source,
            )
            # Translators: the metal's tensile and yield strengths.
            yield Fact(say("Strengths"), strengths)
        if self.factors:
            factors = (
                figures("{name} {factor:.3f}", name=FACTOR_NAMES[key], factor=factor)
                for key, factor in self.factors.items()
            )
            yield Fact(say("Marin factors"), joined(", ", factors))
        if self.notch:
            yield Fact(say("Notch"), figures("Kt {kt:.2f}, q {q:.2f}, Kf {kf:.2f}", **self.notch))

    def _curve_facts(self) -> Iterator[Fact]:
        line = self.line
        curve = say(
            "S = {a:.0f}·N^{b:.4f} MPa, from {first:,.0f} to {last:,.0f} cycles",
            a=line.a_mpa,
            b=line.b,
            first=line.first_cycles,
            last=line.last_cycles,
        )
        yield Fact(say("Predicted curve"), curve)
        if line.has_limit:
            limit = figures("{stress:.1f} MPa", stress=line.last_mpa)
        else:
            # Translators: there is no fatigue limit, so the strength at a long life is given.
            limit = say(
                "none; {stress:.1f} MPa at {cycles:,.0f} cycles",
                stress=line.last_mpa,
                cycles=line.last_cycles,
            )
        yield Fact(say("Predicted fatigue limit"), limit)

    def _mean_stress_facts(self) -> Iterator[Fact]:
        if not self.amplitudes_mpa:
            return
        titles = {key: criterion.title for key, criterion in mean_stress.CRITERIA.items()}
        titles["langer"] = say("Langer (yield)")
        used = titles[self.basis.criterion or mean_stress.DEFAULT]
        mean = say("{mean:g} MPa, the curve by {criterion}", mean=self.basis.mean_mpa, criterion=used)
        yield Fact(say("Mean stress"), mean)
        amplitudes = (
            figures("{criterion} {amplitude:.1f}", criterion=titles[key], amplitude=mpa)
            for key, mpa in self.amplitudes_mpa.items()
        )
        yield Fact(say("Amplitude allowed"), figures("{amplitudes} MPa", amplitudes=joined(", ", amplitudes)))

    def summary(self) -> dict[str, object]:
        """`intercept` and `slope` are those of log10 N = intercept + slope·log10 S, as in a fit."""
        knee_cycles = None
        if self.line.has_limit:
            knee_cycles = self.line.last_cycles
        return {
            "description": self.description,
            "intercept": -math.log10(self.line.a_mpa) / self.line.b,
            "slope": 1 / self.line.b,
            "fatigue_limit_mpa": self.limit_mpa,
            "knee_cycles": knee_cycles,
            "yield_mpa": self.yield_mpa,
            "marin_factors": self.factors or None,
            "notch": self.notch or None,
            "amplitudes_mpa": self.amplitudes_mpa or None,
            "warnings": list(self.warnings),
        }
