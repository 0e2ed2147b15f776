"""The technician's manual, which comes with the program and needs no network."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from rotabend.gui.widgets import resize_on_screen
from rotabend.language.catalogue import SOURCE_LANGUAGE
from rotabend.language.current import current_language, tr

FOLDER = Path(__file__).parents[1] / "manual"
_CHAPTER_LEVEL = 2


def manual_file() -> Path:
    """The manual in the current language, or in English if that language has none."""
    own = FOLDER / f"{current_language().code}.md"
    if own.exists():
        return own
    return FOLDER / f"{SOURCE_LANGUAGE}.md"


class ManualDialog(QDialog):
    """The manual, beside a list of its chapters. It deletes itself when closed."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Manual"))
        self.text = QTextBrowser(openLinks=False)
        self.chapters = QListWidget()
        self.text.document().setDocumentMargin(16)
        self.text.setSource(QUrl.fromLocalFile(manual_file()))
        self._headings = []
        block = self.text.document().begin()
        while block.isValid():
            if block.blockFormat().headingLevel() == _CHAPTER_LEVEL:
                self._headings.append(block)
                self.chapters.addItem(block.text())
            block = block.next()
        self.chapters.currentRowChanged.connect(self._show_chapter)
        self._lay_out()

    def _lay_out(self) -> None:
        self.chapters.setFixedWidth(210)
        self.chapters.setWordWrap(True)
        self.chapters.setSpacing(3)
        layout = QHBoxLayout(self)
        layout.addWidget(self.chapters)
        layout.addWidget(self.text, 1)
        resize_on_screen(self, 1040, 640)

    def _show_chapter(self, row: int) -> None:
        top = self.text.document().documentLayout().blockBoundingRect(self._headings[row]).top()
        self.text.verticalScrollBar().setValue(round(top))
