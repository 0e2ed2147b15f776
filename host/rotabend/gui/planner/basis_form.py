"""What is known of the material, from which its S-N curve is predicted."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from rotabend.errors import InputError
from rotabend.gui.widgets import button
from rotabend.language.current import tr, worded
from rotabend.language.message import Message, say
from rotabend.language.numbers import parse_count, parse_number
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.mechanics.fatigue.marin import SURFACE_NAMES
from rotabend.mechanics.fatigue.materials import MATERIALS
from rotabend.mechanics.fatigue.mean_stress import CRITERIA
from rotabend.mechanics.fatigue.notch import NOTCH_NAMES

_ROUGH_SURFACES = {key: name for key, name in SURFACE_NAMES.items() if key != "polished"}
_SHOWN_AT_FIRST = 3
_POINTS = (("first_mpa", "first_cycles"), ("second_mpa", "second_cycles"))


class _Number(NamedTuple):
    caption: Message
    parse: Callable[[str], float] = parse_number


class _Choice(NamedTuple):
    caption: Message
    titles: Mapping[str, str]  # by value


# For the quantities that can be in the thousands. The limit is beyond what a prediction accepts.
_parse_large = partial(parse_number, most=10_000)
# By Basis's own names.
_FIELDS: dict[str, _Number | _Choice] = {
    "material": _Choice(say("Material"), {key: metal.title for key, metal in MATERIALS.items()}),
    # Translators: the captions that start with "or" are other ways to describe the material.
    "tensile_mpa": _Number(say("or tensile strength (MPa)"), _parse_large),
    "hardness_hv": _Number(say("or hardness (HV)"), _parse_large),
    # Translators: one of two known points of an S-N curve.
    "first_mpa": _Number(say("or upper point: stress (MPa)"), _parse_large),
    "first_cycles": _Number(say("Upper point: life (cycles)"), parse_count),
    "second_mpa": _Number(say("Lower point: stress (MPa)"), _parse_large),
    "second_cycles": _Number(say("Lower point: life (cycles)"), parse_count),
    "yield_mpa": _Number(say("Yield strength (MPa)"), _parse_large),
    "defect_um": _Number(say("Defect, √area (µm)"), _parse_large),
    "surface": _Choice(say("Surface, if not polished"), _ROUGH_SURFACES),
    "reliability_percent": _Number(say("Reliability, if not 50 (%)")),
    "temperature_c": _Number(say("Temperature (°C)"), _parse_large),
    "notch": _Choice(say("Notch"), NOTCH_NAMES),
    "outer_diameter_mm": _Number(say("Diameter beside the notch (mm)")),
    "notch_radius_mm": _Number(say("Notch radius (mm)")),
    "mean_mpa": _Number(say("Mean stress in a part (MPa)"), _parse_large),
    "criterion": _Choice(say("Mean-stress criterion"), {key: each.title for key, each in CRITERIA.items()}),
}


class BasisForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, QLineEdit | QComboBox] = {}
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(4)
        for key, kind in _FIELDS.items():
            field = self._choice(kind.titles) if isinstance(kind, _Choice) else self._line()
            field.setFixedWidth(170)
            layout.addRow(worded(kind.caption), field)
            self.fields[key] = field
        self.more = button(tr("More, all optional"), self._unfold)
        layout.addRow(self.more)
        self.widest, self._layout = self.sizeHint().width(), layout
        for field in list(self.fields.values())[_SHOWN_AT_FIRST:]:
            layout.setRowVisible(field, False)

    def _unfold(self) -> None:
        self.more.hide()
        for field in self.fields.values():
            self._layout.setRowVisible(field, True)

    def basis(self) -> Basis | None:
        """None while the form is empty. Raises InputError."""
        given: dict[str, Any] = {}
        for key, field in self.fields.items():
            kind = _FIELDS[key]
            if isinstance(field, QComboBox):
                given[key] = field.currentData()
            elif isinstance(kind, _Number) and field.text().strip():
                given[key] = kind.parse(field.text())
        points = tuple((given.pop(stress, None), given.pop(life, None)) for stress, life in _POINTS)
        numbers = [number for point in points for number in point if number is not None]
        if 0 < len(numbers) < 4:
            raise InputError(say("Two points need both stresses and both lives: fill in all four."))
        if numbers:
            given["points"] = points
        return Basis(**given) if any(value is not None for value in given.values()) else None

    def _choice(self, titles: Mapping[str, str]) -> QComboBox:
        box = QComboBox()
        box.addItem("", None)
        for value, title in titles.items():
            box.addItem(worded(title), value)
        box.view().setMinimumWidth(box.sizeHint().width())
        box.currentIndexChanged.connect(lambda _: self.changed.emit())
        return box

    def _line(self) -> QLineEdit:
        line = QLineEdit()
        line.textChanged.connect(lambda _: self.changed.emit())
        return line
