"""How many times longer one series lives than another, at a stress that both were tested at."""

import math
from typing import NamedTuple

import numpy as np

from rotabend.analysis.inputs import Floats
from rotabend.analysis.interval import Interval, ratio
from rotabend.analysis.sn.data import LEVEL_SPAN
from rotabend.analysis.sn.result import SnFit


class LifeRatio(NamedTuple):
    """Of the median lives, with its 95% interval. An open end is 0 or inf."""

    stress: float
    times: float | None  # None if either life lies beyond its longest test
    low: float
    high: float


def life_ratio(fit: SnFit, reference: SnFit) -> LifeRatio | None:
    """At a stress where both broke, or else where both were tested. None if there is no such stress."""
    stress = _shared_stress(fit.data.stress[fit.data.failed], reference.data.stress[reference.data.failed])
    if stress is None:
        stress = _shared_stress(fit.data.stress, reference.data.stress)
    if stress is None:
        return None
    life = _as_far_as_tested(fit, stress)
    other = _as_far_as_tested(reference, stress)
    if math.isinf(life.value) or math.isinf(other.value):
        return LifeRatio(stress, None, life.low / other.high, life.high / other.low)
    times = ratio(life, other)
    return LifeRatio(stress, times.value, times.low, times.high)


def _as_far_as_tested(fit: SnFit, stress: float) -> Interval:
    """The median life. Beyond the longest test, it is only known to be long."""
    life = fit.median_life(stress)
    longest = float(fit.data.cycles.max())
    if life.value > longest:
        return Interval(math.inf, min(life.low, longest), math.inf)
    return life


def _shared_stress(one: Floats, other: Floats) -> float | None:
    """The level of both that is nearest to the middle of their overlap, or else that middle."""
    low = max(one.min(), other.min())
    high = min(one.max(), other.max())
    if math.log10(low / high) > LEVEL_SPAN:
        return None
    middle = math.sqrt(low * high)
    levels = np.unique(other)
    shared = [level for level in levels if np.abs(np.log10(one / level)).min() <= LEVEL_SPAN]
    stress = min(shared, key=lambda level: abs(math.log(level / middle)), default=middle)
    return float(f"{stress:.3g}")
