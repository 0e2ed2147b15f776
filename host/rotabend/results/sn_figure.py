"""The S-N plot: stress against log cycles, with run-outs as arrows."""

from collections import Counter
from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline

from rotabend.analysis.sn.data import SnData
from rotabend.language.message import say
from rotabend.results.figures import BOUND, CURVE, DATA, MUTED, add_legend, add_warnings, new_figure
from rotabend.results.sn_curves import drawable, sn_curves, stress_span
from rotabend.results.sn_text import design_label, model_name
from rotabend.results.text import printable

if TYPE_CHECKING:
    from rotabend.results.sn import SnReport

# An arrow that starts at the edge of the point's marker.
_ARROW = Outline(
    [(0.25, 0), (1, 0), (0.75, 0.16), (1, 0), (0.75, -0.16)],
    [Outline.MOVETO, Outline.LINETO, Outline.MOVETO, Outline.LINETO, Outline.LINETO],
)
# Okabe and Ito's colours, which the colour-blind can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#1a1a1a", "#cc79a7", "#e69f00", "#56b4e9", "#8a8a8a")
_MARKERS, _DASHES = "os^Dvph*", ("-", "--", "-.", ":") * 2


def sn_figure(report: "SnReport") -> Figure:
    figure, axes = new_figure(report.title, report.simulated)
    axes.set(xscale="log", xlabel=say("Cycles, N"), ylabel=say("Stress, S (MPa)"))
    axes.grid(which="minor", axis="x", color="0.96")
    cycles = report.fit.data.cycles
    shortest = _draw_series(axes, report) if report.series else _draw_curve(axes, report)
    # The specimens set the scale: a line may run far beyond them at the stress of a low run-out.
    axes.set_xlim(min(cycles.min(), max(shortest, cycles.min() / 10)) / 2, cycles.max() * 4)
    if prediction := report.prediction:
        low, high = axes.get_ylim()
        axes.plot(
            *prediction.corners(), "-.", color=MUTED, lw=2, label=f"PREDICTION. {prediction.description}"
        )
        axes.set_ylim(
            min(low, 0.95 * prediction.strength_mpa(cycles.max())),
            max(high, 1.05 * prediction.strength_mpa(cycles.min())),
        )
    own = tuple(f"{each.name}: {text}" for each in report.series if each.fit for text in each.fit.warnings)
    add_warnings(axes, own if report.series else report.warnings)
    add_legend(figure)
    return figure


def _draw_curve(axes: Axes, report: "SnReport") -> float:
    fit, asked = report.fit, report.question
    failures = say("Failure ({count})", count=fit.specimens - fit.runouts)
    _draw_points(axes, fit.data, DATA, "o", failures, say("Run-out ({count})", count=fit.runouts))
    curves = sn_curves(fit, asked.survival, asked.confidence)
    if curves is None:
        return float(fit.data.cycles.min())
    stress = curves.stress
    axes.fill_betweenx(
        stress, *curves.band, color=CURVE, alpha=0.14, lw=0, label=say("95% band of the median")
    )
    axes.plot(curves.median, stress, color=CURVE, lw=1.8, label=say("50% survival"))
    axes.plot(curves.survival_90, stress, ":", color=CURVE, lw=1.2, label=say("90% and 10% survival"))
    axes.plot(curves.survival_10, stress, ":", color=CURVE, lw=1.2)
    axes.plot(curves.design, stress, "--", color=BOUND, label=design_label(report))
    axes.text(0.98, 0.97, model_name(fit), transform=axes.transAxes, ha="right", va="top", color=CURVE)
    return float(curves.design.min())


def _draw_series(axes: Axes, report: "SnReport") -> float:
    for series, colour, marker, dash in zip(report.series, _COLOURS, _MARKERS, _DASHES, strict=False):
        _draw_points(axes, series.data, colour, marker)
        style = {"color": colour, "linestyle": dash if series.fit and series.fit.falls else "none"}
        # The space keeps matplotlib from hiding a name that starts with an underscore.
        axes.plot([], [], marker=marker, label=f" {printable(series.name)[:45]}")[0].set(**style)
        if series.fit and series.fit.falls:
            stress = stress_span(series.fit)
            axes.plot(drawable(series.fit.curve(stress)), stress)[0].set(**style)
            low, high = series.fit.band(stress)
            axes.fill_betweenx(stress, drawable(low), drawable(high), color=colour, alpha=0.12, lw=0)
    axes.text(0.98, 0.97, say("Medians, with 95% bands"), transform=axes.transAxes, ha="right", va="top")
    return float(report.fit.data.cycles.min())


def _draw_points(
    axes: Axes, data: SnData, colour: str, marker: str, failures: str = "", runouts: str = ""
) -> None:
    style = {"linestyle": "none", "color": colour, "zorder": 3}
    axes.plot(data.cycles[data.failed], data.stress[data.failed], marker=marker, ms=5.5, label=failures)[
        0
    ].set(**style)
    if not data.runout.any():
        return
    whole = data.cycles[data.runout], data.stress[data.runout]
    axes.plot(*whole, marker=marker, ms=6, mfc="none", label=runouts)[0].set(**style)
    axes.plot(*whole, marker=_ARROW, ms=26, mfc="none")[0].set(**style)
    for point, count in Counter(zip(*whole, strict=True)).items():
        if count > 1:  # run-outs at one load share one limit, and hide each other
            axes.annotate(f"×{count}", point, (15, 0), textcoords="offset points", va="center", size=8)
