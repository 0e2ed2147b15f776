"""The rig's settings as a form. Its fields are those that rig/settings.py declares."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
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
from rotabend.gui.setting_controls import ARM, Control, Key, new_control, read_setting, show_setting
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import ask, button, choose_file, label, resize_on_screen
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import explain
from rotabend.rig.doubts import doubts_text
from rotabend.rig.fields import is_only_for_check
from rotabend.rig.file import emptiness, load_rig, save_rig
from rotabend.rig.settings import FIELDS, Rig, changed

_ARM_MEASURED = ("loading", "arm_measured")  # has no control: an arm that is typed here was measured
_CONTROL_WIDTH = 170


class RigForm(QDialog):
    """Edits a rig's settings. It stores nothing itself: it emits `saved` with the new rig."""

    saved = Signal(Rig)

    def __init__(self, rig: Rig | None, parent: QWidget) -> None:
        """An assumed arm is left empty, so that nobody accepts one that was not measured."""
        super().__init__(parent)
        self.setWindowTitle(tr("Rig settings"))
        self.fields: dict[Key, Control] = {}
        self._rig = rig or Rig()  # for what has no control
        self._sketch = ArmSketch()
        self.error = label(role="error", wrap=True)
        tabs = self._make_tabs()
        self.save = button(tr("&Save"), self._save, "primary")
        self._lay_out(tabs)

        loading_type = self.fields["loading", "type"]
        arm = self.fields[ARM]
        assert isinstance(loading_type, QComboBox)
        assert isinstance(arm, QLineEdit)
        loading_type.currentIndexChanged.connect(lambda: self._sketch.show_type(loading_type.currentData()))
        self._show(self._rig)
        if not arm.text():
            arm.setFocus()

    def _make_tabs(self) -> QTabWidget:
        tabs = QTabWidget()
        optional = QTabWidget()
        for name, section in Rig.model_fields.items():
            if name == "setup":
                continue
            page = self._page(name)
            title = worded(section.title or name)
            if is_only_for_check(section):
                optional.addTab(page, title)
            else:
                tabs.addTab(page, title)
        tabs.addTab(optional, tr("Strength of the rig (optional)"))
        return tabs

    def _lay_out(self, tabs: QTabWidget) -> None:
        kinds = tr("Rig files ({pattern})", pattern="*.toml")
        row = QHBoxLayout()
        row.addWidget(button(tr("&Load a rig file…"), lambda: choose_file(self, kinds, self._load)))
        row.addWidget(
            button(tr("Save a &copy…"), lambda: choose_file(self, kinds, self._save_copy, "rig.toml"))
        )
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
            control = new_control((name, key))
            self.fields[name, key] = control
            control.setFixedWidth(_CONTROL_WIDTH)
            title = label(worded(field.title or key))
            title.setBuddy(control)
            description = label(worded(field.description or ""), "muted", wrap=True)
            row = grid.rowCount()
            grid.addWidget(title, row, 0)
            grid.addWidget(control, row, 1)
            grid.addWidget(description, row, 2)
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(grid.rowCount(), 1)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(page)
        return scroll

    def _show(self, rig: Rig) -> None:
        self._rig = rig
        for key, control in self.fields.items():
            show_setting(control, key, rig)

    def _read(self) -> Rig:
        """Raises InputError, which names the field."""
        values = {key: read_setting(control, key) for key, control in self.fields.items()}
        return changed(self._rig, values)

    def _save(self) -> None:
        try:
            rig = self._read()
        except InputError as error:
            self._show_error(error)
            return
        if doubts_text(rig):
            ask(self, doubts_text(rig), {tr("It is right"): lambda: self._accept_rig(rig)})
        else:
            self._accept_rig(rig)

    def _accept_rig(self, rig: Rig) -> None:
        self.saved.emit(rig)
        self.accept()

    def _load(self, path: Path) -> None:
        try:
            rig = load_rig(path)
        except InputError as error:
            self._show_error(error)
            return
        self._show(rig)
        self.error.clear()
        empty = emptiness(rig, path)
        if empty:
            self.error.setText(worded(empty[0]))
        elif rig.arm_is_assumed:
            self.error.setText(
                tr(
                    "The file's arm, {arm:g} mm, is only the assumed one, so it was not loaded.",
                    arm=rig.loading.arm_mm,
                )
            )

    def _save_copy(self, path: Path) -> None:
        try:
            save_rig(self._read(), path, current_language())
        except InputError as error:
            self._show_error(error)
            return
        self.error.clear()

    def _show_error(self, error: InputError) -> None:
        self.error.setText(worded(explain(error)))
