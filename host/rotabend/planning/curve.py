"""The S-N curve that a plan rests on: a prediction, or the fit of a campaign's series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.errors import InputError
from rotabend.language.numbers import format_count
from rotabend.mechanics.fatigue.prediction import Prediction
from rotabend.mechanics.working import Working

if TYPE_CHECKING:
    from rotabend.analysis.sn import SnFit


@dataclass(frozen=True)
class Measured:
    """A fit's median curve, which answers as a prediction does."""

    fit: "SnFit"
    description: str
    warnings: tuple[str, ...]
    yield_mpa: None = None

    @property
    def limit_mpa(self) -> float | None:
        return self.fit.fatigue_limit_mpa

    def cycles(self, stress_mpa: float) -> float:
        return self.fit.median_cycles(stress_mpa)

    def strength_mpa(self, cycles: float) -> float:
        return self.fit.strength_mpa(cycles)

    def warnings_at(self, stress_mpa: float) -> tuple[str, ...]:
        return self.fit.warnings_at(stress_mpa)


Curve = Prediction | Measured


def runs_of(runs: Sequence[Run], series: str | None) -> list[Run]:
    """The runs of one series; with None, of the latest specimen's."""
    name = runs[-1].specimen.group if series is None and runs else series
    return [run for run in runs if run.specimen.group == name]


def measured_curve(runs: Sequence[Run], series: str | None = None) -> Measured:
    """Slow. Raises InputError where the series gives no curve yet."""
    from rotabend.analysis.sn import fit_sn

    points = select_points(runs_of(runs, series))
    fit = fit_sn(points.stress_mpa, points.cycles, points.runout)
    if not fit.falls:
        raise InputError(fit.warnings[0])
    kind = "SIMULATED specimens" if points.simulated else "specimens"
    description = f"the measured median curve of {fit.specimens} {kind} ({fit.model})"
    return Measured(fit, description, (*points.warnings, *fit.warnings))


def source(curve: Curve | None) -> str | None:
    return None if curve is None else "measured" if isinstance(curve, Measured) else "prediction"


def curve_rows(curve: Curve | None) -> list[tuple[str, str]]:
    if curve is None:
        return []
    return [("Lives from", curve.description)] if isinstance(curve, Measured) else curve.rows()


def explained_cycles(curve: Curve, stress_mpa: float, working: Working) -> float:
    cycles = curve.cycles(stress_mpa)
    if isinstance(curve, Prediction) and 1 < cycles < math.inf:
        return working.step(
            "N", "({S}/{a})^(1/{b})", cycles, "cycles", S=stress_mpa, a=curve.line.a_mpa, b=curve.line.b
        )
    working.note(f"N = {life_text(cycles)}, read from the curve at {stress_mpa:.5g} MPa")
    return cycles


def life_text(cycles: float) -> str:
    """To three figures, which is already more than a life can be foretold."""
    if math.isinf(cycles):
        return "unlimited"
    return format_count(float(f"{cycles:.3g}")) if cycles < 1e12 else f"{cycles:.0e}"
