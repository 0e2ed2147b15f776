"""Where a step in speed began, to a few turns. The samples place it to a second, and the edges do the rest.

    the lead, in turns,                      ╱
    over a shaft that                      ╱   the slope is the step
    kept the old speed                  ,╯
                      ──·──·──·──·──·──'
                                     ▲ the break. The rotor's lag rounds the corner after it

Each moment is tried as the break, with each lag that a motor may have. What is then left of the lead must be
noise: the jitter of the edges, and the wander of the speed. A Kalman filter says how likely that is.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from rotabend.recording.speed_change import PLAUSIBLE_COST, Level
from rotabend.recording.speed_samples import Edge, SpeedSample

# The motor's time constant is not known: tens to hundreds of ms on the mains, and up to a second behind an
# inverter that limits the torque.
_LAGS_S = (0.01, 0.05, 0.1, 0.18, 0.3, 0.55, 1.0)
_SOONER_S = 0.7  # by which the slowest of them can have begun before the place that the samples give
_PLACE_S = 0.02  # between two moments that are tried: about one turn
_TEARING_S = 0.05  # on each side. The last ligament takes some turns to tear, and the load goes with it
_BEFORE_S = 2.0  # twenty edges, which give the jitter to about a fifth
_FEWEST_BEFORE = 10
_AFTER_S = 0.3  # so that even the last moment has some edges after it
_WIDEST_S = 3.0  # the samples leave more than this open only in a dip or in much noise
_LEAST_JITTER_TURNS = 0.0005  # 8 µs at 3600 rpm: two ticks of the board's clock
_WANDER_S = 0.3  # in which the speed may wander by its level's whole noise, as a stub that rubs makes it
_SHAPE_SHARE = 0.1  # of the step. No motor follows one time constant more closely
_WORST_MISFIT = 3.0  # noise alone gives 1. More is something else, such as a dip or an edge that moved


class _Lead(NamedTuple):
    time_s: float  # since the first edge
    turns: float


class _Noise(NamedTuple):
    """Standard deviations."""

    jitter_turns: float
    old_rpm: float
    new_rpm: float


class _Fit(NamedTuple):
    cost: float  # minus the logarithm of the likelihood
    misfit: float  # the mean square of the errors, each in units of its own noise


def find_onset(
    samples: Sequence[SpeedSample], earliest: int, latest: int, old: Level, new: Level
) -> tuple[int, int]:
    """The first and the last count at which the step began. Those given, if the edges cannot tell."""
    turns_per_s = old.rpm / 60
    first = earliest - round(_SOONER_S * turns_per_s)
    edges = _unbroken_edges(samples, first - _BEFORE_S * turns_per_s, latest + _AFTER_S * turns_per_s)
    before = sum(edge.cycles <= first for edge in edges)
    if before < _FEWEST_BEFORE or edges[-1].cycles < latest or latest - earliest > _WIDEST_S * turns_per_s:
        return earliest, latest
    origin = edges[0]
    leads = [_lead(edge, origin, turns_per_s) for edge in edges]
    step_rpm = new.rpm - old.rpm
    new_noise_rpm = max(old.noise_rpm, new.noise_rpm, _SHAPE_SHARE * abs(step_rpm))
    noise = _Noise(_jitter_turns(leads[:before]), old.noise_rpm, new_noise_rpm)
    fits = {}
    for cycles in range(first, latest + 1, max(round(_PLACE_S * turns_per_s), 1)):
        break_s = (cycles - origin.cycles) / turns_per_s
        fits[cycles] = min(
            _fit(_without_step(leads, break_s, step_rpm, lag_s), break_s, noise) for lag_s in _LAGS_S
        )
    best = min(fits.values())
    if best.misfit > _WORST_MISFIT:
        return earliest, latest
    most_cost = best.cost + PLAUSIBLE_COST * max(best.misfit, 1.0)
    plausible = [cycles for cycles, fit in fits.items() if fit.cost <= most_cost]
    tearing_turns = math.ceil(_TEARING_S * turns_per_s)
    return plausible[0] - tearing_turns, plausible[-1] + tearing_turns


def _unbroken_edges(samples: Sequence[SpeedSample], first: float, last: float) -> list[Edge]:
    """Those between two counts. None at all if a turn among them may have gone uncounted."""
    near = [sample for sample in samples if sample.last >= first and sample.first <= last]
    if any(earlier.last != later.first for earlier, later in pairwise(near)):
        return []
    return [edge for sample in near for edge in sample.edges if first <= edge.cycles <= last]


def _lead(edge: Edge, origin: Edge, turns_per_s: float) -> _Lead:
    time_s = edge.edge_s - origin.edge_s
    return _Lead(time_s, edge.cycles - origin.cycles - turns_per_s * time_s)


def _jitter_turns(leads: Sequence[_Lead]) -> float:
    """From how far each edge lies off the line between its neighbours."""
    variances = []
    for before, lead, after in zip(leads, leads[1:], leads[2:], strict=False):
        share = (lead.time_s - before.time_s) / (after.time_s - before.time_s)
        off_turns = lead.turns - (1 - share) * before.turns - share * after.turns
        variances.append(off_turns**2 / (1 + share**2 + (1 - share) ** 2))  # all three edges jitter
    return max(math.sqrt(fmean(variances)), _LEAST_JITTER_TURNS)


def _without_step(leads: Sequence[_Lead], break_s: float, step_rpm: float, lag_s: float) -> list[_Lead]:
    """Less what a motor with this time constant gains after a break at this time."""
    left = []
    for time_s, turns in leads:
        since_s = max(time_s - break_s, 0.0)
        gained_turns = step_rpm / 60 * (since_s - lag_s * (1 - math.exp(-since_s / lag_s)))
        left.append(_Lead(time_s, turns - gained_turns))
    return left


def _fit(leads: Sequence[_Lead], break_s: float, noise: _Noise) -> _Fit:
    """How well noise alone explains these leads, if the speed's own noise changes at `break_s`."""
    path = _Path(leads[0].turns, noise.jitter_turns)
    cost = 0.0
    squares = 0.0
    for last, lead in pairwise(leads):
        turning_point_s = min(max(break_s, last.time_s), lead.time_s)
        path.wander(turning_point_s - last.time_s, noise.old_rpm)
        path.wander(lead.time_s - turning_point_s, noise.new_rpm)
        error_turns, variance = path.observe(lead.turns)
        squares += error_turns**2 / variance
        cost += (error_turns**2 / variance + math.log(variance)) / 2
    return _Fit(cost, squares / (len(leads) - 1))


class _Path:
    """A Kalman filter for a lead and its speed, in turns and seconds. The speed is a random walk."""

    def __init__(self, turns: float, jitter_turns: float) -> None:
        self._jitter_variance = jitter_turns**2
        self._turns = turns
        self._speed = 0.0
        self._turns_variance = self._jitter_variance
        self._covariance = 0.0
        self._speed_variance = 1.0  # 60 rpm, which is to say unknown

    def wander(self, seconds: float, noise_rpm: float) -> None:
        """Let this time pass."""
        added = (noise_rpm / 60) ** 2 * seconds / _WANDER_S  # to the variance of the speed
        self._turns += self._speed * seconds
        self._turns_variance += (
            2 * self._covariance * seconds + (self._speed_variance + added / 3) * seconds**2
        )
        self._covariance += (self._speed_variance + added / 2) * seconds
        self._speed_variance += added

    def observe(self, turns: float) -> tuple[float, float]:
        """Take in an edge. Returns how far it lay from where it was expected, and the variance of that."""
        error_turns = turns - self._turns
        variance = self._turns_variance + self._jitter_variance
        self._turns += error_turns * self._turns_variance / variance
        self._speed += error_turns * self._covariance / variance
        self._speed_variance -= self._covariance**2 / variance
        self._covariance *= self._jitter_variance / variance
        self._turns_variance *= self._jitter_variance / variance
        return error_turns, variance
