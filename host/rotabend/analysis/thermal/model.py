"""Least squares for dT/dt = C·on(t) − λ·(T − T_ambient(t)).

At a fixed rate λ the solution is linear in the plateau, in the room's temperature where that is
unknown, and in the temperature at which each part of the log starts. So the only search is along
the rate (variable projection). A part of the rise may have a second, faster rate: at a fixed value
of that, its size is one more linear term.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rotabend.analysis.inputs import Floats
from rotabend.analysis.thermal.log import Log

APART = 2.0  # two rates that are nearer than this factor act as one
_GRID = 60
_RIDGE = 1e-12  # keeps a column that the log says nothing about from making the system singular


class Lines(NamedTuple):
    """The best linear fit at each of several rates. Covariances are for a unit variance of one reading."""

    ends_c: Floats  # rate, (initial, plateau, the size of the fast part)
    covariance: Floats  # of those three
    idle_c: Floats  # where the motor cools to
    columns: Floats  # rate, column, bin: weighted, and free of the parts' starts
    decay: Floats  # rate, bin: the weighted columns of the parts' starts, which do not overlap
    states_c: Floats  # rate, knot
    fast_states: Floats  # knot: the fast part, for a size of one
    residuals: Floats  # rate, bin: weighted
    squares: Floats


def lines(log: Log, log_rates: Floats) -> Lines:
    rates = np.exp(log_rates)[:, None]
    base_c = float(log.temperature_c[0]) if log.ambient_c is None else log.ambient_c
    inputs = [log.running, ~log.running] if log.ambient_c is None and log.cools else [log.running]
    responses = _lagged(np.array([*inputs, log.drift_k]), rates * np.diff(log.knots_min))
    size, fast_states = len(inputs), np.zeros(len(log.knots_min))
    if log.fast_rate:
        fast_states = _lagged(log.running[None].astype(float), log.fast_rate * np.diff(log.knots_min)[None])[
            0, 0
        ]
        responses = np.insert(responses, size, fast_states - responses[:, 0], axis=1)
        size += 1

    at_bins = np.searchsorted(log.knots_min, log.time_min)
    weight = np.sqrt(log.count)
    system = responses[..., at_bins]
    system[:, -1] = log.temperature_c - base_c - system[:, -1]
    system *= weight

    part = (np.searchsorted(log.time_min[log.parts], log.knots_min, "right") - 1).clip(0)
    fading = np.exp(-rates * (log.knots_min - log.time_min[log.parts][part]).clip(0))
    decay = fading[:, at_bins] * weight
    norms = np.add.reduceat(decay**2, log.parts, axis=-1)
    shares = np.add.reduceat(system * decay[:, None], log.parts, axis=-1) / norms[:, None]
    system -= shares[..., part[at_bins]] * decay[:, None]

    columns, target = system[:, :-1], system[:, -1]
    gram = columns @ columns.swapaxes(1, 2)
    inverse = np.linalg.inv(gram + np.eye(size) * (_RIDGE * gram + _RIDGE**2))
    levels = (inverse @ (columns @ target[..., None])).swapaxes(1, 2)
    residuals = target - (levels @ columns)[:, 0]
    starts = shares[:, -1] - (levels @ shares[:, :-1])[:, 0]

    to_ends = np.zeros((len(rates), 3, size))
    to_ends[:, 0], to_ends[:, 1, 0], to_ends[:, 2, -1] = -shares[:, :-1, 0], 1, bool(log.fast_rate)
    covariance = to_ends @ inverse @ to_ends.swapaxes(1, 2)
    covariance[:, 0, 0] += 1 / norms[:, 0]
    return Lines(
        ends_c=np.stack(
            [base_c + starts[:, 0], base_c + levels[:, 0, 0], levels[:, 0, -1] * to_ends[:, 2, -1]], 1
        ),
        covariance=covariance,
        idle_c=base_c + levels[:, 0, 1 : len(inputs)].sum(axis=1),
        columns=columns,
        decay=decay,
        states_c=base_c + responses[:, -1] + (levels @ responses[:, :-1])[:, 0] + starts[:, part] * fading,
        fast_states=fast_states,
        residuals=residuals,
        squares=np.sum(residuals**2, axis=1),
    )


def _lagged(inputs: Floats, steps: Floats) -> Floats:
    """Each input through a first-order lag, from zero: (rate, input, knot). `steps` is rate × time."""
    state = np.zeros((len(steps), *inputs.shape))
    state[..., 1:] = -np.expm1(-steps)[:, None] * inputs[:, :-1]
    elapsed = np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1)
    shift = 1
    while shift < inputs.shape[1]:  # a prefix scan: log2(n) array steps in place of a loop over knots
        kept = np.exp((elapsed[:, :-shift] - elapsed[:, shift:]).clip(-100))
        state[..., shift:] += kept[:, None] * state[..., :-shift]
        shift *= 2
    return state


def rate_grid(log: Log) -> Floats:
    """Logarithms of rates, from one that makes the curve straight to one that makes it a step."""
    steps = np.diff(log.time_min)
    span = log.time_min[-1] - log.time_min[0]
    fastest = log.fast_rate / APART or 20 / max(steps[steps > 0][0], 1e-7 * span)
    return np.linspace(math.log(1e-4 / span), math.log(fastest), _GRID)


def least_squares(log: Log) -> tuple[float, float]:
    """The least squares, and the logarithm of their rate, by a quick search."""
    grid = rate_grid(log)[2::3]
    log_rate = best_rate(log, grid, lines(log, grid).squares, passes=2)
    return float(lines(log, np.array([log_rate])).squares[0]), log_rate


def best_rate(log: Log, log_rates: Floats, squares: Floats, passes: int = 3) -> float:
    """Close in on the least of `squares`, and end on the parabola through the last three."""
    for _ in range(passes):
        best = int(squares.argmin())
        log_rates = np.linspace(log_rates[max(best - 1, 0)], log_rates[min(best + 1, len(squares) - 1)], 9)
        squares = lines(log, log_rates).squares
    best = int(squares.argmin())
    if 0 < best < len(squares) - 1:
        left, middle, right = squares[best - 1 : best + 2]
        offset = (left - right) / (2 * ((left - middle) + (right - middle)))
        return float(log_rates[best] + offset * (log_rates[1] - log_rates[0]))
    return float(log_rates[best])


@dataclass(frozen=True, eq=False)
class Curve:
    """From each knot on, the temperature moves from its state towards its target."""

    rate_per_min: float
    knots_min: Floats
    states_c: Floats
    targets_c: Floats
    fast_rate_per_min: float
    fast_moves_k: Floats  # the part of each move that has the fast rate

    def at(self, time_min: Floats) -> Floats:
        knot = (np.searchsorted(self.knots_min, time_min, "right") - 1).clip(0)
        elapsed = np.maximum(time_min - self.knots_min[knot], 0)
        slow, fast = (-np.expm1(-rate * elapsed) for rate in (self.rate_per_min, self.fast_rate_per_min))
        moved = (self.targets_c - self.states_c)[knot] * slow + self.fast_moves_k[knot] * (fast - slow)
        return np.asarray(self.states_c[knot] + moved)


def curve_of(log: Log, log_rate: float) -> Curve:
    line = lines(log, np.array([log_rate]))
    targets_c = np.where(log.running, line.ends_c[0, 1], line.idle_c[0]) + log.drift_k
    fast_moves_k = line.ends_c[0, 2] * (log.running - line.fast_states)
    return Curve(math.exp(log_rate), log.knots_min, line.states_c[0], targets_c, log.fast_rate, fast_moves_k)
