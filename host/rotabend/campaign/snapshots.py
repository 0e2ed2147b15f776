"""A campaign at one instant, in a private file on this PC, from which it can be written anywhere.

A slow drive would otherwise keep the campaign's journal from being emptied.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from rotabend.campaign import journal, schema, upgrading
from rotabend.campaign.checking import Condition, condition_of
from rotabend.campaign.revisions import FIRST_FORMAT_WITH_IDENTITY, advance
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.support.database import is_damage, open_database, storage_reason
from rotabend.support.files import flush, rename, writing
from rotabend.support.scratch import scratch_beside, sweep


def snapshot_of(source: sqlite3.Connection, path: Path) -> sqlite3.Connection:
    """`path` is for the message, if it cannot be read."""
    snapshot = open_database(None)
    try:
        source.execute("PRAGMA shrink_memory")  # or it would copy the pages that it remembers
        source.backup(snapshot)
    except sqlite3.Error as error:
        snapshot.close()
        problem = say("Cannot copy {path} ({reason}).", path=path, reason=storage_reason(error))
        raise schema.unreadable(path, problem, damaged=is_damage(error)) from error
    return snapshot


def snapshot_of_file(path: Path) -> sqlite3.Connection:
    """The file is only read, whatever its format."""
    with closing(schema.connect(path, upgrade=False).db) as source:
        return snapshot_of(source, path)


@contextmanager
def written_beside(path: Path, snapshot: sqlite3.Connection) -> Iterator[Path]:
    """Yield a scratch file that holds the snapshot. It has a revision of its own, so no journal fits it."""
    with writing(path):
        sweep(path.parent)
        with scratch_beside(path) as scratch:
            try:
                if upgrading.format_of(snapshot) >= FIRST_FORMAT_WITH_IDENTITY:
                    advance(snapshot, lasting=False)
                with closing(open_database(scratch, "mode=rwc")) as file:
                    file.execute("PRAGMA journal_mode = OFF")
                    snapshot.backup(file)
            except sqlite3.Error as error:
                raise OSError(storage_reason(error)) from error
            flush(scratch)
            yield scratch


def check_written(scratch: Path, path: Path) -> None:
    """Read back what is about to become `path`."""
    if condition_of(scratch, read_only=True) is not Condition.WHOLE:
        raise InputError(
            say("{path} could not be read back after it was written: check its drive.", path=path)
        )


def put_in_place(scratch: Path, path: Path) -> None:
    """No journal that is left at that name goes with it."""
    with writing(path):
        journal.settle(path)
        rename(scratch, path)
