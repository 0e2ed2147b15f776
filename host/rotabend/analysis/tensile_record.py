"""What a tensile record shows before any fit: its specimens, its stiffness, and its yield points."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rotabend.analysis.inputs import Floats

_LEAST_POINTS = 10
_LEAST_PLATEAU = 0.003  # of strain
_LEAST_DROP, _MOST_DROP = 0.01, 0.35  # of the upper yield point


class YieldPoints(NamedTuple):
    """ReH and ReL, with the row at which the metal begins to harden."""

    upper_mpa: float
    lower_mpa: float
    hardens_from: int


def specimen_rows(strain: Floats, load: Floats) -> list[slice]:
    """Another specimen begins where, after a real stretch, both go back to zero and rise again."""
    starts = [0]
    stretch = np.nan_to_num(strain - np.nanmin(strain)) if np.isfinite(strain).any() else np.zeros(len(load))
    for row in np.flatnonzero(np.diff(stretch) < -0.1 * stretch.max()) + 1:
        before, after = slice(starts[-1], row), slice(row, None)
        if min(row - starts[-1], len(load) - row) < _LEAST_POINTS:
            continue
        peak = load[before].max()
        is_back = stretch[row] < 0.1 * stretch[before].max() and load[row] < 0.15 * peak
        if is_back and load[after].max() > 0.2 * peak and stretch[after].max() > 0.1 * stretch[before].max():
            starts.append(int(row))
    return [slice(*ends) for ends in pairwise([*starts, len(load)])]


def stiffness_mpa(strain: Floats, stress_mpa: Floats, shares: tuple[float, float] = (0.1, 0.4)) -> float:
    """The slope between these shares of the highest stress, however straight. Zero if it has none."""
    rise = slice(int(np.argmax(stress_mpa > shares[1] * stress_mpa.max())))
    used = (stress_mpa[rise] > shares[0] * stress_mpa.max()) & np.isfinite(strain[rise])
    e, s = strain[rise][used], stress_mpa[rise][used]
    if len(np.unique(s)) < 3 or np.ptp(e) == 0:
        return 0.0
    compliance = float(np.polyfit(s, e, 1)[0])
    return 1 / compliance if compliance > 0 else 0.0


def yield_points(strain: Floats, stress: Floats) -> YieldPoints | None:
    """A drop from the elastic line, after which the metal stretches at a lower stress and then hardens."""
    slope, highest = stiffness_mpa(strain, stress), np.maximum.accumulate(stress)
    noise = np.median(np.abs(np.diff(stress, 2)))
    drops = np.flatnonzero(
        (highest > 0.45 * stress.max()) & (highest - stress > _LEAST_DROP * highest + 4 * noise)
    )
    if not (slope and len(drops)):
        return None
    top, start = int(stress[: drops[0]].argmax()), int(np.argmax(stress > 0.1 * stress.max()))
    elastic = stress[top] / slope
    if (
        not strain[top] - strain[start] < 1.5 * elastic + 0.001
    ):  # as the pause to take an extensometer off is not
        return None
    flat = np.flatnonzero(strain[top:] > strain[top] + max(_LEAST_PLATEAU, elastic / 2))
    if not len(flat) or stress[top : top + flat[0] + 1].max() > 1.005 * stress[top]:  # a slip in the grips
        return None
    peak = top + flat[0] + int(stress[top + flat[0] :].argmax())
    lowest = top + int(stress[top : peak + 1].argmin())
    if stress[lowest] < (1 - _MOST_DROP) * stress[top] or stress[peak] < 1.02 * stress[lowest] + 4 * noise:
        return None
    return YieldPoints(float(stress[top]), float(stress[lowest]), lowest)
