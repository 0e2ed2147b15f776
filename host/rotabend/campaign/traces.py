"""The traces that a run keeps of its own edges. Each is a whole VCD file, compressed."""

import sqlite3
import zlib
from collections.abc import Callable, Iterable
from enum import StrEnum
from typing import NamedTuple

from rotabend.campaign.store import Campaign
from rotabend.language.message import Message, say, say_in
from rotabend.support.files import safe_name

MOST_BYTES = 2_000_000  # of one specimen's


class Occasion(StrEnum):
    """The values are stored in campaigns, and name exported files."""

    START = "start"
    RANGE_GREW = "range_grew"
    SUSPECTED_BREAK = "suspected_break"
    END = "end"


# Of each kind, a specimen keeps the latest and the first ones, up to this many in all.
MOST_KEPT = {Occasion.START: 2, Occasion.RANGE_GREW: 4, Occasion.SUSPECTED_BREAK: 2, Occasion.END: 2}
_OCCASION_NAMES = {
    Occasion.START: say_in("a trace", "The start"),
    Occasion.RANGE_GREW: say("The range of the count grew"),
    Occasion.SUSPECTED_BREAK: say("Suspected break"),
    Occasion.END: say_in("a trace", "The end"),
}


class KeptTrace(NamedTuple):
    occasion: Occasion
    elapsed_s: float  # of the run, where the trace begins
    cycles: int  # at the occasion
    packed: bytes

    @classmethod
    def of(cls, occasion: Occasion, elapsed_s: float, cycles: int, vcd: str) -> "KeptTrace":
        return cls(occasion, elapsed_s, cycles, zlib.compress(vcd.encode("ascii")))

    @property
    def vcd(self) -> str:
        return zlib.decompress(self.packed).decode("ascii")

    @property
    def title(self) -> Message:
        return say(
            "{occasion}, at {cycles:,} cycles", occasion=_OCCASION_NAMES[self.occasion], cycles=self.cycles
        )


Packing = Callable[[], KeptTrace | None]  # it takes up to 0.1 s, so it is left to the thread that saves


def insert_traces(db: sqlite3.Connection, specimen: int, traces: Iterable[KeptTrace]) -> None:
    for trace in traces:
        db.execute(
            "DELETE FROM traces WHERE number IN (SELECT number FROM traces"
            " WHERE specimen = ? AND occasion = ? ORDER BY number LIMIT -1 OFFSET ?)",
            (specimen, trace.occasion, MOST_KEPT[trace.occasion] - 1),
        )
        db.execute("INSERT INTO traces VALUES (NULL, ?, ?, ?, ?, ?)", (specimen, *trace))


def traces_of(campaign: Campaign, specimen_id: str) -> list[KeptTrace]:
    """In the order in which they were kept."""
    number = campaign.number(specimen_id)
    with campaign.reading() as db, campaign.decoding():
        query = "SELECT occasion, elapsed_s, cycles, vcd FROM traces WHERE specimen = ? ORDER BY number"
        rows = db.execute(query, (number,))
        return [KeptTrace(Occasion(occasion), *rest) for occasion, *rest in rows]


def trace_files(campaign: Campaign, number: int, specimen_id: str) -> dict[str, KeptTrace]:
    """By the names that they have outside the campaign. `number` is the specimen's place in it."""
    stem = f"trace-{number:02}-{safe_name(specimen_id)}"
    traces = enumerate(traces_of(campaign, specimen_id), 1)
    return {f"{stem}-{place}-{trace.occasion}.vcd": trace for place, trace in traces}
