"""Every analysis that a report's data allows."""

import math
from contextlib import suppress
from dataclasses import dataclass

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.campaign.fits import SeriesFit, fit_series
from rotabend.campaign.points import MPA, SnPoints
from rotabend.language.message import explain
from rotabend.report.source import Source
from rotabend.report.staircases import staircases
from rotabend.results.sn import SnReport, report_of
from rotabend.results.staircase import StaircaseReport
from rotabend.results.thermal import ThermalReport, thermal_report


@dataclass(frozen=True)
class Analyses:
    curves: tuple[SeriesFit, ...]  # by series, or one through all of them
    together: SnReport | None  # the series side by side, if `curves` is by series
    staircases: dict[str, StaircaseReport]
    thermal: ThermalReport | None
    why_no_thermal: str  # empty too if no temperature was measured


def analyse(source: Source, model: str) -> Analyses:
    return Analyses(*_curves(source.points, model), staircases(source.points), *_thermal(source))


def _curves(points: SnPoints, model: str) -> tuple[tuple[SeriesFit, ...], SnReport | None]:
    if points.unit != MPA or any(map(math.isnan, points.cycles)):  # a staircase of loads, or with no lives
        return (), None
    fits = fit_series(points, model)
    if not (fits.can_be_compared and any(each.fit for each in fits.series)):
        return (fits.whole,), None
    with suppress(TooLittleDataError):
        return fits.series, report_of(fits, "")
    return fits.series, None


def _thermal(source: Source) -> tuple[ThermalReport | None, str]:
    """Of the longest run that has temperatures."""
    measured = [run for run, log in source.counted if log.motor_c]
    if not measured:
        return None, ""
    longest = max(measured, key=lambda run: sum(block.duration_s for block in run.blocks))
    try:
        return thermal_report(source.path, specimen=longest.specimen.id), ""
    except TooLittleDataError as error:
        return None, explain(error)
