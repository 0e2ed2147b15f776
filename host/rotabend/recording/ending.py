"""After the board has stopped a run: when to stop recording, and when to carry on instead."""

from dataclasses import dataclass

from rotabend.campaign.causes import FINAL_CAUSES, Cause
from rotabend.device.protocol import Status
from rotabend.rig.settings import Rig

# With no relay the motor runs on through these, and so does the test.
_PASSING_CAUSES = (Cause.SIGNAL, Cause.RESET, Cause.OUTAGE, Cause.STALL, Cause.SWITCHED_OFF)
SWITCH_OFF_S = 20.0  # for an operator who has pressed Stop to reach the motor's switch
_AFTER_BREAK_S = 3.0
_SPIN_UP_S = 20.0
_NOTICE_REST_S = 3.0  # for the board to tell that a slow last turn was the last
_FIND_PULSES_S = 1.5  # for a board that has just started to see a turning shaft
_FIND_PULSES_TURNS = 10


@dataclass
class Ending:
    rig: Rig
    cause: Cause
    since_s: float
    running_rpm: float  # the speed that the shaft had
    watch_s: float  # for how long the break detectors need the speed after the run-out

    def waits_on(self, status: Status, block_total: int) -> bool:
        """Whether the board restarted while it waited for the operator to switch the motor on."""
        unturned = status.total == block_total and not status.turning
        return unturned and not self.rig.has_relay and self.cause in (Cause.RESET, Cause.OUTAGE)

    def carries_on(self, *, at_speed: bool) -> bool:
        """Whether the motor has run on through a fault that is over."""
        return at_speed and not self.rig.has_relay and self.cause in _PASSING_CAUSES

    def stays_slow(self, status: Status, now_s: float) -> bool:
        """Whether the shaft neither comes to speed nor to rest: the board may be taking two marks for one."""
        waited = now_s - self.since_s > self.rig.motor.coast_down_s + _SPIN_UP_S
        return waited and status.turning and not self.rig.has_relay and self.cause in _PASSING_CAUSES

    def needs_hand(self, status: Status, now_s: float) -> bool:
        """Whether someone must switch the motor off."""
        if self.rig.has_relay:
            return status.turning and now_s - self.since_s > self.rig.motor.coast_down_s + _NOTICE_REST_S
        passing = self.cause in _PASSING_CAUSES and not self.stays_slow(status, now_s)
        return status.blind or (status.turning and not passing)

    def is_over(
        self,
        status: Status,
        now_s: float,
        *,
        suspected: bool,
        asked_s: float | None,
        slowing: bool,
        stirring: bool,
    ) -> bool:
        """`asked_s` is when the operator asked for a stop. A loaded specimen's turns count to the last."""
        rig, waited_s = self.rig, now_s - self.since_s
        if not status.turning:
            if status.blind and not rig.has_relay and asked_s is None and self.cause not in FINAL_CAUSES:
                return waited_s >= rig.sensors.signal_wait_s
            may_restart = not rig.has_relay and self.cause in _PASSING_CAUSES
            if may_restart and stirring and waited_s < _NOTICE_REST_S:
                return False  # the power may have come back before the shaft was at rest
            rpm = rig.motor.rated_rpm
            if rig.motor.variable_speed:
                rpm = self.running_rpm
            return status.ms / 1e3 > _FIND_PULSES_S + _FIND_PULSES_TURNS * 60 / rpm
        if asked_s is not None and now_s - asked_s > SWITCH_OFF_S and not slowing:
            return True
        if self.cause not in FINAL_CAUSES or suspected:
            return False
        if self.watch_s:
            return waited_s > self.watch_s
        return waited_s > (rig.motor.coast_down_s + _NOTICE_REST_S if rig.has_relay else _AFTER_BREAK_S)
