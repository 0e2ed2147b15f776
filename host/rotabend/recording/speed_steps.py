"""Where the speed of a rig with one sensor leaves room for a break. It does no input or output.

There is one rule: compare the level after a moment with the level before it, in units of what the speed does
by itself in that time. That rule weighs a sudden step, a gap in the log and a spell of unsteadiness alike.

- A *jump* is the median of the next three samples, less that of the last three.
- A *disturbance* begins with a large jump, and ends once a level has held. A new level makes it a *step*.
- A *hole* is a stretch of turns with no samples. A short one is bridged, and a long one is a *gap*.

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
    SpeedChange,
    SpeedLevel,
    jump_rpm,
    locate_step,
    measure_change,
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
_LONGEST_BRIDGED_HOLE_S = (
    4.0  # the longest hole between two samples in which the drift cannot hide the smallest break
)
# In standard deviations of the speed's own noise.
_MOVING_SCORE = 3.5  # noise alone passes it once in 2,000 samples
_SURE_SCORE = 5.0  # a step of this size is found nine times in ten, and noise alone all but never makes one
_HIGHEST_SCORE = 50.0  # no supply makes such a step, so a larger one is no better evidence
_HIGHEST_VARIABLE_SCORE = 14.0  # 4 rpm. Where the speed can be set, a person may have made any larger step

_SD_PER_MEDIAN = 1.48  # of a normal distribution: its standard deviation over its median distance from zero
_NOISE_SAMPLES = 40  # the two edges of a dip spoil 8 of them, which their median ignores
_FEWEST_NOISE_SAMPLES = 8
_FIRST_SAMPLES = 12  # in which even a slow wander shows, and the mains drift by little
_WINDOW_SAMPLES = 2 * LEVEL_SAMPLES  # a level on each side of a boundary
_MOST_DISTURBED_SAMPLES = 300  # it bounds the memory
_FEWEST_SAMPLES_TO_JUDGE = LEVEL_SAMPLES + 2  # one sample alone at a new level may come from a stray pulse
_NOISIER_FACTOR = 2  # a new level with more than this many times the old noise is unsteady in itself
_CLEAR_STEP_SCORE = 2  # in standard deviations of the drift. A smaller change across a gap is not reported
# Student's distribution with 4 degrees of freedom has the density 3/8 · (1 + t²/4)^−2.5.
_STUDENT_FREEDOM = 4
_STUDENT_PEAK = 3 / 8
_STUDENT_POWER = -2.5


class CandidateKind(Enum):
    """Why a break may lie in a stretch of cycles."""

    STEP = auto()  # a lasting change that was seen to happen
    UNSTEADY = auto()  # the smallest break would not have shown in the noise
    GAP = auto()  # the shaft turned, and its speed is not known
    RAMP = auto()  # the spin-up or the coast-down, and the seconds beside it. Every run has these


class BreakCandidate(NamedTuple):
    """A stretch of cycles in which the specimen may have broken."""

    kind: CandidateKind
    earliest: int
    latest: int
    weight: float  # in proportion to the chance that a break lies here: see `break_weight`
    step_rpm: float = 0.0  # 0 unless the level changed by enough to tell
    alarming: bool = False  # the step is large and clear enough to call a person


@dataclass
class WatchProgress:
    """How far the speed has been followed. It is part of `ResumeState`, so a new recorder goes on from it."""

    steady_rpm: float | None = None  # the last level. None if there is none to compare the next with
    steady_cycles: int = 0  # all that may have happened before this count has been reported
    calm_cycles: float = 0.0  # the end of the last sample that left no disturbance open
    disturbed: bool = False  # the speed has left its level, and it is too soon to tell whether for good
    uncounted_turns: int = 0  # that the shaft may have made since the last sample
    # A broken stub that rubs makes the speed wander. If it does so from the first watched moment, the break
    # came before that moment. So these two are kept.
    start_cycles: int | None = None  # where the unwatched start began. None once a clear step has followed
    first_speeds: list[tuple[float, float]] = field(default_factory=list)  # each sample's last count and rpm


def break_weight(
    seconds: float, change_rpm: float, noise_rpm: float, highest_score: float = _HIGHEST_SCORE
) -> float:
    """The length of a stretch, times how much likelier its change of level is with a break than without.

    So a second about which nothing is known weighs 1. A break gives any step up to the largest. Without one,
    the change has Student's distribution with 4 degrees of freedom, whose long tails allow for the mains.
    """
    score = min(abs(change_rpm) / noise_rpm, highest_score)
    student_density = _STUDENT_PEAK * math.pow(1 + score**2 / _STUDENT_FREEDOM, _STUDENT_POWER)
    without_break = student_density / noise_rpm
    with_break = 1 / (2 * _LARGEST_BREAK_RPM)
    return seconds * with_break / without_break


class StepFinder:
    """Searches the samples of one run for break candidates. It keeps `watched` up to date.

    `break_rise_rpm` is the rig file's. It can raise the alarm's level, or lower the smallest step that is
    kept. `variable` says that a person can set the speed.
    """

    def __init__(
        self, watched: WatchProgress, rated_rpm: float, break_rise_rpm: float = 0.0, *, variable: bool = False
    ) -> None:
        self._watched = watched
        self._rated_rpm = rated_rpm
        self._highest_score = _HIGHEST_SCORE
        if variable:
            self._highest_score = _HIGHEST_VARIABLE_SCORE
        self._mains_scale = max(rated_rpm / _TWO_POLE_RPM, 1.0)
        self._mains_noise_rpm = _MAINS_NOISE_RPM * self._mains_scale
        self._ramp_rpm = _MOVING_SCORE * self._mains_noise_rpm  # from one sample to the next
        self._alarm_rpm = max(_ALARM_RPM * self._mains_scale, break_rise_rpm)
        self._smallest_step_rpm = _STEP_RPM * self._mains_scale
        if 0 < break_rise_rpm < self._smallest_step_rpm:
            self._smallest_step_rpm = max(break_rise_rpm, _LEAST_STEP_RPM * self._mains_scale)

        # No break would show in the first window of a run, so a hole there hides nothing.
        window_turns = _WINDOW_SAMPLES * rated_rpm / 60
        self._sampled_cycles = max(watched.steady_cycles, watched.calm_cycles, window_turns)
        self._last_step_cycles = 0
        self._gap_turns = 0.0  # since the steady count, in holes that were too long to bridge
        if watched.disturbed:  # the samples of that disturbance were lost with the last recorder
            self._gap_turns = window_turns
        self._forget_samples()

    def _forget_samples(self) -> None:
        self._samples: list[SpeedSample] = []  # the last few, or all since the level before a disturbance
        self._jumps: deque[float] = deque(maxlen=_NOISE_SAMPLES)  # their sizes, in rpm
        self._has_level = False
        self._watched.disturbed = False
        self._noise_before_rpm: float | None = None  # before the open disturbance, if it was known by then

    def take(self, sample: SpeedSample) -> list[BreakCandidate]:
        """The candidates that have become clear with this sample. Most samples give none."""
        found = []
        gap_turns = self._gap_turns_until(sample.first_cycles)
        if gap_turns:
            found = self.halt()
            self._gap_turns += gap_turns
        self._sampled_cycles = sample.last_cycles
        self._watched.uncounted_turns = 0

        spinning_up = len(self._samples) == 1 and sample.rpm > self._samples[0].rpm + self._mains_noise_rpm
        if spinning_up:
            self._samples.clear()
        self._samples.append(sample)
        if len(self._samples) >= _WINDOW_SAMPLES:
            found.extend(self._judge_window())
        if self._has_level:
            self._keep_first_speed(sample)
        return found

    def skip_to(self, cycles: int) -> None:
        """Ignore the speed up to this count, as while the load is being hung. That makes no gap."""
        self._gap_turns += self._gap_turns_until(cycles)
        self._sampled_cycles = cycles
        self._watched.uncounted_turns = 0

    def halt(self) -> list[BreakCandidate]:
        """The samples end here, perhaps in a coast-down. Judge what has had no time to prove lasting."""
        coasting_samples = ramp_length(_speeds_of(self._samples), -self._ramp_rpm)
        powered = self._samples[: len(self._samples) - coasting_samples]
        found = []
        if len(powered) >= _FEWEST_SAMPLES_TO_JUDGE:
            found = list(self._end_disturbance(powered))
        self._forget_samples()
        return found

    def last_stretch(self, cycles: int) -> BreakCandidate:
        """The stretch from the last level to this count, at which the run ends. Call `halt` first."""
        return self._unwatched_stretch(cycles, self._gap_turns + self._gap_turns_until(cycles))

    @property
    def _turns_per_s(self) -> float:
        return (self._watched.steady_rpm or self._rated_rpm) / 60

    @property
    def _noise_rpm(self) -> float:
        """What the speed has lately done by itself, from one level to the next."""
        if len(self._jumps) < _FEWEST_NOISE_SAMPLES:
            return self._mains_noise_rpm
        return max(_SD_PER_MEDIAN * median(self._jumps), self._mains_noise_rpm)

    def _set_noise(self, noise_rpm: float) -> None:
        """Replace the recent jumps with ones that give this noise."""
        self._jumps.clear()
        self._jumps.extend([noise_rpm / _SD_PER_MEDIAN] * (_NOISE_SAMPLES // 2))

    def _is_alarming(self, change_rpm: float, noise_rpm: float) -> bool:
        return abs(change_rpm) >= max(self._alarm_rpm, _SURE_SCORE * noise_rpm)

    def _reported_step_rpm(self, step_rpm: float, noise_rpm: float) -> float:
        """The step, or 0 if it is too small to tell from this noise."""
        if abs(step_rpm) >= max(self._smallest_step_rpm, _CLEAR_STEP_SCORE * noise_rpm):
            return step_rpm
        return 0.0

    # A steady speed, and its disturbances

    def _judge_window(self) -> Iterator[BreakCandidate]:
        """Look at the jump in the middle of the newest samples. It may begin or end a disturbance."""
        watched = self._watched
        speeds = _speeds_of(self._samples[-_WINDOW_SAMPLES:])
        jump = abs(jump_rpm(speeds, LEVEL_SAMPLES))
        noise_rpm = self._noise_rpm
        if jump > _MOVING_SCORE * noise_rpm and not watched.disturbed:
            watched.disturbed = True
            self._noise_before_rpm = None
            if len(self._jumps) >= _FEWEST_NOISE_SAMPLES:
                self._noise_before_rpm = noise_rpm

        on_a_ramp = self._is_ramp(speeds)
        if not on_a_ramp:
            self._jumps.append(jump)
        elif watched.disturbed:  # a ramp is no noise, nor are the jumps that led into it
            self._set_noise(self._noise_before_rpm or self._mains_noise_rpm)

        if not watched.disturbed:
            yield from self._first_level(self._samples)
            yield from self._mark_steady_until(self._samples[LEVEL_SAMPLES - 1], noise_rpm)
        elif not on_a_ramp and self._has_settled():
            yield from self._end_disturbance(self._samples)
        if not watched.disturbed:
            self._samples = self._samples[-(_WINDOW_SAMPLES - 1) :]  # the next sample completes a window
            watched.calm_cycles = self._sampled_cycles

    def _is_ramp(self, speeds: list[float]) -> bool:
        """Whether every speed has moved on the same way from the last, and faster than the mains drift."""
        moves = len(speeds) - 1
        return ramp_length(speeds, self._ramp_rpm) == moves or ramp_length(speeds, -self._ramp_rpm) == moves

    def _mark_steady_until(self, sample: SpeedSample, noise_rpm: float) -> Iterator[BreakCandidate]:
        """No step has shown up to this sample. In too much noise, a small one may have been hidden."""
        watched = self._watched
        since_cycles = watched.steady_cycles
        watched.steady_cycles = max(since_cycles, math.floor(sample.first_cycles))
        watched.steady_rpm = sample.rpm
        if noise_rpm <= _UNSTEADY_RPM * self._mains_scale:
            return

        seconds = (watched.steady_cycles - since_cycles) / self._turns_per_s
        hidden_share = min(_SURE_SCORE * noise_rpm / _LARGEST_BREAK_RPM, 1.0)
        # A median shows the noise only once that has lasted for half of its samples.
        earliest = since_cycles - round(_NOISE_SAMPLES / 2 * sample.turns)
        if watched.start_cycles is not None and self._may_be_a_rubbing_stub(sample.last_cycles, size_rpm=0.0):
            earliest = watched.start_cycles
        yield BreakCandidate(
            CandidateKind.UNSTEADY,
            earliest=max(earliest, self._last_step_cycles),
            latest=math.ceil(sample.last_cycles),
            weight=seconds * hidden_share,
        )

    def _measure(self, samples: list[SpeedSample]) -> SpeedChange:
        return measure_change(_speeds_of(samples), _MOVING_SCORE * self._noise_rpm, self._mains_noise_rpm)

    def _has_settled(self) -> bool:
        if len(self._samples) > _MOST_DISTURBED_SAMPLES:
            return True
        change = self._measure(self._samples)
        held_s = sum(sample.seconds for sample in self._samples[change.settled_from :])
        if change.step_rpm <= -self._smallest_step_rpm:
            return held_s >= _FALL_HOLD_S
        return held_s >= _RISE_HOLD_S

    def _end_disturbance(self, samples: list[SpeedSample]) -> Iterator[BreakCandidate]:
        self._watched.disturbed = False
        yield from self._first_level(samples)
        change = self._measure(samples)
        noise_rpm = self._noise_before_rpm or change.new.noise_rpm
        is_step = change.size_rpm >= self._smallest_step_rpm
        if is_step:
            yield self._place_step(samples, change, noise_rpm)

        if change.new.noise_rpm <= _NOISIER_FACTOR * noise_rpm:  # the edges of a step or a dip are no noise
            self._set_noise(min(noise_rpm, self._noise_rpm))
        elif is_step:  # the new level wobbles, and each wobble must not count as a new step
            self._set_noise(_SD_PER_MEDIAN * change.new.noise_rpm)
        self._noise_before_rpm = None
        yield from self._mark_steady_until(samples[-2], self._noise_rpm)

    def _place_step(
        self, samples: list[SpeedSample], change: SpeedChange, noise_rpm: float
    ) -> BreakCandidate:
        old = SpeedLevel(change.old.rpm, max(change.old.noise_rpm, noise_rpm))
        earliest, latest = locate_step(samples[: change.measured_to], old, change.new)
        earliest, latest = find_onset(samples, earliest, latest, old, change.new)
        alarming = self._is_alarming(change.size_rpm, noise_rpm)

        watched = self._watched
        watched.steady_cycles = max(watched.steady_cycles, earliest)
        if watched.start_cycles is not None and self._may_be_a_rubbing_stub(earliest, change.size_rpm):
            earliest = min(earliest, watched.start_cycles)
        elif alarming:
            watched.start_cycles = None
        self._last_step_cycles = earliest
        return BreakCandidate(
            CandidateKind.STEP,
            earliest,
            latest,
            weight=break_weight(LEVEL_SAMPLES, change.size_rpm, noise_rpm, self._highest_score),
            step_rpm=self._reported_step_rpm(change.step_rpm, noise_rpm=0.0),
            alarming=alarming,
        )

    # The start, and gaps

    def _keep_first_speed(self, sample: SpeedSample) -> None:
        kept = self._watched.first_speeds
        if len(kept) >= _FIRST_SAMPLES:
            return
        if kept:
            last_kept_cycles, _ = kept[-1]
            if sample.last_cycles <= last_kept_cycles:
                return
        kept.append((sample.last_cycles, sample.rpm))

    def _may_be_a_rubbing_stub(self, cycles: float, size_rpm: float) -> bool:
        """Whether a change of this size, at this count, may be the wander of a specimen that broke unwatched.

        It is not, if the speed was steady at first, or if the change stands clearly above what it did then.
        """
        speeds = [rpm for last_cycles, rpm in self._watched.first_speeds if last_cycles <= cycles]
        squared_moves = [(later - earlier) ** 2 for earlier, later in pairwise(speeds)]
        noise_rpm = 0.0
        if squared_moves:
            noise_rpm = math.sqrt(fmean(squared_moves))
        trust = min(len(squared_moves) / _FEWEST_NOISE_SAMPLES, 1.0)  # a few samples may lie close by chance
        if noise_rpm < trust * _UNSTEADY_RPM * self._mains_scale:
            return False
        return size_rpm < max(_ALARM_RPM * self._mains_scale, _SURE_SCORE * noise_rpm)

    def _gap_turns_until(self, cycles: float) -> float:
        """The turns from the last sample to this count, or 0 if they are few enough to bridge."""
        turns = cycles - self._sampled_cycles + self._watched.uncounted_turns
        if turns > _LONGEST_BRIDGED_HOLE_S * self._turns_per_s:
            return turns
        return 0.0

    def _unwatched_stretch(self, cycles: int, gap_turns: float) -> BreakCandidate:
        """From the steady count to this one. Nothing is known of it, so each of its seconds weighs 1."""
        since_cycles = self._watched.steady_cycles
        seconds = max(cycles - since_cycles, gap_turns) / self._turns_per_s
        kind = CandidateKind.RAMP
        if gap_turns:
            kind = CandidateKind.GAP
        return BreakCandidate(kind, earliest=since_cycles, latest=max(cycles, since_cycles), weight=seconds)

    def _first_level(self, samples: list[SpeedSample]) -> Iterator[BreakCandidate]:
        """If these samples have the first level after a spin-up or a gap, yield the stretch before it."""
        if self._has_level:
            return
        watched = self._watched
        level = samples[:LEVEL_SAMPLES]
        rpm = median(_speeds_of(level))
        first_at_level = level[0]
        # A step within these samples would set the first of them apart.
        if abs(first_at_level.rpm - rpm) >= self._smallest_step_rpm / 2:
            first_at_level = level[-1]
        stretch = self._unwatched_stretch(math.ceil(first_at_level.last_cycles), self._gap_turns)

        if watched.steady_rpm is None:
            watched.start_cycles = stretch.earliest
            watched.first_speeds = []
            for sample in samples:
                if sample.last_cycles >= first_at_level.last_cycles:
                    self._keep_first_speed(sample)
        else:
            stretch = self._weigh_gap(stretch, step_rpm=rpm - watched.steady_rpm)
        self._has_level = True
        self._gap_turns = 0.0
        watched.steady_cycles = stretch.latest
        watched.steady_rpm = rpm
        yield stretch

    def _weigh_gap(self, stretch: BreakCandidate, step_rpm: float) -> BreakCandidate:
        """Set the change of level across an unwatched stretch against the mains' drift in that time."""
        seconds = stretch.weight
        drift_rpm = min(_MAINS_NOISE_RPM * math.sqrt(1 + seconds), _MAINS_DRIFT_RPM) * self._mains_scale
        return stretch._replace(
            kind=CandidateKind.GAP,
            weight=break_weight(seconds, step_rpm, drift_rpm, self._highest_score),
            step_rpm=self._reported_step_rpm(step_rpm, drift_rpm),
            alarming=self._is_alarming(step_rpm, drift_rpm),
        )


def _speeds_of(samples: list[SpeedSample]) -> list[float]:
    return [sample.rpm for sample in samples]
