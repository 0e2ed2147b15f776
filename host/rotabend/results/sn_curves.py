"""The lines of an S-N plot as arrays, for whatever draws them."""

from dataclasses import dataclass

import numpy as np

from rotabend.analysis.inputs import Floats
from rotabend.analysis.sn import SnFit

# An endless life is drawn far off the plot's right edge, which gives the level line of a fatigue limit.
_CYCLES = (1e-3, 1e30)


@dataclass(frozen=True, eq=False)
class SnCurves:
    stress: Floats
    median: Floats
    survival_90: Floats
    survival_10: Floats
    band: tuple[Floats, Floats]  # 95%, of the median
    design: Floats | None  # None if there is none, or it would lie off the plot


def stress_span(fit: SnFit) -> Floats:
    """The tested stresses, and for a fatigue limit a little below them too."""
    low, high = fit.data.stress.min(), fit.data.stress.max()
    if fit.fatigue_limit_mpa is None:
        return np.geomspace(low, high, 60)
    return np.geomspace(min(low, 0.85 * max(fit.fatigue_limit_mpa, low)), high, 300)


def drawable(cycles: Floats) -> Floats:
    return np.clip(cycles, *_CYCLES)


def sn_curves(fit: SnFit, survival: float = 0.9, confidence: float = 0.95) -> SnCurves | None:
    """None where life does not fall with stress."""
    if not fit.has_negative_slope:
        return None
    stress = stress_span(fit)
    low, high = fit.band(stress)
    median, survival_90, survival_10 = (drawable(fit.curve(stress, share)) for share in (0.5, 0.9, 0.1))
    design = drawable(fit.design_curve(stress, survival, confidence)) if fit.has_design_curve else None
    if design is not None and design.max() < fit.data.cycles.min() / 10:
        design = None
    return SnCurves(stress, median, survival_90, survival_10, (drawable(low), drawable(high)), design)
