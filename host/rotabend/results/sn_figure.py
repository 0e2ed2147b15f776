"""The S-N plot: stress against log cycles, with run-outs as arrows."""

from collections import Counter
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.path import Path as Outline

from rotabend.analysis.sn import MODELS, SnData, SnFit
from rotabend.campaign.fits import SeriesFit
from rotabend.language.language import Language
from rotabend.language.message import Message, figures, say
from rotabend.mechanics.fatigue.prediction import Prediction
from rotabend.results import legend
from rotabend.results.figures import BOUND, CURVE, DATA, MUTED, Plot
from rotabend.results.sn_curves import drawable, sn_curves, stress_span
from rotabend.results.sn_question import Question
from rotabend.results.text import series_name

# An arrow that starts at the edge of the point's marker.
_ARROW = Outline(
    [(0.25, 0), (1, 0), (0.75, 0.16), (1, 0), (0.75, -0.16)],
    [Outline.MOVETO, Outline.LINETO, Outline.MOVETO, Outline.LINETO, Outline.LINETO],
)
# Okabe and Ito's colours, which the colour-blind can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#1a1a1a", "#cc79a7", "#e69f00", "#56b4e9", "#8a8a8a")
_MARKERS, _DASHES = "os^Dvph*", ("-", "--", "-.", ":") * 2


def sn_plot(
    language: Language,
    fit: SnFit,
    series: Sequence[SeriesFit],
    asked: Question,
    prediction: Prediction | None,
    stopped: int,
) -> Plot:
    """The curve of each of `series`, or with none that of `fit`."""
    plot = Plot(language, legend.CYCLES_AXIS, legend.STRESS_AXIS)
    axes, cycles = plot.axes, fit.data.cycles
    axes.set_xscale("log")
    axes.grid(which="minor", axis="x", color="0.96")
    shortest = cycles.min()
    if series:
        _draw_series(plot, series)
    else:
        shortest = _draw_curve(plot, fit, asked, stopped)
    # The specimens set the scale: a line may run far beyond them at the stress of a low run-out.
    axes.set_xlim(min(cycles.min(), max(shortest, cycles.min() / 10)) / 2, cycles.max() * 4)
    if prediction:
        low, high = axes.get_ylim()
        label = say("PREDICTION. {description}", description=prediction.description)
        axes.plot(*prediction.corners(), "-.", color=MUTED, lw=2, label=plot.text(label))
        axes.set_ylim(
            min(low, 0.95 * prediction.strength_mpa(cycles.max())),
            max(high, 1.05 * prediction.strength_mpa(cycles.min())),
        )
    plot.add_legend()
    return plot


def series_warnings(series: Sequence[SeriesFit]) -> tuple[Message, ...]:
    return tuple(
        figures("{series}: {warning}", series=series_name(each.name), warning=warning)
        for each in series
        if each.fit
        for warning in each.fit.warnings
    )


def _draw_curve(plot: Plot, fit: SnFit, asked: Question, stopped: int) -> float:
    """Returns the shortest life that is drawn."""
    axes, text = plot.axes, plot.text
    failures, runouts = legend.failures(fit.specimens - fit.runouts), legend.runouts(fit.runouts, stopped)
    _draw_points(axes, fit.data, DATA, "o", text(failures), text(runouts))
    curves = sn_curves(fit, asked.survival, asked.confidence)
    if curves is None:
        return float(fit.data.cycles.min())
    stress = curves.stress
    axes.fill_betweenx(stress, *curves.band, color=CURVE, alpha=0.14, lw=0, label=text(legend.BAND))
    axes.plot(curves.median, stress, color=CURVE, lw=1.8, label=text(legend.MEDIAN))
    axes.plot(curves.survival_90, stress, ":", color=CURVE, lw=1.2, label=text(legend.SCATTER))
    axes.plot(curves.survival_10, stress, ":", color=CURVE, lw=1.2)
    if curves.design is not None:
        axes.plot(curves.design, stress, "--", color=BOUND, label=text(asked.design_label))
    model = text(MODELS[fit.model].title)
    axes.text(0.98, 0.97, model, transform=axes.transAxes, ha="right", va="top", color=CURVE)
    return float((curves.survival_90 if curves.design is None else curves.design).min())


def _draw_series(plot: Plot, series: Sequence[SeriesFit]) -> None:
    axes = plot.axes
    for each, colour, marker, dash in zip(series, _COLOURS, _MARKERS, _DASHES, strict=False):
        points, fit = each.points, each.fit
        _draw_points(axes, SnData.checked(points.stress_mpa, points.cycles, points.runout), colour, marker)
        # The space keeps matplotlib from hiding a name that starts with an underscore.
        label = f" {plot.text(series_name(each.name))}"
        axes.plot(
            [],
            [],
            marker=marker,
            color=colour,
            ls=dash if fit and fit.has_negative_slope else "none",
            label=label,
        )
        if fit and fit.has_negative_slope:
            stress = stress_span(fit)
            axes.plot(drawable(fit.curve(stress)), stress, color=colour, ls=dash)
            low, high = fit.band(stress)
            axes.fill_betweenx(stress, drawable(low), drawable(high), color=colour, alpha=0.12, lw=0)
    axes.text(0.98, 0.97, plot.text(legend.MEDIANS_AND_BANDS), transform=axes.transAxes, ha="right", va="top")


def _draw_points(
    axes: Axes, data: SnData, colour: str, marker: str, failures: str = "", runouts: str = ""
) -> None:
    failed = data.cycles[data.failed], data.stress[data.failed]
    axes.plot(*failed, marker=marker, ms=5.5, ls="none", color=colour, zorder=3, label=failures)
    if not data.runout.any():
        return
    ran_out = data.cycles[data.runout], data.stress[data.runout]
    axes.plot(*ran_out, marker=marker, ms=6, mfc="none", ls="none", color=colour, zorder=3, label=runouts)
    axes.plot(*ran_out, marker=_ARROW, ms=26, mfc="none", ls="none", color=colour, zorder=3)
    for point, count in Counter(zip(*ran_out, strict=True)).items():
        if count > 1:  # run-outs at one load share one limit, and hide each other
            axes.annotate(f"×{count}", point, (15, 0), textcoords="offset points", va="center", size=8)
