"""Which results go into a fit, and why the others stay out. The rules are the same for a table."""

import math
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from rotabend.campaign.causes import Outcome, Remark
from rotabend.campaign.points import SnPoint, SnPoints
from rotabend.campaign.records import Author, Block, Fracture, Specimen, Verdict
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.language.message import Message, by_face, say, sentences
from rotabend.language.numbers import format_count

# Lives scatter by tens of per cent, so a count that is within 1% needs no warning.
NEGLIGIBLE_SHORTFALL = 0.01
REVIEW_THE_BREAK = by_face(
    terminal=say("Confirm or reject it with `rotabend review`."),
    window=say("Confirm or reject it with “Review break”."),
)


class Candidate(NamedTuple):
    """What the rules need to know of a specimen, from its run or from its row in a table."""

    specimen: Specimen
    simulated: bool
    verdict: Verdict | None
    stress_mpa: float
    cycles: float  # at its last load
    several_loads: bool
    ruled_by_operator: bool = False
    fracture: Fracture | None = None


def sn_points(path: Path, *, multi_load: bool = False) -> SnPoints:
    with Campaign(path) as campaign:
        return select_points(campaign.runs(), multi_load=multi_load)


def select_points(runs: Sequence[Run], *, multi_load: bool = False) -> SnPoints:
    return select_among([_candidate(run) for run in runs], multi_load=multi_load)


def select_among(candidates: Sequence[Candidate], *, multi_load: bool = False) -> SnPoints:
    """Failures, and as run-outs every specimen that had not failed when it was last seen."""
    simulated = bool(candidates) and all(each.simulated for each in candidates)
    points: list[SnPoint] = []
    warnings: list[Message] = []
    for row, each in enumerate(candidates):
        why = _why_left_out(each, among_real=not simulated, multi_load=multi_load)
        if why:
            warnings.append(why)
            continue
        assert each.verdict
        warnings += _doubts(each, each.verdict)
        runout = each.verdict.outcome is not Outcome.FAILURE
        stopped = runout and each.verdict.outcome is not Outcome.RUNOUT
        points.append(
            SnPoint(each.specimen.id, each.specimen.group, each.stress_mpa, each.cycles, runout, row, stopped)
        )
    return SnPoints(tuple(points), simulated, tuple(warnings))


def cycles_at_last_load(cycles: int, blocks: Sequence[Block]) -> int:
    """What is left of a specimen's `cycles` without those at its earlier loads."""
    last_mpa = blocks[-1].stress_mpa
    last = list(takewhile(lambda block: math.isclose(block.stress_mpa, last_mpa), reversed(blocks)))
    return cycles - sum(block.cycles for block in blocks[: -len(last)])


def _candidate(run: Run) -> Candidate:
    several_loads = run.several_loads
    cycles = cycles_at_last_load(run.cycles, run.blocks) if several_loads else run.cycles
    by_operator = bool(run.rulings) and run.rulings[-1].source is Author.OPERATOR
    return Candidate(
        run.specimen,
        run.simulated,
        run.verdict,
        run.stress_mpa,
        cycles,
        several_loads,
        by_operator,
        run.fracture,
    )


def _why_left_out(candidate: Candidate, *, among_real: bool, multi_load: bool) -> Message | None:
    name, verdict = candidate.specimen.id, candidate.verdict
    if candidate.simulated and among_real:
        return say("{name} is left out: it is simulated, and others are real.", name=name)
    if verdict is None:
        return say("{name} is left out: its run is not finished.", name=name)
    if verdict.outcome is Outcome.SUSPECTED_BREAK:
        return sentences(say("{name} is left out: its break is only suspected.", name=name), REVIEW_THE_BREAK)
    if verdict.outcome is Outcome.INVALID:
        return say("{name} is left out: it is invalid ({reason}).", name=name, reason=verdict.reason)
    if candidate.several_loads and not multi_load:
        return say("{name} is left out: it has seen several loads.", name=name)
    if candidate.cycles <= 0:
        return say("{name} is left out: it has no counted cycles.", name=name)
    return None


def _doubts(candidate: Candidate, verdict: Verdict) -> Iterator[Message]:
    name, missed = (
        candidate.specimen.id,
        verdict.cycles_missed_max if verdict.outcome is Outcome.FAILURE else 0,
    )
    if candidate.several_loads:
        yield say("{name} has seen several loads: only its cycles at the last one count.", name=name)
    if candidate.fracture is Fracture.CHUCK and verdict.outcome is Outcome.FAILURE:
        yield say("{name} counts as a failure, though it broke in the chuck.", name=name)
    gap = verdict.reason.part_with(Remark.UNWATCHED)
    unseen = verdict.outcome is not Outcome.FAILURE and not candidate.ruled_by_operator
    if gap and unseen and gap.values["cycles"] > NEGLIGIBLE_SHORTFALL * verdict.cycles:
        yield say(
            "{name} counts as whole, but a break could have gone unseen in a gap in its log.", name=name
        )
    if missed is None:
        yield say("The life of {name} may be short by an unknown number of cycles.", name=name)
    elif missed > NEGLIGIBLE_SHORTFALL * candidate.cycles:
        yield say(
            "The life of {name} may be short by up to {count} cycles.", name=name, count=format_count(missed)
        )
