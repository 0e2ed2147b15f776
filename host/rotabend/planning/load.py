"""One load: the mass, the stress, the plates to hang, and how long the specimen should take."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass

from rotabend.campaign.records import DEFAULT_RUNOUT, check_runout
from rotabend.errors import InputError
from rotabend.language.durations import duration_text
from rotabend.language.numbers import format_count
from rotabend.mechanics.plates import best_stack, stack_kg
from rotabend.mechanics.working import Working
from rotabend.planning.curve import Curve, curve_rows, explained_cycles, life_text, source
from rotabend.rig.check import overload_warning
from rotabend.rig.loading import explained_mass_kg, explained_stress_mpa, stress_uncertainty_mpa
from rotabend.rig.settings import Rig

MAX_STRESS_MPA = 10_000
_MAX_MASS_KG = 100_000
_STRONGEST_MPA = 2500  # about the yield strength of maraging steel
_CENTURY_H = 876_600
_STACK_TOLERANCE = 0.02  # at a slope of 10, a fifth of the life


@dataclass(frozen=True)
class Level:
    """`cycles` is inf below a fatigue limit, and None with no curve. `hours` ends at the run-out."""

    mass_kg: float
    stress_mpa: float
    stress_uncertainty_mpa: float
    cycles: float | None
    hours: float | None
    reaches_runout: bool
    plates_kg: tuple[float, ...] | None

    @property
    def plates_text(self) -> str:
        counts = Counter(self.plates_kg or ()).items()
        return " + ".join(f"{n} x {kg:g}" if n > 1 else f"{kg:g}" for kg, n in counts) or "none"

    @property
    def time_text(self) -> str:
        if self.hours is None:
            return "unknown"
        return hours_text(self.hours) + (" (run-out)" if self.reaches_runout else "")


@dataclass(frozen=True)
class LoadPlan:
    rig: Rig
    diameter_mm: float
    runout: int | None
    curve: Curve | None
    asked: Level
    stack: Level | None  # None if the rig lists no plates, or none that will do
    warnings: tuple[str, ...]

    @property
    def mass_kg(self) -> float:
        return self.asked.mass_kg

    @property
    def stress_mpa(self) -> float:
        return self.asked.stress_mpa

    @property
    def hung(self) -> Level:
        """The load that can really be hung."""
        return self.stack or self.asked

    @property
    def runout_hours(self) -> float:
        return hours(self.rig, self.runout or math.inf)

    def setting_rows(self) -> list[tuple[str, str]]:
        loading = self.rig.loading
        runout = (
            f"{format_count(self.runout)} cycles, {hours_text(self.runout_hours)}" if self.runout else "none"
        )
        return [
            ("Rig", f"{loading.type}, arm {loading.arm_mm:g} mm, tare {loading.tare_kg:g} kg"),
            ("Diameter", f"{self.diameter_mm:g} mm"),
            ("Run-out", f"{runout} at {self.rig.motor.rated_rpm:g} rpm"),
            *curve_rows(self.curve),
        ]

    def rows(self) -> list[tuple[str, str]]:
        asked, stack = self.asked, self.stack
        rows = [
            *self.setting_rows(),
            ("Mass", f"{asked.mass_kg:.3f} kg"),
            (
                "Stress",
                f"{asked.stress_mpa:.1f} ± {asked.stress_uncertainty_mpa:.1f} MPa (one standard uncertainty)",
            ),
            *_life_rows("Life", asked),
        ]
        if stack:
            gives = f"{stack.mass_kg:.10g} kg, which gives {stack.stress_mpa:.1f} MPa"
            rows.append(("Plates", f"{stack.plates_text} = {gives}"))
            if not math.isclose(stack.mass_kg, asked.mass_kg, abs_tol=5e-4):
                rows += _life_rows("With plates", stack)
        return rows

    def summary(self) -> dict[str, object]:
        return {
            **{key: value for key, value in asdict(self.asked).items() if key != "plates_kg"},
            "diameter_mm": self.diameter_mm,
            "runout_hours": self.runout_hours,
            "stack": asdict(self.stack) if self.stack else None,
            "curve": source(self.curve),
            "warnings": list(self.warnings),
        }


def plan_load(
    rig: Rig,
    diameter_mm: float,
    *,
    mass_kg: float | None = None,
    stress_mpa: float | None = None,
    prediction: Curve | None = None,
    runout: int | None = DEFAULT_RUNOUT,
    working: Working | None = None,
) -> LoadPlan:
    """From the mass or from the stress. A load that is too much gets a warning, not an error."""
    working = working or Working()
    check_runout(runout)

    def level(mass: float, stress: float, steps: Working, plates: tuple[float, ...] | None = None) -> Level:
        uncertainty = stress_uncertainty_mpa(rig.loading, diameter_mm, mass, steps)
        if prediction is None or stress > MAX_STRESS_MPA:
            return Level(mass, stress, uncertainty, None, None, False, plates)
        life = explained_cycles(prediction, stress, steps)
        turns = min(life, runout or math.inf)
        time = steps.step("t", "{N}/(60·{rpm})", hours(rig, turns), "h", N=turns, rpm=rig.motor.rated_rpm)
        return Level(mass, stress, uncertainty, life, time, turns == runout, plates)

    asked, stack = level(*_mass_and_stress(rig, diameter_mm, mass_kg, stress_mpa, working), working), None
    plates = best_stack(rig.loading.plates_kg, asked.mass_kg, rig.loading.max_kg)
    if rig.loading.plates_kg and (plates or rig.loading.tare_kg):
        mass = stack_kg(plates)
        stack = level(
            mass, explained_stress_mpa(rig.loading, diameter_mm, mass, Working()), Working(), plates
        )
    warnings = [
        *diameter_warnings(rig, diameter_mm),
        *_stack_warnings(rig, asked, stack),
        *load_warnings(rig, max(asked, stack or asked, key=lambda load: load.mass_kg), prediction),
        *(prediction.warnings if prediction else ()),
    ]
    return LoadPlan(rig, diameter_mm, runout, prediction, asked, stack, tuple(warnings))


def hours(rig: Rig, cycles: float) -> float:
    return cycles / (60 * rig.motor.rated_rpm)


def hours_text(time_h: float) -> str:
    if time_h > _CENTURY_H:
        return "no end" if math.isinf(time_h) else "over a century"
    return duration_text(time_h * 3600)


def check_stress(stress_mpa: float) -> None:
    if not 1 <= stress_mpa <= MAX_STRESS_MPA:
        raise InputError(
            f"A stress of {stress_mpa:g} MPa cannot be right: give the amplitude in megapascals, "
            f"from 1 to {MAX_STRESS_MPA}."
        )


def diameter_warnings(rig: Rig, diameter_mm: float) -> Iterator[str]:
    low, high = rig.loading.min_diameter_mm, rig.loading.max_diameter_mm
    if not low <= diameter_mm <= high:
        yield f"A diameter of {diameter_mm:g} mm is outside the chucks' range, {low:g} to {high:g} mm."


def load_warnings(rig: Rig, level: Level, curve: Curve | None) -> Iterator[str]:
    if level.mass_kg > rig.loading.max_kg:
        yield (
            f"{level.mass_kg:.3f} kg is over the rig's limit of {rig.loading.max_kg:g} kg: "
            "use a thinner specimen, or a lower stress."
        )
    if overload := overload_warning(rig, round(level.mass_kg, 3)):
        yield overload
    if level.stress_mpa > _STRONGEST_MPA:
        yield f"{level.stress_mpa:.0f} MPa is above the yield strength of any usual metal: check the units."
    if curve and level.cycles is not None:
        yield from curve.warnings_at(level.stress_mpa)


def _mass_and_stress(
    rig: Rig, diameter_mm: float, mass_kg: float | None, stress_mpa: float | None, working: Working
) -> tuple[float, float]:
    if mass_kg is not None and stress_mpa is None:
        if not (0 <= mass_kg <= _MAX_MASS_KG and mass_kg + rig.loading.tare_kg >= 0.001):
            raise InputError(
                f"A mass of {mass_kg:g} kg cannot be right: give the weights hung, in kilograms."
            )
        return mass_kg, explained_stress_mpa(rig.loading, diameter_mm, mass_kg, working)
    if stress_mpa is None or mass_kg is not None:
        raise InputError("Give either the mass or the stress: the other follows from it.")
    check_stress(stress_mpa)
    mass = round(explained_mass_kg(rig.loading, diameter_mm, stress_mpa, working), 9)
    if mass < 0:
        least = explained_stress_mpa(rig.loading, diameter_mm, 0, Working())
        raise InputError(
            f"The tare alone gives {least:.1f} MPa, more than {stress_mpa:g}: "
            "give a higher stress, or use a thicker specimen."
        )
    return mass, stress_mpa


def _stack_warnings(rig: Rig, asked: Level, stack: Level | None) -> Iterator[str]:
    if stack is None:
        if rig.loading.plates_kg:
            yield f"Every plate is too heavy for {asked.mass_kg:.3f} kg: find lighter weights."
    elif abs(miss := stack.stress_mpa / asked.stress_mpa - 1) > _STACK_TOLERANCE:
        yield (
            f"The nearest stack of plates gives {stack.stress_mpa:.1f} MPa, {abs(miss):.0%} "
            f"{'more' if miss > 0 else 'less'} than {asked.stress_mpa:.1f}."
        )


def _life_rows(label: str, level: Level) -> list[tuple[str, str]]:
    if level.cycles is None:
        return []
    life = (
        "below the fatigue limit" if math.isinf(level.cycles) else f"about {life_text(level.cycles)} cycles"
    )
    return [(label, f"{life}: {level.time_text}")]
