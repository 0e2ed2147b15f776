"""From a campaign or a table to its staircase, as numbers, text and a figure."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from rotabend.analysis.staircase import Estimate, StaircaseFit, fit_staircase, outcomes_at_limit
from rotabend.language.message import say
from rotabend.language.numbers import format_count
from rotabend.results.points import of_series, read_points
from rotabend.results.text import result_text
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.tables.read import SnTable, read_staircase_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class StaircaseReport:
    fit: StaircaseFit
    table: SnTable
    source: str
    limit_cycles: float | None
    warnings: tuple[str, ...]

    def summary(self) -> dict[str, object]:
        """The object that `rotabend staircase --json` prints."""
        fit = self.fit
        return asdict(fit.best) | {
            "method": "dixon-mood" if fit.dixon_mood else "maximum-likelihood",
            "event": fit.event if fit.dixon_mood else None,
            "step": fit.step,
            "maximum_likelihood": asdict(fit.likelihood),
            "unit": self.table.unit,
            "specimens": len(fit.stress),
            "runouts": int(fit.runout.sum()),
            "limit_cycles": self.limit_cycles,
            "simulated": self.table.simulated,
            "warnings": list(self.warnings),
        }

    def rows(self) -> list[tuple[str, str]]:
        fit, whole = self.fit, int(self.fit.runout.sum())
        count = len(fit.stress)
        counts = say(
            "{all} (failures {broken}, run-outs {whole})", all=count, broken=count - whole, whole=whole
        )
        rows = [(say("Specimens"), counts)]
        if self.limit_cycles:
            rows.append((say("Run-out"), say("{cycles} cycles", cycles=format_count(self.limit_cycles))))
        if fit.dixon_mood:
            counted = (
                say("counting the run-outs, in steps of {step:.4g}", step=fit.step)
                if fit.event == "runout"
                else say("counting the failures, in steps of {step:.4g}", step=fit.step)
            )
            rows += [("Dixon-Mood", self._estimate(fit.dixon_mood)), ("", counted)]
        return [*rows, (say("Likelihood"), self._estimate(fit.likelihood))]

    def _estimate(self, estimate: Estimate) -> str:
        mean, deviation, unit = estimate.mean, estimate.standard_deviation, self.table.unit
        if mean is None:
            return say("not determined")
        if deviation is None:
            return say("mean {mean:.5g} {unit}; standard deviation not determined", mean=mean, unit=unit)
        return say("mean {mean:.5g} {unit}; standard deviation {sd:.4g}", mean=mean, unit=unit, sd=deviation)

    @property
    def title(self) -> str:
        return say("Staircase of {source}", source=self.source)

    def text(self) -> str:
        read = [("Read", self.table.how_read)] if self.table.how_read else []
        return result_text(self.title, read + self.rows(), self.warnings, self.table.simulated)

    def figure(self) -> "Figure":
        from matplotlib.ticker import MaxNLocator

        from rotabend.results.figures import CURVE, DATA, MUTED, add_legend, add_warnings, new_figure

        fit, best = self.fit, self.fit.best
        figure, axes = new_figure(self.title, self.table.simulated)
        order = np.arange(1, len(fit.stress) + 1)
        axes.set(xlabel=say("Specimen, in test order"), ylabel=say("Level ({unit})", unit=self.table.unit))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.plot(order, fit.stress, color=MUTED, lw=0.8)
        broken, whole = ~fit.runout, fit.runout
        axes.plot(
            order[broken],
            fit.stress[broken],
            "o",
            color=DATA,
            label=say("Failure ({count})", count=broken.sum()),
        )
        label = say("Run-out ({count})", count=whole.sum())
        axes.plot(order[whole], fit.stress[whole], "o", color=DATA, mfc="white", label=label)
        if best.mean is not None:
            axes.axhline(best.mean, color=CURVE, label=say("Mean, {mean:.5g}", mean=best.mean))
            if spread := best.standard_deviation:
                label = say("One standard deviation either side")
                axes.axhspan(
                    best.mean - spread, best.mean + spread, color=CURVE, alpha=0.12, lw=0, label=label
                )
        add_warnings(axes, self.warnings)
        add_legend(figure)
        return figure


def staircase_report(
    path: Path, *, series: Sequence[str] = (), reading: TableOptions = AS_WRITTEN
) -> StaircaseReport:
    return staircase_of(
        of_series(read_points(path, reading, read_table=read_staircase_table), series), path.name
    )


def staircase_of(table: SnTable, source: str) -> StaircaseReport:
    limit, outlasted, too_short = outcomes_at_limit(table.cycles, table.runout)
    warnings = [
        say("{name} is left out: it was stopped well short of the run-out.", name=table.specimens[row])
        for row in np.flatnonzero(too_short)
    ] + [
        say("{name} counts as a run-out: it broke only after the limit.", name=table.specimens[row])
        for row in np.flatnonzero(outlasted & ~table.runout)
    ]
    if len(set(table.series)) > 1:
        warnings.append(say("The specimens are of different series or materials: choose one with --series."))
    fit = fit_staircase(table.stress_mpa[~too_short], outlasted[~too_short])
    return StaircaseReport(fit, table, source, limit, (*fit.warnings, *warnings, *table.warnings))
