"""The constants of each model's median curve. S is the stress, N the life, and log is to base 10."""

from typing import NamedTuple


class Line(NamedTuple):
    """log N = intercept − k · log S."""

    intercept: float
    k: float


class LineWithKnee(NamedTuple):
    """log N = intercept − k · log S + sigma · Φ⁻¹(0.5 / P), where P = Φ(log(S / limit) / spread)."""

    intercept: float
    k: float
    sigma: float
    limit: float
    spread: float


class Hyperbola(NamedTuple):
    """log N = intercept − k · log(S − limit), for a specimen with the median limit.

    The median of all specimens has no formula. Its stress differs by at most the share `error`.
    """

    intercept: float
    k: float
    limit: float
    error: float


class PowerCurve(NamedTuple):
    """log N = base + factor · (S / reference)^power, from the stress `low` to `high`."""

    base: float
    factor: float
    reference: float
    power: float
    low: float
    high: float


Equation = Line | LineWithKnee | Hyperbola | PowerCurve
