"""One disturbance of the speed: what is left of it once it has settled, and where that change began.

        old level       a dip            new level
                                    ┌─────────────────
        ───────────┐         ┌──────┘
                   └─────────┘      ▲
                                    the likeliest place for one step from the old level to the new

Each function takes the samples from the level before the disturbance onwards.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, groupby, pairwise
from statistics import fmean, median
from typing import NamedTuple

from rotabend.recording.speed_samples import SpeedSample

LEVEL_SAMPLES = 3  # the fewest whose median ignores one bad sample
_NEW_LEVEL_SAMPLES = 10  # enough to tell how unsteady it is, and too few for the drift to matter
# In standard deviations of the mains' noise.
_EDGE_SCORE = 4.0  # their steepest drift stays under it
_DRIFT_SCORE = 3.0  # for each root of a second, their drift stays under it
_UNSTEADY_SCORE = 3.0  # a level that scatters by more has edges of its own
_PLACES_PER_SAMPLE = 8
# A sample that fits neither level costs this much, in units of log-likelihood, however far off it is.
# It stands for one sample in a hundred, which may lie anywhere within 200 times the noise.
_STRAY_COST = 9.0
PLAUSIBLE_COST = 5.0  # a place is plausible unless the best one is e⁵ = 150 times as likely
_BLUR_SHARE = 0.02  # of a step, which the rotor's lag and the mean at each end spread to the next samples
_ROTOR_LAG_S = 0.3  # by which the speed may follow the torque, or lead it as the last ligament tears


class Level(NamedTuple):
    rpm: float
    noise_rpm: float  # a standard deviation


class Change(NamedTuple):
    old: Level
    new: Level
    step_rpm: float
    size_rpm: float  # of the step, or of the unsteadiness that came with it if that is more
    settled_from: int  # the index of the first sample at the new level
    measured_to: int  # and of the first that had no part in measuring it


def jump_rpm(speeds: Sequence[float], at: int) -> float:
    """The level just after a boundary between two samples, less the level just before it."""
    return median(speeds[at : at + LEVEL_SAMPLES]) - median(speeds[at - LEVEL_SAMPLES : at])


def ramp_length(speeds: Sequence[float], least_rpm: float) -> int:
    """How many of the last samples each moved on by `least_rpm` or more. Its sign gives the direction."""
    moves = (later - earlier for later, earlier in pairwise(reversed(speeds)))
    return next((count for count, move in enumerate(moves) if move / least_rpm < 1), len(speeds) - 1)


def measure(speeds: Sequence[float], moving_rpm: float, mains_noise_rpm: float) -> Change:
    """The speed has settled after its last jump that is over `moving_rpm`, and no mere wobble beside it."""
    jumps = {at: jump_rpm(speeds, at) for at in range(LEVEL_SAMPLES, len(speeds) - LEVEL_SAMPLES + 1)}
    old = _level_of(speeds[:LEVEL_SAMPLES], mains_noise_rpm)
    change_rpm = abs(median(speeds[-LEVEL_SAMPLES:]) - old.rpm)
    steepest_rpm = max(map(abs, jumps.values()), default=0.0)  # less than the change, along a ramp
    large_rpm = max(moving_rpm, min(change_rpm, steepest_rpm) / 2)
    last_jump = max((at for at, jump in jumps.items() if abs(jump) > large_rpm), default=LEVEL_SAMPLES + 1)
    settled_from = min(last_jump + 1, len(speeds) - 2)
    after = speeds[settled_from : settled_from + _NEW_LEVEL_SAMPLES]
    new = _level_of(after, mains_noise_rpm)
    step_rpm = new.rpm - old.rpm
    size_rpm = median(abs(each - old.rpm) for each in after)
    by_edges_rpm = _sum_of_edges(list(jumps.values()), _EDGE_SCORE * mains_noise_rpm)
    # The edges leave the drift out. They fail where they run into each other, or into noise.
    most_drift_rpm = _DRIFT_SCORE * mains_noise_rpm * math.sqrt(settled_from + len(after))
    steady = new.noise_rpm <= _UNSTEADY_SCORE * mains_noise_rpm
    if jumps and steady and abs(by_edges_rpm - step_rpm) <= most_drift_rpm:
        step_rpm = by_edges_rpm
        size_rpm = abs(step_rpm)
    return Change(old, new, step_rpm, size_rpm, settled_from, settled_from + len(after))


def locate(samples: Sequence[SpeedSample], old: Level, new: Level) -> tuple[int, int]:
    """The first and the last count at which one step from `old` to `new` explains the samples well."""
    blur_rpm = _BLUR_SHARE * (new.rpm - old.rpm)
    old = Level(old.rpm, math.hypot(old.noise_rpm, blur_rpm))
    new = Level(new.rpm, math.hypot(new.noise_rpm, blur_rpm))
    least_noise_rpm = min(old.noise_rpm, new.noise_rpm)

    def cost(rpm: float, level: Level) -> float:
        misfit = ((rpm - level.rpm) / level.noise_rpm) ** 2 / 2
        return min(misfit + math.log(level.noise_rpm / least_noise_rpm), _STRAY_COST)

    as_old = [0.0, *accumulate(cost(sample.rpm, old) for sample in samples)]
    as_new = [0.0, *accumulate(cost(sample.rpm, new) for sample in samples)]
    old_shares = [place / _PLACES_PER_SAMPLE for place in range(_PLACES_PER_SAMPLE + 1)]
    mixtures = {old_share: _mixture(old, new, 1 - old_share) for old_share in old_shares}
    places = []
    for index, sample in enumerate(samples):
        others = as_old[index] + as_new[-1] - as_new[index + 1]
        for old_share, mixture in mixtures.items():
            cycles = sample.first + old_share * (sample.last - sample.first)
            places.append((others + cost(sample.rpm, mixture), cycles))
    best = min(places)[0]
    plausible = [cycles for total, cycles in places if total <= best + PLAUSIBLE_COST]
    lag_turns = _ROTOR_LAG_S * old.rpm / 60
    return math.floor(min(plausible) - lag_turns), math.ceil(max(plausible) + lag_turns)


def _level_of(speeds: Sequence[float], least_noise_rpm: float) -> Level:
    rpm = median(speeds)
    spread_rpm = math.sqrt(fmean([(each - rpm) ** 2 for each in speeds]))
    return Level(rpm, max(spread_rpm, least_noise_rpm))


def _sum_of_edges(jumps: Sequence[float], least_rpm: float) -> float:
    """The change of level without the slow drift. The two edges of a dip cancel."""
    total_rpm = 0.0
    for direction, edge in groupby(jumps, lambda jump: (jump > least_rpm) - (jump < -least_rpm)):
        sizes = [abs(jump) for jump in edge]
        # A sudden edge shows whole at one boundary. A slow one shows in parts, each at several boundaries.
        total_rpm += direction * max(*sizes, sum(sizes) / LEVEL_SAMPLES)
    return total_rpm


def _mixture(old: Level, new: Level, new_share: float) -> Level:
    """What a sample reads if the step comes within it."""
    step_rpm = new.rpm - old.rpm
    noise_rpm = old.noise_rpm + new_share * (new.noise_rpm - old.noise_rpm)
    between_places_rpm = step_rpm / _PLACES_PER_SAMPLE / 2
    return Level(old.rpm + new_share * step_rpm, math.hypot(noise_rpm, between_places_rpm))
