"""A run's log, thinned for drawing: as small after a month as after an hour, and with its extremes."""

import math
from dataclasses import dataclass, field
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from rotabend.campaign.channels import CHANNELS, Channel
from rotabend.campaign.store import Campaign

Floats = NDArray[np.float64]
TIME_S, MOTOR_ON = 0, 1  # the first columns of a table of samples. The channels follow

BINS = 1024  # at most, each with its lowest and highest reading
EVEN_SAMPLES = 4096  # at most
_MOST_SWITCHES = 1000
_BATCH = 20_000
_GAP_S = 2.0  # a sample is stored every second
LATE_S = 65.0  # a recorder may go back and fill in its last minute at full rate
_END_S = 1e12
_SCALES = (1e3, 1, *(channel.scale for channel in CHANNELS))


def column_of(channel: Channel) -> int:
    return 2 + CHANNELS.index(channel)


@dataclass(frozen=True, eq=False)
class Trace:
    """Some of the stored readings of one quantity."""

    time_s: Floats = field(default_factory=lambda: np.empty(0))
    value: Floats = field(default_factory=lambda: np.empty(0))
    # The gaps and missing readings before each point. A line may join points only where this is the same.
    breaks: Floats = field(default_factory=lambda: np.empty(0))
    all_breaks: int = 0

    def within(self, span_s: tuple[float, float]) -> Floats:
        return self.value[(self.time_s >= span_s[0]) & (self.time_s <= span_s[1])]

    def plus(self, time_s: Floats, value: Floats, after_gap: NDArray[np.bool_], bin_s: float) -> "Trace":
        read = ~np.isnan(value)
        breaks = self.all_breaks + np.cumsum(after_gap | ~read)
        time_s, value = np.append(self.time_s, time_s[read]), np.append(self.value, value[read])
        kept = _extremes(time_s // bin_s, value)
        return Trace(time_s[kept], value[kept], np.append(self.breaks, breaks[read])[kept], int(breaks[-1]))


@dataclass(frozen=True, eq=False)
class History:
    traces: tuple[Trace, ...] = (Trace(),) * len(CHANNELS)
    # For statistics, which extremes would bias: evenly spaced samples, and those at which the motor switched.
    even: Floats = field(default_factory=lambda: np.empty((0, len(_SCALES))))

    def trace(self, channel: Channel) -> Trace:
        return self.traces[CHANNELS.index(channel)]

    @property
    def end_s(self) -> float | None:
        return float(self.even[-1, TIME_S]) if len(self.even) else None

    def plus(self, samples: Floats, gap_s: float = _GAP_S) -> "History":
        """With later samples. Bins only ever merge in pairs, so the batches' sizes do not matter."""
        if not len(samples):
            return self
        even, time_s = np.vstack([self.even, samples]), samples[:, TIME_S]
        span_s = max(time_s[-1] - even[0, TIME_S], 1)
        bin_s, even_s = (2.0 ** math.ceil(math.log2(span_s / count)) for count in (BINS, EVEN_SAMPLES))
        after_gap = np.diff(time_s, prepend=time_s[0] if self.end_s is None else self.end_s) > gap_s
        kept = np.diff(even[:, TIME_S] // even_s, prepend=-1) > 0
        switches = np.flatnonzero(np.diff(even[:, MOTOR_ON])) + 1
        kept[switches[:_MOST_SWITCHES]] = kept[-1] = True
        traces = [
            self.trace(each).plus(time_s, samples[:, column_of(each)], after_gap, bin_s) for each in CHANNELS
        ]
        return History(tuple(traces), even[kept])


@dataclass(frozen=True, eq=False)
class Follower:
    """Reads a log a batch at a time, and then whatever is added to it."""

    specimen_id: str
    from_s: float = 0.0
    to_s: float = _END_S
    history: History = field(default_factory=History)
    caught_up: bool = False
    _settled: History = field(default_factory=History)  # the part that can no longer change

    def advanced(self, campaign: Campaign) -> "Follower":
        after_s = self.from_s - 1e-3 if self._settled.end_s is None else self._settled.end_s
        samples = _select(
            campaign,
            self.specimen_id,
            f"elapsed_ms > :after AND elapsed_ms <= :to ORDER BY elapsed_ms LIMIT {_BATCH}",
            after=round(after_s * 1e3),
            to=round(self.to_s * 1e3),
        )
        old = samples[:, TIME_S] < samples[:, TIME_S].max(initial=0) - LATE_S
        settled = self._settled.plus(samples[old])
        caught_up = len(samples) < _BATCH or not old.any()
        return Follower(
            self.specimen_id, self.from_s, self.to_s, settled.plus(samples[~old]), caught_up, settled
        )


def sketch(campaign: Campaign, specimen_id: str, from_s: float, to_s: float) -> History:
    """A first look, as quick for a long log as for a short one. It misses what is briefer than its stride."""
    stride_s = (to_s - from_s) / BINS
    samples = _select(
        campaign,
        specimen_id,
        f"""elapsed_ms IN (
            WITH RECURSIVE steps(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM steps WHERE n < {BINS})
            SELECT (SELECT max(elapsed_ms) FROM samples
                    WHERE specimen = :number AND elapsed_ms <= :start + n * :stride) FROM steps
        ) ORDER BY elapsed_ms""",
        start=from_s * 1e3,
        stride=stride_s * 1e3,
    )
    return History().plus(samples, stride_s + _GAP_S)


def _select(campaign: Campaign, specimen_id: str, condition: str, **values: float) -> Floats:
    with campaign.reading() as db:
        readings = ", ".join(f"coalesce({column}, 9e999)" for column in campaign.channel_columns())
        rows = db.execute(
            f"SELECT elapsed_ms, motor_on, {readings} FROM samples WHERE specimen = :number AND {condition}",
            values | {"number": campaign.number(specimen_id)},
        )
        table = np.fromiter(chain.from_iterable(rows), np.float64).reshape(-1, len(_SCALES))
    return np.where(np.isinf(table), np.nan, table / _SCALES)


def _extremes(bins: Floats, value: Floats) -> NDArray[np.bool_]:
    """The first lowest and last highest point of each bin, and the two ends."""
    kept = np.zeros(len(value), np.bool_)
    if len(value):
        starts = np.flatnonzero(np.diff(bins, prepend=-1))
        sizes, index = np.diff(starts, append=len(value)), np.arange(len(value))
        for extreme, neither in ((np.minimum, len(value)), (np.maximum, -1)):
            is_extreme = value == np.repeat(extreme.reduceat(value, starts), sizes)
            kept[extreme.reduceat(np.where(is_extreme, index, neither), starts)] = True
        kept[[0, -1]] = True
    return kept
