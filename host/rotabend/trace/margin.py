"""How far the sensor's voltage is from the pin's thresholds. The board reads it where D5 is wired to A2."""

from collections.abc import Iterable
from typing import NamedTuple

from rotabend.device.protocol import Status

SUPPLY_V = 5.0
# By the ATmega328P's data sheet, a typical pin goes low and high at these.
GOES_LOW_V = 2.1
GOES_HIGH_V = 2.6
# With this margin, the mark may dim by a quarter before it is lost. Vibration alone can take a fifth.
LEAST_V = 1.0
RECOVERED_V = 1.3

_STEPS = 256  # of the supply, in the board's readings
# The data sheet's limits, for any chip.
_SURELY_LOW_V = 1.5
_SURELY_HIGH_V = 3.0
_LEAST_SWING_V = 0.25  # half of what the pin needs, so A2 cannot be following D5


class Levels(NamedTuple):
    """The sensor's lowest and highest voltage, and which of the two the mark gives."""

    low_v: float
    high_v: float
    mark_is_high: bool

    @property
    def mark_v(self) -> float:
        """The voltage while the sensor sees the mark."""
        if self.mark_is_high:
            return self.high_v
        return self.low_v

    @property
    def rim_v(self) -> float:
        """The voltage while the sensor sees the rest of the rim."""
        if self.mark_is_high:
            return self.low_v
        return self.high_v

    @property
    def middle_v(self) -> float:
        """The voltage halfway between the mark's and the rim's."""
        return (self.low_v + self.high_v) / 2

    @property
    def margin_v(self) -> float:
        """By how much the worse level passes its threshold. Below 0, a mark does not move the pin."""
        return min(GOES_LOW_V - self.low_v, self.high_v - GOES_HIGH_V)

    @property
    def swings(self) -> bool:
        """False with the shaft turning means that the wire to A2 is loose."""
        return self.high_v - self.low_v >= _LEAST_SWING_V


def levels_of(status: Status) -> Levels | None:
    """In the last turn, or since the last status if the shaft is at rest. None if A2 was not read."""
    if status.a2_low > status.a2_high:
        return None
    low_v = status.a2_low * SUPPLY_V / _STEPS
    high_v = status.a2_high * SUPPLY_V / _STEPS
    return Levels(low_v, high_v, status.mark_reads_high)


def contradicts_pin(before: Status, status: Status) -> bool:
    """Whether A2 was on the wrong side of the thresholds while D5 stood still. A loose wire picks up hum."""
    levels = levels_of(status)
    pin_has_moved = status.turning or status.raw != before.raw or status.near_high != before.near_high
    if levels is None or pin_has_moved:
        return False
    if status.near_high:
        return levels.low_v < _SURELY_LOW_V
    return levels.high_v > _SURELY_HIGH_V


def worst_levels(statuses: Iterable[Status]) -> Levels | None:
    """Of the weakest turn among these statuses. None if A2 was not read."""
    turns = [levels for levels in map(levels_of, statuses) if levels]
    if not turns:
        return None
    low_v = max(turn.low_v for turn in turns)
    high_v = min(turn.high_v for turn in turns)
    return Levels(low_v, high_v, turns[-1].mark_is_high)
