"""A wide, low plot against a run's elapsed time, with its events marked."""

from html import escape

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from rotabend.campaign.history import Trace
from rotabend.campaign.records import LogEvent
from rotabend.gui.plots.base import NumberAxis, Plot
from rotabend.gui.theme import theme
from rotabend.language.current import tr

_TICK_STEPS_S = [
    *(1, 2, 5, 10, 15, 30),
    *(60 * n for n in (1, 2, 5, 10, 15, 30)),
    *(3600 * n for n in (1, 2, 3, 6, 12, 24, 48, 120, 240, 480, 1200, 2400, 4800)),
]
_REACH_PX = 7  # how near the pointer must be to an event, to show its tooltip
_MOST_MARKS = 120
_MOST_IN_TIP = 6
# How far each key moves the two ends of the view, as shares of its width.
_KEYS = {
    Qt.Key.Key_Left: (-0.25, -0.25),
    Qt.Key.Key_Right: (0.25, 0.25),
    Qt.Key.Key_Plus: (0.25, -0.25),
    Qt.Key.Key_Equal: (0.25, -0.25),
    Qt.Key.Key_Minus: (-0.5, 0.5),
}


def elapsed_text(seconds: float) -> str:
    """A time such as "2 h 5 s", to the nearest second. Parts that are zero are left out."""
    hours, rest = divmod(round(seconds), 3600)
    minutes, whole_seconds = divmod(rest, 60)
    parts = [(hours, "h"), (minutes, "min"), (whole_seconds, "s")]
    texts = [f"{count} {unit}" for count, unit in parts if count]
    if not texts:
        return "0"
    return " ".join(texts)


def tooltip(lines: list[str]) -> str:
    """A tooltip with one paragraph for each line. The text is escaped, since Qt reads it as HTML."""
    return "".join(f"<p>{escape(line)}</p>" for line in lines)


class _TimeAxis(pg.AxisItem):  # type: ignore[misc]
    def tickSpacing(self, low: float, high: float, size_px: float) -> list[tuple[float, float]]:
        has_long_labels = high > 3600 and high - low < 600  # with hours, minutes and seconds
        if has_long_labels:
            widest_px = 140
        else:
            widest_px = 90
        least_s = (high - low) * widest_px / max(size_px, 1)
        for step_s in _TICK_STEPS_S:
            if step_s >= least_s:
                return [(step_s, 0)]
        return [(least_s, 0)]

    def tickStrings(self, values: list[float], *_: float) -> list[str]:
        return [elapsed_text(value) for value in values]


class _ValueAxis(NumberAxis):
    def tickSpacing(self, low: float, high: float, size_px: float) -> list[tuple[float, float]]:
        least = max((high - low) * 20 / max(size_px, 60), 1e-3)
        decade = 10.0 ** np.floor(np.log10(least))
        steps = [factor * decade for factor in (1, 2, 5, 10)]
        step = next(step for step in steps if step >= least)
        return [(step, 0)]


class Strip(Plot):
    """A plot against elapsed time. Its owner sets the span in view, with `frame`.

    The wheel, a drag and the keys only ask for a span, through `moved`, so that strips move together.
    """

    moved = Signal(float, float)  # the start and the end that are asked for, in seconds

    def __init__(self, name: str) -> None:
        super().__init__("", "", {"bottom": _TimeAxis("bottom"), "left": _ValueAxis("left")})
        self.setAccessibleName(name)
        self.setMinimumHeight(70)
        self.setMouseEnabled(x=True, y=False)
        self.disableAutoRange()
        self.getAxis("left").setWidth(44)
        self._events: list[LogEvent] = []
        self._marks = pg.ScatterPlotItem(symbol="t", size=10, pen=None)
        self._marks.setZValue(10)
        self.addItem(self._marks)
        self.getViewBox().sigRangeChangedManually.connect(self._dragged)

    def add_curve(self) -> pg.PlotCurveItem:
        """Add an empty curve, for `draw` to fill. Later curves lie over earlier ones."""
        curve = pg.PlotCurveItem()
        self.addItem(curve)
        return curve

    def draw(self, curve: pg.PlotCurveItem, trace: Trace, colour: QColor | str, width: int = 1) -> None:
        """Replace the curve's points with the trace. The line is broken wherever the trace has a gap."""
        # For each reading, whether a line goes on to the next one.
        joined = np.append(np.diff(trace.breaks) == 0, False)[: len(trace.breaks)]
        # A reading with a gap on both sides becomes a dash a pixel long, or it would not show.
        alone = np.flatnonzero(~joined & ~np.roll(joined, 1))
        curve.setData(
            np.insert(trace.time_s, alone, trace.time_s[alone] - self._pixel_s()),
            np.insert(trace.value, alone, trace.value[alone]),
            connect=np.insert(joined, alone, True),
            pen=pg.mkPen(colour, width=width),
        )

    def frame(self, span_s: tuple[float, float], values: tuple[float, float], events: list[LogEvent]) -> None:
        """Show these times and values, with room above for the events' marks."""
        low, high = values
        height = high - low
        self.setRange(xRange=span_s, yRange=(low - 0.08 * height, high + 0.2 * height), padding=0)
        self._events = [event for event in events if span_s[0] <= event.elapsed_s <= span_s[1]]
        times_s = np.array([event.elapsed_s for event in self._events])
        # Divide the span into equal slots, and mark only the first event in each.
        slots = times_s * _MOST_MARKS // (span_s[1] - span_s[0])
        _, apart = np.unique(slots, return_index=True)
        self._marks.setData(
            times_s[apart], np.full(len(apart), high + 0.13 * height), brush=theme.colours.text
        )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Qt calls this as the pointer moves. A tooltip lists the events that are near it."""
        super().mouseMoveEvent(event)
        in_scene = QPointF(self.mapToScene(event.position().toPoint()))
        at_s = self.getViewBox().mapSceneToView(in_scene).x()
        reach_s = _REACH_PX * self._pixel_s()
        near = [each for each in self._events if abs(each.elapsed_s - at_s) <= reach_s]
        lines = [
            tr(
                "{time}, {cycles:,} cycles: {what}",
                time=elapsed_text(each.elapsed_s),
                cycles=each.cycles,
                what=each.text,
            )
            for each in near[:_MOST_IN_TIP]
        ]
        if len(near) > _MOST_IN_TIP:
            lines.append(tr("And {count:,} more: zoom in to see them.", count=len(near) - _MOST_IN_TIP))
        QToolTip.showText(event.globalPosition().toPoint(), tooltip(lines), self)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Qt calls this for a key. Left and Right move the view, + and − zoom, and others are passed on."""
        shares = _KEYS.get(Qt.Key(event.key()))
        if shares:
            start_s, end_s = self.viewRange()[0]
            width_s = end_s - start_s
            self.moved.emit(start_s + shares[0] * width_s, end_s + shares[1] * width_s)
        else:
            event.ignore()

    def _dragged(self) -> None:
        self.moved.emit(*self.viewRange()[0])

    def _pixel_s(self) -> float:
        return float(np.ptp(self.viewRange()[0]) / max(self.getViewBox().width(), 1))
