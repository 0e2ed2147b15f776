"""A drawn figure, as large as its room allows."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QSizePolicy, QWidget


class Picture(QWidget):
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
