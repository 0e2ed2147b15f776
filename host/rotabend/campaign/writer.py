"""What a recorder stores: blocks, samples, events and verdicts."""

import json
import sqlite3
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from rotabend.campaign.acts import ActKind, note_act
from rotabend.campaign.channels import CHANNELS
from rotabend.campaign.count import time_of_count
from rotabend.campaign.encoding import encode_alternatives, encode_live, encode_phrase
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.records import (
    Alternatives,
    Author,
    Block,
    Live,
    LogEvent,
    Ruling,
    Sample,
    Specimen,
    Verdict,
    id_key,
    log_event,
)
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.campaign.traces import KeptTrace, TraceMaker, insert_traces

_LOCK_WAIT_S = 1.0  # The wait is short, because the recorder tries a failed save again.

# A function that stores the operator's verdict. It takes the campaign and the specimen's id.
Review = Callable[[Campaign, str], None]


@dataclass(frozen=True)
class Progress:
    """All that has happened in a block since the last save. It is stored together or not at all."""

    # These four replace the stored values.
    block_cycles: int
    duration_s: float
    live: Live
    resume_state: Mapping[str, object]
    # These three are added to the stored ones.
    samples: Sequence[Sample]
    events: Sequence[LogEvent]
    traces: Sequence[TraceMaker] = ()

    def packed(self) -> "Progress":
        """Return the same progress with its traces already made, which frees the memory of their edges."""
        packings: list[TraceMaker] = []
        for pack in self.traces:
            trace = pack()
            packings.append(partial(_already_packed, trace))
        return replace(self, traces=packings)

    def after(self, earlier: "Progress | None") -> "Progress":
        """Return one progress that stores the same as `earlier` followed by this one."""
        if earlier is None:
            return self
        samples = earlier.samples
        if self.samples:  # The earlier list may be long, so it is copied only when it grows.
            samples = [*earlier.samples, *self.samples]
        return replace(
            self,
            samples=samples,
            events=[*earlier.events, *self.events],
            traces=[*earlier.traces, *self.traces],
        )


def _already_packed(trace: KeptTrace | None) -> KeptTrace | None:
    return trace


class BlockWriter:
    """Writes one block of one specimen. Each method is one `Campaign.writing`, and raises as that does."""

    def __init__(self, campaign: Campaign, specimen_id: str, block: Block) -> None:
        self._campaign = campaign
        self._specimen_id = specimen_id
        self._block = block

    def begin(self, progress: Progress, new: Specimen | None, simulated: bool) -> None:
        """Open the block. `new` is the specimen to add, or None if the campaign already has it."""
        with self._campaign.writing() as db:
            if new:
                insert_specimen(self._campaign, db, new, simulated=simulated)
            number = self._campaign.number(self._specimen_id)
            insert_block(db, number, self._block)
            # A specimen that runs again has not broken.
            db.execute("UPDATE specimens SET fracture = NULL WHERE number = ?", (number,))
            self._store_progress(db, number, progress, leaving=False)

    def save(self, progress: Progress, *, leaving: bool = False) -> None:
        """Store progress. `leaving` marks a recorder's last save in an open block, and makes it durable."""
        with self._campaign.writing(durable=leaving, lock_wait_s=_LOCK_WAIT_S) as db:
            number = self._campaign.number(self._specimen_id)
            self._store_progress(db, number, progress, leaving=leaving)

    def finish(
        self, progress: Progress, verdict: Verdict, alternatives: Alternatives, review: Review | None = None
    ) -> None:
        """End the block with the rig's verdict.

        A `review` is stored in the same transaction. So no face asks a question that the operator has
        already answered.
        """
        ended_s = progress.live.time_s
        with self._campaign.writing(lock_wait_s=_LOCK_WAIT_S) as db:
            number = self._campaign.number(self._specimen_id)
            self._store_progress(db, number, progress, leaving=True)
            db.execute(
                "UPDATE blocks SET ended_s = coalesce(ended_s, ?), alternatives = ?"
                " WHERE specimen = ? AND number = ?",
                (ended_s, encode_alternatives(alternatives), number, self._block.number),
            )
            insert_ruling(db, number, Ruling(verdict, Author.RIG, ended_s))
            if review:
                review(self._campaign, self._specimen_id)

    def _store_progress(
        self, db: sqlite3.Connection, specimen: int, progress: Progress, *, leaving: bool
    ) -> None:
        if leaving:
            heartbeat_s = None
        else:
            heartbeat_s = time.time()
        db.execute(
            "UPDATE specimens SET live = ?, resume_state = ?, heartbeat_s = ? WHERE number = ?",
            (encode_live(progress.live), json.dumps(progress.resume_state), heartbeat_s, specimen),
        )
        db.execute(
            "UPDATE blocks SET cycles = ?, duration_s = ? WHERE specimen = ? AND number = ?",
            (progress.block_cycles, progress.duration_s, specimen, self._block.number),
        )
        _insert_samples(self._campaign, db, specimen, progress.samples)
        insert_events(db, specimen, progress.events)
        for pack in progress.traces:
            trace = pack()
            if trace:
                insert_traces(db, specimen, [trace])


def insert_specimen(
    campaign: Campaign, db: sqlite3.Connection, specimen: Specimen, *, simulated: bool
) -> None:
    """Add a specimen, with no block yet. Raises InputError if its id is in use."""
    campaign.check_unused(specimen.id)
    values = dict(vars(specimen))
    values["id"] = specimen.id.strip()
    values["key"] = id_key(specimen.id)
    values["simulated"] = simulated
    db.execute(
        "INSERT INTO specimens (key, id, diameter_mm, material, series, operator, notes, simulated)"
        " VALUES (:key, :id, :diameter_mm, :material, :series, :operator, :notes, :simulated)",
        values,
    )


def insert_block(db: sqlite3.Connection, specimen: int, block: Block) -> None:
    """Add a block to the specimen with this number. Its `alternatives` are not stored."""
    values = dict(vars(block))
    values["specimen"] = specimen
    values["rig"] = json.dumps(block.rig)
    db.execute(
        "INSERT INTO blocks VALUES (:specimen, :number, :mass_kg, :stress_mpa, :runout, :rig, :board,"
        " :firmware, :software, :started_s, :cycles, :duration_s, :ended_s, NULL)",
        values,
    )


def insert_ruling(db: sqlite3.Connection, specimen: int, ruling: Ruling) -> None:
    """Add a ruling to the specimen with this number. One from the operator is also noted for Undo.

    If the ruling does not say when its count was reached, that time is taken from the log.
    """
    verdict = ruling.verdict
    reached_s = ruling.reached_s
    if not reached_s:
        reached_s = time_of_count(db, specimen, verdict.cycles)
    inserted = db.execute(
        "INSERT INTO verdicts (specimen, outcome, cause, reason, cycles, cycles_missed_max, cycles_within,"
        " source, time_s, reached_s) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            specimen,
            verdict.outcome,
            verdict.cause,
            encode_phrase(verdict.reason),
            verdict.cycles,
            verdict.cycles_missed_max,
            verdict.cycles_within,
            ruling.source,
            ruling.time_s,
            reached_s,
        ),
    )
    if ruling.source is Author.OPERATOR:
        note_act(db, ActKind.VERDICT, inserted.lastrowid)


def insert_events(db: sqlite3.Connection, specimen: int, events: Iterable[LogEvent]) -> None:
    """Add events to the log of the specimen with this number."""
    rows = []
    for event in events:
        what = encode_phrase(event.text)
        rows.append((specimen, event.elapsed_s, event.time_s, event.cycles, event.kind, what))
    db.executemany("INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?)", rows)


def log_now(db: sqlite3.Connection, specimen: int, run: Run, what: Phrase) -> None:
    """Log what the operator has just done, at the present time and at the count that the run has reached."""
    elapsed_s = 0.0
    if run.live:
        elapsed_s = run.live.elapsed_s
    event = log_event(elapsed_s, time.time(), run.cycles, what)
    insert_events(db, specimen, [event])


def _insert_samples(
    campaign: Campaign, db: sqlite3.Connection, specimen: int, samples: Iterable[Sample]
) -> None:
    present_columns = campaign.channel_columns()
    for channel in CHANNELS:
        if channel.stored_column not in present_columns:
            db.execute(f"ALTER TABLE samples ADD COLUMN {channel.stored_column} INTEGER")

    rows = []
    for sample in samples:
        readings = [sample.reading(channel) for channel in CHANNELS]
        rows.append((sample.elapsed_s, sample.time_s, sample.cycles, sample.motor_on, *readings))

    reading_columns = ", ".join(channel.stored_column for channel in CHANNELS)
    scaled_readings = ", ".join(f"round(? * {channel.scale})" for channel in CHANNELS)
    # The last minute is stored again at the full rate. OR IGNORE skips the samples that are already there.
    db.executemany(
        f"INSERT OR IGNORE INTO samples (specimen, elapsed_ms, time_ms, cycles, motor_on, {reading_columns})"
        f" VALUES ({specimen}, round(? * 1e3), round(? * 1e3), ?, ?, {scaled_readings})",
        rows,
    )
