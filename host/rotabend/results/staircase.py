"""From a campaign or a table to its staircase, as numbers, text and a figure."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from rotabend.analysis.staircase import Estimate, StaircaseFit, fit_staircase, outcomes_at_limit
from rotabend.campaign.points import SnPoints
from rotabend.campaign.selection import sn_points
from rotabend.language.language import ENGLISH, Language
from rotabend.language.message import Message, by_face, say, sentences
from rotabend.language.numbers import format_count
from rotabend.results.points import is_campaign
from rotabend.results.text import Row, how_read_rows, result_text, specimens_row
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.tables.read import read_staircase_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class StaircaseReport:
    fit: StaircaseFit
    points: SnPoints
    source: str
    limit_cycles: float | None
    warnings: tuple[str, ...]

    @property
    def title(self) -> Message:
        # Translators: the staircase, or up-and-down, method of finding a fatigue strength.
        return say("Staircase of {source}", source=self.source)

    def summary(self) -> dict[str, object]:
        """The object that `rotabend staircase --json` prints."""
        fit = self.fit
        return asdict(fit.best) | {
            "method": "dixon-mood" if fit.dixon_mood else "maximum-likelihood",
            "event": fit.event if fit.dixon_mood else None,
            "step": fit.step,
            "maximum_likelihood": asdict(fit.likelihood),
            "mean_interval": fit.bounds and list(fit.bounds.mean_interval),
            "design_strength": fit.design_strength,
            "unit": self.points.unit,
            "specimens": len(fit.stress),
            "runouts": int(fit.runout.sum()),
            "limit_cycles": self.limit_cycles,
            "simulated": self.points.simulated,
            "warnings": list(self.warnings),
        }

    def rows(self) -> list[Row]:
        fit = self.fit
        rows = [specimens_row(len(fit.stress), int(fit.runout.sum()))]
        if self.limit_cycles:
            rows.append((say("Run-out"), say("{cycles} cycles", cycles=format_count(self.limit_cycles))))
        if fit.dixon_mood:
            # Translators: the two authors of a method.
            rows.append((say("Dixon-Mood"), self._estimate(fit.dixon_mood)))
            if fit.event == "runout":
                rows.append(("", say("counting the run-outs, in steps of {step:.4g}", step=fit.step)))
            else:
                rows.append(("", say("counting the failures, in steps of {step:.4g}", step=fit.step)))
        # Translators: the label of the estimate by maximum likelihood.
        return [*rows, (say("Likelihood"), self._estimate(fit.likelihood)), *self._bounds()]

    def text(self) -> Message:
        rows = how_read_rows(self.points.how_read) + self.rows()
        return result_text(self.title, rows, self.warnings, self.points.simulated)

    def figure(self, language: Language = ENGLISH, *, bare: bool = False) -> "Figure":
        """A bare one has no title and no warnings: it is for a document that gives them itself."""
        from rotabend.results.staircase_figure import staircase_plot  # matplotlib loads slowly

        plot = staircase_plot(language, self.fit, self.points.unit)
        if not bare:
            plot.add_title_and_warnings(self.title, self.warnings, simulated=self.points.simulated)
        return plot.figure

    def _bounds(self) -> Iterator[Row]:
        bounds, design, unit = self.fit.bounds, self.fit.design_strength, self.points.unit
        if bounds is None:
            yield say("Mean"), say("These specimens give no interval and no design strength: test more.")
            return
        low, high = bounds.mean_interval
        yield say("Mean"), say("95% interval {low:.4g} to {high:.4g} {unit}", low=low, high=high, unit=unit)
        if design is None:
            yield say("Design strength"), say("None: the scatter may be as large as the mean. Test more.")
            return
        yield (
            say("Design strength"),
            say("{strength:.4g} {unit}, for 90% survival with 95% confidence", strength=design, unit=unit),
        )
        yield say("Assumed"), say("A normal strength, and a step of half to twice its standard deviation.")

    def _estimate(self, estimate: Estimate) -> Message:
        mean, deviation, unit = estimate.mean, estimate.standard_deviation, self.points.unit
        if mean is None:
            return say("not determined")
        if deviation is None:
            return say("mean {mean:.5g} {unit}; standard deviation not determined", mean=mean, unit=unit)
        return say(
            "mean {mean:.5g} {unit}; standard deviation {deviation:.4g}",
            mean=mean,
            unit=unit,
            deviation=deviation,
        )


def staircase_report(
    path: Path, *, series: Sequence[str] = (), reading: TableOptions = AS_WRITTEN
) -> StaircaseReport:
    points = sn_points(path) if is_campaign(path, reading) else read_staircase_table(path, reading)
    return staircase_of(points.of_series(*series), path.name)


def staircase_of(points: SnPoints, source: str) -> StaircaseReport:
    names, runout = points.specimens, np.array(points.runout, bool)
    limit, outlasted, too_short = outcomes_at_limit(np.array(points.cycles, float), runout)
    warnings = [
        say("{name} is left out: it was stopped well short of the run-out.", name=names[row])
        for row in np.flatnonzero(too_short)
    ]
    warnings += [
        say("{name} counts as a run-out: it broke only after the limit.", name=names[row])
        for row in np.flatnonzero(outlasted & ~runout)
    ]
    if len(points.series_names) > 1:
        problem = say("The specimens are of different series or materials.")
        warnings.append(sentences(problem, by_face(terminal=say("Choose one with --series."))))
    fit = fit_staircase(np.array(points.stress_mpa, float)[~too_short], outlasted[~too_short])
    return StaircaseReport(fit, points, source, limit, (*fit.warnings, *warnings, *points.warnings))
