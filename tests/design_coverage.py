"""How often the design values of a fit hold, in series drawn from a known material."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rotabend import TooLittleDataError, fit_sn


class Coverage(NamedTuple):
    lives: np.ndarray  # the share that held at each tested stress, from the lowest
    strengths: np.ndarray  # the same at `lives_asked`
    at_limit: float  # the same at the run-out limit, where the strength is often under every tested stress
    limit_tightness: float  # the median design strength there, over the true one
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
    lives, strengths, limits, at_limit = [], [], [], []
    for _ in range(count):
        series = truth.series(size, generator)
        with suppress(TooLittleDataError):
            fit = fit_sn(*series, model=model)
            lives.append(fit.design_curve(levels))
            limits.append(fit.fatigue_limit_mpa is not None)
            strengths.append([_strength(fit, cycles) for cycles in lives_asked(truth)])
            at_limit.append(_strength(fit, truth.runout) / truth.strength(truth.runout))
    true_lives = np.array([truth.life(level) for level in levels])
    true_strengths = [truth.strength(cycles) for cycles in lives_asked(truth)]
    middle = len(levels) // 2
    return Coverage(
        np.mean(lives <= true_lives, axis=0),
        np.mean(np.less_equal(strengths, true_strengths), axis=0),
        np.mean(np.less_equal(at_limit, 1)),
        np.median(at_limit),
        np.median(lives, axis=0)[middle] / true_lives[middle],
        np.median(strengths, axis=0),
        np.mean(limits),
        count - len(lives),
    )


class HeldOnRealData(NamedTuple):
    worst: float  # the share of samples in which the design life held, at the worst stress
    tightness: np.ndarray  # its median over the other coupons' 10% life, at each stress


def aluminium_coupons():
    """The stress and the life of Birnbaum and Saunders' 304 coupons, or None where the file is absent."""
    path = Path(__file__).parents[2] / "shared/data/sn/al6061.csv"
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1)) if path.exists() else None


def held_on_real_data(coupons, size, count, model):
    """Each sample fills the levels in turn, and is judged by the 10% life of the other coupons."""
    generator, levels = np.random.default_rng((size, 6061)), np.unique(coupons[:, 0])
    counts = np.bincount(np.arange(size) % len(levels))
    ratios = []
    for _ in range(count):
        groups = [generator.permutation(coupons[coupons[:, 0] == level]) for level in levels]
        sample = np.concatenate([group[:taken] for group, taken in zip(groups, counts, strict=True)])
        true = [np.quantile(group[taken:, 1], 0.1) for group, taken in zip(groups, counts, strict=True)]
        ratios.append(fit_sn(*sample.T, model=model).design_curve(levels) / true)
    return HeldOnRealData(np.mean(np.less_equal(ratios, 1), axis=0).min(), np.median(ratios, axis=0))


def _strength(fit, cycles):
    try:
        return fit.design_strength_mpa(cycles)
    except TooLittleDataError:  # the design life reaches these cycles at no stress
        return 0.0
