"""Simulated staircases."""

from dataclasses import replace

import numpy as np
from scipy import special

from rotabend import TooLittleDataError
from rotabend.analysis.staircase import fit_staircase

MEAN, SCATTER = 300, 10
DESIGN = MEAN - special.ndtri(0.9) * SCATTER


def staircase(size, step, generator):
    """It starts anywhere within two scatters of the mean."""
    level, levels, runouts = MEAN + SCATTER * generator.uniform(-2, 2), [], []
    for strength in generator.normal(MEAN, SCATTER, size):
        levels.append(level)
        runouts.append(strength > level)
        level += step * SCATTER * (1 if runouts[-1] else -1)
    return levels, runouts


def coverage(size, step, series, known_scatter=None):
    """The shares in which the interval and the design strength held, and that had none."""
    generator, held = np.random.default_rng((size, round(100 * step))), []
    for _ in range(series):
        try:
            fit = replace(fit_staircase(*staircase(size, step, generator)), known_scatter=known_scatter)
        except TooLittleDataError:
            continue
        if fit.bounds:
            low, high = fit.bounds.mean_interval
            held.append((low <= MEAN <= high, (fit.design_strength() or 0) <= DESIGN))
    return (*np.mean(held, axis=0), 1 - len(held) / series)
