"""The thermal plot: the log, the fitted curve and its plateau."""

from itertools import pairwise

import numpy as np

from rotabend.analysis.inputs import Flags, Floats
from rotabend.analysis.thermal import ThermalFit
from rotabend.analysis.thermal.sensor import wild_readings
from rotabend.language.language import Language
from rotabend.language.message import Message, say
from rotabend.results.figures import BOUND, CURVE, DATA, MUTED, Plot
from rotabend.tables.logs import ThermalTable

_MAX_POINTS = 3000


def thermal_plot(language: Language, fit: ThermalFit, log: ThermalTable, limit_c: float | None) -> Plot:
    """The readings of `log` with the curve that was fitted to them. With no `limit_c`, no limit is drawn."""
    plot = Plot(language, say("Time (min)"), say("Temperature (°C)"))
    axes = plot.axes
    time = log.time_min

    def draw(values: Floats, chosen: Flags, marker: str, colour: str, size: float, label: Message) -> None:
        rows = np.flatnonzero(chosen & ~np.isnan(values))
        if len(rows):
            rows = rows[_extremes(values[rows])]
            axes.plot(
                time[rows], values[rows], marker, color=colour, ms=size, label=plot.text(label), clip_on=False
            )

    size = 1.5
    colour = "0.4"
    if len(time) < 200:
        size = 5
        colour = DATA
    wild = np.zeros_like(fit.used)
    if fit.wild_readings:
        wild = wild_readings(time, log.temperature_c)
    draw(log.temperature_c, fit.used, "o", colour, size, say("Motor"))
    draw(log.temperature_c, ~(fit.used | wild), "+", MUTED, size + 1, say("Motor, not fitted"))
    draw(log.ambient_c, ~wild_readings(time, log.ambient_c), "s", "0.72", size, say("Room"))
    _draw_curve(plot, fit)
    _draw_levels(plot, fit, limit_c)
    # Translators: in a plot's legend, readings of a faulty sensor that are far from their neighbours.
    label = say("Wild, left out")
    # A wild reading stands at the frame, so that it cannot squash the others.
    draw(log.temperature_c.clip(*axes.get_ylim()), wild, "x", BOUND, 5, label)
    if fit.stops_min:
        axes.broken_barh(
            [(start, end - start) for start, end in fit.stops_min],
            (0, 1),
            transform=axes.get_xaxis_transform(),
            color=MUTED,
            alpha=0.18,
            linewidth=0,
            label=plot.text(say("Motor off")),
        )
    plot.add_legend()
    return plot


def _draw_curve(plot: Plot, fit: ThermalFit) -> None:
    even = fit.start_min + (fit.end_min - fit.start_min) * np.linspace(0, 1, 1500) ** 2
    time = np.union1d(even, np.ravel(fit.stops_min + fit.gaps_min))
    curve = fit.temperature_at(time)
    not_fitted = list(fit.gaps_min)
    if not fit.cooling_fitted:
        not_fitted += fit.stops_min
    for start, end in not_fitted:
        curve[(time > start) & (time <= end)] = np.nan
    label = say("First-order fit")
    if fit.fast_rate_per_min:
        label = say("Fit with two time constants")
    elif fit.time_constant_min is not None:
        label = say("First-order fit, time constant {time:.4g} min", time=fit.time_constant_min)
    plot.axes.plot(time, curve, color=CURVE, linewidth=2, label=plot.text(label))


def _draw_levels(plot: Plot, fit: ThermalFit, limit_c: float | None) -> None:
    """A limit or a barely bounded plateau may lie far from the log, and is then left out."""
    axes = plot.axes
    bottom, top = axes.get_ylim()
    ceiling = top + 1.5 * (top - bottom)
    if fit.plateau_c is not None and fit.plateau_c < ceiling:
        label = say("Plateau, {plateau:.1f} °C", plateau=fit.plateau_c)
        axes.axhline(fit.plateau_c, linestyle="--", color=BOUND, label=plot.text(label))
    if limit_c is not None and bottom < limit_c < ceiling:
        label = say("Limit, {limit:g} °C", limit=limit_c)
        axes.axhline(limit_c, linestyle=":", color=DATA, label=plot.text(label))
    low, high = fit.plateau_interval_c
    bottom, top = axes.get_ylim()
    if low < ceiling:
        reach = low
        if high is not None:
            reach = min(high, ceiling)
        top = max(top, reach + 0.08 * (reach - bottom))
        if high is None:
            band_top = top
            label = say("Plateau, 95%: above {low:.1f} °C, no upper end", low=low)
        else:
            band_top = high
            label = say("Plateau, 95%: {low:.2f} to {high:.2f} °C", low=low, high=high)
        axes.axhspan(low, band_top, color=BOUND, alpha=0.12, lw=0, label=plot.text(label))
    axes.set_ylim(bottom, top)


def _extremes(values: Floats) -> list[int]:
    """Thin a long log to the lowest and highest reading of each block, so that no spike is hidden."""
    if len(values) <= _MAX_POINTS:
        return list(range(len(values)))
    edges = np.linspace(0, len(values), _MAX_POINTS // 2 + 1).astype(int)
    rows = []
    for start, stop in pairwise(edges):
        block = values[start:stop]
        rows.append(int(start + np.argmin(block)))
        rows.append(int(start + np.argmax(block)))
    return rows
