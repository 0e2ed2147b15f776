"""The answers that settle how a table is read: the command line's table options, as a form.

Its words are those of `tables.advice`, since the messages about a table name these controls.
"""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from rotabend.gui.results.reading import Reading
from rotabend.language.current import tr, worded
from rotabend.language.message import figures
from rotabend.results.text import printable
from rotabend.tables import advice
from rotabend.tables.options import TableOptions
from rotabend.tables.units import LOADS, UNITS

_DECIMAL_EXAMPLES = {"point": "1,234.5", "comma": "1.234,5"}


class ReadingForm(QWidget):
    """A list for each option of a table. Each starts at what the file says. Any edit emits `changed`."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 6, 0)
        self.sheet = self._add_choice(f"&{worded(advice.SHEET_LABEL)}")
        self.decimal = self._add_choice(f"&{worded(advice.DECIMAL_LABEL)}")
        self.runouts = self._add_choice(f"&{worded(advice.RUNOUTS_LABEL)}")
        self.runouts.setEditable(True)
        self.runouts.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.runouts.editTextChanged.connect(self.changed)
        self.runouts.setToolTip(
            tr(
                "The value that marks a run-out in the outcome column.\n"
                "With no such column: “{longest}” if the longest lives are run-outs, “{none}” if all failed.",
                longest=advice.RUNOUT_CHOICES["longest"],
                none=advice.RUNOUT_CHOICES["none"],
            )
        )
        self.ratio = self._add_choice(worded(advice.RATIO_LABEL))
        self._meanings: dict[str, str] = {}
        self.columns: dict[str, QComboBox] = {}
        self.units: dict[str, QComboBox] = {}
        for role, caption in advice.COLUMN_LABELS.items():
            self.columns[role] = self._add_choice(worded(caption))
            if role in advice.UNIT_LABELS:
                self.units[role] = self._add_choice(worded(advice.UNIT_LABELS[role]))
                _fill(self.units[role], _unit_titles(role))
        marks = advice.DECIMAL_CHOICES.items()
        _fill(self.decimal, {mark: f"{worded(name)} ({_DECIMAL_EXAMPLES[mark]})" for mark, name in marks})
        _fill(self.runouts, {**advice.RUNOUT_CHOICES, "0": "0", "1": "1"})
        for box in (self.sheet, self.ratio):
            self._form.setRowVisible(box, False)

    @property
    def options(self) -> TableOptions:
        """The choices as they now stand. Those that are left to the file are not set."""
        only = {}
        if self.ratio.currentData():
            only["ratio"] = self.ratio.currentData()
        return TableOptions(
            columns={role: box.currentData() for role, box in self.columns.items() if box.currentData()},
            units={role: box.currentData() for role, box in self.units.items() if box.currentData()},
            runouts=self._runout_mark(),
            decimal=self.decimal.currentData(),
            sheet=self.sheet.currentData(),
            only=only,
            outcomes=dict(self._meanings),
        )

    def set_meaning(self, word: str, outcome: str) -> None:
        """Say which outcome a word in the outcome column stands for, and emit `changed`."""
        self._meanings[word] = outcome
        self.changed.emit()

    def give_role(self, role: str, at: int) -> None:
        """Give this role to the column `at`, counted from 0. The column loses any other role."""
        number = str(at + 1)
        for other, box in self.columns.items():
            if other == role:
                box.setCurrentIndex(box.findData(number))
            elif box.currentData() == number:
                box.setCurrentIndex(0)

    def offer(self, reading: Reading) -> None:
        """Fill the lists with the file's own sheets, ratios and columns. What is chosen stays chosen."""
        _fill(self.sheet, {name: name for name in reading.sheets})
        self._form.setRowVisible(self.sheet, len(reading.sheets) > 1)
        _fill(self.ratio, {ratio: ratio for ratio in reading.ratios} | {"all": advice.ALL_ROWS})
        self._form.setRowVisible(self.ratio, len(reading.ratios) > 1)
        titles = column_titles(reading)
        for role, box in self.columns.items():
            names = {str(number): title for number, title in enumerate(titles, 1)}
            if role == "cycles" and reading.lives_in:
                names[reading.lives_in] = reading.lives_in
            if role not in ("stress", "cycles"):  # a table cannot do without those two
                names["none"] = advice.NO_COLUMN
            _fill(box, names)

    def _runout_mark(self) -> str | None:
        """The value of one of the choices, or else what was typed."""
        typed = self.runouts.currentText().strip()
        choice = self.runouts.findText(typed)
        mark: str | None = typed
        if choice >= 0:
            mark = self.runouts.itemData(choice)
        return mark or None

    def _add_choice(self, caption: str) -> QComboBox:
        box = QComboBox(minimumContentsLength=16)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.addItem(worded(advice.AS_THE_FILE_SAYS), None)
        box.currentIndexChanged.connect(self.changed)
        self._form.addRow(caption, box)
        return box


def column_titles(reading: Reading) -> list[str]:
    """A title for each column: its number from 1, and the start of its header if it has one."""
    width = max(map(len, [reading.header, *reading.cells]))
    headers = reading.header + [""] * (width - len(reading.header))
    titles = []
    for number, header in enumerate(headers, 1):
        text = header.strip()
        if text:
            titles.append(f"{number}: {printable(text[:40])}")
        else:
            titles.append(str(number))
    return titles


def _unit_titles(role: str) -> dict[str, str]:
    """The title of each unit for this role, keyed by the value that `TableOptions.units` takes."""
    names = list(dict.fromkeys(unit.name for unit in UNITS[role].values()))
    if role != "stress":
        return {name: name for name in names}
    loads = {unit.name for unit in LOADS.values()}
    titles = {name: name for name in names if name not in loads}
    for name in list(titles):
        for kind, kind_name in advice.STRESS_KINDS.items():
            titles[f"{name} {kind}"] = figures("{unit} {kind}", unit=name, kind=kind_name)
    return titles


def _fill(box: QComboBox, titles: Mapping[str, str]) -> None:
    """`titles` are by value. What is chosen stays chosen, even if it is not among them."""
    texts = {value: worded(title) for value, title in titles.items()}
    chosen = box.currentData()
    if chosen:
        texts.setdefault(chosen, box.currentText())
    listed = [(box.itemData(at), box.itemText(at)) for at in range(1, box.count())]
    if list(texts.items()) == listed:
        return
    box.blockSignals(True)
    box.clear()
    box.addItem(worded(advice.AS_THE_FILE_SAYS), None)
    for value, text in texts.items():
        box.addItem(text, value)
    box.setCurrentIndex(max(box.findData(chosen), 0))
    box.blockSignals(False)
