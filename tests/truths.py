"""Simulated materials for the default design curve. Their true lives owe nothing to the product."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import optimize, special, stats

LEVELS = (300, 330, 365, 405, 450)
NEVER = 99.0


@cache
def _population():
    return stats.norm.ppf(stats.qmc.Sobol(2, seed=1).random(2**16)).T


@dataclass(frozen=True)
class Truth:
    log_life: Callable  # of the stress and two standard normal values
    runout: float = 2e6
    levels: tuple = LEVELS

    def series(self, size, generator):
        """The levels are filled in turn, from the lowest."""
        stress = np.resize(np.array(self.levels, dtype=float), size)
        lives = 10 ** self.log_life(stress, *generator.standard_normal((2, size)))
        return stress, np.minimum(lives, self.runout), lives > self.runout

    @cache  # noqa: B019 (the truths last as long as the process)
    def life(self, stress, survival=0.9):
        log_life = np.quantile(self.log_life(stress, *_population()), 1 - survival)
        return np.inf if log_life > 50 else 10**log_life

    @cache  # noqa: B019
    def strength(self, cycles, survival=0.9):
        def excess(stress):
            return min(np.log(self.life(stress, survival) / cycles), 9)

        low = min(self.levels)
        while excess(low) < 0:
            low *= 0.97
            if low < min(self.levels) / 4:  # the scatter grows so fast that no stress is safe
                return 1e-9
        return optimize.brentq(excess, low, 900)


def line(stress):
    return 31 - 10 * np.log10(stress)


def extreme(normal):
    """The logarithm of a Weibull life, with mean 0 and variance 1."""
    return (np.log(-special.log_ndtr(-normal)) + np.euler_gamma) * np.sqrt(6) / np.pi


def growing(stress, times=3, least=0.12):
    return least * times ** (np.log(450 / stress) / np.log(1.5))


def over(stress, limit, log_life):
    return np.where(stress > limit, log_life(np.maximum(stress - limit, 1e-9)), NEVER)


def laminate(stress, e, u):
    limit = np.exp(5.366 + 0.031 * u)
    return over(stress, limit, lambda excess: 3 + (30.272 - 5.1 * np.log(excess) + 0.289 * e) / np.log(10))


def random_limit(stress, e, u):
    return over(stress, 300 + 12 * u, lambda excess: 9 - 2 * np.log10(excess) + 0.15 * e)


def knee(stress, e, u):
    return over(stress, 300 + 12 * u, lambda _: np.log10(1.6e6) - 8 * np.log10(stress / 300) + 0.2 * e)


# The default's weights were chosen on these.
PANEL = {
    "lognormal": Truth(lambda s, e, _: line(s) + 0.25 * e),
    "Weibull": Truth(lambda s, e, _: line(s) + 0.25 * extreme(e)),
    "growing scatter": Truth(lambda s, e, _: line(s) + growing(s) * e),
    "laminate": Truth(laminate, 1e7, (270, 280, 300, 340, 380)),
    "steel, random limit": Truth(random_limit, 1e7),
    "steel, knee": Truth(knee, 1e7),
}

# And on these.
OTHERS = {
    "wide scatter": Truth(lambda s, e, _: line(s) + 0.5 * e, 1e7),
    "narrow scatter": Truth(lambda s, e, _: line(s) + 0.08 * e),
    "heavy tails": Truth(lambda s, e, _: line(s) + 0.19 * special.stdtrit(5, special.ndtr(e))),
    "Weibull, growing scatter": Truth(lambda s, e, _: line(s) + growing(s, 2, 0.15) * extreme(e), 1e7),
    "shrinking scatter": Truth(lambda s, e, _: line(s) + growing(s, 0.7, 0.3) * e, 1e7),
    "straight on a linear stress axis": Truth(
        lambda s, e, _: 10 - s / 80 + 0.2 * e, 1e7, (250, 310, 370, 430, 490)
    ),
    "two slopes": Truth(lambda s, e, _: 5.6 - np.where(s < 350, 15, 7) * np.log10(s / 350) + 0.2 * e, 1e7),
    "one in ten has a flaw": Truth(lambda s, e, u: line(s) + 0.18 * e - 0.6 * (u > 1.28)),
    "Weibull on three levels": replace(PANEL["Weibull"], levels=(310, 370, 450)),
    "growing scatter on two levels": replace(PANEL["growing scatter"], levels=(320, 450)),
    "laminate on ten levels": replace(
        PANEL["laminate"], levels=(265, 325, 290, 360, 275, 400, 305, 340, 282, 380)
    ),
    "knee, tested near its limit": replace(PANEL["steel, knee"], levels=(290, 400, 305, 350, 320)),
}


def aluminium(stress, e, _):
    """No limit: Stromeyer's curve, far above its asymptote, with scatter that grows as the life does."""
    median = 17.2 - 5.4 * np.log10(stress - 60)
    return median + (0.1 + 0.05 * (median - 4.5)) * e


def two_origins(stress, e, u):
    """A crack starts at the surface, or under a limit from an inclusion, much later."""
    surface = over(stress, 340 + 15 * u, lambda _: 5.5 - 7 * np.log10(stress / 350) + 0.17 * e)
    return np.minimum(surface, 6.9 - 14 * np.log10(stress / 330) + 0.3 * e)


def weibull_limit(stress, e, u):
    limit = 310 + 14 * extreme(u)
    return over(stress, limit, lambda excess: 8 - 1.4 * np.log10(excess) + 0.18 * extreme(e))


def scatter_in_stress(stress, _, u):
    """Kohout and Vechet's curve, moved up or down for each specimen."""
    share = np.minimum(stress * np.exp(0.04 * u) / 290, 9) ** 9
    return np.where(share > 1, np.log10(1.2e6 / np.maximum(share - 1, 1e-9)), NEVER)


# Nothing was chosen on these.
UNSEEN = {
    "aluminium": Truth(aluminium, 1e7, (135, 155, 180, 215, 260)),
    "two origins of cracks": Truth(two_origins, 1e7, (320, 345, 375, 410, 450)),
    "Weibull limit": Truth(weibull_limit, 1e7, (305, 325, 350, 390, 440)),
    "scatter in stress": Truth(scatter_in_stress, 1e7, (290, 310, 340, 380, 430)),
    "a shallow curve": Truth(
        lambda s, e, _: 6 - 22 * np.log10(s / 400) + 0.35 * e, 1e7, (370, 395, 420, 450, 480)
    ),
    "a steep curve, as of a weld": Truth(
        lambda s, e, _: 12.3 - 3 * np.log10(s) + 0.2 * e, 5e6, (80, 110, 150, 200, 260)
    ),
}
