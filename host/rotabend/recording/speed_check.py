"""A speed that the motor cannot have means that the sensor sees more or fewer marks than the rig file says.

The board makes this check too, with the same limits, and stops the motor by itself. Firmware 0.1.0 does not.
Cycles counted at the motor's own speed are settled. A later speed puts only the later ones in doubt.
"""

import math
from dataclasses import dataclass

from rotabend.campaign.causes import Remark
from rotabend.campaign.count import Count
from rotabend.campaign.phrases import Phrase
from rotabend.device.protocol import Status
from rotabend.recording.timeline import Speedometer, Step
from rotabend.rig.settings import MOST_MARKS, Rig

_SLOWEST, _FASTEST = 0.89, 1.05  # of the rated speed, for a motor that is running
_NEAR = 0.15  # of the rated speed. A small motor with no load runs up to 11% above its plate
MOST_TURNS_PER_COUNT = 4  # the weights bounce at 13 Hz or more, which can hide a weak mark for three turns
_LONGEST_SPIN_UP_S = 15.0
_LONGEST_FAST_S = 6.0
_MOST_PULSES = 2 * MOST_MARKS  # in a turn, if each mark has a dark middle


def too_fast(rpm: float, rig: Rig) -> bool:
    return rpm > rig.motor.rated_rpm * (1 + min(_margin(rig), 0.25))


def too_slow(rpm: float, rig: Rig) -> bool:
    """With one mark or a variable speed, a low speed is no sign of a wrong number of marks."""
    if rig.motor.variable_speed:
        return False
    return rig.sensors.marks_per_turn > 1 and rpm < rig.motor.rated_rpm * (1 - _margin(rig))


def turns_per_count(rpm: float, rig: Rig) -> int:
    """How many turns each counted one stands for, if that gives the motor's speed. 0 if no number does."""
    for turns in range(1, MOST_TURNS_PER_COUNT + 1):
        if abs(turns * rpm / rig.motor.rated_rpm - 1) <= _NEAR:
            return turns
    return 0


def _is_possible(rpm: float, rig: Rig) -> bool:
    return not (too_fast(rpm, rig) or too_slow(rpm, rig))


def _margin(rig: Rig) -> float:
    """One mark more or fewer changes the speed by 1 / marks."""
    return 0.7 / rig.sensors.marks_per_turn


def unchecked_range(count: Count, before: int, rig: Rig) -> Count:
    """The range of a count that ended in its spin-up, when any number of marks could have made it."""
    return _lowered(count, max(count.cycles - before, 0), _MOST_PULSES / rig.sensors.marks_per_turn)


def _lowered(count: Count, counted: int, most_times: float) -> Count:
    return count.lowered_to(count.cycles - counted + math.floor(counted / most_times))


@dataclass
class SpeedCheck:
    """What one block's speeds say of its count."""

    peak_rpm: float = 0.0
    odd_rpm: float = 0.0  # a level speed that was too fast or too slow
    sound: bool = False  # a level speed was neither
    fast_since_s: float | None = None
    settled_cycles: int = 0  # up to which the count was made at the motor's own speed
    closed: bool = False  # by a break or the run-out, after which no speed says anything of the count

    def take(self, status: Status, step: Step, speed: Speedometer, now_s: float, rig: Rig) -> bool:
        """Whether the host must stop the run, since the board will not."""
        # A run that ended in its spin-up has no other evidence of its marks than the speed that follows.
        ended = status.final and self.sound
        if self.closed or (ended and not step.is_gap):
            self.closed = True
            return False
        self.closed = ended  # the board's peak may have come before the end, within the gap
        level_rpm = speed.level_rpm
        if level_rpm and _is_possible(level_rpm, rig):
            self.sound = True
        if status.peak_rpm is not None:
            self.peak_rpm = max(self.peak_rpm, status.peak_rpm)
            self.odd_rpm = status.odd_rpm or self.odd_rpm
            return False
        rpm = level_rpm or speed.rpm or 0.0
        self.peak_rpm = max(self.peak_rpm, rpm)
        if not too_fast(rpm, rig):
            self.fast_since_s = None
            return False
        if self.fast_since_s is None:
            self.fast_since_s = now_s
        self.odd_rpm = self.odd_rpm or level_rpm or 0.0
        return bool(level_rpm) or now_s - self.fast_since_s > _LONGEST_FAST_S

    def settle(self, cycles: int, speed: Speedometer, rig: Rig) -> None:
        """Put the count so far beyond doubt, if the shaft is at the motor's own speed.

        A variable speed settles nothing: half of it, with twice the marks, would read the same.
        """
        rpm = speed.steady_rpm
        if not rpm or rig.motor.variable_speed or self.doubts_count(rig):
            return
        if turns_per_count(rpm, rig) == 1 and _is_possible(rpm, rig):
            self.settled_cycles = cycles

    def checked(self, counted: int, rig: Rig) -> bool:
        """Whether the shaft reached its speed, so that too many marks would have shown.

        A variable speed has none to reach, so there the rig file is believed.
        """
        if rig.motor.variable_speed:
            return True
        return self.sound or counted * 60 / rig.motor.rated_rpm > _LONGEST_SPIN_UP_S

    def overcounts(self, rig: Rig) -> bool:
        return too_fast(self.peak_rpm, rig)

    def doubts_count(self, rig: Rig) -> bool:
        """A shaft that never came near its speed may have done so with marks unseen."""
        return self.overcounts(rig) or bool(self.odd_rpm) or too_slow(self.peak_rpm, rig)

    def proves_no_turn(self, rig: Rig) -> bool:
        """Whether the pulses never had a rate that this motor gives with any number of marks.

        A shaft that stands with a mark's edge under the sensor gives pulses too, if the bench shakes.
        """
        if self.sound or rig.motor.variable_speed:
            return False
        if not self.odd_rpm:
            return too_slow(self.peak_rpm, rig)
        marks_seen = rig.sensors.marks_per_turn * self.odd_rpm / rig.motor.rated_rpm
        return marks_seen * MOST_TURNS_PER_COUNT < 1 - _NEAR

    def likely_marks(self, rig: Rig) -> int:
        marks = rig.sensors.marks_per_turn * (self.odd_rpm or self.peak_rpm) / rig.motor.rated_rpm
        return max(round(marks), 1)

    def true_range(self, count: Count, before: int, rig: Rig, highest: Count | None = None) -> Count:
        """The range that holds whether it is the marks or the rated speed that is wrong.

        The count up to `before` is beyond doubt. `highest` is the block's own count, if `count` is lower.
        """
        if count.missed is not None and count.cycles + count.missed <= before and self.settled_cycles:
            return count
        widened = self._for_any_marks(count, before, rig, highest or count)
        if self.proves_no_turn(rig):
            return widened.lowered_to(before)
        return widened

    def _for_any_marks(self, count: Count, before: int, rig: Rig, highest: Count) -> Count:
        counted = max(count.cycles - before, 0)
        marks = rig.sensors.marks_per_turn
        rpm = self.odd_rpm or self.peak_rpm
        ratio = rpm / rig.motor.rated_rpm
        if self.overcounts(rig):
            most_times = self.peak_rpm / rig.motor.rated_rpm / _SLOWEST
            if not self.odd_rpm:  # it was still gaining speed
                most_times = max(most_times, _MOST_PULSES / marks)
            return _lowered(count, counted, most_times)
        if not self.doubts_count(rig):
            return count
        most_times = marks if ratio * marks < _FASTEST else _FASTEST / ratio
        if self.odd_rpm:  # whole turns may be hidden too
            most_times = max(most_times, turns_per_count(rpm, rig))
        # A turn whose marks were all lost is a whole turn of the pattern, too.
        cycles, missed = highest
        counted = max(cycles - before, 0)
        return count.widened((counted + 2 + min(missed or 0, counted)) * (most_times - 1))

    def reason(self, rig: Rig) -> Phrase:
        if not (self.odd_rpm or self.overcounts(rig)):
            return Phrase(Remark.MARKS_UNCHECKED)
        rpm = self.odd_rpm or self.peak_rpm
        if self.likely_marks(rig) == rig.sensors.marks_per_turn:
            return Phrase(Remark.OFF_SPEED, rpm=rpm, rated=rig.motor.rated_rpm)
        return Phrase(Remark.WRONG_MARKS, rpm=rpm, rated=rig.motor.rated_rpm, marks=self.likely_marks(rig))
