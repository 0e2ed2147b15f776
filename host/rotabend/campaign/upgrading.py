"""Bringing a campaign of an older format up to date: in its file if that is safe, and else in memory."""

import filecmp
import os
import sqlite3
import time
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from rotabend.campaign.migrations import MIGRATIONS
from rotabend.support.database import error_code, open_database, uri_of
from rotabend.support.files import rename
from rotabend.support.scratch import scratch_beside

FORMAT_VERSION = len(MIGRATIONS)
FRESH_S = 3.0  # a recorder that is well stores something at least twice a second
_UPGRADE_WAIT_MS = 5000
_READER_WAIT_MS = 200  # for a window or a live page, which open the file for a moment


def format_of(db: sqlite3.Connection, name: str = "main") -> int:
    return int(db.execute(f"PRAGMA {name}.user_version").fetchone()[0])


def migrate(db: sqlite3.Connection, version: int) -> None:
    """From that format to the latest, within the caller's transaction."""
    for step in MIGRATIONS[version:]:
        step(db)
    db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def recorded_by_older(db: sqlite3.Connection) -> frozenset[int]:
    """The specimens of an older format that have a recorder.

    Such a recorder takes no lock of ours. But even frozen it has the file open, which holds SQLite's own.
    """
    saved_s = dict(db.execute("SELECT number, heartbeat_s FROM specimens WHERE heartbeat_s NOT NULL"))
    fresh = frozenset(number for number, at_s in saved_s.items() if abs(time.time() - at_s) < FRESH_S)
    if saved_s and not fresh and _is_open_elsewhere(db):
        return frozenset(saved_s)
    return fresh


def upgrade(db: sqlite3.Connection, path: Path) -> bool:
    """Copy the file and migrate it. If that fails, it is left as it is."""
    try:
        db.execute(f"PRAGMA busy_timeout = {_UPGRADE_WAIT_MS}")
        with db:
            db.execute("BEGIN IMMEDIATE")
            version = format_of(db)
            if version == FORMAT_VERSION:  # another program was quicker
                return True
            db.execute(f"PRAGMA user_version = {version}")  # fails now, before the copy, if it is read-only
            _copy_beside(path, version)
            migrate(db, version)
    except (OSError, sqlite3.OperationalError):
        return False
    with suppress(sqlite3.OperationalError):
        db.execute("PRAGMA wal_checkpoint(TRUNCATE)")  # the file itself now has its identity
    return True


def upgraded_in_memory(path: Path, options: str) -> sqlite3.Connection:
    """Every table but the samples is copied. A query finds those in the attached file."""
    db = sqlite3.connect("file::memory:", uri=True, isolation_level=None, check_same_thread=False)
    try:
        db.execute("ATTACH ? AS stored", (uri_of(path, options),))
        with db:
            db.execute("BEGIN")
            tables = "SELECT name, sql FROM stored.sqlite_master WHERE type = 'table' AND name != 'samples'"
            for name, statement in db.execute(tables).fetchall():
                if name.isidentifier() and not name.startswith("sqlite_"):
                    db.execute(statement)
                    db.execute(f"INSERT INTO main.{name} SELECT * FROM stored.{name}")
            migrate(db, format_of(db, "stored"))
        db.execute("PRAGMA query_only = ON")
    except BaseException:
        db.close()
        raise
    return db


def _is_open_elsewhere(db: sqlite3.Connection) -> bool:
    db.execute(f"PRAGMA busy_timeout = {_READER_WAIT_MS}")
    db.execute("PRAGMA locking_mode = EXCLUSIVE")
    try:
        with db:
            db.execute("BEGIN IMMEDIATE")
            db.execute("PRAGMA locking_mode = NORMAL")
    except sqlite3.OperationalError as error:
        db.execute("PRAGMA locking_mode = NORMAL")
        return error_code(error) == sqlite3.SQLITE_BUSY
    return False


def _copy_beside(path: Path, version: int) -> None:
    """For an older rotabend, and for any mistake of ours. An earlier copy is never replaced."""
    with scratch_beside(path) as scratch:
        with closing(open_database(path, "mode=rw")) as source, closing(sqlite3.connect(scratch)) as copy:
            source.backup(copy)
        for number in count(1):
            name = f"{path.name}.format-{version}"
            if number > 1:
                name += f".{number}"
            target = path.with_name(name)
            if not os.path.lexists(target):
                rename(scratch, target)
                return
            if filecmp.cmp(scratch, target, shallow=False):
                return
