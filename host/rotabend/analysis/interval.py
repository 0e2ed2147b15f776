"""An estimate with its 95% interval, and what follows from two of them."""

import math
from typing import NamedTuple


class Interval(NamedTuple):
    """Of a positive quantity. An end that the data does not bound is open: `low` is 0, or `high` is inf."""

    value: float
    low: float
    high: float
    middle: float | None = None  # the interval's own median, if the value was found in another way

    @property
    def ends(self) -> tuple[float | None, float | None]:
        """With None for an open end."""
        return self.low or None, finite_or_none(self.high)

    @property
    def precision(self) -> float:
        """Half of the interval, as a share of the value. It is inf if an end is open."""
        if self.low == 0:
            return math.inf
        return (self.high - self.low) / 2 / self.value


def finite_or_none(value: float) -> float | None:
    if math.isfinite(value):
        return value
    return None


def difference(one: Interval, other: Interval) -> Interval:
    """`one` less `other`, for independent estimates. An open end is −inf or inf.

    Each end adds in squares the two distances that lead to it (the MOVER method). So a lopsided interval
    stays lopsided.
    """
    return _difference(_with_endless_low(one), _with_endless_low(other))


def ratio(one: Interval, other: Interval) -> Interval:
    """`one` over `other`: the difference of their logarithms. Both values must be finite."""
    logs = _difference(_logarithm(one), _logarithm(other))
    return Interval(_exponential(logs.value), _exponential(logs.low), _exponential(logs.high))


def _difference(one: Interval, other: Interval) -> Interval:
    value = one.value - other.value
    middle = _middle(one) - _middle(other)
    down = math.hypot(_middle(one) - one.low, other.high - _middle(other))
    up = math.hypot(one.high - _middle(one), _middle(other) - other.low)
    return Interval(value, min(middle - down, value), max(middle + up, value))


def _middle(interval: Interval) -> float:
    if interval.middle is None:
        return interval.value
    return interval.middle


def _with_endless_low(interval: Interval) -> Interval:
    return interval._replace(low=interval.low or -math.inf)


def _logarithm(interval: Interval) -> Interval:
    low = -math.inf
    if interval.low > 0:
        low = math.log(interval.low)
    return Interval(math.log(interval.value), low, math.log(interval.high), math.log(_middle(interval)))


def _exponential(power: float) -> float:
    try:
        return math.exp(power)
    except OverflowError:
        return math.inf
