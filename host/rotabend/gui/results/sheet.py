"""The file as it stands, with each column's role coloured in. A click changes a role, a unit or a word."""

from functools import partial

from PySide6.QtGui import QColor, QCursor
from PySide6.QtWidgets import QComboBox, QMenu, QTableWidget, QTableWidgetItem

from rotabend.campaign.causes import OUTCOME_WORDS, Outcome
from rotabend.gui.results.reading import Reading
from rotabend.gui.results.reading_form import ReadingForm
from rotabend.gui.theme import theme
from rotabend.language.current import tr, worded
from rotabend.language.message import say
from rotabend.results.text import printable
from rotabend.tables import advice
from rotabend.tables.description import ColumnAside
from rotabend.tables.options import OUTCOME_CHOICES

# Of Okabe and Ito's set, which stay apart for the colour-blind. The heading names the role too.
_TINTS = {"stress": "#0072b2", "cycles": "#e69f00", "outcome": "#009e73"}
_OTHER_TINT = "#cc79a7"
_ALPHA = 70  # of 255
_NOT_USED = say("not used")


class SheetView(QTableWidget):
    """Shows a table's cells. A click opens a menu, whose choice is made in `form`."""

    def __init__(self, form: ReadingForm) -> None:
        super().__init__()
        self._form = form
        self._reading = Reading()
        self.menu = QMenu(self)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setAccessibleName(tr("The file"))
        self.horizontalHeader().sectionClicked.connect(self._offer_roles)
        self.cellClicked.connect(self._cell_clicked)

    def show_reading(self, reading: Reading) -> None:
        """Show the reading's cells. Those in use have their role's colour, and the others are grey."""
        self._reading = reading
        description = reading.description
        width = max(map(len, reading.cells), default=0)
        self.clear()
        self.setRowCount(len(reading.cells))
        self.setColumnCount(width)
        self.setHorizontalHeaderLabels([self._heading(column) for column in range(width)])
        self.setVerticalHeaderLabels([str(line) for line in reading.lines])
        for row, (line, cells) in enumerate(zip(reading.lines, reading.cells, strict=True)):
            for column, text in enumerate(cells):
                item = QTableWidgetItem(printable(text[:40]))
                role = description.roles.get(column)
                if role and line not in description.rows_aside:
                    tint = QColor(_TINTS.get(role, _OTHER_TINT))
                    tint.setAlpha(_ALPHA)
                    item.setBackground(tint)
                elif description.roles:
                    item.setForeground(QColor(theme.colours.muted))
                self.setItem(row, column, item)
        self.resizeColumnsToContents()

    def _heading(self, column: int) -> str:
        description = self._reading.description
        role = description.roles.get(column, "")
        number = column + 1
        if role in advice.COLUMN_LABELS:
            unit = ""
            if description.units.get(role, "1") != "1":
                unit = f" ({description.units[role]})"
            return f"{number}: {worded(advice.role_name(role))}{unit} ▾"
        if role:
            return f"{number} ▾"
        if description.columns_aside.get(column, ColumnAside.UNRELATED) is ColumnAside.UNRELATED:
            return f"{number}: {worded(_NOT_USED)} ▾"
        return f"{number}: {worded(_NOT_USED)} ⚠ ▾"

    def _cell_clicked(self, row: int, column: int) -> None:
        reading = self._reading
        word = ""
        if column < len(reading.cells[row]):
            word = reading.cells[row][column].strip()
        is_header = reading.lines[row] <= reading.last_header_line
        if is_header or reading.description.roles.get(column) != "outcome":
            self._offer_roles(column)
            return
        self.menu.clear()
        for outcome in OUTCOME_CHOICES:
            text = tr(
                "“{word}” means: {outcome}",
                word=printable(word[:30]),
                outcome=OUTCOME_WORDS[Outcome(outcome)],
            )
            self.menu.addAction(text.replace("&", "&&"), partial(self._form.set_meaning, word, outcome))
        self.menu.popup(QCursor.pos())

    def _offer_roles(self, column: int) -> None:
        form = self._form
        current_role = self._reading.description.roles.get(column, "")
        self.menu.clear()
        if current_role in form.units:
            units = self.menu.addMenu(worded(advice.UNIT_LABELS[current_role]))
            box = form.units[current_role]
            for index in range(box.count()):
                units.addAction(box.itemText(index), partial(box.setCurrentIndex, index))
            self.menu.addSeparator()
        for role, title in advice.COLUMN_LABELS.items():
            action = self.menu.addAction(worded(title), partial(form.give_role, role, column))
            action.setCheckable(True)
            action.setChecked(role == current_role)
        if current_role in form.columns and form.columns[current_role].findData("none") > 0:
            self.menu.addAction(
                tr("Do not use this column"), partial(_choose, form.columns[current_role], "none")
            )
        self.menu.popup(QCursor.pos())


def _choose(box: QComboBox, value: str) -> None:
    box.setCurrentIndex(box.findData(value))
