"""A form's fields, made from declared inputs."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from rotabend.common import inputs
from rotabend.common.inputs import Input, Parameter
from rotabend.errors import InputError
from rotabend.gui.rows import Rows
from rotabend.gui.widgets import button, file_dialog, label
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import joined, say

_BETWEEN_PATHS = "|"  # Windows allows it in no name
_MOST_IN_SPIN_BOX = 1000
_CAPTION_WIDTH = 185


class ItemRows(Rows):
    """`Items` as the rows of a small table."""

    def __init__(self, kind: inputs.Items) -> None:
        super().__init__([part.label or part.caption for part in kind.parts], kind.most)
        self._kind = kind

    def value(self) -> tuple[tuple[float, ...], ...]:
        """An item for each row that has something in it. Raises InputError."""
        needed = self._kind.needed or len(self._kind.parts)
        items = []
        for number, texts in enumerate(self.texts(), 1):
            while texts and not texts[-1]:
                texts.pop()
            if not texts:
                continue
            if len(texts) < needed or not all(texts):
                title = self._kind.label or self._kind.title
                raise InputError(say("{title}: fill in all of row {row}.", title=title, row=number))
            items.append(self._kind.read_item(texts))
        return tuple(items)


class Fields(QObject):
    """Adds a row to a form for each declared input, and reads them back."""

    edited = Signal()
    submitted = Signal()

    def __init__(self, form: QFormLayout, *, folder: Path | None = None, width: int | None = None) -> None:
        """`folder` is where files are looked for first. `width` is that of each field, if it is fixed."""
        super().__init__(form)
        self._form = form
        self._folder = folder or Path()
        self._width = width
        self._wraps = width is not None
        self._declared: dict[str, Input] = {}
        self._widgets: dict[str, Any] = {}
        self._rows: dict[str, range] = {}  # of the form

    def __getitem__(self, name: str) -> Any:
        """The widget of this parameter."""
        return self._widgets[name]

    def add(self, parameter: Parameter, line: QLineEdit | None = None, symbol: str = "") -> Any:
        """Add the parameter's row, and return its widget.

        `line` is one to use in place of a plain one. `symbol` is what a sketch calls it.
        """
        widget: Any = self._new_widget(parameter, line)
        self._declared[parameter.name] = parameter.input
        self._widgets[parameter.name] = widget
        first_row = self._form.rowCount()
        self._add_rows(parameter.input, widget, symbol)
        self._rows[parameter.name] = range(first_row, self._form.rowCount())
        return widget

    def show_only(self, names: Collection[str]) -> None:
        """Hide the other fields, which then count as empty."""
        for name, rows in self._rows.items():
            for row in rows:
                self._form.setRowVisible(row, name in names)

    def _add_rows(self, kind: Input, widget: Any, symbol: str) -> None:
        if isinstance(kind, inputs.Switch):
            self._form.addRow(widget)
            return
        caption = label(joined(" – ", [symbol, kind.label or kind.caption]), wrap=self._wraps)
        caption.setBuddy(widget)
        if isinstance(kind, inputs.File | inputs.Files | inputs.Folder):
            self._form.addRow(caption)
            self._form.addRow(self._with_browse_button(widget, is_folder=isinstance(kind, inputs.Folder)))
        elif isinstance(kind, inputs.Items):
            self._form.addRow(caption)
            self._form.addRow(widget)
        else:
            if self._width:
                caption.setFixedWidth(_CAPTION_WIDTH)
                widget.setFixedWidth(self._width)
            self._form.addRow(caption, widget)

    def add_all(self, parameters: Sequence[Parameter]) -> None:
        """Add a row for each."""
        for parameter in parameters:
            self.add(parameter)

    def values(self) -> dict[str, Any]:
        """The value of each field that is filled in, not yet checked. Raises InputError."""
        values = {name: self.value(name) for name in self._widgets}
        return {name: value for name, value in values.items() if value is not None}

    def value(self, name: str) -> Any:
        """None while the field is empty. Raises InputError."""
        kind = self._declared[name]
        widget = self._widgets[name]
        if not self._form.isRowVisible(self._rows[name].start):
            return None
        if isinstance(widget, QCheckBox):
            return widget.isChecked() or None
        if isinstance(widget, QComboBox):
            return widget.currentData() or None
        if isinstance(widget, QSpinBox):
            return widget.value()
        if isinstance(widget, ItemRows):
            return widget.value() or None
        text = widget.text().strip()
        if not text:
            return None
        if isinstance(kind, inputs.Files):
            return [Path(each.strip()) for each in text.split(_BETWEEN_PATHS)]
        if isinstance(kind, inputs.File | inputs.Folder):
            return self._folder / text  # which a whole path replaces
        return kind.read(text)

    def _new_widget(self, parameter: Parameter, line: QLineEdit | None) -> QWidget:
        kind = parameter.input
        if isinstance(kind, inputs.Switch):
            tick = QCheckBox(worded(kind.label or kind.title))
            tick.toggled.connect(self.edited)
            return tick
        if isinstance(kind, inputs.Choice):
            return self._choice(kind, may_be_empty=not parameter.required)
        if isinstance(kind, inputs.Count) and kind.high <= _MOST_IN_SPIN_BOX:
            spin = spin_box(kind)
            spin.valueChanged.connect(self.edited)
            return spin
        if isinstance(kind, inputs.Items):
            rows = ItemRows(kind)
            rows.edited.connect(self.edited)
            return rows
        line = line or QLineEdit()
        if isinstance(parameter.default, int | float):
            line.setPlaceholderText(current_language().number(parameter.default, "g"))
        elif isinstance(kind, inputs.Word) and kind.example:
            line.setPlaceholderText(tr("as in {example}", example=kind.example))
        line.textChanged.connect(self.edited)
        line.returnPressed.connect(self.submitted)
        return line

    def _choice(self, kind: inputs.Choice, *, may_be_empty: bool) -> QComboBox:
        box = QComboBox(minimumContentsLength=10)
        if may_be_empty and "" not in kind.names:
            box.addItem("", "")
        for value, title in kind.names.items():
            box.addItem(worded(title), str(value))
        box.view().setMinimumWidth(box.sizeHint().width())
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.currentIndexChanged.connect(self.edited)
        return box

    def _with_browse_button(self, line: QLineEdit, *, is_folder: bool) -> QWidget:
        browse = button("…", lambda: self._browse(line, is_folder=is_folder))
        browse.setFixedWidth(44)
        browse.setAccessibleName(tr("Choose…"))
        pair = QWidget()
        row = QHBoxLayout(pair)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(line)
        row.addWidget(browse)
        return pair

    def _browse(self, line: QLineEdit, *, is_folder: bool) -> None:
        dialog = file_dialog(line)
        dialog.setDirectory(str(self._folder))
        if is_folder:
            dialog.setFileMode(QFileDialog.FileMode.Directory)
        else:
            dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        dialog.filesSelected.connect(lambda names: line.setText(_BETWEEN_PATHS.join(names)))
        dialog.open()


def spin_box(kind: inputs.Count) -> QSpinBox:
    """For a small count. It takes only what the declaration allows."""
    return QSpinBox(minimum=int(kind.low), maximum=int(kind.high))
