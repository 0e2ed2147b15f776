"""What a recorder stores: blocks, samples, events and verdicts."""

import json
import sqlite3
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial

from rotabend.campaign.acts import ActKind, note_act
from rotabend.campaign.channels import CHANNELS, reading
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
from rotabend.campaign.timing import time_of_count
from rotabend.campaign.traces import Packing, insert_traces

_LOCK_WAIT_S = 1.0  # the recorder tries again

Review = Callable[[Campaign, str], None]  # the operator's word on the specimen with this id


@dataclass(frozen=True)
class Progress:
    """All that has happened in a block since the last save. It is stored together or not at all."""

    block_cycles: int
    duration_s: float
    live: Live
    resume_state: Mapping[str, object]
    samples: Sequence[Sample]
    events: Sequence[LogEvent]
    traces: Sequence[Packing] = ()

    def packed(self) -> "Progress":
        """The same, with the work of packing its traces done, and their edges let go."""
        return replace(self, traces=[partial(copy, pack()) for pack in self.traces])

    def after(self, earlier: "Progress | None") -> "Progress":
        """Both as one."""
        if earlier is None:
            return self
        return replace(
            self,
            samples=[*earlier.samples, *self.samples] if self.samples else earlier.samples,
            events=[*earlier.events, *self.events],
            traces=[*earlier.traces, *self.traces],
        )


def insert_specimen(campaign: Campaign, db: sqlite3.Connection, specimen: Specimen, simulated: bool) -> None:
    campaign.check_unused(specimen.id)
    db.execute(
        "INSERT INTO specimens (key, id, diameter_mm, material, series, operator, notes, simulated)"
        " VALUES (:key, :id, :diameter_mm, :material, :series, :operator, :notes, :simulated)",
        vars(specimen) | {"id": specimen.id.strip(), "key": id_key(specimen.id), "simulated": simulated},
    )


def insert_block(db: sqlite3.Connection, specimen: int, block: Block) -> None:
    db.execute(
        "INSERT INTO blocks VALUES (:specimen, :number, :mass_kg, :stress_mpa, :runout, :rig, :board,"
        " :firmware, :software, :started_s, :cycles, :duration_s, :ended_s, NULL)",
        vars(block) | {"specimen": specimen, "rig": json.dumps(block.rig)},
    )


def insert_ruling(db: sqlite3.Connection, specimen: int, ruling: Ruling) -> None:
    verdict = ruling.verdict
    inserted = db.execute(
        "INSERT INTO verdicts (specimen, outcome, cause, reason, cycles, cycles_missed_max, cycles_within,"
        " source, time_s, reached_s) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            *(specimen, verdict.outcome, verdict.cause, encode_phrase(verdict.reason)),
            *(*verdict.count, verdict.cycles_within, ruling.source, ruling.time_s),
            ruling.reached_s or time_of_count(db, specimen, verdict.cycles),
        ),
    )
    if ruling.source is Author.OPERATOR:
        note_act(db, ActKind.VERDICT, inserted.lastrowid)


def insert_events(db: sqlite3.Connection, specimen: int, events: Iterable[LogEvent]) -> None:
    db.executemany(
        "INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?)",
        [(specimen, e.elapsed_s, e.time_s, e.cycles, e.kind, encode_phrase(e.text)) for e in events],
    )


def log_now(db: sqlite3.Connection, specimen: int, run: Run, what: Phrase) -> None:
    """Put an operator's act on the log, at the count that the run has reached."""
    elapsed_s = run.live.elapsed_s if run.live else 0.0
    insert_events(db, specimen, [log_event(elapsed_s, time.time(), run.cycles, what)])


def _insert_samples(
    campaign: Campaign, db: sqlite3.Connection, specimen: int, samples: Iterable[Sample]
) -> None:
    for channel, column in zip(CHANNELS, campaign.channel_columns(), strict=True):
        if column != channel.stored_column:
            db.execute(f"ALTER TABLE samples ADD COLUMN {channel.stored_column} INTEGER")
    columns = ", ".join(channel.stored_column for channel in CHANNELS)
    values = ", ".join(f"round(? * {channel.scale})" for channel in CHANNELS)
    # The last minute at full rate repeats the samples that were stored once a second.
    db.executemany(
        f"INSERT OR IGNORE INTO samples (specimen, elapsed_ms, time_ms, cycles, motor_on, {columns})"
        f" VALUES ({specimen}, round(? * 1e3), round(? * 1e3), ?, ?, {values})",
        [(*sample[:4], *(reading(sample.readings, each) for each in CHANNELS)) for sample in samples],
    )


class BlockWriter:
    """Writes one block of one specimen."""

    def __init__(self, campaign: Campaign, specimen_id: str, block: Block) -> None:
        self._campaign = campaign
        self._specimen_id = specimen_id
        self._block = block

    def begin(self, progress: Progress, new: Specimen | None, simulated: bool) -> None:
        """Open the block, and with it the specimen's run if the specimen is `new`."""
        with self._campaign.writing() as db:
            if new:
                insert_specimen(self._campaign, db, new, simulated)
            number = self._campaign.number(self._specimen_id)
            insert_block(db, number, self._block)
            db.execute("UPDATE specimens SET fracture = NULL WHERE number = ?", (number,))
            self._store(db, progress)

    def save(self, progress: Progress, *, leaving: bool = False) -> None:
        with self._campaign.writing(durable=leaving, lock_wait_s=_LOCK_WAIT_S) as db:
            self._store(db, progress, leaving=leaving)

    def finish(
        self, progress: Progress, verdict: Verdict, alternatives: Alternatives, review: Review | None = None
    ) -> None:
        """A `review` is stored with the verdict, so that no reader is asked what has been answered."""
        with self._campaign.writing(lock_wait_s=_LOCK_WAIT_S) as db:
            specimen = self._store(db, progress, leaving=True)
            db.execute(
                "UPDATE blocks SET ended_s = coalesce(ended_s, ?), alternatives = ?"
                " WHERE specimen = ? AND number = ?",
                (progress.live.time_s, encode_alternatives(alternatives), specimen, self._block.number),
            )
            insert_ruling(db, specimen, Ruling(verdict, Author.RIG, progress.live.time_s))
            if review:
                review(self._campaign, self._specimen_id)

    def _store(self, db: sqlite3.Connection, progress: Progress, *, leaving: bool = False) -> int:
        beat_s = None if leaving else time.time()
        specimen = self._campaign.number(self._specimen_id)
        db.execute(
            "UPDATE specimens SET live = ?, resume_state = ?, heartbeat_s = ? WHERE number = ?",
            (encode_live(progress.live), json.dumps(progress.resume_state), beat_s, specimen),
        )
        db.execute(
            "UPDATE blocks SET cycles = ?, duration_s = ? WHERE specimen = ? AND number = ?",
            (progress.block_cycles, progress.duration_s, specimen, self._block.number),
        )
        _insert_samples(self._campaign, db, specimen, progress.samples)
        insert_events(db, specimen, progress.events)
        insert_traces(db, specimen, filter(None, (pack() for pack in progress.traces)))
        return specimen
