"""What the run-outs of a series say: nothing, something, or that there is a plateau."""

from dataclasses import replace

import numpy as np
from scipy import special

from rotabend.analysis.inputs import Flags, Floats
from rotabend.analysis.sn.censored import fit_lognormal
from rotabend.analysis.sn.data import SnData
from rotabend.analysis.sn.least_squares import LeastSquaresFit, fit_least_squares

_INFORMATIVE_Z = special.ndtri(0.1)  # a run-out is informative if its chance of failing was 10%
_EARLY_STOP_CHANCE = 0.001
_REMOTE_LOG_STRESS = np.log10(2)
_PLATEAU_RISK = 0.01


def remote(data: SnData) -> Flags:
    """Run-outs cut off from the failures by a gap of a factor of two in stress.

    No straight line is to be trusted across such a gap, and one point beyond it would lever the slope.
    """
    x = data.log_stress
    below = np.unique(x[x <= x[data.failed].min()])
    beneath_gap: Flags = x <= below[:-1][np.diff(below) > _REMOTE_LOG_STRESS].max(initial=-np.inf)
    return beneath_gap


def starting_line(data: SnData) -> LeastSquaresFit:
    """The line through the failures, holding the specimens that every model counts."""
    data.require_enough_failures()
    return fit_least_squares(data.only(~remote(data)))


def without_early_runouts(line: LeastSquaresFit) -> LeastSquaresFit:
    """Without the run-outs that stopped so early that they were almost certain to survive.

    They add nothing to a fit, but would change the random draws behind a limit model's intervals.
    """
    early = line.data.runout & (special.stdtr(line.failures - 2, _studentised(line)) < _EARLY_STOP_CHANCE)
    return replace(line, data=line.data.only(~early))


def count_informative_runouts(line: LeastSquaresFit) -> int:
    """How many run-outs had a fair chance of failing, or reached the series' cycle limit near the line."""
    if not line.runouts:
        return 0
    data, straight = line.data, fit_lognormal(line)
    beyond = straight.residuals(data) / straight.sigma
    return int(np.sum(data.runout & (beyond > _INFORMATIVE_Z) | data.at_cycle_limit(beyond)))


def on_plateau(line: LeastSquaresFit) -> bool:
    """Whether run-outs at the low stresses last longer than the line through the failures allows."""
    data = line.data
    low = data.runout & (data.log_stress <= line.mean_log_stress)
    if not (line.has_negative_slope and low.any()):
        return False
    if special.stdtr(line.failures - 2, -_studentised(line)[low].max()) * (line.failures + 1) < _PLATEAU_RISK:
        return True
    return fit_lognormal(line).slope < line.slope_interval[0]


def _studentised(line: LeastSquaresFit) -> Floats:
    """How far each specimen outlasted the line, in standard errors of a new life."""
    return line.residuals(line.data) / (line.sigma * np.sqrt(1 + line.leverage(line.data.log_stress)))
