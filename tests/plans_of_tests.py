"""Simulated campaigns: one that follows the next-load advice, and one that follows a fixed plan."""

import math

import numpy as np

from rotabend.campaign.fits import fit_series
from rotabend.campaign.points import SnPoint, SnPoints
from rotabend.planning.next_load import choose_load

_PREDICTION_ERROR = 0.07  # in stress: the lab starts from a handbook's curve


def tested(truth, stress, generator):
    life = 10 ** float(truth.log_life(np.array(float(stress)), *generator.standard_normal(2)))
    return SnPoint("", "", float(stress), min(life, truth.runout), life > truth.runout)


def advised(truth, generator, results=()):
    """Each result in turn, with no end."""
    results = list(results)
    while True:
        stress = choose_load(results, truth.runout).stress_mpa
        if stress is None:
            stress = truth.strength(1e5, 0.5) * math.exp(generator.normal(0, _PREDICTION_ERROR))
        results.append(tested(truth, stress, generator))
        yield results[-1]


def fixed_plan(truth, generator, error=_PREDICTION_ERROR):
    """Two specimens on each of four levels, and a staircase of six with steps of 5%."""
    misjudged = math.exp(generator.normal(0, error))
    strength = truth.strength(truth.runout, 0.5)
    lowest = max(truth.strength(1.5e6, 0.5), 1.1 * strength)
    levels = misjudged * np.linspace(truth.strength(1e5, 0.5), lowest, 4)
    results = [tested(truth, stress, generator) for stress in np.repeat(levels, 2)]
    stress = misjudged * strength
    for _ in range(6):
        results.append(tested(truth, stress, generator))
        stress += 0.05 * strength * (1 if results[-1].runout else -1)
    return results


def precision(results, life):
    """Half of the interval of the median strength, over that strength."""
    median = fit_series(SnPoints(tuple(results))).whole.median_strength(life)
    return median.precision if median else math.inf


def cycles(results):
    return sum(result.cycles for result in results)
