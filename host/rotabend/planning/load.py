"""One load: the mass, the stress, the plates to hang, and how long the specimen should take."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass

from rotabend.campaign.records import DEFAULT_RUNOUT, check_runout
from rotabend.common.result import Fact, Level
from rotabend.errors import InputError
from rotabend.language.message import Message, figures, for_operator, say
from rotabend.language.numbers import format_count
from rotabend.mechanics.plates import best_stack, stack_kg
from rotabend.mechanics.working import Working
from rotabend.planning.curve import Curve, curve_kind, explained_cycles
from rotabend.planning.level import LoadLevel, hours, hours_text
from rotabend.rig.check import overload_warning
from rotabend.rig.fields import CHOICE_NAMES
from rotabend.rig.loading import explained_mass_kg, explained_stress_mpa, stress_uncertainty_mpa
from rotabend.rig.settings import Rig

MAX_STRESS_MPA = 10_000
_MAX_MASS_KG = 100_000
_STRONGEST_MPA = 2500  # about the yield strength of maraging steel
_STACK_TOLERANCE = 0.02  # at a slope of 10, a fifth of the life
_SAME_MASS_KG = 5e-4


@dataclass(frozen=True)
class LoadPlan:
    """The load that was asked for, and the nearest that the plates can make."""

    rig: Rig
    diameter_mm: float
    runout: int | None
    curve: Curve | None
    asked: LoadLevel
    stack: LoadLevel | None  # None if the rig lists no plates, or none that will do
    warnings: tuple[str, ...]

    @property
    def mass_kg(self) -> float:
        """As it was asked for."""
        return self.asked.mass_kg

    @property
    def stress_mpa(self) -> float:
        """As it was asked for."""
        return self.asked.stress_mpa

    @property
    def hung(self) -> LoadLevel:
        """The load that can really be hung."""
        return self.stack or self.asked

    @property
    def runout_hours(self) -> float:
        """Infinite if there is no run-out."""
        return hours(self.rig, self.runout or math.inf)

    @property
    def stack_differs(self) -> bool:
        """Whether the plates miss the mass that was asked for."""
        return not math.isclose(self.hung.mass_kg, self.asked.mass_kg, abs_tol=_SAME_MASS_KG)

    def setting_facts(self) -> list[Fact]:
        """The rig, the diameter, the run-out and the curve."""
        loading = self.rig.loading
        rpm = self.rig.motor.rated_rpm
        rig = say(
            "{loading}, arm {arm:g} mm, tare {tare:g} kg",
            loading=CHOICE_NAMES[loading.type],
            arm=loading.arm_mm,
            tare=loading.tare_kg,
        )
        # Translators: the test has no run-out, that is, no cycle limit.
        runout = say("none at {rpm:g} rpm", rpm=rpm)
        if self.runout:
            runout = say(
                "{cycles} cycles, {time} at {rpm:g} rpm",
                cycles=format_count(self.runout),
                time=hours_text(self.runout_hours),
                rpm=rpm,
            )
        facts = [
            Fact(say("Rig"), rig),
            Fact(say("Diameter"), figures("{diameter:g} mm", diameter=self.diameter_mm)),
            Fact(say("Run-out"), runout),
        ]
        if self.curve:
            facts += self.curve.facts()
        return facts

    def facts(self) -> list[Fact]:
        """The setting, and then the load, its life and its plates."""
        asked = self.asked
        stack = self.stack
        facts = self.setting_facts()
        facts.append(Fact(say("Mass"), figures("{mass:.3f} kg", mass=asked.mass_kg), Level.ANSWER))
        facts.append(Fact(say("Stress"), asked.stress_text, Level.ANSWER))
        if asked.life_and_time_text:
            facts.append(Fact(say("Life"), asked.life_and_time_text))
        if stack:
            # Translators: the weights that are hung on the rig.
            facts.append(Fact(say("Plates"), stack.stack_text, Level.ANSWER))
            if self.stack_differs and stack.life_and_time_text:
                # Translators: the label of the life under the plates that can really be hung.
                facts.append(Fact(say("With plates"), stack.life_and_time_text))
        return facts

    def summary(self) -> dict[str, object]:
        """For JSON."""
        return {
            **{key: value for key, value in asdict(self.asked).items() if key != "plates_kg"},
            "diameter_mm": self.diameter_mm,
            "runout_hours": self.runout_hours,
            "stack": self.stack and asdict(self.stack),
            "curve": curve_kind(self.curve),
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

    def level(
        mass: float, stress: float, steps: Working, plates: tuple[float, ...] | None = None
    ) -> LoadLevel:
        uncertainty = stress_uncertainty_mpa(rig.loading, diameter_mm, mass, steps)
        if prediction is None or stress > MAX_STRESS_MPA:
            return LoadLevel(mass, stress, uncertainty, None, None, False, plates)
        life = explained_cycles(prediction, stress, steps)
        turns = min(life, runout or math.inf)
        time = steps.step("t", "{N}/(60·{rpm})", hours(rig, turns), "h", N=turns, rpm=rig.motor.rated_rpm)
        return LoadLevel(mass, stress, uncertainty, life, time, turns == runout, plates)

    asked = level(*_mass_and_stress(rig, diameter_mm, mass_kg, stress_mpa, working), working)
    stack = None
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
    ]
    if prediction:
        warnings += prediction.warnings
    return LoadPlan(rig, diameter_mm, runout, prediction, asked, stack, tuple(warnings))


def check_stress(stress_mpa: float) -> None:
    """Raises InputError for a stress that no test can have."""
    if not 1 <= stress_mpa <= MAX_STRESS_MPA:
        raise InputError(
            say(
                "A stress of {stress:g} MPa cannot be right: give the amplitude in megapascals, "
                "from 1 to {most}.",
                stress=stress_mpa,
                most=MAX_STRESS_MPA,
            )
        )


def diameter_warnings(rig: Rig, diameter_mm: float) -> Iterator[Message]:
    """One, if the chucks cannot hold this diameter."""
    low = rig.loading.min_diameter_mm
    high = rig.loading.max_diameter_mm
    if not low <= diameter_mm <= high:
        yield say(
            "A diameter of {diameter:g} mm is outside the chucks' range, {low:g} to {high:g} mm.",
            diameter=diameter_mm,
            low=low,
            high=high,
        )


def load_warnings(rig: Rig, level: LoadLevel, curve: Curve | None) -> Iterator[str]:
    """Of a load that is too much for the rig or the metal, or outside the curve."""
    if level.mass_kg > rig.loading.max_kg:
        yield say(
            "{mass:.3f} kg is over the rig's limit of {most:g} kg: "
            "use a thinner specimen, or a lower stress.",
            mass=level.mass_kg,
            most=rig.loading.max_kg,
        )
    overload = overload_warning(rig, round(level.mass_kg, 3))
    if overload:
        yield overload
    if level.stress_mpa > _STRONGEST_MPA:
        yield say(
            "{stress:.0f} MPa is above the yield strength of any usual metal: check the units.",
            stress=level.stress_mpa,
        )
    if curve and level.cycles is not None:
        yield from curve.warnings_at(level.stress_mpa)


def _mass_and_stress(
    rig: Rig, diameter_mm: float, mass_kg: float | None, stress_mpa: float | None, working: Working
) -> tuple[float, float]:
    if mass_kg is not None and stress_mpa is None:
        if not (0 <= mass_kg <= _MAX_MASS_KG and mass_kg + rig.loading.tare_kg >= 0.001):
            raise InputError(
                say(
                    "A mass of {mass:g} kg cannot be right: give the weights hung, in kilograms.",
                    mass=mass_kg,
                )
            )
        return mass_kg, explained_stress_mpa(rig.loading, diameter_mm, mass_kg, working)
    if stress_mpa is None or mass_kg is not None:
        raise InputError(say("Give either the mass or the stress: the other follows from it."))
    check_stress(stress_mpa)
    mass = round(explained_mass_kg(rig.loading, diameter_mm, stress_mpa, working), 9)
    if mass < 0:
        raise InputError(
            say(
                "The tare alone gives {least:.1f} MPa, more than {stress:g}: "
                "give a higher stress, or use a thicker specimen.",
                least=explained_stress_mpa(rig.loading, diameter_mm, 0, Working()),
                stress=stress_mpa,
            )
        )
    return mass, stress_mpa


def _stack_warnings(rig: Rig, asked: LoadLevel, stack: LoadLevel | None) -> Iterator[Message]:
    if stack is None:
        if rig.loading.plates_kg:
            yield for_operator(
                say("Every plate is too heavy for {mass:.3f} kg: find lighter weights.", mass=asked.mass_kg)
            )
        return
    yield from stress_warnings(stack.stress_mpa, asked.stress_mpa)


def stress_warnings(stack_mpa: float, wanted_mpa: float) -> Iterator[Message]:
    """One, if the plates miss the wanted stress by enough to matter."""
    excess = stack_mpa / wanted_mpa - 1
    values = {"stress": stack_mpa, "share": abs(excess), "wanted": wanted_mpa}
    if excess > _STACK_TOLERANCE:
        yield say(
            "The nearest stack of plates gives {stress:.1f} MPa, {share:.0%} more than {wanted:.1f}.",
            **values,
        )
    if excess < -_STACK_TOLERANCE:
        yield say(
            "The nearest stack of plates gives {stress:.1f} MPa, {share:.0%} less than {wanted:.1f}.",
            **values,
        )
