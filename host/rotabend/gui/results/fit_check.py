"""The residual plot and the probability plot of the curve on show."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from rotabend.gui.background import Job
from rotabend.gui.picture import Picture
from rotabend.gui.widgets import button, label, resize_on_screen, show_text
from rotabend.language.current import current_language, tr

if TYPE_CHECKING:
    from rotabend.results.sn import SnReport


class FitCheck(QDialog):
    def __init__(self, parent: QWidget, report: "SnReport") -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Check the fit"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.picture, self.caption = Picture(tr("Check the fit")), label(tr("Drawing…"), wrap=True)
        layout = QVBoxLayout(self)
        layout.addWidget(self.picture, 1)
        layout.addWidget(self.caption)
        layout.addWidget(button(tr("Close"), self.close), alignment=Qt.AlignmentFlag.AlignRight)
        resize_on_screen(self, 900, 560)
        language = current_language()

        def draw() -> tuple[bytes, str]:
            from rotabend.results.figures import png_of  # matplotlib loads slowly
            from rotabend.results.sn_check_figure import CAPTION

            return png_of(report.check_figure(language)), CAPTION

        Job(self).start(draw, lambda drawn: self._show(*drawn), lambda why: self._show(b"", why))

    def _show(self, png: bytes, caption: str) -> None:
        self.picture.show_png(png)
        show_text(self.caption, caption)
