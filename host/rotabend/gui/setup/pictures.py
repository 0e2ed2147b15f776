"""A drawing for each step of the set-up. Some follow the board."""

import math
from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from rotabend.campaign.shaft import ShaftState
from rotabend.control.commissioning.guide import View
from rotabend.gui.arm_sketch import arrow, caption, ink
from rotabend.gui.theme import theme
from rotabend.language.current import tr, worded
from rotabend.rig.setup_record import STEP_NAMES, Step

_WIDTH = 300
_HEIGHT = 160


class Picture(QWidget):
    """The drawing for one step, at a fixed size. It is blank until `show_view` is called."""

    def __init__(self) -> None:
        super().__init__()
        self._view: View | None = None
        self.setFixedSize(_WIDTH, _HEIGHT)

    def show_view(self, view: View) -> None:
        """Draw the view's step as it now stands. The widget hides itself if that step has no drawing."""
        self._view = view
        self.setAccessibleName(worded(STEP_NAMES[view.step]))
        self.setVisible(view.step in _DRAWINGS)
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        """Qt calls this to redraw. It draws the last view that was shown."""
        if self._view and self._view.step in _DRAWINGS:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                _DRAWINGS[self._view.step](painter, self._view)


def _outline(painter: QPainter, colour: str = "") -> None:
    ink(painter, colour or theme.colours.text)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def _draw_laptop(painter: QPainter, x: float, y: float) -> None:
    _outline(painter)
    painter.drawRoundedRect(QRectF(x + 10, y, 90, 60), 4, 4)
    painter.drawPolygon(
        [QPointF(x + 10, y + 63), QPointF(x + 100, y + 63), QPointF(x + 110, y + 76), QPointF(x, y + 76)]
    )


def _draw_board(painter: QPainter, view: View) -> None:
    colours = theme.colours
    _draw_laptop(painter, 2, 35)
    ink(painter, colours.accent)
    painter.drawRoundedRect(QRectF(195, 45, 100, 72), 5, 5)
    painter.fillRect(QRectF(186, 58, 26, 18), QColor(colours.muted))
    painter.fillRect(QRectF(232, 92, 54, 11), QColor(colours.text))
    for pin in range(10):
        painter.fillRect(QRectF(220 + 7 * pin, 48, 4, 5), QColor(colours.card))
    _outline(painter)
    painter.drawPolyline([QPointF(110, 105), QPointF(140, 105), QPointF(160, 67), QPointF(186, 67)])
    caption(painter, 150, 112, "USB")
    caption(painter, 245, 122, "Uno")


def _draw_sensor(painter: QPainter, view: View) -> None:
    colours = theme.colours
    centre = QPointF(110, 92)
    ink(painter, colours.muted)
    painter.drawEllipse(centre, 52, 52)
    ink(painter, colours.caution)
    painter.drawPie(QRectF(58, 40, 104, 104), 25 * 16, 22 * 16)  # Qt counts angles in sixteenths of a degree
    ink(painter, colours.muted)
    painter.drawEllipse(centre, 40, 40)
    changed = bool(view.trace) and view.trace[-1][1] != view.trace[0][1]
    if changed:
        ink(painter, colours.second)
    else:
        ink(painter, colours.text)
    painter.drawRect(QRectF(96, 10, 28, 20))
    ink(painter, colours.text)
    caption(painter, 160, 10, tr("sensor"))
    caption(painter, 200, 46, tr("mark"))
    _outline(painter, colours.accent)
    painter.drawArc(QRectF(44, 26, 132, 132), 135 * 16, 70 * 16)
    ink(painter, colours.accent)
    arrow(painter, QPointF(47, 111), QPointF(53, 125))
    if view.shaft is ShaftState.AT_REST:
        caption(painter, 232, 110, tr("turn the chuck"))


def _draw_pulses(painter: QPainter, view: View) -> None:
    """The pulses of one turn. Until the board has measured them, an example of good ones."""
    if view.pulse:
        marks, share, mark_is_high = view.pulse
        colour = theme.colours.accent
        title = tr("The pulses, as measured")
    else:
        marks = 1
        share = 0.05
        mark_is_high = False
        colour = theme.colours.muted
        title = tr("An example of good pulses")
    # The heights of the line between marks and at a mark, from the top.
    if mark_is_high:
        rest = 110
        mark = 50
    else:
        rest = 50
        mark = 110
    points = [QPointF(20, rest)]
    for number in range(marks):
        start = 20 + 260 * (number + 0.5) / marks - 130 * share
        end = start + max(260 * share, 1)
        points += [QPointF(start, rest), QPointF(start, mark), QPointF(end, mark), QPointF(end, rest)]
    _outline(painter, colour)
    painter.drawPolyline([*points, QPointF(280, rest)])
    ink(painter, theme.colours.text)
    for x in (20, 280):
        arrow(painter, QPointF(150, 128), QPointF(x, 128))
    caption(painter, 150, 134, tr("one turn"))
    caption(painter, 150, 14, title)


def _draw_switches(painter: QPainter, view: View) -> None:
    names = (tr("Break switch, D4"), tr("Guard, D8"))
    for y, name, closed in zip((40, 110), names, view.closed, strict=True):
        if closed:
            ink(painter, theme.colours.accent)
            angle = 0.0
        else:
            ink(painter, theme.colours.muted)
            angle = math.radians(28)
        painter.drawLine(60, y, 120, y)
        painter.drawLine(QPointF(120, y), QPointF(120 + 60 * math.cos(angle), y - 60 * math.sin(angle)))
        painter.drawLine(180, y, 240, y)
        for x in (120, 180):
            painter.drawEllipse(QPointF(x, y), 3, 3)
        ink(painter, theme.colours.text)
        caption(painter, 150, y + 8, name)


def _draw_bar(painter: QPainter, view: View) -> None:
    """The two kinds of run, with the present one in colour."""
    colours = theme.colours
    for y, has_bar, name in ((30, True, tr("with the spare bar")), (110, False, tr("with no bar"))):
        if has_bar == view.has_bar:
            line_colour = colours.text
            bar_colour = colours.accent
        else:
            line_colour = colours.muted
            bar_colour = colours.muted
        _outline(painter, line_colour)
        painter.drawRoundedRect(QRectF(8, y - 20, 56, 40), 5, 5)  # the motor
        painter.drawLine(64, y, 96, y)
        painter.drawLine(216, y, 292, y)
        for x in (96, 190):  # the chucks
            painter.drawRect(QRectF(x, y - 13, 26, 26))
        for x in (238, 272):  # the far shaft's bearings
            painter.drawEllipse(QPointF(x, y), 8, 8)
        if has_bar:
            painter.fillRect(QRectF(123, y - 5, 66, 10), QColor(bar_colour))
        ink(painter, line_colour)
        caption(painter, 36, y - 10, "M")
        ink(painter, bar_colour)
        caption(painter, 156, y + 18, name)


def _draw_pc(painter: QPainter, view: View) -> None:
    _draw_laptop(painter, 60, 35)
    painter.drawPolyline([QPointF(168, 105), QPointF(225, 105), QPointF(225, 85)])
    ink(painter, theme.colours.accent)
    painter.drawRoundedRect(QRectF(213, 65, 24, 20), 4, 4)
    for x in (220, 230):
        painter.drawLine(x, 55, x, 65)
    caption(painter, 115, 55, "48 h")


_DRAWINGS: dict[Step, Callable[[QPainter, View], None]] = {
    Step.BOARD: _draw_board,
    Step.SENSOR: _draw_sensor,
    Step.MOTOR: _draw_pulses,
    Step.INPUTS: _draw_switches,
    Step.RISE: _draw_bar,
    Step.PC: _draw_pc,
}
