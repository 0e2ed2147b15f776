"""From campaigns or tables to their S-N curves, and what is asked of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.sn import SnFit, fit_sn
from rotabend.analysis.sn.compare import SeriesComparison, compare_series
from rotabend.analysis.sn.data import SnData
from rotabend.analysis.sn.least_squares import spreadsheet_line
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.mechanics.fatigue.prediction import Prediction
from rotabend.results.points import joined, of_series, read_points
from rotabend.results.sn_text import sn_rows
from rotabend.results.text import result_text
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.tables.read import SnTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_SERIES = 8  # that one plot can tell apart


@dataclass(frozen=True)
class Question:
    """Lives at a stress, strengths at a life, and the shares for the design curve."""

    at_mpa: float | None = None
    life: float | None = None
    survival: float = 0.9
    confidence: float = 0.95

    def __post_init__(self) -> None:
        if self.at_mpa is not None and not (math.isfinite(self.at_mpa) and self.at_mpa > 0):
            raise InputError(f"There is no life at {self.at_mpa:g} MPa: give a stress above zero.")
        if self.life is not None and not self.life > 0:
            raise InputError(f"There is no strength at {self.life:g} cycles: give a life above zero.")
        for name, share in (("survival", self.survival), ("confidence", self.confidence)):
            if not 0.5 <= share <= 0.999:
                raise InputError(f"A {name} of {100 * share:g}% is out of range: give from 50 to 99.9.")


NO_QUESTION = Question()


@dataclass(frozen=True)
class Series:
    name: str
    data: SnData
    fit: SnFit | None  # None with too little data


@dataclass(frozen=True)
class SnReport:
    """`fit` is through all of the specimens. `series` is empty unless there are several."""

    fit: SnFit
    source: str
    simulated: bool = False
    question: Question = field(default=NO_QUESTION)
    source_warnings: tuple[str, ...] = ()
    how_read: str = ""
    series: tuple[Series, ...] = ()
    comparison: SeriesComparison | None = None
    prediction: Prediction | None = None  # drawn over the curve

    @cached_property
    def lives(self) -> tuple[float, float] | None:
        """The median and the design life at the stress asked for."""
        fit, asked = self.fit, self.question
        if asked.at_mpa is None or not fit.falls:
            return None
        return fit.median_cycles(asked.at_mpa), fit.design_cycles(
            asked.at_mpa, asked.survival, asked.confidence
        )

    @cached_property
    def strengths(self) -> tuple[float, float | None] | None:
        """The median and the design strength at the life asked for. The data may give no design strength."""
        fit, asked = self.fit, self.question
        if asked.life is None or not fit.falls:
            return None
        median = fit.strength_mpa(asked.life)
        try:
            return median, fit.design_strength_mpa(asked.life, asked.survival, asked.confidence)
        except TooLittleDataError:
            return median, None

    @property
    def warnings(self) -> tuple[str, ...]:
        fit, asked = self.fit, self.question
        at = () if asked.at_mpa is None else fit.warnings_at(asked.at_mpa)
        at_life = () if asked.life is None else fit.warnings_at_life(asked.life)
        predicted = self.prediction.warnings if self.prediction else ()
        return (*fit.warnings, *at, *at_life, *self.source_warnings, *predicted)

    def summary(self) -> dict[str, object]:
        """The object that `rotabend sn --json` prints."""
        asked, line = self.question, spreadsheet_line(self.fit.data)
        median, design = self.lives or (None, None)
        median_mpa, design_mpa = self.strengths or (None, None)
        return _curve_summary(self.fit) | {
            "at_mpa": asked.at_mpa,
            "median_cycles": median,
            "design_cycles": design,
            "life_cycles": asked.life,
            "median_strength_mpa": median_mpa,
            "design_strength_mpa": design_mpa,
            "survival": asked.survival,
            "confidence": asked.confidence,
            "spreadsheet_form": line and {"exponent": line.exponent, "coefficient_mpa": line.coefficient},
            "series": [{"name": s.name, "curve": s.fit and _curve_summary(s.fit)} for s in self.series],
            "comparison": self.comparison
            and {"p_value": self.comparison.p_value, "differ": self.comparison.differ},
            "prediction": self.prediction and self.prediction.summary(),
            "simulated": self.simulated,
            "warnings": list(self.warnings),
        }

    def text(self) -> str:
        rows = [("Read", self.how_read)] if self.how_read else []
        rows += sn_rows(self) + (self.prediction.rows() if self.prediction else [])
        return result_text(self.title, rows, self.warnings, self.simulated)

    def figure(self) -> "Figure":
        from rotabend.results.sn_figure import sn_figure  # matplotlib loads slowly, and --no-plot needs none

        return sn_figure(self)

    @property
    def title(self) -> str:
        return say("S-N curve of {source}", source=self.source)


def _curve_summary(fit: SnFit) -> dict[str, object]:
    return {
        "model": fit.model,
        "reason": fit.reason,
        "specimens": fit.specimens,
        "runouts": fit.runouts,
        "intercept": fit.intercept,
        "slope": fit.slope,
        "sigma": fit.sigma,
        "slope_interval": list(fit.slope_interval),
        "fatigue_limit_mpa": fit.fatigue_limit_mpa,
        "fatigue_limit_interval_mpa": fit.fatigue_limit_interval,
        "parameters": fit.parameters,
        "warnings": list(fit.warnings),
    }


def sn_report(
    *paths: Path,
    model: str = "auto",
    question: Question = NO_QUESTION,
    series: Sequence[str] = (),
    multi_load: bool = False,
    reading: TableOptions = AS_WRITTEN,
) -> SnReport:
    """Read campaigns or tables, and fit them. Each of several files is a series of its own."""
    names = [path.stem for path in paths]
    names = names if len(set(names)) == len(names) else [str(path) for path in paths]
    tables = {
        name: read_points(p, reading, multi_load=multi_load) for name, p in zip(names, paths, strict=True)
    }
    table = of_series(joined(tables) if len(tables) > 1 else tables[names[0]], series)
    source = ", ".join(path.name for path in paths) + (f", series {', '.join(series)}" if series else "")
    return fit_points(table, source, model, question)


def fit_points(
    table: SnTable, source: str, model: str = "auto", question: Question = NO_QUESTION
) -> SnReport:
    try:
        fit = fit_sn(table.stress_mpa, table.cycles, table.runout, model)
    except InputError as error:  # what was left out may be the very reason that too little remains
        raise type(error)(" ".join([str(error), *table.warnings])) from error
    names, warnings = list(dict.fromkeys(table.series)), list(table.warnings)
    series, comparison = [], None
    if len(names) > 1:
        mixed = say(
            "The main curve goes through {count} different series or materials together: "
            "fit one alone with --series.",
            count=len(names),
        )
        warnings.insert(0, mixed)
    if 1 < len(names) <= MAX_SERIES:
        series = [_series(of_series(table, [name]), name, model, warnings) for name in names]
        fitted = {each.name: each.data for each in series if each.fit}
        comparison = compare_series(fitted) if len(fitted) > 1 else None
    return SnReport(
        fit, source, table.simulated, question, tuple(warnings), table.how_read, tuple(series), comparison
    )


def _series(table: SnTable, name: str, model: str, warnings: list[str]) -> Series:
    name, data = name or "-", SnData.checked(table.stress_mpa, table.cycles, table.runout)
    try:
        return Series(name, data, fit_sn(data.stress, data.cycles, data.runout, model))
    except TooLittleDataError:
        warnings.append(say("Series {name} has too little data for a curve of its own.", name=name))
        return Series(name, data, None)
