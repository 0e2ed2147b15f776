"""What the speed has shown so far of a break, on a rig with one sensor. It is part of `ResumeState`."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from rotabend.campaign.causes import Cause
from rotabend.campaign.moments import Moment, Sign, ranked
from rotabend.campaign.phrases import Phrase
from rotabend.recording.speed_steps import Finding, Kind, Watched

MOST_MOMENTS = 12  # a list that a person can still choose from
_POINT_TURNS = 120  # a step that is placed more closely than this, two samples, is given as one count
_RISE_AND_FALL = {
    Kind.STEP: (Cause.SPEED_RISE, Cause.SPEED_FALL),
    Kind.GAP: (Cause.RISE_AFTER_GAP, Cause.FALL_AFTER_GAP),
}
_WITHOUT_STEP = {
    Kind.STEP: Cause.SPEED_UNSTEADY,
    Kind.UNSTEADY: Cause.SPEED_UNSTEADY,
    Kind.GAP: Cause.SPEED_UNSEEN,
    Kind.RAMP: Cause.SPEED_RAMP,
}


def moment_of(found: Finding, missed: int | None) -> Moment:
    """`missed` bounds the turns that had gone uncounted by then."""
    sign = Sign.ALARM if found.alarming else Sign.QUIET
    if found.kind is Kind.RAMP:
        sign = Sign.NONE
    earliest = max(found.earliest, 0)
    turns = found.latest - earliest
    moment = Moment(earliest, missed, _reason(found), 0, found.weight, sign)
    if found.kind is Kind.STEP and turns <= _POINT_TURNS:
        return replace(moment, cycles=earliest + turns // 2, within=turns - turns // 2)
    return replace(moment, missed=moment.count.widened(turns).missed)


def _reason(found: Finding) -> Phrase:
    if not found.step_rpm:
        return Phrase(_WITHOUT_STEP[found.kind])
    rose, fell = _RISE_AND_FALL[found.kind]
    if found.step_rpm > 0:
        return Phrase(rose, rise=found.step_rpm)
    return Phrase(fell, fall=-found.step_rpm)


@dataclass
class Suspicions:
    moments: list[Moment] = field(default_factory=list)  # in the order in which they were found
    watched: Watched = field(default_factory=Watched)
    unwatched_cycles: int = 0  # in all of the gaps
    last_dismissed: list[int] = field(default_factory=list)  # their `cycles`, so that it can be undone

    @property
    def alarms(self) -> list[Moment]:
        """Those that call for a look at the specimen, the likeliest first."""
        return ranked(each for each in self.moments if each.sign is Sign.ALARM and not each.dismissed)

    def add(self, moment: Moment) -> None:
        """However long the run, the list stays short and no moment is lost: the least likely are joined."""
        moments = self.moments
        if moments and _goes_on(moments[-1], moment):
            moment = _joined(moments.pop(), moment)
        moments.append(moment)
        if len(moments) > MOST_MOMENTS:
            *_, one, other = sorted(ranked(moments), key=lambda each: each not in self.alarms)
            moments.remove(other)
            moments[moments.index(one)] = replace(_joined(one, other), reason=Phrase(Cause.SEVERAL_MOMENTS))

    def dismiss(self, until: int) -> None:
        """The operator has seen the specimen whole after this count. That answers every alarm, too."""
        self.last_dismissed = []
        for index, each in enumerate(self.moments):
            answered = each.sign is Sign.ALARM or each.cycles + (each.missed or 0) <= until
            if answered and not each.dismissed:
                self.moments[index] = replace(each, dismissed=True)
                self.last_dismissed.append(each.cycles)

    def found_whole(self, cycles: int) -> None:
        """The operator has seen the specimen whole after a block that ended at this count."""
        self.dismiss(cycles)
        self.watched.steady_cycles = max(self.watched.steady_cycles, cycles)
        self.watched.uncounted_turns = 0

    def undo_dismissal(self) -> None:
        for index, each in enumerate(self.moments):
            if each.cycles in self.last_dismissed:
                self.moments[index] = replace(each, dismissed=False)
        self.last_dismissed = []

    def dump(self) -> dict[str, Any]:
        moments = [moment.dump() for moment in self.moments]
        return vars(self) | {"moments": moments, "watched": asdict(self.watched)}

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> Self:
        if "moments" not in stored:
            return cls._load_alarms_only(stored)
        moments = [Moment.load(each) for each in stored["moments"]]
        return cls(
            moments, Watched(**stored["watched"]), stored["unwatched_cycles"], stored["last_dismissed"]
        )

    @classmethod
    def _load_alarms_only(cls, stored: Mapping[str, Any]) -> Self:
        """As versions up to 0.2.0 stored them."""
        dismissed = [replace(Moment.load(each), dismissed=True) for each in stored.get("dismissed", ())]
        moments = [*dismissed, *map(Moment.load, stored["suspects"])]
        watched = Watched(stored.get("steady_rpm"), stored.get("steady_cycles", 0))
        watched.calm_cycles = watched.steady_cycles + 2 * (watched.steady_rpm or 0) / 60  # two samples on
        return cls(moments, watched, stored.get("unwatched_cycles", 0), [each.cycles for each in dismissed])


def _goes_on(last: Moment, new: Moment) -> bool:
    """Whether both are parts of one spell of unsteadiness."""
    alike = all(each.reason.code is Cause.SPEED_UNSTEADY and each.sign is Sign.QUIET for each in (last, new))
    overlap = last.latest is None or new.earliest <= last.latest
    return alike and overlap and not (last.dismissed or last.within or new.within)


def _joined(one: Moment, other: Moment) -> Moment:
    """It stands, and is as urgent, if either part is."""
    parts = [each for each in (one, other) if not each.dismissed] or [one, other]
    return replace(
        one.covering(other),
        weight=sum(each.weight for each in parts),
        sign=min((each.sign for each in parts), key=list(Sign).index),
        dismissed=parts[0].dismissed,
    )
