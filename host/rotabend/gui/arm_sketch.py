"""A sketch of each loading type that shows where to measure the arm."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from rotabend.gui.theme import theme
from rotabend.language.current import tr

# The sketch's own pixels. A narrower widget scales them down.
_WIDTH = 560
_HEIGHT = 170
_AXIS_Y = 75  # the shaft's centre line, from the top
_LEAST_WIDTH = 460
# Along the shaft: the supports, the forces (positive is down), the neck, and the arm's two ends.
_LAYOUTS = {
    "four-point": ((70, 490), {200: 1, 360: 1}, 280, (70, 200)),
    "single-point": ((70, 140), {450: 1}, 250, (250, 450)),
    "two-point": ((70, 140), {350: -1, 480: 1}, 240, (350, 480)),
}


class ArmSketch(QWidget):
    """The shaft with its supports and weights, and the arm marked on it. It starts as a four-point rig."""

    def __init__(self) -> None:
        super().__init__()
        self._type = "four-point"
        self.setFixedHeight(_HEIGHT)
        self.setMinimumWidth(_LEAST_WIDTH)
        self.setAccessibleName(tr("Where to measure the arm"))

    def show_type(self, loading_type: str) -> None:
        """Draw this type of loading: "four-point", "single-point" or "two-point"."""
        self._type = loading_type
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        """Qt calls this to redraw. It draws the sketch in the middle, scaled down if there is little room."""
        supports, forces, neck, (start, end) = _LAYOUTS[self._type]
        colours = theme.colours
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            scale = min(self.width() / _WIDTH, 1)
            painter.translate((self.width() - _WIDTH * scale) / 2, _HEIGHT * (1 - scale) / 2)
            painter.scale(scale, scale)
            # The shaft: its left part, its right part, and the thin neck between them.
            painter.fillRect(QRectF(45, _AXIS_Y - 7, neck - 80, 14), QColor(colours.muted))
            painter.fillRect(QRectF(neck + 35, _AXIS_Y - 7, 480 - neck, 14), QColor(colours.muted))
            painter.fillRect(QRectF(neck - 35, _AXIS_Y - 3, 70, 6), QColor(colours.text))
            ink(painter, colours.text)
            caption(painter, neck, _AXIS_Y + 8, tr("specimen"))
            for x in supports:
                painter.drawPolygon(
                    [QPointF(x, _AXIS_Y + 8), QPointF(x - 11, _AXIS_Y + 28), QPointF(x + 11, _AXIS_Y + 28)]
                )
                caption(painter, x, _AXIS_Y + 32, tr("support"))
            ink(painter, colours.second)
            if self._type == "four-point":
                force = tr("half the weight")
            else:
                force = tr("the weight")
            for x, direction in forces.items():
                top = QPointF(x, _AXIS_Y + 8)
                bottom = QPointF(x, _AXIS_Y + 58)
                if direction > 0:
                    arrow(painter, top, bottom)
                else:
                    arrow(painter, bottom, top)
                caption(painter, x, _AXIS_Y + 62, force)
            ink(painter, colours.accent)
            middle = QPointF((start + end) / 2, _AXIS_Y - 36)
            for x in (start, end):
                painter.drawLine(x, _AXIS_Y - 46, x, _AXIS_Y - 11)
                arrow(painter, middle, QPointF(x, middle.y()))
            caption(painter, middle.x(), _AXIS_Y - 66, tr("arm, centre to centre"))


def ink(painter: QPainter, colour: str) -> None:
    """Use this colour for the lines, fills and text that are drawn next."""
    painter.setPen(QPen(QColor(colour), 1.5))
    painter.setBrush(QColor(colour))


def caption(painter: QPainter, x: float, top: float, text: str) -> None:
    """Write one line of text, centred on `x`. It is cut off at 260 pixels."""
    painter.drawText(QRectF(x - 130, top, 260, 20), Qt.AlignmentFlag.AlignCenter, text)


def arrow(painter: QPainter, tail: QPointF, tip: QPointF) -> None:
    """Draw a line with an arrowhead at `tip`. The two points must differ."""
    back = (tail - tip) * (10 / (tail - tip).manhattanLength())
    side = QPointF(back.y(), -back.x()) * 0.35
    painter.drawLine(tail, tip)
    painter.drawPolygon([tip, tip + back + side, tip + back - side])
