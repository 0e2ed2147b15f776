"""The rig's settings as a form. Its fields are those that rig.py declares."""

import re
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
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
from rotabend.gui.wording import for_window
from rotabend.language.numbers import parse_number
from rotabend.rig.file import load_rig, save_rig
from rotabend.rig.settings import Rig, parse_rig

_Field = QLineEdit | QCheckBox | QComboBox
_UNITS = {"mm": "mm", "kg": "kg", "rpm": "rpm", "c": "°C", "s": "s", "mpa": "MPa", "gpa": "GPa", "w": "W"}
_UNITS |= {"n": "N", "kn": "kN", "nm": "N·m", "h": "h", "mm4": "mm⁴", "kgm2": "kg·m²"}
_RIG_FILES = "Rig files (*.toml)"


class RigForm(QDialog):
    saved = Signal(Rig)

    def __init__(self, rig: Rig | None, parent: QWidget) -> None:
        """With no rig yet the arm is left empty, so that nobody accepts one that was not measured."""
        super().__init__(parent)
        self.setWindowTitle("Rig settings")
        self.fields: dict[tuple[str, str], _Field] = {}
        self._sketch, self.error, tabs = ArmSketch(), label(role="error", wrap=True), QTabWidget()
        for name, section in Rig():
            tabs.addTab(self._page(name, section), name.replace("_", " ").capitalize())
        self.save = button("&Save", self._save, "primary")
        row = QHBoxLayout()
        row.addWidget(button("&Load a rig file…", lambda: choose_file(self, _RIG_FILES, self._load)))
        row.addWidget(button("Save a &copy…", lambda: choose_file(self, _RIG_FILES, self._copy, "rig.toml")))
        row.addStretch()
        row.addWidget(button("Cancel", self.reject))
        row.addWidget(self.save)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, GAP, MARGIN, MARGIN)
        layout.addWidget(tabs)
        layout.addWidget(self.error)
        layout.addLayout(row)
        self.save.setDefault(True)
        resize_on_screen(self, 820, 600)
        self._show(rig or Rig())
        kind, arm = self.fields["loading", "type"], self.fields["loading", "arm_mm"]
        assert isinstance(kind, QComboBox) and isinstance(arm, QLineEdit)
        self._arm = arm
        kind.currentTextChanged.connect(self._sketch.show_type)
        self._sketch.show_type(kind.currentText())
        if rig is None:
            arm.clear()
            arm.setPlaceholderText("measure it")
            arm.setFocus()

    def _page(self, name: str, section: BaseModel) -> QWidget:
        page = QWidget()
        grid = QGridLayout(page)
        grid.setSpacing(GAP)
        if name == "loading":
            grid.addWidget(self._sketch, 0, 0, 1, 3)
        for row, (key, info) in enumerate(type(section).model_fields.items(), 1):
            field = self.fields[name, key] = _field(info)
            field.setFixedWidth(170)
            title = label(_title(key))
            title.setBuddy(field)
            for column, part in enumerate((title, field, label(info.description or "", "muted", wrap=True))):
                grid.addWidget(part, row, column)
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(grid.rowCount(), 1)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(page)
        return scroll

    def _show(self, rig: Rig) -> None:
        for (section, key), field in self.fields.items():
            value = getattr(getattr(rig, section), key)
            if isinstance(field, QCheckBox):
                field.setChecked(value)
            elif isinstance(field, QComboBox):
                field.setCurrentText(value)
            else:
                numbers = value if isinstance(value, list | tuple) else [] if value is None else [value]
                field.setText("; ".join(f"{number:.12g}" for number in numbers))

    def _read(self) -> Rig | None:
        settings: dict[str, dict[str, Any]] = {name: {} for name, _ in Rig()}
        try:
            for (section, key), field in self.fields.items():
                info = type(getattr(Rig(), section)).model_fields[key]
                try:
                    settings[section][key] = _value(field, info)
                except InputError as error:
                    raise InputError(f"{_title(key)}: {error}") from error
            return parse_rig(settings, "This cannot be saved")
        except InputError as error:
            text = str(error)
            for section, key in self.fields:
                text = re.sub(rf"\b{section}\.{key}\b", f"{section.capitalize()} ▸ {_title(key)}", text)
            self.error.setText(text)
            return None

    def _save(self) -> None:
        if rig := self._read():
            self.saved.emit(rig)
            self.accept()

    def _load(self, path: Path) -> None:
        try:
            rig = load_rig(path)
        except InputError as error:
            self.error.setText(for_window(str(error)))
            return
        typed = self._arm.text()
        self._show(rig)
        self.error.clear()
        if rig.loading.arm_mm == Rig().loading.arm_mm:
            self._arm.setText(typed)
            self.error.setText(
                f"The file's arm, {rig.loading.arm_mm:g} mm, is only the assumed one, so it was not loaded."
            )

    def _copy(self, path: Path) -> None:
        try:
            if rig := self._read():
                save_rig(rig, path)
        except InputError as error:
            self.error.setText(str(error))


def _title(key: str) -> str:
    name, _, unit = key.rpartition("_")
    if unit not in _UNITS:
        return key.replace("_", " ").capitalize()
    name = {"max": "heaviest load", "max_temperature": "temperature limit", "rated": "rated speed"}.get(
        name, name
    )
    return f"{name.replace('_', ' ').capitalize()} ({_UNITS[unit]})"


def _field(info: FieldInfo) -> _Field:
    if info.annotation is bool:
        return QCheckBox("Fitted")
    if get_origin(info.annotation) is Literal:
        choices = QComboBox()
        choices.addItems(get_args(info.annotation))
        return choices
    return QLineEdit(placeholderText="such as 1; 1; 2.5; 5" if get_origin(info.annotation) is list else "")


def _value(field: _Field, info: FieldInfo) -> object:
    if isinstance(field, QCheckBox):
        return field.isChecked()
    if isinstance(field, QComboBox):
        return field.currentText()
    text = field.text().strip()
    if get_origin(info.annotation) is list:
        return [parse_number(part) for part in re.split(r"[;\s]+", text) if part]
    if not text:
        if info.default is None:
            return None
        raise InputError("it is empty: give a number.")
    number = parse_number(text)
    return int(number) if number.is_integer() else number
