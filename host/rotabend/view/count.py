"""A count of cycles in words. Every face says here what keeps a count from being exact."""

from typing import NamedTuple

from rotabend.campaign.count import Count
from rotabend.campaign.moments import Moment
from rotabend.campaign.records import Verdict
from rotabend.campaign.run import Run
from rotabend.language.message import Message, figures, say, say_in, sentences
from rotabend.language.numbers import format_count

LAST_HEARD = say("cycles when last heard; the true count may be higher")


class CountText(NamedTuple):
    """A count in two parts, since some faces show the number in large type."""

    number: str = ""
    unit: str = ""  # "cycles", with all that keeps the number from being exact
    is_exact: bool = True

    @property
    def whole(self) -> Message:
        """The two parts on one line."""
        return sentences(self.number, self.unit)


def count_text(run: Run) -> CountText:
    """The run's count as it stands: its verdict's, its latest, or the last that was heard."""
    number = format_count(run.cycles)
    counted = run.verdict or run.fresh
    if counted is None:
        return CountText(number, LAST_HEARD, is_exact=False)
    missed = counted.cycles_missed_max
    if missed is None:
        unit = say("cycles (an unknown number missed)")
    elif missed:
        unit = say("cycles (up to {missed:,} missed)", missed=missed)
    else:
        unit = say("cycles")
    if run.verdict and run.verdict.cycles_within:
        unit = figures("± {within:,} {unit}", within=run.verdict.cycles_within, unit=unit)
        return CountText(number, unit, is_exact=False)
    return CountText(number, unit, is_exact=missed == 0)


def missed_text(verdict: Verdict | None) -> Message:
    """How many cycles may have gone uncounted, for the cell of a table."""
    if verdict is None or verdict.cycles_missed_max is None:
        return say_in("a number of cycles", "unknown")
    if verdict.cycles_missed_max == 0:
        return format_count(0)
    return say("up to {count}", count=format_count(verdict.cycles_missed_max))


def range_text(count: Count) -> Message:
    """The count as one number, as a range, or as a range with no upper end."""
    if count.missed is None:
        return say("{cycles:,} or more", cycles=count.cycles)
    if count.missed:
        return say("{earliest:,} to {latest:,}", earliest=count.cycles, latest=count.cycles + count.missed)
    return format_count(count.cycles)


def moment_span(moment: Moment) -> Message:
    """The cycles at which a specimen may have broken."""
    if moment.latest is None:
        return range_text(Count(moment.earliest, None))
    if moment.missed == 0:
        return figures("{cycles:,} ± {within:,}", cycles=moment.cycles, within=moment.within)
    return range_text(Count(moment.earliest, moment.latest - moment.earliest))


def moment_reason(moment: Moment) -> Message:
    """Why the specimen may have broken at this moment."""
    if moment.dismissed:
        return say("{reason} (it was found whole after this)", reason=moment.reason)
    return moment.reason
