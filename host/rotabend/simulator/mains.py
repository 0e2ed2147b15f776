"""How the mains move an induction motor's speed. docs/simulator.md states these assumptions."""

import math
import random

SLIP = 150 / 3600  # a two-pole motor on 60 Hz that turns at 3450 rpm
FREQUENCY_WANDER, FREQUENCY_MEMORY_S = 0.020 / 60, 120.0
VOLTAGE_WANDER, VOLTAGE_MEMORY_S = 0.005, 600.0
INERTIA_S = 3.0
DIP_EVERY_S = 600.0
DIP_DEPTH = (0.01, 0.15)
DIP_LENGTH_S = (0.1, 30.0)
# A tap changer moves the voltage by one or two taps of 5/8%, either way, and it stays there.
TAP_STEP = 0.00625
MOST_TAPS = 4
# A short scripted run then tests its own event and nothing else.
FIRST_DIP_AFTER_S = 120.0

# Ornstein–Uhlenbeck processes, stepped exactly once a second (Gillespie, Phys. Rev. E 54, 1996).
_FREQUENCY_KEPT = math.exp(-1 / FREQUENCY_MEMORY_S)
_FREQUENCY_KICK = FREQUENCY_WANDER * math.sqrt(1 - _FREQUENCY_KEPT**2)
_VOLTAGE_KEPT = math.exp(-1 / VOLTAGE_MEMORY_S)
_VOLTAGE_KICK = VOLTAGE_WANDER * math.sqrt(1 - _VOLTAGE_KEPT**2)
_FOLLOWED = 1 - math.exp(-1 / INERTIA_S)


class Mains:
    """Speed is frequency × (1 − slip), and at a given torque a small slip goes as 1/voltage²."""

    def __init__(self, chance: random.Random, steps_per_day: float = 0) -> None:
        self._chance = chance
        self._step_chance = steps_per_day / 86_400  # in each second
        self._taps = 0
        self._tap_gain = 0.0
        self._frequency = self._voltage = 0.0
        self._factor = 1.0
        self._next_wander_s = 1.0
        self._plan_dip(FIRST_DIP_AFTER_S)

    def speed_factor(self, start_s: float, end_s: float) -> float:
        """The mean speed over an interval, as a share of the speed on ideal mains."""
        while start_s >= self._next_wander_s:
            self._wander()
        if end_s <= self._dip_start_s:
            return self._factor + self._tap_gain
        overlap_s = min(end_s, self._dip_end_s) - max(start_s, self._dip_start_s)
        loss = self._dip_loss * max(overlap_s, 0.0) / (end_s - start_s)
        if end_s >= self._dip_end_s:
            self._plan_dip(end_s)
        return self._factor + self._tap_gain - loss

    def _wander(self) -> None:
        gauss = self._chance.gauss
        self._next_wander_s += 1
        self._frequency = self._frequency * _FREQUENCY_KEPT + gauss(0, _FREQUENCY_KICK)
        self._voltage = self._voltage * _VOLTAGE_KEPT + gauss(0, _VOLTAGE_KICK)
        factor = (1 + self._frequency) * (1 - SLIP / (1 + self._voltage) ** 2) / (1 - SLIP)
        self._factor += (factor - self._factor) * _FOLLOWED
        if self._step_chance and self._chance.random() < self._step_chance:
            self._change_taps()

    def _change_taps(self) -> None:
        taps = self._chance.choice((-2, -1, 1, 2))
        self._taps += taps if abs(self._taps + taps) <= MOST_TAPS else -taps
        self._tap_gain = SLIP * (1 - 1 / (1 + self._taps * TAP_STEP) ** 2) / (1 - SLIP)

    def _plan_dip(self, after_s: float) -> None:
        self._dip_start_s = after_s + self._chance.expovariate(1 / DIP_EVERY_S)
        self._dip_end_s = self._dip_start_s + self._log_uniform(*DIP_LENGTH_S)
        voltage = 1 - self._log_uniform(*DIP_DEPTH)
        self._dip_loss = SLIP * (1 / voltage**2 - 1) / (1 - SLIP)

    def _log_uniform(self, low: float, high: float) -> float:
        return low * math.pow(high / low, self._chance.random())
