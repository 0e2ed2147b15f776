"""One disturbance of the speed: what is left of it once it has settled, and where that change began.

        old level       a dip            new level
                                    ┌─────────────────
        ───────────┐         ┌──────┘
                   └─────────┘      ▲
                                    the likeliest place for one step from the old level to the new

Each function takes the samples from the level before the disturbance onwards. A *jump* is the change of level
at one boundary between two samples. An *edge* is a row of large jumps in one direction. A *cost* is minus the
logarithm of a likelihood. docs/methods.md gives the method, under "A break from the speed".
"""

import math
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise
from statistics import fmean, median
from typing import NamedTuple

from rotabend.recording.speed_samples import SpeedSample

LEVEL_SAMPLES = 3  # the fewest whose median ignores one bad sample
_NEW_LEVEL_SAMPLES = 10  # enough to tell how unsteady it is, and too few for the drift to matter
_FEWEST_NEW_LEVEL_SAMPLES = 2
# In standard deviations of the mains' noise.
_EDGE_SCORE = 4.0  # their steepest drift stays under it
_DRIFT_SCORE = 3.0  # for each root of a second, their drift stays under it
_UNSTEADY_SCORE = 3.0  # a level that scatters by more has edges of its own
_PLACES_PER_SAMPLE = 8  # at which the step is tried
# A sample that fits neither level costs this much, however far off it is.
# It stands for one sample in a hundred, which may lie anywhere within 200 times the noise.
_OUTLIER_COST = 9.0
PLAUSIBLE_COST = 5.0  # a place is plausible unless the best one is e⁵ = 150 times as likely
_BLUR_SHARE = 0.02  # of a step, which the rotor's lag and the mean at each end spread to the next samples
_ROTOR_LAG_S = 0.3  # by which the speed may follow the torque, or lead it as the last ligament tears


class SpeedLevel(NamedTuple):
    """A speed that holds for several samples."""

    rpm: float
    noise_rpm: float  # a standard deviation


class SpeedChange(NamedTuple):
    """What a disturbance has left behind."""

    old: SpeedLevel
    new: SpeedLevel
    step_rpm: float  # positive for a rise
    size_rpm: float  # of the step, or of the unsteadiness that came with it if that is more
    settled_from: int  # the index of the first sample at the new level
    measured_to: int  # the index of the first sample that had no part in measuring that level


class _Place(NamedTuple):
    """A count at which the step is tried."""

    cycles: float
    cost: float


def jump_rpm(speeds: Sequence[float], boundary: int) -> float:
    """The level that begins at the index `boundary`, less the level just before it."""
    before = speeds[boundary - LEVEL_SAMPLES : boundary]
    after = speeds[boundary : boundary + LEVEL_SAMPLES]
    return median(after) - median(before)


def ramp_length(speeds: Sequence[float], least_rpm: float) -> int:
    """How many of the last samples each moved on by `least_rpm` or more. Its sign gives the direction."""
    for length, (later, earlier) in enumerate(pairwise(reversed(speeds))):
        if (later - earlier) / least_rpm < 1:
            return length
    return len(speeds) - 1


def measure_change(speeds: Sequence[float], moving_rpm: float, mains_noise_rpm: float) -> SpeedChange:
    """Compare the level at which these speeds begin with the one at which they settle.

    A jump of up to `moving_rpm` is taken for noise.
    """
    jumps = {}
    for boundary in range(LEVEL_SAMPLES, len(speeds) - LEVEL_SAMPLES + 1):
        jumps[boundary] = jump_rpm(speeds, boundary)
    old = _level_of(speeds[:LEVEL_SAMPLES], mains_noise_rpm)
    settled_from = _first_settled(speeds, jumps, old, moving_rpm)
    settled_speeds = speeds[settled_from : settled_from + _NEW_LEVEL_SAMPLES]
    measured_to = settled_from + len(settled_speeds)
    new = _level_of(settled_speeds, mains_noise_rpm)
    step_rpm = new.rpm - old.rpm
    size_rpm = median(abs(rpm - old.rpm) for rpm in settled_speeds)

    # The sum of the edges leaves the drift out. It fails where they run into each other, or into noise.
    by_edges_rpm = _sum_of_edges(list(jumps.values()), _EDGE_SCORE * mains_noise_rpm)
    most_drift_rpm = _DRIFT_SCORE * mains_noise_rpm * math.sqrt(measured_to)
    drift_explains_difference = abs(by_edges_rpm - step_rpm) <= most_drift_rpm
    new_level_is_steady = new.noise_rpm <= _UNSTEADY_SCORE * mains_noise_rpm
    if jumps and new_level_is_steady and drift_explains_difference:
        step_rpm = by_edges_rpm
        size_rpm = abs(step_rpm)
    return SpeedChange(old, new, step_rpm, size_rpm, settled_from, measured_to)


def locate_step(samples: Sequence[SpeedSample], old: SpeedLevel, new: SpeedLevel) -> tuple[int, int]:
    """The first and the last count at which one step from `old` to `new` explains the samples well."""
    blur_rpm = _BLUR_SHARE * (new.rpm - old.rpm)
    old = SpeedLevel(old.rpm, math.hypot(old.noise_rpm, blur_rpm))
    new = SpeedLevel(new.rpm, math.hypot(new.noise_rpm, blur_rpm))
    places = _try_each_place(samples, old, new)
    least_cost = min(place.cost for place in places)
    plausible = [place.cycles for place in places if place.cost <= least_cost + PLAUSIBLE_COST]
    lag_turns = _ROTOR_LAG_S * old.rpm / 60
    earliest = math.floor(min(plausible) - lag_turns)
    latest = math.ceil(max(plausible) + lag_turns)
    return earliest, latest


def _first_settled(
    speeds: Sequence[float], jumps: dict[int, float], old: SpeedLevel, moving_rpm: float
) -> int:
    """The index of the first sample after the last large jump. A small jump beside a large one is ignored."""
    change_rpm = abs(median(speeds[-LEVEL_SAMPLES:]) - old.rpm)
    # Along a ramp, even the steepest jump is less than the change.
    steepest_rpm = max((abs(jump) for jump in jumps.values()), default=0.0)
    large_rpm = max(moving_rpm, min(change_rpm, steepest_rpm) / 2)
    large_jumps = [boundary for boundary, jump in jumps.items() if abs(jump) > large_rpm]
    last_large_jump = max(large_jumps, default=LEVEL_SAMPLES + 1)
    return min(last_large_jump + 1, len(speeds) - _FEWEST_NEW_LEVEL_SAMPLES)


def _level_of(speeds: Sequence[float], least_noise_rpm: float) -> SpeedLevel:
    level_rpm = median(speeds)
    squares = [(rpm - level_rpm) ** 2 for rpm in speeds]
    spread_rpm = math.sqrt(fmean(squares))
    return SpeedLevel(level_rpm, max(spread_rpm, least_noise_rpm))


def _sum_of_edges(jumps: Sequence[float], least_rpm: float) -> float:
    """The change of level without the slow drift. The two edges of a dip cancel."""

    def direction_of(jump: float) -> int:
        if jump > least_rpm:
            return 1
        if jump < -least_rpm:
            return -1
        return 0

    total_rpm = 0.0
    for direction, edge in groupby(jumps, direction_of):
        sizes = [abs(jump) for jump in edge]
        # A sudden edge shows whole at one boundary. A slow one shows in parts, each at several boundaries.
        if_sudden_rpm = max(sizes)
        if_slow_rpm = sum(sizes) / LEVEL_SAMPLES
        total_rpm += direction * max(if_sudden_rpm, if_slow_rpm)
    return total_rpm


def _try_each_place(samples: Sequence[SpeedSample], old: SpeedLevel, new: SpeedLevel) -> list[_Place]:
    """The cost of all the samples, for a step at each of several places within each sample."""
    least_noise_rpm = min(old.noise_rpm, new.noise_rpm)

    def cost(rpm: float, level: SpeedLevel) -> float:
        misfit = ((rpm - level.rpm) / level.noise_rpm) ** 2 / 2
        return min(misfit + math.log(level.noise_rpm / least_noise_rpm), _OUTLIER_COST)

    costs_of_first = _running_costs(samples, old, cost)
    costs_of_last = _running_costs(samples[::-1], new, cost)
    mixed_levels = {}
    for place in range(_PLACES_PER_SAMPLE + 1):
        old_share = place / _PLACES_PER_SAMPLE
        mixed_levels[old_share] = _mixed_level(old, new, new_share=1 - old_share)

    places = []
    for index, sample in enumerate(samples):
        cost_of_others = costs_of_first[index] + costs_of_last[len(samples) - 1 - index]
        for old_share, mixed_level in mixed_levels.items():
            cycles = sample.first_cycles + old_share * sample.turns
            places.append(_Place(cycles, cost_of_others + cost(sample.rpm, mixed_level)))
    return places


def _running_costs(
    samples: Sequence[SpeedSample], level: SpeedLevel, cost: Callable[[float, SpeedLevel], float]
) -> list[float]:
    """At each index, the cost of all the samples before it, if they are at this level.

    A sample ends at a mean of several edges, so two neighbours may share one miscounted turn: one outlier.
    """
    totals = [0.0, cost(samples[0].rpm, level)]
    for previous, sample in pairwise(samples):
        alone = totals[-1] + cost(sample.rpm, level)
        as_pair = totals[-2] + _OUTLIER_COST + cost(_rpm_if_miscounted(previous, sample, level), level)
        totals.append(min(alone, as_pair))
    return totals


def _rpm_if_miscounted(one: SpeedSample, other: SpeedSample, level: SpeedLevel) -> float:
    """The speed over both samples, with the turn that they lack added, or the turn too many taken off."""
    minutes = (one.seconds + other.seconds) / 60
    turns = one.turns + other.turns
    lacking_turn = math.copysign(1, level.rpm * minutes - turns)
    return (turns + lacking_turn) / minutes


def _mixed_level(old: SpeedLevel, new: SpeedLevel, new_share: float) -> SpeedLevel:
    """What a sample reads if the step comes within it, and this share of it is at the new level."""
    step_rpm = new.rpm - old.rpm
    noise_rpm = old.noise_rpm + new_share * (new.noise_rpm - old.noise_rpm)
    between_places_rpm = step_rpm / _PLACES_PER_SAMPLE / 2
    return SpeedLevel(old.rpm + new_share * step_rpm, math.hypot(noise_rpm, between_places_rpm))
