"""Where a step in speed began, to a few turns. The samples place it to a second, and the edges do the rest.

    the lead, in turns,                      ╱
    over a shaft that                      ╱   the slope is the step
    kept the old speed                  ,╯
                      ──·──·──·──·──·──'
                                     ▲ the break. The rotor's lag rounds the corner after it

Each moment is tried as the break, with each lag that a motor may have. What is then left of the lead must be
noise: the jitter of the edges, and the wander of the speed. A Kalman filter says how likely that is.
docs/methods.md gives the method, under "A break from the speed".
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from rotabend.recording.speed_change import PLAUSIBLE_COST, SpeedLevel
from rotabend.recording.speed_samples import CountedEdge, SpeedSample

# The motor's time constant is not known: tens to hundreds of ms on the mains, and up to a second behind an
# inverter that limits the torque.
_LAGS_S = (0.01, 0.05, 0.1, 0.18, 0.3, 0.55, 1.0)
_EARLIER_ONSET_S = 0.7  # by which the slowest of them can have begun before the place that the samples give
_TRIAL_SPACING_S = 0.02  # between two moments that are tried: about one turn
_TEARING_S = 0.05  # on each side. The last ligament takes some turns to tear, and the load goes with it
_BEFORE_S = 2.0  # before the first moment that is tried: twenty edges, which give the jitter to about a fifth
_FEWEST_EDGES_BEFORE = 10
_AFTER_S = 0.3  # so that even the last moment has some edges after it
_WIDEST_PLACE_S = 3.0  # the samples leave more than this open only in a dip or in much noise
_LEAST_JITTER_TURNS = 0.0005  # 8 µs at 3600 rpm: two ticks of the board's clock
_WANDER_S = 0.3  # in which the speed may wander by its level's whole noise, as a stub that rubs makes it
_SHAPE_SHARE = 0.1  # of the step. No motor follows one time constant more closely
_WORST_MISFIT = 3.0  # noise alone gives 1. More is something else, such as a dip or an edge that moved


class _Lead(NamedTuple):
    """By how much the shaft is ahead of one that kept the old speed, at one edge."""

    time_s: float  # since the first edge
    turns: float


class _Noise(NamedTuple):
    """The standard deviations of the edges' jitter, and of the speed before and after the step."""

    jitter_turns: float
    old_rpm: float
    new_rpm: float


class _Fit(NamedTuple):
    """How well one moment and one lag explain the edges. The best fit sorts first."""

    cost: float  # minus the logarithm of the likelihood
    misfit: float  # the mean square of the errors, each in units of its own noise


def find_onset(
    samples: Sequence[SpeedSample], earliest: int, latest: int, old: SpeedLevel, new: SpeedLevel
) -> tuple[int, int]:
    """The first and the last count at which the step from `old` to `new` may have begun.

    `earliest` and `latest` are the place that the samples give. They are returned if the edges cannot tell.
    """
    turns_per_s = old.rpm / 60
    if latest - earliest > _WIDEST_PLACE_S * turns_per_s:
        return earliest, latest
    first_tried = earliest - round(_EARLIER_ONSET_S * turns_per_s)
    edges = _edges_between(samples, first_tried - _BEFORE_S * turns_per_s, latest + _AFTER_S * turns_per_s)
    edges_before = sum(edge.cycles <= first_tried for edge in edges)
    if edges_before < _FEWEST_EDGES_BEFORE or edges[-1].cycles < latest:
        return earliest, latest

    origin = edges[0]
    leads = [_lead_of(edge, origin, turns_per_s) for edge in edges]
    step_rpm = new.rpm - old.rpm
    noise = _Noise(
        jitter_turns=_jitter_turns(leads[:edges_before]),
        old_rpm=old.noise_rpm,
        new_rpm=max(old.noise_rpm, new.noise_rpm, _SHAPE_SHARE * abs(step_rpm)),
    )
    spacing_turns = max(round(_TRIAL_SPACING_S * turns_per_s), 1)
    fits = {}
    for cycles in range(first_tried, latest + 1, spacing_turns):
        break_s = (cycles - origin.cycles) / turns_per_s
        fits[cycles] = _fit_with_best_lag(leads, break_s, step_rpm, noise)

    best = min(fits.values())
    if best.misfit > _WORST_MISFIT:
        return earliest, latest
    most_cost = best.cost + PLAUSIBLE_COST * max(best.misfit, 1.0)
    plausible = [cycles for cycles, fit in fits.items() if fit.cost <= most_cost]
    tearing_turns = math.ceil(_TEARING_S * turns_per_s)
    return plausible[0] - tearing_turns, plausible[-1] + tearing_turns


def _edges_between(samples: Sequence[SpeedSample], first: float, last: float) -> list[CountedEdge]:
    """The edges between two counts. The list is empty if a turn among them may have gone uncounted."""
    overlapping = [
        sample for sample in samples if sample.last_cycles >= first and sample.first_cycles <= last
    ]
    for earlier, later in pairwise(overlapping):
        if earlier.last_cycles != later.first_cycles:
            return []
    edges: list[CountedEdge] = []
    for sample in overlapping:
        edges.extend(edge for edge in sample.edges if first <= edge.cycles <= last)
    return edges


def _lead_of(edge: CountedEdge, origin: CountedEdge, turns_per_s: float) -> _Lead:
    time_s = edge.edge_s - origin.edge_s
    turns = edge.cycles - origin.cycles
    return _Lead(time_s, turns - turns_per_s * time_s)


def _jitter_turns(leads: Sequence[_Lead]) -> float:
    """The jitter of an edge, from how far each lies off the line between its neighbours."""
    variances = []
    for before, lead, after in zip(leads, leads[1:], leads[2:], strict=False):
        share = (lead.time_s - before.time_s) / (after.time_s - before.time_s)
        off_turns = lead.turns - (1 - share) * before.turns - share * after.turns
        variances.append(off_turns**2 / (1 + share**2 + (1 - share) ** 2))  # all three edges jitter
    return max(math.sqrt(fmean(variances)), _LEAST_JITTER_TURNS)


def _fit_with_best_lag(leads: Sequence[_Lead], break_s: float, step_rpm: float, noise: _Noise) -> _Fit:
    fits = []
    for lag_s in _LAGS_S:
        residuals = _leads_without_step(leads, break_s, step_rpm, lag_s)
        fits.append(_fit_to_noise(residuals, break_s, noise))
    return min(fits)


def _leads_without_step(leads: Sequence[_Lead], break_s: float, step_rpm: float, lag_s: float) -> list[_Lead]:
    """The leads, less what a motor with the time constant `lag_s` gains after a break at `break_s`."""
    residuals = []
    for time_s, turns in leads:
        since_break_s = max(time_s - break_s, 0.0)
        lost_to_lag_s = lag_s * (1 - math.exp(-since_break_s / lag_s))
        gained_turns = step_rpm / 60 * (since_break_s - lost_to_lag_s)
        residuals.append(_Lead(time_s, turns - gained_turns))
    return residuals


def _fit_to_noise(leads: Sequence[_Lead], break_s: float, noise: _Noise) -> _Fit:
    """How well noise alone explains these leads, if the speed's own noise changes at `break_s`."""
    lead_filter = _LeadFilter(leads[0].turns, noise.jitter_turns)
    cost = 0.0
    sum_of_squares = 0.0
    for previous, lead in pairwise(leads):
        noise_changes_s = min(max(break_s, previous.time_s), lead.time_s)
        lead_filter.predict(noise_changes_s - previous.time_s, noise.old_rpm)
        lead_filter.predict(lead.time_s - noise_changes_s, noise.new_rpm)
        error_turns, variance = lead_filter.observe(lead.turns)
        square = error_turns**2 / variance
        sum_of_squares += square
        cost += (square + math.log(variance)) / 2
    return _Fit(cost, misfit=sum_of_squares / (len(leads) - 1))


class _LeadFilter:
    """A Kalman filter for a lead and its speed, in turns and seconds. The speed is a random walk."""

    def __init__(self, turns: float, jitter_turns: float) -> None:
        self._jitter_variance = jitter_turns**2
        self._turns = turns
        self._speed = 0.0
        self._turns_variance = self._jitter_variance
        self._covariance = 0.0
        self._speed_variance = 1.0  # 60 rpm, which is to say unknown

    def predict(self, seconds: float, noise_rpm: float) -> None:
        """Let this time pass, while the speed wanders with this noise."""
        wander_variance = (noise_rpm / 60) ** 2 * seconds / _WANDER_S
        self._turns += self._speed * seconds
        from_covariance = 2 * self._covariance * seconds
        from_speed = (self._speed_variance + wander_variance / 3) * seconds**2
        self._turns_variance += from_covariance + from_speed
        self._covariance += (self._speed_variance + wander_variance / 2) * seconds
        self._speed_variance += wander_variance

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
