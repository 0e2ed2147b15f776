"""Opening an SQLite file, and the words for what can go wrong with one."""

import sqlite3
from pathlib import Path

from rotabend.language.message import say
from rotabend.support.os_errors import os_reason

LOCK_WAIT_S = 20
WITHOUT_JOURNAL = "mode=ro&immutable=1"  # the file alone: no journal is read or made, and no lock is taken

FileId = tuple[int, int]

_SQLITE_REASONS = {
    sqlite3.SQLITE_FULL: say("database or disk is full"),
    sqlite3.SQLITE_READONLY: say("attempt to write a readonly database"),
    sqlite3.SQLITE_IOERR: say("disk I/O error"),
    sqlite3.SQLITE_CANTOPEN: say("unable to open database file"),
    sqlite3.SQLITE_CORRUPT: say("database disk image is malformed"),
    sqlite3.SQLITE_BUSY: say("database is locked"),
}
# A table or a column that is missing is SQLITE_ERROR. Text that is not UTF-8 has no code.
_DAMAGE_CODES = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR, 0)


def uri_of(path: Path, options: str) -> str:
    """The URI by which SQLite opens this file. `options` is its query, such as "mode=ro"."""
    # as_uri gives file://server/... for a Windows share, which SQLite wants as file:////server/...
    uri = path.absolute().as_uri()
    if not uri.startswith("file:///"):
        uri = uri.replace("file://", "file:////", 1)
    return f"{uri}?{options}"


def open_database(path: Path | None, options: str = "", wait_s: float = LOCK_WAIT_S) -> sqlite3.Connection:
    """A connection that any thread may use. The caller must begin each transaction.

    With no path it is a private file, which has no name and is deleted when the connection closes.
    """
    uri = ""
    if path:
        uri = uri_of(path, options)
    return sqlite3.connect(uri, uri=True, timeout=wait_s, isolation_level=None, check_same_thread=False)


def file_id(path: Path) -> FileId | None:
    """What a file keeps when it is renamed, and what no other file has. None if nothing is there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino


def error_code(error: sqlite3.Error) -> int:
    """SQLite's primary result code, such as SQLITE_BUSY. It is 0 for an error that Python itself raised."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def is_damage(error: sqlite3.Error) -> bool:
    """Whether the fault is in the file's contents. A lock, a full disk or a drive that is away is not."""
    return error_code(error) in _DAMAGE_CODES


def storage_reason(error: OSError | sqlite3.Error) -> str:
    """Why a read or a write failed, as a phrase. The usual reasons can be translated."""
    if isinstance(error, OSError):
        return os_reason(error)
    return _SQLITE_REASONS.get(error_code(error), str(error))
