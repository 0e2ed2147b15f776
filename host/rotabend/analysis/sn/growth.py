"""Whether the scatter grows toward low stress. Its long lives there can pass for a fatigue limit."""

import numpy as np

from rotabend.analysis.sn.censored import fit_lognormal
from rotabend.analysis.sn.least_squares import LeastSquaresFit
from rotabend.analysis.sn.likelihood import maximise

_GROWTHS = (1.5, 2.2, 3.3, 5)  # of the scatter, from the highest failure to the lowest


def gain_of_growing_scatter(line: LeastSquaresFit) -> float:
    """In log-likelihood, of the best straight line with growing scatter over that with one scatter."""
    straight, data = fit_lognormal(line), line.data
    x, y = data.log_stress - straight.origin[0], data.log_cycles - straight.origin[1]
    tested = x[data.failed]
    position = np.clip(x, tested.min(), tested.max()) / np.ptp(tested)  # its mean over the failures is zero
    best = straight.log_likelihood
    for growth in _GROWTHS:
        found = maximise(
            straight.distribution,
            x,
            y[None],
            data.runout[None],
            straight.maximum.parameters[0],
            growth**position,
        )
        if found.converged[0]:
            best = max(best, float(found.log_likelihood[0]))
    return best - straight.log_likelihood
