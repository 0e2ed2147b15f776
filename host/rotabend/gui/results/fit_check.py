"""The plots by which to judge the fit on show."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from rotabend.common.chart import Drawing
from rotabend.gui.picture import DrawnPicture
from rotabend.gui.widgets import button, label, resize_on_screen
from rotabend.language.current import tr


class FitCheck(QDialog):
    """A result's `check`, with its caption."""

    def __init__(self, parent: QWidget, drawing: Drawing) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Check the fit"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.picture = DrawnPicture(tr("Check the fit"))
        self.caption = label(drawing.caption, wrap=True)
        layout = QVBoxLayout(self)
        layout.addWidget(self.picture, 1)
        layout.addWidget(self.caption)
        layout.addWidget(button(tr("Close"), self.close), alignment=Qt.AlignmentFlag.AlignRight)
        resize_on_screen(self, 900, 560)
        self.picture.show_drawing(drawing)
