"""Failures that do not belong with the rest: a mistyped life, or two series in one table."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from rotabend.analysis.inputs import Flags, Floats, TooLittleDataError
from rotabend.analysis.sn.data import stress_levels
from rotabend.analysis.sn.least_squares import MIN_SIGMA, LeastSquaresFit, fit_least_squares

_MIN_TO_JUDGE = 5  # failures; the others then show their scatter with two degrees of freedom
_MAX_OUTLIERS = 3
_OUTLIER_LOG_LIFE = math.log10(5)  # a missing or extra digit is a factor of 10, less the scatter
_OUTLIER_RISK = 0.1  # for the whole series: a needless look at one row costs little
_BEND_RISK = 0.02
_RIVAL_CORRELATION = 0.6  # between two residuals: an error in either shows in both

_MIN_GROUP, _MIN_GROUP_SHARE = 3, 0.15
_MIN_LOG_GAP = math.log10(2)
_MAX_SQUARES_LEFT = 0.3  # splitting one long normal series leaves 1 − 2/π = 0.36
_MIXED_RISK, _MIXED_RISK_IF_WIDE = 0.02, 0.15
_WIDE_SIGMA = 0.45  # TN over 14, which is itself a sign of mixing
_NULL_SERIES = 499
_MAX_JUDGED = 300  # failures; a longer series is judged by this many, evenly taken
_REGROUPINGS = 5
_SEED = 739


class Outlier(NamedTuple):
    row: int
    distance: float  # from the trend of the others, in log10 N
    rival: int | None  # the row of a neighbour that may be the wrong one instead


def outliers(line: LeastSquaresFit) -> tuple[list[Outlier], LeastSquaresFit]:
    """The failures that are far from the trend of the others, and the line through those others.

    The test is on the externally studentised residual, with Bonferroni's correction. The trend is a
    parabola where the others clearly bend.
    """
    found: list[Outlier] = []
    data, kept = line.data, np.ones(line.specimens, dtype=np.bool_)
    while line.failures >= _MIN_TO_JUDGE and len(found) < _MAX_OUTLIERS:
        rows = np.flatnonzero(data.failed & kept)
        x, y = data.log_stress[rows], data.log_cycles[rows]
        worst = _furthest(_trend(x, 1), y)
        if line.failures > _MIN_TO_JUDGE + 1:
            bent = _furthest(_trend(x, 2), y)
            if special.fdtrc(1, bent.freedom, max(worst.rest / bent.rest - 1, 0) * bent.freedom) < _BEND_RISK:
                worst = bent
            elif worst.rival is None and worst.position == bent.position:
                worst = worst._replace(rival=bent.rival)  # with a slight bend, it is the wrong one
        risk = special.fdtrc(1, worst.freedom, worst.squares / worst.rest * worst.freedom) * line.failures
        if risk > _OUTLIER_RISK or abs(worst.distance) < _OUTLIER_LOG_LIFE:
            break
        rival = None if worst.rival is None else int(rows[worst.rival])
        found.append(Outlier(int(rows[worst.position]), worst.distance, rival))
        kept[rows[worst.position]] = False
        try:
            line = fit_least_squares(data.only(kept))
        except TooLittleDataError:
            break
        if rival is not None:  # now alone at its stress, and already named
            break
    return found, line


class _Furthest(NamedTuple):
    position: int
    distance: float  # from the trend of the others
    squares: float  # its share of the sum of squares
    rest: float  # the others' share
    freedom: int  # of the rest
    rival: int | None


def _furthest(trend: Floats, y: Floats) -> _Furthest:
    residual = y - trend @ (y @ trend)
    # A specimen that alone fixes a coefficient has no residual, and cannot be judged.
    variance = np.maximum(1 - np.sum(trend**2, axis=1), 1e-9)
    deleted = residual / variance
    worst = int(np.argmax(residual * deleted))
    squares, freedom = float(residual[worst] * deleted[worst]), len(y) - trend.shape[1] - 1
    rest = max(float(residual @ residual) - squares, freedom * MIN_SIGMA**2)
    tied = np.abs(trend @ trend[worst]) / np.sqrt(variance * variance[worst])
    tied[worst] = 0
    rival = int(np.argmax(tied)) if tied.max() > _RIVAL_CORRELATION else None
    return _Furthest(worst, float(deleted[worst]), squares, rest, freedom, rival)


def _trend(x: Floats, degree: int) -> Floats:
    """Orthonormal columns that span the polynomials in x, up to the degree that its levels can fix."""
    size = min(degree, int(stress_levels(x).max())) + 1
    return np.linalg.qr(np.vander(x - x.mean(), size))[0].astype(np.float64)


def two_groups(line: LeastSquaresFit) -> float | None:
    """The ratio of lives between two parallel curves, if the failures fall on two and not on one.

    The share of squares that the best split leaves does not depend on the true line or scatter, so it
    is compared with the same split of plain normal series at these stresses.
    """
    if line.failures < 2 * _MIN_GROUP + 1:
        return None
    data = line.data.only(line.data.failed)
    order = np.lexsort((data.cycles, data.stress))
    order = order[np.linspace(0, len(order) - 1, min(len(order), _MAX_JUDGED)).round().astype(int)]
    x = data.log_stress[order]
    left, gap = _best_split(x, data.log_cycles[order][None])
    if left[0] > _MAX_SQUARES_LEFT or gap[0] < _MIN_LOG_GAP:
        return None
    by_chance, _ = _best_split(x, np.random.default_rng(_SEED).standard_normal((_NULL_SERIES, len(x))))
    risk = _MIXED_RISK_IF_WIDE if line.sigma > _WIDE_SIGMA else _MIXED_RISK
    if np.mean(by_chance <= left[0]) >= risk:
        return None
    return float(10 ** gap[0])


def _best_split(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """For each row of `y`: the share of squares left by the best two parallel curves, and their distance."""
    trend = _trend(x, 2)  # about a straight line, one bent series would pass for two

    def off_trend(values: Floats) -> Floats:
        return values - values @ trend @ trend.T

    residual, shares = off_trend(y), (0.25, 0.5, 0.75)
    # Series may share their stresses or each have their own, so both kinds of split are tried.
    starts = [residual > np.quantile(residual, share, axis=1, keepdims=True) for share in shares]
    starts += [np.broadcast_to(x > np.quantile(x, share), y.shape) for share in shares]
    member: Flags = np.stack(starts)
    for _ in range(_REGROUPINGS):
        group, size = off_trend(member.astype(np.float64)), member.sum(axis=-1)
        squares = np.maximum(np.sum(group * group, axis=-1), 1e-9)
        gap = np.sum(group * residual, axis=-1) / squares
        # Each specimen goes to the nearer curve.
        member = (residual - gap[..., None] * (group - member + 0.5)) * gap[..., None] > 0
    large = np.minimum(size, len(x) - size) >= max(_MIN_GROUP, _MIN_GROUP_SHARE * len(x))
    left = 1 - large * gap**2 * squares / (np.sum(residual**2, axis=1) + MIN_SIGMA**2)
    return left.min(axis=0), np.abs(gap[left.argmin(axis=0), np.arange(len(y))])
