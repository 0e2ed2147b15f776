"""A fitted thermal curve, and what follows from it."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from rotabend.analysis.inputs import Flags, Floats
from rotabend.analysis.thermal.profile import LEVELLED, Profile, Rises
from rotabend.analysis.thermal.sensor import PLAUSIBLE_C
from rotabend.errors import InputError
from rotabend.language.message import Message, fill, template

_HALVINGS = 48
_IMPLAUSIBLE = {
    "room": template("The room cannot be {celsius:g} °C: give it in °C, from {low} to {high}."),
    "limit": template("The limit cannot be {celsius:g} °C: give it in °C, from {low} to {high}."),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class ThermalFit:
    """dT/dt = rate · (target − T), where the target is the plateau or, with the motor off, the room.

    Intervals are at 95%. None stands for what the log does not determine or bound.
    """

    initial_c: float
    plateau_c: float | None  # in a room at `ambient_c`
    plateau_interval_c: tuple[float, float | None]
    rate_per_min: float | None
    time_constant_interval_min: tuple[float, float | None]
    fast_rate_per_min: float | None  # of a second, shorter time constant, if the log shows one
    fast_rise_k: float | None  # the part of the rise that has it. It is negative where the sensor lags
    ambient_c: float | None  # the mean of what was measured or given
    more_logging_min: float | None  # to know the plateau within a tenth of the rise; None once it is
    rms_error_k: float
    samples: int
    dropouts: int
    wild_readings: int
    used: Flags = field(repr=False)  # for each reading given
    cooling_fitted: bool  # if not, the curve is only a guess while the motor is off
    start_min: float
    end_min: float
    stops_min: tuple[tuple[float, float], ...]  # from and to
    gaps_min: tuple[tuple[float, float], ...]
    warnings: tuple[Message, ...]
    _profile: Profile = field(repr=False)
    _step_k: float = field(repr=False)
    _trusted: bool = field(repr=False)  # the curve follows the running motor

    @property
    def time_constant_min(self) -> float | None:
        return None if self.rate_per_min is None else 1 / self.rate_per_min

    @property
    def fast_time_constant_min(self) -> float | None:
        return None if self.fast_rate_per_min is None else 1 / self.fast_rate_per_min

    def temperature_at(self, time_min: ArrayLike) -> Floats:
        """The curve in °C, on the log's clock. After the log, the motor stays on or off as last seen."""
        return self._profile.curve.at(np.asarray(time_min, dtype=np.float64))

    def time_to_limit_min(self, limit_c: float) -> float | None:
        """Minutes of unbroken running from `initial_c` to the limit; None if the curve stays below it."""
        return _finite(_reach(limit_c, self._profile.rise).item())

    def time_to_limit_interval_min(self, limit_c: float) -> tuple[float | None, float | None]:
        """The soonest and the latest. None is never, so (None, None) means that the limit is safe."""
        best = self._profile.rise
        shifted = (
            best._replace(initial_c=best.initial_c + shift_k, plateau_c=best.plateau_c + shift_k)
            for shift_k in (-self._step_k / 2, self._step_k / 2)
        )
        times = _reach(limit_c, self._profile.rim.joined(*shifted))
        if not self._trusted:
            return 0.0, None
        soonest = times.min()
        if self.fast_rate_per_min and self._profile.may_be_straight:
            soonest = min(soonest, _if_it_never_slows(limit_c, best, self.end_min - self.start_min))
        return _finite(soonest), _finite(times.max())


def check_temperature(celsius: float, kind: str) -> None:
    """`kind` is "room" or "limit"."""
    low, high = PLAUSIBLE_C
    if not low <= celsius <= high:
        raise InputError(fill(_IMPLAUSIBLE[kind], {"celsius": celsius, "low": low, "high": high}))


def _if_it_never_slows(limit_c: float, rise: Rises, seen_min: float) -> float:
    """The minutes to the limit, along the tangent at the end of what was seen."""
    initial_c, plateau_c, fast_k, rate, fast_rate = (float(each[0]) for each in rise)
    seen_min = min(seen_min, LEVELLED / rate)
    slow_left, fast_left = (
        (plateau_c - initial_c - fast_k) * math.exp(-rate * seen_min),
        fast_k * math.exp(-fast_rate * seen_min),
    )
    short_k, slope = limit_c - plateau_c + slow_left + fast_left, rate * slow_left + fast_rate * fast_left
    return seen_min + short_k / slope if short_k > 0 < slope else math.inf


def _reach(limit_c: float, rises: Rises) -> Floats:
    """By bisection, since a sum of two exponentials has no inverse."""
    check_temperature(limit_c, "limit")
    initial_c, plateau_c, fast_k, rate, fast_rate = rises
    slow_k, spare_k = plateau_c - initial_c - fast_k, plateau_c - limit_c
    low = np.zeros(len(rate))
    high = np.log1p((np.abs(slow_k) + np.abs(fast_k)) / np.maximum(spare_k, 1e-12)) / rate
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        short = slow_k * np.exp(-rate * middle) + fast_k * np.exp(-fast_rate * middle) > spare_k
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return np.where(initial_c >= limit_c, 0.0, np.where(spare_k > 0, high, np.inf))


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
