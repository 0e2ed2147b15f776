"""Importing a table: see how it is read, settle what it leaves open, and only then store it."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QScrollArea,
    QSplitter,
    QTabWidget,
    QWidget,
)

from rotabend.campaign.importing import import_runs
from rotabend.campaign.points import SnPoints
from rotabend.gui.background import Job
from rotabend.gui.plots.chart import ChartPlot
from rotabend.gui.results.reading import Reading, read
from rotabend.gui.results.reading_form import ReadingForm
from rotabend.gui.results.sheet import SheetView
from rotabend.gui.results.table import SpecimenTable, rows_of
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import ask, button, label, resize_on_screen
from rotabend.language.current import tr, worded
from rotabend.language.message import joined, say_plural
from rotabend.results.sn_chart import points_chart
from rotabend.results.text import warning_text


class ImportDialog(QDialog):
    """Shows how the table at `path` is read. Its specimens are stored only when Import is pressed."""

    def __init__(self, session: Session, path: Path, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self._path = path
        self._parent = parent
        self._job = Job(self)
        self._reading = Reading()
        self.setWindowTitle(tr("Import {file}", file=path.name))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        resize_on_screen(self, 1240, 680)
        self.form = ReadingForm()
        self.how_read = label(wrap=True)
        self.warnings = label(role="warning", wrap=True)
        self.problem = label(role="error", wrap=True)
        self.specimens = SpecimenTable()
        self.sheet = SheetView(self.form)
        self.plot = ChartPlot()
        self._tabs = QTabWidget()
        self.store = button(tr("&Import"), self._store, "primary")
        self._cancel = button(tr("Cancel"), self.reject)
        self._lay_out()
        self.form.changed.connect(self._read)
        self._read()

    def _lay_out(self) -> None:
        splitter = QSplitter(childrenCollapsible=False, handleWidth=GAP)
        splitter.addWidget(self.sheet)
        splitter.addWidget(self.plot)
        splitter.setSizes([1100, 800])
        self._tabs.addTab(splitter, tr("The file"))
        self._tabs.addTab(self.specimens, tr("Specimens to import"))
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(self.form)
        scroll.setFixedWidth(self.form.sizeHint().width() + 2 * MARGIN)
        hint = tr(
            "Click a column or an outcome to change how it is read. Nothing is stored until you press Import."
        )
        buttons = QHBoxLayout()
        buttons.addWidget(label(hint, "muted"), 1)
        buttons.addWidget(self.store)
        buttons.addWidget(self._cancel)
        grid = QGridLayout(self)
        grid.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        grid.setSpacing(GAP)
        grid.addWidget(label(tr("How to read the file"), "heading"), 0, 0)
        grid.addWidget(scroll, 1, 0, 4, 1)
        heading = label(tr("What was read"), "heading")
        for row, each in enumerate((heading, self.how_read, self.warnings, self.problem, self._tabs)):
            grid.addWidget(each, row, 1)
        grid.setRowStretch(4, 1)
        grid.addLayout(buttons, 5, 0, 1, 2)

    def reject(self) -> None:
        """Qt calls this on Cancel, Escape or closing. It does nothing while specimens are being stored."""
        if self._cancel.isEnabled():
            super().reject()

    def _read(self) -> None:
        path = self._path
        options = self.form.options

        def take(reading: Reading) -> None:
            if options == self.form.options:  # else another reading is on its way
                self._show(reading)

        self.store.setEnabled(False)
        self._show_messages(tr("Reading the file…"))
        self._job.start(lambda: read(path, options), take, self._refused)

    def _show(self, reading: Reading) -> None:
        self._reading = reading
        self.form.offer(reading)
        description = reading.description
        self._show_messages(
            description.text, joined("\n", map(warning_text, description.warnings)), reading.problem
        )
        self.specimens.show_rows(rows_of(reading.runs))
        self.sheet.show_reading(reading)
        self.plot.show_chart(points_chart(SnPoints(reading.points)))
        self.store.setEnabled(bool(reading.runs))

    def _show_messages(self, how_read: str = "", warnings: str = "", problem: str = "") -> None:
        problem = worded(problem)
        for path in (self._path, self._session.path):  # a whole path would crowd out the sentence
            problem = problem.replace(str(path), path.name)
        for line, text in ((self.how_read, how_read), (self.warnings, warnings), (self.problem, problem)):
            line.setText(worded(text))
            line.setVisible(bool(text))

    def _store(self) -> None:
        path = self._session.path
        reading = self._reading
        for each in (self.store, self._cancel, self.form):
            each.setEnabled(False)
        self._job.start(
            lambda: import_runs(path, reading.runs, named=reading.named), self._stored, self._refused
        )

    def _stored(self, _: None) -> None:
        self._session.refresh()
        self.accept()
        done = say_plural(
            "Imported {count} specimen from {file}.",
            "Imported {count} specimens from {file}.",
            len(self._reading.runs),
            file=self._path.name,
        )
        ask(self._parent, worded(joined("\n\n", [done, self.how_read.text(), self.warnings.text()])))

    def _refused(self, message: str) -> None:
        self._show_messages(problem=message)
        self._cancel.setEnabled(True)
        self.form.setEnabled(True)
        self.store.setEnabled(False)
