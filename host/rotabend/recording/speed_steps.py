"""Where the speed of a rig with one sensor leaves room for a break. It does no input or output.

One rule: set the level after a moment against the level before it, in units of what the speed does by
itself in that time. That rule weighs a sudden step, a gap in the log and a spell of unsteadiness alike.
docs/methods.md gives the reasoning. The figures for the mains are from 8.6 h of recordings at wall sockets,
for a two-pole motor with a slip of 75 rpm.
"""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from rotabend.recording.speed_change import (
    LEVEL_SAMPLES,
    Change,
    Level,
    jump_rpm,
    locate,
    measure,
    ramp_length,
)
from rotabend.recording.speed_onset import find_onset
from rotabend.recording.speed_samples import SpeedSample

_LARGEST_BREAK_RPM = 60.0  # either way. The smallest is 3 rpm
# What the mains do. A faster shaft than a two-pole motor's moves in proportion.
_TWO_POLE_RPM = 3600.0
_MAINS_NOISE_RPM = 0.3  # the standard deviation from one level to the next, 3 s later
_MAINS_DRIFT_RPM = 2.5  # it grows as the root of the time, up to this
_ALARM_RPM = 8.0  # the largest step in the recordings is 7 rpm
_STEP_RPM = 1.9  # the smallest break, less the steepest drift in 3 s
_LEAST_STEP_RPM = 1.5  # under it, the two edges of a dip no longer cancel
_UNSTEADY_RPM = 0.7  # in more noise than this, the smallest break is often missed
_RISE_HOLD_S = 10.0  # for which a new level must last
_FALL_HOLD_S = 40.0  # longer, since the mains dip for up to half a minute and then recover
_BRIDGED_S = 4.0  # the longest hole between two samples in which the drift cannot hide the smallest break
# In standard deviations of the speed's own noise.
_MOVING_SCORE = 3.5  # noise alone passes it once in 2,000 samples
_SURE_SCORE = 5.0  # a step of this size is found nine times in ten, and noise alone all but never makes one
_HIGHEST_SCORE = 50.0  # no supply makes such a step, so a larger one is no better evidence
_HIGHEST_VARIABLE_SCORE = 14.0  # 4 rpm. Where the speed can be set, a person may have made any larger step

_SD_PER_MEDIAN = 1.48  # of a normal distribution: its standard deviation over its median distance from zero
_NOISE_SAMPLES = 40  # the two edges of a dip spoil 8 of them, which their median ignores
_FEWEST_NOISE_SAMPLES = 8
_FIRST_SAMPLES = 12  # in which even a slow wander shows, and the mains drift by little
_WINDOW = 2 * LEVEL_SAMPLES  # a level on each side of a boundary
_LONGEST_DISTURBANCE = 300  # samples. It bounds the memory


class Kind(Enum):
    STEP = auto()  # a lasting change that was seen to happen
    UNSTEADY = auto()  # the smallest break would not have shown in the noise
    GAP = auto()  # the shaft turned, and its speed is not known
    RAMP = auto()  # the spin-up or the coast-down, and the seconds beside it. Every run has these


class Finding(NamedTuple):
    """A stretch of cycles in which the specimen may have broken."""

    kind: Kind
    earliest: int
    latest: int
    weight: float  # in proportion to the chance that a break lies here: see `weight`
    step_rpm: float = 0.0  # 0 unless the level changed by enough to tell
    alarming: bool = False


@dataclass
class Watched:
    """How far the speed has been followed. A new recorder goes on from this."""

    steady_rpm: float | None = None
    steady_cycles: int = 0  # all that may have happened before this count has been reported
    calm_cycles: float = 0.0  # the end of the last sample that left no disturbance open
    disturbed: bool = False  # the speed has left its level, and it is too soon to tell whether for good
    uncounted_turns: int = 0  # that the shaft may have made since the last sample
    # A stub that rubs from the first watched moment has broken before it. So these are kept:
    start_cycles: int | None = None  # where the unwatched start began. None once a clear step has followed
    first_speeds: list[tuple[float, float]] = field(default_factory=list)  # each sample's last count and rpm


def weight(
    seconds: float, change_rpm: float, noise_rpm: float, highest_score: float = _HIGHEST_SCORE
) -> float:
    """The length of a stretch, times how much likelier its change of level is with a break than without.

    So a second about which nothing is known weighs 1. A break gives any step up to the largest. Without one,
    the change has Student's distribution with 4 degrees of freedom, whose long tails allow for the mains.
    """
    score = min(abs(change_rpm) / noise_rpm, highest_score)
    without_break = 3 / 8 * math.pow(1 + score**2 / 4, -2.5) / noise_rpm
    with_break = 1 / (2 * _LARGEST_BREAK_RPM)
    return seconds * with_break / without_break


class StepFinder:
    """`break_rise_rpm` is the rig file's. It can raise the alarm's level, or lower the smallest step kept."""

    def __init__(
        self, watched: Watched, rated_rpm: float, break_rise_rpm: float = 0.0, *, variable: bool = False
    ) -> None:
        self._watched = watched
        self._highest_score = _HIGHEST_VARIABLE_SCORE if variable else _HIGHEST_SCORE
        self._rated_rpm = rated_rpm
        self._scale = max(rated_rpm / _TWO_POLE_RPM, 1.0)
        self._mains_noise_rpm = _MAINS_NOISE_RPM * self._scale
        self._ramp_rpm = _MOVING_SCORE * self._mains_noise_rpm  # from one sample to the next
        self._alarm_rpm = max(_ALARM_RPM * self._scale, break_rise_rpm)
        self._step_rpm = _STEP_RPM * self._scale
        if 0 < break_rise_rpm < self._step_rpm:
            self._step_rpm = max(break_rise_rpm, _LEAST_STEP_RPM * self._scale)
        first_cycles = _WINDOW * rated_rpm / 60  # in which no break would show, so a hole there hides nothing
        self._sampled_cycles = max(watched.steady_cycles, watched.calm_cycles, first_cycles)
        self._last_step_cycles = 0
        self._unseen_turns = 0.0  # since the steady count, in holes that were too long to bridge
        if watched.disturbed:  # its samples went with the last recorder
            self._unseen_turns = first_cycles
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._samples: list[SpeedSample] = []  # the last few, or all since the level before a disturbance
        self._jumps: deque[float] = deque(maxlen=_NOISE_SAMPLES)
        self._has_level = False
        self._watched.disturbed = False
        self._noise_before_rpm: float | None = None  # of the open disturbance, if it was known by then

    def pass_over(self, cycles: int) -> None:
        """The speed up to this count is of no use, and that is no gap: as while the load is being hung."""
        self._unseen_turns += self._hole_turns(cycles)
        self._sampled_cycles = cycles
        self._watched.uncounted_turns = 0

    def take(self, sample: SpeedSample) -> list[Finding]:
        """What has become clear with this sample."""
        found = self._cross_hole(sample.first)
        self._sampled_cycles = sample.last
        self._watched.uncounted_turns = 0
        spinning_up = len(self._samples) == 1 and sample.rpm > self._samples[0].rpm + self._mains_noise_rpm
        if spinning_up:
            self._samples.clear()
        self._samples.append(sample)
        if len(self._samples) >= _WINDOW:
            found.extend(self._follow())
        if self._has_level:
            self._keep_first_speeds([sample])
        return found

    def halt(self) -> list[Finding]:
        """The samples end here, perhaps in a coast-down. Judge what has had no time to prove lasting."""
        speeds = self._speeds
        coasting = ramp_length(speeds, -self._ramp_rpm)
        powered = self._samples[: len(speeds) - coasting]
        found = []
        if len(powered) >= LEVEL_SAMPLES + 2:  # one sample alone at a new level may be a glint
            found = list(self._end_disturbance(powered))
        self._start_afresh()
        return found

    def last_stretch(self, cycles: int) -> Finding:
        """After `halt`: from the last level to this count, at which the run ends."""
        return self._unwatched(cycles, self._unseen_turns + self._hole_turns(cycles))

    @property
    def _speeds(self) -> list[float]:
        return [sample.rpm for sample in self._samples]

    @property
    def _turns_per_s(self) -> float:
        return (self._watched.steady_rpm or self._rated_rpm) / 60

    @property
    def _noise_rpm(self) -> float:
        """What the speed has lately done by itself, from one level to the next."""
        if len(self._jumps) < _FEWEST_NOISE_SAMPLES:
            return self._mains_noise_rpm
        return max(_SD_PER_MEDIAN * median(self._jumps), self._mains_noise_rpm)

    def _restart_noise(self, noise_rpm: float) -> None:
        self._jumps.clear()
        self._jumps.extend([noise_rpm / _SD_PER_MEDIAN] * (_NOISE_SAMPLES // 2))

    def _alarms(self, change_rpm: float, noise_rpm: float) -> bool:
        return abs(change_rpm) >= max(self._alarm_rpm, _SURE_SCORE * noise_rpm)

    def _follow(self) -> Iterator[Finding]:
        jump = abs(jump_rpm(self._speeds[-_WINDOW:], LEVEL_SAMPLES))
        noise_rpm = self._noise_rpm
        if jump > _MOVING_SCORE * noise_rpm and not self._watched.disturbed:
            self._watched.disturbed = True
            self._noise_before_rpm = noise_rpm if len(self._jumps) >= _FEWEST_NOISE_SAMPLES else None
        on_a_ramp = self._is_on_a_ramp()
        if not on_a_ramp:
            self._jumps.append(jump)
        elif self._watched.disturbed:  # a ramp is no noise, nor are the jumps that led into it
            self._restart_noise(self._noise_before_rpm or self._mains_noise_rpm)
        if not self._watched.disturbed:
            yield from self._first_level(self._samples)
            yield from self._watched_until(self._samples[LEVEL_SAMPLES - 1], noise_rpm)
        elif not on_a_ramp and self._has_settled():
            yield from self._end_disturbance(self._samples)
        if not self._watched.disturbed:
            del self._samples[: 1 - _WINDOW]
            self._watched.calm_cycles = self._sampled_cycles

    def _watched_until(self, sample: SpeedSample, noise_rpm: float) -> Iterator[Finding]:
        """No step has shown up to this sample. In too much noise, a small one may have hidden."""
        watched = self._watched
        since = watched.steady_cycles
        watched.steady_cycles = max(since, math.floor(sample.first))
        watched.steady_rpm = sample.rpm
        if noise_rpm > _UNSTEADY_RPM * self._scale:
            seconds = (watched.steady_cycles - since) / self._turns_per_s
            hidden_share = min(_SURE_SCORE * noise_rpm / _LARGEST_BREAK_RPM, 1.0)
            # A median shows the noise only once that has lasted for half of its samples.
            began = since - round(_NOISE_SAMPLES / 2 * (sample.last - sample.first))
            if watched.start_cycles is not None and self._may_be_a_rubbing_stub(sample.last, 0.0):
                began = watched.start_cycles
            yield Finding(
                Kind.UNSTEADY,
                max(began, self._last_step_cycles),
                math.ceil(sample.last),
                seconds * hidden_share,
            )

    def _measure(self, samples: list[SpeedSample]) -> Change:
        speeds = [sample.rpm for sample in samples]
        return measure(speeds, _MOVING_SCORE * self._noise_rpm, self._mains_noise_rpm)

    def _is_on_a_ramp(self) -> bool:
        """Whether every sample of the window has moved on the same way, and faster than the mains drift."""
        speeds = [sample.rpm for sample in self._samples[-_WINDOW:]]
        return any(ramp_length(speeds, sign * self._ramp_rpm) == _WINDOW - 1 for sign in (1, -1))

    def _has_settled(self) -> bool:
        change = self._measure(self._samples)
        held_s = sum(sample.seconds for sample in self._samples[change.settled_from :])
        hold_s = _FALL_HOLD_S if change.step_rpm <= -self._step_rpm else _RISE_HOLD_S
        return held_s >= hold_s or len(self._samples) > _LONGEST_DISTURBANCE

    def _end_disturbance(self, samples: list[SpeedSample]) -> Iterator[Finding]:
        self._watched.disturbed = False
        yield from self._first_level(samples)
        change = self._measure(samples)
        noise_rpm = self._noise_before_rpm or change.new.noise_rpm
        lasting = change.size_rpm >= self._step_rpm
        if lasting:
            yield self._step(samples, change, noise_rpm)
        if change.new.noise_rpm <= 2 * noise_rpm:  # the edges of a step or a dip are no noise
            self._restart_noise(min(noise_rpm, self._noise_rpm))
        elif lasting:  # the new level wobbles, and each wobble is no new step
            self._restart_noise(_SD_PER_MEDIAN * change.new.noise_rpm)
        self._noise_before_rpm = None
        yield from self._watched_until(samples[-2], self._noise_rpm)

    def _step(self, samples: list[SpeedSample], change: Change, noise_rpm: float) -> Finding:
        old = Level(change.old.rpm, max(change.old.noise_rpm, noise_rpm))
        earliest, latest = locate(samples[: change.measured_to], old, change.new)
        earliest, latest = find_onset(samples, earliest, latest, old, change.new)
        watched = self._watched
        watched.steady_cycles = max(watched.steady_cycles, earliest)
        if watched.start_cycles is not None and self._may_be_a_rubbing_stub(earliest, change.size_rpm):
            earliest = min(earliest, watched.start_cycles)
        elif self._alarms(change.size_rpm, noise_rpm):
            watched.start_cycles = None
        self._last_step_cycles = earliest
        return Finding(
            Kind.STEP,
            earliest,
            latest,
            weight(LEVEL_SAMPLES, change.size_rpm, noise_rpm, self._highest_score),
            self._if_telling(change.step_rpm, 0.0),
            self._alarms(change.size_rpm, noise_rpm),
        )

    def _keep_first_speeds(self, samples: list[SpeedSample]) -> None:
        kept = self._watched.first_speeds
        for sample in samples:
            if len(kept) < _FIRST_SAMPLES and (not kept or sample.last > kept[-1][0]):
                kept.append((sample.last, sample.rpm))

    def _may_be_a_rubbing_stub(self, cycles: float, size_rpm: float) -> bool:
        """Whether a change of this size, at this count, may be the wander of a specimen that broke unwatched.

        It is not, if the speed was steady at first, or if the change stands clearly above what it did then.
        """
        speeds = [rpm for last, rpm in self._watched.first_speeds if last <= cycles]
        moves = [later - earlier for earlier, later in pairwise(speeds)]
        noise_rpm = math.sqrt(fmean([move**2 for move in moves] or [0.0]))
        trust = min(len(moves) / _FEWEST_NOISE_SAMPLES, 1.0)  # a few samples may lie close by chance
        if noise_rpm < trust * _UNSTEADY_RPM * self._scale:
            return False
        return size_rpm < max(_ALARM_RPM * self._scale, _SURE_SCORE * noise_rpm)

    def _if_telling(self, step_rpm: float, noise_rpm: float) -> float:
        return step_rpm if abs(step_rpm) >= max(self._step_rpm, 2 * noise_rpm) else 0.0

    def _hole_turns(self, cycles: float) -> float:
        """From the last sample to this count, or 0 if those are few enough to bridge."""
        turns = cycles - self._sampled_cycles + self._watched.uncounted_turns
        return turns if turns > _BRIDGED_S * self._turns_per_s else 0.0

    def _cross_hole(self, cycles: float) -> list[Finding]:
        turns = self._hole_turns(cycles)
        if not turns:
            return []
        found = self.halt()
        self._unseen_turns += turns
        return found

    def _unwatched(self, cycles: int, unseen_turns: float) -> Finding:
        since = self._watched.steady_cycles
        seconds = max(cycles - since, unseen_turns) / self._turns_per_s
        return Finding(Kind.GAP if unseen_turns else Kind.RAMP, since, max(cycles, since), seconds)

    def _first_level(self, samples: list[SpeedSample]) -> Iterator[Finding]:
        """Set the first level after a spin-up or a hole against the last one before it."""
        if self._has_level:
            return
        watched = self._watched
        level = samples[:LEVEL_SAMPLES]
        rpm = median(sample.rpm for sample in level)
        # A step within these samples would set the first of them apart.
        sure = level[0] if abs(level[0].rpm - rpm) < self._step_rpm / 2 else level[-1]
        found = self._unwatched(math.ceil(sure.last), self._unseen_turns)
        if watched.steady_rpm is None:
            watched.start_cycles = found.earliest
            watched.first_speeds = []
            self._keep_first_speeds([each for each in samples if each.last >= sure.last])
        else:
            seconds = found.weight
            step_rpm = rpm - watched.steady_rpm
            drift_rpm = min(_MAINS_NOISE_RPM * math.sqrt(1 + seconds), _MAINS_DRIFT_RPM) * self._scale
            found = found._replace(
                kind=Kind.GAP,
                weight=weight(seconds, step_rpm, drift_rpm, self._highest_score),
                step_rpm=self._if_telling(step_rpm, drift_rpm),
                alarming=self._alarms(step_rpm, drift_rpm),
            )
        self._has_level = True
        self._unseen_turns = 0.0
        watched.steady_cycles = found.latest
        watched.steady_rpm = rpm
        yield found
