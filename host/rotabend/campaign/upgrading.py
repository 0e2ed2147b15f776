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
# A recorder that works stores something at least twice a second. After this long, its values are stale.
FRESH_S = 3.0
_UPGRADE_WAIT_MS = 5000
_READER_WAIT_MS = 200  # This outlasts a window or a live page, which open the file only for a moment.


def format_of(db: sqlite3.Connection, name: str = "main") -> int:
    """Return the format of a campaign. `name` chooses an attached database."""
    (version,) = db.execute(f"PRAGMA {name}.user_version").fetchone()
    return int(version)


def migrate(db: sqlite3.Connection, version: int) -> None:
    """Take a campaign from this format to the latest, within the caller's transaction. 0 is an empty file."""
    for step in MIGRATIONS[version:]:
        step(db)
    db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def recorded_by_older(db: sqlite3.Connection) -> frozenset[int]:
    """Return the numbers of the specimens that an older rotabend is recording, in a file of an older format.

    Such a recorder does not take our lock, so it is known by a recent save. If it hangs, it is still known by
    SQLite's own lock, which it holds while it has the file open.
    """
    last_saves = dict(db.execute("SELECT number, heartbeat_s FROM specimens WHERE heartbeat_s NOT NULL"))
    now_s = time.time()
    saved_recently = [number for number, saved_s in last_saves.items() if abs(now_s - saved_s) < FRESH_S]
    if saved_recently:
        return frozenset(saved_recently)
    if last_saves and _is_open_elsewhere(db):
        return frozenset(last_saves)
    return frozenset()


def upgrade(db: sqlite3.Connection, path: Path) -> bool:
    """Keep a copy beside the file, and migrate it. Returns False if that fails: it is then unchanged."""
    try:
        db.execute(f"PRAGMA busy_timeout = {_UPGRADE_WAIT_MS}")
        with db:
            db.execute("BEGIN IMMEDIATE")
            version = format_of(db)
            if version == FORMAT_VERSION:  # Another program has just upgraded it.
                return True
            # This write changes nothing. If the file is read-only, it fails before a copy is made.
            db.execute(f"PRAGMA user_version = {version}")
            _copy_beside(path, version)
            migrate(db, version)
    except (OSError, sqlite3.OperationalError):
        return False
    with suppress(sqlite3.OperationalError):
        # The new identity must be in the file itself, and not only in its journal.
        db.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    return True


def upgraded_in_memory(path: Path, options: str) -> sqlite3.Connection:
    """Return an upgraded copy of a campaign that can only be read. The file is not changed.

    Every table except the samples is copied into memory. The file stays attached, opened with SQLite's URI
    `options`, and a query finds the samples there.
    """
    db = sqlite3.connect("file::memory:", uri=True, isolation_level=None, check_same_thread=False)
    try:
        db.execute("ATTACH ? AS stored", (uri_of(path, options),))
        with db:
            db.execute("BEGIN")
            _copy_tables_except_samples(db)
            migrate(db, format_of(db, "stored"))
        db.execute("PRAGMA query_only = ON")
    except BaseException:
        db.close()
        raise
    return db


def _copy_tables_except_samples(db: sqlite3.Connection) -> None:
    tables = db.execute(
        "SELECT name, sql FROM stored.sqlite_master WHERE type = 'table' AND name != 'samples'"
    )
    for name, create_statement in tables.fetchall():
        # The name goes into a statement, so it must be a plain word. SQLite's own tables are left out.
        if name.isidentifier() and not name.startswith("sqlite_"):
            db.execute(create_statement)
            db.execute(f"INSERT INTO main.{name} SELECT * FROM stored.{name}")


def _is_open_elsewhere(db: sqlite3.Connection) -> bool:
    """Try for SQLite's exclusive lock. It cannot be had while another connection has the file open."""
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
    """Keep the file in its old format, for an older rotabend and in case a migration has a mistake.

    The copy is NAME.format-2 or the like. An earlier copy is never replaced: the new one then gets a number.
    """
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
            if filecmp.cmp(scratch, target, shallow=False):  # The same copy is already there.
                return
