"""What a recorder stores: blocks, samples, events and verdicts."""

import json
import sqlite3
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from rotabend.campaign.records import Block, Live, LogEvent, Ruling, Sample, Specimen, Verdict, id_key
from rotabend.campaign.store import Campaign

_LOCK_WAIT_S = 1.0  # the recorder tries again


@dataclass(frozen=True)
class Progress:
    """All that has happened in a block since the last save. It is stored together or not at all."""

    block_cycles: int
    duration_s: float
    live: Live
    tally: Mapping[str, object]
    samples: Iterable[Sample]
    events: Iterable[LogEvent]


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
    db.execute(
        "INSERT INTO verdicts VALUES (NULL, :specimen, :outcome, :reason, :cycles, :cycles_missed_max,"
        " :source, :time_s)",
        vars(ruling.verdict) | {"specimen": specimen, "source": ruling.source, "time_s": ruling.time_s},
    )


def insert_events(db: sqlite3.Connection, specimen: int, events: Iterable[LogEvent]) -> None:
    db.executemany("INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?)", [(specimen, *e) for e in events])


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
            insert_block(db, self._campaign.number(self._specimen_id), self._block)
            self._store(db, progress)

    def save(self, progress: Progress, *, leaving: bool = False) -> None:
        with self._campaign.writing(durable=leaving, lock_wait_s=_LOCK_WAIT_S) as db:
            self._store(db, progress, leaving=leaving)

    def finish(self, progress: Progress, verdict: Verdict, if_whole: Verdict) -> None:
        with self._campaign.writing(lock_wait_s=_LOCK_WAIT_S) as db:
            specimen = self._store(db, progress, leaving=True)
            db.execute(
                "UPDATE blocks SET ended_s = coalesce(ended_s, ?), if_whole = ?"
                " WHERE specimen = ? AND number = ?",
                (progress.live.time_s, json.dumps(vars(if_whole)), specimen, self._block.number),
            )
            insert_ruling(db, specimen, Ruling(verdict, "rig", progress.live.time_s))

    def _store(self, db: sqlite3.Connection, progress: Progress, *, leaving: bool = False) -> int:
        beat_s = None if leaving else time.time()
        specimen = self._campaign.number(self._specimen_id)
        db.execute(
            "UPDATE specimens SET live = ?, tally = ?, heartbeat_s = ? WHERE number = ?",
            (json.dumps(vars(progress.live)), json.dumps(progress.tally), beat_s, specimen),
        )
        db.execute(
            "UPDATE blocks SET cycles = ?, duration_s = ? WHERE specimen = ? AND number = ?",
            (progress.block_cycles, progress.duration_s, specimen, self._block.number),
        )
        # The last minute at full rate repeats the samples that were stored once a second.
        db.executemany(
            f"INSERT OR IGNORE INTO samples VALUES ({specimen}, round(? * 1e3), round(? * 1e3), ?,"
            " round(? * 1e2), round(? * 1e1), round(? * 1e1), ?)",
            progress.samples,
        )
        insert_events(db, specimen, progress.events)
        return specimen
