"""What is known of the material, from which its S-N curve is predicted."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from rotabend.errors import InputError
from rotabend.language.numbers import parse_count, parse_number
from rotabend.mechanics.fatigue.basis import Basis
from rotabend.mechanics.fatigue.marin import SURFACES
from rotabend.mechanics.fatigue.materials import MATERIALS
from rotabend.mechanics.fatigue.mean_stress import CRITERIA

_POINTS = (("first_mpa", "first_cycles"), ("second_mpa", "second_cycles"))
# By Basis's own names: a caption, and any choices.
_FIELDS: dict[str, tuple[str, dict[str, str] | None]] = {
    "material": ("Material", {key: metal.title for key, metal in MATERIALS.items()}),
    "tensile_mpa": ("or tensile strength (MPa)", None),
    "hardness_hv": ("or hardness (HV)", None),
    "first_mpa": ("or a stress (MPa)", None),
    "first_cycles": ("and its life (cycles),", None),
    "second_mpa": ("with a lower stress (MPa)", None),
    "second_cycles": ("and its life (cycles)", None),
    "yield_mpa": ("Yield strength (MPa)", None),
    "defect_um": ("Defect, √area (µm)", None),
    "surface": ("Surface, if not polished", {name: name for name in SURFACES if name != "polished"}),
    "reliability_percent": ("Reliability, if not 50 (%)", None),
    "temperature_c": ("Temperature (°C)", None),
    "notch": ("Notch", {"shoulder": "shoulder", "groove": "groove"}),
    "outer_diameter_mm": ("Its outer diameter (mm)", None),
    "notch_radius_mm": ("Its radius (mm)", None),
    "mean_mpa": ("A part's mean stress (MPa)", None),
    "criterion": ("Its criterion", {key: criterion.title for key, criterion in CRITERIA.items()}),
}


class BasisForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, QLineEdit | QComboBox] = {}
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(4)
        for key, (caption, choices) in _FIELDS.items():
            if choices:
                box = self.fields[key] = QComboBox()
                box.addItem("", None)
                for value, title in choices.items():
                    box.addItem(title, value)
                box.view().setMinimumWidth(box.sizeHint().width())
                box.currentIndexChanged.connect(lambda _: self.changed.emit())
            else:
                line = self.fields[key] = QLineEdit()
                line.textChanged.connect(lambda _: self.changed.emit())
            self.fields[key].setFixedWidth(170)
            layout.addRow(caption, self.fields[key])

    def basis(self) -> Basis | None:
        """None while the form is empty. Raises InputError."""
        said: dict[str, Any] = {}
        for key, field in self.fields.items():
            if isinstance(field, QComboBox):
                said[key] = field.currentData()
            elif field.text().strip():
                said[key] = (parse_count if key.endswith("cycles") else parse_number)(field.text())
        points = tuple((said.pop(stress, None), said.pop(life, None)) for stress, life in _POINTS)
        numbers = [number for point in points for number in point if number is not None]
        if 0 < len(numbers) < 4:
            raise InputError("Two points need both stresses and both lives: fill in all four.")
        if numbers:
            said["points"] = points
        return Basis(**said) if any(value is not None for value in said.values()) else None
