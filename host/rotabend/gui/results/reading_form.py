"""The answers that settle how a table is read: the command line's table options, as a form."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from rotabend.gui.results.reading import Reading
from rotabend.results.text import printable
from rotabend.tables.options import TableOptions
from rotabend.tables.units import LOADS, UNITS

_ROLES = "stress cycles outcome specimen series material diameter mass operator notes simulated"
_MEASURED = ("stress", "cycles", "diameter", "mass")
_AUTOMATIC = "as the file says"


class ReadingForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 6, 0)
        self.sheet, self.decimal = self._choice("&Sheet"), self._choice("&Decimal mark")
        self.runouts = self._choice("&Run-outs")
        self.runouts.setEditable(True)
        self.runouts.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.runouts.editTextChanged.connect(self.changed)
        self.runouts.setToolTip(
            "The value that marks a run-out in the outcome column.\n"
            "With no such column: longest if the longest lives are run-outs, none if all broke."
        )
        self.columns: dict[str, QComboBox] = {}
        self.units: dict[str, QComboBox] = {}
        for role in _ROLES.split():
            self.columns[role] = self._choice(f"{role.title()} column")
            if role in _MEASURED:
                self.units[role] = self._choice(f"{role.title()} unit")
                _fill(self.units[role], {name: name for name in _unit_names(role)})
        _fill(self.decimal, {"point": "point (1,234.5)", "comma": "comma (1.234,5)"})
        _fill(self.runouts, {"longest": "longest", "none": "none", "0": "0", "1": "1"})
        self._form.setRowVisible(self.sheet, False)

    @property
    def options(self) -> TableOptions:
        runouts = self.runouts.currentText().strip()
        return TableOptions(
            columns={role: box.currentData() for role, box in self.columns.items() if box.currentData()},
            units={role: box.currentData() for role, box in self.units.items() if box.currentData()},
            runouts=None if runouts in ("", _AUTOMATIC) else runouts,
            decimal=self.decimal.currentData(),
            sheet=self.sheet.currentData(),
        )

    def offer(self, reading: Reading) -> None:
        """The file's own sheets and columns."""
        _fill(self.sheet, {name: name for name in reading.sheets})
        self._form.setRowVisible(self.sheet, len(reading.sheets) > 1)
        titles = column_titles(reading)
        for role, box in self.columns.items():
            names = {str(number): title for number, title in enumerate(titles, 1)}
            _fill(box, names if role in ("stress", "cycles") else names | {"none": "none"})

    def _choice(self, name: str) -> QComboBox:
        box = QComboBox(minimumContentsLength=16)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.addItem(_AUTOMATIC, None)
        box.currentIndexChanged.connect(self.changed)
        self._form.addRow(name, box)
        return box


def column_titles(reading: Reading) -> list[str]:
    width = max(map(len, [reading.header, *reading.cells]))
    headers = reading.header + [""] * (width - len(reading.header))
    return [f"{n}: {printable(h.strip()[:40])}" if h.strip() else str(n) for n, h in enumerate(headers, 1)]


def _unit_names(role: str) -> list[str]:
    units = [unit for unit in UNITS[role].values() if role != "stress" or unit not in LOADS.values()]
    names = list(dict.fromkeys(unit.name for unit in units))
    kinds = ("amplitude", "range") if role == "stress" else ()
    return names + [f"{name} {kind}" for name in names for kind in kinds]


def _fill(box: QComboBox, texts: dict[str, str]) -> None:
    """What is chosen stays chosen, even if it is not among these."""
    chosen = box.currentData()
    if chosen:
        texts = texts | {chosen: texts.get(chosen, box.currentText())}
    if list(texts.items()) == [(box.itemData(at), box.itemText(at)) for at in range(1, box.count())]:
        return
    box.blockSignals(True)
    box.clear()
    box.addItem(_AUTOMATIC, None)
    for value, text in texts.items():
        box.addItem(text, value)
    box.setCurrentIndex(max(box.findData(chosen), 0))
    box.blockSignals(False)
