"""The break detectors, behind one interface. Nothing else in this package asks which of them is fitted."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from rotabend.campaign.causes import RESTART_CAUSES, Cause
from rotabend.campaign.moments import Moment, Sign, proposal
from rotabend.campaign.phrases import Phrase
from rotabend.device.protocol import Status
from rotabend.recording.break_watch import BreakWatch
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.speed_steps import Kind
from rotabend.recording.suspicions import moment_of
from rotabend.recording.timeline import Step
from rotabend.rig.settings import Rig

_SPEED_LAG_S = 1.0  # the speed is a mean over this time
_FAR_LAG_TURNS = 3  # by which the far shaft's proof follows the count
_FAR_ONSET_TURNS = 16  # from a break until the far shaft shows it
_LAST_STEP_S = 20.0  # to show a step in speed that began just before the run-out
_TOO_SMALL_SHARE = 0.05  # of breaks: those under 3 rpm, if each step up to 60 rpm is as likely


class Condition(Enum):
    """What a detector says of the specimen at this moment."""

    WHOLE = auto()
    BROKEN = auto()
    UNKNOWN = auto()


class Evidence(NamedTuple):
    """What a detector knows at the end of a block. The numbers are counts of cycles."""

    # When the specimen was last known to be whole. None if it was watched to the end.
    last_whole: int | None = None
    # Where it may have broken, if a person finds that it has. A break that the board latched is not here.
    moments: Sequence[Moment] = ()
    suspected: bool = False  # whether those call for such a look
    unwatched_cycles: int = 0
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
    uncounted: int  # how many of those are not in the count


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

    @property
    def has_sign(self) -> bool:
        """Whether it has seen anything that a person may know to be a break."""
        return False

    def evidence(self, cause: Cause, status: Status | None) -> Evidence:
        """For a block that ended for this cause. `status` is its last, if the board still holds the run."""
        raise NotImplementedError

    def take(self, reading: Reading) -> Moment | None:
        """Watch one more status. A moment that is returned is a new alarm, and goes on the log."""
        return None

    def load_hung(self) -> None:
        """The operator has just marked the load as on."""

    def finish(self) -> Moment | None:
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
        status = reading.status
        count = self._state.count
        if status.running and status.lost is not None:  # older firmware may count other pulses on D6
            self._state.far.take(status, count.cycles, count.top_speed(self._rig))

    def evidence(self, cause: Cause, status: Status | None) -> Evidence:
        state = self._state
        disputed_since = None
        if state.far.out_of_step:
            disputed_since = self._before_it_showed(state.far.in_step_cycles)
        return Evidence(
            last_whole=self._last_whole(cause, status),
            shown_until=self._before_it_showed(state.full_speed_cycles),
            disputed_since=disputed_since,
        )

    def _before_it_showed(self, cycles: int) -> int:
        """The earliest count of a break that had not shown by this one."""
        late_turns = _FAR_ONSET_TURNS + round(_SPEED_LAG_S * self._state.count.top_speed(self._rig))
        return max(cycles - late_turns, self._state.block_cycles)

    def _last_whole(self, cause: Cause, status: Status | None) -> int | None:
        count = self._state.count
        if status and status.whole is None:  # firmware 0.1.0 does not say
            return None
        in_step_until = max(count.whole_cycles - _FAR_ONSET_TURNS, 0)
        if cause is not Cause.RUNOUT and (count.blind or count.coast_owed is not None):
            return in_step_until
        if count.cycles - count.whole_cycles > _FAR_LAG_TURNS:
            return in_step_until
        return None


class SpeedDetector(Detector):
    """The motor's speed, on a rig that has nothing better. It only ever suspects a break."""

    delay_s = _LAST_STEP_S

    def __init__(self, rig: Rig, state: ResumeState, runout: int | None) -> None:
        super().__init__(rig, state, runout)
        self._watch = BreakWatch(state.suspicions, state.count, rig, runout)

    @staticmethod
    def is_fitted(rig: Rig) -> bool:
        return not rig.sees_break

    @property
    def has_sign(self) -> bool:
        return self._watch.has_sign

    def take(self, reading: Reading) -> Moment | None:
        elapsed_s = self._state.timeline.elapsed_s
        return self._watch.take(reading.status, reading.step, elapsed_s, reading.edge_s, reading.uncounted)

    def load_hung(self) -> None:
        self._watch.load_hung(self._state.timeline.elapsed_s)

    def finish(self) -> Moment | None:
        return self._watch.finish()

    def evidence(self, cause: Cause, status: Status | None) -> Evidence:
        suspicions = self._state.suspicions
        moments = list(suspicions.moments)
        # A run that will go on by itself waits for a person only after an alarm. It keeps its other moments.
        suspected = bool(suspicions.alarms if cause in RESTART_CAUSES else _signs(moments))
        unwatched_cycles = suspicions.unwatched_cycles
        last = self._watch.last_stretch()
        if last:
            moments.append(moment_of(last, None))
        if last and last.kind is Kind.GAP:
            unwatched_cycles += last.latest - last.earliest
            # Otherwise the next block may yet see the speed after the gap, or the fault explains it better.
            ran_to_rest = last.latest > last.earliest and status is not None and not status.turning
            explained = cause in (*RESTART_CAUSES, Cause.SIGNAL)
            suspected |= cause is Cause.RUNOUT or (ran_to_rest and not explained)
        signs = _signs(moments)
        if not any(moment.has_step for moment in signs):
            moments.append(self._too_small_to_see(moments))
        return Evidence(
            last_whole=min((moment.earliest for moment in signs), default=None),
            moments=moments,
            suspected=suspected,
            unwatched_cycles=unwatched_cycles,
            shown_until=proposal(moments).earliest,
        )

    def _too_small_to_see(self, moments: Sequence[Moment]) -> Moment:
        """A break that left no step lies anywhere since the specimen was last seen whole."""
        state = self._state
        since = min([state.block_cycles, *(moment.earliest for moment in moments)])
        dismissed = [moment for moment in moments if moment.dismissed and moment.sign is not Sign.NONE]
        if dismissed:  # it may have been a true alarm
            since = max(dismissed, key=lambda moment: moment.weight).earliest
        weight = _TOO_SMALL_SHARE * max(state.count.cycles - since, 0) * 60 / state.running_rpm(self._rig)
        if not _signs(moments):  # then nothing speaks for one moment, however short the run
            weight += sum(moment.standing_weight for moment in moments)
        return Moment(since, None, Phrase(Cause.NO_STEP), 0, weight, Sign.NONE)


def _signs(moments: Sequence[Moment]) -> list[Moment]:
    return [moment for moment in moments if moment.suspicious]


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
