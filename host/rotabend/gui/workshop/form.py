"""A tool's form, made from its declaration."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFileDialog, QFormLayout, QHBoxLayout, QLineEdit, QWidget

from rotabend.gui.session import Session
from rotabend.gui.widgets import button, label
from rotabend.language.current import current_language, tr, worded
from rotabend.tables import advice
from rotabend.tables.options import TableOptions
from rotabend.tables.units import UNITS
from rotabend.workshop import inputs
from rotabend.workshop.tool import Parameter, Tool

_FIELD_WIDTH = 170
_BETWEEN_PATHS = "|"  # Windows allows it in no name


class ToolForm(QWidget):
    edited, submitted = Signal(), Signal()

    def __init__(self, tool: Tool, session: Session) -> None:
        super().__init__()
        self.tool, self._session = tool, session
        self.fields: dict[str, QLineEdit | QComboBox] = {}
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 6, 0)
        for each in tool.parameters:
            if isinstance(each.input, inputs.Reading):
                self._add_reading(each.input)
            elif not isinstance(each.input, inputs.TheRig | inputs.TheCampaign):
                self._add(each)

    def values(self) -> dict[str, object]:
        """Raises InputError."""
        values: dict[str, object] = {}
        for name, kind, *_ in self.tool.parameters:
            text = self._text(name)
            if isinstance(kind, inputs.TheRig):
                values[name] = self._session.rig
            elif isinstance(kind, inputs.TheCampaign):
                values[name] = self._session.path if self._text("material") else None
            elif isinstance(kind, inputs.Reading):
                values[name] = self._reading()
            elif text and isinstance(kind, inputs.Files):
                values[name] = [Path(each.strip()) for each in text.split(_BETWEEN_PATHS)]
            elif text and isinstance(kind, inputs.Folder):
                values[name] = self._session.path.parent / text  # which a whole path replaces
            elif text:
                values[name] = kind.parse(text)
        return values

    def _text(self, name: str) -> str:
        field = self.fields.get(name)
        return (
            (field.currentData() or "")
            if isinstance(field, QComboBox)
            else field.text().strip()
            if field
            else ""
        )

    def _add(self, parameter: Parameter) -> None:
        name, kind, default, _ = parameter
        if isinstance(kind, inputs.Choice):
            self._row(
                kind.caption, self._choice(name, ({} if parameter.required else {"": ""}) | dict(kind.names))
            )
            return
        line = self._line(name)
        if isinstance(default, int | float):
            line.setPlaceholderText(current_language().number(default, "g"))
        elif isinstance(kind, inputs.Items | inputs.Word) and kind.example:
            line.setPlaceholderText(tr("as in {example}", example=kind.example))
        if not isinstance(kind, inputs.Files | inputs.Folder):
            self._row(kind.caption, line, wide=isinstance(kind, inputs.Items))
            return
        pair = QWidget()
        row = QHBoxLayout(pair)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(line)
        row.addWidget(
            browse := button("…", lambda: self._browse(line, folder=isinstance(kind, inputs.Folder)))
        )
        browse.setFixedWidth(44)
        browse.setAccessibleName(tr("Choose…"))
        self._row(kind.caption, pair, line, wide=True)

    def _add_reading(self, kind: inputs.Reading) -> None:
        self._layout.addRow(label(kind.title, "heading"))
        automatic = {"": advice.AS_THE_FILE_SAYS}
        for role, caption in advice.TENSILE_COLUMN_LABELS.items():
            self._row(caption, line := self._line(f"{role} column"))
            line.setPlaceholderText(worded(advice.AS_THE_FILE_SAYS))
            names = {unit.name: unit.name for unit in UNITS[role].values()}
            self._row(advice.TENSILE_UNIT_LABELS[role], self._choice(f"{role} unit", automatic | names))
        self._row(advice.DECIMAL_LABEL, self._choice("decimal", automatic | advice.DECIMAL_CHOICES))
        self._row(advice.SHEET_LABEL, self._line("sheet"))

    def _reading(self) -> TableOptions:
        def by_role(what: str) -> dict[str, str]:
            return {
                role: text for role in advice.TENSILE_COLUMN_LABELS if (text := self._text(f"{role} {what}"))
            }

        decimal = self._text("decimal")
        return TableOptions(
            by_role("column"),
            by_role("unit"),
            decimal="point" if decimal == "point" else "comma" if decimal else None,
            sheet=self._text("sheet") or None,
        )

    def _row(self, caption: str, field: QWidget, buddy: QWidget | None = None, *, wide: bool = False) -> None:
        title = label(caption, wrap=True)
        title.setBuddy(buddy or field)
        if wide:
            self._layout.addRow(title)
            self._layout.addRow(field)
            return
        title.setFixedWidth(190)
        field.setFixedWidth(_FIELD_WIDTH)
        self._layout.addRow(title, field)

    def _line(self, name: str) -> QLineEdit:
        self.fields[name] = line = QLineEdit()
        line.textChanged.connect(lambda _: self.edited.emit())
        line.returnPressed.connect(self.submitted)
        return line

    def _choice(self, name: str, titles: Mapping[str, str]) -> QComboBox:
        self.fields[name] = box = QComboBox()
        for value, title in titles.items():
            box.addItem(worded(title), value)
        box.currentIndexChanged.connect(lambda _: self.edited.emit())
        return box

    def _browse(self, line: QLineEdit, *, folder: bool) -> None:
        dialog = QFileDialog(self, directory=str(self._session.path.parent))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.Directory if folder else QFileDialog.FileMode.ExistingFiles)
        dialog.filesSelected.connect(lambda names: line.setText(_BETWEEN_PATHS.join(names)))
        dialog.open()
