"""A load above yield: the true stress at the surface, and the strain-life estimate."""

from dataclasses import dataclass

from rotabend.common.result import Fact
from rotabend.language.message import figures, say
from rotabend.language.numbers import format_count
from rotabend.mechanics.fatigue.strain_life import Curve, LifeConstants, cycles_at, true_amplitude
from rotabend.mechanics.working import Working


@dataclass(frozen=True)
class Yielding:
    """The amplitudes at the surface of a bar that yields."""

    stress_mpa: float
    strain: float
    cycles: float | None
    warnings: tuple[str, ...]

    def facts(self) -> list[Fact]:
        """The stress and the strain, and the life if the constants were given."""
        facts = [
            Fact(say("True surface stress"), figures("{stress:.1f} MPa", stress=self.stress_mpa)),
            Fact(say("Strain amplitude"), figures("{percent:.4f} %", percent=100 * self.strain)),
        ]
        if self.cycles is not None:
            life = format_count(float(f"{self.cycles:.3g}"))
            facts.append(Fact(say("Life by strain"), say("{count} cycles", count=life)))
        return facts

    def summary(self) -> dict[str, object]:
        """For JSON."""
        return {
            "true_stress_mpa": self.stress_mpa,
            "strain_amplitude": self.strain,
            "strain_life_cycles": self.cycles,
        }


def yielding(
    nominal_mpa: float, curve: Curve, life: LifeConstants | None, work: Working, *, from_tension: bool = False
) -> Yielding:
    """`from_tension` says that the curve is a tensile test's, and not a cyclic one."""
    stress, strain = true_amplitude(curve, nominal_mpa, work)
    cycles = None
    if life:
        cycles = cycles_at(strain, curve.modulus_mpa, life, work)
    if not from_tension:
        return Yielding(stress, strain, cycles, warnings=())
    caution = say(
        "The true stress is from the tensile curve, so it holds for the first turns: "
        "a metal hardens or softens as it is cycled."
    )
    return Yielding(stress, strain, cycles, warnings=(caution,))
