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
    def __init__(self) -> None:
        super().__init__(tr("Temperature against time"))
        self.interval = pg.LinearRegionItem(orientation="horizontal", movable=False, pen=pg.mkPen(None))
        self.plateau = pg.InfiniteLine(angle=0)
        self.addItem(self.interval)
        self.addItem(self.plateau)
        self.room, self.motor, self.fitted = self.add_curve(), self.add_curve(), self.add_curve()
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
        colours = theme.colours
        if (drawn := (fit, why_no_fit, colours)) != self._drawn:
            self._drawn, self._plateau_c = drawn, self._show_plateau(fit, why_no_fit)
        plateau_c = self._plateau_c
        readings = (history.trace(channel).within(span_s) for channel in (MOTOR_C, ROOM_C))
        shown = np.concatenate([*readings, [] if plateau_c is None else [plateau_c]])
        low, high = (shown.min(), shown.max()) if len(shown) else (20, 20)
        spare = max(_LEAST_RANGE_K - (high - low), 0) / 2
        self.frame(span_s, (low - spare, high + spare), events)
        self.draw(self.motor, history.trace(MOTOR_C), colours.second, 2)
        self.draw(self.room, history.trace(ROOM_C), colours.accent)
        self._show_curve(fit, span_s)
        entries = [
            (len(history.trace(MOTOR_C).value), colours.second, "━", tr("Motor")),
            (len(history.trace(ROOM_C).value), colours.accent, "━", tr("Room")),
            (fit, colours.text, "╍", worded(say_in("curve", "Fit"))),
            (plateau_c is not None, colours.muted, "┈", tr("Plateau")),
        ]
        self.key.setText(
            "\N{EN SPACE}\N{EN SPACE}".join(
                f'<span style="color: {colour}">{line * 2}</span> {name}'
                for present, colour, line, name in entries
                if present
            )
        )

    def _show_plateau(self, fit: "ThermalFit | None", why_no_fit: str) -> float | None:
        """A plateau with no upper bound is not drawn, since any line would claim too much."""
        self.note.setText(plateau_text(fit) if fit else worded(why_no_fit))
        set_role(self.note, "warning" if fit and fit.warnings else "muted")
        basis = (
            tr("Fitted to {samples:,.0f} readings from across the run.", samples=fit.samples) if fit else ""
        )
        self.note.setToolTip(tooltip([*map(worded, fit.warnings), basis] if fit else []))
        plateau_c = fit.plateau_c if fit and fit.plateau_interval_c[1] is not None else None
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
        if not fit or span_s[0] / 60 >= fit.end_min or span_s[1] / 60 <= fit.start_min:
            self.fitted.clear()
            return
        minutes = np.linspace(
            max(span_s[0] / 60, fit.start_min), min(span_s[1] / 60, fit.end_min), _FIT_POINTS
        )
        joined = np.ones(_FIT_POINTS, np.bool_)
        for start, end in fit.gaps_min + (() if fit.cooling_fitted else fit.stops_min):
            joined[:-1] &= (minutes[1:] <= start) | (minutes[:-1] >= end)
        pen = pg.mkPen(theme.colours.text, dash=[5, 6])
        self.fitted.setData(minutes * 60, fit.temperature_at(minutes), connect=joined, pen=pen)
