"""From the moment at which the board stops a run until the shaft is at rest.

`Ending` decides when to stop recording, and when to go on instead. `HaltWatch` tells whether the shaft was
seen to halt.
"""

from dataclasses import dataclass

from rotabend.campaign.causes import FINAL_CAUSES, Cause
from rotabend.device.protocol import Status
from rotabend.recording.timeline import StatusInterval
from rotabend.rig.settings import Rig

# With no relay the motor runs on through these, and so does the test.
_TEMPORARY_CAUSES = (Cause.SIGNAL, Cause.RESET, Cause.OUTAGE, Cause.STALL, Cause.SWITCHED_OFF)
SWITCH_OFF_S = 20.0  # for an operator who has pressed Stop to reach the motor's switch
_AFTER_BREAK_S = 3.0  # for which a rig with no relay is still recorded after a break or the run-out
_SPIN_UP_S = 20.0  # for a motor to come back to its speed
_NOTICE_REST_S = 3.0  # for the board to tell that a slow last turn was the last
# A board that has just started needs this time, and then these turns, to see that a shaft is turning.
_FIND_PULSES_S = 1.5
_FIND_PULSES_TURNS = 10
# The board reports a halt a second or more after the last mark. That mark's end may take half of this time.
_QUIET_S = 0.5


@dataclass
class Ending:
    """A run that the board has stopped, and whose last turns are still being recorded.

    All of its times are elapsed times of the run.
    """

    rig: Rig
    cause: Cause
    since_s: float  # when the board was first heard to have stopped for this cause
    running_rpm: float  # the speed that the shaft had
    watch_s: float  # for how long the break detectors need the speed after the run-out

    def restarted_before_first_turn(self, status: Status, block_total: int) -> bool:
        """Whether the board restarted while it waited for the operator to switch the motor on.

        `block_total` is the board's total when the block began.
        """
        if self.rig.has_relay or self.cause not in (Cause.RESET, Cause.OUTAGE):
            return False
        return status.total == block_total and not status.turning

    def motor_ran_on(self, *, at_speed: bool) -> bool:
        """Whether the motor has run on through a fault that is over."""
        return at_speed and self._may_go_on

    def stays_slow(self, status: Status, now_s: float) -> bool:
        """Whether the shaft neither comes to speed nor to rest: the board may be taking two marks for one."""
        if not (status.turning and self._may_go_on):
            return False
        return now_s - self.since_s > self.rig.motor.coast_down_s + _SPIN_UP_S

    def needs_switching_off(self, status: Status, now_s: float) -> bool:
        """Whether someone must switch the motor off by hand."""
        if self.rig.has_relay:
            should_be_at_rest = now_s - self.since_s > self._until_rest_s
            return status.turning and should_be_at_rest
        if status.blind:
            return True
        if self._may_go_on:
            return self.stays_slow(status, now_s)
        return status.turning

    def is_over(
        self,
        status: Status,
        now_s: float,
        *,
        break_suspected: bool,
        stop_asked_s: float | None,
        slowing: bool,
        edges_coming: bool,
    ) -> bool:
        """Whether the verdict can be given. A loaded specimen's turns count to the last, so it may wait.

        `stop_asked_s` is when the operator asked for a stop, or None if nobody has.
        """
        waited_s = now_s - self.since_s
        if not status.turning:
            stop_asked = stop_asked_s is not None
            return self._is_over_with_no_marks(status, waited_s, stop_asked, edges_coming)

        had_time_to_switch_off = stop_asked_s is not None and now_s - stop_asked_s > SWITCH_OFF_S
        if had_time_to_switch_off and not slowing:
            return True
        if self.cause not in FINAL_CAUSES or break_suspected:
            return False
        if self.watch_s:
            return waited_s > self.watch_s
        if self.rig.has_relay:
            return waited_s > self._until_rest_s
        return waited_s > _AFTER_BREAK_S

    @property
    def _may_go_on(self) -> bool:
        return not self.rig.has_relay and self.cause in _TEMPORARY_CAUSES

    @property
    def _until_rest_s(self) -> float:
        """From the dropping of the relay until the board must have reported a halt."""
        return self.rig.motor.coast_down_s + _NOTICE_REST_S

    def _is_over_with_no_marks(
        self, status: Status, waited_s: float, stop_asked: bool, edges_coming: bool
    ) -> bool:
        rig = self.rig
        may_turn_unseen = status.blind and not rig.has_relay
        if may_turn_unseen and not stop_asked and self.cause not in FINAL_CAUSES:
            return waited_s >= rig.sensors.signal_wait_s
        if self._may_go_on and edges_coming and waited_s < _NOTICE_REST_S:
            return False  # the power may have come back before the shaft was at rest

        rpm = rig.motor.rated_rpm
        if rig.motor.variable_speed:
            rpm = self.running_rpm
        since_boot_s = status.ms / 1e3
        return since_boot_s > _FIND_PULSES_S + _FIND_PULSES_TURNS * 60 / rpm


@dataclass
class HaltWatch:
    """Whether the board has followed the shaft to a halt. It is part of `ResumeState`.

    "Not turning" alone shows nothing. A board that has just started says so until it has found the marks, and
    so does one whose motor has just been switched on. Only the change from "turning" shows a halt.
    """

    halt_seen: bool = False  # and no edge has come since
    # These two are from the last status.
    turning: bool = False
    raw_edges: int = 0
    quiet_s: float = 0.0  # since a status last brought a new edge

    @property
    def edges_coming(self) -> bool:
        """Whether edges are still coming, so that the shaft may be turning though the board has lost it."""
        return self.quiet_s < _QUIET_S

    def take(self, status: Status, interval: StatusInterval) -> None:
        """Update `halt_seen`. Call it with every status, in order."""
        has_new_edges = status.raw != self.raw_edges
        self.quiet_s += interval.seconds
        if has_new_edges and not interval.is_gap:  # the edges of a gap may be of any age
            self.quiet_s = 0.0

        if status.turning or status.blind or _may_have_restarted(status, interval):
            self.halt_seen = False
        elif self.turning:
            self.halt_seen = not self.edges_coming
        elif has_new_edges:
            self.halt_seen = False
        self.turning = status.turning
        self.raw_edges = status.raw


def _may_have_restarted(status: Status, interval: StatusInterval) -> bool:
    """After a break or the run-out the board counts no restarts, so in a gap only its clock can show one."""
    if interval.rebooted:
        return True
    if not interval.is_gap:
        return False
    since_boot_s = status.ms / 1e3
    return interval.by_pc_s is None or since_boot_s < interval.by_pc_s
