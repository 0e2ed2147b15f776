"""One level of load: its mass, stress, life and time, as numbers and in words."""

import math
from collections import Counter
from dataclasses import dataclass

from rotabend.language.durations import duration_text
from rotabend.language.message import Message, figures, joined, say, say_in
from rotabend.language.numbers import format_life, format_number
from rotabend.rig.settings import Rig

_CENTURY_H = 876_600


@dataclass(frozen=True)
class LoadLevel:
    """`cycles` is inf below a fatigue limit, and None with no curve. `hours` ends at the run-out."""

    mass_kg: float
    stress_mpa: float
    stress_uncertainty_mpa: float
    cycles: float | None
    hours: float | None
    reaches_runout: bool
    plates_kg: tuple[float, ...] | None

    @property
    def life_text(self) -> str:
        """Empty with no curve."""
        if self.cycles is None:
            return ""
        return format_life(self.cycles)

    @property
    def plates_text(self) -> str:
        """Empty if the rig lists no plates."""
        if self.plates_kg is None:
            return ""
        if not self.plates_kg:
            return say_in("no plates", "none")
        terms = []
        for kg, count in Counter(self.plates_kg).items():
            if count > 1:
                terms.append(figures("{count} x {kg:g}", count=count, kg=kg))
            else:
                terms.append(format_number(kg))
        return joined(" + ", terms)

    @property
    def stack_text(self) -> Message:
        """The plates, their mass and their stress."""
        return say(
            "{plates} = {mass:.10g} kg, which gives {stress:.1f} MPa",
            plates=self.plates_text,
            mass=self.mass_kg,
            stress=self.stress_mpa,
        )

    @property
    def stress_text(self) -> Message:
        """The stress with its uncertainty."""
        return say(
            "{stress:.1f} ± {uncertainty:.1f} MPa (one standard uncertainty)",
            stress=self.stress_mpa,
            uncertainty=self.stress_uncertainty_mpa,
        )

    @property
    def time_text(self) -> Message | None:
        """None with no curve."""
        if self.hours is None:
            return None
        if self.reaches_runout:
            return say("{time} (run-out)", time=hours_text(self.hours))
        return hours_text(self.hours)

    @property
    def life_and_time_text(self) -> Message | None:
        """None with no curve."""
        if self.cycles is None:
            return None
        if math.isinf(self.cycles):
            return say("below the fatigue limit: {time}", time=self.time_text)
        return say("about {cycles} cycles: {time}", cycles=format_life(self.cycles), time=self.time_text)


def hours(rig: Rig, cycles: float) -> float:
    """How long these cycles take at the rated speed."""
    return cycles / (60 * rig.motor.rated_rpm)


def hours_text(time_h: float) -> Message:
    """A running time, which may be endless."""
    if math.isinf(time_h):
        # Translators: how long a test takes whose specimen never fails.
        return say("no end")
    if time_h > _CENTURY_H:
        return say("over a century")
    return duration_text(time_h * 3600)
