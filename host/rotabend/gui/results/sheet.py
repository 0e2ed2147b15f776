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
_OTHER_TINT, _ALPHA = "#cc79a7", 70
_NOT_USED = say("not used")


class SheetView(QTableWidget):
    def __init__(self, form: ReadingForm) -> None:
        super().__init__()
        self._form, self._reading = form, Reading()
        self.menu = QMenu(self)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setAccessibleName(tr("The file"))
        self.horizontalHeader().sectionClicked.connect(self._offer_roles)
        self.cellClicked.connect(self._offer)

    def show_reading(self, reading: Reading) -> None:
        self._reading, told = reading, reading.description
        width = max(map(len, reading.cells), default=0)
        self.clear()
        self.setRowCount(len(reading.cells))
        self.setColumnCount(width)
        self.setHorizontalHeaderLabels([self._heading(at) for at in range(width)])
        self.setVerticalHeaderLabels([str(line) for line in reading.lines])
        for row, (line, cells) in enumerate(zip(reading.lines, reading.cells, strict=True)):
            for at, text in enumerate(cells):
                item, role = QTableWidgetItem(printable(text[:40])), told.roles.get(at)
                if role and line not in told.rows_aside:
                    tint = QColor(_TINTS.get(role, _OTHER_TINT))
                    tint.setAlpha(_ALPHA)
                    item.setBackground(tint)
                elif told.roles:
                    item.setForeground(QColor(theme.colours.muted))
                self.setItem(row, at, item)
        self.resizeColumnsToContents()

    def _heading(self, at: int) -> str:
        told = self._reading.description
        role = told.roles.get(at, "")
        if role not in advice.COLUMN_LABELS:
            doubt = told.columns_aside.get(at, ColumnAside.UNRELATED) is not ColumnAside.UNRELATED
            return f"{at + 1}: {worded(_NOT_USED)}{' ⚠' * doubt} ▾" if not role else f"{at + 1} ▾"
        unit = f" ({told.units[role]})" if told.units.get(role, "1") != "1" else ""
        return f"{at + 1}: {worded(advice.role_name(role))}{unit} ▾"

    def _offer(self, row: int, at: int) -> None:
        reading = self._reading
        word = reading.cells[row][at].strip() if at < len(reading.cells[row]) else ""
        if reading.description.roles.get(at) != "outcome" or reading.lines[row] <= reading.last_header_line:
            self._offer_roles(at)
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

    def _offer_roles(self, at: int) -> None:
        form, held = self._form, self._reading.description.roles.get(at, "")
        self.menu.clear()
        if held in form.units:
            units, box = self.menu.addMenu(worded(advice.UNIT_LABELS[held])), form.units[held]
            for index in range(box.count()):
                units.addAction(box.itemText(index), partial(box.setCurrentIndex, index))
            self.menu.addSeparator()
        for role, title in advice.COLUMN_LABELS.items():
            action = self.menu.addAction(worded(title), partial(form.give_role, role, at))
            action.setCheckable(True)
            action.setChecked(role == held)
        if held in form.columns and form.columns[held].findData("none") > 0:
            self.menu.addAction(tr("Do not use this column"), partial(_choose, form.columns[held], "none"))
        self.menu.popup(QCursor.pos())


def _choose(box: QComboBox, value: str) -> None:
    box.setCurrentIndex(box.findData(value))
