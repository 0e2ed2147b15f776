"""Suspecting a break from one sensor: the motor gains a few rpm, at once and for good.

The speed is taken about once a second and read as levels joined by steps. Mains drift is too slow to make
a step. A voltage dip is a step down and a step up that cancel, so steps close in time are added, and only
a net gain that lasts is a rise. A lasting step up in the mains voltage looks the same, which is why a rise
is only ever a suspicion.
"""

from collections import deque
from dataclasses import dataclass, replace
from typing import NamedTuple

SAMPLE_S = 0.95  # long enough to bring 50 µs of edge jitter down to a quarter of an rpm
LEVEL_SAMPLES = 3
LEVEL_SPREAD_RPM = 1.0
STEP_RPM = 1.2
RISE_RPM = 2.1  # between the smallest rise sought, 3 rpm, and what drift adds to the two steps of a dip
LIKE_RPM = 2.0
HOLD_S = 10.0
# A fall that lasts longer than this is a change of load, and no later gain is set against it.
LONGEST_DIP_S = 90.0
# Unsteady for longer than this, and the mains may have drifted by as much as a rise.
LONGEST_STEP_S = 15.0
RECENT_SAMPLES = 30
# The limits in rpm are set for the drift of a two-pole motor. A faster shaft drifts in proportion.
_TWO_POLE_RPM = 3600.0
_LEAST_THRESHOLD_RPM = 1.5
_CLEAN_SHARE = 0.4  # of the step, by which the samples round it may stray


def least_threshold_rpm(rpm: float) -> float:
    """Below it, the drift during a dip and the jitter of the edges give too many false alarms."""
    return _LEAST_THRESHOLD_RPM * max(rpm / _TWO_POLE_RPM, 0.5)


@dataclass(frozen=True)
class Rise:
    """`total` and `time_s` are those of the onset, not of the alarm.

    The break lies within `within` turns of the onset, unless the step was blurred. It then lies in `span`.
    """

    total: int
    time_s: float
    rise_rpm: float
    within: int
    span: tuple[int, int]
    blurred: bool


class _Sample(NamedTuple):
    """The mean speed over `turns` turns, up to `total` and `time_s`."""

    rpm: float
    total: int
    turns: int
    time_s: float


class RiseDetector:
    def __init__(self, threshold_rpm: float = 0) -> None:
        """A low threshold needs finer steps. A high one keeps them, so that a dip's steps still cancel."""
        self._threshold_rpm = threshold_rpm
        self.reset()

    def reset(self) -> None:
        """Forget the history, as after a board reset, a long gap or a change of load."""
        self._anchor: tuple[int, float] | None = None
        self._last: deque[_Sample] = deque(maxlen=LEVEL_SAMPLES)
        self._recent_rpm: deque[float] = deque(maxlen=RECENT_SAMPLES)
        self._level_rpm: float | None = None
        self._scale = 1.0
        self._moving: list[_Sample] = []  # the step under way, from the sample before it
        self._steps: list[Rise] = []  # steps up and down that have not cancelled
        self._ceiling_rpm = 0.0  # the highest level shortly before those steps
        self._held_s = 0.0

    @property
    def steady_rpm(self) -> float | None:
        """The last steady speed. It stands through a dip or a coast-down."""
        return self._level_rpm

    @property
    def calm(self) -> tuple[float, int] | None:
        """The speed and a total well within its stretch, while no step is under way or waiting for proof."""
        if self._level_rpm is None or self._moving or self._steps:
            return None
        return self._level_rpm, self._last[0].total

    def feed(self, time_s: float, total: int, edge_s: float) -> Rise | None:
        """Take one reading. `edge_s` is the unwrapped board time of the turn that made `total`."""
        if self._anchor is None or total < self._anchor[0] or edge_s < self._anchor[1]:
            self.reset()
            self._anchor = total, edge_s
            return None
        turns, span_s = total - self._anchor[0], edge_s - self._anchor[1]
        if span_s < SAMPLE_S or not turns:
            return None
        self._anchor = total, edge_s
        return self._take(_Sample(60 * turns / span_s, total, turns, time_s), span_s)

    def finish(self) -> Rise | None:
        """Judge a rise that the end of the run left no time to prove lasting."""
        if self._moving and self._level_rpm is not None:
            # Two samples that agree must do for a level. Whatever follows them is the coast-down.
            for end in range(3, len(self._moving) + 1):
                low, high = sorted(sample.rpm for sample in self._moving[end - 2 : end])
                if high - low <= LEVEL_SPREAD_RPM * self._scale and low > self._level_rpm:
                    del self._moving[end:]
                    self._end_step(self._level_rpm, (low + high) / 2)
                    break
        rise = self._rise()
        self._steps, self._moving = [], []
        return rise

    def _take(self, sample: _Sample, span_s: float) -> Rise | None:
        last, level_rpm = self._last, self._level_rpm
        if (
            level_rpm is not None
            and not self._moving
            and abs(sample.rpm - level_rpm) > STEP_RPM * self._scale
        ):
            self._moving.append(last[-1])
        last.append(sample)
        if len(last) < LEVEL_SAMPLES:
            return None
        low, median, high = sorted([each.rpm for each in last])
        settled = high - low <= LEVEL_SPREAD_RPM * self._scale
        if level_rpm is None:
            if settled:
                self._level_rpm, self._scale = median, self._scale_at(median)
                self._recent_rpm.append(median)
            return None
        if self._moving:
            self._moving.append(sample)
            if settled and len(self._moving) > LEVEL_SAMPLES:
                self._end_step(level_rpm, median)
            elif sample.time_s - self._moving[1].time_s > LONGEST_STEP_S or len(self._moving) > 100:
                return self._lose_level()
            return None
        self._level_rpm = median
        if not self._steps:
            self._recent_rpm.append(median)
            return None
        return self._hold(span_s)

    @property
    def threshold_rpm(self) -> float:
        return self._threshold_rpm or RISE_RPM * self._scale

    def _scale_at(self, rpm: float) -> float:
        scale = max(1.0, rpm / _TWO_POLE_RPM)
        return min(self._threshold_rpm / RISE_RPM, scale) or scale

    def _lose_level(self) -> Rise | None:
        """Start afresh, but give up no rise that was waiting: a long coast-down ends here too."""
        rise, anchor = self.finish(), self._anchor
        self.reset()
        self._anchor = anchor
        return rise

    def _end_step(self, old_rpm: float, new_rpm: float) -> None:
        moving, self._moving, self._level_rpm = self._moving, [], new_rpm
        if abs(new_rpm - old_rpm) <= STEP_RPM * self._scale:  # a missed pulse, or a short dip
            return
        if not self._steps:
            self._ceiling_rpm = max(self._recent_rpm, default=old_rpm)
        self._steps.append(_locate(moving, old_rpm, new_rpm))
        self._held_s = 0.0
        # A rise that a fall cancels is kept for a while: the fall may be a dip that followed the break.
        # Under a high threshold a small fall is still kept, or its recovery would count as a rise.
        level = -min(self.threshold_rpm, RISE_RPM * self._scale) < self._net_rpm() < self.threshold_rpm
        cancelled = level and self._steps[0].rise_rpm < self.threshold_rpm
        if cancelled or len(self._steps) > 100:
            self._steps.clear()

    def _hold(self, span_s: float) -> Rise | None:
        self._held_s += span_s
        if self._held_s < (HOLD_S if self._net_rpm() >= self.threshold_rpm else LONGEST_DIP_S):
            return None
        rise = self._rise()
        self._steps.clear()
        self._recent_rpm.clear()
        return rise

    def _net_rpm(self) -> float:
        return sum(step.rise_rpm for step in self._steps)

    def _rise(self) -> Rise | None:
        net_rpm = self._net_rpm()
        # A sag too slow to make a step can end in a sudden recovery, but that sets no new high.
        if net_rpm < self.threshold_rpm or (self._level_rpm or 0.0) <= self._ceiling_rpm + 0.5:
            return None
        # With a dip among the steps, the break is the first step that is like the net gain, or the likest.
        onset = min(self._steps, key=lambda step: max(abs(step.rise_rpm - net_rpm), LIKE_RPM))
        # It may yet be in any of them: the step of a dip hides a break that comes with it.
        span = self._steps[0].span[0], self._steps[-1].span[1]
        return replace(onset, rise_rpm=net_rpm, span=span, blurred=onset.blurred or len(self._steps) > 1)


def _locate(samples: list[_Sample], old_rpm: float, new_rpm: float) -> Rise:
    """Place a step within its sample: a mean speed says what share of the turns ran at the new level."""
    step_rpm = new_rpm - old_rpm
    shares = [(sample.rpm - old_rpm) / step_rpm for sample in samples]
    # A share far above one is a doubled pulse.
    first = next((index for index in range(1, len(shares)) if 0.5 < shares[index] < 2), len(shares) - 1)
    turns = sum(
        min(shares[index], 1.0) * samples[index].turns
        for index in (first - 1, first)
        if 0 < shares[index] < 2
    )
    sample = samples[first]
    strays = [*shares[: first - 1], *(share - 1 for share in shares[first + 1 :])]
    overshoots = [max(-share, share - 1, 0) for share in shares]
    return Rise(
        total=sample.total - round(turns),
        time_s=sample.time_s - 60 * turns / sample.rpm,
        rise_rpm=step_rpm,
        within=sample.turns // 2,
        span=(max(samples[0].total - samples[0].turns, 0), samples[-1].total),
        blurred=max(map(abs, strays + overshoots)) > _CLEAN_SHARE,
    )
