"""Three checks for turns that the board has neither counted nor put into its `missed`.

- `PartSpeed`: the speed is a half, a third or a quarter of the motor's.
- `SparePulses`: the board leaves out more pulses than a keyway gives.
- `SpinUp`: the shaft is already fast when it is first seen.

Each can only widen the range of the count.
"""

from dataclasses import dataclass

from rotabend.campaign.causes import Remark
from rotabend.campaign.phrases import Phrase
from rotabend.device.protocol import Status
from rotabend.recording.cycle_count import CycleCount
from rotabend.recording.speed_check import MOST_TURNS_PER_COUNT, too_slow, turns_per_count
from rotabend.recording.timeline import Speedometer, StatusInterval
from rotabend.rig.settings import Rig

# A shaft that ramps or coasts to a part speed within this time is still changing fast when it gets there.
# So a speed that is level for a moment is then proof enough.
_SUDDEN_S = 2.0
_ABOVE_PART_SPEED_SHARE = 0.6  # of the rated speed: more than every second turn of any motor gives

_KEYWAY_PULSES = 1.25  # in a turn, with some noise
_BURST_PULSES = 30  # of interference, or of a keyway while the board holds its turns back

_CONTACTOR_S = 0.3  # from the relay's closing until the motor has power
# A shaft that speeds up evenly makes half of the turns that its final speed would give in that time.
# One that made under a third of them was not seen from the start.
_MOST_FINAL_TO_MEAN_SPEED = 3


@dataclass
class PartSpeed:
    """Watches for a level speed at a whole fraction of the motor's. It is part of `ResumeState`.

    The board may then be counting every second or third turn, or the motor may be that slow. Nothing tells
    the two apart, so the range is made to hold for both.
    """

    active: bool = False  # until the speed is level elsewhere, or the shaft is at rest
    rpm: float = 0.0  # the last such speed in this block, or 0 if it has had none
    ended: bool = False  # by a break or the run-out
    # The last moment at which no turn could be hidden, and the top of the range then.
    last_sure_s: float | None = None
    last_sure_most_cycles: int = 0
    rest_cycles: int | None = None  # the count, while the shaft is at rest

    def take(self, status: Status, speed: Speedometer, now_s: float, count: CycleCount, rig: Rig) -> None:
        """Widen the count's range to all that the shaft can have turned, unless the board has done so."""
        if rig.motor.variable_speed or self.ended:
            return
        part_rpm = self._part_rpm(speed, now_s, rig)
        if part_rpm:
            self.active = True
            self.rpm = part_rpm

        may_hide_turns = self.active or _start_is_in_doubt(status, speed, rig)
        if may_hide_turns and count.loaded and self.last_sure_s is not None:
            most_turns_since = (now_s - self.last_sure_s) * count.most_turns_per_s(rig)
            most_cycles = self.last_sure_most_cycles + most_turns_since
            count.widen(most_cycles - count.cycles - (count.missed or 0))

        self.ended = status.final
        at_rest = not (status.turning or status.blind)
        # While marks are overdue, the speed is an old one, and the board has not yet reported their turns.
        marks_overdue = count.unseen_s != 0
        counts_every_turn = bool(speed.steady_rpm) and not part_rpm and not marks_overdue
        if at_rest or counts_every_turn or self.ended:
            self.active = False
            self._mark_sure(now_s, count)
        elif self.last_sure_s is None or not count.loaded:
            self._mark_sure(now_s, count)
        elif self.rest_cycles is not None:
            # The shaft has just started. The board counts its first turns late, and all at once.
            self._mark_sure(now_s, count)
            first_turns = count.cycles - self.rest_cycles
            self.last_sure_most_cycles += (MOST_TURNS_PER_COUNT - 1) * first_turns

        if at_rest:
            self.rest_cycles = count.cycles
        else:
            self.rest_cycles = None

    def reason(self, rig: Rig) -> Phrase | None:
        """Why the count is in doubt, or None if the block has had no part speed."""
        if not self.rpm:
            return None
        turns = turns_per_count(self.rpm, rig)
        return Phrase(Remark.PART_SPEED, rpm=self.rpm, rated=rig.motor.rated_rpm, turns=turns)

    def _part_rpm(self, speed: Speedometer, now_s: float, rig: Rig) -> float | None:
        """The present speed, if it is a part speed."""
        rpm = speed.steady_rpm
        if self.last_sure_s is not None and now_s - self.last_sure_s < _SUDDEN_S:
            rpm = speed.level_rpm or rpm
        if not rpm or turns_per_count(rpm, rig) <= 1:
            return None
        if too_slow(rpm, rig):
            # With several marks, so low a speed stops the run, and `SpeedCheck` gives the range.
            return None
        return rpm

    def _mark_sure(self, now_s: float, count: CycleCount) -> None:
        self.last_sure_s = now_s
        self.last_sure_most_cycles = count.cycles + (count.missed or 0)


def _start_is_in_doubt(status: Status, speed: Speedometer, rig: Rig) -> bool:
    """Whether the board has lost marks and left pulses out, and has yet to see the motor at its speed.

    Nothing then tells a motor that is still starting from one that is counted on every second turn.
    """
    signal_is_rough = status.missed and status.extra
    if not signal_is_rough or not speed.rpm or status.peak_rpm is None:
        return False
    return max(speed.rpm, status.peak_rpm) < _ABOVE_PART_SPEED_SHARE * rig.motor.rated_rpm


@dataclass
class SparePulses:
    """Watches the pulses that the board leaves out, since they may be marks. It is part of `ResumeState`.

    It is for a rig with a variable speed and several marks. A fixed speed shows whether the board has the
    right pattern of marks. With a variable speed, only a signal with no more than a keyway beside its marks
    shows that.
    """

    surplus: float = -_BURST_PULSES  # the pulses over what a keyway gives
    # The board's counters when it was last heard.
    total: int | None = None
    extra: int = 0

    def take(self, status: Status, marks_per_turn: int) -> int:
        """How many more turns may have gone uncounted since the last status."""
        if self.total is not None and status.total >= self.total and status.extra >= self.extra:
            self.surplus += status.extra - self.extra
            self.surplus -= _KEYWAY_PULSES * (status.total - self.total)
            self.surplus = max(self.surplus, -_BURST_PULSES)
        self.total = status.total
        self.extra = status.extra
        turns = max(int(self.surplus / marks_per_turn), 0)
        self.surplus -= turns * marks_per_turn
        return turns


@dataclass
class SpinUp:
    """Notices a sensor that was blind as the relay started the motor.

    It is for firmware 0.1.0, which sees only a late start.
    """

    relay_off_s: float  # the elapsed time at which the relay was last seen off
    total_at_start: int
    judged: bool = False

    def take(
        self,
        status: Status,
        interval: StatusInterval,
        now_s: float,
        rpm: float | None,
        most_turns_per_s: float,
    ) -> float:
        """The most turns that were made unseen, if the first speed is too high for those counted. Else 0."""
        if not status.turning and not status.relay_on:
            self.relay_off_s = now_s
        if interval.is_gap:
            self.judged = True
        if self.judged or not rpm:
            return 0
        self.judged = True

        waited_s = now_s - self.relay_off_s
        counted = status.total - self.total_at_start
        turns_at_final_speed = (waited_s - _CONTACTOR_S) * rpm / 60
        if turns_at_final_speed > _MOST_FINAL_TO_MEAN_SPEED * counted:
            return waited_s * most_turns_per_s - counted
        return 0
