"""A log made ready for fitting: averaged in bins, with the motor's and the room's history beside it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from rotabend.analysis.inputs import Flags, Floats
from rotabend.errors import InputError
from rotabend.language.message import by_face, say

Rows = NDArray[np.intp]

_BINS = 1000
_MAX_BREAKS = 2000
_MIN_GAP_MIN = 1.0
_GAP_IN_STEPS = 20


@dataclass(frozen=True, eq=False)
class Log:
    """Each temperature is the mean of `count` readings. Motor and room are steady between knots."""

    time_min: Floats
    temperature_c: Floats
    count: Floats
    parts: Rows  # the first bin, and the first after each gap
    knots_min: Floats  # the bins' times, and those of the switchings
    running: Flags  # from each knot on
    cools: bool  # the fit has to follow the motor through a stop
    ambient_c: float | None  # the room's mean
    drift_k: Floats  # the room less its mean, from each knot on
    fast_rate: float = 0.0  # per minute, of a second time constant, if the log is fitted with one

    def switched_off(self, *times_min: float) -> Self:
        """Off at the first of these times, on again at the second, and so on."""
        knots = np.union1d(self.knots_min, times_min)
        before = (np.searchsorted(self.knots_min, knots, "right") - 1).clip(0)
        running = self.running[before] & (np.searchsorted(times_min, knots, "right") % 2 == 0)
        cools = self.cools or times_min[0] < self.time_min[-1]
        return replace(
            self, knots_min=knots, running=running, cools=bool(cools), drift_k=self.drift_k[before]
        )

    def afresh_at(self, *times_min: float) -> Self:
        """An error in a switching's time acts as an offset that fades. A fresh start lets it into the
        intervals.
        """
        rows = np.searchsorted(self.time_min, times_min)
        return replace(self, parts=np.union1d(self.parts, rows[rows < len(self.time_min)]))

    def while_running(self) -> Self:
        """Only the readings of a running motor, with a fresh start after each stop."""
        on = self.running_at(self.time_min)
        fresh = np.diff(on, prepend=False)
        fresh[self.parts] = True
        return replace(
            self,
            time_min=self.time_min[on],
            temperature_c=self.temperature_c[on],
            count=self.count[on],
            parts=np.flatnonzero(fresh[on]),
            cools=False,
        )

    def running_at(self, time_min: Floats) -> Flags:
        return np.asarray(self.running[(np.searchsorted(self.knots_min, time_min, "right") - 1).clip(0)])

    @property
    def running_min(self) -> float:
        return float(np.diff(self.knots_min) @ self.running[:-1])


def find_gaps(time_min: Floats) -> Rows:
    """The rows that follow a silence far longer than the steps on both sides of it."""
    steps = np.diff(time_min)
    rows = np.flatnonzero(steps[1:-1] > _MIN_GAP_MIN) + 1
    if len(rows):
        usual = np.median(steps[steps > 0])
        before, after = (np.minimum(steps[rows + side], 3 * usual) for side in (-1, 1))
        rows = rows[steps[rows] > _GAP_IN_STEPS * np.maximum(usual, np.maximum(before, after))]
        rows = rows[steps[rows] > 4 * np.minimum(steps[rows - 1], steps[rows + 1])]
    return rows + 1


def condense(time_min: Floats, temperature_c: Floats, running: Flags, ambient_c: Floats) -> Log:
    """A row whose temperature is NaN still tells of the motor and the room."""
    switches, gaps = np.flatnonzero(np.diff(running)) + 1, find_gaps(time_min)
    breaks = len(switches) + len(gaps)
    if breaks > _MAX_BREAKS:
        raise InputError(
            say(
                "The log has {count:,} switchings and gaps, and the limit is {most:,}.",
                count=breaks,
                most=_MAX_BREAKS,
            ),
            # Translators: motor_on is a column's header, and stays as it is.
            by_face(terminal=say("Check the motor_on column, or give a part of the log.")),
        )
    known = np.flatnonzero(~np.isnan(temperature_c))
    time = time_min[known]
    parts = np.union1d(0, np.searchsorted(known, gaps))
    parts = parts[parts < len(known)]
    edges = _edges(time, np.union1d(parts, np.searchsorted(known, switches)))
    count = np.diff(edges).astype(np.float64)
    bin_time = np.add.reduceat(time, edges[:-1]) / count

    switch_time = time_min[switches]
    knots = np.union1d(bin_time, switch_time[switch_time > bin_time[0]])
    on = running[(np.searchsorted(time_min, knots, "right") - 1).clip(0)]
    mean_c, drift_k = _room(time_min, ambient_c, knots)
    return Log(
        time_min=bin_time,
        temperature_c=np.add.reduceat(temperature_c[known], edges[:-1]) / count,
        count=count,
        parts=np.searchsorted(edges, parts),
        knots_min=knots,
        running=on,
        cools=not on[knots < bin_time[-1]].all(),
        ambient_c=mean_c,
        drift_k=drift_k,
    )


def _edges(time_min: Floats, breaks: Rows) -> Rows:
    """Bins are narrowest after each break, where the curve bends, and none spans a drop-out."""
    size = len(time_min)
    if size <= _BINS:
        return np.arange(size + 1)
    bounds = np.union1d(breaks, size)
    lengths = np.diff(bounds)
    bins = np.ceil(_BINS * np.sqrt(lengths) / np.sqrt(lengths).sum()).astype(np.intp) + 3
    edges = [
        start + np.ceil(length * np.linspace(0, 1, number) ** 2).astype(np.intp)
        for start, length, number in zip(bounds[:-1], lengths, bins, strict=True)
    ]
    long_steps = np.flatnonzero(np.diff(time_min) > (time_min[-1] - time_min[0]) / _BINS) + 1
    return np.union1d(np.concatenate(edges), long_steps)


def _room(time_min: Floats, ambient_c: Floats, knots_min: Floats) -> tuple[float | None, Floats]:
    known = ~np.isnan(ambient_c)
    if not known.any():
        return None, np.zeros(len(knots_min))
    mean_c = float(ambient_c[known].mean())
    drift = np.interp(time_min, time_min[known], ambient_c[known] - mean_c)
    integral = np.append(0, np.cumsum((drift[1:] + drift[:-1]) / 2 * np.diff(time_min)))
    return mean_c, np.append(np.diff(np.interp(knots_min, time_min, integral)) / np.diff(knots_min), 0)
