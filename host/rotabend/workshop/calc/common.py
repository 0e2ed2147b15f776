"""The inputs that several calculations take."""

from typing import Annotated

from rotabend.common.inputs import Number
from rotabend.errors import InputError
from rotabend.language.message import say

TORQUE = Number(say("Torque"), "N·m", 0.001, 1e6)
ALLOWED = Number(say("Allowable stress"), "MPa", 1, 3000)
Torque = Annotated[float, TORQUE]
Diameter = Annotated[float, Number(say("Shaft diameter"), "mm", 1, 500)]
Hub = Annotated[float, Number(say("Hub's outer diameter"), "mm", 2, 2000)]
Length = Annotated[float, Number(say("Length"), "mm", 1, 2000)]
Friction = Annotated[float, Number(say("Coefficient of friction"), "", 0.01, 1)]


def check_hub(hub_mm: float, shaft_mm: float) -> None:
    """Raise `InputError` unless the hub's outer diameter is larger than the shaft's."""
    if hub_mm <= shaft_mm:
        raise InputError(say("The hub must be larger than the shaft's {diameter:g} mm.", diameter=shaft_mm))
