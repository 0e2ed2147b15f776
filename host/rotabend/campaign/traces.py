"""The traces that a run keeps of its sensor's edges. Each is a whole VCD file, compressed."""

import sqlite3
import zlib
from collections.abc import Callable, Iterable
from enum import StrEnum
from typing import NamedTuple

from rotabend.campaign.store import Campaign
from rotabend.language.message import Message, say, say_in
from rotabend.support.files import safe_name

MOST_BYTES = 2_000_000  # All the traces of one specimen together stay under this size.


class Occasion(StrEnum):
    """Why a trace was kept. The values are stored and name exported files, so they never change."""

    START = "start"
    RANGE_GREW = "range_grew"
    SUSPECTED_BREAK = "suspected_break"
    END = "end"


# A specimen keeps this many traces of each occasion: the latest one, and as many of the first ones as fit.
MOST_KEPT = {Occasion.START: 2, Occasion.RANGE_GREW: 4, Occasion.SUSPECTED_BREAK: 2, Occasion.END: 2}
_OCCASION_NAMES = {
    Occasion.START: say_in("a trace", "The start"),
    Occasion.RANGE_GREW: say("The range of the count grew"),
    Occasion.SUSPECTED_BREAK: say("Suspected break"),
    Occasion.END: say_in("a trace", "The end"),
}


class KeptTrace(NamedTuple):
    """A trace in the form in which a campaign stores it."""

    occasion: Occasion
    elapsed_s: float  # The run's own clock where the trace begins.
    cycles: int  # The count at the occasion.
    packed: bytes  # The VCD file, compressed by zlib.

    @classmethod
    def of(cls, occasion: Occasion, elapsed_s: float, cycles: int, vcd: str) -> "KeptTrace":
        """Compress the text of a VCD file, which must be ASCII."""
        packed = zlib.compress(vcd.encode("ascii"))
        return cls(occasion, elapsed_s, cycles, packed)

    @property
    def vcd(self) -> str:
        """The text of the VCD file. It is decompressed each time."""
        return zlib.decompress(self.packed).decode("ascii")

    @property
    def title(self) -> Message:
        """The occasion and the count, for a list of traces."""
        return say(
            "{occasion}, at {cycles:,} cycles", occasion=_OCCASION_NAMES[self.occasion], cycles=self.cycles
        )


# A function that makes a trace, or returns None if there is none to keep. Making one takes up to 0.1 s,
# so the recorder passes this function to the thread that saves.
TraceMaker = Callable[[], KeptTrace | None]


def insert_traces(db: sqlite3.Connection, specimen: int, traces: Iterable[KeptTrace]) -> None:
    """Store traces for the specimen with this number. At the limit, each replaces the latest like it."""
    for trace in traces:
        earliest_kept = MOST_KEPT[trace.occasion] - 1
        # To SQLite, LIMIT -1 means no limit. So this deletes all but the earliest ones.
        db.execute(
            "DELETE FROM traces WHERE number IN (SELECT number FROM traces"
            " WHERE specimen = ? AND occasion = ? ORDER BY number LIMIT -1 OFFSET ?)",
            (specimen, trace.occasion, earliest_kept),
        )
        db.execute(
            "INSERT INTO traces VALUES (NULL, ?, ?, ?, ?, ?)",
            (specimen, trace.occasion, trace.elapsed_s, trace.cycles, trace.packed),
        )


def traces_of(campaign: Campaign, specimen_id: str) -> list[KeptTrace]:
    """Return the traces of a specimen, in the order in which they were kept."""
    number = campaign.number(specimen_id)
    traces = []
    with campaign.reading() as db, campaign.decoding():
        query = "SELECT occasion, elapsed_s, cycles, vcd FROM traces WHERE specimen = ? ORDER BY number"
        for occasion, elapsed_s, cycles, packed in db.execute(query, (number,)):
            traces.append(KeptTrace(Occasion(occasion), elapsed_s, cycles, packed))
    return traces


def trace_files(campaign: Campaign, number: int, specimen_id: str) -> dict[str, KeptTrace]:
    """Return the traces of a specimen by the names of their exported files.

    `number` is the specimen's place in the campaign. It is used only in the names.
    """
    stem = f"trace-{number:02}-{safe_name(specimen_id)}"
    files = {}
    for place, trace in enumerate(traces_of(campaign, specimen_id), start=1):
        files[f"{stem}-{place}-{trace.occasion}.vcd"] = trace
    return files
