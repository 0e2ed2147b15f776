"""A fitted thermal curve, and what follows from it."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from rotabend.analysis.inputs import Flags, Floats
from rotabend.analysis.thermal.profile import Profile
from rotabend.analysis.thermal.sensor import PLAUSIBLE_C
from rotabend.errors import InputError
from rotabend.language.message import Message, fill, template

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

    @property
    def time_constant_min(self) -> float | None:
        return None if self.rate_per_min is None else 1 / self.rate_per_min

    def temperature_at(self, time_min: ArrayLike) -> Floats:
        """The curve in °C, on the log's clock. After the log, the motor stays on or off as last seen."""
        return self._profile.curve.at(np.asarray(time_min, dtype=np.float64))

    def time_to_limit_min(self, limit_c: float) -> float | None:
        """Minutes of unbroken running from `initial_c` to the limit; None if the curve stays below it."""
        best = self._profile
        return _finite(_reach(limit_c, best.initial_c, best.plateau_c, best.curve.rate_per_min).item())

    def time_to_limit_interval_min(self, limit_c: float) -> tuple[float | None, float | None]:
        """The soonest and the latest. None is never, so (None, None) means that the limit is safe."""
        best, margin_k = self._profile, self._step_k / 2
        on_rim = _reach(limit_c, best.rim_initial_c, best.rim_plateau_c, best.rim_rates)
        shifts_k = np.array([-margin_k, margin_k])
        shifted = _reach(
            limit_c, best.initial_c + shifts_k, best.plateau_c + shifts_k, best.curve.rate_per_min
        )
        times = np.append(on_rim, shifted)
        return _finite(times.min()), _finite(times.max())


def check_temperature(celsius: float, kind: str) -> None:
    """`kind` is "room" or "limit"."""
    low, high = PLAUSIBLE_C
    if not low <= celsius <= high:
        raise InputError(fill(_IMPLAUSIBLE[kind], {"celsius": celsius, "low": low, "high": high}))


def _reach(
    limit_c: float, initial_c: Floats | float, plateau_c: Floats | float, rate: Floats | float
) -> Floats:
    check_temperature(limit_c, "limit")
    with np.errstate(divide="ignore", invalid="ignore"):
        time = np.log1p(np.divide(limit_c - initial_c, plateau_c - limit_c)) / rate
    return np.where(initial_c >= limit_c, 0.0, np.where(plateau_c > limit_c, time, np.inf))


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
