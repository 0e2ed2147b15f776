"""Plain warnings about a series and the model fitted to it."""

import math
from collections.abc import Iterator

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.analysis.sn.anomalies import Stray, strays, two_groups
from rotabend.analysis.sn.censored import fit_lognormal
from rotabend.analysis.sn.data import SILENT_SIGMAS, SnData
from rotabend.analysis.sn.least_squares import LeastSquaresFit
from rotabend.analysis.sn.result import SnFit
from rotabend.analysis.sn.runouts import on_plateau, remote, telling
from rotabend.language.message import say
from rotabend.language.numbers import format_count

_FEW_FAILURES = 6
_LACK_OF_FIT_RISK = 0.05  # as in ASTM E739
_RARE_SURVIVAL = 0.01


def doubts(line: LeastSquaresFit, fit: SnFit) -> Iterator[str]:
    """`line` goes through the specimens that `fit` counts."""
    found, tidy = strays(line)
    for stray in found:
        # Near a fatigue limit, lives far beyond the line are to be expected.
        if stray.distance < 0 or not _near_limit(fit, line.data.stress[stray.row]):
            yield _mistyped(line.data, stray)
    straight = fit.fatigue_limit_mpa is None
    if straight and on_plateau(tidy):
        yield say(
            "The run-outs last longer than the line through the failures allows. They probably lie on a "
            "plateau, a fatigue limit, where a straight line misleads: try the knee or random-limit model."
        )
    if straight and fit.runouts and line.slope_interval[1] >= 0 and _surely_falls(fit):
        yield from line.doubts_of_a_firmer_slope()
    sloped = tidy.slope_interval[1] < 0
    if straight and sloped and (p := tidy.lack_of_fit_p) is not None and p < _LACK_OF_FIT_RISK:
        yield say(
            "The failures do not follow a straight line (lack-of-fit test, p = {p:.2g}): "
            "fit a narrower range of stress, or try the random-limit model.",
            p=p,
        )
    if ratio := two_groups(tidy):
        yield say(
            "The failures fall into two groups, one lasting about {ratio} times as long as the other. "
            "This may be mixed series, such as two batches or finishes: if so, fit each by itself.",
            ratio=format_count(ratio),
        )
    if line.failures < _FEW_FAILURES:
        yield say(
            "Only {count} specimens failed, so the slope and the scatter are rough: break more.",
            count=line.failures,
        )
    if isinstance(fit, LeastSquaresFit) and telling(line):
        yield say(
            "Least squares leaves out the run-outs ({runouts} of {specimens} specimens): "
            "the other models count them.",
            runouts=fit.runouts,
            specimens=fit.specimens,
        )
    far = fit.data.only(remote(fit.data))
    if len(far.stress) and fit_lognormal(line).residuals(far).max() > -SILENT_SIGMAS * line.sigma:
        yield say(
            "Run-outs at {stress:g} MPa and below are under half the stress of the other specimens, "
            "too far away to inform the curve, and are given no weight.",
            stress=far.stress.max(),
        )


def _mistyped(data: SnData, stray: Stray) -> str:
    stress, cycles = data.stress[stray.row], format_count(data.cycles[stray.row])
    if stray.rival is not None:
        return say(
            "The failures at {stress:g} MPa after {cycles} cycles and at {other_stress:g} MPa after "
            "{other_cycles} cycles disagree, so one is a probable typing error: check both.",
            stress=stress,
            cycles=cycles,
            other_stress=data.stress[stray.rival],
            other_cycles=format_count(data.cycles[stray.rival]),
        )
    return say(
        "The failure at {stress:g} MPa after {cycles} cycles is a probable typing error, as the others "
        "suggest about {expected}: check its stress and its cycles.",
        stress=stress,
        cycles=cycles,
        expected=format_count(float(f"{10 ** min(data.log_cycles[stray.row] - stray.distance, 15):.2g}")),
    )


def _surely_falls(fit: SnFit) -> bool:
    try:
        return fit.slope_interval[1] < 0
    except TooLittleDataError:
        return False


def _near_limit(fit: SnFit, stress: float) -> bool:
    return fit.falls and math.isinf(fit.curve([stress], _RARE_SURVIVAL)[0])
