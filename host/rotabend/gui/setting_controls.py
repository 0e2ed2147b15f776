"""The control for one of a rig's settings, as rig/settings.py declares it."""

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from rotabend.language.current import tr, worded
from rotabend.rig.fields import CHOICE_NAMES, choices, is_list
from rotabend.rig.settings import FIELDS, Rig, setting_title
from rotabend.rig.typed import parse_typed, written

Control = QLineEdit | QCheckBox | QComboBox
Key = tuple[str, str]  # the section, and the key
ARM = ("loading", "arm_mm")


def new_control(key: Key) -> Control:
    field = FIELDS[key[0]][key[1]]
    if field.annotation is bool:
        # Translators: beside a check box, for a sensor that the rig has.
        return QCheckBox(tr("Installed"))
    if choices(field):
        box = QComboBox()
        for word in choices(field):
            box.addItem(worded(CHOICE_NAMES[word]), word)
        return box
    if is_list(field):
        return QLineEdit(placeholderText=tr("such as {example}", example=written([1, 1, 2.5, 5])))
    # Translators: shown in the empty field of the arm.
    return QLineEdit(placeholderText=tr("measure it") if key == ARM else "")


def edited(control: Control) -> SignalInstance:
    """By the user."""
    if isinstance(control, QCheckBox):
        return control.clicked
    return control.activated if isinstance(control, QComboBox) else control.textEdited


def show_setting(control: Control, key: Key, rig: Rig) -> None:
    """An assumed arm leaves its field as it was, so that nobody accepts one that was not measured."""
    value = getattr(getattr(rig, key[0]), key[1])
    if isinstance(control, QCheckBox):
        control.setChecked(value)
    elif isinstance(control, QComboBox):
        control.setCurrentIndex(control.findData(value))
    elif not (key == ARM and rig.arm_is_assumed):
        control.setText(written(value))


def read_setting(control: Control, key: Key) -> object:
    """Raises InputError, which names the field."""
    if isinstance(control, QCheckBox):
        return control.isChecked()
    if isinstance(control, QComboBox):
        return control.currentData()
    return parse_typed(control.text(), FIELDS[key[0]][key[1]], setting_title(*key))
