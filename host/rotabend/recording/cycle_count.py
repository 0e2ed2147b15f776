"""From the board's running total to a specimen's cycles, and how many may have been missed."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from rotabend.campaign.count import Count, add_bounds
from rotabend.device.protocol import Status
from rotabend.recording.timeline import Step
from rotabend.rig.settings import Rig

# An induction motor that loses its load gains 4% at most, and the board's clock is good to 0.5%.
_SPEED_MARGIN = 1.05
_CLOCK_ERROR = 0.005
_RESET_S = 2.8  # what the board allows for by itself
_LINE_DELAY_S = 0.2
_SIGNAL_STOP_S = 1.2  # from the last pulse until the board drops the relay
_FRESH_S = 0.5  # no operator marks the load more finely


class LinkHistory(NamedTuple):
    """What the link knows of the time since the last status."""

    unbroken: bool = False  # the port was open and being read throughout
    opening_reset: bool = False  # the board started just after this program had opened the port


@dataclass
class CycleCount:
    """The one owner of a running count and its bound. Only its own methods change `cycles` and `missed`.

    The invariant is that of `Count`, as of the last turn that the board saw. `unseen_tail` bounds the turns
    after that one.
    """

    token: int = 0
    cycles: int = 0
    missed: int | None = 0
    offset: int = 0  # cycles, less the board's total
    loaded: bool = True
    turns_before_load: int = 0  # turns not yet heard of, which may have come before the load
    peak_rpm: float = 0.0
    whole_cycles: int = 0  # up to which the break switch or the far shaft showed the specimen whole
    # The board's counters when it was last heard.
    total: int = 0
    board_missed: int = 0
    resets: int = 0
    outages: int = 0
    starts: int = 0
    awake_ms: int | None = None
    # For how long the shaft may have turned unseen, and whether it is yet to be seen again. A board that
    # restarts forgets both.
    unseen_s: float = 0.0
    blind: bool = False
    # After a restart, until the shaft is seen: the turns of its coast-down that `missed` does not cover.
    coast_owed: int | None = None

    def renew(self, token: int) -> None:
        """Go on under a new token, for which the board counts from zero."""
        self.token, self.offset = token, self.cycles
        self.unseen_s, self.blind, self.coast_owed, self.awake_ms = 0.0, False, None, None
        self.turns_before_load = self.total = self.board_missed = self.resets = self.outages = self.starts = 0

    @property
    def range(self) -> Count:
        return Count(self.cycles, self.missed)

    def restate(self, count: Count) -> None:
        """Go on from the count of a verdict."""
        self.offset += count.cycles - self.cycles
        self.cycles, self.missed = count

    def widen(self, turns: float | None) -> None:
        """Allow for this many more turns that were not counted. None is any number."""
        self.missed = add_bounds(self.missed, turns)

    def seen_whole(self) -> None:
        """A detector shows the specimen whole at the present count."""
        self.whole_cycles = self.cycles

    def hang_load(self, rig: Rig, unheard_s: float) -> None:
        """Count from now, which is `unheard_s` after the last status was sent."""
        self.loaded = True
        if unheard_s > _FRESH_S:
            self.turns_before_load = math.ceil(unheard_s * self.top_speed(rig))

    def limit(self, runout: int | None) -> int:
        """The total at which the board is to stop, or 0 for none."""
        return max(runout - self.offset, 1) if runout and self.loaded else 0

    def top_speed(self, rig: Rig) -> float:
        """Turns a second that the shaft cannot have passed."""
        return max(self.peak_rpm, rig.motor.rated_rpm) / 60 * _SPEED_MARGIN

    def coast_turns(self, rig: Rig) -> float:
        """Drag does not grow as a shaft slows, so a coast-down's mean speed is half at most."""
        return rig.motor.coast_down_s * self.top_speed(rig) / 2

    def take(self, status: Status, rig: Rig, step: Step, link_history: LinkHistory) -> None:
        final = status.final
        total = status.at if final else status.total
        # A start that had not reached the EEPROM is forgotten, and so is the outage that came after it.
        forgot_start = status.starts < self.starts or (step.rebooted and status.idle)
        outage = status.outages > self.outages or forgot_start
        recovered = 0
        if total < self.total and (outage or not final):  # the board fell back to a checkpoint
            recovered = self.total - total
            self.offset += recovered
        if not self.loaded:
            self.offset = self.cycles - total
        counted = total + self.offset - self.cycles
        doubted = min(self.turns_before_load, max(counted, 0))
        self.turns_before_load, self.offset = self.turns_before_load - doubted, self.offset - doubted
        by_board = status.missed - self.board_missed
        unseen: float | None = by_board
        if outage:
            checkpointed = None if forgot_start else by_board - recovered
            unseen = self._turns_in_outage(rig, step, counted, checkpointed, link_history)
            self._restarted(status, rig, unseen)
        elif status.resets > self.resets:
            unseen = self._turns_in_reset(status, rig, step, counted, link_history)
            self._restarted(status, rig, unseen)
        elif self.blind and status.turning and not rig.has_relay:
            unseen = max(by_board, (self.unseen_s + step.seconds) * self.top_speed(rig) - counted)
        if self.loaded:
            self.widen(add_bounds(doubted, unseen))
        self._follow_sight(status, total, step.seconds, outage)
        self.cycles = total + self.offset
        if status.whole and not recovered:
            self.whole_cycles = max(self.whole_cycles, status.whole + self.offset)
        self.total, self.board_missed = total, status.missed
        self.resets, self.outages = status.resets, status.outages
        self.starts, self.awake_ms = status.starts, status.awake_ms

    def forgotten(self, rig: Rig, step: Step) -> None:
        """The board has lost the run. With no relay, nothing stops the motor."""
        if step.by_pc_s is None or not rig.has_relay:
            self.widen(None)
        else:
            self.widen((self.unseen_s + step.by_pc_s + 1) * self.top_speed(rig) + self.coast_turns(rig))

    def unseen_tail(self, status: Status, rig: Rig) -> float | None:
        """The most turns that the shaft makes beyond the range, if this status is the last."""
        if not (self.blind or status.turning):
            return self.coast_owed or 0
        if not rig.has_relay:
            return None
        return _SIGNAL_STOP_S * self.top_speed(rig) + self.coast_turns(rig) + 3

    def _turns_in_outage(
        self, rig: Rig, step: Step, counted: int, checkpointed: int | None, link_history: LinkHistory
    ) -> float | None:
        """The board cannot know for how long it was off. `checkpointed` bounds the turns until it went."""
        speed = self.top_speed(rig)
        before = self.unseen_s * speed
        bounds = []
        if step.by_pc_s is not None:
            bounds.append(before + (step.by_pc_s + 1) * speed - counted)
        if rig.has_relay and checkpointed is not None:  # a dead board drops the relay
            bounds.append(max(checkpointed, 0) + self.coast_turns(rig))
        if rig.has_relay and link_history.unbroken:  # it went when it fell silent
            bounds.append(before + _LINE_DELAY_S * speed + self.coast_turns(rig))
        return min(bounds, default=None)

    def _turns_in_reset(
        self, status: Status, rig: Rig, step: Step, counted: int, link_history: LinkHistory
    ) -> float | None:
        """RAM can outlast a loss of power, so what the board takes for a reset may have lasted any time."""
        speed, by_board = self.top_speed(rig), status.missed - self.board_missed
        gap_s = step.by_pc_s
        by_opening = link_history.opening_reset and status.resets == self.resets + 1
        turns_unpowered = None
        if gap_s is not None and status.awake_ms is not None and self.awake_ms is not None:
            unpowered_s = gap_s - (status.awake_ms - self.awake_ms) % 2**32 / 1e3
            by_opening = by_opening and unpowered_s < _RESET_S + 2 * _CLOCK_ERROR * gap_s
            turns_unpowered = (unpowered_s + _CLOCK_ERROR * gap_s + _LINE_DELAY_S) * speed
        elif gap_s is not None:
            turns_unpowered = (gap_s + _LINE_DELAY_S) * speed - counted
        if by_opening:
            return by_board
        if rig.has_relay:
            turns_unpowered = min(
                math.inf if turns_unpowered is None else turns_unpowered, self.coast_turns(rig)
            )
        return add_bounds(by_board, None if turns_unpowered is None else turns_unpowered - _RESET_S * speed)

    def _restarted(self, status: Status, rig: Rig, allowed: float | None) -> None:
        self.coast_owed = max(0, math.ceil(self.coast_turns(rig) - (allowed or 0)))
        # Firmware 0.1.0 does not notice a sensor that is blind as it starts, while the motor may run on.
        self.blind |= status.whole is None and not rig.has_relay

    def _follow_sight(self, status: Status, total: int, seconds: float, outage: bool) -> None:
        self.blind = status.blind or (self.blind and not status.turning)
        if status.turning:
            self.coast_owed = None
        waiting = status.starting and not status.turning
        if (self.blind or waiting or (status.turning and total == self.total)) and not outage:
            self.unseen_s += seconds
        else:
            self.unseen_s = 0.0
