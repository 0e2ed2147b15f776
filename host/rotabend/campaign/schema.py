"""The campaign's tables, and making or opening the file. docs/campaign.md describes the format."""

import os
import secrets
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from rotabend.errors import InputError
from rotabend.support.files import check_target

APPLICATION_ID = 0x526F7442  # "RotB"
LOCK_WAIT_S = 20

# Entry n takes a file from format n to n + 1. A released entry never changes.
_MIGRATIONS: list[list[str]] = [
    [
        """CREATE TABLE specimens (
            number INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, id TEXT NOT NULL, diameter_mm REAL,
            material TEXT NOT NULL, series TEXT NOT NULL, operator TEXT NOT NULL, notes TEXT NOT NULL,
            simulated INTEGER NOT NULL, live TEXT, tally TEXT, heartbeat_s REAL)""",
        """CREATE TABLE blocks (
            specimen INTEGER NOT NULL REFERENCES specimens, number INTEGER NOT NULL,
            mass_kg REAL, stress_mpa REAL NOT NULL, runout INTEGER, rig TEXT NOT NULL,
            board TEXT NOT NULL, firmware TEXT NOT NULL, software TEXT NOT NULL, started_s REAL NOT NULL,
            cycles INTEGER NOT NULL, duration_s REAL NOT NULL, ended_s REAL, if_whole TEXT,
            PRIMARY KEY (specimen, number))""",
        """CREATE TABLE verdicts (
            number INTEGER PRIMARY KEY, specimen INTEGER NOT NULL REFERENCES specimens,
            outcome TEXT NOT NULL, reason TEXT NOT NULL, cycles INTEGER NOT NULL, cycles_missed_max INTEGER,
            source TEXT NOT NULL, time_s REAL NOT NULL)""",
        """CREATE TABLE events (
            number INTEGER PRIMARY KEY, specimen INTEGER NOT NULL REFERENCES specimens,
            elapsed_s REAL NOT NULL, time_s REAL NOT NULL, cycles INTEGER NOT NULL,
            kind TEXT NOT NULL, text TEXT NOT NULL)""",
        "CREATE INDEX events_by_specimen ON events (specimen)",
        # Whole numbers keep a row near 30 bytes, half of what floats would take.
        """CREATE TABLE samples (
            specimen INTEGER NOT NULL REFERENCES specimens, elapsed_ms INTEGER NOT NULL,
            time_ms INTEGER NOT NULL, cycles INTEGER NOT NULL, rpm_x100 INTEGER,
            motor_c_x10 INTEGER, ambient_c_x10 INTEGER, motor_on INTEGER NOT NULL,
            PRIMARY KEY (specimen, elapsed_ms)) WITHOUT ROWID""",
    ],
]
FORMAT_VERSION = len(_MIGRATIONS)


def exists(path: Path) -> bool:
    """Whether there is anything at `path` that a new campaign would destroy."""
    return path.exists() and not (path.is_file() and path.stat().st_size == 0)


def create(path: Path) -> None:
    """Make an empty campaign. It appears whole or not at all, even if several rigs make it at once."""
    try:
        check_target(path)
    except InputError:
        if not exists(path):  # or else another rig has just made it
            raise
    scratch = path.parent / f".{secrets.token_hex(4)}.new"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(scratch, isolation_level=None)) as db:
            db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            _migrate(db)
            db.execute("PRAGMA journal_mode = WAL")
        try:
            os.link(scratch, path)  # unlike a rename, this never replaces another rig's file
        except OSError:
            if not exists(path):  # an empty file, or a disk with no hard links
                scratch.replace(path)
    except (OSError, sqlite3.Error) as error:
        raise InputError(f"Cannot create {path} ({error}): choose a folder that you can write to.") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


class Connection(NamedTuple):
    db: sqlite3.Connection
    # The file was opened as one that never changes: it cannot be written, and shows no later change.
    frozen: bool


def connect(path: Path) -> Connection:
    """Open a campaign, bringing an older format up to date."""
    if not path.is_file():
        raise InputError(f"There is no campaign at {path}: check the name, or start one with `rotabend run`.")
    try:
        try:
            return Connection(_connect(path, "mode=rw"), frozen=False)
        except sqlite3.OperationalError:
            # A read-only or full disk cannot take the journal's index. With no journal, none is needed.
            if exists(Path(f"{path}-wal")):
                raise
            return Connection(_connect(path, "immutable=1"), frozen=True)
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
            raise _not_a_campaign(path) from error
        raise InputError(
            f"Cannot open {path} ({error}): copy it, with any -wal file beside it, to a local disk with "
            "free space, or restore a backup."
        ) from error


def _connect(path: Path, options: str) -> sqlite3.Connection:
    # as_uri gives file://server/... for a Windows share, which SQLite wants as file:////server/...
    uri = path.absolute().as_uri()
    uri = uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)
    db = sqlite3.connect(
        f"{uri}?{options}", uri=True, timeout=LOCK_WAIT_S, isolation_level=None, check_same_thread=False
    )
    try:
        if db.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
            raise _not_a_campaign(path)
        version = _version(db)
        if version > FORMAT_VERSION:
            raise InputError(
                f"{path} has campaign format {version}, and this rotabend reads up to {FORMAT_VERSION}: "
                "install a newer rotabend."
            )
        if version < FORMAT_VERSION:
            _migrate(db)
    except BaseException:
        db.close()
        raise
    return db


def _version(db: sqlite3.Connection) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def _migrate(db: sqlite3.Connection) -> None:
    with db:
        db.execute("BEGIN IMMEDIATE")
        for statements in _MIGRATIONS[_version(db) :]:
            for statement in statements:
                db.execute(statement)
        db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def _not_a_campaign(path: Path) -> InputError:
    return InputError(
        f"{path} is not a rotabend campaign: name the file that `rotabend run` wrote, or a new one."
    )
