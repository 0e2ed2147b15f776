"""The S-N curves as a table of life and stress, for a finite-element program."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from scipy import special

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.sn import SnFit
from rotabend.common.result import NumberTable
from rotabend.language.message import say
from rotabend.results.sn_answer import SeriesAnswer

_COLUMNS = {
    "series": say("Series"),
    "cycles": say("Cycles"),
    "median_mpa": say("Median (MPa)"),
    "survival_90_mpa": say("90% survival (MPa)"),
    "survival_10_mpa": say("10% survival (MPa)"),
    "design_mpa": say("Design (MPa)"),
}
_STEPS = (1, 2, 5)  # in each power of ten
_Row = tuple[str, int, float | None, float | None, float | None, float | None]


def curve_table(answers: Sequence[SeriesAnswer]) -> NumberTable:
    """Each series that has a strength, from its shortest life to its longest test."""
    rows = [row for answer in answers for row in _rows(answer)]
    return NumberTable(say("S-N table"), list(_COLUMNS), list(_COLUMNS.values()), rows)


def round_lives(fit: SnFit) -> list[int]:
    """1, 2 and 5 times each power of ten, among the tests."""
    shortest = fit.data.cycles[fit.data.failed].min()
    longest = fit.data.cycles.max()
    powers = range(max(math.floor(math.log10(shortest)), 0), math.floor(math.log10(longest)) + 1)
    lives = [step * 10**power for power in powers for step in _STEPS]
    return [life for life in lives if shortest <= life <= longest]


def _rows(answer: SeriesAnswer) -> Iterator[_Row]:
    series = answer.series
    if series.lone_staircase and series.runout_limit:
        yield _staircase_row(answer, series.runout_limit)
    elif series.curve:
        for life in round_lives(series.curve):
            strength = answer.strength_at(life)
            if strength.median and series.curve.has_known_slope:
                most = _strength_if_any(series.curve, life, 0.9)
                few = _strength_if_any(series.curve, life, 0.1)
                yield series.name, life, strength.median.value, most, few, strength.design
            else:
                yield series.name, life, None, None, None, None


def _staircase_row(answer: SeriesAnswer, limit: float) -> _Row:
    """A staircase alone gives the strength at one life."""
    staircase = answer.series.staircase_at(limit)
    assert staircase
    mean = staircase.best.mean
    deviation = staircase.known_deviation or staircase.best.standard_deviation
    design = answer.strength_at(limit).design
    if mean is None or deviation is None:
        return answer.series.name, round(limit), mean, None, None, design
    decile = float(special.ndtri(0.9)) * deviation
    return answer.series.name, round(limit), mean, mean - decile, mean + decile, design


def _strength_if_any(fit: SnFit, life: float, survival: float) -> float | None:
    with suppress(TooLittleDataError):
        strength = fit.strength_mpa(life, survival)
        if fit.reaches(strength):
            return strength
    return None
