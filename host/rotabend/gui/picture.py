"""A drawn figure, as large as its room allows."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QSizePolicy, QWidget

from rotabend.common.chart import Drawing
from rotabend.gui.background import Job
from rotabend.language.current import current_language, tr, worded


class Picture(QWidget):
    """Shows a PNG, scaled to fit."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.pixmap = QPixmap()
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(200, 140)

    def show_png(self, png: bytes) -> None:
        """Nothing, for no bytes."""
        self.pixmap = QPixmap()
        self.pixmap.loadFromData(png)
        self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        """Qt calls this to draw the widget."""
        if self.pixmap.isNull():
            return
        ratio = self.devicePixelRatioF()
        fitted = self.pixmap.scaled(
            self.size() * ratio,
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
        room = QRect(self.rect().topLeft(), fitted.size() / ratio)
        room.moveCenter(self.rect().center())
        with QPainter(self) as painter:
            painter.drawPixmap(room, fitted)


class DrawnPicture(Picture):
    """Has matplotlib draw a `Drawing`, off the window's thread."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._drawing: Drawing | None = None
        self._message = ""  # in the picture's place
        self._job = Job(self)

    def show_drawing(self, drawing: Drawing) -> None:
        """The last picture goes at once, and this one comes when it is drawn."""
        if drawing is self._drawing:
            return
        self._drawing = drawing
        language = current_language()

        def draw() -> bytes:
            from rotabend.results.figures import png_of  # matplotlib loads slowly

            return png_of(drawing.draw(language))

        def show(png: bytes, message: str = "") -> None:
            if drawing is self._drawing:
                self._message = worded(message)
                self.show_png(png)

        show(b"", tr("Drawing…"))
        self._job.start(draw, show, lambda problem: show(b"", problem))

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt calls this to draw the widget."""
        super().paintEvent(event)
        if self._message:
            with QPainter(self) as painter:
                painter.drawText(
                    self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self._message
                )
