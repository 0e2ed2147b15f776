"""From the board's running total to a specimen's cycles, and how many may have been missed.

The board bounds most of its own losses, in the `missed` of each status. It cannot know for how long it had no
power, and a restart makes it forget that its sensor was blind. This file adds those turns.
docs/firmware.md, under "Resets and outages", says what the board allows for by itself.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from rotabend.campaign.count import Count, add_bounds
from rotabend.device.protocol import Status
from rotabend.recording.timeline import COUNTER_WRAP, PC_CLOCK_SLACK_S, StatusInterval
from rotabend.rig.settings import Rig

# An induction motor that loses its load gains 4% at most, and the board's clock is good to 0.5%.
_SPEED_MARGIN = 1.05
_CLOCK_ERROR = 0.005
_RESET_S = 2.8  # the board allows for this time by itself: its bootloader takes 1.4 s, and may run twice
_LINE_DELAY_S = 0.2  # by which the last status that was heard may be older than a loss of power
_SIGNAL_STOP_S = 1.2  # from the last pulse until the board drops the relay
_AFTER_END_SLACK_TURNS = 3  # a margin on the turns that the shaft makes after the last status
_LOAD_MARK_RESOLUTION_S = 0.5  # no operator marks the moment of loading more finely


class LinkHistory(NamedTuple):
    """What the link knows of the time since the last status."""

    always_listening: bool = False  # the port was open and being read throughout
    reset_by_opening: bool = False  # the board started just after this program had opened the port


@dataclass
class CycleCount:
    """A running count and its bound. It is part of `ResumeState`.

    Only its own methods change `cycles` and `missed`. They keep the invariant of `Count`, as of the last turn
    that the board saw. `most_turns_after` bounds the turns after that one.
    """

    token: int = 0  # the number by which the board knows this run
    cycles: int = 0
    missed: int | None = 0  # None if there is no bound
    offset: int = 0  # cycles, less the board's total
    loaded: bool = True  # turns count as cycles only while this is true
    turns_before_load: int = 0  # turns not yet heard of, which may have come before the load
    peak_rpm: float = 0.0
    whole_cycles: int = 0  # up to which the break switch or the far shaft showed the specimen whole
    # The board's counters when it was last heard.
    board_total: int = 0
    board_missed: int = 0
    resets: int = 0
    outages: int = 0
    starts: int = 0
    awake_ms: int | None = None
    # For how long the shaft may have turned unseen, and whether it is yet to be seen again. A board that
    # restarts forgets both.
    unseen_s: float = 0.0
    blind: bool = False
    # After a restart: the turns of the shaft's coast-down that `missed` does not cover. It is None again once
    # the shaft is seen to turn.
    unbounded_coast_turns: int | None = None

    @property
    def range(self) -> Count:
        """The present count and its bound, as one value."""
        return Count(self.cycles, self.missed)

    def renew(self, token: int) -> None:
        """Go on under a new token, for which the board counts from zero."""
        self.token = token
        self.offset = self.cycles
        self.turns_before_load = 0
        self.board_total = 0
        self.board_missed = 0
        self.resets = 0
        self.outages = 0
        self.starts = 0
        self.awake_ms = None
        self.unseen_s = 0.0
        self.blind = False
        self.unbounded_coast_turns = None

    def restate(self, count: Count) -> None:
        """Go on from the count of a verdict, in place of the present one."""
        self.offset += count.cycles - self.cycles
        self.cycles = count.cycles
        self.missed = count.missed

    def widen(self, turns: float | None) -> None:
        """Allow for this many more turns that were not counted. None is any number."""
        self.missed = add_bounds(self.missed, turns)

    def mark_whole(self) -> None:
        """Note that a detector shows the specimen whole at the present count."""
        self.whole_cycles = self.cycles

    def mark_loaded(self, rig: Rig, since_status_s: float) -> None:
        """Count cycles from this moment, which is `since_status_s` after the last status was sent."""
        self.loaded = True
        if since_status_s > _LOAD_MARK_RESOLUTION_S:
            self.turns_before_load = math.ceil(since_status_s * self.most_turns_per_s(rig))

    def board_limit(self, runout: int | None) -> int:
        """The total at which the board is to stop for this run-out, or 0 for no limit."""
        if not runout or not self.loaded:
            return 0
        return max(runout - self.offset, 1)

    def most_turns_per_s(self, rig: Rig) -> float:
        """A speed that the shaft cannot have passed."""
        return max(self.peak_rpm, rig.motor.rated_rpm) / 60 * _SPEED_MARGIN

    def most_coast_turns(self, rig: Rig) -> float:
        """The most turns that the shaft can make after the motor has lost its power."""
        # Drag does not grow as a shaft slows, so the mean speed is at most half of the first.
        return rig.motor.coast_down_s * self.most_turns_per_s(rig) / 2

    def most_turns_after(self, status: Status, rig: Rig) -> float | None:
        """The most turns that the shaft makes beyond the range, if this status is the last.

        It is None if there is no bound, because no relay stops the motor.
        """
        at_rest = not (self.blind or status.turning)
        if at_rest:
            return self.unbounded_coast_turns or 0
        if not rig.has_relay:
            return None
        powered_turns = _SIGNAL_STOP_S * self.most_turns_per_s(rig)
        return powered_turns + self.most_coast_turns(rig) + _AFTER_END_SLACK_TURNS

    def take(self, status: Status, rig: Rig, interval: StatusInterval, link_history: LinkHistory) -> None:
        """Bring the count and its bound up to this status, which must be of the run with this token."""
        total = status.total
        if status.final:
            total = status.at  # the turns after a break or the run-out are no cycles
        # A start that had not reached the EEPROM is forgotten, and so is the outage that came after it.
        forgot_start = status.starts < self.starts or (interval.rebooted and status.idle)
        outage = status.outages > self.outages or forgot_start

        # A board that falls back to a checkpoint forgets turns that were already heard. They still count.
        recovered = 0
        if total < self.board_total and (outage or not status.final):
            recovered = self.board_total - total
            self.offset += recovered
        if not self.loaded:
            self.offset = self.cycles - total
        counted = total + self.offset - self.cycles

        # Turns that may have come before the load move from the count into its bound.
        perhaps_unloaded = min(self.turns_before_load, max(counted, 0))
        self.turns_before_load -= perhaps_unloaded
        self.offset -= perhaps_unloaded

        missed_by_board = status.missed - self.board_missed
        unseen: float | None = missed_by_board
        if outage:
            missed_before_outage = None
            if not forgot_start:
                missed_before_outage = missed_by_board - recovered
            unseen = self._turns_in_outage(rig, interval, counted, missed_before_outage, link_history)
            self._note_restart(status, rig, unseen)
        elif status.resets > self.resets:
            unseen = self._turns_in_reset(status, rig, interval, counted, link_history)
            self._note_restart(status, rig, unseen)
        elif self.blind and status.turning and not rig.has_relay:
            turns_while_blind = (self.unseen_s + interval.seconds) * self.most_turns_per_s(rig)
            unseen = max(missed_by_board, turns_while_blind - counted)
        if self.loaded:
            self.widen(add_bounds(perhaps_unloaded, unseen))

        self._follow_unseen_time(status, total, interval.seconds, outage)
        self.cycles = total + self.offset
        if status.whole and not recovered:
            self.whole_cycles = max(self.whole_cycles, status.whole + self.offset)
        self._remember_counters(status, total)

    def allow_for_forgotten_run(self, rig: Rig, interval: StatusInterval) -> None:
        """Widen the bound, because the board lost the run at some moment of this interval."""
        if interval.by_pc_s is None or not rig.has_relay:  # with no relay, nothing stops the motor
            self.widen(None)
            return
        powered_s = self.unseen_s + interval.by_pc_s + PC_CLOCK_SLACK_S
        self.widen(powered_s * self.most_turns_per_s(rig) + self.most_coast_turns(rig))

    def _turns_in_outage(
        self,
        rig: Rig,
        interval: StatusInterval,
        counted: int,
        missed_before_outage: int | None,
        link_history: LinkHistory,
    ) -> float | None:
        """The most turns that an outage has hidden: the least of up to three bounds, or None if none holds.

        `missed_before_outage` is the board's own bound on the turns from its checkpoint until the power went.
        """
        turns_per_s = self.most_turns_per_s(rig)
        already_unseen = self.unseen_s * turns_per_s
        bounds = []
        if interval.by_pc_s is not None:
            # The shaft cannot have done more than to turn at full speed for the whole interval.
            bounds.append(already_unseen + (interval.by_pc_s + PC_CLOCK_SLACK_S) * turns_per_s - counted)
        if rig.has_relay and missed_before_outage is not None:
            # A board with no power drops the relay, so the shaft could only coast from then on.
            bounds.append(max(missed_before_outage, 0) + self.most_coast_turns(rig))
        if rig.has_relay and link_history.always_listening:
            # The power went at the moment at which the board fell silent.
            bounds.append(already_unseen + _LINE_DELAY_S * turns_per_s + self.most_coast_turns(rig))
        return min(bounds, default=None)

    def _turns_in_reset(
        self, status: Status, rig: Rig, interval: StatusInterval, counted: int, link_history: LinkHistory
    ) -> float | None:
        """The most turns that a reset has hidden, or None if there is no bound.

        RAM can outlast a loss of power, so what the board takes for a reset may have lasted any time.
        """
        turns_per_s = self.most_turns_per_s(rig)
        missed_by_board = status.missed - self.board_missed
        gap_s = interval.by_pc_s
        only_opened_port = link_history.reset_by_opening and status.resets == self.resets + 1

        turns_unpowered = None
        if gap_s is not None and status.awake_ms is not None and self.awake_ms is not None:
            awake_s = (status.awake_ms - self.awake_ms) % COUNTER_WRAP / 1e3
            unpowered_s = gap_s - awake_s
            if unpowered_s >= _RESET_S + 2 * _CLOCK_ERROR * gap_s:
                only_opened_port = False
            turns_unpowered = (unpowered_s + _CLOCK_ERROR * gap_s + _LINE_DELAY_S) * turns_per_s
        elif gap_s is not None:
            turns_unpowered = (gap_s + _LINE_DELAY_S) * turns_per_s - counted
        if only_opened_port:
            return missed_by_board

        if rig.has_relay:  # it dropped, so the shaft could only coast
            coast_turns = self.most_coast_turns(rig)
            if turns_unpowered is None or turns_unpowered > coast_turns:
                turns_unpowered = coast_turns
        if turns_unpowered is None:
            return None
        already_allowed = _RESET_S * turns_per_s  # the board adds these turns by itself
        return add_bounds(missed_by_board, turns_unpowered - already_allowed)

    def _note_restart(self, status: Status, rig: Rig, allowed_turns: float | None) -> None:
        """`allowed_turns` is what `missed` gains for this restart."""
        beyond_bound = self.most_coast_turns(rig) - (allowed_turns or 0)
        self.unbounded_coast_turns = max(0, math.ceil(beyond_bound))
        # Firmware 0.1.0 does not notice a sensor that is blind as it starts, while the motor may run on.
        is_first_firmware = status.whole is None
        if is_first_firmware and not rig.has_relay:
            self.blind = True

    def _follow_unseen_time(self, status: Status, total: int, seconds: float, outage: bool) -> None:
        if status.blind:
            self.blind = True
        elif status.turning:
            self.blind = False

        if status.turning:
            self.unbounded_coast_turns = None
            awaiting_marks = total == self.board_total
        else:
            awaiting_marks = status.starting
        if (self.blind or awaiting_marks) and not outage:
            self.unseen_s += seconds
        else:
            self.unseen_s = 0.0

    def _remember_counters(self, status: Status, total: int) -> None:
        self.board_total = total
        self.board_missed = status.missed
        self.resets = status.resets
        self.outages = status.outages
        self.starts = status.starts
        self.awake_ms = status.awake_ms
