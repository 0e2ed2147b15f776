"""How often the intervals of a strength and of a gain hold, in series drawn from a known material."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rotabend.campaign.fits import fit_series
from rotabend.campaign.points import SnPoint, SnPoints
from rotabend.results.question import Question
from rotabend.results.sn_answer import Comparison, SeriesAnswer


class Held(NamedTuple):
    share: float  # an open end counts as holding
    width: float  # the median, over the true strength of the first series
    open: float  # the share with an open end
    refused: int  # series or pairs with no answer, which count nowhere else


def points_of(*named_series):
    points = []
    for name, series in named_series:
        for stress, cycles, runout in zip(*(each.tolist() for each in series), strict=True):
            points.append(SnPoint(f"S{len(points)}", name, stress, cycles, runout, row=len(points)))
    return SnPoints(tuple(points))


def stronger(truth, factor):
    """Every strength is `factor` times as high. The levels rise by half as much, as a lab would guess."""
    levels = tuple(level * (1 + factor) / 2 for level in truth.levels)
    return replace(truth, log_life=lambda stress, e, u: truth.log_life(stress / factor, e, u), levels=levels)


def coverage(truth, size, count, factor=1.0):
    """Of the first series' strength, and of the second one's gain, at the run-out limit."""
    generator = np.random.default_rng((size, round(100 * factor), 23))
    treated = stronger(truth, factor)
    question = Question(lives=(truth.runout,))
    strengths = []
    gains = []
    for _ in range(count):
        fits = fit_series(
            points_of(("a", truth.series(size, generator)), ("b", treated.series(size, generator)))
        )
        first, second = (SeriesAnswer(each, fits, question) for each in fits.series)
        (gain,) = Comparison(second, first).gains
        strengths.append(gain.first.median)
        gains.append(gain.in_unit)
    true = truth.strength(truth.runout, 0.5)
    return _held(strengths, true, true, open_low=0), _held(gains, (factor - 1) * true, true, open_low=-np.inf)


def _held(intervals, true, scale, open_low):
    low, high = np.array([(each.low, each.high) for each in intervals if each]).T
    is_open = (low == open_low) | np.isinf(high)
    width = np.median(np.where(is_open, np.inf, high - low))
    return Held(
        np.mean((low <= true) & (true <= high)), width / scale, is_open.mean(), len(intervals) - len(low)
    )
