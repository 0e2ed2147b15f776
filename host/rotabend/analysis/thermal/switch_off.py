"""Stops that the log does not mark, and stops that the model cannot follow."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rotabend.analysis.inputs import Floats, TooLittleDataError
from rotabend.analysis.thermal.fit_warnings import MAX_MISFIT, SAY_WHEN_IT_RAN, misfit
from rotabend.analysis.thermal.log import Log
from rotabend.analysis.thermal.model import Curve, best_rate, lines, rate_grid
from rotabend.analysis.thermal.profile import Profile, profile
from rotabend.analysis.thermal.sensor import noise_k
from rotabend.language.message import Message, by_face, say, sentences

_MIN_FALL_K = 1.0
_FALL_IN_NOISE = 7
_FALL_IN_RANGE = 0.05
_SWITCH_OFF_IN_RANGE = 0.3
_SHIFT_IN_RANGE, _SHIFT_IN_RATE = 0.02, 0.05  # less is not worth giving up the cooling for


class Fall(NamedTuple):
    from_min: float
    by_k: float


class Choice(NamedTuple):
    log: Log
    best: Profile
    notes: tuple[Message, ...] = ()


def with_switch_off(log: Log, rise: Profile, step_k: float) -> Choice:
    """For a log that does not say when the motor ran."""
    fall = _find_fall(log, rise.curve, step_k)
    if fall is None:
        return Choice(log, rise)
    off_min = _best_switch_off(log, fall)
    stopped = log.switched_off(off_min)
    # An error in that time acts as an offset that fades, so a fresh start lets it into the intervals.
    stopped = replace(stopped, parts=np.union1d(log.parts, np.searchsorted(log.time_min, off_min)))
    best = profile(stopped)
    towards_room = best.curve.targets_c[-1] < (best.plateau_c + log.temperature_c.min()) / 2
    if towards_room and best.squares < rise.squares / 4 and misfit(stopped, best) < MAX_MISFIT:
        found = say(
            "The log turns down at {time:.1f} min, so the motor is taken as switched off from then.",
            time=off_min,
        )
        # Translators: "it" is the motor. motor_on is a column's header, and stays as it is.
        remedy = say("If it was not, or you know the time, say so with a motor_on column or --off-at.")
        return Choice(stopped, best, (sentences(found, by_face(terminal=remedy)),))
    if fall.by_k < _SWITCH_OFF_IN_RANGE * np.ptp(log.temperature_c):
        unexplained = say(
            "The log falls by {fall:.1f} K after {time:.1f} min, yet is fitted as if the motor ran "
            "throughout.",
            time=fall.from_min,
            fall=fall.by_k,
        )
        # Translators: "it" is the motor. motor_on is a column's header, and stays as it is.
        remedy = say("If it was stopped, say when, with --off-at or a motor_on column.")
        return Choice(log, rise, (sentences(unexplained, by_face(terminal=remedy)),))
    heating = _heating_alone(log.switched_off(fall.from_min))
    if heating:
        cut = say(
            "The log turns down at {time:.1f} min, as after a switch-off, and what follows is not a simple "
            "cooling: only the readings before then are fitted.",
            time=fall.from_min,
        )
        return heating._replace(notes=(cut,))
    raise TooLittleDataError(
        say(
            "The log turns down at {time:.1f} min and falls by {fall:.1f} K, as after a switch-off, but what "
            "comes before is not one steady rise: check the sensor.",
            time=fall.from_min,
            fall=fall.by_k,
        ),
        SAY_WHEN_IT_RAN,
    )


def without_odd_cooling(whole: Choice, step_k: float) -> Choice:
    """A motor whose fan stops with it cools more slowly than it warms, which would bias the fit."""
    log, best, notes = whole
    if not log.cools:
        return whole
    heating = _heating_alone(log)
    if not heating:
        return whole
    alone, rate = heating.best, best.curve.rate_per_min
    margin_k = max(step_k, _SHIFT_IN_RANGE * np.ptp(log.temperature_c))
    same_plateau = _near(best.plateau_c, alone.rim_plateau_c, margin_k)
    if same_plateau and _near(rate, alone.rim_rates, _SHIFT_IN_RATE * rate):
        return whole
    odd = say(
        "The motor does not cool as it warms, as when its fan stops with it: only the readings with the "
        "motor running are fitted."
    )
    return heating._replace(notes=(*notes, odd))


def _near(value: float, allowed: Floats, margin: float) -> bool:
    margin = max(margin, np.ptp(allowed) / 4)
    return bool(allowed.min() - margin < value < allowed.max() + margin)


def _heating_alone(log: Log) -> Choice | None:
    """The fit of the running motor's readings, if they are enough and follow it."""
    heating = log.while_running()
    if len(np.unique(heating.time_min)) < len(heating.parts) + 4 or not np.ptp(heating.temperature_c):
        return None
    best = profile(heating)
    return Choice(heating, best) if misfit(heating, best) < MAX_MISFIT else None


def _find_fall(log: Log, rise: Curve, step_k: float) -> Fall | None:
    """The deepest fall after a rise, if neither noise, nor the room, nor a gap explains it."""
    celsius = log.temperature_c
    threshold = max(_MIN_FALL_K, _FALL_IN_NOISE * noise_k(celsius), _FALL_IN_RANGE * np.ptp(celsius), step_k)
    unexplained = celsius - rise.at(log.time_min)
    falls = []
    for rows in np.split(np.arange(len(celsius)), log.parts[1:]):
        values = celsius[rows]
        risen = np.flatnonzero(values - np.minimum.accumulate(values) > threshold)
        if len(risen) and _depths(unexplained[rows]).max() > threshold:
            rows, values = rows[risen[0] :], values[risen[0] :]
            depths = _depths(values)
            peak = values[: depths.argmax() + 1].argmax()
            falls.append(Fall(float(log.time_min[rows[peak]]), float(depths.max())))
    return max((fall for fall in falls if fall.by_k > threshold), key=lambda fall: fall.by_k, default=None)


def _depths(values: Floats) -> Floats:
    return np.maximum.accumulate(values) - values


def _best_switch_off(log: Log, fall: Fall) -> float:
    """The time of the one switch-off that fits best. On a plateau, it may be long after the peak."""
    grid = rate_grid(log)[::3]

    def squares(time_min: float) -> float:
        trial = log.switched_off(time_min)
        log_rate = best_rate(trial, grid, lines(trial, grid).squares, passes=2)
        return float(lines(trial, np.array([log_rate])).squares[0])

    from scipy import optimize  # slow to load, and few logs need it

    times = np.union1d(np.linspace(log.time_min[2], log.time_min[-2], 12), fall.from_min)
    best = int(np.argmin([squares(time) for time in times]))
    bounds = times[max(best - 1, 0)], times[min(best + 1, len(times) - 1)]
    return float(optimize.fminbound(squares, *bounds, xtol=1e-5 * (times[-1] - times[0])))
