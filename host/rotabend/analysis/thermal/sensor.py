"""What a thermometer's readings say of the thermometer: its faults, its noise and its step."""

import numpy as np
from scipy import ndimage

from rotabend.analysis.inputs import Flags, Floats

PLAUSIBLE_C = (-54, 400)
_FAULT_CODES_C = (0, 85)  # a failed read, and a DS18B20 that has just been powered
_MIN_JUMP_K = 3.0
_JUMP_IN_STEPS = 6
_SHORT_LOG = 30
_SUDDEN_MIN = 0.25
_LEAST_STRETCH, _MOST_JUMPS = 10, 20


def wild_readings(time_min: Floats, celsius: Floats) -> Flags:
    """Readings that no motor gives: out of range, a fault code, or a jump away and back."""
    wild = (celsius < PLAUSIBLE_C[0]) | (celsius > PLAUSIBLE_C[1])
    coded = np.isin(celsius, _FAULT_CODES_C)
    rows = np.flatnonzero(~(wild | coded | np.isnan(celsius)))
    if len(rows) < 4:
        return wild
    wild[rows] = _spikes(celsius[rows])
    rows = rows[~wild[rows]]

    # A true 0 or 85 °C lies on the way between its neighbours, or a step beyond the first or last.
    suspects = np.flatnonzero(coded)
    after = np.searchsorted(rows, suspects).clip(1, len(rows) - 1)
    step = np.abs(celsius[rows[after]] - celsius[rows[after - 1]])
    reach = step * np.where((suspects < rows[0]) | (suspects > rows[-1]), 2, 0.5)
    expected = np.interp(time_min[suspects], time_min[rows], celsius[rows])
    wild[suspects] = np.abs(celsius[suspects] - expected) > np.maximum(_MIN_JUMP_K, reach)
    return wild


def _spikes(celsius: Floats) -> Flags:
    """A Hampel filter, in which a stuck value counts once however long it lasts."""
    starts = np.flatnonzero(np.diff(celsius, prepend=np.nan))
    values, lengths = celsius[starts], np.diff(starts, append=len(celsius))
    if len(values) < 5:
        return np.zeros(len(celsius), np.bool_)
    steps = np.abs(np.diff(values))
    usual = ndimage.median_filter(np.append(steps, steps[-1]), 11, mode="reflect")
    away = np.abs(values - ndimage.median_filter(values, 7, mode="mirror"))
    spike = away > np.maximum(_MIN_JUMP_K, _JUMP_IN_STEPS * usual)
    spike &= lengths < len(celsius) / 3
    if len(celsius) < _SHORT_LOG:  # a table's first reading may precede most of the rise
        spike[0] &= values[0] > values[1]
    return np.repeat(spike, lengths)


def noise_k(celsius: Floats) -> float:
    """The scatter from one reading to the next, whatever the trend."""
    return float(np.median(np.abs(np.diff(celsius, 2))) / (0.6745 * np.sqrt(6)))


def resolution_k(celsius: Floats) -> float:
    """The sensor's step. A few distinct values cannot show it, and are taken as good to 0.1 K."""
    levels = np.unique(celsius.round(6))
    step = float(np.diff(levels).min(initial=1.0))
    return max(step if len(celsius) >= 2 * len(levels) else min(step, 0.1), 0.01)


def disturbed_readings(time_min: Floats, celsius: Floats) -> Flags:
    """A stretch that jumps far below both of its sides and back, as when the motor upsets a thermocouple."""
    disturbed, rows = np.zeros(len(celsius), np.bool_), np.flatnonzero(~np.isnan(celsius))
    if len(rows) < _SHORT_LOG:
        return disturbed
    values = celsius[rows]
    steps = np.where(np.diff(time_min[rows]) < _SUDDEN_MIN, np.diff(values), 0)
    least_k = max(_MIN_JUMP_K, _JUMP_IN_STEPS * float(np.median(np.abs(steps))))
    back = int(steps.argmax()) + 1
    if steps[back - 1] < 3 * least_k or len(values) - back < _LEAST_STRETCH:
        return disturbed
    for away in np.flatnonzero(np.abs(steps[: max(back - _LEAST_STRETCH, 0)]) > least_k)[:_MOST_JUMPS] + 1:
        sides = min(np.median(values[max(away - 5, 0) : away]), np.median(values[back : back + 5]))
        if away >= 5 and np.percentile(values[away:back], 90) < sides - least_k:
            disturbed[rows[away] : rows[back]] = True
            break
    return disturbed
