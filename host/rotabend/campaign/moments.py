"""With one sensor: the moments at which a specimen may have broken, and which of them is the likeliest."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

from rotabend.campaign.causes import STEP_CAUSES
from rotabend.campaign.count import Count
from rotabend.campaign.phrases import Phrase, load_phrase

# The range of a proposal must hold this share of the chance of all the moments. Less is asked when the
# likeliest moment is a measured step in speed, which is better evidence than a gap in the log.
_SHARE_NEEDED_WITH_STEP = 0.8
_SHARE_NEEDED_WITHOUT_STEP = 0.9
# The operator's “Not broken” is taken to be wrong once in a hundred times.
_CHANCE_OF_WRONG_DISMISSAL = 0.01
# A dismissed moment weighs no more than the last seconds of a run do, so that any later step ranks above it.
_MOST_DISMISSED_WEIGHT = 4.0
# An alarm that was stored without a weight gets the weight of a clean step of 5 rpm.
_DEFAULT_ALARM_WEIGHT = 1000.0


class Suspicion(StrEnum):
    """How strongly a moment suggests a break. The values are stored in campaigns, so they never change."""

    ALARM = "alarm"  # People are called to look at the specimen.
    QUIET = "quiet"  # Nobody is called, but the run ends as a suspected break.
    NONE = "none"  # Nothing was seen, but a break would not have shown. Each spin-up and coast-down is so.


@dataclass(frozen=True)
class Moment:
    """A range of cycles in which the specimen may have broken.

    The range is from `cycles - within` to `cycles + missed + within`, as in a `Verdict`. The names of the
    fields are stored in campaigns, so they never change.
    """

    cycles: int
    missed: int | None  # None means that the range has no upper end.
    reason: Phrase
    within: int = 0
    weight: float = _DEFAULT_ALARM_WEIGHT  # It is in proportion to the chance that the break lies here.
    sign: Suspicion = Suspicion.ALARM
    dismissed: bool = False  # The operator has found the specimen whole after this moment.

    @property
    def count(self) -> Count:
        """The cycles together with their bound. It does not include `within`."""
        return Count(self.cycles, self.missed)

    @property
    def earliest(self) -> int:
        """The lower end of the range, in cycles."""
        return max(self.cycles - self.within, 0)

    @property
    def latest(self) -> int | None:
        """The upper end of the range, in cycles. None if there is no bound."""
        if self.missed is None:
            return None
        return self.cycles + self.missed + self.within

    @property
    def suspicious(self) -> bool:
        """Whether this moment is a reason to end the run as a suspected break."""
        return self.sign is not Suspicion.NONE and not self.dismissed

    @property
    def has_step(self) -> bool:
        """Whether the speed was measured to be different afterwards."""
        return self.reason.code in STEP_CAUSES

    @property
    def effective_weight(self) -> float:
        """The weight by which it is ranked. A dismissal lowers it, but not to zero."""
        if self.dismissed:
            return min(self.weight * _CHANCE_OF_WRONG_DISMISSAL, _MOST_DISMISSED_WEIGHT)
        return self.weight

    def covering(self, other: "Moment") -> Self:
        """Return this moment with its range widened to hold the other's range too."""
        earliest = min(self.earliest, other.earliest)
        if self.latest is None or other.latest is None:
            missed = None
        else:
            missed = max(self.latest, other.latest) - earliest
        return replace(self, cycles=earliest, missed=missed, within=0)

    def up_to(self, end: Count) -> Self:
        """Return this moment with its count limited to the highest count at which the run can have ended."""
        if end.missed is None:
            return self
        most_cycles = end.cycles + end.missed
        cycles = min(self.cycles, most_cycles)
        missed = most_cycles - cycles
        if self.missed is not None:
            missed = min(self.missed, missed)
        return replace(self, cycles=cycles, missed=missed)

    def dump(self) -> dict[str, Any]:
        """Return the fields in a form that can be stored as JSON."""
        stored = dict(vars(self))
        stored["reason"] = self.reason.dump()
        return stored

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> Self:
        """Make a moment from what `dump` gave. A field that older versions lack gets its default."""
        fields = dict(stored)
        fields["reason"] = load_phrase(stored["reason"])
        fields["sign"] = Suspicion(stored.get("sign", Suspicion.ALARM))
        return cls(**fields)


def ranked(moments: Iterable[Moment]) -> list[Moment]:
    """Sort moments, the likeliest first. In a tie the earlier is first: a specimen breaks only once."""
    return sorted(moments, key=lambda moment: (-moment.effective_weight, moment.cycles))


def shares(moments: Sequence[Moment]) -> list[float]:
    """Return the chance of each moment, from 0 to 1, given that the specimen broke at one of them."""
    total_weight = sum(moment.effective_weight for moment in moments)
    if not total_weight:
        return [1 / len(moments) for _ in moments]
    return [moment.effective_weight / total_weight for moment in moments]


def proposal(moments: Iterable[Moment]) -> Moment:
    """Return the moment to propose as the break. There must be at least one moment.

    It is the likeliest one. If that alone is not likely enough, its range is widened to hold the next
    likeliest ones too.
    """
    likeliest_first = ranked(moments)
    likeliest = likeliest_first[0]
    if likeliest.has_step:
        share_needed = _SHARE_NEEDED_WITH_STEP
    else:
        share_needed = _SHARE_NEEDED_WITHOUT_STEP

    proposed = likeliest
    share_held = 0.0
    for moment, share in zip(likeliest_first, shares(likeliest_first), strict=True):
        if moment is not likeliest:
            proposed = proposed.covering(moment)
        share_held += share
        if share_held >= share_needed:
            break
    return proposed
