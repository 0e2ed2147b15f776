"""How often the thermal fit's 95% intervals hold the truth, on simulated logs."""

import math
import sys
from typing import NamedTuple

import numpy as np
from scipy import optimize, signal

from rotabend import TooLittleDataError, fit_thermal

ROOM_C, CONSTANT_MIN, LIMIT_C = 23.5, 37.5, 38.0
LOGS = 400


class Case(NamedTuple):
    name: str
    span_min: float
    readings: int
    noise_k: float
    correlation: float = 0.0  # of the noise, from one reading to the next
    step_k: float = 0.1
    stop_min: tuple[float, float] = (math.inf, math.inf)
    stop_known: bool = True
    room_noise_k: float | None = None  # None: no room sensor
    rises: tuple[tuple[float, float], ...] = ((20, CONSTANT_MIN),)  # in K, each with its time constant
    limit_c: float = LIMIT_C


CASES = [
    Case("by hand, 16 readings in 30 min", 30, 16, 0.6),
    Case("white noise", 120, 300, 0.3),
    Case("AR(1) 0.86", 120, 900, 0.3, 0.86),
    Case("AR(1) 0.98", 120, 900, 0.3, 0.98),
    Case("AR(1) 0.95, rounded to 0.5 K", 120, 900, 0.15, 0.95, 0.5),
    Case("no noise, rounded to 0.5 K", 400, 900, 0.0, step_k=0.5),
    Case("AR(1) 0.99, 8 h at 1 Hz", 480, 28_800, 0.3, 0.99),
    Case("AR(1) 0.86, stop and restart", 180, 900, 0.3, 0.86, stop_min=(60, 100)),
    Case("the same, with a room sensor", 180, 900, 0.3, 0.86, stop_min=(60, 100), room_noise_k=0.3),
    Case("AR(1) 0.86, switch-off not given", 120, 300, 0.3, 0.86, stop_min=(70, math.inf), stop_known=False),
    Case("restart not given", 180, 300, 0.3, stop_min=(60, 100), stop_known=False),
    Case("late start not given", 60, 120, 0.2, stop_min=(0, 7), stop_known=False),
    Case("two constants, 15% at 4 min", 30, 181, 0.1, rises=((6, 4), (34, 30)), limit_c=61.5),
    Case("the same, with 0.3 K of noise", 30, 181, 0.3, rises=((6, 4), (34, 30)), limit_c=61.5),
    Case("two constants, 60% at 8 min", 30, 181, 0.1, rises=((24, 8), (16, 60)), limit_c=61.5),
    Case("three constants", 45, 271, 0.1, rises=((4, 1), (10, 7), (26, 40)), limit_c=61.5),
]


def noise(rng: np.random.Generator, size: int, deviation: float, correlation: float) -> np.ndarray:
    shocks = rng.normal(0, deviation, size)
    shocks[1:] *= math.sqrt(1 - correlation**2)
    return signal.lfilter([1], [1, -correlation], shocks)


def holds(interval: tuple[float | None, float | None], truth: float) -> bool:
    low, high = (math.inf if end is None else end for end in interval)
    return low <= truth <= high


def trial(case: Case, rng: np.random.Generator) -> list[bool]:
    time = np.linspace(0, case.span_min, case.readings)
    on = (time < case.stop_min[0]) | (time >= case.stop_min[1])
    sizes_k, constants_min = np.array(case.rises, dtype=float).T
    if len(sizes_k) == 1:
        sizes_k += rng.uniform(-1, 1)
    true_c = ROOM_C + sum(
        signal.lfilter([0, 1 - kept], [1, -kept], size_k * on)
        for size_k, kept in zip(sizes_k, np.exp(-time[1] / constants_min), strict=True)
    )
    read_c = true_c + noise(rng, len(time), case.noise_k, case.correlation)
    fit = fit_thermal(
        time,
        np.round(read_c / case.step_k) * case.step_k,
        motor_on=on if case.stop_known and not on.all() else None,
        ambient_c=case.room_noise_k and ROOM_C + noise(rng, len(time), case.room_noise_k, case.correlation),
    )
    to_limit_min = optimize.brentq(
        lambda minutes: ROOM_C - sizes_k @ np.expm1(-minutes / constants_min) - case.limit_c, 0, 1e4
    )
    to_limit = fit.time_to_limit_interval_min(case.limit_c)
    return [
        holds(fit.plateau_interval_c, ROOM_C + sizes_k.sum()),
        holds(fit.time_constant_interval_min, constants_min[-1]),
        holds(to_limit, to_limit_min),
        to_limit[0] is None,
        fit.fast_rise_k is not None,
    ]


def main(logs: int = LOGS) -> None:
    print(
        f"{logs} simulated logs each{'plateau':>21}{'constant':>10}{'to limit':>10}"
        f"{'never':>10}{'two':>10}{'refused':>9}"
    )
    for seed, case in enumerate(CASES):
        rng, held = np.random.default_rng(seed), []
        for _ in range(logs):
            try:
                held.append(trial(case, rng))
            except TooLittleDataError:
                continue
        shares = "".join(f"{share:>10.1%}" for share in np.mean(held, axis=0))
        print(f"{case.name:<34}{shares}{logs - len(held):>9}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
