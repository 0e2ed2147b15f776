"""With one sensor: what the speed has shown so far of a break, and what the operator has dismissed."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from rotabend.campaign.causes import Cause
from rotabend.campaign.moments import Moment, Suspicion, ranked
from rotabend.campaign.phrases import Phrase
from rotabend.recording.speed_steps import BreakCandidate, CandidateKind, WatchProgress

MOST_MOMENTS = 12  # a list that a person can still choose from
_WIDEST_SINGLE_COUNT_TURNS = 120  # two samples. A step that is placed this closely is given as one count
_RISE_CAUSES = {CandidateKind.STEP: Cause.SPEED_RISE, CandidateKind.GAP: Cause.RISE_AFTER_GAP}
_FALL_CAUSES = {CandidateKind.STEP: Cause.SPEED_FALL, CandidateKind.GAP: Cause.FALL_AFTER_GAP}
_NO_STEP_CAUSES = {
    CandidateKind.STEP: Cause.SPEED_UNSTEADY,
    CandidateKind.UNSTEADY: Cause.SPEED_UNSTEADY,
    CandidateKind.GAP: Cause.SPEED_UNSEEN,
    CandidateKind.RAMP: Cause.SPEED_RAMP,
}
_SIGNS_BY_URGENCY = list(Suspicion)  # the most urgent first


def moment_of(candidate: BreakCandidate, missed: int | None) -> Moment:
    """The candidate as a campaign stores it. `missed` bounds the turns that had gone uncounted by then."""
    if candidate.kind is CandidateKind.RAMP:
        sign = Suspicion.NONE
    elif candidate.alarming:
        sign = Suspicion.ALARM
    else:
        sign = Suspicion.QUIET
    earliest = max(candidate.earliest, 0)
    turns = candidate.latest - earliest
    moment = Moment(earliest, missed, _reason(candidate), weight=candidate.weight, sign=sign)
    if candidate.kind is CandidateKind.STEP and turns <= _WIDEST_SINGLE_COUNT_TURNS:
        to_middle = turns // 2
        return replace(moment, cycles=earliest + to_middle, within=turns - to_middle)
    return replace(moment, missed=moment.count.widened(turns).missed)


def _reason(candidate: BreakCandidate) -> Phrase:
    if not candidate.step_rpm:
        return Phrase(_NO_STEP_CAUSES[candidate.kind])
    if candidate.step_rpm > 0:
        return Phrase(_RISE_CAUSES[candidate.kind], rise=candidate.step_rpm)
    return Phrase(_FALL_CAUSES[candidate.kind], fall=-candidate.step_rpm)


@dataclass
class Suspicions:
    """The moments at which the specimen may have broken. It is part of `ResumeState`."""

    moments: list[Moment] = field(default_factory=list)  # in the order in which they were found
    watched: WatchProgress = field(default_factory=WatchProgress)
    unwatched_cycles: int = 0  # in all of the gaps
    # The `cycles` of each moment that the last dismissal took, so that it can be undone.
    last_dismissed: list[int] = field(default_factory=list)

    @property
    def alarms(self) -> list[Moment]:
        """The moments that call for a look at the specimen, the likeliest first."""
        return ranked(
            moment for moment in self.moments if moment.sign is Suspicion.ALARM and not moment.dismissed
        )

    def add(self, moment: Moment) -> None:
        """Keep one more moment. The list stays short and loses none, because the least likely are joined."""
        if self.moments and _same_unsteady_spell(self.moments[-1], moment):
            moment = _joined(self.moments.pop(), moment)
        self.moments.append(moment)
        if len(self.moments) > MOST_MOMENTS:
            self._join_least_likely()

    def dismiss(self, whole_cycles: int) -> None:
        """The operator has seen the specimen whole after this count. That answers every alarm, too."""
        self.last_dismissed = []
        for index, moment in enumerate(self.moments):
            if moment.dismissed:
                continue
            most_cycles = moment.cycles + (moment.missed or 0)
            if moment.sign is Suspicion.ALARM or most_cycles <= whole_cycles:
                self.moments[index] = replace(moment, dismissed=True)
                self.last_dismissed.append(moment.cycles)

    def found_whole(self, cycles: int) -> None:
        """The operator has seen the specimen whole after a block that ended at this count."""
        self.dismiss(cycles)
        self.watched.steady_cycles = max(self.watched.steady_cycles, cycles)
        self.watched.uncounted_turns = 0

    def undo_dismissal(self) -> None:
        """Restore the moments that the last dismissal took. Earlier dismissals stand."""
        for index, moment in enumerate(self.moments):
            if moment.cycles in self.last_dismissed:
                self.moments[index] = replace(moment, dismissed=False)
        self.last_dismissed = []

    def dump(self) -> dict[str, Any]:
        """As a campaign stores it, ready for JSON."""
        stored = dict(vars(self))
        stored["moments"] = [moment.dump() for moment in self.moments]
        stored["watched"] = asdict(self.watched)
        return stored

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> Self:
        """From what `dump` gave, in this version or any earlier one."""
        if "moments" not in stored:
            return cls._load_alarms_only(stored)
        return cls(
            moments=[Moment.load(each) for each in stored["moments"]],
            watched=WatchProgress(**stored["watched"]),
            unwatched_cycles=stored["unwatched_cycles"],
            last_dismissed=stored["last_dismissed"],
        )

    @classmethod
    def _load_alarms_only(cls, stored: Mapping[str, Any]) -> Self:
        """As versions up to 0.2.0 stored them."""
        dismissed = [replace(Moment.load(each), dismissed=True) for each in stored.get("dismissed", ())]
        alarms = [Moment.load(each) for each in stored["suspects"]]
        steady_rpm = stored.get("steady_rpm")
        steady_cycles = stored.get("steady_cycles", 0)
        turns_in_two_samples = 2 * (steady_rpm or 0) / 60
        watched = WatchProgress(steady_rpm, steady_cycles, calm_cycles=steady_cycles + turns_in_two_samples)
        return cls(
            moments=dismissed + alarms,
            watched=watched,
            unwatched_cycles=stored.get("unwatched_cycles", 0),
            last_dismissed=[moment.cycles for moment in dismissed],
        )

    def _join_least_likely(self) -> None:
        """Make one moment of the two least likely. Alarms are the last to be joined."""
        alarms = self.alarms
        others = [moment for moment in ranked(self.moments) if moment not in alarms]
        by_importance = alarms + others
        kept = by_importance[-2]
        removed = by_importance[-1]
        joined = replace(_joined(kept, removed), reason=Phrase(Cause.SEVERAL_MOMENTS))
        self.moments.remove(removed)
        self.moments[self.moments.index(kept)] = joined


def _same_unsteady_spell(last: Moment, new: Moment) -> bool:
    """Whether both are parts of one spell of unsteadiness."""
    for moment in (last, new):
        is_unsteadiness = moment.reason.code is Cause.SPEED_UNSTEADY and moment.sign is Suspicion.QUIET
        if not is_unsteadiness or moment.within:
            return False
    if last.dismissed:
        return False
    return last.latest is None or new.earliest <= last.latest


def _joined(one: Moment, other: Moment) -> Moment:
    """A moment that covers both. It is dismissed only if both are, and is as urgent as any that stands."""
    parts = [moment for moment in (one, other) if not moment.dismissed]
    both_dismissed = not parts
    if both_dismissed:
        parts = [one, other]
    signs = [part.sign for part in parts]
    return replace(
        one.covering(other),
        weight=sum(part.weight for part in parts),
        sign=min(signs, key=_SIGNS_BY_URGENCY.index),
        dismissed=both_dismissed,
    )
