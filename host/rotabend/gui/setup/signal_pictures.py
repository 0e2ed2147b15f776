"""The sensor's signal while a rig is set up: its turn view, and its voltages against the pin's thresholds."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from rotabend.gui.arm_sketch import caption, ink
from rotabend.gui.plots.base import new_plot
from rotabend.gui.theme import theme
from rotabend.language.current import tr
from rotabend.trace.margin import GOES_HIGH_V, GOES_LOW_V, LEAST_V, SUPPLY_V, Levels

if TYPE_CHECKING:
    from rotabend.trace.hindsight import TurnView

_SIDE = 56  # room for a caption at the end of the scale
_BAR_TOP = 24
_BAR_HEIGHT = 12
_TICKS = [(degrees, f"{degrees}°") for degrees in range(0, 360, 90)]


class TurnPlot(QWidget):
    """Plots the angle of the shaft at which each pulse came, against time."""

    def __init__(self) -> None:
        super().__init__()
        self._plot = new_plot(tr("Time (s)"), tr("Angle"))
        self._plot.setMouseEnabled(x=False, y=False)
        self._plot.getAxis("left").setTicks([_TICKS])
        colours = theme.colours
        self.curves = [
            self._plot.plot(pen={"color": colour, "width": 2}, connect="pairs")
            for colour in (colours.muted, colours.second, colours.accent)
        ]
        self._view: TurnView | None = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._plot)

    def show_turns(self, view: "TurnView") -> None:
        """Draw this view, with a vertical stroke for each span of angles. The same view is not redrawn."""
        from rotabend.trace.hindsight import LOWEST_DEGREES

        if view is self._view:
            return
        self._view = view
        strokes = (view.far, view.unfollowed, view.near)
        for curve, (time_s, low, high) in zip(self.curves, strokes, strict=True):
            curve.setData(np.repeat(time_s, 2), np.column_stack([low, high]).ravel())
        self._plot.setRange(
            xRange=(0, view.duration_s), yRange=(LOWEST_DEGREES, LOWEST_DEGREES + 360), padding=0
        )


class LevelGauge(QWidget):
    """A scale of 0 to 5 V. Both pointers should be outside its coloured part."""

    def __init__(self) -> None:
        super().__init__()
        self.levels: Levels | None = None
        self._now_v: float | None = None
        self.setFixedHeight(60)
        self.setAccessibleName(tr("Level, A2"))
        self.hide()

    def show_levels(self, levels: Levels | None, now_v: float | None) -> None:
        """Point at the levels of the rim and the mark, with a dot at `now_v`. With no levels, it hides."""
        self.levels = levels
        self._now_v = now_v
        self.setVisible(levels is not None)
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        """Qt calls this to redraw. It draws the scale, the band where the pin switches, and the pointers."""
        if self.levels is None:
            return
        colours = theme.colours
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._band(painter, 0, SUPPLY_V, colours.line)
            self._band(painter, GOES_LOW_V - LEAST_V, GOES_HIGH_V + LEAST_V, colours.caution)
            self._band(painter, GOES_LOW_V, GOES_HIGH_V, colours.alarm)
            ink(painter, colours.muted)
            thresholds = tr(
                "the pin switches at {low:.1f} and {high:.1f} V", low=GOES_LOW_V, high=GOES_HIGH_V
            )
            caption(painter, self._x((GOES_LOW_V + GOES_HIGH_V) / 2), _BAR_TOP + _BAR_HEIGHT + 2, thresholds)
            self._pointers(painter, self.levels)
            if self._now_v is not None:
                ink(painter, colours.accent)
                painter.drawEllipse(QPointF(self._x(self._now_v), _BAR_TOP + _BAR_HEIGHT / 2), 5, 5)

    def _pointers(self, painter: QPainter, levels: Levels) -> None:
        named = [(levels.rim_v, tr("rim {volts:.1f} V", volts=levels.rim_v))]
        if levels.swings:
            named.append((levels.mark_v, tr("mark {volts:.1f} V", volts=levels.mark_v)))
        ink(painter, theme.colours.text)
        middle = self._x(levels.middle_v)
        for volts, text in named:
            x = self._x(volts)
            painter.drawLine(QPointF(x, _BAR_TOP - 4), QPointF(x, _BAR_TOP + _BAR_HEIGHT))
            if levels.swings:  # the two captions keep apart
                if x < middle:
                    x = min(x, middle - _SIDE)
                else:
                    x = max(x, middle + _SIDE)
            caption(painter, x, 0, text)

    def _band(self, painter: QPainter, from_v: float, to_v: float, colour: str) -> None:
        left = self._x(from_v)
        painter.fillRect(QRectF(left, _BAR_TOP, self._x(to_v) - left, _BAR_HEIGHT), QColor(colour))

    def _x(self, volts: float) -> float:
        return _SIDE + volts / SUPPLY_V * (self.width() - 2 * _SIDE)
