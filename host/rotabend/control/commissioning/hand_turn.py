"""Counting the marks as the chuck is turned once by hand.

It is the chuck, since a cycle is one turn of the specimen. Behind a belt, the motor makes another number.

The board gives the sensor's level ten times a second. So a turn must take about ten seconds, for a mark of 3%
to show. The next step checks the number against the motor's speed.
"""

from collections import deque
from itertools import groupby, pairwise

from rotabend.campaign.shaft import only_at_rest
from rotabend.control.commissioning.check import Check, Trace
from rotabend.control.rig_findings import Finding, level_finding
from rotabend.device.protocol import Status
from rotabend.language.message import say, say_in
from rotabend.rig.settings import MOST_MARKS, Changes, Rig
from rotabend.trace.margin import Levels, contradicts_pin, levels_of

_MOST_STATUSES = 1200
_LEVEL_STATUSES = 150  # a slow turn, so that both the mark and the rim are among them
_PATIENCE_S = 20.0
_FLICKER_WINDOW, _FLICKER_EDGES = 20, 5
_LAMP_EDGES_PER_MS = 0.088


def count_marks(levels: list[bool]) -> tuple[int, bool]:
    """The marks that have passed, and whether each was in view for long enough. It starts off a mark."""
    lengths = [len(list(run)) for _, run in groupby(levels)]
    widths, gaps = lengths[1:-1:2], lengths[2:-1:2]
    # The dark middle of a screw is no wider than the two bright sides together.
    dark = [gap <= before + after for before, gap, after in zip(widths, gaps, widths[1:], strict=False)]
    if all(dark) and len(dark) > 1:  # wide marks, evenly spaced
        dark = []
    marks, joined = len(widths), False
    for is_dark in dark:
        joined = is_dark and not joined
        marks -= joined
    return marks, sum(widths) >= 2 * marks


class HandTurn(Check):
    def __init__(self) -> None:
        self._seen: deque[tuple[float, bool]] = deque(maxlen=_MOST_STATUSES)
        self._latest: deque[Status] = deque(maxlen=_FLICKER_WINDOW)
        self._voltages: deque[Levels] = deque(maxlen=_LEVEL_STATUSES)

    def take(self, status: Status, rig: Rig) -> None:
        self._seen.append((status.ms / 1e3, status.near_high))
        self._latest.append(status)
        if voltages := levels_of(status):
            self._voltages.append(voltages)

    def cue(self, rig: Rig) -> str:
        if self.measured(rig):
            return say(
                "After exactly one turn of the chuck, each mark must have passed once and be back where it "
                "began. If so, go on. If not, move the sensor to the chuck's shaft."
            )
        return say("Turn the chuck slowly by hand: one turn in about ten seconds.")

    def needs_hands(self, rig: Rig) -> bool:
        return True

    def findings(self, rig: Rig) -> list[Finding]:
        if not self._seen:
            return []
        level = say_in("level", "high") if self._seen[-1][1] else say_in("level", "low")
        marks, _ = count_marks(self._highs)
        advice = self._advice()
        findings = [
            Finding(say("Sensor, D5"), level),
            Finding(
                say("Marks per turn"), say("{count} so far", count=marks), advice and only_at_rest(advice)
            ),
        ]
        voltages = self.levels()
        is_loose = any(contradicts_pin(*pair) for pair in pairwise(self._latest))
        if rig.sensors.level_wire and voltages and (voltages.swings or marks or is_loose):
            findings.append(level_finding(voltages, is_loose=is_loose))
        return findings

    def measured(self, rig: Rig) -> Changes | None:
        marks, _ = count_marks(self._highs)
        if not marks or self._advice():
            return None
        return {("sensors", "marks_per_turn"): marks}

    def trace(self) -> Trace:
        return [(time_s, float(high)) for time_s, high in self._seen]

    def levels(self) -> Levels | None:
        """The turn begins on the rim."""
        if not self._voltages:
            return None
        low_v = min(each.low_v for each in self._voltages)
        high_v = max(each.high_v for each in self._voltages)
        return Levels(low_v, high_v, mark_is_high=not self._seen[0][1])

    @property
    def _highs(self) -> list[bool]:
        return [high for _, high in self._seen]

    def _advice(self) -> str:
        marks, slow_enough = count_marks(self._highs)
        if marks > MOST_MARKS or self._flickers():
            return say(
                "The sensor changes too often. Shade it from lamps, paint all but the marks matt black, "
                "and start again."
            )
        if not slow_enough:
            return say("A mark passed too quickly to be sure of. Start again, and turn more slowly.")
        if not marks and self._seen[-1][0] - self._seen[0][0] > _PATIENCE_S:
            return say(
                "No mark has been seen. Set the gap to 2.5 mm, put a bright mark on matt black, and shade "
                "the sensor from sunlight."
            )
        return ""

    def _flickers(self) -> bool:
        """A lamp gives 100 or 120 edges a second. Read at 10 Hz, its level may look steady, or like marks.

        Electrical noise can give as many, but not in every tenth of a second.
        """
        first, last = self._latest[0], self._latest[-1]
        steady = all(b.raw - a.raw >= _LAMP_EDGES_PER_MS * (b.ms - a.ms) for a, b in pairwise(self._latest))
        if last.restless and steady:
            return True
        changes = len(list(groupby(status.near_high for status in self._latest))) - 1
        return changes >= _FLICKER_EDGES and last.raw - first.raw > (last.ms - first.ms) / 20
