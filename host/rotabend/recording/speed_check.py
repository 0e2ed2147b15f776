"""Checking the number of marks against the speed.

A speed that the motor cannot have means that the sensor sees more or fewer marks than the rig file says.
The board makes this check too, with the same limits, and stops the motor by itself. Firmware 0.1.0 does not.

Cycles that were counted at the motor's own speed are *settled*. A wrong speed that comes later puts only the
later cycles in doubt.
"""

import math
from dataclasses import dataclass

from rotabend.campaign.causes import Remark
from rotabend.campaign.count import Count
from rotabend.campaign.phrases import Phrase
from rotabend.device.protocol import Status
from rotabend.recording.timeline import Speedometer, StatusInterval
from rotabend.rig.settings import MOST_MARKS, Rig

# The true speed of a running motor lies between these shares of its rated speed.
_SLOWEST_SHARE = 0.89
_FASTEST_SHARE = 1.05
# A speed within this share of the rated one is the motor's. A small motor with no load runs up to 11% above
# the speed on its plate.
_NEAR_RATED_SHARE = 0.15
# The board's own limits: see "Stopping" in docs/firmware.md.
_SHARE_OF_ONE_MARK = 0.7
_MOST_OVERSPEED_SHARE = 0.25

MOST_TURNS_PER_COUNT = 4  # the weights bounce at 13 Hz or more, which can hide a weak mark for three turns
_MOST_PULSES_PER_TURN = 2 * MOST_MARKS  # if each mark has a dark middle
_LONGEST_SPIN_UP_S = 15.0
_LONGEST_TOO_FAST_S = 6.0  # after this, a speed that is too high stops the run even if it is not level
_SLACK_COUNTS = 2  # a margin on the counts that may each stand for several turns


def too_fast(rpm: float, rig: Rig) -> bool:
    """Whether this measured speed shows that the sensor sees more marks than the rig file says."""
    margin = min(_speed_margin(rig), _MOST_OVERSPEED_SHARE)
    return rpm > rig.motor.rated_rpm * (1 + margin)


def too_slow(rpm: float, rig: Rig) -> bool:
    """Whether this measured speed shows that the sensor sees fewer marks than the rig file says.

    With one mark or a variable speed, no speed shows that.
    """
    if rig.motor.variable_speed or rig.sensors.marks_per_turn <= 1:
        return False
    return rpm < rig.motor.rated_rpm * (1 - _speed_margin(rig))


def turns_per_count(rpm: float, rig: Rig) -> int:
    """How many turns each counted one must stand for, to give the motor's speed. 0 if no number does."""
    for turns in range(1, MOST_TURNS_PER_COUNT + 1):
        share_of_rated = turns * rpm / rig.motor.rated_rpm
        if abs(share_of_rated - 1) <= _NEAR_RATED_SHARE:
            return turns
    return 0


def unchecked_range(count: Count, certain_cycles: int, rig: Rig) -> Count:
    """The range of a count that ended in its spin-up, when any number of marks could have made it.

    The count up to `certain_cycles` is beyond doubt.
    """
    doubtful_cycles = max(count.cycles - certain_cycles, 0)
    most_counts_per_turn = _MOST_PULSES_PER_TURN / rig.sensors.marks_per_turn
    return _lowered_for_overcount(count, doubtful_cycles, most_counts_per_turn)


def _is_possible(rpm: float, rig: Rig) -> bool:
    return not (too_fast(rpm, rig) or too_slow(rpm, rig))


def _speed_margin(rig: Rig) -> float:
    """As a share of the rated speed. One mark more or fewer changes the speed by 1 / marks."""
    return _SHARE_OF_ONE_MARK / rig.sensors.marks_per_turn


def _lowered_for_overcount(count: Count, doubtful_cycles: int, most_counts_per_turn: float) -> Count:
    fewest_turns = math.floor(doubtful_cycles / most_counts_per_turn)
    return count.lowered_to(count.cycles - doubtful_cycles + fewest_turns)


@dataclass
class SpeedCheck:
    """What one block's speeds say of its count. It is part of `ResumeState`."""

    peak_rpm: float = 0.0
    impossible_rpm: float = 0.0  # a level speed that was too fast or too slow, or 0 if there was none
    had_possible_speed: bool = False  # a level speed that was neither
    fast_since_s: float | None = None
    settled_cycles: int = 0  # up to which the count was made at the motor's own speed
    ended: bool = False  # by a break or the run-out, after which no speed says anything of the count

    def take(
        self, status: Status, interval: StatusInterval, speed: Speedometer, now_s: float, rig: Rig
    ) -> bool:
        """Note this status's speed. Returns True if the host must stop the run, as the board will not."""
        if self.ended:
            return False
        # A run that ended in its spin-up has no other evidence of its marks than the speed that follows.
        self.ended = status.final and self.had_possible_speed
        # After a gap this status is still read, since the board's peak may have come before the end.
        if self.ended and not interval.is_gap:
            return False

        level_rpm = speed.level_rpm
        if level_rpm and _is_possible(level_rpm, rig):
            self.had_possible_speed = True
        if status.peak_rpm is None:
            return self._check_in_place_of_board(level_rpm, speed.rpm, now_s, rig)
        self.peak_rpm = max(self.peak_rpm, status.peak_rpm)
        if status.odd_rpm:
            self.impossible_rpm = status.odd_rpm
        return False

    def _check_in_place_of_board(
        self, level_rpm: float | None, mean_rpm: float | None, now_s: float, rig: Rig
    ) -> bool:
        """For firmware 0.1.0. Returns True if the run must stop."""
        rpm = level_rpm or mean_rpm or 0.0
        self.peak_rpm = max(self.peak_rpm, rpm)
        if not too_fast(rpm, rig):
            self.fast_since_s = None
            return False
        if self.fast_since_s is None:
            self.fast_since_s = now_s
        if not level_rpm:
            return now_s - self.fast_since_s > _LONGEST_TOO_FAST_S
        if not self.impossible_rpm:
            self.impossible_rpm = level_rpm
        return True

    def settle(self, cycles: int, speed: Speedometer, rig: Rig) -> None:
        """Put the count so far beyond doubt, if the shaft is at the motor's own speed.

        A variable speed settles nothing: half of it, with twice the marks, would read the same.
        """
        rpm = speed.steady_rpm
        if not rpm or rig.motor.variable_speed or self.doubts_count(rig):
            return
        if turns_per_count(rpm, rig) == 1 and _is_possible(rpm, rig):
            self.settled_cycles = cycles

    def reached_speed(self, block_cycles: int, rig: Rig) -> bool:
        """Whether a block of this many cycles reached its speed, so that too many marks would have shown.

        A variable speed has none to reach, so there the rig file is believed.
        """
        if rig.motor.variable_speed or self.had_possible_speed:
            return True
        seconds_at_rated_speed = block_cycles * 60 / rig.motor.rated_rpm
        return seconds_at_rated_speed > _LONGEST_SPIN_UP_S

    def overcounts(self, rig: Rig) -> bool:
        """Whether the peak speed shows that more cycles were counted than the shaft made."""
        return too_fast(self.peak_rpm, rig)

    def doubts_count(self, rig: Rig) -> bool:
        """Whether the speeds show that the count may be too high or too low."""
        if self.overcounts(rig) or self.impossible_rpm:
            return True
        # A shaft that never seemed to come near its speed may have reached it with some marks unseen.
        return too_slow(self.peak_rpm, rig)

    def may_not_have_turned(self, rig: Rig) -> bool:
        """Whether the pulses never had a rate that this motor gives with any number of marks.

        A shaft that stands with a mark's edge under the sensor gives pulses too, if the bench shakes.
        """
        if self.had_possible_speed or rig.motor.variable_speed:
            return False
        if not self.impossible_rpm:
            return too_slow(self.peak_rpm, rig)
        return self._marks_seen(rig) * MOST_TURNS_PER_COUNT < 1 - _NEAR_RATED_SHARE

    def likely_marks(self, rig: Rig) -> int:
        """The number of marks in a turn that would explain the measured speed. It is at least 1."""
        return max(round(self._marks_seen(rig)), 1)

    def true_range(self, count: Count, certain_cycles: int, rig: Rig, highest: Count | None = None) -> Count:
        """The range that holds whether it is the marks or the rated speed that is wrong.

        The count up to `certain_cycles` is beyond doubt. Give the block's own count as `highest`, if `count`
        is lower than that.
        """
        all_certain = count.missed is not None and count.cycles + count.missed <= certain_cycles
        if all_certain and self.settled_cycles:
            return count
        if self.overcounts(rig):
            count = self._range_with_more_marks(count, certain_cycles, rig)
        elif self.doubts_count(rig):
            count = self._range_with_fewer_marks(count, certain_cycles, rig, highest or count)
        if self.may_not_have_turned(rig):
            return count.lowered_to(certain_cycles)
        return count

    def reason(self, rig: Rig) -> Phrase:
        """Why the count is in doubt. Ask only if `doubts_count`."""
        if not (self.impossible_rpm or self.overcounts(rig)):
            return Phrase(Remark.MARKS_UNCHECKED)
        marks = self.likely_marks(rig)
        if marks == rig.sensors.marks_per_turn:
            return Phrase(Remark.OFF_SPEED, rpm=self._measured_rpm, rated=rig.motor.rated_rpm)
        return Phrase(Remark.WRONG_MARKS, rpm=self._measured_rpm, rated=rig.motor.rated_rpm, marks=marks)

    @property
    def _measured_rpm(self) -> float:
        """The speed that says most about the marks: a level one if there was any, and else the peak."""
        return self.impossible_rpm or self.peak_rpm

    def _marks_seen(self, rig: Rig) -> float:
        """The marks in a turn, if the motor ran at its rated speed."""
        return rig.sensors.marks_per_turn * self._measured_rpm / rig.motor.rated_rpm

    def _range_with_more_marks(self, count: Count, certain_cycles: int, rig: Rig) -> Count:
        most_counts_per_turn = self.peak_rpm / rig.motor.rated_rpm / _SLOWEST_SHARE
        if not self.impossible_rpm:  # the shaft was still gaining speed, so the peak sets no limit
            with_most_pulses = _MOST_PULSES_PER_TURN / rig.sensors.marks_per_turn
            most_counts_per_turn = max(most_counts_per_turn, with_most_pulses)
        doubtful_cycles = max(count.cycles - certain_cycles, 0)
        return _lowered_for_overcount(count, doubtful_cycles, most_counts_per_turn)

    def _range_with_fewer_marks(self, count: Count, certain_cycles: int, rig: Rig, highest: Count) -> Count:
        marks = rig.sensors.marks_per_turn
        share_of_rated = self._measured_rpm / rig.motor.rated_rpm
        most_turns_per_count: float
        if share_of_rated * marks < _FASTEST_SHARE:  # the sensor may see only one of the marks
            most_turns_per_count = marks
        else:
            most_turns_per_count = _FASTEST_SHARE / share_of_rated
        if self.impossible_rpm:  # whole turns may be hidden too
            most_turns_per_count = max(most_turns_per_count, turns_per_count(self.impossible_rpm, rig))

        doubtful_cycles = max(highest.cycles - certain_cycles, 0)
        # A count that the board missed stands for as many turns as one that it made.
        missed_counts = min(highest.missed or 0, doubtful_cycles)
        counts = doubtful_cycles + _SLACK_COUNTS + missed_counts
        return count.widened(counts * (most_turns_per_count - 1))
