"""A level speed at a whole fraction of the motor's: the board may be counting every second or third turn.

The motor may also be that slow. Nothing tells the two apart, so the range is made to hold for both.
"""

from dataclasses import dataclass

from rotabend.campaign.causes import Remark
from rotabend.campaign.phrases import Phrase
from rotabend.device.protocol import Status
from rotabend.recording.cycle_count import CycleCount
from rotabend.recording.speed_check import MOST_TURNS_PER_COUNT, too_slow, turns_per_count
from rotabend.recording.timeline import Speedometer
from rotabend.rig.settings import Rig

# A shaft that ramps or coasts to such a speed within this time is still changing fast when it gets there.
# So a moment's level speed is then proof enough.
_SUDDEN_S = 2.0
_ABOVE_ANY_PART = 0.6  # of the rated speed: more than every second turn of any motor gives


@dataclass
class PartSpeed:
    """It is stored with the block."""

    active: bool = False  # until the speed is level elsewhere, or the shaft is at rest
    rpm: float = 0.0  # the last such speed in this block
    ended: bool = False  # by a break or the run-out
    # The last moment at which no turn could be hiding, and the top of the range then.
    clear_s: float | None = None
    clear_most_cycles: int = 0
    rest_cycles: int | None = None  # the count, while the shaft is at rest

    def take(self, status: Status, speed: Speedometer, now_s: float, count: CycleCount, rig: Rig) -> None:
        """Widen the count's range to all that the shaft can have turned, unless the board has done so."""
        if rig.motor.variable_speed or self.ended:
            return
        level_rpm = speed.steady_rpm
        if self.clear_s is not None and now_s - self.clear_s < _SUDDEN_S:
            level_rpm = speed.level_rpm or level_rpm
        # With several marks, so low a speed stops the run, and `SpeedCheck` gives the range.
        hides_turns = bool(level_rpm and turns_per_count(level_rpm, rig) > 1 and not too_slow(level_rpm, rig))
        if level_rpm and hides_turns:
            self.active = True
            self.rpm = level_rpm
        may_hide_turns = self.active or self._starts_in_doubt(status, speed, rig)
        if may_hide_turns and count.loaded and self.clear_s is not None:
            most_cycles = self.clear_most_cycles + (now_s - self.clear_s) * count.top_speed(rig)
            count.widen(most_cycles - count.cycles - (count.missed or 0))
        self.ended = status.final
        at_rest = not (status.turning or status.blind)
        # While marks are overdue, the speed is an old one, and the board has yet to own up to their turns.
        sound = bool(speed.steady_rpm) and not (hides_turns or count.unseen_s)
        if at_rest or sound or self.ended:
            self.active = False
            self._clear(now_s, count)
        elif self.clear_s is None or not count.loaded:
            self._clear(now_s, count)
        elif self.rest_cycles is not None:  # the board counts the first turns all at once, and late
            self._clear(now_s, count)
            self.clear_most_cycles += (MOST_TURNS_PER_COUNT - 1) * (count.cycles - self.rest_cycles)
        self.rest_cycles = count.cycles if at_rest else None

    def _starts_in_doubt(self, status: Status, speed: Speedometer, rig: Rig) -> bool:
        """Whether the board has lost marks and left pulses out, and has yet to see the motor at its speed.

        Nothing then tells a motor that is still starting from one that is counted on every second turn.
        """
        if not (status.missed and status.extra and speed.rpm and status.peak_rpm is not None):
            return False
        return max(speed.rpm, status.peak_rpm) < _ABOVE_ANY_PART * rig.motor.rated_rpm

    def _clear(self, now_s: float, count: CycleCount) -> None:
        self.clear_s = now_s
        self.clear_most_cycles = count.cycles + (count.missed or 0)

    def reason(self, rig: Rig) -> Phrase | None:
        """None if the block has had no such speed."""
        if not self.rpm:
            return None
        turns = turns_per_count(self.rpm, rig)
        return Phrase(Remark.PART_SPEED, rpm=self.rpm, rated=rig.motor.rated_rpm, turns=turns)
