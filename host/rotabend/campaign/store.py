"""An open campaign: reading it, and the transactions that every change goes through."""

import json
import sqlite3
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self

from rotabend.campaign import schema
from rotabend.campaign.records import (
    WHOLE,
    Block,
    Live,
    LogEvent,
    Miscount,
    Ruling,
    Run,
    Sample,
    Specimen,
    Verdict,
    id_key,
)
from rotabend.errors import InputError, StorageError

# A recorder stores something at least twice a second.
HEARTBEAT_TIMEOUT_S = 3.0


class LockedError(StorageError):
    """Another program is writing to the campaign. A later try may work."""


class Campaign:
    """One campaign file. Any number of processes may have it open; one thread at a time uses an instance."""

    def __init__(self, path: Path, *, create: bool = False) -> None:
        if create and not schema.exists(path):
            schema.create(path)
        self.path = path
        self._db, self._frozen = schema.connect(path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._db.close()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """A view of the campaign at one instant."""
        if self._db.in_transaction:
            yield self._db
            return
        self._thaw()
        try:
            with self._db:
                self._db.execute("BEGIN")
                yield self._db
        except sqlite3.Error as error:
            raise InputError(f"Cannot read {self.path} ({error}): restore it from a backup.") from error

    @contextmanager
    def writing(
        self, *, durable: bool = True, lock_wait_s: float = schema.LOCK_WAIT_S
    ) -> Iterator[sqlite3.Connection]:
        """All of a change or none of it. Any survives a kill; a `durable` one also a power cut at once."""
        self._thaw()
        try:
            self._db.execute(f"PRAGMA busy_timeout = {round(lock_wait_s * 1000)}")
            self._db.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
            with self._db:
                self._db.execute("BEGIN IMMEDIATE")
                yield self._db
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code == sqlite3.SQLITE_BUSY:
                raise LockedError(
                    f"Cannot write to {self.path}, which another program has locked: close that program."
                ) from error
            # SQLite opens a file for reading only, and says nothing, if it could not be written just then.
            self._frozen |= code == sqlite3.SQLITE_READONLY
            raise StorageError(
                f"Cannot write to {self.path} ({error}): free some disk space, or check that it is writable."
            ) from error

    def _thaw(self) -> None:
        """Open the file again, since whatever kept it from being written may have passed."""
        if self._frozen:
            with suppress(InputError):
                frozen = self._db
                self._db, self._frozen = schema.connect(self.path)
                frozen.close()

    def runs(self) -> list[Run]:
        """Every specimen, in the order in which they were started."""
        blocks: dict[int, list[Block]] = defaultdict(list)
        rulings: dict[int, list[Ruling]] = defaultdict(list)
        with self.reading() as db:
            for number, *row in db.execute(
                "SELECT specimen, number, mass_kg, stress_mpa, runout, rig, board, firmware, software,"
                " started_s, cycles, duration_s, ended_s, if_whole FROM blocks ORDER BY specimen, number"
            ):
                row[4] = json.loads(row[4])
                row[-1] = row[-1] and Verdict(**json.loads(row[-1]))
                blocks[number].append(Block(*row))
            for number, *row, source, time_s in db.execute(
                "SELECT specimen, outcome, reason, cycles, cycles_missed_max, source, time_s"
                " FROM verdicts ORDER BY number"
            ):
                rulings[number].append(Ruling(Verdict(*row), source, time_s))
            rows = db.execute(
                "SELECT number, simulated, live, tally, heartbeat_s, id, diameter_mm, material, series,"
                " operator, notes FROM specimens ORDER BY number"
            ).fetchall()
        runs = []
        for number, simulated, live, tally, beat_s, *row in rows:
            stored = json.loads(tally or "{}")
            runs.append(
                Run(
                    specimen=Specimen(*row),
                    simulated=bool(simulated),
                    blocks=tuple(blocks[number]),
                    rulings=tuple(rulings[number]),
                    live=Live(**json.loads(live)) if live else None,
                    recording=beat_s is not None and abs(time.time() - beat_s) < HEARTBEAT_TIMEOUT_S,
                    miscount=Miscount.load(stored.get("miscount")),
                    cycles_within=_cycles_within(stored, rulings[number]),
                    last_whole=stored.get("last_whole"),
                )
            )
        return runs

    def run(self, specimen_id: str) -> Run:
        for run in self.runs():
            if id_key(run.specimen.id) == id_key(specimen_id):
                return run
        raise self._unknown(specimen_id)

    def number(self, specimen_id: str) -> int:
        """The key of a specimen in the other tables."""
        with self.reading() as db:
            row = db.execute("SELECT number FROM specimens WHERE key = ?", (id_key(specimen_id),)).fetchone()
        if row is None:
            raise self._unknown(specimen_id)
        return int(row[0])

    def check_unused(self, specimen_id: str) -> None:
        with self.reading() as db:
            row = db.execute("SELECT id FROM specimens WHERE key = ?", (id_key(specimen_id),)).fetchone()
        if row:
            raise InputError(
                f"{self.path} already has a specimen {row[0]}: choose a new id, "
                "or go on with that one through `rotabend resume`."
            )

    def tally(self, specimen_id: str) -> dict[str, Any]:
        """What the specimen's recorder stored so that another can take over."""
        with self.reading() as db:
            row = db.execute("SELECT tally FROM specimens WHERE number = ?", (self.number(specimen_id),))
            return dict(json.loads(row.fetchone()[0] or "{}"))

    def events(self, specimen_id: str) -> list[LogEvent]:
        with self.reading() as db:
            rows = db.execute(
                "SELECT elapsed_s, time_s, cycles, kind, text FROM events WHERE specimen = ? ORDER BY number",
                (self.number(specimen_id),),
            )
            return [LogEvent(*row) for row in rows]

    def samples(self, specimen_id: str, from_s: float = 0, to_s: float = 1e12) -> Iterator[Sample]:
        """The log, or the part between two elapsed times, without holding it in memory."""
        with self.reading() as db:
            yield from map(
                Sample._make,
                db.execute(
                    "SELECT elapsed_ms / 1e3, time_ms / 1e3, cycles, rpm_x100 / 1e2, motor_c_x10 / 1e1,"
                    " ambient_c_x10 / 1e1, motor_on FROM samples"
                    " WHERE specimen = ? AND elapsed_ms BETWEEN ? AND ? ORDER BY elapsed_ms",
                    (self.number(specimen_id), round(from_s * 1000), round(to_s * 1000)),
                ),
            )

    def _unknown(self, specimen_id: str) -> InputError:
        return InputError(f"{self.path} has no specimen {specimen_id!r}: `rotabend show` lists them.")


def _cycles_within(tally: dict[str, Any], rulings: list[Ruling]) -> int:
    suspects = tally.get("suspicions", {}).get("suspects")
    if not (suspects and rulings) or rulings[-1].verdict.outcome in WHOLE:
        return 0
    return int(suspects[0].get("within", 0))
