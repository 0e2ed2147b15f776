"""The Workshop page: the list of tools, the chosen one's form, and its answer."""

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

from rotabend.errors import InputError
from rotabend.gui.background import Job
from rotabend.gui.picture import Picture
from rotabend.gui.rich_text import cautions, facts, grid, tag
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, choose_file, label, show_text, tick_box, work_and_tell
from rotabend.gui.workshop.form import ToolForm
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import explain, say
from rotabend.workshop.tool import Answer
from rotabend.workshop.tools import TOOLS


class WorkshopPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._job = session, Job(self)
        self._forms: dict[int, ToolForm] = {}
        self._answer: Answer | None = None
        self._edits = 0
        self.tools, self._scroll = QListWidget(), QScrollArea(widgetResizable=True)
        self.tools.addItems([worded(each.title) for each in TOOLS.values()])
        self.tools.setAccessibleName(tr("Workshop"))
        self.tools.setFixedWidth(self.tools.sizeHintForColumn(0) + 2 * MARGIN)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFixedWidth(400)
        self.error, self.text, self.picture = (
            label(role="error", wrap=True),
            QTextBrowser(),
            Picture(tr("Figure")),
        )
        self.text.setAccessibleName(tr("Results"))
        self.working = tick_box(tr("Show the working"), ticked=False)
        self.go, self.save = (
            button(tr("Calculate"), self.calculate, "primary"),
            button(tr("Save the figure…"), self._choose),
        )
        results = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        results.addWidget(self.text)
        results.addWidget(self.picture)
        results.setSizes([900, 1100])
        layout, middle, right, under = QHBoxLayout(self), QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(2 * GAP)
        middle.addWidget(self._scroll, 1)
        middle.addWidget(self.go)
        under.addWidget(self.working, 1)
        under.addWidget(self.save)
        right.addWidget(self.error)
        right.addWidget(results, 1)
        right.addLayout(under)
        layout.addWidget(self.tools)
        layout.addLayout(middle)
        layout.addLayout(right, 1)
        self.working.toggled.connect(self._write)
        self.tools.currentRowChanged.connect(self._open)
        self.tools.setCurrentRow(0)

    @property
    def form(self) -> ToolForm:
        return self._forms[self.tools.currentRow()]

    def calculate(self) -> None:
        tool, language, edits = self.form.tool, current_language(), self._edits
        try:
            values = self.form.values()
        except InputError as error:
            self._show(None, b"", explain(error))
            return

        def work() -> tuple[Answer, bytes]:
            from rotabend.results.figures import png_of

            answer = tool.run(values)
            return answer, png_of(answer.draw(language)) if answer.draw else b""

        def take(answer: Answer | None, png: bytes, problem: str = "") -> None:
            self.go.setEnabled(True)
            if edits == self._edits:
                self._show(answer, png, problem)

        self.go.setEnabled(False)
        self._job.start(work, lambda done: take(*done), lambda problem: take(None, b"", problem))

    def _open(self, row: int) -> None:
        """A form keeps what was typed in it."""
        if row not in self._forms:
            self._forms[row] = form = ToolForm(list(TOOLS.values())[row], self._session)
            form.edited.connect(self._outdated)
            form.submitted.connect(self.go.click)
        if shown := self._scroll.takeWidget():
            shown.setParent(self)
        self._scroll.setWidget(self._forms[row])
        self._outdated()

    def _outdated(self) -> None:
        """An answer never stands beside inputs that are not its own."""
        self._edits += 1
        self._show(None, b"", "")

    def _show(self, answer: Answer | None, png: bytes, problem: str) -> None:
        self._answer = answer
        show_text(self.error, problem)
        self.picture.show_png(png)
        self.picture.setVisible(bool(png))
        self.save.setEnabled(bool(png))
        self._write()

    def _write(self) -> None:
        answer, parts = self._answer, [tag("h3", self.form.tool.title)]
        if answer is None:
            parts.append(tag("p", say("Fill in the form, and press Calculate.")))
        else:
            parts += [
                cautions(answer.warnings),
                facts(answer.rows),
                grid(answer.columns) if answer.columns else "",
            ]
            if self.working.isChecked() and answer.work.lines:
                parts += [tag("h4", say("Working")), *(tag("div", line) for line in answer.work.lines)]
        self.text.setHtml("".join(parts))

    def _choose(self) -> None:
        draw, language = self._answer and self._answer.draw, current_language()
        assert draw

        def save(path: Path) -> str:
            from rotabend.results.figures import save_figure

            save_figure(draw(language), path)
            return say("Plot saved to {path}", path=path)

        choose_file(
            self,
            "PNG (*.png);;PDF (*.pdf);;SVG (*.svg)",
            lambda path: work_and_tell(self, lambda: save(path)),
            f"{self.form.tool.name}.png",
        )
