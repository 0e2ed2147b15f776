"""What is asked of an S-N curve, and its answers."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.sn import SnFit
from rotabend.errors import InputError
from rotabend.language.message import Message, say

_LEAST_SHARE = 0.5
_MOST_SHARE = 0.999


class Answers(NamedTuple):
    """None for what was not asked, and for what the data cannot give."""

    median_cycles: float | None = None
    design_cycles: float | None = None
    median_strength_mpa: float | None = None
    design_strength_mpa: float | None = None


@dataclass(frozen=True)
class Question:
    """Lives at a stress, strengths at a life, and the shares for the design curve."""

    at_mpa: float | None = None
    life: float | None = None
    survival: float = 0.9
    confidence: float = 0.95

    def __post_init__(self) -> None:
        if self.at_mpa is not None and not (math.isfinite(self.at_mpa) and self.at_mpa > 0):
            raise InputError(
                say("There is no life at {stress:g} MPa: give a stress above zero.", stress=self.at_mpa)
            )
        if self.life is not None and not self.life > 0:
            raise InputError(
                say("There is no strength at {cycles:g} cycles: give a life above zero.", cycles=self.life)
            )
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

    def answers(self, fit: SnFit) -> Answers:
        """The lives and strengths that were asked for. All are None unless life falls as the stress rises."""
        if not fit.has_negative_slope:
            return Answers()
        median = None
        design = None
        median_mpa = None
        design_mpa = None
        if self.at_mpa is not None:
            median = fit.median_cycles(self.at_mpa)
            if fit.has_design_curve:
                design = fit.design_cycles(self.at_mpa, self.survival, self.confidence)
        if self.life is not None:
            median_mpa = fit.strength_mpa(self.life)
            with suppress(TooLittleDataError):
                if fit.has_design_curve:
                    design_mpa = fit.design_strength_mpa(self.life, self.survival, self.confidence)
        return Answers(median, design, median_mpa, design_mpa)

    def warnings(self, fit: SnFit) -> tuple[str, ...]:
        """The fit's reasons to doubt the answers at this stress, this life and this survival."""
        found: list[str] = []
        if self.at_mpa is not None:
            found += fit.warnings_at(self.at_mpa)
        if self.life is not None:
            found += fit.warnings_at_life(self.life)
        found += fit.warnings_at_survival(self.survival)
        return tuple(found)


NO_QUESTION = Question()
