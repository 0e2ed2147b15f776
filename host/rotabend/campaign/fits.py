"""The S-N curves of a set of points. Every face gets its curves here, so that they all agree."""

from dataclasses import dataclass
from functools import cached_property

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.sn import AUTO, SeriesComparison, SnFit, compare_series, fit_sn
from rotabend.campaign.points import SnPoints
from rotabend.errors import InputError
from rotabend.language.message import explain


@dataclass(frozen=True)
class SeriesFit:
    """The fit of some points, or else the reason why they have none."""

    name: str
    points: SnPoints
    fit: SnFit | None
    why_no_curve: str = ""


@dataclass(frozen=True)
class SnFits:
    """A fit is slow, so each is made when it is first asked for."""

    points: SnPoints
    model: str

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
        try:
            fit = fit_sn(points.stress_mpa, points.cycles, points.runout, self.model)
            # These are computed on first use, and only then may the data turn out to be too little.
            _ = fit.slope_interval, fit.fatigue_limit_interval, fit.warnings
        except TooLittleDataError as error:
            return SeriesFit(name, points, None, explain(error))
        return SeriesFit(name, points, fit)


def fit_series(points: SnPoints, model: str | None = None) -> SnFits:
    """Fit the points as a whole and series by series. Too little data gives a reason, and no error."""
    return SnFits(points, model or AUTO)
