"""Miner's rule: the share of its life that a specimen has used, and what is left."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rotabend.campaign.causes import Outcome
from rotabend.campaign.run import Run
from rotabend.campaign.selection import NEGLIGIBLE_SHORTFALL, REVIEW_THE_BREAK
from rotabend.common.result import Column, Fact, Level, Table
from rotabend.errors import InputError
from rotabend.language.message import Message, say, sentences
from rotabend.language.numbers import format_count, format_life, format_number
from rotabend.mechanics.working import Working
from rotabend.planning.curve import Curve, curve_kind, explained_cycles
from rotabend.planning.level import hours, hours_text
from rotabend.planning.load import check_stress
from rotabend.rig.settings import Rig


@dataclass(frozen=True)
class Share:
    """The cycles at one stress, and the share of the life that they used."""

    stress_mpa: float
    cycles: float
    life_cycles: float
    damage: float


@dataclass(frozen=True)
class Damage:
    """The sum over a specimen's blocks, which is 1 at the expected break."""

    blocks: tuple[Share, ...]
    damage: float
    stress_mpa: float  # at which the remaining life is given
    remaining_cycles: float
    remaining_hours: float
    curve: Curve
    warnings: tuple[str, ...]
    broken: bool = False

    def facts(self) -> list[Fact]:
        """The curve, the damage and the life that is left."""
        damage = say("{damage:.3f}, where Miner's rule expects failure at 1", damage=self.damage)
        # Translators: the label of the life that a specimen has left.
        remaining = say("Remaining")
        return [
            *self.curve.facts(),
            Fact(say("Damage"), damage, Level.ANSWER),
            Fact(remaining, self._remaining_text(), Level.ANSWER),
        ]

    def table(self) -> Table:
        """A row for each block."""
        blocks = self.blocks
        columns = [
            Column(say("Stress, MPa"), [format_number(block.stress_mpa, ".1f") for block in blocks]),
            Column(say("Cycles"), [format_count(block.cycles) for block in blocks]),
            Column(say("Life"), [format_life(block.life_cycles) for block in blocks]),
            Column(say("Damage"), [format_number(block.damage, ".3f") for block in blocks]),
        ]
        return Table(columns)

    def summary(self) -> dict[str, object]:
        """For JSON."""
        return {
            **vars(self),
            "blocks": [vars(block) for block in self.blocks],
            "curve": curve_kind(self.curve),
            "warnings": list(self.warnings),
        }

    def _remaining_text(self) -> Message:
        if self.broken:
            # Translators: no life remains, since the specimen has failed.
            return say("none: it has failed")
        if self.remaining_cycles == 0:
            # Translators: no life remains.
            return say("none: by Miner's rule it should have failed")
        if math.isinf(self.remaining_cycles):
            # Translators: the life that remains.
            return say(
                "unlimited at {stress:.1f} MPa, which is below the fatigue limit", stress=self.stress_mpa
            )
        return say(
            "about {cycles} cycles at {stress:.1f} MPa: {time}",
            cycles=format_life(self.remaining_cycles),
            stress=self.stress_mpa,
            time=hours_text(self.remaining_hours),
        )


def miner(
    rig: Rig,
    blocks: Sequence[tuple[float, float]],
    curve: Curve,
    stress_mpa: float | None = None,
    working: Working | None = None,
) -> Damage:
    """`blocks` are (MPa, cycles). The life left is at `stress_mpa`, or else at the last block's stress."""
    working = working or Working()
    shares = []
    for i, (stress, cycles) in enumerate(blocks, 1):
        check_stress(stress)
        if not 0 <= cycles <= 1e15:
            raise InputError(
                say("A block cannot last {cycles:g} cycles: give its count, from zero up.", cycles=cycles)
            )
        life = max(explained_cycles(curve, stress, working), 1)
        share = working.step(f"D{i}", "{n}/{N}", cycles / life, n=cycles, N=life)
        shares.append(Share(stress, cycles, life, share))
    terms = {f"D{i}": share.damage for i, share in enumerate(shares, 1)}
    damage = working.step("D", " + ".join(f"{{{name}}}" for name in terms), sum(terms.values()), "", **terms)
    if stress_mpa is None:
        stress_mpa = shares[-1].stress_mpa
    check_stress(stress_mpa)
    life = explained_cycles(curve, stress_mpa, working)
    left = 0.0
    if damage < 1:
        left = working.step("n", "(1 - {D})·{N}", (1 - damage) * life, say("cycles"), D=damage, N=life)
    stresses = [*(share.stress_mpa for share in shares), stress_mpa]
    warnings = [*(text for stress in stresses for text in curve.warnings_at(stress)), *curve.warnings]
    if damage and any(math.isinf(curve.cycles(stress)) for stress in stresses[1:]):
        warnings.append(
            say(
                "Miner's rule counts no damage below the fatigue limit, but a specimen that has been above "
                "it can break there too."
            )
        )
    return Damage(
        tuple(shares), damage, stress_mpa, left, hours(rig, left), curve, tuple(dict.fromkeys(warnings))
    )


def specimen_damage(
    rig: Rig, run: Run, curve: Curve, stress_mpa: float | None = None, working: Working | None = None
) -> Damage:
    """`miner` for the blocks that a specimen has run."""
    # The verdict's count is the one in force: it leaves out the coasting after a break.
    blocks = []
    left = run.cycles
    for block in run.blocks:
        cycles = min(block.cycles, left)
        if block is run.blocks[-1]:
            cycles = left
        blocks.append((block.stress_mpa, cycles))
        left -= cycles
    result = miner(rig, blocks, curve, stress_mpa, working)
    if run.verdict and run.verdict.outcome is Outcome.FAILURE:
        result = replace(result, remaining_cycles=0.0, remaining_hours=0.0, broken=True)
    return replace(result, warnings=(*_warnings(run), *result.warnings))


def _warnings(run: Run) -> Iterator[Message]:
    name = run.specimen.id
    verdict = run.verdict
    if verdict is None:
        yield say(
            "The run of {name} is not finished: this is the damage at its last stored count.", name=name
        )
        return
    if verdict.outcome is Outcome.SUSPECTED_BREAK:
        yield sentences(
            say("{name} may have broken: its break is only suspected.", name=name), REVIEW_THE_BREAK
        )
    if verdict.outcome is Outcome.INVALID:
        yield say("{name} has been ruled invalid ({reason}).", name=name, reason=verdict.reason)
    missed = verdict.cycles_missed_max
    if missed is None or missed > NEGLIGIBLE_SHORTFALL * verdict.cycles:
        yield say("Some cycles of {name} may have gone uncounted, so the damage may be greater.", name=name)
