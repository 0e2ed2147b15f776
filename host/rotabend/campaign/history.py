"""A run's log, thinned for drawing. It is as small after a month as after an hour, and keeps its extremes.

The time is cut into bins of equal length, and only the lowest and the highest reading of each bin are kept.
The length of a bin is a power of two, so as the log grows, bins only ever merge in pairs. The result is
therefore the same however the log is cut into batches.
"""

import math
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from rotabend.campaign.channels import CHANNELS, Channel
from rotabend.campaign.store import END_OF_LOG_S, Campaign

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

# A table of samples has a row for each sample. These are its first columns, and the channels follow.
TIME_S = 0
MOTOR_ON = 1
_FIRST_CHANNEL = 2
# Each stored integer is divided by the scale of its column. The time is stored in milliseconds.
_COLUMN_SCALES = (1e3, 1, *(channel.scale for channel in CHANNELS))

BINS = 1024  # A log is cut into about this many bins at most.
EVEN_SAMPLES = 4096  # About this many evenly spaced samples are kept at most.
_MOST_MOTOR_SWITCHES = 1000
_BATCH_SAMPLES = 20_000
_GAP_S = 2.0  # A sample is stored every second, so a longer interval than this is a gap in the log.
LATE_S = 65.0  # A recorder may go back and fill in its last minute at the full rate.
_MILLISECOND_S = 1e-3


def column_of(channel: Channel) -> int:
    """Return the index of a channel's column in a table of samples, such as `History.even`."""
    return _FIRST_CHANNEL + CHANNELS.index(channel)


def _empty_array() -> Floats:
    return np.empty(0)


def _empty_table() -> Floats:
    return np.empty((0, len(_COLUMN_SCALES)))


@dataclass(frozen=True, eq=False)
class Trace:
    """The readings of one channel that are kept for drawing. Each array has one value for each point."""

    time_s: Floats = field(default_factory=_empty_array)
    value: Floats = field(default_factory=_empty_array)
    # How many gaps and missing readings came before each point.
    # A line may join two points only if they have the same number.
    breaks: Floats = field(default_factory=_empty_array)
    all_breaks: int = 0  # How many there have been so far, including any after the last point.

    def within(self, span_s: tuple[float, float]) -> Floats:
        """Return the values from one elapsed time to another, both included."""
        from_s, to_s = span_s
        is_within = (self.time_s >= from_s) & (self.time_s <= to_s)
        return self.value[is_within]

    def plus(self, time_s: Floats, value: Floats, after_gap: Mask, bin_s: float) -> "Trace":
        """Add later readings, and thin the whole to bins of `bin_s`.

        A missing reading is NaN. `after_gap` marks the readings that follow a gap in the log.
        """
        is_measured = ~np.isnan(value)
        breaks = self.all_breaks + np.cumsum(after_gap | ~is_measured)

        joined_time_s = np.append(self.time_s, time_s[is_measured])
        joined_value = np.append(self.value, value[is_measured])
        joined_breaks = np.append(self.breaks, breaks[is_measured])
        kept = _extremes_of_bins(joined_time_s // bin_s, joined_value)
        return Trace(
            time_s=joined_time_s[kept],
            value=joined_value[kept],
            breaks=joined_breaks[kept],
            all_breaks=int(breaks[-1]),
        )


@dataclass(frozen=True, eq=False)
class History:
    """A thinned log: a `Trace` of each channel for drawing, and a table of samples for statistics."""

    traces: tuple[Trace, ...] = (Trace(),) * len(CHANNELS)
    # The extremes in the traces would bias any statistics. So this table has evenly spaced samples,
    # with the last sample and those at which the motor was switched on or off.
    even: Floats = field(default_factory=_empty_table)

    def trace(self, channel: Channel) -> Trace:
        """Return the points of one channel. They are empty if it was never measured."""
        return self.traces[CHANNELS.index(channel)]

    @property
    def end_s(self) -> float | None:
        """The elapsed time of the last sample. None if there is no sample."""
        if len(self.even) == 0:
            return None
        return float(self.even[-1, TIME_S])

    def plus(self, samples: Floats, gap_s: float = _GAP_S) -> "History":
        """Add a table of later samples. An interval of more than `gap_s` between two samples is a gap."""
        if len(samples) == 0:
            return self
        time_s = samples[:, TIME_S]
        table = np.vstack([self.even, samples])
        span_s = max(time_s[-1] - table[0, TIME_S], 1)

        previous_s = self.end_s
        if previous_s is None:
            previous_s = time_s[0]
        after_gap = np.diff(time_s, prepend=previous_s) > gap_s

        bin_s = _next_power_of_two(span_s / BINS)
        traces = []
        for channel in CHANNELS:
            values = samples[:, column_of(channel)]
            traces.append(self.trace(channel).plus(time_s, values, after_gap, bin_s))

        spacing_s = _next_power_of_two(span_s / EVEN_SAMPLES)
        return History(tuple(traces), _evenly_spaced(table, spacing_s))


@dataclass(frozen=True, eq=False)
class LogFollower:
    """Reads a specimen's log between two elapsed times, a batch at a time, and then whatever is added."""

    specimen_id: str
    from_s: float = 0.0
    to_s: float = END_OF_LOG_S
    history: History = field(default_factory=History)  # All that has been read so far.
    caught_up: bool = False  # The last batch reached the end of the stored log.
    _settled: History = field(default_factory=History)  # The part that the recorder can no longer fill in.

    def advanced(self, campaign: Campaign) -> "LogFollower":
        """Return a follower that has read one more batch. The last `LATE_S` seconds are always read again."""
        after_s = self._settled.end_s
        if after_s is None:
            after_s = self.from_s - _MILLISECOND_S  # This includes a sample at exactly `from_s`.
        samples = _read_table(
            campaign,
            self.specimen_id,
            f"elapsed_ms > :after_ms AND elapsed_ms <= :to_ms ORDER BY elapsed_ms LIMIT {_BATCH_SAMPLES}",
            after_ms=round(after_s * 1e3),
            to_ms=round(self.to_s * 1e3),
        )

        time_s = samples[:, TIME_S]
        is_settled = time_s < time_s.max(initial=0) - LATE_S
        settled = self._settled.plus(samples[is_settled])
        history = settled.plus(samples[~is_settled])
        # If no sample has settled, the next batch would be the same as this one.
        caught_up = len(samples) < _BATCH_SAMPLES or not is_settled.any()
        return replace(self, history=history, caught_up=caught_up, _settled=settled)


def sketch(campaign: Campaign, specimen_id: str, from_s: float, to_s: float) -> History:
    """Return a rough history between two elapsed times, as quickly for a long log as for a short one.

    It reads one sample for each of `BINS` equal steps, so it misses whatever is shorter than a step.
    """
    step_s = (to_s - from_s) / BINS
    last_sample_of_each_step = f"""elapsed_ms IN (
        WITH RECURSIVE steps(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM steps WHERE n < {BINS})
        SELECT (SELECT max(elapsed_ms) FROM samples
                WHERE specimen = :number AND elapsed_ms <= :from_ms + n * :step_ms) FROM steps
    ) ORDER BY elapsed_ms"""
    samples = _read_table(
        campaign, specimen_id, last_sample_of_each_step, from_ms=from_s * 1e3, step_ms=step_s * 1e3
    )
    return History().plus(samples, gap_s=step_s + _GAP_S)


def _read_table(campaign: Campaign, specimen_id: str, condition: str, **parameters: float) -> Floats:
    """Return the samples that meet an SQL condition, as a table in which a missing reading is NaN."""
    with campaign.reading() as db:
        # SQLite has no NaN. It reads 9e999 as infinity, which stands for a missing reading until the end.
        readings = ", ".join(f"coalesce({column}, 9e999)" for column in campaign.channel_columns())
        parameters["number"] = campaign.number(specimen_id)
        rows = db.execute(
            f"SELECT elapsed_ms, motor_on, {readings} FROM samples WHERE specimen = :number AND {condition}",
            parameters,
        )
        cells = np.fromiter(chain.from_iterable(rows), np.float64)
    stored = cells.reshape(-1, len(_COLUMN_SCALES))
    return np.where(np.isinf(stored), np.nan, stored / _COLUMN_SCALES)


def _next_power_of_two(value: float) -> float:
    return 2.0 ** math.ceil(math.log2(value))


def _evenly_spaced(table: Floats, spacing_s: float) -> Floats:
    """Keep the first row of each interval, the rows at which the motor was switched, and the last row."""
    interval_numbers = table[:, TIME_S] // spacing_s
    kept = np.diff(interval_numbers, prepend=-1) > 0
    switch_rows = np.flatnonzero(np.diff(table[:, MOTOR_ON])) + 1
    kept[switch_rows[:_MOST_MOTOR_SWITCHES]] = True
    kept[-1] = True
    return table[kept]


def _extremes_of_bins(bin_numbers: Floats, values: Floats) -> Mask:
    """Mark the first lowest and the last highest point of each bin, and the two ends of the whole."""
    count = len(values)
    kept = np.zeros(count, np.bool_)
    if count == 0:
        return kept
    indices = np.arange(count)
    bin_starts = np.flatnonzero(np.diff(bin_numbers, prepend=-1))
    bin_sizes = np.diff(bin_starts, append=count)

    # `reduceat` gives one result for each bin, and `repeat` gives that result to each point of the bin.
    lowest_of_bin = np.repeat(np.minimum.reduceat(values, bin_starts), bin_sizes)
    highest_of_bin = np.repeat(np.maximum.reduceat(values, bin_starts), bin_sizes)
    # A point that is not an extreme gets an index outside the array, so that it is never the one chosen.
    indices_of_lowest = np.where(values == lowest_of_bin, indices, count)
    indices_of_highest = np.where(values == highest_of_bin, indices, -1)
    kept[np.minimum.reduceat(indices_of_lowest, bin_starts)] = True
    kept[np.maximum.reduceat(indices_of_highest, bin_starts)] = True
    kept[0] = True
    kept[-1] = True
    return kept
