"""The stress for the next specimen of a series, by rules that need no fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import Literal, NamedTuple

from rotabend.campaign.causes import Outcome
from rotabend.campaign.points import SnPoint
from rotabend.campaign.records import DEFAULT_RUNOUT
from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.common.result import Fact, Level
from rotabend.language.message import Message, figures, say, say_in, sentences
from rotabend.language.numbers import format_count
from rotabend.planning.curve import Curve, runs_of

Rule = Literal["first", "staircase", "higher", "lower", "gap", "repeat"]

_SHORT_CYCLES = 100_000
_STRIDE = 0.1  # at a slope of 10, nearly three times the life
_SAME_LEVEL = 1.02  # the ratio within which two stresses are one level
_WIDE_GAP = 1.12  # the ratio of two levels above which a test goes between them
_LEAST_STEP = 0.005  # of the stress
_UNEVEN = 0.3  # of a staircase's step: plates and diameters never give quite the same one


class _Choice(NamedTuple):
    stress_mpa: float | None
    rule: Rule
    reason: Message


@dataclass(frozen=True)
class NextLoad:
    """The stress that is advised for the next specimen, with the rule that chose it and the reason."""

    stress_mpa: float | None  # None with neither a result nor a prediction
    rule: Rule
    reason: Message
    series: str
    simulated: bool
    warnings: tuple[str, ...]

    def facts(self) -> list[Fact]:
        """The stress and the reason, as lines of a result."""
        stress = say_in("a stress", "unknown")
        if self.stress_mpa is not None:
            stress = figures("{stress:.1f} MPa", stress=self.stress_mpa)
        return [
            Fact(say_in("the next stress to test at", "Next"), stress, Level.ANSWER),
            Fact(say("Why"), self.reason),
        ]

    def summary(self) -> dict[str, object]:
        """Every field by its name, for JSON."""
        return {**vars(self), "warnings": list(self.warnings)}


def next_load(
    runs: Sequence[Run],
    series: str | None = None,
    *,
    prediction: Curve | None = None,
    runout: int | None = DEFAULT_RUNOUT,
) -> NextLoad:
    """For `series`, or else the latest specimen's. Only failures and run-outs at one load count."""
    runs = runs_of(runs, series)
    points = select_points(runs)
    results = []
    warnings = list(points.warnings)
    for point in points.points:
        verdict = runs[point.row].verdict
        if verdict and verdict.outcome in (Outcome.FAILURE, Outcome.RUNOUT):
            results.append(point)
        else:
            warnings.append(
                say("{name} does not guide the next load: it can still be resumed.", name=point.specimen)
            )
    long_cycles = (runout or DEFAULT_RUNOUT) / 10
    choice = _choose(results, long_cycles, prediction)
    name = series or ""
    if runs:
        name = runs[-1].specimen.group
    return NextLoad(choice.stress_mpa, choice.rule, choice.reason, name, points.simulated, tuple(warnings))


def _choose(results: list[SnPoint], long_cycles: float, prediction: Curve | None) -> _Choice:
    """By the first rule that applies."""
    if not results:
        return _first(prediction)
    choice = _staircase(results, long_cycles)
    if choice is None:
        choice = _widen(results, long_cycles)
    if choice is None:
        choice = _fill_in(results)
    return choice


def _first(prediction: Curve | None) -> _Choice:
    if prediction is None:
        reason = say("There is no result yet. For a steel, start near two thirds of its tensile strength.")
        return _Choice(None, "first", reason)
    reason = say(
        "There is no result yet: start with a quick test, predicted to last {cycles} cycles.",
        cycles=format_count(_SHORT_CYCLES),
    )
    return _Choice(prediction.strength_mpa(_SHORT_CYCLES), "first", reason)


def _staircase(results: list[SnPoint], long_cycles: float) -> _Choice | None:
    """If the last three or more went down after each failure and up after each run-out, by even steps."""
    steps: list[float] = []
    for before, after in reversed(list(pairwise(results))):
        if before.runout:
            size = after.stress_mpa - before.stress_mpa
        else:
            size = before.stress_mpa - after.stress_mpa
        if size < _LEAST_STEP * after.stress_mpa:
            break
        if steps and abs(size / fmean(steps) - 1) > _UNEVEN:
            break
        steps.append(size)
    if len(steps) < 2:
        return None
    stairs = results[-len(steps) - 1 :]
    last = results[-1]
    step = fmean(steps)
    has_turned = len({result.runout for result in stairs[:-1]}) == 2
    # Even steps down the slope of a curve are no staircase, until they are small and the lives long.
    is_near_the_limit = step <= _STRIDE * last.stress_mpa and last.cycles >= long_cycles
    if not (has_turned or is_near_the_limit):
        return None
    if last.runout:
        stress = last.stress_mpa + step
        direction = say("The latest ran out, so go up.")
    else:
        stress = last.stress_mpa - step
        direction = say("The latest broke, so go down.")
    if stress < step / 2:
        return None
    visited = [result.stress_mpa for result in stairs if abs(result.stress_mpa - stress) < step / 2]
    reason = sentences(
        say(
            "The last {count} specimens form a staircase with a step of {step:.1f} MPa.",
            count=len(stairs),
            step=step,
        ),
        direction,
    )
    if visited:
        stress = fmean(visited)
    return _Choice(stress, "staircase", reason)


def _widen(results: list[SnPoint], long_cycles: float) -> _Choice | None:
    """A stress beyond those tested, until there are both a short life and a run-out."""
    stresses = [result.stress_mpa for result in results]
    lives = [result.cycles for result in results if not result.runout]
    has_runout = len(lives) < len(results)
    if not lives:
        reason = say("Nothing has broken yet: go 20% above the highest stress.")
        return _Choice(max(stresses) * (1 + 2 * _STRIDE), "higher", reason)
    if not has_runout and max(lives) < long_cycles:
        reason = say(
            "The longest life is only {cycles} cycles: go 10% below the lowest stress.",
            cycles=format_count(max(lives)),
        )
        return _Choice(min(stresses) * (1 - _STRIDE), "lower", reason)
    if min(lives) > min(2 * _SHORT_CYCLES, long_cycles):
        reason = say(
            "The shortest life is {cycles} cycles: go 10% above the highest stress.",
            cycles=format_count(min(lives)),
        )
        return _Choice(max(stresses) * (1 + _STRIDE), "higher", reason)
    if not has_runout:
        reason = say("There is no run-out yet: go 5% below the lowest stress.")
        return _Choice(min(stresses) * (1 - _STRIDE / 2), "lower", reason)
    return None


def _fill_in(results: list[SnPoint]) -> _Choice:
    """The widest gap between the tested levels, or else the level with the fewest specimens."""
    lowest_failure = min(result.stress_mpa for result in results if not result.runout)
    # Below the highest run-out that is under every failure, a test would tell little and take longest.
    floor = max((result.stress_mpa for result in results if result.stress_mpa < lowest_failure), default=0)
    levels = _levels([result.stress_mpa for result in results if result.stress_mpa >= floor])
    low, high = max(pairwise(map(fmean, levels)), key=lambda gap: gap[1] / gap[0], default=(1, 1))
    if high / low > _WIDE_GAP:
        reason = say("Nothing has been tested between {low:.0f} and {high:.0f} MPa.", low=low, high=high)
        return _Choice(math.sqrt(low * high), "gap", reason)
    fewest = min((level for level in levels if max(level) > floor), key=len)
    reason = say(
        "The range is covered, and this level has the fewest specimens ({count}).", count=len(fewest)
    )
    return _Choice(fmean(fewest), "repeat", reason)


def _levels(stresses: list[float]) -> list[list[float]]:
    levels: list[list[float]] = []
    for stress in sorted(stresses):
        if levels and stress <= levels[-1][0] * _SAME_LEVEL:
            levels[-1].append(stress)
        else:
            levels.append([stress])
    return levels
