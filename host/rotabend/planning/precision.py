"""How precise a series' strength is now, and how many more specimens a wanted precision would take."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

from rotabend.campaign.points import SnPoints
from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.common.result import Fact, Level
from rotabend.language.message import Message, say, say_plural
from rotabend.language.numbers import format_count
from rotabend.planning.aim import aim
from rotabend.planning.curve import fits_of
from rotabend.planning.level import hours
from rotabend.planning.next_load import QUICK_SHARE
from rotabend.planning.request import MAX_SPECIMENS
from rotabend.rig.settings import Rig

if TYPE_CHECKING:
    from rotabend.campaign.fits import SeriesFit

_LEAST_SPECIMENS = 3  # fewer give no strength, so the fitting code need not be loaded
_WANDER = 0.02  # of the stress: the advised load moves about this much from test to test


class More(NamedTuple):
    """What is still to be tested."""

    specimens: int
    cycles: float


@dataclass(frozen=True)
class Precision:
    """A precision is half of the median strength's 95% interval, in per cent of that strength."""

    life: float | None  # None if the series has no strength yet
    percent: float | None  # None also if an end of the interval is open
    wanted_percent: float | None
    more_specimens: int | None = None  # None if none was wanted, or if it is out of reach
    more_hours: float | None = None
    warnings: tuple[str, ...] = ()

    def facts(self) -> list[Fact]:
        """The precision now, and what the wanted one would take."""
        # Translators: the label of how narrow the interval of a strength is.
        facts = [Fact(say("Precision now"), self._now(), Level.ANSWER)]
        if self.wanted_percent is None or self.life is None:
            return facts
        label = say("For ±{percent:g}%", percent=self.wanted_percent)
        caution: tuple[str, ...] = ()
        if self.more_specimens:
            caution = (say("It may be half or twice as many. Ask again as the results come."),)
        return [*facts, Fact(label, self._needed(), Level.ANSWER, caution)]

    def summary(self) -> dict[str, object]:
        """For JSON."""
        return {
            "precision_percent": self.percent,
            "precision_life_cycles": self.life and round(self.life),
            "more_specimens": self.more_specimens,
            "more_hours": self.more_hours,
        }

    def _now(self) -> Message:
        if self.life is None:
            return say("not known: the series gives no strength yet")
        cycles = format_count(self.life)
        if self.percent is None:
            return say("not known: the strength at {cycles} cycles has an open interval", cycles=cycles)
        return say(
            "±{percent:.1f}% of the median strength at {cycles} cycles (its 95% interval)",
            percent=self.percent,
            cycles=cycles,
        )

    def _needed(self) -> Message:
        if self.more_specimens is None:
            return say("out of reach: it would take over {most} more specimens", most=MAX_SPECIMENS)
        if self.more_specimens == 0:
            return say("reached: no more specimens are needed")
        assert self.more_hours is not None
        return say_plural(
            "about {count} more specimen, and {hours:,g} rig-hours",
            "about {count} more specimens, and {hours:,g} rig-hours",
            self.more_specimens,
            hours=float(f"{self.more_hours:.2g}"),
        )


def precision_of(rig: Rig, runs: Sequence[Run], limit: float, wanted_percent: float | None) -> Precision:
    """Of one series' runs, at the life that its results state. `limit` is the run-out of the next tests."""
    points = select_points(runs)
    if len(points.points) < _LEAST_SPECIMENS:
        return Precision(None, None, wanted_percent)
    fits = fits_of(points)
    life = fits.life_of(fits.whole)
    median = fits.whole.median_strength(life)
    if median is None:
        return Precision(None, None, wanted_percent)
    percent = None
    if math.isfinite(median.precision):
        percent = 100 * median.precision
    if wanted_percent is None:
        return Precision(life, percent, None)
    more = more_needed(fits.whole, life, limit, wanted_percent / 100)
    if more is None:
        return Precision(life, percent, wanted_percent)
    warnings: tuple[str, ...] = ()
    if fits.whole.runout_limit is None and limit > life:
        too_early = say(
            "No specimen has run out yet, so this is for {life} cycles, at the loads tested so far. The "
            "strength at the run-out limit, {limit} cycles, will take far longer.",
            life=format_count(life),
            limit=format_count(limit),
        )
        warnings = (too_early,)
    return Precision(life, percent, wanted_percent, more.specimens, hours(rig, more.cycles), warnings)


def more_needed(series: "SeriesFit", life: float, limit: float, wanted: float) -> More | None:
    """For a series that has a strength at `life`. None if no batch of specimens would do."""
    from rotabend.analysis.sn.forecast import Forecast

    median = series.median_strength(life)
    assert median
    if median.precision <= wanted:
        return More(0, 0.0)
    if series.staircase_at(life):
        return _more_steps(series.points, median.precision / wanted)
    assert series.curve and series.curve.default_bounds
    if series.runout_limit:
        shares = _advised_shares(series.points, limit)
    else:  # the life is among the failures, and so are the loads that measure its strength
        stress = series.points.stress_mpa
        shares = _shared([min(stress), median.value, median.value, max(stress)], 1)
    forecast = Forecast(series.curve.default_bounds, shares, limit)
    counts = range(1, MAX_SPECIMENS + 1)
    place = bisect_left(counts, True, key=lambda more: forecast.precision(more, life) <= wanted)
    if place == len(counts):
        return None
    return More(counts[place], counts[place] * forecast.mean_cycles)


def _more_steps(staircase: SnPoints, times_too_wide: float) -> More | None:
    """A staircase's interval narrows as the root of its length."""
    count = len(staircase.points)
    more = count * (times_too_wide**2 - 1)
    if more > MAX_SPECIMENS:
        return None
    return More(math.ceil(more), math.ceil(more) * fmean(staircase.cycles))


def _advised_shares(points: SnPoints, limit: float) -> dict[float, float]:
    """The stresses that the next-load advice will give, and the share of the specimens at each."""
    near = aim([point for point in points.points if not point.stopped], limit)
    failures = [point for point in points.points if not point.runout]
    quick = [point.stress_mpa for point in failures if point.cycles <= limit / 10]
    quick = quick or [max(points.stress_mpa)]
    shares = _shared([near * (1 - _WANDER), near * (1 + _WANDER)], 1 - QUICK_SHARE)
    for stress, share in _shared([min(quick), max(quick)], QUICK_SHARE).items():
        shares[stress] = shares.get(stress, 0) + share
    return shares


def _shared(stresses: Sequence[float], share: float) -> dict[float, float]:
    """`share` of the specimens, in equal parts."""
    return {stress: share * count / len(stresses) for stress, count in Counter(stresses).items()}
