"""From campaigns or tables to their S-N curves, as numbers, text and a figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.sn import AUTO, SeriesComparison, SnFit
from rotabend.analysis.sn.least_squares import spreadsheet_line
from rotabend.campaign.fits import SeriesFit, SnFits, fit_series
from rotabend.campaign.points import SnPoints
from rotabend.language.language import ENGLISH, Language
from rotabend.language.message import Message, by_face, say, sentences
from rotabend.mechanics.fatigue.prediction import Prediction
from rotabend.results.points import read_points
from rotabend.results.sn_question import NO_QUESTION, Answers, Question
from rotabend.results.sn_text import answer_rows, curve_rows, series_rows
from rotabend.results.text import Row, how_read_rows, result_text
from rotabend.tables.options import AS_WRITTEN, TableOptions

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_UNNAMED = "-"  # stands for the name of the specimens that have no series


@dataclass(frozen=True)
class SnReport:
    """`fit` is through all of the specimens. `series` is empty unless there are several."""

    fit: SnFit
    source: str
    simulated: bool = False
    question: Question = NO_QUESTION
    source_warnings: tuple[str, ...] = ()
    how_read: str = ""
    series: tuple[SeriesFit, ...] = ()
    comparison: SeriesComparison | None = None
    prediction: Prediction | None = None  # drawn over the curve
    stopped: int = 0  # of the unbroken specimens, those that ended short of the cycle limit
    log_log: bool = False

    @cached_property
    def answers(self) -> Answers:
        return self.question.answers(self.fit)

    @property
    def title(self) -> Message:
        return say("S-N curve of {source}", source=self.source)

    @property
    def warnings(self) -> tuple[str, ...]:
        predicted = self.prediction.warnings if self.prediction else ()
        return (*self.fit.warnings, *self.question.warnings(self.fit), *self.source_warnings, *predicted)

    def summary(self) -> dict[str, object]:
        """The object that `rotabend sn --json` prints."""
        asked, answers, line = self.question, self.answers, spreadsheet_line(self.fit.data)
        return _curve_summary(self.fit) | {
            "at_mpa": asked.at_mpa,
            "median_cycles": answers.median_cycles,
            "design_cycles": answers.design_cycles,
            "life_cycles": asked.life,
            "median_strength_mpa": answers.median_strength_mpa,
            "design_strength_mpa": answers.design_strength_mpa,
            "survival": asked.survival,
            "confidence": asked.confidence,
            "spreadsheet_form": line and {"exponent": line.exponent, "coefficient_mpa": line.coefficient},
            "series": [
                {"name": each.name or _UNNAMED, "curve": each.fit and _curve_summary(each.fit)}
                for each in self.series
            ],
            "comparison": self.comparison
            and {"p_value": self.comparison.p_value, "differ": self.comparison.differ},
            "prediction": self.prediction and self.prediction.summary(),
            "simulated": self.simulated,
            "warnings": list(self.warnings),
        }

    def rows(self, *, formulas: bool = True) -> list[Row]:
        rows = [
            *curve_rows(self.fit, self.stopped, formulas=formulas),
            *answer_rows(self.question, self.answers),
        ]
        if self.fit.has_design_curve and not self.series:
            rows.append((say("Assumed"), self.fit.design_basis))
        for each in self.series:
            if each.fit:
                rows += series_rows(each.name or _UNNAMED, each.fit)
        if self.comparison:
            rows.append((say("Comparison"), self.comparison.sentence))
        return rows

    def text(self) -> Message:
        rows = how_read_rows(self.how_read) + self.rows()
        if self.prediction:
            rows += self.prediction.rows()
        return result_text(self.title, rows, self.warnings, self.simulated)

    def check_figure(self, language: Language = ENGLISH) -> "Figure":
        """The residual plot and the probability plot."""
        from rotabend.results.sn_check_figure import check_figure

        return check_figure(language, self.fit)

    def figure(self, language: Language = ENGLISH, *, bare: bool = False) -> "Figure":
        """A bare one has no title and no warnings: it is for a document that gives them itself."""
        from rotabend.results.sn_figure import series_warnings, sn_plot  # matplotlib loads slowly

        plot = sn_plot(language, self.fit, self.series, self.question, self.prediction, self.stopped)
        if self.log_log:
            plot.log_stress_axis()
        if not bare:
            warnings = series_warnings(self.series) if self.series else self.warnings
            plot.add_title_and_warnings(self.title, warnings, simulated=self.simulated)
        return plot.figure


def sn_report(
    *paths: Path,
    model: str = AUTO,
    question: Question = NO_QUESTION,
    series: Sequence[str] = (),
    multi_load: bool = False,
    reading: TableOptions = AS_WRITTEN,
) -> SnReport:
    """Read campaigns or tables, and fit them. Each of several files is a series of its own."""
    points = read_points(paths, reading, multi_load=multi_load).of_series(*series)
    source = ", ".join(path.name for path in paths)
    if series:
        source = say("{source}, series {series}", source=source, series=", ".join(series))
    return report_of(fit_series(points, model), source, question)


def report_of(fits: SnFits, source: str, question: Question = NO_QUESTION) -> SnReport:
    """Raises TooLittleDataError if no curve goes through the points as a whole."""
    points, whole = fits.points, fits.whole
    if whole.fit is None:  # what was left out may be the very reason that too little remains
        raise TooLittleDataError(whole.why_no_curve, *points.warnings)
    series = fits.series if fits.can_be_compared else ()
    warnings = [*mixed_series_warnings(points), *points.warnings]
    warnings += [
        say("Series {name} has too little data for a curve of its own.", name=each.name or _UNNAMED)
        for each in series
        if each.fit is None
    ]
    return SnReport(
        whole.fit,
        source,
        points.simulated,
        question,
        tuple(warnings),
        points.how_read,
        series,
        fits.comparison,
        stopped=points.stopped,
    )


def mixed_series_warnings(points: SnPoints) -> tuple[Message, ...]:
    count = len(points.series_names)
    if count < 2:
        return ()
    problem = say("The main curve goes through {count} different series or materials together.", count=count)
    remedy = by_face(
        terminal=say("Fit one alone with --series."),
        window=say("To fit one alone, choose it under “Series”."),
    )
    return (sentences(problem, remedy),)


def _curve_summary(fit: SnFit) -> dict[str, object]:
    return {
        "model": fit.model,
        "reason": fit.reason,
        "cause": fit.cause,
        "specimens": fit.specimens,
        "runouts": fit.runouts,
        "intercept": fit.intercept,
        "slope": fit.slope,
        "sigma": fit.sigma,
        "slope_interval": list(fit.slope_interval),
        "fatigue_limit_mpa": fit.fatigue_limit_mpa,
        "fatigue_limit_interval_mpa": fit.fatigue_limit_interval,
        "parameters": fit.parameters,
        "basquin": fit.basquin and {"coefficient_mpa": fit.basquin[0], "exponent": fit.basquin[1]},
        "warnings": list(fit.warnings),
    }
