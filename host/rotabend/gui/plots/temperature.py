"""The motor's and the room's temperatures, with the thermal fit and the plateau that it predicts."""

import math
from typing import TYPE_CHECKING

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from rotabend.campaign.channels import MOTOR_C, ROOM_C
from rotabend.campaign.history import History
from rotabend.campaign.records import LogEvent
from rotabend.gui.plots.strip import Strip, tooltip
from rotabend.gui.theme import theme
from rotabend.gui.widgets import label, set_role
from rotabend.language.current import tr, worded
from rotabend.language.message import say_in

if TYPE_CHECKING:
    from rotabend.analysis.thermal import ThermalFit

_LEAST_RANGE_K = 4.0
_FIT_POINTS = 300


def plateau_text(fit: "ThermalFit") -> str:
    """The predicted plateau in words, with its 95% interval rounded outwards, or with its lower bound."""
    low, high = fit.plateau_interval_c
    if high is None or fit.plateau_c is None:
        return tr("Plateau not yet known: anywhere above {low} °C", low=math.floor(low))
    interval = tr(
        "95%: {low:.1f} to {high:.1f} °C", low=math.floor(low * 10) / 10, high=math.ceil(high * 10) / 10
    )
    if fit.warnings:
        return tr(
            "Plateau perhaps {plateau_c:.0f} °C ({interval}). Point here for cautions",
            plateau_c=fit.plateau_c,
            interval=interval,
        )
    return tr("Plateau {plateau_c:.1f} °C ({interval})", plateau_c=fit.plateau_c, interval=interval)


class TemperatureStrip(Strip):
    """The plot of temperatures. Its owner lays out the labels `key` (the legend) and `note`."""

    def __init__(self) -> None:
        super().__init__(tr("Temperature against time"))
        self.interval = pg.LinearRegionItem(orientation="horizontal", movable=False, pen=pg.mkPen(None))
        self.plateau = pg.InfiniteLine(angle=0)
        self.addItem(self.interval)
        self.addItem(self.plateau)
        self.room = self.add_curve()
        self.motor = self.add_curve()
        self.fitted = self.add_curve()
        self.key = label()
        self.key.setTextFormat(Qt.TextFormat.RichText)  # it holds nothing of the user's
        self.note = label(role="muted")
        self._drawn: object = None
        self._plateau_c: float | None = None

    def show_log(
        self,
        history: History,
        span_s: tuple[float, float],
        events: list[LogEvent],
        fit: "ThermalFit | None",
        why_no_fit: str,
    ) -> None:
        """Draw the temperatures between these times, with the fit. With no fit, `note` shows `why_no_fit`."""
        colours = theme.colours
        to_draw = (fit, why_no_fit, colours)
        if to_draw != self._drawn:
            self._plateau_c = self._show_plateau(fit, why_no_fit)
            self._drawn = to_draw
        plateau_c = self._plateau_c
        values = [history.trace(channel).within(span_s) for channel in (MOTOR_C, ROOM_C)]
        if plateau_c is not None:
            values.append(np.array([plateau_c]))
        shown = np.concatenate(values)
        if len(shown):
            low = shown.min()
            high = shown.max()
        else:
            low = high = 20
        spare = max(_LEAST_RANGE_K - (high - low), 0) / 2
        self.frame(span_s, (low - spare, high + spare), events)
        self.draw(self.motor, history.trace(MOTOR_C), colours.second, 2)
        self.draw(self.room, history.trace(ROOM_C), colours.accent)
        self._show_curve(fit, span_s)
        self._show_key(history, fit)

    def _show_key(self, history: History, fit: "ThermalFit | None") -> None:
        colours = theme.colours
        entries = [
            (len(history.trace(MOTOR_C).value), colours.second, "━", tr("Motor")),
            (len(history.trace(ROOM_C).value), colours.accent, "━", tr("Room")),
            (fit, colours.text, "╍", worded(say_in("curve", "Fit"))),
            (self._plateau_c is not None, colours.muted, "┈", tr("Plateau")),
        ]
        parts = []
        for present, colour, line, name in entries:
            if present:
                parts.append(f'<span style="color: {colour}">{line * 2}</span> {name}')
        self.key.setText("\N{EN SPACE}\N{EN SPACE}".join(parts))

    def _show_note(self, fit: "ThermalFit | None", why_no_fit: str) -> None:
        role = "muted"
        tip_lines = []
        if fit:
            self.note.setText(plateau_text(fit))
            if fit.warnings:
                role = "warning"
            basis = tr("Fitted to {samples:,.0f} readings from across the run.", samples=fit.samples)
            tip_lines = [*map(worded, fit.warnings), basis]
        else:
            self.note.setText(worded(why_no_fit))
        set_role(self.note, role)
        self.note.setToolTip(tooltip(tip_lines))

    def _show_plateau(self, fit: "ThermalFit | None", why_no_fit: str) -> float | None:
        """Draw the plateau and return it. One with no upper bound is not drawn: a line claims too much."""
        self._show_note(fit, why_no_fit)
        plateau_c = None
        if fit and fit.plateau_interval_c[1] is not None:
            plateau_c = fit.plateau_c
        self.plateau.setVisible(plateau_c is not None)
        self.interval.setVisible(plateau_c is not None)
        if fit and plateau_c is not None:
            shade = QColor(theme.colours.muted)
            shade.setAlpha(40)
            self.interval.setBrush(shade)
            self.interval.setRegion(fit.plateau_interval_c)
            self.plateau.setPen(pg.mkPen(theme.colours.muted, style=Qt.PenStyle.DotLine))
            self.plateau.setValue(plateau_c)
        return plateau_c

    def _show_curve(self, fit: "ThermalFit | None", span_s: tuple[float, float]) -> None:
        start_min = span_s[0] / 60
        end_min = span_s[1] / 60
        if not fit or start_min >= fit.end_min or end_min <= fit.start_min:
            self.fitted.clear()
            return
        minutes = np.linspace(max(start_min, fit.start_min), min(end_min, fit.end_min), _FIT_POINTS)
        joined = np.ones(_FIT_POINTS, np.bool_)
        not_fitted_min = fit.gaps_min
        if not fit.cooling_fitted:
            not_fitted_min = fit.gaps_min + fit.stops_min
        for start, end in not_fitted_min:
            joined[:-1] &= (minutes[1:] <= start) | (minutes[:-1] >= end)
        pen = pg.mkPen(theme.colours.text, dash=[5, 6])
        self.fitted.setData(minutes * 60, fit.temperature_at(minutes), connect=joined, pen=pen)
