"""Miner's rule: the share of its life that a specimen has used, and what is left."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rotabend.campaign.run import Run
from rotabend.errors import InputError
from rotabend.language.numbers import format_count
from rotabend.mechanics.working import Working
from rotabend.planning.curve import Curve, curve_rows, explained_cycles, life_text, source
from rotabend.planning.load import check_stress, hours, hours_text
from rotabend.rig.settings import Rig


@dataclass(frozen=True)
class Share:
    stress_mpa: float
    cycles: float
    life_cycles: float
    damage: float


@dataclass(frozen=True)
class Damage:
    blocks: tuple[Share, ...]
    damage: float
    stress_mpa: float  # at which the remaining life is given
    remaining_cycles: float
    remaining_hours: float
    curve: Curve
    warnings: tuple[str, ...]
    broken: bool = False

    def rows(self) -> list[tuple[str, str]]:
        at, left = f"at {self.stress_mpa:.1f} MPa", self.remaining_cycles
        if self.broken:
            remaining = "none: it has broken"
        elif left == 0:
            remaining = "none: by Miner's rule it should have broken"
        elif math.isinf(left):
            remaining = f"unlimited {at}, which is below the fatigue limit"
        else:
            remaining = f"about {life_text(left)} cycles {at}: {hours_text(self.remaining_hours)}"
        damage = f"{self.damage:.3f}, where Miner's rule expects the break at 1"
        return [*curve_rows(self.curve), ("Damage", damage), ("Remaining", remaining)]

    def cells(self) -> list[dict[str, str]]:
        """A table's rows, by heading."""
        return [
            {
                "Stress, MPa": f"{block.stress_mpa:.1f}",
                "Cycles": format_count(block.cycles),
                "Life": life_text(block.life_cycles),
                "Damage": f"{block.damage:.3f}",
            }
            for block in self.blocks
        ]

    def summary(self) -> dict[str, object]:
        return {
            **vars(self),
            "blocks": [vars(block) for block in self.blocks],
            "curve": source(self.curve),
            "warnings": list(self.warnings),
        }


def miner(
    rig: Rig,
    blocks: Sequence[tuple[float, float]],
    curve: Curve,
    stress_mpa: float | None = None,
    working: Working | None = None,
) -> Damage:
    """`blocks` are (MPa, cycles). The life left is at `stress_mpa`, or else at the last block's stress."""
    working, shares = working or Working(), []
    for i, (stress, cycles) in enumerate(blocks, 1):
        check_stress(stress)
        if not 0 <= cycles <= 1e15:
            raise InputError(f"A block cannot last {cycles:g} cycles: give its count, from zero up.")
        life = max(explained_cycles(curve, stress, working), 1)
        shares.append(
            Share(stress, cycles, life, working.step(f"D{i}", "{n}/{N}", cycles / life, n=cycles, N=life))
        )
    terms = {f"D{i}": share.damage for i, share in enumerate(shares, 1)}
    damage = working.step("D", " + ".join(f"{{{name}}}" for name in terms), sum(terms.values()), "", **terms)
    check_stress(at := shares[-1].stress_mpa if stress_mpa is None else stress_mpa)
    life, left = explained_cycles(curve, at, working), 0.0
    if damage < 1:
        left = working.step("n", "(1 - {D})·{N}", (1 - damage) * life, "cycles", D=damage, N=life)
    stresses = [*(share.stress_mpa for share in shares), at]
    warnings = [*(text for stress in stresses for text in curve.warnings_at(stress)), *curve.warnings]
    if damage and any(math.isinf(curve.cycles(stress)) for stress in stresses[1:]):
        warnings.append(
            "Miner's rule counts no damage below the fatigue limit, but a specimen that has been above it "
            "can break there too."
        )
    return Damage(tuple(shares), damage, at, left, hours(rig, left), curve, tuple(dict.fromkeys(warnings)))


def specimen_damage(
    rig: Rig, run: Run, curve: Curve, stress_mpa: float | None = None, working: Working | None = None
) -> Damage:
    # The verdict's count is the one in force: it leaves out the coasting after a break.
    blocks, left = [], run.cycles
    for block in run.blocks:
        cycles = left if block is run.blocks[-1] else min(block.cycles, left)
        blocks.append((block.stress_mpa, cycles))
        left -= cycles
    result = miner(rig, blocks, curve, stress_mpa, working)
    if run.verdict and run.verdict.outcome == "failure":
        result = replace(result, remaining_cycles=0.0, remaining_hours=0.0, broken=True)
    return replace(result, warnings=(*_doubts(run), *result.warnings))


def _doubts(run: Run) -> Iterator[str]:
    name, verdict = run.specimen.id, run.verdict
    if verdict is None:
        yield f"The run of {name} is not finished: this is the damage at its last stored count."
        return
    if verdict.outcome == "suspected_break":
        yield f"{name} may have broken: confirm or reject that with `rotabend review`."
    if verdict.outcome == "invalid":
        yield f"{name} has been ruled invalid ({verdict.reason})."
    if verdict.cycles_missed_max is None or verdict.cycles_missed_max > 0.01 * verdict.cycles:
        yield f"Some cycles of {name} may have gone uncounted, so the damage may be greater."
