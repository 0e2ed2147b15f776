"""Signs during a run that the count or a reading may be wrong, or may soon be.

`SignalWarnings` watches the board's counters and the speed. `MarginAlarm` watches the sensor's voltages, on a
rig with a level wire. Both give events for the log, and neither changes the count.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass

from rotabend.campaign.causes import Remark
from rotabend.campaign.events import Event
from rotabend.campaign.phrases import Phrase
from rotabend.device.protocol import LostSensor, Status
from rotabend.rig.settings import Rig
from rotabend.trace.margin import LEAST_V, RECOVERED_V, Levels, contradicts_pin, worst_levels

_FIRST_REPEAT_S = 60.0  # the least time between two log entries of one kind
# A speed outside these shares of the rated one, for this time, is logged. A second mark doubles the speed,
# and an unseen one halves it.
_SLOW_SHARE = 0.75
_FAST_SHARE = 1.2
_OFF_SPEED_S = 15.0
_SENSOR_EVENTS = {
    LostSensor.NONE: Event.SENSORS_AGREE,
    LostSensor.NEAR: Event.NEAR_SENSOR_LOST,
    LostSensor.FAR: Event.FAR_SENSOR_LOST,
}

_MARGIN_TURNS = 20  # whose worst levels give the margin. With one from each status, they take two seconds
_LOW_MARGIN_REPEAT_S = 600.0  # between two entries in the log, should a cloud come and go all day


@dataclass
class _RepeatLimiter:
    """Spaces the log entries of one kind. While their cause lasts, each waits twice as long as the last."""

    logged_s: float = -math.inf
    wait_s: float = _FIRST_REPEAT_S

    def allows(self, now_s: float) -> bool:
        """Whether to log it now. Ask only when there is something to log."""
        waited_s = now_s - self.logged_s
        if waited_s < self.wait_s:
            return False
        cause_has_lasted = waited_s < 2 * self.wait_s
        if cause_has_lasted:
            self.wait_s *= 2
        else:
            self.wait_s = _FIRST_REPEAT_S
        self.logged_s = now_s
        return True


class SignalWarnings:
    """Turns the statuses of one block into warnings for the log.

    It limits how often each is repeated. So a night of interference cannot flood the log, and nor can a
    keyway that gives an extra pulse on every turn.
    """

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._limiters: defaultdict[Event, _RepeatLimiter] = defaultdict(_RepeatLimiter)
        self._logged_totals: dict[Event, int] = {}
        self._logged_lost_sensor = LostSensor.NONE
        self._room_fault_logged = False
        self._last_on_speed_s: float | None = None
        self._no_rhythm_since_s: float | None = None
        self._off_speed: Phrase | None = None
        self._no_rhythm: Phrase | None = None

    @property
    def doubt(self) -> Phrase | None:
        """Why the count may be wrong, or None if the signal has given no reason."""
        if self._off_speed:
            return self._off_speed
        return self._no_rhythm

    def take(
        self, status: Status, elapsed_s: float, rpm: float | None, lost_lines: int, *, last: bool = False
    ) -> Iterator[Phrase]:
        """The events to log for this status. The caller must take all of them.

        `lost_lines` is the link's running total. For the `last` status of a block, nothing is held back.
        """
        totals = {
            Event.TURNS_MISSED: status.missed,
            Event.EXTRA_PULSES: status.extra,
            Event.LINES_LOST: lost_lines,
        }
        for event, total in totals.items():
            logged = self._logged_totals.setdefault(event, total)
            if total > logged and (last or self._limiters[event].allows(elapsed_s)):
                self._logged_totals[event] = total
                yield Phrase(event, count=total - logged)

        if status.room_fault and not self._room_fault_logged:
            self._room_fault_logged = True
            if status.room_fault == "open":
                yield Phrase(Event.ROOM_SENSOR_OPEN)
            else:
                yield Phrase(Event.ROOM_SENSOR_SHORT)

        if self._lacks_rhythm(status, elapsed_s, last=last) and not self._no_rhythm:
            self._no_rhythm = Phrase(Remark.NO_RHYTHM)
            yield Phrase(Event.NOT_COUNTING, reason=self._no_rhythm)
        if status.turning:
            self._no_rhythm = None

        if self._last_on_speed_s is None or not self._is_off_speed(status, rpm):
            self._last_on_speed_s = elapsed_s
        elif not self._off_speed and elapsed_s - self._last_on_speed_s > _OFF_SPEED_S:
            self._off_speed = Phrase(Remark.OFF_SPEED, rpm=rpm, rated=self._rig.motor.rated_rpm)
            yield Phrase(Event.CHECK_SPEED, reason=self._off_speed)

    def sensor_event(self, lost: LostSensor, elapsed_s: float) -> Phrase | None:
        """The event to log, if the sensor that is lost is not the one that the log last named."""
        if lost is self._logged_lost_sensor:
            return None
        event = _SENSOR_EVENTS[lost]
        if not self._limiters[event].allows(elapsed_s):
            return None
        self._logged_lost_sensor = lost
        return Phrase(event)

    def _is_off_speed(self, status: Status, rpm: float | None) -> bool:
        if not rpm or not status.running:
            return False
        motor = self._rig.motor
        slowest_share = _SLOW_SHARE
        if motor.variable_speed:
            slowest_share = 0.0
        return not slowest_share < rpm / motor.rated_rpm < _FAST_SHARE

    def _lacks_rhythm(self, status: Status, elapsed_s: float, *, last: bool) -> bool:
        """Whether edges are coming in which the board finds no marks."""
        if status.turning or not status.restless:
            self._no_rhythm_since_s = None
            return False
        if self._no_rhythm_since_s is None:
            self._no_rhythm_since_s = elapsed_s
        motor = self._rig.motor
        if last or not motor.variable_speed:
            return True
        # An inverter's first turns are too slow to show a rhythm, so it is given its time to start.
        return elapsed_s - self._no_rhythm_since_s >= motor.start_within_s


class MarginAlarm:
    """The sensor's margin during a run: its reading for the log, and the alarm while it is being used up."""

    def __init__(self) -> None:
        self.margin_v: float | None = None  # None while it is not known
        self.is_low = False
        self._last_status: Status | None = None
        self._wire_is_loose = False
        self._turns: deque[Status] = deque(maxlen=_MARGIN_TURNS)
        self._logged_s: dict[Event, float] = {}

    def take(self, status: Status, elapsed_s: float) -> Phrase | None:
        """Update `margin_v` and `is_low`, and return the event to log, if any."""
        if contradicts_pin(self._last_status or status, status):
            self._wire_is_loose = True
        self._last_status = status
        self.margin_v = None
        levels = self._recent_levels(status)
        if levels is None:
            return None
        if self._wire_is_loose or not levels.swings:
            self.is_low = False
            return self._unless_repeated(Phrase(Event.LEVEL_WIRE_LOOSE), elapsed_s, repeat_s=math.inf)

        self.margin_v = round(levels.margin_v, 2)
        if self.is_low:
            self.is_low = self.margin_v < RECOVERED_V
            return None
        self.is_low = self.margin_v < LEAST_V
        if not self.is_low:
            return None
        event = Phrase(Event.MARGIN_LOW, margin=self.margin_v, mark=levels.mark_v, rim=levels.rim_v)
        return self._unless_repeated(event, elapsed_s, repeat_s=_LOW_MARGIN_REPEAT_S)

    def _recent_levels(self, status: Status) -> Levels | None:
        """Take in this status, and return the worst levels of the last turns. None until there are enough."""
        if not (status.turning and status.running):
            self._turns.clear()
        elif not self._turns or status.total != self._turns[-1].total:
            # A status repeats the last turn's levels until there is another turn.
            self._turns.append(status)
        if len(self._turns) < _MARGIN_TURNS:
            return None
        return worst_levels(self._turns)

    def _unless_repeated(self, event: Phrase, elapsed_s: float, repeat_s: float) -> Phrase | None:
        """The event, or None if one of its kind was logged less than `repeat_s` ago."""
        code = Event(event.code)
        if code in self._logged_s and elapsed_s - self._logged_s[code] < repeat_s:
            return None
        self._logged_s[code] = elapsed_s
        return event
