"""The stress for the next specimen of a series, by rules that need no fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import Literal, NamedTuple

from rotabend.campaign.records import DEFAULT_RUNOUT
from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.language.numbers import format_count
from rotabend.planning.curve import Curve, runs_of

Rule = Literal["first", "staircase", "higher", "lower", "gap", "repeat"]

_SHORT_CYCLES = 100_000
_STRIDE = 0.1  # at a slope of 10, nearly three times the life
_SAME_LEVEL = 1.02
_WIDE_GAP = 1.12
_UNEVEN = 0.3  # of a staircase's step: plates and diameters never give quite the same one


class _Result(NamedTuple):
    stress: float
    cycles: float
    whole: bool


@dataclass(frozen=True)
class NextLoad:
    stress_mpa: float | None  # None with neither a result nor a prediction
    rule: Rule
    reason: str
    series: str
    simulated: bool
    warnings: tuple[str, ...]

    def rows(self) -> list[tuple[str, str]]:
        return [
            *([("Series", self.series)] if self.series else []),
            ("Next", "unknown" if self.stress_mpa is None else f"{self.stress_mpa:.1f} MPa"),
            ("Why", self.reason),
        ]

    def summary(self) -> dict[str, object]:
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
    results, warnings = [], list(points.warnings)
    for row, *point in zip(points.rows, points.stress_mpa, points.cycles, strict=True):
        verdict = runs[row].verdict
        if verdict and verdict.outcome in ("failure", "runout"):
            results.append(_Result(point[0], point[1], verdict.outcome == "runout"))
        else:
            warnings.append(f"{runs[row].specimen.id} does not guide the next load: it can still be resumed.")
    long_cycles = (runout or DEFAULT_RUNOUT) / 10
    choice = (
        (_staircase(results, long_cycles) or _lacking(results, long_cycles))
        if results
        else _first(prediction)
    )
    return NextLoad(
        *choice, runs[-1].specimen.group if runs else series or "", points.simulated, tuple(warnings)
    )


def _first(prediction: Curve | None) -> tuple[float | None, Rule, str]:
    if prediction is None:
        return (
            None,
            "first",
            "There is no result yet. For a steel, start near two thirds of its tensile strength.",
        )
    life = format_count(_SHORT_CYCLES)
    reason = f"There is no result yet: start with a quick test, predicted to last {life} cycles."
    return prediction.strength_mpa(_SHORT_CYCLES), "first", reason


def _staircase(results: list[_Result], long_cycles: float) -> tuple[float, Rule, str] | None:
    """If the last three or more went down after each failure and up after each run-out, by even steps."""
    steps: list[float] = []
    for before, after in reversed(list(pairwise(results))):
        size = (after.stress - before.stress) * (1 if before.whole else -1)
        if size < 0.005 * after.stress or (steps and abs(size / fmean(steps) - 1) > _UNEVEN):
            break
        steps.append(size)
    if len(steps) < 2:
        return None
    stairs, last, step = results[-len(steps) - 1 :], results[-1], fmean(steps)
    turned = len({result.whole for result in stairs[:-1]}) == 2
    # Even steps down the slope of a curve are no staircase, until they are small and the lives long.
    if not (turned or (step <= _STRIDE * last.stress and last.cycles >= long_cycles)):
        return None
    stress = last.stress + (step if last.whole else -step)
    if stress < step / 2:
        return None
    visited = [result.stress for result in stairs if abs(result.stress - stress) < step / 2]
    move = "ran out, so go up" if last.whole else "broke, so go down"
    reason = (
        f"The last {len(stairs)} specimens form a staircase with a step of {step:.1f} MPa. The latest {move}."
    )
    return fmean(visited or [stress]), "staircase", reason


def _lacking(results: list[_Result], long_cycles: float) -> tuple[float, Rule, str]:
    broken = [result for result in results if not result.whole]
    highest, lowest = max(results).stress, min(results).stress
    if not broken:
        return (
            highest * (1 + 2 * _STRIDE),
            "higher",
            "Nothing has broken yet: go 20% above the highest stress.",
        )
    ran_out, lives = len(broken) < len(results), [result.cycles for result in broken]
    if not ran_out and max(lives) < long_cycles:
        reason = (
            f"The longest life is only {format_count(max(lives))} cycles: go 10% below the lowest stress."
        )
        return lowest * (1 - _STRIDE), "lower", reason
    if min(lives) > min(2 * _SHORT_CYCLES, long_cycles):
        reason = f"The shortest life is {format_count(min(lives))} cycles: go 10% above the highest stress."
        return highest * (1 + _STRIDE), "higher", reason
    if not ran_out:
        return lowest * (1 - _STRIDE / 2), "lower", "There is no run-out yet: go 5% below the lowest stress."
    # Below the highest run-out that no failure lies under, a specimen would tell little and take longest.
    floor = max((r.stress for r in results if r.whole and r.stress < min(broken).stress), default=0)
    levels = _levels([result.stress for result in results if result.stress >= floor])
    low, high = max(pairwise(map(fmean, levels)), key=lambda gap: gap[1] / gap[0], default=(1, 1))
    if high / low > _WIDE_GAP:
        return math.sqrt(low * high), "gap", f"Nothing has been tested between {low:.0f} and {high:.0f} MPa."
    fewest = min((level for level in levels if max(level) > floor), key=len)
    return (
        fmean(fewest),
        "repeat",
        f"The range is covered, and this level has the fewest specimens ({len(fewest)}).",
    )


def _levels(stresses: list[float]) -> list[list[float]]:
    levels: list[list[float]] = []
    for stress in sorted(stresses):
        if levels and stress <= levels[-1][0] * _SAME_LEVEL:
            levels[-1].append(stress)
        else:
            levels.append([stress])
    return levels
