"""Which campaign a file holds, and in which state. Neither depends on the file's name or on the clock."""

import hashlib
import re
import secrets
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple, Self

from rotabend.support.database import AS_IT_LIES, open_database

APPLICATION_ID = 0x526F7442  # "RotB"
FIRST_FORMAT_WITH_IDENTITY = 5
# As it is stored. It can be found in a journal's pages without reading them as a database.
REVISION_TEXT = re.compile(rb"revision/([0-9a-f]{16})/(\d{12})/([0-9a-f]{8})")


class Revision(NamedTuple):
    """Every change to a campaign gives it a new one."""

    identity: str  # the campaign's, for life. Its copies have it too
    number: int  # of changes so far. It is 0 in a file of an older format
    tag: str = ""  # random, so that two copies that have gone their own ways differ

    @classmethod
    def of(cls, match: re.Match[bytes]) -> Self:
        return cls(match[1].decode(), int(match[2]), match[3].decode())

    def __str__(self) -> str:
        return f"revision/{self.identity}/{self.number:012}/{self.tag:0>8}"

    def following(self) -> "Revision":
        return Revision(self.identity, self.number + 1, secrets.token_hex(4))


def read_revision(db: sqlite3.Connection) -> Revision:
    """Raises sqlite3.Error if it is not there."""
    if db.execute("PRAGMA user_version").fetchone()[0] < FIRST_FORMAT_WITH_IDENTITY:
        return Revision(inherited_identity(db) or "", 0)
    row = db.execute("SELECT CAST(revision AS BLOB) FROM campaign").fetchone()
    match = row and REVISION_TEXT.fullmatch(row[0] or b"")
    if not match:
        raise sqlite3.DatabaseError("no revision")
    return Revision.of(match)


def inherited_identity(db: sqlite3.Connection) -> str | None:
    """Of a campaign that an older format began: it follows from the first specimen's start.

    So the backups that an older rotabend made have the identity of their campaign. None with no specimen.
    """
    first = db.execute("SELECT started_s, board FROM blocks ORDER BY specimen, number LIMIT 1").fetchone()
    return first and hashlib.sha256(repr(first).encode()).hexdigest()[:16]


def advance(db: sqlite3.Connection, *, lasting: bool) -> None:
    """Give the open transaction a new revision. Any change is `lasting` but the progress of a run."""
    db.execute(
        "UPDATE campaign SET previous = revision, revision = ?, lasting_changes = lasting_changes + ?",
        (str(read_revision(db).following()), lasting),
    )


def renumber(db: sqlite3.Connection, number: int) -> None:
    """Of a copy that is not yet in use. An older format has no number to change."""
    revision = read_revision(db)
    if revision.number:
        db.execute("UPDATE campaign SET revision = ?", (str(revision._replace(number=number)),))


def revision_of_file(path: Path) -> Revision | None:
    """Of the file alone, without its journal. None if it cannot be read as a campaign."""
    try:
        with closing(open_database(path, AS_IT_LIES)) as db:
            # While a journal is being copied into it, a file can be shorter than its header says.
            db.execute("PRAGMA writable_schema = ON")
            if db.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
                return None
            return read_revision(db)
    except (sqlite3.Error, ValueError):
        return None
