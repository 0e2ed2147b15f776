"""The S-N curves and the strengths of a set of points. Every face gets them here, so that they all agree."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.interval import Interval
from rotabend.analysis.sn import AUTO, SeriesComparison, SnFit, compare_series, fit_sn
from rotabend.analysis.staircase import StaircaseFit
from rotabend.campaign.points import SnPoints
from rotabend.campaign.staircases import Staircase, find_staircases
from rotabend.campaign.stated_life import round_life, runout_limit
from rotabend.errors import InputError
from rotabend.language.message import explain

_SAME_LIFE = 0.1  # a staircase speaks for a life that is this near to its limit


@dataclass(frozen=True)
class SeriesFit:
    """The fit of some points, or else the reason why they have none."""

    name: str
    points: SnPoints
    fit: SnFit | None
    why_no_curve: str = ""
    lone_staircase: Staircase | None = None  # if the points are a staircase with no finite lives beside it

    @property
    def curve(self) -> SnFit | None:
        """The fit, if life falls with stress in it."""
        if self.fit and self.fit.has_negative_slope:
            return self.fit
        return None

    @property
    def has_strength(self) -> bool:
        """Whether the points give a strength at any life."""
        return bool(self.curve or self.lone_staircase)

    @property
    def has_result(self) -> bool:
        """Whether there is a fit or a strength to show. A fit that rises with stress has no strength."""
        return bool(self.fit or self.lone_staircase)

    @property
    def has_design_curve(self) -> bool:
        """A staircase alone has none: it has one design strength, at its run-out limit."""
        return bool(self.curve and self.curve.has_design_curve) and not self.lone_staircase

    @cached_property
    def runout_limit(self) -> float | None:
        """None if no specimen ran out."""
        return runout_limit(self.points)

    def staircase_at(self, life: float) -> StaircaseFit | None:
        """The staircase, if it is what gives the strength at this life."""
        limit = self.runout_limit
        if self.lone_staircase and limit and math.isclose(life, limit, rel_tol=_SAME_LIFE):
            return self.lone_staircase.fit
        return None

    def median_strength(self, life: float) -> Interval | None:
        """None if the specimens give none."""
        staircase = self.staircase_at(life)
        if staircase:
            return staircase.mean
        if self.curve is None:
            return None
        try:
            median = self.curve.median_strength(life)
        except TooLittleDataError:
            return None
        if self.curve.has_known_slope or self.curve.reaches(median.value):
            return median
        return None

    def design_strength(self, life: float, survival: float, confidence: float) -> float | None:
        """None if the specimens give none, or one that is under half of every stress and of the median."""
        staircase = self.staircase_at(life)
        if staircase:
            return staircase.design_strength(survival, confidence)
        with suppress(TooLittleDataError):
            if self.curve and self.has_design_curve:
                design = self.curve.design_strength_mpa(life, survival, confidence)
                if self.curve.reaches(design) or design >= self.curve.strength_mpa(life) / 2:
                    return design
        return None


@dataclass(frozen=True)
class SnFits:
    """A fit is slow, so each is made when it is first asked for."""

    points: SnPoints
    model: str
    known_scatter: float | None  # for a staircase alone, as a share of its mean

    @cached_property
    def whole(self) -> SeriesFit:
        """One curve through all of the points. It has a name if they are of one series."""
        names = self.points.series_names
        if len(names) == 1:
            return self._fit(names[0], self.points)
        return self._fit("", self.points)

    @cached_property
    def series(self) -> tuple[SeriesFit, ...]:
        """One for each series, however many there are."""
        names = self.points.series_names
        if len(names) == 1:
            return (self.whole,)
        return tuple(self._fit(name, self.points.of_series(name)) for name in names)

    @property
    def has_several_series(self) -> bool:
        """Whether the points are of more than one series."""
        return len(self.points.series_names) > 1

    def life_of(self, series: SeriesFit) -> float:
        """The life at which its strength is stated: its run-out limit, or else the others' shortest.

        With no run-out at all, it is a round life among the failures.
        """
        limit = series.runout_limit or self._shortest_limit
        if limit:
            return limit
        return self._round_life

    @cached_property
    def _shortest_limit(self) -> float | None:
        return min((each.runout_limit for each in self.series if each.runout_limit), default=None)

    @cached_property
    def _round_life(self) -> float:
        """If it can be, it is among the lives of every series."""
        lives = [each.points.cycles for each in self.series if each.curve] or [self.points.cycles]
        ends = (max(map(min, lives)), min(map(max, lives)))
        return round_life(*sorted(ends))

    @property
    def comparison(self) -> SeriesComparison | None:
        """The test of whether the series that have a curve differ. None if there is no such test."""
        if isinstance(self._compared, SeriesComparison):
            return self._compared
        return None

    @property
    def why_not_compared(self) -> str:
        """Empty if they were compared, or if fewer than two series have a curve."""
        if isinstance(self._compared, InputError):
            return explain(self._compared)
        return ""

    @cached_property
    def _compared(self) -> SeriesComparison | InputError | None:
        fitted = {each.name: each.fit.data for each in self.series if each.fit}
        if len(fitted) < 2:
            return None
        try:
            return compare_series(fitted)
        except InputError as refusal:
            return refusal

    def _fit(self, name: str, points: SnPoints) -> SeriesFit:
        staircase = self._lone_staircase(points)
        try:
            fit = fit_sn(points.stress_mpa, points.cycles, points.runout, self.model)
            # These are computed on first use, and only then may the data turn out to be too little.
            _ = fit.slope_interval, fit.fatigue_limit_interval, fit.warnings
        except TooLittleDataError as error:
            return SeriesFit(name, points, None, explain(error), staircase)
        return SeriesFit(name, points, fit, lone_staircase=staircase)

    def _lone_staircase(self, points: SnPoints) -> Staircase | None:
        if self.model != AUTO or len(points.series_names) != 1:  # a model that is named gives the strength
            return None
        for staircase in find_staircases(points).values():
            if staircase.stands_alone(points):
                return staircase.with_scatter(self.known_scatter)
        return None


def fit_series(points: SnPoints, model: str | None = None, known_scatter: float | None = None) -> SnFits:
    """Fit the points as a whole and series by series. Too little data gives a reason, and no error."""
    return SnFits(points, model or AUTO, known_scatter)
