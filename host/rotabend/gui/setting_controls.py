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
    """An empty check box, list or text field, whichever suits the type of this setting."""
    section, name = key
    field = FIELDS[section][name]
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
    if key == ARM:
        # Translators: shown in the empty field of the arm.
        return QLineEdit(placeholderText=tr("measure it"))
    return QLineEdit()


def edited(control: Control) -> SignalInstance:
    """The signal that this control emits when the user changes it, and not when the program does."""
    if isinstance(control, QCheckBox):
        return control.clicked
    if isinstance(control, QComboBox):
        return control.activated
    return control.textEdited


def show_setting(control: Control, key: Key, rig: Rig) -> None:
    """Show the rig's value of this setting in its control.

    An assumed arm leaves its field as it was, so that nobody accepts one that was not measured.
    """
    section, name = key
    value = getattr(getattr(rig, section), name)
    if isinstance(control, QCheckBox):
        control.setChecked(value)
    elif isinstance(control, QComboBox):
        control.setCurrentIndex(control.findData(value))
    elif not (key == ARM and rig.arm_is_assumed):
        control.setText(written(value))


def read_setting(control: Control, key: Key) -> object:
    """The setting's value, as its control has it. Raises InputError, which names the field."""
    if isinstance(control, QCheckBox):
        return control.isChecked()
    if isinstance(control, QComboBox):
        return control.currentData()
    section, name = key
    return parse_typed(control.text(), FIELDS[section][name], setting_title(section, name))
