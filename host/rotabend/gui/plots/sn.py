"""The S-N plot: stress against log cycles, with run-outs as arrows."""

import math
from collections import Counter
from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QPainterPath, QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem, QLabel, QVBoxLayout, QWidget

from rotabend.campaign.points import SnPoint
from rotabend.gui.plots.base import Plot
from rotabend.gui.plots.sn_fit import SnView
from rotabend.gui.theme import theme
from rotabend.language.current import current_language, tr, worded
from rotabend.mechanics.fatigue.prediction import Prediction
from rotabend.results import legend
from rotabend.results.text import series_name

if TYPE_CHECKING:
    from rotabend.analysis.inputs import Floats
    from rotabend.results.sn_curves import SnCurves

_SOLID, _DASH, _DOT = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine
_GLYPHS = {_SOLID: "──", _DASH: "╍╍", _DOT: "·····"}
_MARKERS = (
    ("o", "●"),
    ("s", "■"),
    ("t1", "▲"),
    ("d", "◆"),
    ("t", "▼"),
    ("star", "★"),
    ("+", "✚"),
    ("x", "✖"),
)
_BAND = "██"
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_DECADES = range(13)
_TICKS = [
    [(power, "10" + str(power).translate(_RAISED)) for power in _DECADES],
    [(power + math.log10(step), "") for power in _DECADES for step in range(2, 10)],
]
# It starts at the edge of the point's marker.
_ARROW = QPainterPath()
_ARROW.addPolygon(
    [QPointF(*xy) for xy in ((0.13, 0), (0.5, 0), (0.38, 0.08), (0.5, 0), (0.38, -0.08), (0.5, 0))]
)


class _StressAxis(pg.AxisItem):  # type: ignore[misc]
    """With the language's decimal and thousands marks."""

    is_log = False

    def tickValues(self, low: float, high: float, size_px: float) -> list[tuple[float, list[float]]]:
        if not self.is_log:
            return list(super().tickValues(low, high, size_px))
        levels = super().tickValues(10 ** min(low, 5), 10 ** min(high, 5), size_px)
        return [(step, [math.log10(tick) for tick in ticks if tick > 0]) for step, ticks in levels]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        stresses = [10**value for value in values] if self.is_log else values
        return [current_language().number(round(stress, 6), "z,.10g") for stress in stresses]


class SnPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.view = SnView()
        self.prediction: Prediction | None = None
        self._axis = _StressAxis("left")
        self.plot = Plot(worded(legend.CYCLES_AXIS), worded(legend.STRESS_AXIS), {"left": self._axis})
        self.plot.setMouseEnabled(x=False, y=False)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.getAxis("bottom").setTicks(_TICKS)
        # Under the axes it hides no data, and it wraps.
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.legend.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.legend)
        self.ring, self.traveller, self._trail = (
            pg.ScatterPlotItem(),
            pg.ScatterPlotItem(),
            pg.PlotCurveItem(),
        )
        for item in (self._trail, self.ring, self.traveller):
            item.setZValue(10)
            self.plot.addItem(item)
        self._items: list[Any] = []
        self._keys: list[str] = []
        self._selected, self._scale = "", 1.0
        self._journey: tuple[float, int, int | None] | None = None
        theme.changed.connect(self._draw)
        self._draw()

    def show_view(self, view: SnView) -> None:
        self.view = view
        self._draw()

    def show_prediction(self, prediction: Prediction | None) -> None:
        self.prediction = prediction
        self._draw()

    def set_log_log(self, on: bool) -> None:
        self._axis.is_log = on
        self._draw()

    def highlight(self, specimen_id: str) -> None:
        self._selected = specimen_id
        chosen = [point for point in self.view.points if point.specimen == specimen_id]
        pen = self._pen(theme.colours.text, 2)
        self.ring.setData(*self._places(chosen), size=22 * self._scale, pen=pen, brush=None)

    def travel(self, journey: tuple[float, int, int | None] | None) -> None:
        """A specimen that is not among the points: its stress, its count so far and its run-out."""
        if journey != self._journey:
            self._journey = journey
            self._draw_journey()

    def set_text_size(self, pixels: int) -> None:
        """Markers and lines grow with the text."""
        font = QFont(self.font())
        font.setPixelSize(pixels)
        self._scale = pixels / 13
        self.legend.setFont(font)
        for side in ("left", "bottom"):
            self.plot.getAxis(side).label.setFont(font)
            self.plot.getAxis(side).setStyle(tickFont=font, tickTextOffset=pixels // 3)
        self.plot.getAxis("left").setWidth(4.6 * pixels)
        self.plot.getAxis("bottom").setHeight(3.2 * pixels)
        self._draw()

    def _draw(self) -> None:
        for item in self._items:
            self.plot.removeItem(item)
        self._items, self._keys = [], []
        view, colours = self.view, theme.colours
        if 1 < len(view.series_names) <= len(_MARKERS):
            self._draw_series()
        else:
            self._draw_points(view.points, colours.text, "o")
            if not all(view.runout):
                self._key("●", colours.text, legend.failures(view.runout.count(False)))
            for curves in view.curves.values():
                self._draw_curves(curves)
        if any(view.runout):
            self._key("○→", colours.text, legend.runouts(view.runout.count(True), view.stopped))
        if self.prediction:
            cycles, stress = self.prediction.corners()
            self._line(np.array(cycles), np.array(stress), colours.muted, 2, Qt.PenStyle.DashDotLine)
            self._key("─·─", colours.muted, tr("PREDICTION, not measured"))
        self.highlight(self._selected)
        self._draw_journey()

    def _draw_series(self) -> None:
        c = theme.colours
        for at, name in enumerate(self.view.series_names):
            colour, (symbol, glyph) = (c.accent, c.second, c.text, c.muted)[at % 4], _MARKERS[at]
            self._draw_points(self.view.of_series(name).points, colour, symbol)
            curves = self.view.curves.get(name)
            if curves:
                style = (_SOLID, _DASH, _DOT)[at % 3]
                self._band(curves, colour)
                self._line(curves.median, curves.stress, colour, 2, style)
                glyph += f" {_GLYPHS[style]}"
            self._key(glyph, colour, series_name(name))
        if self.view.curves:
            self._key(_BAND, c.muted, legend.MEDIANS_AND_BANDS)

    def _draw_curves(self, curves: "SnCurves") -> None:
        c = theme.colours
        self._band(curves, c.accent)
        self._line(curves.median, curves.stress, c.accent, 2, _SOLID)
        self._line(curves.survival_90, curves.stress, c.accent, 1.4, _DOT)
        self._line(curves.survival_10, curves.stress, c.accent, 1.4, _DOT)
        self._key(_GLYPHS[_SOLID], c.accent, legend.MEDIAN)
        self._key(_BAND, c.accent, legend.BAND)
        self._key(_GLYPHS[_DOT], c.accent, legend.SCATTER)
        if curves.design is not None and self.view.report:
            self._line(curves.design, curves.stress, c.second, 2, _DASH)
            self._key(_GLYPHS[_DASH], c.second, self.view.report.question.design_label)

    def _draw_points(self, points: Sequence[SnPoint], colour: str, symbol: str) -> None:
        failures, runouts = [p for p in points if not p.runout], [p for p in points if p.runout]
        size, pen = 9 * self._scale, self._pen(colour, 1.4)
        self._add(
            pg.ScatterPlotItem(*self._places(failures), symbol=symbol, size=size, pen=pen, brush=colour), 3
        )
        for shape, across in ((symbol, size), (_ARROW, 4.4 * size)):
            self._add(
                pg.ScatterPlotItem(*self._places(runouts), symbol=shape, size=across, pen=pen, brush=None), 3
            )
        for place, count in Counter(zip(*self._places(runouts), strict=True)).items():
            if count > 1:  # run-outs at one load share one limit, and hide each other
                text = pg.TextItem(f"×{count}", colour, anchor=(0, 1.1))
                text.setFont(self.legend.font())
                text.setPos(*place)
                self._add(text, 3)

    def _draw_journey(self) -> None:
        spots = [(math.log10(point.cycles), point.stress_mpa) for point in self.view.points]
        if self.prediction:
            spots += [(power, self.prediction.strength_mpa(10**power)) for power in (4.5, 6.5)]
        keys, colour = self._keys, theme.colours.alarm
        if self._journey:
            stress, cycles, runout = self._journey
            reached = math.log10(max(cycles, 1))
            # The axis starts near a thousand cycles, which take seconds but would fill three decades.
            spots += [(3.4, stress), (max(reached, 3.4), stress), (math.log10(runout or 1e6), stress)]
            keys = [_key("◆", colour, tr("This specimen")), *keys]
        xs, ys = zip(*(spots or [(4.4, 200), (6.5, 500)]), strict=True)
        left, room = max(math.floor(min(xs) - 0.3), 0), max(0.1 * np.ptp(ys), 0.04 * max(ys))
        right = max(max(xs) + 0.5, left + 2.2)
        floor = min([min(ys) - room, *(curves.stress.min() for curves in self.view.curves.values())])
        heights = self._heights([max(floor, min(ys) / 2 if self._axis.is_log else 0), max(ys) + room])
        self.plot.setRange(xRange=(left - 0.1, right), yRange=heights, padding=0)
        self.traveller.clear()
        self._trail.clear()
        if self._journey:
            # Short of the plot, the point waits off it rather than show a count that it has not reached.
            size, edge = 20 * self._scale, self._pen(theme.colours.card, 1.5)
            self.traveller.setData(
                [reached], self._heights([stress]), symbol="d", size=size, pen=edge, brush=colour
            )
            self._trail.setData(
                [0, reached], self._heights([stress] * 2), pen=self._pen(colour, 2), antialias=True
            )
        if self.view.simulated:
            simulated = _on_one_line(tr("SIMULATED data"))
            keys = [f"<b>{simulated}</b>", *keys]
        self.legend.setText(" &nbsp; &nbsp; ".join(keys))

    def _line(
        self, cycles: "Floats", stress: "Floats", colour: str, width: float, style: Qt.PenStyle
    ) -> None:
        pen = self._pen(colour, width, style)
        self._add(pg.PlotCurveItem(np.log10(cycles), self._heights(stress), pen=pen, antialias=True), 2)

    def _band(self, curves: "SnCurves", colour: str) -> None:
        low, high = (list(map(QPointF, np.log10(edge), self._heights(curves.stress))) for edge in curves.band)
        band, fill = QGraphicsPolygonItem(QPolygonF(low + high[::-1])), QColor(colour)
        fill.setAlphaF(0.16)
        band.setBrush(fill)
        band.setPen(Qt.PenStyle.NoPen)
        self._add(band, 1)

    def _heights(self, stresses: "Sequence[float] | Floats") -> list[float]:
        return [math.log10(stress) if self._axis.is_log else float(stress) for stress in stresses]

    def _places(self, points: Sequence[SnPoint]) -> tuple[list[float], list[float]]:
        return [math.log10(point.cycles) for point in points], self._heights([p.stress_mpa for p in points])

    def _pen(self, colour: str, width: float, style: Qt.PenStyle = _SOLID) -> Any:
        return pg.mkPen(colour, width=width * self._scale, style=style)

    def _add(self, item: Any, depth: int) -> None:
        item.setZValue(depth)
        self.plot.addItem(item, ignoreBounds=True)
        self._items.append(item)

    def _key(self, glyph: str, colour: str, text: str) -> None:
        self._keys.append(_key(glyph, colour, text))


def _key(glyph: str, colour: str, text: str) -> str:
    tint = f"#50{colour[1:]}" if glyph == _BAND else colour
    return f'<b><font color="{tint}">{_on_one_line(glyph)}</font></b>&nbsp;{_on_one_line(worded(text))}'


def _on_one_line(text: str) -> str:
    return escape(text).replace(" ", "&nbsp;")
