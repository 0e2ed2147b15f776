"""The S-N curve that a plan rests on: a prediction, or the fit of a campaign's series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from rotabend.campaign.points import SnPoints
from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.common.result import Fact
from rotabend.errors import InputError
from rotabend.language.message import Message, say
from rotabend.language.numbers import format_life
from rotabend.mechanics.fatigue.prediction import Prediction
from rotabend.mechanics.working import Working

if TYPE_CHECKING:
    from rotabend.analysis.sn import SnFit
    from rotabend.campaign.fits import SnFits


@dataclass(frozen=True)
class MeasuredCurve:
    """A fit's median curve, which answers as a prediction does."""

    fit: "SnFit"
    points: SnPoints
    model_title: Message
    yield_mpa: None = None

    @property
    def limit_mpa(self) -> float | None:
        """The fatigue limit, if the model has one."""
        return self.fit.fatigue_limit_mpa

    @property
    def warnings(self) -> tuple[str, ...]:
        """Of the specimens and of the fit."""
        return (*self.points.warnings, *self.fit.warnings)

    def cycles(self, stress_mpa: float) -> float:
        """The median life. It is infinite under a fatigue limit."""
        return self.fit.median_cycles(stress_mpa)

    def strength_mpa(self, cycles: float) -> float:
        """The median strength at this life."""
        return self.fit.strength_mpa(cycles)

    def warnings_at(self, stress_mpa: float) -> tuple[str, ...]:
        """What to know before trusting a life at this stress."""
        return self.fit.warnings_at(stress_mpa)

    def facts(self) -> list[Fact]:
        """Where the lives come from."""
        values = {"count": self.fit.specimens, "model": self.model_title}
        if self.points.simulated:
            source = say("the measured median curve of {count} SIMULATED specimens ({model})", **values)
        else:
            source = say("the measured median curve of {count} specimens ({model})", **values)
        # Translators: the label of the curve that the fatigue lives are read from.
        return [Fact(say("Lives from"), source)]


Curve = Prediction | MeasuredCurve


def runs_of(runs: Sequence[Run], series: str | None) -> list[Run]:
    """The runs of one series; with None, of the latest specimen's."""
    if series is None and runs:
        series = runs[-1].specimen.group
    return [run for run in runs if run.specimen.group == series]


@lru_cache(maxsize=1)
def fits_of(points: SnPoints) -> "SnFits":
    """Slow the first time. Each part of a plan asks for the same fit."""
    from rotabend.campaign.fits import fit_series

    return fit_series(points)


def measured_curve(runs: Sequence[Run], series: str | None = None) -> MeasuredCurve:
    """Slow. Raises InputError where the series gives no curve yet."""
    from rotabend.analysis.sn import MODELS

    whole = fits_of(select_points(runs_of(runs, series))).whole
    if whole.fit is None:
        raise InputError(whole.why_no_curve)
    if not whole.fit.has_negative_slope:
        raise InputError(whole.fit.warnings[0])
    return MeasuredCurve(whole.fit, whole.points, MODELS[whole.fit.model].title)


def curve_kind(curve: Curve | None) -> str | None:
    """For JSON."""
    if curve is None:
        return None
    if isinstance(curve, MeasuredCurve):
        return "measured"
    return "prediction"


def explained_cycles(curve: Curve, stress_mpa: float, working: Working) -> float:
    """The life at this stress, with a line in the working."""
    cycles = curve.cycles(stress_mpa)
    if isinstance(curve, Prediction) and 1 < cycles < math.inf:
        line = curve.line
        return working.step(
            "N", "({S}/{a})^(1/{b})", cycles, say("cycles"), S=stress_mpa, a=line.a_mpa, b=line.b
        )
    working.note(
        say(
            "N = {life}, read from the curve at {stress:.5g} MPa", life=format_life(cycles), stress=stress_mpa
        )
    )
    return cycles
