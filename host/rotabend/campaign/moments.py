"""With one sensor: the moments at which a specimen may have broken, and the likeliest in hindsight."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any, Self

from rotabend.campaign.causes import STEP_CAUSES
from rotabend.campaign.count import Count
from rotabend.campaign.phrases import Phrase, load_phrase

# Of the whole weight, which a proposal must hold. A measured step is believed sooner than a mere gap.
_STEP_SHARE = 0.8
_NO_STEP_SHARE = 0.9
# “Not broken” is taken to be wrong once in a hundred times. What it has dismissed then weighs no more than
# the last seconds of a run do, so that any later step ranks above it.
_WRONG_DISMISSALS = 0.01
_MOST_DISMISSED_WEIGHT = 4.0
_OLD_ALARM_WEIGHT = 1000.0  # that of a clean step of 5 rpm, for an alarm that was stored without one


class Sign(StrEnum):
    """How strongly a moment speaks of a break. The values are stored."""

    ALARM = "alarm"  # people are called to look
    QUIET = "quiet"  # the run ends as a suspected break, and nobody is woken
    NONE = "none"  # a break would not have shown here, as in every spin-up and coast-down


@dataclass(frozen=True)
class Moment:
    """The break would lie from `cycles - within` to `cycles + missed + within`, as in a `Verdict`."""

    cycles: int
    missed: int | None
    reason: Phrase
    within: int = 0
    weight: float = _OLD_ALARM_WEIGHT  # in proportion to the chance that the break lies here
    sign: Sign = Sign.ALARM
    dismissed: bool = False  # the operator has found the specimen whole since

    @property
    def count(self) -> Count:
        return Count(self.cycles, self.missed)

    @property
    def earliest(self) -> int:
        return max(self.cycles - self.within, 0)

    @property
    def latest(self) -> int | None:
        """None if there is no bound."""
        return None if self.missed is None else self.cycles + self.missed + self.within

    @property
    def suspicious(self) -> bool:
        return self.sign is not Sign.NONE and not self.dismissed

    @property
    def has_step(self) -> bool:
        """Whether the speed was measured to be different afterwards."""
        return self.reason.code in STEP_CAUSES

    @property
    def standing_weight(self) -> float:
        if self.dismissed:
            return min(self.weight * _WRONG_DISMISSALS, _MOST_DISMISSED_WEIGHT)
        return self.weight

    def covering(self, other: "Moment") -> Self:
        """With a range that also holds the other moment."""
        earliest = min(self.earliest, other.earliest)
        missed = None
        if self.latest is not None and other.latest is not None:
            missed = max(self.latest, other.latest) - earliest
        return replace(self, cycles=earliest, missed=missed, within=0)

    def up_to(self, end: Count) -> Self:
        """With a range that does not pass the end of the run."""
        if end.missed is None:
            return self
        most = end.cycles + end.missed
        cycles = min(self.cycles, most)
        missed = most - cycles if self.missed is None else min(self.missed, most - cycles)
        return replace(self, cycles=cycles, missed=missed)

    def dump(self) -> dict[str, Any]:
        return vars(self) | {"reason": self.reason.dump()}

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> Self:
        typed = {"reason": load_phrase(stored["reason"]), "sign": Sign(stored.get("sign", Sign.ALARM))}
        return cls(**{**stored, **typed})


def ranked(moments: Iterable[Moment]) -> list[Moment]:
    """The likeliest first. Of two that are equal, the earlier: a specimen breaks only once."""
    return sorted(moments, key=lambda moment: (-moment.standing_weight, moment.cycles))


def shares(moments: Sequence[Moment]) -> list[float]:
    """The chance of each, if the specimen broke at one of them."""
    total = sum(moment.standing_weight for moment in moments)
    return [moment.standing_weight / total if total else 1 / len(moments) for moment in moments]


def proposal(moments: Iterable[Moment]) -> Moment:
    """The likeliest moment. Where it has close rivals, its range is widened to hold them too."""
    in_order = ranked(moments)
    proposed = in_order[0]
    needed = _STEP_SHARE if proposed.has_step else _NO_STEP_SHARE
    held = 0.0
    for moment, share in zip(in_order, shares(in_order), strict=True):
        if moment is not in_order[0]:
            proposed = proposed.covering(moment)
        held += share
        if held >= needed:
            break
    return proposed
