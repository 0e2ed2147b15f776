"""An estimate with its 95% interval, and what follows from two of them."""

import math
from typing import NamedTuple


class Interval(NamedTuple):
    """Of a positive quantity. An end that the data does not bound is open: `low` is 0, or `high` is inf."""

    value: float
    low: float
    high: float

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

    Each end adds in squares the two distances that lead to it (Zou and Donner 2008). So a lopsided interval
    stays lopsided.
    """
    return _difference(_with_endless_low(one), _with_endless_low(other))


def ratio(one: Interval, other: Interval) -> Interval:
    """`one` over `other`: the difference of their logarithms. Both values must be finite."""
    logs = _difference(_logarithm(one), _logarithm(other))
    return Interval(*(_exponential(each) for each in logs))


def _difference(one: Interval, other: Interval) -> Interval:
    value = one.value - other.value
    down = math.hypot(one.value - one.low, other.high - other.value)
    up = math.hypot(one.high - one.value, other.value - other.low)
    return Interval(value, value - down, value + up)


def _with_endless_low(interval: Interval) -> Interval:
    return interval._replace(low=interval.low or -math.inf)


def _logarithm(interval: Interval) -> Interval:
    low = -math.inf
    if interval.low > 0:
        low = math.log(interval.low)
    return Interval(math.log(interval.value), low, math.log(interval.high))


def _exponential(power: float) -> float:
    try:
        return math.exp(power)
    except OverflowError:
        return math.inf
