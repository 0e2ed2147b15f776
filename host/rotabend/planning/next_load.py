"""The stress for the next specimen of a series: first the range, then the slope, and then the strength.

It is plain Python, since the window asks for it at each key stroke.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import Literal, NamedTuple

from rotabend.campaign.points import SnPoint
from rotabend.campaign.records import DEFAULT_RUNOUT
from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.common.result import Fact, Level
from rotabend.language.message import Message, figures, say, say_in, sentences
from rotabend.language.numbers import format_count
from rotabend.planning.aim import Trend, aim, trend_of
from rotabend.planning.curve import Curve, runs_of

Rule = Literal["first", "staircase", "higher", "lower", "gap", "repeat", "curve"]

_SHORT_CYCLES = 100_000
_STRIDE = 0.1  # at a slope of 10, nearly three times the life
_SAME_LEVEL = 1.02  # the ratio within which two stresses are one level
_WIDE_GAP = 1.12  # the ratio of two levels above which a test goes between them
_LEAST_STEP = 0.005  # of the stress
_FAILURES_FOR_THE_SLOPE = 7
QUICK_SHARE = 0.35  # of the tests are quick ones, of at most a tenth of the run-out limit
_MOST_ON_TWO_LEVELS = 5  # a staircase that stays longer on two levels has too large a step
_UNEVEN = 0.15  # of a staircase's step: plates and diameters never give quite the same one


class Choice(NamedTuple):
    """A stress, the rule that chose it, and the reason in words."""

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
        if point.stopped:
            warnings.append(
                say("{name} does not guide the next load: it can still be resumed.", name=point.specimen)
            )
        else:
            results.append(point)
    choice = choose_load(results, runout or DEFAULT_RUNOUT, prediction)
    name = series or ""
    if runs:
        name = runs[-1].specimen.group
    return NextLoad(choice.stress_mpa, choice.rule, choice.reason, name, points.simulated, tuple(warnings))


def choose_load(results: Sequence[SnPoint], limit: float, prediction: Curve | None = None) -> Choice:
    """By the first rule that applies. `results` are in the order of testing, and `limit` is the run-out."""
    if not results:
        return _first(prediction)
    trend = trend_of(results)
    has_no_plateau = trend is not None and not trend.shows_plateau(results, limit)
    choice = None
    if not has_no_plateau:
        choice = _even_staircase(results)
    return (
        choice
        or _widen(results, limit / 10)
        or _fill_in(results, limit)
        or _toward_the_strength(results, limit, trend)
    )


def _first(prediction: Curve | None) -> Choice:
    if prediction is None:
        reason = say("There is no result yet. For a steel, start near two thirds of its tensile strength.")
        return Choice(None, "first", reason)
    reason = say(
        "There is no result yet: start with a quick test, predicted to last {cycles} cycles.",
        cycles=format_count(_SHORT_CYCLES),
    )
    return Choice(prediction.strength_mpa(_SHORT_CYCLES), "first", reason)


def _even_staircase(results: Sequence[SnPoint]) -> Choice | None:
    """The next step, if the operator has gone down after each failure and up after each run-out, evenly."""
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
    if not any(result.runout for result in stairs[:-1]):  # even steps down the slope are no staircase
        return None
    levels = _levels([result.stress_mpa for result in stairs], within=1 + step / 2 / last.stress_mpa)
    if len(levels) == 2 and len(stairs) > _MOST_ON_TWO_LEVELS:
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
    return Choice(stress, "staircase", reason)


def _widen(results: Sequence[SnPoint], long_cycles: float) -> Choice | None:
    """A stress beyond those tested, until there are both a short life and a long one."""
    stresses = [result.stress_mpa for result in results]
    lives = [result.cycles for result in results if not result.runout]
    if not lives:
        reason = say("Nothing has broken yet: go 20% above the highest stress.")
        return Choice(max(stresses) * (1 + 2 * _STRIDE), "higher", reason)
    if len(lives) == len(results) and max(lives) < long_cycles:
        reason = say(
            "The longest life is only {cycles} cycles: go 10% below the lowest stress.",
            cycles=format_count(max(lives)),
        )
        return Choice(min(stresses) * (1 - _STRIDE), "lower", reason)
    if min(lives) > min(2 * _SHORT_CYCLES, long_cycles):
        reason = say(
            "The shortest life is {cycles} cycles: go 10% above the highest stress.",
            cycles=format_count(min(lives)),
        )
        return Choice(max(stresses) * (1 + _STRIDE), "higher", reason)
    return None


def _fill_in(results: Sequence[SnPoint], limit: float) -> Choice | None:
    """Once there is a run-out: a wide gap between the levels, or else more of the quick tests."""
    failures = [result for result in results if not result.runout]
    if len(failures) == len(results):
        return None
    lowest_failure = min(result.stress_mpa for result in failures)
    # Below the highest run-out that is under every failure, a test would tell little and take longest.
    floor = max((result.stress_mpa for result in results if result.stress_mpa < lowest_failure), default=0)
    levels = _levels([result.stress_mpa for result in results if result.stress_mpa >= floor])
    low, high = max(pairwise(map(fmean, levels)), key=lambda gap: gap[1] / gap[0], default=(1, 1))
    if high / low > _WIDE_GAP:
        reason = say("Nothing has been tested between {low:.0f} and {high:.0f} MPa.", low=low, high=high)
        return Choice(math.sqrt(low * high), "gap", reason)
    quick = [result.stress_mpa for result in failures if result.cycles <= limit / 10]
    if len(failures) >= _FAILURES_FOR_THE_SLOPE and len(quick) >= QUICK_SHARE * len(results):
        return None
    quick_levels = [level for level in levels if not set(level).isdisjoint(quick)] or levels[-1:]
    fewest = min(reversed(quick_levels), key=len)
    reason = say(
        "A quick test helps the slope and the scatter, and this level has the fewest specimens ({count}).",
        count=len(fewest),
    )
    return Choice(fmean(fewest), "repeat", reason)


def _toward_the_strength(results: Sequence[SnPoint], limit: float, trend: Trend | None) -> Choice:
    """A little above the strength, where most specimens break. A run-out takes far longer than a failure."""
    if not any(result.runout for result in results):
        least_mpa = min(result.stress_mpa for result in results) * (1 - _STRIDE / 2)
        if trend is None or aim(results, limit) < least_mpa:
            return Choice(least_mpa, "lower", say("There is no run-out yet: go 5% below the lowest stress."))
    if trend is None or trend.shows_plateau(results, limit):
        reason = say(
            "The run-outs lie on a plateau. Go down after a break and up after a run-out, by steps that "
            "narrow as the fatigue limit becomes known."
        )
        return Choice(aim(results, limit), "staircase", reason)
    reason = say(
        "There is no sign of a plateau. By the curve so far, most specimens break here a little before the "
        "run-out limit."
    )
    return Choice(aim(results, limit), "curve", reason)


def _levels(stresses: list[float], within: float = _SAME_LEVEL) -> list[list[float]]:
    levels: list[list[float]] = []
    for stress in sorted(stresses):
        if levels and stress <= levels[-1][0] * within:
            levels[-1].append(stress)
        else:
            levels.append([stress])
    return levels
