"""A result's curves as numbers, to copy into another program or to save."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QHBoxLayout,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from rotabend.common.result import NumberTable
from rotabend.gui.background import Job
from rotabend.gui.widgets import button, choose_file, label, resize_on_screen, tick_box, work_and_tell
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import say
from rotabend.results.number_tables import cell_texts, save_csv


class NumberTableDialog(QDialog):
    """`make` is slow, so it runs off the window's thread. `name` is the file that is offered."""

    def __init__(self, parent: QWidget, make: Callable[[], NumberTable], name: Path) -> None:
        super().__init__(parent)
        self._name = name
        self._table: NumberTable | None = None
        self.setWindowTitle(tr("S-N table"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.cells = QTableWidget()
        self.cells.setAccessibleName(tr("S-N table"))
        self.cells.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.cells.setSelectionMode(QTableWidget.SelectionMode.ExtendedSelection)
        self.cells.verticalHeader().hide()
        self.cells.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.cells.horizontalHeader().setStretchLastSection(True)
        self.status = label(tr("One moment…"), "muted", wrap=True)
        self.comma = tick_box(tr("Decimal comma"), ticked="," in current_language().number(0.5))
        self.comma.toggled.connect(self._fill)
        self.copy = button(tr("&Copy"), self._copy, "primary")
        self.copy.setShortcut("Ctrl+C")
        buttons = QHBoxLayout()
        buttons.addWidget(self.comma)
        buttons.addStretch()
        buttons.addWidget(self.copy)
        buttons.addWidget(button(tr("&Save…"), self._choose_file))
        buttons.addWidget(button(tr("Close"), self.close))
        layout = QVBoxLayout(self)
        layout.addWidget(self.cells, 1)
        layout.addWidget(self.status)
        layout.addLayout(buttons)
        resize_on_screen(self, 900, 480)
        Job(self).start(make, self._show, lambda why: self.status.setText(worded(why)))

    def _show(self, table: NumberTable) -> None:
        self._table = table
        self.cells.setColumnCount(len(table.headings))
        self.cells.setHorizontalHeaderLabels([worded(heading) for heading in table.headings])
        self.cells.setRowCount(len(table.rows))
        self.status.setText(tr("“Copy” takes the selected cells, or else the whole table with its headings."))
        self._fill()

    def _fill(self) -> None:
        if self._table is None:
            return
        mark = "."
        if self.comma.isChecked():
            mark = ","
        for line, row in enumerate(self._table.rows):
            for column, text in enumerate(cell_texts(row, mark)):
                self.cells.setItem(line, column, QTableWidgetItem(text))

    def _copy(self) -> None:
        if self._table is None:
            return
        chosen = self.cells.selectedIndexes()
        rows = sorted({index.row() for index in chosen} or range(self.cells.rowCount()))
        columns = sorted({index.column() for index in chosen} or range(self.cells.columnCount()))
        model = self.cells.model()
        lines = [[model.index(row, column).data() for column in columns] for row in rows]
        if not chosen:
            lines.insert(0, [worded(heading) for heading in self._table.headings])
        QApplication.clipboard().setText("".join("\t".join(line) + "\n" for line in lines))

    def _choose_file(self) -> None:
        table = self._table
        if table is None:
            return

        def save(path: Path) -> str:
            save_csv(table, path)
            return say("Table saved to {path}", path=path)

        choose_file(
            self, "CSV (*.csv)", lambda path: work_and_tell(self, lambda: save(path)), str(self._name)
        )
