"""The first and second laws for a motor that has reached its plateau."""

import math
from dataclasses import dataclass

from rotabend.errors import InputError
from rotabend.language.message import say

_ZERO_C_K = 273.15


@dataclass(frozen=True)
class Power:
    """What a single-phase motor draws and gives."""

    volts: float
    amperes: float
    shaft_power_w: float
    power_factor: float | None = None  # unknown, and then taken as 1

    def __post_init__(self) -> None:
        if not (self.volts > 0 and self.amperes > 0 and math.isfinite(self.input_w)):
            raise InputError(say("Volts and amperes must be above zero: give what the running motor draws."))
        if self.power_factor is not None and not 0 < self.power_factor <= 1:
            raise InputError(
                say("The power factor cannot be {factor:g}: give it from 0 to 1.", factor=self.power_factor)
            )
        if not 0 <= self.shaft_power_w < self.input_w:
            raise InputError(
                say(
                    "A motor that draws {drawn:g} W cannot give {given:g} W at its shaft: "
                    "give the shaft power in watts, and check volts, amperes and power factor.",
                    drawn=self.input_w,
                    given=self.shaft_power_w,
                )
            )

    @property
    def input_w(self) -> float:
        return self.volts * self.amperes * (self.power_factor or 1)


@dataclass(frozen=True)
class Energy:
    """The motor's own entropy and exergy need its temperature, and are None without it."""

    input_w: float
    heat_loss_w: float
    efficiency: float
    motor_c: float | None
    ambient_c: float
    entropy_w_per_k: float | None
    entropy_with_room_w_per_k: float
    exergy_destroyed_w: float | None
    second_law_efficiency: float | None


def energy_balance(power: Power, motor_c: float | None, ambient_c: float) -> Energy:
    shaft_w, ambient_k = power.shaft_power_w, ambient_c + _ZERO_C_K
    heat_w = power.input_w - shaft_w
    entropy = destroyed_w = second_law_efficiency = None
    if motor_c is not None:
        entropy = heat_w / (motor_c + _ZERO_C_K)
        destroyed_w = ambient_k * entropy
        second_law_efficiency = shaft_w / (shaft_w + destroyed_w)
    return Energy(
        input_w=power.input_w,
        heat_loss_w=heat_w,
        efficiency=shaft_w / power.input_w,
        motor_c=motor_c,
        ambient_c=ambient_c,
        entropy_w_per_k=entropy,
        entropy_with_room_w_per_k=heat_w / ambient_k,
        exergy_destroyed_w=destroyed_w,
        second_law_efficiency=second_law_efficiency,
    )
