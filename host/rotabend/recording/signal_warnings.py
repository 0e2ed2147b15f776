"""Signs during a run that the count or a reading may be wrong."""

from collections.abc import Iterator

from rotabend.campaign.causes import Remark
from rotabend.campaign.events import Event
from rotabend.campaign.phrases import Phrase
from rotabend.device.protocol import Status
from rotabend.rig.settings import Rig

_REPEAT_S = 60.0
_OFF_SPEED_S = 15.0
_SLOW, _FAST = 0.75, 1.2  # of the rated speed; a second mark doubles it, and an unseen one halves it


class SignalWarnings:
    """Each kind is logged at most once a minute, so a bad night cannot flood the log."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._logged: dict[Event, tuple[float, int]] = {}
        self._on_speed_s: float | None = None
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
            logged_s, logged = self._logged.setdefault(event, (-_REPEAT_S, total))
            if total > logged and (last or elapsed_s - logged_s >= _REPEAT_S):
                self._logged[event] = elapsed_s, total
                yield Phrase(event, count=total - logged)
        if status.room_fault and not self._room_fault_logged:
            self._room_fault_logged = True
            yield Phrase(Event.ROOM_SENSOR_OPEN if status.room_fault == "open" else Event.ROOM_SENSOR_SHORT)
        if status.restless and not self._no_rhythm:
            self._no_rhythm = Phrase(Remark.NO_RHYTHM)
            yield Phrase(Event.NOT_COUNTING, reason=self._no_rhythm)
        if status.turning:
            self._no_rhythm = None
        rated_rpm = self._rig.motor.rated_rpm
        off_speed = rpm and status.running and not _SLOW < rpm / rated_rpm < _FAST
        if self._on_speed_s is None or not off_speed:
            self._on_speed_s = elapsed_s
        elif not self._off_speed and elapsed_s - self._on_speed_s > _OFF_SPEED_S:
            self._off_speed = Phrase(Remark.OFF_SPEED, rpm=rpm, rated=rated_rpm)
            yield Phrase(Event.CHECK_SPEED, reason=self._off_speed)
