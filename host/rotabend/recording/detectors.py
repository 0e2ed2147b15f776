"""The break detectors, behind one interface. Nothing else in this package asks which of them is fitted."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from rotabend.campaign.causes import Cause
from rotabend.device.protocol import LostSensor, Status
from rotabend.recording.break_watch import BreakWatch, Suspect
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.timeline import Step
from rotabend.rig.settings import Rig

_SPEED_LAG_S = 1.0  # the speed is a mean over this time
_FAR_LAG_TURNS = 3  # by which the far shaft's proof follows the count
_FAR_ONSET_TURNS = 16  # from a break until the far shaft shows it
_LAST_RISE_S = 20.0  # to show a rise in speed that began just before the run-out
_SHORT_BLOCK_S = 20.0  # a break in the first seconds leaves the speed steady


class Condition(Enum):
    """What a detector says of the specimen at this moment."""

    WHOLE = auto()
    BROKEN = auto()
    UNKNOWN = auto()


class Evidence(NamedTuple):
    """What a detector knows at the end of a block. The numbers are counts of cycles."""

    # When the specimen was last known to be whole. None if it was watched to the end.
    last_whole: int | None = None
    # When it was first taken to be broken, the likeliest first. A break that the board latched is not here.
    suspects: Sequence[Suspect] = ()
    # Up to where a break would have shown. None if it would have shown to the last turn.
    shown_until: int | None = None
    condition: Condition = Condition.UNKNOWN
    # Since when a detector has failed to show the specimen whole, while a surer one did.
    disputed_since: int | None = None


class Reading(NamedTuple):
    """One status, after the count has taken it in."""

    status: Status
    step: Step
    edge_s: float  # the unwrapped board time of the turn that made its total
    turns: int  # the most that the shaft has made since the last one


class Detector:
    """One way to tell a break. What it must remember for another recorder goes into `ResumeState`."""

    # For how long it must go on watching a turning shaft after the run-out, to show a break before it.
    delay_s = 0.0

    def __init__(self, rig: Rig, state: ResumeState, runout: int | None) -> None:
        self._rig = rig
        self._state = state
        self._runout = runout

    @staticmethod
    def is_fitted(rig: Rig) -> bool:
        """Whether this rig uses it."""
        raise NotImplementedError

    def evidence(self, cause: Cause, status: Status | None) -> Evidence:
        """For a block that ended for this cause. `status` is its last, if the board still holds the run."""
        raise NotImplementedError

    def take(self, reading: Reading) -> Suspect | None:
        """Watch one more status. A suspect that is returned is new, and goes on the log."""
        return None

    def load_hung(self) -> None:
        """The operator has just marked the load as on."""

    def finish(self) -> Suspect | None:
        """The block ends: judge what was still waiting for proof."""
        return None


class SwitchDetector(Detector):
    """The break switch. It works at any speed, and at rest."""

    @staticmethod
    def is_fitted(rig: Rig) -> bool:
        return rig.sensors.break_switch

    def take(self, reading: Reading) -> None:
        status = reading.status
        count = self._state.count
        if status.whole is None and status.switch_closed:  # firmware 0.1.0 does not say when it was whole
            count.seen_whole()

    def evidence(self, cause: Cause, status: Status | None) -> Evidence:
        if status is None:
            return Evidence()
        # A switch that has opened may close again as the halves swing.
        if status.switch_closed and cause is not Cause.BREAK_SWITCH:
            return Evidence(condition=Condition.WHOLE)
        return Evidence(last_whole=self._state.count.whole_cycles, condition=Condition.BROKEN)


class FarShaftDetector(Detector):
    """The far shaft's sensor. It works while the board sees both shafts, and the motor drives them."""

    @staticmethod
    def is_fitted(rig: Rig) -> bool:
        return rig.sensors.driven_shaft

    def take(self, reading: Reading) -> None:
        state = self._state
        if reading.status.lost is LostSensor.FAR:
            if state.far_lost_cycles is None:
                # It is given up some time after it fell behind, and perhaps within a gap in the log.
                delay_turns = reading.turns + self._late_turns
                state.far_lost_cycles = max(state.count.cycles - delay_turns, state.block_cycles)
        elif reading.status.running:
            state.far_lost_cycles = None

    def evidence(self, cause: Cause, status: Status | None) -> Evidence:
        state = self._state
        shown_until = max(state.full_speed_cycles - self._late_turns, state.block_cycles)
        return Evidence(
            last_whole=self._last_whole(cause, status, shown_until),
            shown_until=shown_until,
            disputed_since=state.far_lost_cycles,
        )

    @property
    def _late_turns(self) -> int:
        return _FAR_ONSET_TURNS + round(_SPEED_LAG_S * self._state.count.top_speed(self._rig))

    def _last_whole(self, cause: Cause, status: Status | None, shown_until: int) -> int | None:
        count = self._state.count
        if status and status.whole is None:  # firmware 0.1.0 does not say
            return None
        in_step_until = max(count.whole_cycles - _FAR_ONSET_TURNS, 0)
        if cause is not Cause.RUNOUT:
            if status and status.lost is LostSensor.NEAR:  # by itself, the far shaft halts alike at a break
                return min(in_step_until, shown_until)
            if count.blind or count.coast_owed is not None:
                return in_step_until
        if count.cycles - count.whole_cycles > _FAR_LAG_TURNS:
            return in_step_until
        return None


class SpeedDetector(Detector):
    """The motor's speed, on a rig that has nothing better. It only ever suspects a break."""

    delay_s = _LAST_RISE_S

    def __init__(self, rig: Rig, state: ResumeState, runout: int | None) -> None:
        super().__init__(rig, state, runout)
        self._watch = BreakWatch(state.suspicions, state.count, runout, rig.sensors.break_rise_rpm)

    @staticmethod
    def is_fitted(rig: Rig) -> bool:
        return not rig.sees_break

    def take(self, reading: Reading) -> Suspect | None:
        elapsed_s = self._state.timeline.elapsed_s
        return self._watch.take(reading.status, reading.step, elapsed_s, reading.edge_s, reading.turns)

    def load_hung(self) -> None:
        self._watch.load_hung(self._state.timeline.elapsed_s)

    def finish(self) -> Suspect | None:
        return self._watch.finish()

    def evidence(self, cause: Cause, status: Status | None) -> Evidence:
        state = self._state
        suspicions = state.suspicions
        shown_until = suspicions.steady_cycles
        watched_s = (shown_until - state.block_cycles) * 60 / state.running_rpm(self._rig)
        if watched_s <= _SHORT_BLOCK_S:
            shown_until = state.block_cycles
        return Evidence(
            last_whole=suspicions.last_whole(state.count.cycles + (state.count.missed or 0)),
            suspects=suspicions.suspects,
            shown_until=shown_until,
        )


DETECTORS = (SwitchDetector, FarShaftDetector, SpeedDetector)  # the surest first


def fitted_detectors(rig: Rig, state: ResumeState, runout: int | None) -> list[Detector]:
    """At least one, and the surest first."""
    return [kind(rig, state, runout) for kind in DETECTORS if kind.is_fitted(rig)]


def weigh(detectors: Sequence[Detector], cause: Cause, status: Status | None) -> Evidence:
    """The surest detector decides. Where another disputes it, a break may have gone unseen since."""
    surest, *others = (detector.evidence(cause, status) for detector in detectors)
    disputes = [each.disputed_since for each in others if each.disputed_since is not None]
    if not disputes or surest.condition is Condition.BROKEN:
        return surest._replace(disputed_since=None)
    return surest._replace(shown_until=min(disputes), disputed_since=min(disputes))
