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

_WIDTH, _HEIGHT = 300, 160


class Picture(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._view: View | None = None
        self.setFixedSize(_WIDTH, _HEIGHT)

    def show_view(self, view: View) -> None:
        self._view = view
        self.setAccessibleName(worded(STEP_NAMES[view.step]))
        self.setVisible(view.step in _DRAWINGS)
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        if self._view and self._view.step in _DRAWINGS:
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                _DRAWINGS[self._view.step](painter, self._view)


def _outline(p: QPainter, colour: str = "") -> None:
    ink(p, colour or theme.colours.text)
    p.setBrush(Qt.BrushStyle.NoBrush)


def _laptop(p: QPainter, x: float, y: float) -> None:
    _outline(p)
    p.drawRoundedRect(QRectF(x + 10, y, 90, 60), 4, 4)
    p.drawPolygon(
        [QPointF(x + 10, y + 63), QPointF(x + 100, y + 63), QPointF(x + 110, y + 76), QPointF(x, y + 76)]
    )


def _board(p: QPainter, view: View) -> None:
    colours = theme.colours
    _laptop(p, 2, 35)
    ink(p, colours.accent)
    p.drawRoundedRect(QRectF(195, 45, 100, 72), 5, 5)
    p.fillRect(QRectF(186, 58, 26, 18), QColor(colours.muted))
    p.fillRect(QRectF(232, 92, 54, 11), QColor(colours.text))
    for pin in range(10):
        p.fillRect(QRectF(220 + 7 * pin, 48, 4, 5), QColor(colours.card))
    _outline(p)
    p.drawPolyline([QPointF(110, 105), QPointF(140, 105), QPointF(160, 67), QPointF(186, 67)])
    caption(p, 150, 112, "USB")
    caption(p, 245, 122, "Uno")


def _sensor(p: QPainter, view: View) -> None:
    colours, centre = theme.colours, QPointF(110, 92)
    ink(p, colours.muted)
    p.drawEllipse(centre, 52, 52)
    ink(p, colours.caution)
    p.drawPie(QRectF(58, 40, 104, 104), 25 * 16, 22 * 16)
    ink(p, colours.muted)
    p.drawEllipse(centre, 40, 40)
    changed = bool(view.trace) and view.trace[-1][1] != view.trace[0][1]
    ink(p, colours.second if changed else colours.text)
    p.drawRect(QRectF(96, 10, 28, 20))
    ink(p, colours.text)
    caption(p, 160, 10, tr("sensor"))
    caption(p, 200, 46, tr("mark"))
    _outline(p, colours.accent)
    p.drawArc(QRectF(44, 26, 132, 132), 135 * 16, 70 * 16)
    ink(p, colours.accent)
    arrow(p, QPointF(47, 111), QPointF(53, 125))
    if view.shaft is ShaftState.AT_REST:
        caption(p, 232, 110, tr("turn the chuck"))


def _pulses(p: QPainter, view: View) -> None:
    """Before the board has measured them, what they should look like."""
    marks, share, high = view.pulse or (1, 0.05, False)
    rest, mark = (110, 50) if high else (50, 110)
    points = [QPointF(20, rest)]
    for number in range(marks):
        start = 20 + 260 * (number + 0.5) / marks - 130 * share
        end = start + max(260 * share, 1)
        points += [QPointF(start, rest), QPointF(start, mark), QPointF(end, mark), QPointF(end, rest)]
    _outline(p, theme.colours.accent if view.pulse else theme.colours.muted)
    p.drawPolyline([*points, QPointF(280, rest)])
    ink(p, theme.colours.text)
    for x in (20, 280):
        arrow(p, QPointF(150, 128), QPointF(x, 128))
    caption(p, 150, 134, tr("one turn"))
    caption(p, 150, 14, tr("The pulses, as measured") if view.pulse else tr("An example of good pulses"))


def _switches(p: QPainter, view: View) -> None:
    for y, name, closed in zip(
        (40, 110), (tr("Break switch, D4"), tr("Guard, D8")), view.closed, strict=True
    ):
        ink(p, theme.colours.accent if closed else theme.colours.muted)
        angle = 0 if closed else math.radians(28)
        p.drawLine(60, y, 120, y)
        p.drawLine(QPointF(120, y), QPointF(120 + 60 * math.cos(angle), y - 60 * math.sin(angle)))
        p.drawLine(180, y, 240, y)
        for x in (120, 180):
            p.drawEllipse(QPointF(x, y), 3, 3)
        ink(p, theme.colours.text)
        caption(p, 150, y + 8, name)


def _bar(p: QPainter, view: View) -> None:
    """The two kinds of run, with the present one in colour."""
    colours = theme.colours
    for y, has_bar, name in ((30, True, tr("with the spare bar")), (110, False, tr("with no bar"))):
        present = has_bar == view.has_bar
        line_colour = colours.text if present else colours.muted
        _outline(p, line_colour)
        p.drawRoundedRect(QRectF(8, y - 20, 56, 40), 5, 5)  # the motor
        p.drawLine(64, y, 96, y)
        p.drawLine(216, y, 292, y)
        for x in (96, 190):  # the chucks
            p.drawRect(QRectF(x, y - 13, 26, 26))
        for x in (238, 272):  # the far shaft's bearings
            p.drawEllipse(QPointF(x, y), 8, 8)
        if has_bar:
            p.fillRect(QRectF(123, y - 5, 66, 10), QColor(colours.accent if present else colours.muted))
        ink(p, line_colour)
        caption(p, 36, y - 10, "M")
        ink(p, colours.accent if present else colours.muted)
        caption(p, 156, y + 18, name)


def _pc(p: QPainter, view: View) -> None:
    _laptop(p, 60, 35)
    p.drawPolyline([QPointF(168, 105), QPointF(225, 105), QPointF(225, 85)])
    ink(p, theme.colours.accent)
    p.drawRoundedRect(QRectF(213, 65, 24, 20), 4, 4)
    for x in (220, 230):
        p.drawLine(x, 55, x, 65)
    caption(p, 115, 55, "48 h")


_DRAWINGS: dict[Step, Callable[[QPainter, View], None]] = {
    Step.BOARD: _board,
    Step.SENSOR: _sensor,
    Step.MOTOR: _pulses,
    Step.INPUTS: _switches,
    Step.RISE: _bar,
    Step.PC: _pc,
}
