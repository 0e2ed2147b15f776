"""A load above yield: the true stress at the surface, and the strain-life estimate."""

from dataclasses import dataclass

from rotabend.language.message import figures, say
from rotabend.language.numbers import format_count
from rotabend.mechanics.fatigue.strain_life import Curve, LifeConstants, cycles_at, true_amplitude
from rotabend.mechanics.working import Working
from rotabend.planning.table import Row


@dataclass(frozen=True)
class Yielding:
    stress_mpa: float
    strain: float
    cycles: float | None
    warnings: tuple[str, ...]

    def rows(self) -> list[Row]:
        rows: list[Row] = [
            (say("True surface stress"), figures("{stress:.1f} MPa", stress=self.stress_mpa)),
            (say("Strain amplitude"), figures("{percent:.4f} %", percent=100 * self.strain)),
        ]
        if self.cycles is not None:
            life = format_count(float(f"{self.cycles:.3g}"))
            rows.append((say("Life by strain"), say("{count} cycles", count=life)))
        return rows

    def summary(self) -> dict[str, object]:
        return {
            "true_stress_mpa": self.stress_mpa,
            "strain_amplitude": self.strain,
            "strain_life_cycles": self.cycles,
        }


def yielding(
    nominal_mpa: float, curve: Curve, life: LifeConstants | None, work: Working, *, from_tension: bool = False
) -> Yielding:
    stress, strain = true_amplitude(curve, nominal_mpa, work)
    caution = say(
        "The true stress is from the tensile curve, so it holds for the first turns: "
        "a metal hardens or softens as it is cycled."
    )
    cycles = cycles_at(strain, curve.modulus_mpa, life, work) if life else None
    return Yielding(stress, strain, cycles, (caution,) if from_tension else ())
