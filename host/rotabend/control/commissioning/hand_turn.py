"""Counting the marks as the chuck is turned once by hand.

The chuck is turned and not the motor, since a cycle is one turn of the specimen. With a belt, the two differ.

The board gives the sensor's level ten times a second. So a turn must take about ten seconds, for a mark of 3%
to show. The next step checks the number against the motor's speed.
"""

from collections import deque
from itertools import pairwise

from rotabend.control.commissioning.check import Check, PlotPoints
from rotabend.control.rig_findings import Finding, hands_on_finding, level_finding, pin_level_text
from rotabend.device.protocol import Status
from rotabend.language.message import say
from rotabend.rig.settings import MOST_MARKS, Changes, Rig
from rotabend.trace.margin import Levels, contradicts_pin, levels_of

_PLOTTED_STATUSES = 1200  # two minutes
_MOST_STRETCHES = 200  # far more than any shaft's marks give, so the count is refused by then
_VOLTAGE_STATUSES = 150  # a slow turn, so that both the mark and the rim are among them
_RECENT_STATUSES = 20  # flicker and a loose wire are judged from the last two seconds
_LEAST_STATUSES_PER_MARK = 2  # with fewer on average, a mark may have passed between two statuses
_STATUSES_OF_A_WIDE_MARK = 4
_WAIT_FOR_MARK_S = 20.0

_LAMP_EDGES_PER_MS = 0.088  # a little under the 100 edges a second of a lamp on 50 Hz mains
# A level that changes this often among the recent statuses is flicker, if its edges also come this fast.
_FLICKER_CHANGES = 5
_FLICKER_MS_PER_EDGE = 20


def count_marks(lengths: list[int]) -> tuple[int, bool]:
    """The number of marks that have passed, and whether they were in view for long enough to be sure.

    `lengths` has the number of statuses in each stretch of one level. The first must be on the rim.
    """
    # The stretches of one level are the rim and a pulse in turn. The first and the last may be incomplete.
    whole_lengths = _without_spikes(lengths)[1:-1]
    pulse_widths = whole_lengths[0::2]
    gap_widths = whole_lengths[1::2]
    marks = len(pulse_widths) - _count_split_marks(pulse_widths, gap_widths)
    slow_enough = sum(pulse_widths) >= _LEAST_STATUSES_PER_MARK * marks
    return marks, slow_enough


def _without_spikes(lengths: list[int]) -> list[int]:
    """Beside a wide mark, a level that only one status shows is a spike of electrical noise."""
    if lengths[:1] == [1] and lengths[1:2] != [1]:  # no hand reaches a mark so soon
        lengths = lengths[1:]
    if max(lengths[1:-1:2], default=0) < _STATUSES_OF_A_WIDE_MARK:
        return lengths
    kept = lengths[:1]
    later = iter(lengths[1:])
    for length in later:
        if length == 1 and (after := next(later, 0)):
            kept[-1] += length + after
        else:
            kept.append(length)
    return kept


def _count_split_marks(pulse_widths: list[int], gap_widths: list[int]) -> int:
    """A screw gives two pulses. Its dark middle is no wider than its two bright sides together."""
    gaps_are_narrow = []
    for gap, (before, after) in zip(gap_widths, pairwise(pulse_widths), strict=False):
        gaps_are_narrow.append(gap <= before + after)
    if len(gaps_are_narrow) > 1 and all(gaps_are_narrow):
        return 0  # these are wide marks, evenly spaced

    split_marks = 0
    pulse_is_paired = False  # a pulse can be half of only one mark
    for is_narrow in gaps_are_narrow:
        if is_narrow and not pulse_is_paired:
            split_marks += 1
            pulse_is_paired = True
        else:
            pulse_is_paired = False
    return split_marks


class HandTurnCheck(Check):
    """Finds the number of marks in a turn. Only the operator knows when one turn is complete."""

    def __init__(self) -> None:
        self._times_s: deque[float] = deque(maxlen=_PLOTTED_STATUSES)
        self._pin_levels: deque[bool] = deque(maxlen=_PLOTTED_STATUSES)  # one for each of those times
        self._stretch_lengths: list[int] = []  # since the step began, so that no mark is forgotten
        self._rim_is_high = False
        self._recent: deque[Status] = deque(maxlen=_RECENT_STATUSES)
        self._voltages: deque[Levels] = deque(maxlen=_VOLTAGE_STATUSES)

    def take(self, status: Status, rig: Rig) -> None:
        """It reads the pin's level and not the board's count, which depends on the number of marks."""
        if not self._pin_levels:  # the turn begins on the rim
            self._rim_is_high = status.near_high
        if self._pin_levels and status.near_high == self._pin_levels[-1]:
            self._stretch_lengths[-1] += 1
        elif len(self._stretch_lengths) < _MOST_STRETCHES:
            self._stretch_lengths.append(1)
        self._times_s.append(status.ms / 1e3)
        self._pin_levels.append(status.near_high)
        self._recent.append(status)
        voltages = levels_of(status)
        if voltages:
            self._voltages.append(voltages)

    def cue(self, rig: Rig) -> str:
        """It asks for the turn. Once a mark has passed, it says how to tell that the count is right."""
        if self.measured(rig):
            return say(
                "After exactly one turn of the chuck, each mark must have passed once and be back where it "
                "began. If so, go on. If not, move the sensor to the chuck's shaft."
            )
        return say("Turn the chuck slowly by hand: one turn in about ten seconds.")

    def needs_hands(self, rig: Rig) -> bool:
        """Always true, since the whole step is done at the chuck."""
        return True

    def findings(self, rig: Rig) -> list[Finding]:
        """The pin's level and the marks so far. With the level wire, also the margin if it is known."""
        if not self._pin_levels:
            return []
        marks, _ = self._count_marks()
        findings = [
            Finding(say("Sensor, D5"), pin_level_text(self._pin_levels[-1])),
            hands_on_finding(say("Marks per turn"), say("{count} so far", count=marks), self._advice()),
        ]
        voltages = self.levels()
        if rig.sensors.level_wire and voltages:
            is_loose = any(contradicts_pin(before, after) for before, after in pairwise(self._recent))
            can_be_judged = voltages.swings or marks > 0 or is_loose
            if can_be_judged:
                findings.append(level_finding(voltages, is_loose=is_loose))
        return findings

    def measured(self, rig: Rig) -> Changes | None:
        """The marks so far, as `marks_per_turn`. None before the first, and while the count is in doubt."""
        marks, _ = self._count_marks()
        if marks == 0 or self._advice():
            return None
        return {("sensors", "marks_per_turn"): marks}

    def plot_points(self) -> PlotPoints:
        """The pin's level over time, as 0 or 1."""
        return [(time_s, float(high)) for time_s, high in zip(self._times_s, self._pin_levels, strict=True)]

    def levels(self) -> Levels | None:
        """The lowest and the highest voltage of the last slow turn."""
        if not self._voltages:
            return None
        low_v = min(voltages.low_v for voltages in self._voltages)
        high_v = max(voltages.high_v for voltages in self._voltages)
        return Levels(low_v, high_v, mark_is_high=not self._rim_is_high)

    def _count_marks(self) -> tuple[int, bool]:
        return count_marks(self._stretch_lengths)

    def _advice(self) -> str:
        marks, slow_enough = self._count_marks()
        if marks > MOST_MARKS or self._flickers():
            return say(
                "The sensor changes too often. Shade it from lamps, paint all but the marks matt black, "
                "and start again."
            )
        if not slow_enough:
            return say("A mark passed too quickly to be sure of. Start again, and turn more slowly.")
        watched_s = self._times_s[-1] - self._times_s[0]
        if marks == 0 and watched_s > _WAIT_FOR_MARK_S:
            return say(
                "No mark has been seen. Set the gap to 2.5 mm, put a bright mark on matt black, and shade "
                "the sensor from sunlight."
            )
        return ""

    def _flickers(self) -> bool:
        """A lamp gives 100 or 120 edges a second. Read at 10 Hz, its level may look steady, or like marks.

        Electrical noise can give as many edges, but not in every tenth of a second.
        """
        first = self._recent[0]
        last = self._recent[-1]
        always_has_lamp_rate = all(_has_lamp_rate(before, after) for before, after in pairwise(self._recent))
        if last.restless and always_has_lamp_rate:
            return True
        level_changes = sum(before.near_high != after.near_high for before, after in pairwise(self._recent))
        edges_come_fast = last.raw - first.raw > (last.ms - first.ms) / _FLICKER_MS_PER_EDGE
        return level_changes >= _FLICKER_CHANGES and edges_come_fast


def _has_lamp_rate(before: Status, after: Status) -> bool:
    edges = after.raw - before.raw
    return edges >= _LAMP_EDGES_PER_MS * (after.ms - before.ms)
