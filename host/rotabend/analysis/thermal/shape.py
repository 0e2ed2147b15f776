"""A late start and a second time constant, where one first-order curve misses by more than the noise."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from rotabend.analysis.inputs import Floats
from rotabend.analysis.thermal.log import Log
from rotabend.analysis.thermal.model import least_squares, lines
from rotabend.analysis.thermal.profile import LEVELLED, Profile, noise, profile
from rotabend.language.message import Message, say

_RISK = 0.01  # of taking noise for a shape, in each test
_LATE_RISK = (
    0.0005  # lower, since a false late start narrows the interval, and a false second constant widens it
)
_SPARE_READINGS = 8
_LEAST_IDLE = 5  # readings
_FAST_RATES = 8
_SHIFT_IN_RANGE = 0.02  # a plateau that moves by less is not worth a second curve
_GOLDEN = (math.sqrt(5) - 1) / 2


class Choice(NamedTuple):
    log: Log
    best: Profile
    notes: tuple[Message, ...] = ()


class _Trial(NamedTuple):
    log: Log
    squares: float
    log_rate: float
    added: int  # parameters
    start_min: float | None = None


def shaped(log: Log, step_k: float, *, may_start_late: bool = False) -> Choice:
    """The simplest curve that the readings allow."""
    log = replace(log, fast_rate=0.0)
    simple = profile(log)
    if len(log.time_min) < len(log.parts) + _SPARE_READINGS:
        return Choice(log, simple)
    chosen = _Trial(log, simple.squares, math.log(simple.curve.rate_per_min), 0)
    was_idle = _starts_idle(log, step_k, simple.initial_c)
    for trial in _trials(chosen, may_start_late):
        is_plain = was_idle and not chosen.added and trial.start_min is not None
        if is_plain or _is_better(trial, chosen, step_k):
            chosen = trial
    if not chosen.added:
        return Choice(log, simple)
    richer = _choice(chosen)
    shift_k = abs(richer.best.plateau_c - simple.plateau_c)
    misfit_k = math.sqrt((simple.squares - chosen.squares) / log.count.sum())
    if misfit_k < step_k and shift_k < _SHIFT_IN_RANGE * np.ptp(log.temperature_c):
        return Choice(log, simple.with_rivals(richer.best))
    return richer


def minimum(cost: Callable[[float], float], grid: Floats, steps: int = 14) -> float:
    """The best of a grid, and then a golden-section search between its neighbours."""
    cost = cache(cost)
    best = int(np.argmin([cost(float(each)) for each in grid]))
    low, high = float(grid[max(best - 1, 0)]), float(grid[min(best + 1, len(grid) - 1)])
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    for _ in range(steps):
        if cost(left) < cost(right):
            high, right, left = right, left, right - _GOLDEN * (right - low)
        else:
            low, left, right = left, right, left + _GOLDEN * (high - left)
    return min((float(grid[best]), left, right), key=cost)


def _starts_idle(log: Log, step_k: float, fitted_start_c: float) -> bool:
    """Flat, and then steep, with a curve that misses the start. A wandering load hides it from the F test."""
    rise_k = log.temperature_c - log.temperature_c[0]
    flat_k = max(2 * step_k, 0.002 * np.ptp(rise_k))
    idle = int(np.argmax(np.abs(rise_k) > flat_k))
    if not _LEAST_IDLE <= idle < len(rise_k) / 2:
        return False
    return bool(rise_k[2 * idle] > 10 * flat_k and log.temperature_c[0] - fitted_start_c > 5 * flat_k)


def _trials(simple: _Trial, may_start_late: bool) -> Iterator[_Trial]:
    late = _late_start(simple) if may_start_late else None
    if late:
        yield late
    yield _two_constants(simple)
    if late and late.squares < simple.squares / 2:
        both = _two_constants(late)
        yield _two_constants(
            _late_start(both._replace(log=replace(simple.log, fast_rate=both.log.fast_rate)))
        )


def _late_start(before: _Trial) -> _Trial:
    log = before.log
    first, rising = float(log.time_min[0]), log.time_min[: int(log.temperature_c.argmax()) + 1]
    last = max(float(rising[max(len(rising) - 4, 0)]), float(log.time_min[1]))

    def squares(start_min: float) -> float:
        return least_squares(log.switched_off(first, start_min))[0]

    start_min = minimum(squares, first + (last - first) * np.linspace(0.02, 1, 10) ** 2, 10)
    late = log.switched_off(first, start_min)
    return _Trial(late, *least_squares(late), 2, start_min)


def _two_constants(before: _Trial) -> _Trial:
    def squares(log_fast: float) -> float:
        return least_squares(replace(before.log, fast_rate=math.exp(log_fast)))[0]

    log = replace(before.log, fast_rate=math.exp(minimum(squares, _fast_grid(before.log), 8)))
    return _Trial(log, *least_squares(log), before.added + 2, before.start_min)


def _fast_grid(log: Log) -> Floats:
    steps, span = np.diff(log.time_min), log.time_min[-1] - log.time_min[0]
    fastest = min(1 / max(steps[steps > 0][0], span / 500), 500 / span)
    return np.linspace(math.log(0.5 / span), math.log(max(fastest, 5 / span)), _FAST_RATES)


def _is_better(trial: _Trial, chosen: _Trial, step_k: float) -> bool:
    """An F test, against the noise that the trial leaves."""
    gain, near = chosen.squares - trial.squares, lines(trial.log, trial.log_rate + np.array([0, 1e-3]))
    initial_c, plateau_c, fast_k = near.ends_c[0]
    if plateau_c - fast_k <= min(initial_c, near.idle_c[0]):  # a slow fall is the room's, and hides no heat
        return False
    if trial.added == chosen.added:
        return gain > 0
    variance, freedom, _ = noise(trial.log, near)
    added = trial.added - chosen.added
    risk = _RISK if trial.log.fast_rate else _LATE_RISK
    clear = gain > added * variance * special.fdtri(added, freedom, 1 - risk)
    return bool(clear and gain > trial.log.count.sum() * (step_k / 4) ** 2)


def _choice(trial: _Trial) -> Choice:
    log, notes = trial.log, []
    if trial.start_min is not None:
        log = log.afresh_at(trial.start_min)
        notes.append(
            say(
                "The rise begins at {time:.1f} min, so the motor is taken as off until then.",
                time=trial.start_min,
            )
        )
    best = profile(log)
    if log.fast_rate:
        ceiling = best.squares + best.slack
        best = best.with_rivals(*(profile(other, ceiling) for other in _other_fast_rates(log, ceiling)))
        if best.curve.rate_per_min * log.running_min < LEVELLED:  # where there are two, there may be a third
            best = replace(best, may_be_straight=True)
    return Choice(log, best, tuple(notes))


def _other_fast_rates(log: Log, ceiling: float) -> Iterator[Log]:
    """Out to each end of those that fit under the ceiling."""
    best = math.log(log.fast_rate)
    for end in _fast_grid(log)[[0, -1]]:
        inside, outside = best, float(end)
        for _ in range(9):
            middle = (inside + outside) / 2
            if least_squares(replace(log, fast_rate=math.exp(middle)))[0] <= ceiling:
                inside = middle
            else:
                outside = middle
        for share in (0.5, 0.8, 0.95):
            yield replace(log, fast_rate=math.exp(best + share * (inside - best)))
