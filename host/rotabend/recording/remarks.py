"""Signs during a run that the count or a reading may be wrong."""

from collections.abc import Iterator

from rotabend.device.protocol import Status
from rotabend.language.message import say
from rotabend.rig.settings import Rig

_REPEAT_S = 60.0
_OFF_SPEED_S = 15.0
_SLOW, _FAST = 0.75, 1.2  # of the rated speed; a second mark doubles it, and an unseen one halves it


class Remarks:
    """Each kind is logged at most once a minute, so a bad night cannot flood the log."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._logged: dict[str, tuple[float, int]] = {}
        self._on_speed_s: float | None = None
        self._room_fault = ""
        self.off_speed = self.no_rhythm = ""

    def take(
        self, status: Status, elapsed_s: float, rpm: float | None, lost_lines: int, *, last: bool = False
    ) -> Iterator[tuple[str, str]]:
        """The kinds and texts of the events to log."""
        for kind, count in (("missed", status.missed), ("extra", status.extra), ("lost_lines", lost_lines)):
            logged_s, logged = self._logged.setdefault(kind, (-_REPEAT_S, count))
            if count > logged and (last or elapsed_s - logged_s >= _REPEAT_S):
                self._logged[kind] = elapsed_s, count
                yield kind, _counted(kind, count - logged)
        if status.room_fault and not self._room_fault:
            self._room_fault = status.room_fault
            if status.room_fault == "open":
                yield "sensor", say("The ambient temperature sensor on A1 is open: check its leads.")
            else:
                yield "sensor", say("The ambient temperature sensor on A1 is short: check its leads.")
        if status.restless and not self.no_rhythm:
            self.no_rhythm = say(
                "the sensor gives pulses in no rhythm: check marks_per_turn, and shade the sensor"
            )
            yield "sensor", say("No turn is counted: {reason}.", reason=self.no_rhythm)
        if status.turning:
            self.no_rhythm = ""
        rated_rpm = self._rig.motor.rated_rpm
        if (
            self._on_speed_s is None
            or not rpm
            or status.state != "running"
            or _SLOW < rpm / rated_rpm < _FAST
        ):
            self._on_speed_s = elapsed_s
        elif not self.off_speed and elapsed_s - self._on_speed_s > _OFF_SPEED_S:
            self.off_speed = say(
                "the speed read {rpm:.0f} rpm against a rated {rated:g}", rpm=rpm, rated=rated_rpm
            )
            yield "speed", say("Check that the sensor sees one mark a turn: {reason}.", reason=self.off_speed)


def _counted(kind: str, count: int) -> str:
    if kind == "missed":
        return say("Up to {count} turns may have gone uncounted.", count=count)
    if kind == "extra":
        return say("{count} pulses came between two turns, and were not counted.", count=count)
    return say("{count} lines from the board were lost or damaged. The count loses nothing.", count=count)
