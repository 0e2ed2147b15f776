"""An open campaign: reading it, and the transactions that every change goes through."""

import json
import sqlite3
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Literal, Self

from rotabend.campaign import schema
from rotabend.campaign.causes import Outcome
from rotabend.campaign.channels import CHANNELS
from rotabend.campaign.encoding import decode_alternatives, decode_live, decode_phrase
from rotabend.campaign.events import Event, EventKind
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.records import (
    Author,
    Block,
    Fracture,
    LogEvent,
    Ruling,
    Sample,
    Specimen,
    Verdict,
    id_key,
)
from rotabend.campaign.run import Run
from rotabend.errors import InputError, StorageError
from rotabend.language.message import by_face, say


class LockedError(StorageError):
    """Another program is writing to the campaign. A later try may work."""


class Campaign:
    """One campaign file. Any number of processes may have it open; one thread at a time uses an instance."""

    def __init__(self, path: Path, *, create: bool = False) -> None:
        if create and not schema.exists(path):
            schema.create(path)
        self.path, self._writing = path, False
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
            reason = schema.storage_reason(error)
            problem = say(
                "Cannot read {path} ({reason}): restore it from a backup.", path=self.path, reason=reason
            )
            raise schema.unreadable(self.path, problem) from error

    @contextmanager
    def writing(
        self, *, durable: bool = True, lock_wait_s: float = schema.LOCK_WAIT_S
    ) -> Iterator[sqlite3.Connection]:
        """All of a change or none of it. Any survives a kill; a `durable` one also a power cut at once."""
        if self._writing:  # part of a larger change
            yield self._db
            return
        self._thaw()
        try:
            self._db.execute(f"PRAGMA busy_timeout = {round(lock_wait_s * 1000)}")
            self._db.execute("PRAGMA fullfsync = ON")  # on macOS, a plain flush stops at the drive's cache
            self._db.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
            with self._db:
                self._db.execute("BEGIN IMMEDIATE")
                self._writing = True
                yield self._db
        except sqlite3.Error as error:
            code = schema.error_code(error)
            if code == sqlite3.SQLITE_BUSY:
                raise LockedError(Phrase(Event.CAMPAIGN_LOCKED, path=str(self.path))) from error
            # SQLite opens a file for reading only, and says nothing, if it could not be written just then.
            self._frozen |= code == sqlite3.SQLITE_READONLY
            reason = schema.storage_reason(error)
            raise StorageError(Phrase(Event.CANNOT_WRITE, path=str(self.path), error=reason)) from error
        finally:
            self._writing = False

    def _thaw(self) -> None:
        """Open the file again, since whatever kept it from being written may have passed."""
        if self._frozen:
            with suppress(InputError):
                frozen = self._db
                self._db, self._frozen = schema.connect(self.path)
                frozen.close()

    def runs(self) -> list[Run]:
        """Every specimen, in the order in which they were started."""
        with self.reading() as db:
            blocks, rulings, undone = _blocks(db), _rulings(db, "ISNULL"), _rulings(db, "NOTNULL")
            amendments = _amendments(db)
            photos = dict(db.execute("SELECT specimen, count(*) FROM photos GROUP BY specimen"))
            rows = db.execute(
                "SELECT number, simulated, live, heartbeat_s, fracture, id, diameter_mm, material, series,"
                " operator, notes FROM specimens ORDER BY number"
            ).fetchall()
        return [
            Run(
                specimen=Specimen(*row),
                simulated=bool(simulated),
                blocks=tuple(blocks[number]),
                rulings=tuple(rulings[number]),
                live=decode_live(live) if live else None,
                recording=beat_s is not None and abs(time.time() - beat_s) < schema.HEARTBEAT_TIMEOUT_S,
                undone=tuple(undone[number]),
                amendments=tuple(amendments[number]),
                fracture=Fracture(fracture) if fracture else None,
                photos=photos.get(number, 0),
            )
            for number, simulated, live, beat_s, fracture, *row in rows
        ]

    def run(self, specimen_id: str) -> Run:
        for run in self.runs():
            if run.is_of(specimen_id):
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
                say("{path} already has a specimen {id}.", path=self.path, id=row[0]),
                by_face(
                    terminal=say("Choose a new id, or go on with that one through `rotabend resume`."),
                    window=say("Choose a new id, or resume that one."),
                ),
            )

    def resume_state(self, specimen_id: str) -> dict[str, Any]:
        """What the specimen's recorder stored so that another can take over."""
        with self.reading() as db:
            row = db.execute(
                "SELECT resume_state FROM specimens WHERE number = ?", (self.number(specimen_id),)
            )
            return dict(json.loads(row.fetchone()[0] or "{}"))

    def events(self, specimen_id: str) -> list[LogEvent]:
        with self.reading() as db:
            rows = db.execute(
                "SELECT elapsed_s, time_s, cycles, kind, what FROM events WHERE specimen = ? ORDER BY number",
                (self.number(specimen_id),),
            )
            return [_event(*row) for row in rows]

    def channel_columns(self) -> list[str]:
        """For each channel, the SQL for its stored value. A campaign may be older than a channel."""
        with self.reading() as db:
            present = {row[1] for row in db.execute("PRAGMA table_info(samples)")}
        return [channel.stored_column if channel.stored_column in present else "NULL" for channel in CHANNELS]

    def samples(self, specimen_id: str, from_s: float = 0, to_s: float = 1e12) -> Iterator[Sample]:
        """The log, or the part between two elapsed times, without holding it in memory."""
        with self.reading() as db:
            stored = zip(self.channel_columns(), CHANNELS, strict=True)
            readings = ", ".join(f"{column} / {channel.scale:.1f}" for column, channel in stored)
            rows = db.execute(
                f"SELECT elapsed_ms / 1e3, time_ms / 1e3, cycles, motor_on, {readings} FROM samples"
                " WHERE specimen = ? AND elapsed_ms BETWEEN ? AND ? ORDER BY elapsed_ms",
                (self.number(specimen_id), round(from_s * 1000), round(to_s * 1000)),
            )
            for row in rows:
                yield Sample(row[0], row[1], row[2], row[3], row[4:])

    def _unknown(self, specimen_id: str) -> InputError:
        return InputError(
            say("{path} has no specimen {id!r}.", path=self.path, id=specimen_id),
            by_face(terminal=say("`rotabend show` lists them.")),
        )


def _blocks(db: sqlite3.Connection) -> dict[int, list[Block]]:
    blocks = defaultdict(list)
    for specimen, number, mass_kg, stress_mpa, runout, rig, *plain, alternatives in db.execute(
        "SELECT specimen, number, mass_kg, stress_mpa, runout, rig, board, firmware, software,"
        " started_s, cycles, duration_s, ended_s, alternatives FROM blocks ORDER BY specimen, number"
    ):
        plain.append(decode_alternatives(alternatives) if alternatives else None)
        blocks[specimen].append(Block(number, mass_kg, stress_mpa, runout, json.loads(rig), *plain))
    return blocks


def _event(elapsed_s: float, time_s: float, cycles: int, kind: str, what: str) -> LogEvent:
    return LogEvent(elapsed_s, time_s, cycles, EventKind(kind), decode_phrase(what))


def _amendments(db: sqlite3.Connection) -> dict[int, list[LogEvent]]:
    amendments = defaultdict(list)
    for specimen, *row in db.execute(
        "SELECT specimen, elapsed_s, time_s, cycles, kind, what FROM events WHERE kind = 'amendment'"
        " ORDER BY specimen, number"
    ):
        amendments[specimen].append(_event(*row))
    return amendments


def _rulings(db: sqlite3.Connection, undone: Literal["ISNULL", "NOTNULL"]) -> dict[int, list[Ruling]]:
    rulings = defaultdict(list)
    for specimen, outcome, reason, *counts, source, time_s, reached_s in db.execute(
        "SELECT specimen, outcome, reason, cycles, cycles_missed_max, cycles_within, source, time_s, "
        "reached_s"
        f" FROM verdicts WHERE undone_s {undone} ORDER BY number"
    ):
        verdict = Verdict(Outcome(outcome), decode_phrase(reason), *counts)
        rulings[specimen].append(Ruling(verdict, Author(source), time_s, reached_s))
    return rulings
