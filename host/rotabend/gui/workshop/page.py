"""The Workshop page: the list of tools, the chosen one's form, and its result."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QListWidget,
    QScrollArea,
    QSplitter,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from rotabend.common.result import Result
from rotabend.errors import InputError
from rotabend.gui.background import Job
from rotabend.gui.picture import Picture
from rotabend.gui.rich_text import result_html, tag
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, choose_file, label, show_text, tick_box, work_and_tell
from rotabend.gui.workshop.form import ToolForm
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import explain, say
from rotabend.workshop.tools import TOOLS


class WorkshopPage(QWidget):
    """Each tool's form keeps what was typed in it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._job = Job(self)
        self._forms: dict[int, ToolForm] = {}
        self._result: Result | None = None
        self._edits = 0
        self.tools = QListWidget()
        self.tools.addItems([worded(each.title) for each in TOOLS.values()])
        self.tools.setAccessibleName(tr("Workshop"))
        self.tools.setFixedWidth(self.tools.sizeHintForColumn(0) + 2 * MARGIN)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFixedWidth(400)
        self.error = label(role="error", wrap=True)
        self.text = QTextBrowser()
        self.text.setAccessibleName(tr("Results"))
        self.picture = Picture(tr("Figure"))
        self.working = tick_box(tr("Show the working"), ticked=False)
        self.go = button(tr("Calculate"), self.calculate, "primary")
        self.save = button(tr("Save the figure…"), self._choose)
        self._lay_out()
        self.working.toggled.connect(self._write)
        self.tools.currentRowChanged.connect(self._open)
        self.tools.setCurrentRow(0)

    @property
    def form(self) -> ToolForm:
        """That of the chosen tool."""
        return self._forms[self.tools.currentRow()]

    def calculate(self) -> None:
        """Run the chosen tool, off the window's thread."""
        tool = self.form.tool
        language = current_language()
        edits = self._edits
        try:
            values = self.form.values()
        except InputError as error:
            self._show(None, b"", explain(error))
            return

        def work() -> tuple[Result, bytes]:
            result = tool.run(values)
            if result.chart is None:
                return result, b""
            from rotabend.results.figures import png_of
            from rotabend.results.painting import figure_of

            return result, png_of(figure_of(result, language))

        def take(result: Result | None, png: bytes, problem: str = "") -> None:
            self.go.setEnabled(True)
            if edits == self._edits:
                self._show(result, png, problem)

        self.go.setEnabled(False)
        self._job.start(work, lambda done: take(*done), lambda problem: take(None, b"", problem))

    def _lay_out(self) -> None:
        middle = QVBoxLayout()
        middle.addWidget(self._scroll, 1)
        middle.addWidget(self.go)
        results = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        results.addWidget(self.text)
        results.addWidget(self.picture)
        results.setSizes([900, 1100])
        under = QHBoxLayout()
        under.addWidget(self.working, 1)
        under.addWidget(self.save)
        right = QVBoxLayout()
        right.addWidget(self.error)
        right.addWidget(results, 1)
        right.addLayout(under)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(2 * GAP)
        layout.addWidget(self.tools)
        layout.addLayout(middle)
        layout.addLayout(right, 1)

    def _open(self, row: int) -> None:
        if row not in self._forms:
            form = ToolForm(list(TOOLS.values())[row], self._session)
            form.fields.edited.connect(self._outdated)
            form.fields.submitted.connect(self.go.click)
            self._forms[row] = form
        shown = self._scroll.takeWidget()
        if shown:
            shown.setParent(self)
        self._scroll.setWidget(self._forms[row])
        self._outdated()

    def _outdated(self) -> None:
        """A result never stands beside inputs that are not its own."""
        self._edits += 1
        self._show(None, b"", "")

    def _show(self, result: Result | None, png: bytes, problem: str) -> None:
        self._result = result
        show_text(self.error, problem)
        self.picture.show_png(png)
        self.picture.setVisible(bool(png))
        self.save.setEnabled(bool(png))
        self._write()

    def _write(self) -> None:
        if self._result:
            body = result_html(self._result, working=self.working.isChecked())
        else:
            body = tag("p", say("Fill in the form, and press Calculate."))
        self.text.setHtml(tag("h3", self.form.tool.title) + body)

    def _choose(self) -> None:
        result = self._result
        language = current_language()
        assert result

        def save(path: Path) -> str:
            from rotabend.results.figures import save_figure
            from rotabend.results.painting import figure_of

            save_figure(figure_of(result, language), path)
            return say("Plot saved to {path}", path=path)

        choose_file(
            self,
            "PNG (*.png);;PDF (*.pdf);;SVG (*.svg)",
            lambda path: work_and_tell(self, lambda: save(path)),
            f"{self.form.tool.name}.png",
        )
