"""Series drawn from a fitted line, at the tested stresses and stopped by the same rule."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from rotabend.analysis.inputs import Flags, Floats
from rotabend.analysis.sn.data import LEVEL_SPAN, MIN_FAILURES, SnData
from rotabend.analysis.sn.likelihood import Distribution
from rotabend.analysis.sn.result import SnFit

_SEED = 739
_BATCH_VALUES = 100_000  # keeps a batch in the processor's cache, however long the series
_BATCH_SIZE = 50  # all shorter series are batched alike, and so share their draws
_MOST_REPLICATES, _FEWEST_REPLICATES = 4000, 1000
_LEAST_SCATTER = 1e-3  # of that drawn with: the tightest series are the tail that sets a bound
_FULL_SIZE = 250  # longer series have intervals so narrow that fewer replicates fix them as well


def replicates(specimens: int) -> int:
    return max(_FEWEST_REPLICATES, min(_MOST_REPLICATES, _MOST_REPLICATES * _FULL_SIZE // specimens))


def drawing_order(data: SnData, line: SnFit) -> NDArray[np.intp]:
    """An order that does not depend on that of the rows.

    The run-outs that fell furthest short of the line come last, so that adding one leaves the draws
    of the other specimens as they were.
    """
    shortfall = np.where(data.runout, -line.residuals(data), -np.inf)
    return np.lexsort((data.cycles, -data.stress, shortfall))


def log_limits(data: SnData, line: SnFit) -> Floats:
    """Where each test would have been stopped.

    A run-out shows its own limit, and a failure takes the series' cycle limit. There is none where the
    run-outs were all stopped early, or far short of the line.
    """
    limits = data.log_cycles[data.at_cycle_limit(line.residuals(data) / line.sigma)]
    return np.where(data.runout, data.log_cycles, limits.max() if len(limits) else np.inf)


def drawn_series(
    distribution: Distribution, location: Floats, scale: float, limit: Floats
) -> Iterator[tuple[Floats, Flags]]:
    """Batches of log lives and of which are run-outs, one series in each row."""
    size, count = len(location), replicates(len(location))
    batch = max(1, _BATCH_VALUES // max(size, _BATCH_SIZE))
    for done in range(0, count, batch):
        generator = np.random.default_rng((_SEED, done))
        lives = location + scale * distribution.sample(generator, (size, min(batch, count - done))).T
        yield np.minimum(lives, limit), lives > limit


def can_be_fitted(x: Floats, y: Floats, failed: Flags, scale: float) -> Flags:
    """The series, drawn with a scatter of `scale`, whose failures fix a line and its scatter."""
    count = failed.sum(axis=1)
    span = np.where(failed, x, -np.inf).max(axis=1) - np.where(failed, x, np.inf).min(axis=1)
    usable: Flags = (count >= MIN_FAILURES) & (span >= LEVEL_SPAN)
    failed, y, count = failed[usable], y[usable], count[usable]
    dx = failed * (x - (failed @ x / count)[:, None])
    dy = failed * (y - (np.sum(failed * y, axis=1) / count)[:, None])
    squares = np.sum(dy * dy, axis=1) - np.sum(dx * dy, axis=1) ** 2 / np.sum(dx * dx, axis=1)
    usable[np.flatnonzero(usable)] = squares >= (count - 2) * (_LEAST_SCATTER * scale) ** 2
    return usable
