"""How often the design values of a fit hold, in series drawn from a known material."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from rotabend import TooLittleDataError, fit_sn


class Coverage(NamedTuple):
    lives: np.ndarray  # the share that held at each tested stress, from the lowest
    strengths: np.ndarray  # the same at `lives_asked`
    tightness: float  # the median design life over the true one, at the middle stress
    median_strengths: np.ndarray
    with_limit: float  # the share of fits that report a fatigue limit
    refused: int  # series with no design value, which count nowhere else

    @property
    def worst(self):
        return min(*self.lives, *self.strengths)


def lives_asked(truth):
    """The true 10% life at the highest stress but one, and at the lowest stress or else the run-out."""
    levels = sorted(truth.levels)
    return truth.life(levels[-2]), min(truth.life(levels[0]), truth.runout)


def coverage(truth, size, count, model="auto"):
    generator, levels = np.random.default_rng((size, 1224)), sorted(set(truth.levels[:size]))
    lives, strengths, limits = [], [], []
    for _ in range(count):
        series = truth.series(size, generator)
        with suppress(TooLittleDataError):
            fit = fit_sn(*series, model=model)
            lives.append(fit.design_curve(levels))
            limits.append(fit.fatigue_limit_mpa is not None)
            strengths.append([_strength(fit, cycles) for cycles in lives_asked(truth)])
    true_lives = np.array([truth.life(level) for level in levels])
    true_strengths = [truth.strength(cycles) for cycles in lives_asked(truth)]
    middle = len(levels) // 2
    return Coverage(
        np.mean(lives <= true_lives, axis=0),
        np.mean(np.less_equal(strengths, true_strengths), axis=0),
        np.median(lives, axis=0)[middle] / true_lives[middle],
        np.median(strengths, axis=0),
        np.mean(limits),
        count - len(lives),
    )


def _strength(fit, cycles):
    try:
        return fit.design_strength_mpa(cycles)
    except TooLittleDataError:  # the design life reaches these cycles at no stress
        return 0.0
