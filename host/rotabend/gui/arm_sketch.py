"""A sketch of each loading type that shows where to measure the arm."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from rotabend.gui.theme import theme
from rotabend.language.current import tr

_WIDTH, _HEIGHT, _AXIS = 560, 170, 75
_LEAST_WIDTH = 460
# Along the shaft: the supports, the forces (positive is down), the neck, and the arm's two ends.
_LAYOUTS = {
    "four-point": ((70, 490), {200: 1, 360: 1}, 280, (70, 200)),
    "single-point": ((70, 140), {450: 1}, 250, (250, 450)),
    "two-point": ((70, 140), {350: -1, 480: 1}, 240, (350, 480)),
}


class ArmSketch(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._type = "four-point"
        self.setFixedHeight(_HEIGHT)
        self.setMinimumWidth(_LEAST_WIDTH)
        self.setAccessibleName(tr("Where to measure the arm"))

    def show_type(self, loading_type: str) -> None:
        self._type = loading_type
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        supports, forces, neck, (start, end) = _LAYOUTS[self._type]
        colours = theme.colours
        with QPainter(self) as p:
            p.setRenderHint(QPainter.RenderHint.Antialiasing)
            scale = min(self.width() / _WIDTH, 1)
            p.translate((self.width() - _WIDTH * scale) / 2, _HEIGHT * (1 - scale) / 2)
            p.scale(scale, scale)
            p.fillRect(QRectF(45, _AXIS - 7, neck - 80, 14), QColor(colours.muted))
            p.fillRect(QRectF(neck + 35, _AXIS - 7, 480 - neck, 14), QColor(colours.muted))
            p.fillRect(QRectF(neck - 35, _AXIS - 3, 70, 6), QColor(colours.text))
            ink(p, colours.text)
            caption(p, neck, _AXIS + 8, tr("specimen"))
            for x in supports:
                p.drawPolygon(
                    [QPointF(x, _AXIS + 8), QPointF(x - 11, _AXIS + 28), QPointF(x + 11, _AXIS + 28)]
                )
                caption(p, x, _AXIS + 32, tr("support"))
            ink(p, colours.second)
            force = tr("half the weight") if self._type == "four-point" else tr("the weight")
            for x, direction in forces.items():
                ends = QPointF(x, _AXIS + 8), QPointF(x, _AXIS + 58)
                arrow(p, *ends[::direction])
                caption(p, x, _AXIS + 62, force)
            ink(p, colours.accent)
            middle = QPointF((start + end) / 2, _AXIS - 36)
            for x in (start, end):
                p.drawLine(x, _AXIS - 46, x, _AXIS - 11)
                arrow(p, middle, QPointF(x, middle.y()))
            caption(p, middle.x(), _AXIS - 66, tr("arm, centre to centre"))


def ink(painter: QPainter, colour: str) -> None:
    painter.setPen(QPen(QColor(colour), 1.5))
    painter.setBrush(QColor(colour))


def caption(painter: QPainter, x: float, top: float, text: str) -> None:
    painter.drawText(QRectF(x - 130, top, 260, 20), Qt.AlignmentFlag.AlignCenter, text)


def arrow(painter: QPainter, tail: QPointF, tip: QPointF) -> None:
    back = (tail - tip) * (10 / (tail - tip).manhattanLength())
    side = QPointF(back.y(), -back.x()) * 0.35
    painter.drawLine(tail, tip)
    painter.drawPolygon([tip, tip + back + side, tip + back - side])
