"""A lock between processes, which the system gives back when its holder dies.

It is SQLite's own lock on an empty file. So it behaves alike on every system, for every user of the folder,
and between two threads of one process.
"""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from rotabend.support.database import error_code, file_id, open_database

_TURN_WAIT_S = 60.0  # another program may be copying a large campaign


class Lock:
    """Made by `take`. Its file is there for as long as it is held, and after its holder has been killed."""

    def __init__(self, path: Path, db: sqlite3.Connection) -> None:
        self._path = path
        self._db = db
        self._file = file_id(path)

    @property
    def is_in_place(self) -> bool:
        """False once its file has been moved or deleted: nobody else can then see that it is held."""
        return self._file is not None and file_id(self._path) == self._file

    def release(self) -> None:
        """Give the lock back, and delete its file if that is still in place."""
        if self.is_in_place:
            # Elsewhere than on Windows this works, and nobody can then take the lock of a deleted file.
            with suppress(OSError):
                self._path.unlink()
        left_behind = self.is_in_place
        self._db.close()
        if left_behind:
            with suppress(OSError):
                self._path.unlink()


def take(path: Path, wait_s: float) -> Lock | None:
    """Take the lock, waiting for up to `wait_s` seconds. None if another holds it all that time.

    Raises sqlite3.Error if the folder cannot be written.
    """
    deadline_s = time.monotonic() + wait_s
    while True:
        db = open_database(path, "mode=rwc", wait_s=max(deadline_s - time.monotonic(), 0))
        lock = Lock(path, db)
        try:
            db.execute("PRAGMA journal_mode = OFF")
            db.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            db.close()
            if error_code(error) == sqlite3.SQLITE_BUSY:
                return None
            raise
        if lock.is_in_place:
            return lock
        db.close()  # its last holder has deleted the file meanwhile


def is_held(path: Path) -> bool:
    """Whether a process that is alive has taken it, however long that process has been frozen."""
    try:
        with closing(open_database(path, "mode=ro", wait_s=0)) as db:
            db.execute("PRAGMA user_version")
    except sqlite3.Error as error:
        return error_code(error) == sqlite3.SQLITE_BUSY
    return False


@contextmanager
def in_turn(path: Path) -> Iterator[None]:
    """Keep other processes out of a short step. Where no lock can be had, the step is taken without one."""
    lock = None
    with suppress(sqlite3.Error):
        lock = take(path, _TURN_WAIT_S)
    try:
        yield
    finally:
        if lock:
            lock.release()
