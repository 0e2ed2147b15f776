"""The fields that say what a specimen is to bear. Mass and stress follow each other."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit

from rotabend.campaign.records import DEFAULT_RUNOUT
from rotabend.errors import InputError
from rotabend.gui.widgets import label
from rotabend.language.current import current_language, tr
from rotabend.language.message import explain
from rotabend.language.numbers import parse_count, parse_number
from rotabend.recording.load import Load
from rotabend.rig.loading import mass_kg, section_modulus_mm3, stress_mpa
from rotabend.rig.settings import Rig

T = TypeVar("T")
_MOST_MPA = 5000


class FieldError(InputError):
    """A fault, and the field in which to mend it."""

    def __init__(self, field: QLineEdit, message: str) -> None:
        super().__init__(message)
        self.field = field


def read(field: QLineEdit, parse: Callable[[str], T], if_empty: str) -> T:
    if not field.text().strip():
        raise FieldError(field, if_empty)
    try:
        return parse(field.text())
    except InputError as error:
        raise FieldError(field, explain(error)) from error


def add_field(
    grid: QGridLayout, row: int, column: int, caption: str, field: QLineEdit, span: int = 1
) -> None:
    """Two fields fit in a row, each under its caption."""
    above = label(caption, "muted")
    above.setBuddy(field)
    grid.addWidget(above, 2 * row, column)
    grid.addWidget(field, 2 * row + 1, column, 1, span)


class LoadFields(QObject):
    """The mass is what is hung, so the stress on record always comes from the mass as it is shown."""

    changed = Signal()

    def __init__(self, rig: Rig, parent: QObject) -> None:
        super().__init__(parent)
        self.rig = rig
        self.diameter, self.mass, self.stress = QLineEdit(), QLineEdit(), QLineEdit()
        self.runout = QLineEdit(current_language().count(DEFAULT_RUNOUT), placeholderText=tr("0 for none"))
        self.later = QCheckBox(tr("The load is hun&g later, at full speed"))
        self.mass.setToolTip(tr("The weights hung, without the tare."))
        self.diameter.setToolTip(tr("Measured at the neck."))
        self._leader = self.mass
        self._following = False
        for field in (self.diameter, self.mass, self.stress, self.runout):
            field.textChanged.connect(lambda _, field=field: self._edited(field))

    def set_rig(self, rig: Rig) -> None:
        if rig != self.rig:
            self.rig = rig
            self._edited(self.diameter)

    def diameter_mm(self) -> float:
        return read(self.diameter, _diameter, tr("Measure the specimen's neck, and give its diameter."))

    def load(self) -> Load:
        """Raises FieldError."""
        diameter_mm = self.diameter_mm()
        read(self._leader, self._parse_leader, tr("Give the mass to hang, or the stress."))
        try:
            hung_kg = self._hung_kg(diameter_mm)
            stress_mpa(self.rig.loading, diameter_mm, hung_kg)
        except InputError as error:
            raise FieldError(self._leader, explain(error)) from error
        return read(
            self.runout,
            lambda text: Load(
                self.rig, diameter_mm, hung_kg, parse_count(text) or None, self.later.isChecked()
            ),
            tr("Give the run-out, or 0 for none."),
        )

    def _parse_leader(self, text: str) -> float:
        return parse_number(text, most=_MOST_MPA if self._leader is self.stress else 0)

    def _hung_kg(self, diameter_mm: float) -> float:
        typed = self._parse_leader(self._leader.text())
        if self._leader is self.mass:
            return typed
        hung_kg = round(mass_kg(self.rig.loading, diameter_mm, typed), 3)
        if hung_kg < 0:
            raise InputError(
                tr(
                    "{typed:g} MPa is less than the rig gives with no weights: give a higher stress.",
                    typed=typed,
                )
            )
        return hung_kg

    def _edited(self, field: QLineEdit) -> None:
        if self._following:
            return
        if field in (self.mass, self.stress):
            self._leader = field
        follower, text = self.stress if self._leader is self.mass else self.mass, ""
        with suppress(InputError):
            diameter_mm = self.diameter_mm()
            hung_kg = self._hung_kg(diameter_mm)
            if follower is self.mass:
                text = current_language().number(hung_kg, ".10g")
            else:
                text = current_language().number(stress_mpa(self.rig.loading, diameter_mm, hung_kg), ".1f")
        self._following = True
        follower.setText(text)
        self._following = False
        self.changed.emit()


def _diameter(text: str) -> float:
    section_modulus_mm3(diameter_mm := parse_number(text))
    return diameter_mm
