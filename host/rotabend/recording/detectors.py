"""The break detectors, behind one interface. Nothing else in this package asks which of them is fitted.

docs/architecture.md says how to add one.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from rotabend.campaign.causes import RESTART_CAUSES, Cause
from rotabend.campaign.moments import Moment, Suspicion, proposal
from rotabend.campaign.phrases import Phrase
from rotabend.device.protocol import Status
from rotabend.recording.break_watch import BreakWatch
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.speed_steps import BreakCandidate, CandidateKind
from rotabend.recording.suspicions import moment_of
from rotabend.recording.timeline import StatusInterval
from rotabend.rig.settings import Rig

_SPEED_LAG_S = 1.0  # the speed is a mean over this time
_FAR_PROOF_LAG_TURNS = 3  # by which the far shaft's proof of a whole specimen follows the count
_FAR_ONSET_TURNS = 16  # from a break until the far shaft shows it
_WATCH_AFTER_RUNOUT_S = 20.0  # to show a step in speed that began just before the run-out
_TOO_SMALL_SHARE = 0.05  # of breaks: those under 3 rpm, if each step up to 60 rpm is as likely


class SpecimenCondition(Enum):
    """What a detector says of the specimen at this moment."""

    WHOLE = auto()
    BROKEN = auto()
    UNKNOWN = auto()


class BreakEvidence(NamedTuple):
    """What a detector knows at the end of a block. The numbers are counts of cycles."""

    # When the specimen was last known to be whole. None if it was watched to the end.
    last_whole: int | None = None
    # Where it may have broken, if a person finds that it has. A break that the board latched is not here.
    moments: Sequence[Moment] = ()
    suspected: bool = False  # whether those moments call for a look at the specimen
    unwatched_cycles: int = 0
    # Up to where a break would have shown. None if it would have shown to the last turn.
    shown_until: int | None = None
    condition: SpecimenCondition = SpecimenCondition.UNKNOWN
    # Since when a detector has failed to show the specimen whole, while a surer one did.
    disputed_since: int | None = None


class CountedStatus(NamedTuple):
    """One status, after the count has taken it in."""

    status: Status
    interval: StatusInterval
    edge_s: float  # the unwrapped board time of the turn that made its total
    most_turns: int  # that the shaft has made since the last status
    uncounted_turns: int  # how many of those are not in the count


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

    def evidence(self, cause: Cause, status: Status | None) -> BreakEvidence:
        """What it knows of a block that ended for this cause.

        `status` is the block's last, or None if the board no longer holds the run.
        """
        raise NotImplementedError

    def take(self, counted: CountedStatus) -> Moment | None:
        """Watch one more status. A moment that is returned is a new alarm, and goes on the log."""
        return None

    def load_hung(self) -> None:
        """Called when the operator has just marked the load as on."""

    def finish(self) -> Moment | None:
        """Judge what was still waiting for proof, as the block ends. Returns any new alarm."""
        return None


class SwitchDetector(Detector):
    """The break switch. It works at any speed, and at rest."""

    @staticmethod
    def is_fitted(rig: Rig) -> bool:
        """It is used wherever the rig has a break switch."""
        return rig.sensors.break_switch

    def take(self, counted: CountedStatus) -> None:
        """Note a closed switch for firmware 0.1.0, which does not say when the specimen was last whole."""
        status = counted.status
        if status.whole is None and status.switch_closed:
            self._state.count.mark_whole()

    def evidence(self, cause: Cause, status: Status | None) -> BreakEvidence:
        """The specimen is whole if the switch is closed, and has not opened. Otherwise it is broken."""
        if status is None:
            return BreakEvidence()
        # A switch that has opened may close again as the halves swing.
        if status.switch_closed and cause is not Cause.BREAK_SWITCH:
            return BreakEvidence(condition=SpecimenCondition.WHOLE)
        return BreakEvidence(last_whole=self._state.count.whole_cycles, condition=SpecimenCondition.BROKEN)


class FarShaftDetector(Detector):
    """The far shaft's sensor. It works while the board sees both shafts, and the motor drives them."""

    @staticmethod
    def is_fitted(rig: Rig) -> bool:
        """It is used wherever the rig has a far sensor, also beside a break switch."""
        return rig.sensors.driven_shaft

    def take(self, counted: CountedStatus) -> None:
        """Follow the lag between the two shafts. The board itself latches a break, so this gives no alarm."""
        status = counted.status
        count = self._state.count
        if status.running and status.lost is not None:  # older firmware may count other pulses on D6
            self._state.far.take(status, count.cycles, count.most_turns_per_s(self._rig))

    def evidence(self, cause: Cause, status: Status | None) -> BreakEvidence:
        """It shows a break only at full speed. It disputes a whole specimen if the shafts are out of step."""
        state = self._state
        disputed_since = None
        if state.far.out_of_step:
            disputed_since = self._earliest_unseen_break(state.far.in_step_cycles)
        return BreakEvidence(
            last_whole=self._last_whole(cause, status),
            shown_until=self._earliest_unseen_break(state.full_speed_cycles),
            disputed_since=disputed_since,
        )

    def _earliest_unseen_break(self, cycles: int) -> int:
        """The earliest count of a break that would not yet have shown at this one."""
        speed_lag_turns = round(_SPEED_LAG_S * self._state.count.most_turns_per_s(self._rig))
        return max(cycles - _FAR_ONSET_TURNS - speed_lag_turns, self._state.block_cycles)

    def _last_whole(self, cause: Cause, status: Status | None) -> int | None:
        count = self._state.count
        if status and status.whole is None:  # firmware 0.1.0 does not say
            return None
        shaft_unseen = count.blind or count.unbounded_coast_turns is not None
        ended_unseen = shaft_unseen and cause is not Cause.RUNOUT
        proof_is_late = count.cycles - count.whole_cycles > _FAR_PROOF_LAG_TURNS
        if ended_unseen or proof_is_late:
            return max(count.whole_cycles - _FAR_ONSET_TURNS, 0)
        return None


class SpeedDetector(Detector):
    """The motor's speed, on a rig that has nothing better. It only ever suspects a break."""

    delay_s = _WATCH_AFTER_RUNOUT_S

    def __init__(self, rig: Rig, state: ResumeState, runout: int | None) -> None:
        super().__init__(rig, state, runout)
        self._watch = BreakWatch(state.suspicions, state.count, rig, runout)

    @staticmethod
    def is_fitted(rig: Rig) -> bool:
        """It is used only where the board itself cannot tell a break."""
        return not rig.sees_break

    @property
    def has_sign(self) -> bool:
        """Whether the speed has given any reason to think of a break, however slight or recent."""
        return self._watch.has_sign

    def take(self, counted: CountedStatus) -> Moment | None:
        """Returns an alarm once a large step in speed has proved lasting."""
        elapsed_s = self._state.timeline.elapsed_s
        return self._watch.take(
            counted.status, counted.interval, elapsed_s, counted.edge_s, counted.uncounted_turns
        )

    def load_hung(self) -> None:
        """Ignore the speed until the weights have settled."""
        self._watch.load_hung(self._state.timeline.elapsed_s)

    def finish(self) -> Moment | None:
        """Judge a step that has had no time to prove lasting. Returns any new alarm."""
        return self._watch.finish()

    def evidence(self, cause: Cause, status: Status | None) -> BreakEvidence:
        """Every moment at which the specimen may have broken, and whether any calls for a look."""
        suspicions = self._state.suspicions
        moments = list(suspicions.moments)
        if cause in RESTART_CAUSES:
            # A run that will go on by itself waits for a person only after an alarm.
            suspected = bool(suspicions.alarms)
        else:
            suspected = bool(_suspicious(moments))

        unwatched_cycles = suspicions.unwatched_cycles
        last_stretch = self._watch.last_stretch()
        if last_stretch:
            moments.append(moment_of(last_stretch, missed=None))
        if last_stretch and last_stretch.kind is CandidateKind.GAP:
            unwatched_cycles += last_stretch.latest - last_stretch.earliest
            if _last_gap_is_suspect(last_stretch, cause, status):
                suspected = True

        suspicious = _suspicious(moments)
        if not any(moment.has_step for moment in suspicious):
            moments.append(self._too_small_to_see(moments))
        return BreakEvidence(
            last_whole=min((moment.earliest for moment in suspicious), default=None),
            moments=moments,
            suspected=suspected,
            unwatched_cycles=unwatched_cycles,
            shown_until=proposal(moments).earliest,
        )

    def _too_small_to_see(self, moments: Sequence[Moment]) -> Moment:
        """The moment for a break that left no step. It lies anywhere since the specimen was seen whole."""
        state = self._state
        since_cycles = state.block_cycles
        for moment in moments:
            since_cycles = min(since_cycles, moment.earliest)
        dismissed = [moment for moment in moments if moment.dismissed and moment.sign is not Suspicion.NONE]
        if dismissed:  # one of them may have been a true alarm
            likeliest = max(dismissed, key=lambda moment: moment.weight)
            since_cycles = likeliest.earliest

        # A second about which nothing is known weighs 1, and only a share of breaks could hide in these.
        turns = max(state.count.cycles - since_cycles, 0)
        weight = _TOO_SMALL_SHARE * turns * 60 / state.running_rpm(self._rig)
        if not _suspicious(moments):  # then no single moment may outweigh the whole run, however short
            weight += sum(moment.effective_weight for moment in moments)
        return Moment(
            since_cycles, missed=None, reason=Phrase(Cause.NO_STEP), weight=weight, sign=Suspicion.NONE
        )


def _suspicious(moments: Sequence[Moment]) -> list[Moment]:
    return [moment for moment in moments if moment.suspicious]


def _last_gap_is_suspect(gap: BreakCandidate, cause: Cause, status: Status | None) -> bool:
    """Whether a gap that lasts to the end of the block calls for a look at the specimen."""
    if cause is Cause.RUNOUT:
        return True
    if cause in RESTART_CAUSES or cause is Cause.SIGNAL:
        return False  # the fault explains the gap better than a break does
    if status is None or status.turning:
        return False  # the next block may yet see the speed after the gap
    return gap.latest > gap.earliest


DETECTORS = (SwitchDetector, FarShaftDetector, SpeedDetector)  # the surest first


def fitted_detectors(rig: Rig, state: ResumeState, runout: int | None) -> list[Detector]:
    """The detectors of this rig, with the surest first. There is always at least one."""
    return [kind(rig, state, runout) for kind in DETECTORS if kind.is_fitted(rig)]


def combined_evidence(detectors: Sequence[Detector], cause: Cause, status: Status | None) -> BreakEvidence:
    """The evidence of the surest detector. Where another disputes it, a break may have gone unseen since."""
    surest = detectors[0].evidence(cause, status)
    disputes = []
    for detector in detectors[1:]:
        disputed_since = detector.evidence(cause, status).disputed_since
        if disputed_since is not None:
            disputes.append(disputed_since)
    if not disputes or surest.condition is SpecimenCondition.BROKEN:
        return surest._replace(disputed_since=None)
    first_dispute = min(disputes)
    return surest._replace(shown_until=first_dispute, disputed_since=first_dispute)
