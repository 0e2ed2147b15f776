"""The rig's settings as a form. Its fields are those that rig/settings.py declares."""

import re
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic.fields import FieldInfo
from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from rotabend.errors import InputError
from rotabend.gui.arm_sketch import ArmSketch
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, choose_file, label, resize_on_screen
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import Message, explain, figures, say
from rotabend.language.numbers import parse_number
from rotabend.rig.fields import CHOICE_NAMES, choices, is_list, is_only_for_check, limits
from rotabend.rig.file import load_rig, save_rig
from rotabend.rig.problems import remedy, wrong_value
from rotabend.rig.settings import FIELDS, Rig, setting_title

_Control = QLineEdit | QCheckBox | QComboBox
_ARM = ("loading", "arm_mm")
_ARM_MEASURED = ("loading", "arm_measured")  # has no control: an arm that is typed here was measured
_CONTROL_WIDTH = 170


class RigForm(QDialog):
    saved = Signal(Rig)

    def __init__(self, rig: Rig | None, parent: QWidget) -> None:
        """An assumed arm is left empty, so that nobody accepts one that was not measured."""
        super().__init__(parent)
        self.setWindowTitle(tr("Rig settings"))
        self.fields: dict[tuple[str, str], _Control] = {}
        self._sketch, self.error, tabs = ArmSketch(), label(role="error", wrap=True), QTabWidget()
        for name, section in Rig.model_fields.items():
            tabs.addTab(self._page(name), worded(section.title or name))
        self.save = button(tr("&Save"), self._save, "primary")
        kinds = tr("Rig files ({pattern})", pattern="*.toml")
        row = QHBoxLayout()
        row.addWidget(button(tr("&Load a rig file…"), lambda: choose_file(self, kinds, self._load)))
        row.addWidget(button(tr("Save a &copy…"), lambda: choose_file(self, kinds, self._copy, "rig.toml")))
        row.addStretch()
        row.addWidget(button(tr("Cancel"), self.reject))
        row.addWidget(self.save)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, GAP, MARGIN, MARGIN)
        layout.addWidget(tabs)
        layout.addWidget(self.error)
        layout.addLayout(row)
        self.save.setDefault(True)
        resize_on_screen(self, 860, 600)

        loading_type, arm = self.fields["loading", "type"], self.fields[_ARM]
        assert isinstance(loading_type, QComboBox) and isinstance(arm, QLineEdit)
        loading_type.currentIndexChanged.connect(lambda: self._sketch.show_type(loading_type.currentData()))
        # Translators: shown in the empty field of the arm.
        arm.setPlaceholderText(tr("measure it"))
        self._show(rig or Rig())
        if not arm.text():
            arm.setFocus()

    def _page(self, name: str) -> QWidget:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setSpacing(GAP)
        if name == "loading":
            grid.addWidget(self._sketch, 0, 0, 1, 3)
        if is_only_for_check(Rig.model_fields[name]):
            note = tr(
                "These settings are optional. They serve only to check the rig's own strength, and change "
                "no test result."
            )
            grid.addWidget(label(note, wrap=True), 0, 0, 1, 3)
        for key, field in FIELDS[name].items():
            if (name, key) == _ARM_MEASURED:
                continue
            control = self.fields[name, key] = _control(field)
            control.setFixedWidth(_CONTROL_WIDTH)
            title = label(worded(field.title or key))
            title.setBuddy(control)
            description = label(worded(field.description or ""), "muted", wrap=True)
            row = grid.rowCount()
            for column, part in enumerate((title, control, description)):
                grid.addWidget(part, row, column)
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(grid.rowCount(), 1)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(page)
        return scroll

    def _show(self, rig: Rig) -> None:
        """An assumed arm leaves its field as it was."""
        for (section, key), control in self.fields.items():
            if (section, key) == _ARM and rig.arm_is_assumed:
                continue
            value = getattr(getattr(rig, section), key)
            if isinstance(control, QCheckBox):
                control.setChecked(value)
            elif isinstance(control, QComboBox):
                control.setCurrentIndex(control.findData(value))
            else:
                control.setText(_written(value))

    def _read(self) -> Rig:
        """Raises InputError, which names the field."""
        settings: dict[str, dict[str, Any]] = {name: {} for name in FIELDS}
        settings["loading"]["arm_measured"] = True
        for (section, key), control in self.fields.items():
            settings[section][key] = _value(control, FIELDS[section][key], setting_title(section, key))
        try:
            return Rig.model_validate(settings)
        except ValidationError as error:
            first = error.errors()[0]
            section, key = map(str, first["loc"][:2])
            raise InputError(
                wrong_value(setting_title(section, key), _written(first["input"])),
                remedy(first, FIELDS[section][key], _written),
            ) from error

    def _save(self) -> None:
        try:
            rig = self._read()
        except InputError as error:
            self._complain(error)
            return
        self.saved.emit(rig)
        self.accept()

    def _load(self, path: Path) -> None:
        try:
            rig = load_rig(path)
        except InputError as error:
            self._complain(error)
            return
        self._show(rig)
        self.error.clear()
        if rig.arm_is_assumed:
            self.error.setText(
                tr(
                    "The file's arm, {arm:g} mm, is only the assumed one, so it was not loaded.",
                    arm=rig.loading.arm_mm,
                )
            )

    def _copy(self, path: Path) -> None:
        try:
            save_rig(self._read(), path, current_language())
        except InputError as error:
            self._complain(error)
            return
        self.error.clear()

    def _complain(self, error: InputError) -> None:
        self.error.setText(worded(explain(error)))


def _control(field: FieldInfo) -> _Control:
    if field.annotation is bool:
        # Translators: beside a check box, for a sensor that the rig has.
        return QCheckBox(tr("Installed"))
    if choices(field):
        box = QComboBox()
        for word in choices(field):
            box.addItem(worded(CHOICE_NAMES[word]), word)
        return box
    if is_list(field):
        return QLineEdit(placeholderText=tr("such as {example}", example=_written([1, 1, 2.5, 5])))
    return QLineEdit()


def _written(value: float | list[float]) -> str:
    """With the reader's decimal mark, and no thousands separator."""
    numbers = value if isinstance(value, list) else [value]
    return "; ".join(current_language().number(number, ".12g") for number in numbers)


def _value(control: _Control, field: FieldInfo, title: Message) -> object:
    if isinstance(control, QCheckBox):
        return control.isChecked()
    if isinstance(control, QComboBox):
        return control.currentData()
    text, most = control.text().strip(), limits(field).high
    if not text and not is_list(field):
        raise InputError(say("{setting} needs a number.", setting=title))
    try:
        if is_list(field):
            return [parse_number(part, most) for part in re.split(r"[;\s]+", text) if part]
        number = parse_number(text, most)
    except InputError as error:
        raise InputError(figures("{setting}: {problem}", setting=title, problem=explain(error))) from error
    if field.annotation is int and number.is_integer():
        return int(number)
    return number
