"""The S-N curves of a set of points. Every face gets its curves here, so that they all agree."""

from dataclasses import dataclass
from functools import cached_property

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.sn import AUTO, SeriesComparison, SnFit, compare_series, fit_sn
from rotabend.campaign.points import SnPoints
from rotabend.language.message import explain

MAX_SERIES = 8  # that one plot can tell apart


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
        return self._fit(names[0] if len(names) == 1 else "", self.points)

    @cached_property
    def series(self) -> tuple[SeriesFit, ...]:
        """One for each of the first MAX_SERIES series."""
        names = self.points.series_names
        if len(names) == 1:
            return (self.whole,)
        return tuple(self._fit(name, self.points.of_series(name)) for name in names[:MAX_SERIES])

    @property
    def can_be_compared(self) -> bool:
        """Whether there are several series, and few enough for a curve each."""
        return 1 < len(self.points.series_names) <= MAX_SERIES

    @cached_property
    def comparison(self) -> SeriesComparison | None:
        """Of the series that have a curve. Raises TooLittleDataError if they have too few failures."""
        if not self.can_be_compared:
            return None
        fitted = {each.name: each.fit.data for each in self.series if each.fit}
        return compare_series(fitted) if len(fitted) > 1 else None

    def _fit(self, name: str, points: SnPoints) -> SeriesFit:
        try:
            fit = fit_sn(points.stress_mpa, points.cycles, points.runout, self.model)
            # These are computed on first use, and only then may the data turn out to be too little.
            _ = fit.slope_interval, fit.fatigue_limit_interval, fit.warnings
        except TooLittleDataError as error:
            return SeriesFit(name, points, None, explain(error))
        return SeriesFit(name, points, fit)


def fit_series(points: SnPoints, model: str = AUTO) -> SnFits:
    """Fit the points as a whole and series by series. Too little data gives a reason, and no error."""
    return SnFits(points, model)
