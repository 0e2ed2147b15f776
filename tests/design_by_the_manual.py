"""The default design curve, from the words of docs/methods.md alone."""

from itertools import product

import numpy as np
from scipy import optimize, special

BENDS = [
    (0, 0, 1, 9),
    (0.4, 0.4, 2, 6),
    (0.8, 0.8, 11, 0),
    (-0.4, -0.4, 7, 12),
    (0, 0.5, 2, 12),
    (-0.5, 0, 6, 21),
    (0.35, 0, 2, 6),
]
PLACES = {-0.6: 6, -0.4: 6, -0.2: 6, 0: 6, 0.25: 4, 0.5: 2, 0.75: 1, 1: 1}


def shapes():
    """Each as (a, b, knee, is Weibull, prior)."""
    for a, b, without_knee, with_knee in BENDS:
        yield a, b, None, True, 0.8 * without_knee
        yield a, b, None, False, 0.2 * without_knee
        for knee, weibull in product(product(PLACES, (0.06, 0.3), (0.02, 0.15, 0.45)), (True, False)):
            if with_knee:
                yield a, b, knee, weibull, 0.5 * with_knee * PLACES[knee[0]] / (32 * 6)


def bent(v, bend):
    if bend == 0:
        return v
    inside = np.clip(v, -1, 1)
    return (np.exp(bend * inside) * (1 + bend * (v - inside)) - np.cosh(bend)) / np.sinh(bend)


def g_of(t, bend, knee):
    if knee:
        place, width, slope = knee

        def k(t):
            return slope * t - (1 - slope) * width * np.logaddexp(0, (place - t) / width)

        t = (2 * k(t) - k(-1) - k(1)) / (k(1) - k(-1))
    return -bent(-t, bend)


def chance_by_the_manual(stress, cycles, runout, at_stress, at_life, survival=0.9):
    """That the share `survival` outlasts this life at this stress."""
    s, n = np.log10(np.r_[stress, at_stress]), np.log10(np.r_[cycles, at_life])
    broken = s[:-1][~runout]
    x = scaled(s, max(s[:-1].min(), broken.min() - np.ptp(broken) / 2), broken.max())
    t = scaled(n, n[:-1][~runout].min(), n[:-1].max())
    chances, weights = [], []
    for a, b, knee, weibull, prior in shapes():
        v = np.column_stack([np.ones_like(x), bent(x, a), g_of(t, b, knee)])
        mode, height, covariance = peak(v[:-1], runout, weibull)
        slopes = (g_of(t + 1e-6, b, knee) - g_of(t - 1e-6, b, knee))[:-1][~runout] / 2e-6
        weights.append(prior * np.exp(height) * slopes.prod() * np.sqrt(np.linalg.det(covariance)))
        quantile = np.log(-np.log(survival)) if weibull else special.ndtri(1 - survival)
        chances.append(chance(v[-1], mode, covariance, quantile))
    return np.average(chances, weights=weights)


def scaled(values, low, high):
    return (2 * values - low - high) / (high - low)


def peak(v, runout, weibull):
    def cost(p):
        z = v @ p
        if weibull:
            terms = np.where(runout, 0, z) - np.exp(z)
        else:
            terms = np.where(runout, special.log_ndtr(-z), -z * z / 2 - np.log(2 * np.pi) / 2)
        return -terms.sum() - ((~runout).sum() - 2.5) * np.log(p[2])

    found = optimize.minimize(cost, [0, 1, 1], bounds=[(None, None), (None, None), (1e-6, None)], tol=1e-12)
    steps = 1e-3 * np.eye(3)
    curvature = [
        [sum(i * j * cost(found.x + i * one + j * other) for i in (1, -1) for j in (1, -1)) for one in steps]
        for other in steps
    ]
    return found.x, -found.fun, np.linalg.inv(np.array(curvature) / 4e-6)


def chance(v, mode, covariance, quantile):
    beta, beta_variance = mode[2], covariance[2, 2]
    d = quantile - v @ mode
    with_beta = v @ covariance[2]
    rho = beta * with_beta / beta_variance
    variance = v @ covariance @ v - with_beta**2 / beta_variance
    m = beta**2 / (2 * beta_variance)

    def deviance(r):
        return m * (r * r - 1 - 2 * np.log(r)) + (d - rho * (r - 1)) ** 2 / variance

    least = optimize.minimize_scalar(deviance, bounds=(1e-4, 30), options={"xatol": 1e-9}).fun
    return special.ndtr(np.sign(d) * np.sqrt(max(least, 0)))
