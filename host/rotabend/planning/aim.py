"""Where a test says most about the strength at the run-out limit, for the time that it takes.

These estimates are rough and quick. They only choose loads, and no result rests on them. Stresses and lives
are log10 inside.
"""

import math
from collections.abc import Sequence
from statistics import NormalDist, fmean, linear_regression
from typing import NamedTuple

from rotabend.campaign.points import SnPoint

_NORMAL = NormalDist()
_ABOVE_THE_MEDIAN = 1.0  # standard deviations: five specimens in six then break
_LEAST_FAILURES = 3
_LEAST_SPAN = math.log10(1.1)  # of their stresses
_LEAST_K = 2  # no metal's curve is steeper
_LEAST_SCATTER = 0.15  # a few lives can lie near a line by chance
_PLATEAU_LIFE = math.log10(3)  # a run-out this far beyond the line, and two deviations, is on a plateau
_LOWEST_AIM = 0.9  # of the lowest tested stress
_ROUNDS = 8
_LIMIT_SCATTER = math.log10(1.04)  # of the fatigue limit among specimens, as is usual in steels
_LIMITS_TRIED = 100
_FARTHEST_SCORE = 5


class Trend(NamedTuple):
    """A straight line through the failures, and the same line once the run-outs are counted too."""

    through_failures: tuple[float, float]  # its slope and its intercept
    through_all: tuple[float, float]
    scatter: float

    def shows_plateau(self, results: Sequence[SnPoint], limit: float) -> bool:
        """Whether a run-out lasted far longer than the failures led one to expect."""
        beyond = [
            math.log10(min(result.cycles, limit)) - _life(self.through_failures, result)
            for result in results
            if result.runout
        ]
        return max(beyond, default=0) > max(_PLATEAU_LIFE, 2 * self.scatter)

    def aim(self, limit: float) -> float:
        """The stress in MPa, for a material with no plateau."""
        slope, intercept = self.through_all
        return float(10 ** ((math.log10(limit) - _ABOVE_THE_MEDIAN * self.scatter - intercept) / slope))


def trend_of(results: Sequence[SnPoint]) -> Trend | None:
    """None until the failures show a slope."""
    failures = [result for result in results if not result.runout]
    x = [math.log10(result.stress_mpa) for result in failures]
    y = [math.log10(result.cycles) for result in failures]
    if len(failures) < _LEAST_FAILURES or max(x) - min(x) < _LEAST_SPAN:
        return None
    through_failures = linear_regression(x, y)
    if through_failures.slope > -_LEAST_K:
        return None
    squares = sum((math.log10(each.cycles) - _life(through_failures, each)) ** 2 for each in failures)
    scatter = max(math.sqrt(squares / (len(failures) - 2)), _LEAST_SCATTER)
    line = through_failures
    stresses = [math.log10(result.stress_mpa) for result in results]
    for _ in range(_ROUNDS):
        line = linear_regression(stresses, [_expected_life(line, scatter, result) for result in results])
    if line.slope > -_LEAST_K:
        return None
    return Trend(through_failures, line, scatter)


def aim(results: Sequence[SnPoint], limit: float) -> float:
    """The stress in MPa at which most specimens break, though only a little before `limit` or the knee."""
    trend = trend_of(results)
    if trend is None or trend.shows_plateau(results, limit):
        return _plateau_aim(results)
    stresses = [result.stress_mpa for result in results]
    return min(max(trend.aim(limit), _LOWEST_AIM * min(stresses)), max(stresses))


def _plateau_aim(results: Sequence[SnPoint]) -> float:
    """The stress in MPa, from the mean of the fatigue limits that the outcomes allow.

    A break lowers that mean, and a run-out raises it. Each result moves it less than the one before.
    """
    stresses = [math.log10(result.stress_mpa) for result in results]
    low = min(stresses) - 3 * _LIMIT_SCATTER
    step = (max(stresses) - low) / _LIMITS_TRIED
    limits = [low + step * place for place in range(_LIMITS_TRIED + 1)]
    log_chances = [sum(_log_chance(result, limit) for result in results) for limit in limits]
    most = max(log_chances)
    mean = fmean(limits, [math.exp(each - most) for each in log_chances])
    return float(10 ** (mean + _ABOVE_THE_MEDIAN * _LIMIT_SCATTER))


def _life(line: tuple[float, float], result: SnPoint) -> float:
    slope, intercept = line
    return intercept + slope * math.log10(result.stress_mpa)


def _expected_life(line: tuple[float, float], scatter: float, result: SnPoint) -> float:
    """A failure's own life. For a run-out, the mean of the lives that are longer than its test."""
    life = math.log10(result.cycles)
    if not result.runout:
        return life
    score = min((life - _life(line, result)) / scatter, _FARTHEST_SCORE)
    return max(life, _life(line, result) + scatter * _NORMAL.pdf(score) / _NORMAL.cdf(-score))


def _log_chance(result: SnPoint, limit: float) -> float:
    score = (math.log10(result.stress_mpa) - limit) / _LIMIT_SCATTER
    if result.runout:
        score = -score
    return math.log(_NORMAL.cdf(max(score, -_FARTHEST_SCORE)))
