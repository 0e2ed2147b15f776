"""An open campaign: reading it, and the transactions that every change goes through."""

import json
import sqlite3
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from glob import escape
from pathlib import Path
from typing import Any, Self

from rotabend.campaign import journal, revisions, schema
from rotabend.campaign.causes import Outcome
from rotabend.campaign.channels import CHANNELS
from rotabend.campaign.copies import is_backup
from rotabend.campaign.encoding import decode_alternatives, decode_live, decode_phrase
from rotabend.campaign.events import Event, EventKind
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.records import (
    Author,
    Block,
    Fracture,
    Live,
    LogEvent,
    Ruling,
    Sample,
    Specimen,
    Verdict,
    id_key,
)
from rotabend.campaign.run import Run
from rotabend.campaign.upgrading import FRESH_S
from rotabend.errors import InputError, StorageError, UnreadableError
from rotabend.language.message import by_face, say
from rotabend.support import lock
from rotabend.support.database import LOCK_WAIT_S, error_code, is_damage, storage_reason

MAY_HAVE_FRACTURE = (Outcome.FAILURE, Outcome.SUSPECTED_BREAK, Outcome.INVALID)


class LockedError(StorageError):
    """Another program is writing to the campaign. A later try may work."""


def claim_file(path: Path, specimen: int) -> Path:
    """The lock that the recorder of this specimen holds for as long as it lives."""
    return journal.companion(path, f"lock-{specimen}")


def has_recorder(path: Path) -> bool:
    """For any of its specimens. The campaign itself need not be readable."""
    claims = journal.companion(path, "lock-")
    if any(map(lock.is_held, claims.parent.glob(f"{escape(claims.name)}[0-9]*"))):
        return True
    with suppress(InputError), Campaign(path) as campaign:
        return bool(campaign.recorded_by_older)
    return False


class Campaign:
    """One campaign file. Any number of processes may have it open; one thread at a time uses an instance."""

    def __init__(
        self,
        path: Path,
        *,
        create: bool = False,
        read_only: bool = False,
        connection: schema.Connection | None = None,
    ) -> None:
        """`read_only` takes the file without its journal. A `connection` stands in for the file."""
        if create and not schema.exists(path):
            schema.create(path)
        self.path = path
        self.is_read_only = read_only or (connection is None and is_backup(path))
        self._writing = False
        self._file_is_behind = False  # the journal has a lasting change that the file itself has not
        self._use(connection or schema.connect(path, read_only=read_only))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.db.close()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """A view of the campaign at one instant."""
        if self.db.in_transaction:
            yield self.db
            return
        self._thaw()
        try:
            with self.db:
                self.db.execute("BEGIN")
                yield self.db
        except sqlite3.Error as error:
            raise self._unreadable(error) from error

    @contextmanager
    def decoding(self) -> Iterator[None]:
        """Around the making of values from cells: one that makes no sense is damage to the file."""
        try:
            yield
        except UnreadableError:
            raise
        except sqlite3.Error as error:
            raise self._unreadable(error) from error
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise schema.bad_record(self.path) from error

    @contextmanager
    def writing(
        self, *, durable: bool = True, lock_wait_s: float = LOCK_WAIT_S
    ) -> Iterator[sqlite3.Connection]:
        """All of a change or none of it. Any survives a kill.

        A `durable` one also survives a power cut at once, and the loss of the journal.
        """
        if self._writing:  # part of a larger change
            yield self.db
            return
        self._thaw()
        self.check_writable()
        db = self.db
        try:
            db.execute(f"PRAGMA busy_timeout = {round(lock_wait_s * 1000)}")
            db.execute("PRAGMA fullfsync = ON")  # on macOS, a plain flush stops at the drive's cache
            db.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
            with db:
                db.execute("BEGIN IMMEDIATE")
                self._writing = True
                revisions.advance(db, lasting=durable)
                yield db
        except sqlite3.Error as error:
            code = error_code(error)
            if code == sqlite3.SQLITE_BUSY:
                raise LockedError(Phrase(Event.CAMPAIGN_LOCKED, path=str(self.path))) from error
            if code == sqlite3.SQLITE_CORRUPT:
                raise self._unreadable(error) from error
            # SQLite opens a file for reading only, and says nothing, if it could not be written just then.
            self._frozen |= code == sqlite3.SQLITE_READONLY
            reason = storage_reason(error)
            raise StorageError(Phrase(Event.CANNOT_WRITE, path=str(self.path), error=reason)) from error
        finally:
            self._writing = False
        if durable or self._file_is_behind:
            self.checkpoint()

    def check_writable(self) -> None:
        """Refuse a backup, and a campaign that an older rotabend is recording in."""
        if self.is_read_only:
            raise schema.read_only_backup(self.path)
        if self.recorded_by_older:
            raise InputError(
                say("An older rotabend is recording in {path}: let that test end first.", path=self.path)
            )

    def checkpoint(self) -> None:
        """Copy the journal into the file, which is then whole by itself. A reader can delay that."""
        with suppress(sqlite3.Error):
            is_busy, frames, copied = self.db.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchone()
            self._file_is_behind = is_busy or copied < frames

    def _use(self, connection: schema.Connection) -> None:
        self.db = connection.db
        self._frozen = connection.frozen
        self.recorded_by_older = connection.recorded_by_older

    def _thaw(self) -> None:
        """Open the file again, since whatever kept it from being written may have passed."""
        if self._frozen and not self.is_read_only:
            with suppress(InputError):
                frozen = self.db
                self._use(schema.connect(self.path))
                frozen.close()

    def _unreadable(self, error: sqlite3.Error) -> UnreadableError:
        if error_code(error) == 0:  # its text would be the cell's own bytes
            return schema.bad_record(self.path)
        problem = say("Cannot read {path} ({reason}).", path=self.path, reason=storage_reason(error))
        return schema.unreadable(
            self.path, problem, say("Restore it from a backup."), damaged=is_damage(error)
        )

    def runs(self) -> list[Run]:
        """Every specimen, in the order in which they were started."""
        return self._runs("NOT NULL")

    def run(self, specimen_id: str) -> Run:
        with self.reading():
            return self.run_numbered(self.number(specimen_id))

    def run_numbered(self, number: int) -> Run:
        found = self._runs(f"= {number:d}")
        if not found:
            raise schema.bad_record(self.path)
        return found[0]

    def _runs(self, which: str) -> list[Run]:
        """`which` is the SQL that a specimen's number must fulfil."""
        with self.reading() as db, self.decoding():
            # First, since a recorder lets go of its lock soon after it has ended its run.
            unended = db.execute(f"SELECT specimen FROM blocks WHERE ended_s ISNULL AND specimen {which}")
            recorded = {number for (number,) in unended if self._has_recorder(number)}
            blocks = _blocks(db, which)
            rulings = _rulings(db, f"undone_s ISNULL AND specimen {which}")
            undone = _rulings(db, f"undone_s NOTNULL AND specimen {which}")
            amendments = _amendments(db, which)
            photos = dict(
                db.execute(f"SELECT specimen, count(*) FROM photos WHERE specimen {which} GROUP BY 1")
            )
            runs = []
            for number, simulated, live, saved_s, fracture, *described in db.execute(
                "SELECT number, simulated, live, heartbeat_s, fracture, id, diameter_mm, material, series,"
                f" operator, notes FROM specimens WHERE number {which} ORDER BY number"
            ):
                run = Run(
                    specimen=Specimen(*described),
                    simulated=bool(simulated),
                    blocks=tuple(blocks[number]),
                    rulings=tuple(rulings[number]),
                    live=_live(live, saved_s if number in recorded else None),
                    recording=number in recorded,
                    undone=tuple(undone[number]),
                    amendments=tuple(amendments[number]),
                    photos=photos.get(number, 0),
                )
                if run.outcome in MAY_HAVE_FRACTURE and fracture:
                    run = replace(run, fracture=Fracture(fracture))
                runs.append(run)
            return runs

    def _has_recorder(self, specimen: int) -> bool:
        return specimen in self.recorded_by_older or lock.is_held(claim_file(self.path, specimen))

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
        number = self.number(specimen_id)
        with self.reading() as db, self.decoding():
            row = db.execute("SELECT resume_state FROM specimens WHERE number = ?", (number,))
            return dict(json.loads(row.fetchone()[0] or "{}"))

    def events(self, specimen_id: str) -> list[LogEvent]:
        number = self.number(specimen_id)
        with self.reading() as db, self.decoding():
            rows = db.execute(
                "SELECT elapsed_s, time_s, cycles, kind, what FROM events WHERE specimen = ? ORDER BY number",
                (number,),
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


def _live(stored: str | None, saved_s: float | None) -> Live | None:
    """A recorder can be alive and yet frozen. Its last values must not pass for those of this moment."""
    if not stored:
        return None
    live = decode_live(stored)
    age_s = abs(time.time() - saved_s) if saved_s else 0
    if age_s > FRESH_S:
        return replace(live, stale_s=(live.stale_s or 0) + age_s)
    return live


def _blocks(db: sqlite3.Connection, which: str) -> dict[int, list[Block]]:
    blocks = defaultdict(list)
    for specimen, number, mass_kg, stress_mpa, runout, rig, *plain, alternatives in db.execute(
        "SELECT specimen, number, mass_kg, stress_mpa, runout, rig, board, firmware, software,"
        f" started_s, cycles, duration_s, ended_s, alternatives FROM blocks WHERE specimen {which}"
        " ORDER BY specimen, number"
    ):
        plain.append(decode_alternatives(alternatives) if alternatives else None)
        blocks[specimen].append(Block(number, mass_kg, stress_mpa, runout, json.loads(rig), *plain))
    return blocks


def _event(elapsed_s: float, time_s: float, cycles: int, kind: str, what: str) -> LogEvent:
    return LogEvent(elapsed_s, time_s, cycles, EventKind(kind), decode_phrase(what))


def _amendments(db: sqlite3.Connection, which: str) -> dict[int, list[LogEvent]]:
    amendments = defaultdict(list)
    for specimen, *row in db.execute(
        "SELECT specimen, elapsed_s, time_s, cycles, kind, what FROM events WHERE kind = 'amendment'"
        f" AND specimen {which} ORDER BY specimen, number"
    ):
        amendments[specimen].append(_event(*row))
    return amendments


def _rulings(db: sqlite3.Connection, condition: str) -> dict[int, list[Ruling]]:
    rulings = defaultdict(list)
    for specimen, outcome, reason, *counts, source, time_s, reached_s in db.execute(
        "SELECT specimen, outcome, reason, cycles, cycles_missed_max, cycles_within, source, time_s, "
        "reached_s"
        f" FROM verdicts WHERE {condition} ORDER BY number"
    ):
        verdict = Verdict(Outcome(outcome), decode_phrase(reason), *counts)
        rulings[specimen].append(Ruling(verdict, Author(source), time_s, reached_s))
    return rulings
