"""On a rig with one sensor: whether, and at what count, the speed says that the specimen broke."""

from dataclasses import dataclass, field
from typing import Any, Self

from rotabend.campaign.causes import Cause
from rotabend.campaign.count import add_bounds
from rotabend.campaign.phrases import Phrase, load_phrase
from rotabend.device.protocol import Status
from rotabend.recording.cycle_count import CycleCount
from rotabend.recording.speed_rise import Rise, RiseDetector
from rotabend.recording.timeline import Step

# Hanging the weights slows the shaft unevenly, and a hand that steadies them speeds it up again.
_SETTLE_AFTER_LOAD_S = 5.0
_FIRST_CYCLES = 500  # in which no rise can be seen anyway, so the operator watches the specimen
_SHORTEST_LIFE = 1000  # and no rise can be seen in the last few hundred cycles of any run


@dataclass
class Suspect:
    cycles: int
    missed: int | None
    reason: Phrase
    within: int = 0  # by how many cycles the break may lie outside that range, either way

    def dump(self) -> dict[str, Any]:
        return vars(self) | {"reason": self.reason.dump()}

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Self:
        return cls(stored["cycles"], stored["missed"], load_phrase(stored["reason"]), stored.get("within", 0))


@dataclass
class Suspicions:
    """The part that is stored. The first suspect gives the count, unless the operator dismisses it."""

    suspects: list[Suspect] = field(default_factory=list)
    dismissed: list[Suspect] = field(default_factory=list)  # at the last dismissal, which can be undone
    # The last speed that was beyond doubt, and a count at which it held.
    steady_rpm: float | None = None
    steady_cycles: int = 0
    unwatched_cycles: int = 0
    # The count before a gap in the log, until the speed after the gap has been set against the speed before.
    gap_cycles: int | None = None

    def last_whole(self, most_cycles: int) -> int | None:
        """The last count at which the specimen was known to be whole, if it went unwatched for long since."""
        if self.gap_cycles is None or most_cycles - self.gap_cycles < _SHORTEST_LIFE:
            return None
        return self.gap_cycles


class BreakWatch:
    def __init__(
        self, state: Suspicions, count: CycleCount, runout: int | None, threshold_rpm: float
    ) -> None:
        self.state = state
        self._count = count
        self._runout = runout
        self._detector = RiseDetector(threshold_rpm)
        self._from_s = 0.0
        self._lost_turns = 0
        self._taking_over = state.steady_rpm is not None
        self._in_touch = False  # whether the detector has followed the speed since `steady_cycles`

    def load_hung(self, elapsed_s: float) -> None:
        self._detector.reset()
        self._from_s = elapsed_s + _SETTLE_AFTER_LOAD_S

    def take(self, status: Status, step: Step, elapsed_s: float, edge_s: float, turns: int) -> Suspect | None:
        """Watch one more status, which came up to `turns` after the last, and return a new suspect."""
        count, state = self._count, self.state
        if not count.loaded or elapsed_s < self._from_s:
            return None
        if step.is_gap or self._taking_over:
            found = self.finish()
            self._detector.reset()
            if state.steady_rpm and (self._in_touch or self._taking_over):
                # A rise takes a while to show, so the doubt reaches back to the last calm.
                turns = max(turns, count.cycles - state.steady_cycles)
            state.unwatched_cycles += turns
            if state.gap_cycles is None:
                state.gap_cycles = state.steady_cycles
            self._in_touch = self._taking_over = False
            return found
        # Single marks that were lost are known exactly, and would otherwise look like dips in the speed.
        self._lost_turns = status.missed
        rise = self._detector.feed(elapsed_s, status.total + count.offset + status.missed, edge_s)
        if rise:
            return self._suspect(rise)
        calm = self._detector.calm
        if calm:
            return self._calm(calm[0], self._counted(calm[1]))
        self._in_touch &= self._detector.steady_rpm is not None
        return None

    def _calm(self, rpm: float, cycles: int) -> Suspect | None:
        """Set the first speed after a gap against the last before it."""
        state, found = self.state, None
        if not self._in_touch and state.steady_rpm and rpm - state.steady_rpm >= self._detector.threshold_rpm:
            reason = Phrase(Cause.RISE_AFTER_GAP, rise=rpm - state.steady_rpm)
            found = self._add_between(state.steady_cycles, cycles, reason)
        elif state.gap_cycles is not None and not (state.steady_rpm or state.suspects):
            unwatched = cycles + (self._count.missed or 0) - state.gap_cycles
            if unwatched >= _FIRST_CYCLES:
                found = self._add_between(state.gap_cycles, cycles, Phrase(Cause.UNWATCHED_START))
        state.gap_cycles = None
        state.steady_rpm, state.steady_cycles, self._in_touch = rpm, cycles, True
        return found

    def finish(self) -> Suspect | None:
        rise = self._detector.finish()
        return self._suspect(rise) if rise else None

    def _suspect(self, rise: Rise) -> Suspect | None:
        reason = Phrase(Cause.SPEED_RISE, rise=rise.rise_rpm)
        if not rise.blurred:
            return self._add(Suspect(self._counted(rise.total), self._count.missed, reason, rise.within))
        earliest, latest = rise.span
        return self._add_between(self._counted(earliest), self._counted(earliest) + latest - earliest, reason)

    def _add_between(self, earliest: int, latest: int, reason: Phrase) -> Suspect | None:
        return self._add(Suspect(earliest, add_bounds(self._count.missed, latest - earliest), reason))

    def _counted(self, turns: int) -> int:
        return max(turns - self._lost_turns, 0)

    def _add(self, suspect: Suspect) -> Suspect | None:
        self.state.steady_rpm = None  # so that one rise is not found twice
        if self._runout and suspect.cycles >= self._runout:
            return None
        if len(self.state.suspects) < 10:
            self.state.suspects.append(suspect)
        return suspect
