"""Which of a campaign's results go into a fit, and why the others stay out."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

from rotabend.campaign.records import Verdict
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.language.message import say
from rotabend.language.numbers import format_count

# Lives scatter by tens of per cent, so a count that is within 1% needs no warning.
_NEGLIGIBLE_SHORTFALL = 0.01


@dataclass
class SnPoints:
    rows: list[int] = field(default_factory=list)  # the place of each among all the runs
    specimens: list[str] = field(default_factory=list)
    stress_mpa: list[float] = field(default_factory=list)
    cycles: list[float] = field(default_factory=list)
    runout: list[bool] = field(default_factory=list)
    series: list[str] = field(default_factory=list)
    simulated: bool = False
    warnings: list[str] = field(default_factory=list)


def sn_points(path: Path, *, multi_load: bool = False) -> SnPoints:
    with Campaign(path) as campaign:
        return select_points(campaign.runs(), multi_load=multi_load)


def select_points(runs: Sequence[Run], *, multi_load: bool = False) -> SnPoints:
    """Failures, and as censored points every specimen that was whole when it was last seen."""
    points = SnPoints(simulated=bool(runs) and all(run.simulated for run in runs))
    for row, run in enumerate(runs):
        why = _why_left_out(run, among_real=not points.simulated, multi_load=multi_load)
        if why or run.verdict is None:
            points.warnings.append(why)
            continue
        points.warnings += _doubts(run, run.verdict)
        points.rows.append(row)
        points.specimens.append(run.specimen.id)
        points.stress_mpa.append(run.stress_mpa)
        points.cycles.append(_cycles_at_last_load(run))
        points.runout.append(run.verdict.outcome != "failure")
        points.series.append(run.specimen.group)
    return points


def _why_left_out(run: Run, *, among_real: bool, multi_load: bool) -> str:
    name = run.specimen.id
    if run.simulated and among_real:
        return say("{name} is left out: it is simulated, and others are real.", name=name)
    if run.verdict is None:
        return say("{name} is left out: its run is not finished.", name=name)
    if run.verdict.outcome == "suspected_break":
        return say(
            "{name} is left out: its break is only suspected; confirm or reject it with `rotabend review`.",
            name=name,
        )
    if run.verdict.outcome == "invalid":
        return say("{name} is left out: it is invalid ({reason}).", name=name, reason=run.verdict.reason)
    if run.several_loads and not multi_load:
        return say("{name} is left out: it has seen several loads.", name=name)
    if _cycles_at_last_load(run) <= 0:
        return say("{name} is left out: it has no counted cycles.", name=name)
    return ""


def _doubts(run: Run, verdict: Verdict) -> Iterator[str]:
    name, missed = run.specimen.id, verdict.cycles_missed_max if verdict.outcome == "failure" else 0
    if run.several_loads:
        yield say("{name} has seen several loads: only its cycles at the last one count.", name=name)
    gap = re.search(r"the speed went unwatched for (\d+) cycles", verdict.reason)
    unseen = verdict.outcome != "failure" and run.rulings[-1].source != "operator"
    if gap and unseen and int(gap[1]) > _NEGLIGIBLE_SHORTFALL * verdict.cycles:
        yield say(
            "{name} counts as whole, but a break could have gone unseen in a gap in its log.", name=name
        )
    if missed is None:
        yield say("The life of {name} may be short by an unknown number of cycles.", name=name)
    elif missed > _NEGLIGIBLE_SHORTFALL * _cycles_at_last_load(run):
        yield say(
            "The life of {name} may be short by up to {count} cycles.", name=name, count=format_count(missed)
        )


def _cycles_at_last_load(run: Run) -> int:
    last = list(takewhile(lambda block: math.isclose(block.stress_mpa, run.stress_mpa), reversed(run.blocks)))
    earlier = run.blocks[: len(run.blocks) - len(last)]
    return run.cycles - sum(block.cycles for block in earlier) if run.several_loads else run.cycles
