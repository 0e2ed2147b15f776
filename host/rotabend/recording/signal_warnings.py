"""Signs during a run that the count or a reading may be wrong."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from rotabend.campaign.causes import Remark
from rotabend.campaign.events import Event
from rotabend.campaign.phrases import Phrase
from rotabend.device.protocol import LostSensor, Status
from rotabend.rig.settings import Rig

_REPEAT_S = 60.0
_OFF_SPEED_S = 15.0
_SLOW, _FAST = 0.75, 1.2  # of the rated speed; a second mark doubles it, and an unseen one halves it
_SENSOR_EVENTS = {
    LostSensor.NONE: Event.SENSORS_AGREE,
    LostSensor.NEAR: Event.NEAR_SENSOR_LOST,
    LostSensor.FAR: Event.FAR_SENSOR_LOST,
}


@dataclass
class _Repeats:
    """Spaces the entries of one kind. While its cause lasts, each waits twice as long as the one before."""

    logged_s: float = -math.inf
    wait_s: float = _REPEAT_S

    def allows(self, now_s: float) -> bool:
        """Whether to log it now. Ask only when there is something to log."""
        waited_s = now_s - self.logged_s
        if waited_s < self.wait_s:
            return False
        lasts = waited_s < 2 * self.wait_s
        self.wait_s = 2 * self.wait_s if lasts else _REPEAT_S
        self.logged_s = now_s
        return True


class SignalWarnings:
    """A bad night cannot flood the log, and nor can a keyway that gives an extra pulse on every turn."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._repeats: defaultdict[Event, _Repeats] = defaultdict(_Repeats)
        self._logged_totals: dict[Event, int] = {}
        self._logged_lost = LostSensor.NONE
        self._on_speed_s: float | None = None
        self._restless_from_s: float | None = None
        self._room_fault_logged = False
        self._off_speed: Phrase | None = None
        self._no_rhythm: Phrase | None = None

    @property
    def doubt(self) -> Phrase | None:
        """Why the count may be wrong."""
        return self._off_speed or self._no_rhythm

    def take(
        self, status: Status, elapsed_s: float, rpm: float | None, lost_lines: int, *, last: bool = False
    ) -> Iterator[Phrase]:
        """The events to log."""
        totals = {
            Event.TURNS_MISSED: status.missed,
            Event.EXTRA_PULSES: status.extra,
            Event.LINES_LOST: lost_lines,
        }
        for event, total in totals.items():
            logged = self._logged_totals.setdefault(event, total)
            if total > logged and (last or self._repeats[event].allows(elapsed_s)):
                self._logged_totals[event] = total
                yield Phrase(event, count=total - logged)
        if status.room_fault and not self._room_fault_logged:
            self._room_fault_logged = True
            yield Phrase(Event.ROOM_SENSOR_OPEN if status.room_fault == "open" else Event.ROOM_SENSOR_SHORT)
        if self._lacks_rhythm(status, elapsed_s, last=last) and not self._no_rhythm:
            self._no_rhythm = Phrase(Remark.NO_RHYTHM)
            yield Phrase(Event.NOT_COUNTING, reason=self._no_rhythm)
        if status.turning:
            self._no_rhythm = None
        rated_rpm = self._rig.motor.rated_rpm
        slowest = 0.0 if self._rig.motor.variable_speed else _SLOW
        off_speed = rpm and status.running and not slowest < rpm / rated_rpm < _FAST
        if self._on_speed_s is None or not off_speed:
            self._on_speed_s = elapsed_s
        elif not self._off_speed and elapsed_s - self._on_speed_s > _OFF_SPEED_S:
            self._off_speed = Phrase(Remark.OFF_SPEED, rpm=rpm, rated=rated_rpm)
            yield Phrase(Event.CHECK_SPEED, reason=self._off_speed)

    def sensor_event(self, lost: LostSensor, elapsed_s: float) -> Phrase | None:
        """The event to log, if another sensor is lost than the log last said."""
        event = _SENSOR_EVENTS[lost]
        if lost is self._logged_lost or not self._repeats[event].allows(elapsed_s):
            return None
        self._logged_lost = lost
        return Phrase(event)

    def _lacks_rhythm(self, status: Status, elapsed_s: float, *, last: bool) -> bool:
        """An inverter's first turns are too slow to show a rhythm, so it is given its time to start."""
        if status.turning or not status.restless:
            self._restless_from_s = None
            return False
        if self._restless_from_s is None:
            self._restless_from_s = elapsed_s
        motor = self._rig.motor
        may_be_starting = motor.variable_speed and elapsed_s - self._restless_from_s < motor.start_within_s
        return last or not may_be_starting
