"""What is asked of the specimens. It loads no fitting code, so the window can use it at once."""

import math
from dataclasses import dataclass

from rotabend.common.inputs import Count, Number
from rotabend.errors import InputError
from rotabend.language.message import Message, for_operator, say

_LEAST_SHARE = 0.5
_MOST_SHARE = 0.999

LIFE = Count(say("Life"), say("cycles"), low=1)
SCATTER = Number(
    say("Known scatter"), "%", 0.5, 30, remedy=say("Give the standard deviation in per cent of the mean.")
)
SCATTER_NOT_USED = for_operator(say("The known scatter is not used: it is only for a staircase alone."))


@dataclass(frozen=True, kw_only=True)
class Question:
    """Lives at some stresses, strengths at some lives, and the shares for the design curve."""

    stresses: tuple[float, ...] = ()
    lives: tuple[float, ...] = ()  # with none, each series has a life of its own
    survival: float = 0.9
    confidence: float = 0.95
    scatter_percent: float | None = None

    def __post_init__(self) -> None:
        for stress in self.stresses:
            if not (math.isfinite(stress) and stress > 0):
                raise InputError(
                    say("There is no life at {stress:g} MPa: give a stress above zero.", stress=stress)
                )
        for life in self.lives:
            if not life > 0:
                raise InputError(
                    say("There is no strength at {cycles:g} cycles: give a life above zero.", cycles=life)
                )
        if self.scatter_percent is not None:
            SCATTER.check(self.scatter_percent)
        if not _LEAST_SHARE <= self.survival <= _MOST_SHARE:
            raise InputError(
                say(
                    "A survival of {percent:g}% is out of range: give from {least:g} to {most:g}.",
                    percent=100 * self.survival,
                    least=100 * _LEAST_SHARE,
                    most=100 * _MOST_SHARE,
                )
            )
        if not _LEAST_SHARE <= self.confidence <= _MOST_SHARE:
            raise InputError(
                say(
                    "A confidence of {percent:g}% is out of range: give from {least:g} to {most:g}.",
                    percent=100 * self.confidence,
                    least=100 * _LEAST_SHARE,
                    most=100 * _MOST_SHARE,
                )
            )

    @property
    def design_label(self) -> Message:
        """The design curve's name, with its survival and confidence in percent."""
        # Translators: "design" as in a design curve, the one that a part is sized by.
        return say(
            "Design: {survival:g}% survival, {confidence:g}% confidence",
            survival=100 * self.survival,
            confidence=100 * self.confidence,
        )

    @property
    def scatter(self) -> float | None:
        """The known scatter, as a share of the mean."""
        if self.scatter_percent is None:
            return None
        return self.scatter_percent / 100


NO_QUESTION = Question()
