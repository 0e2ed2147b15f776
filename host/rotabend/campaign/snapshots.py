"""Taking a snapshot of a campaign, and writing it out safely. Backups, restores and rescues all do this.

A snapshot is the campaign at one instant, in a private file on this PC. A campaign is never copied straight
to its target, because a slow drive would keep the campaign's journal from being emptied for all that time.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from rotabend.campaign import journal, opening, upgrading
from rotabend.campaign.checking import FileCondition, condition_of
from rotabend.campaign.revisions import FIRST_FORMAT_WITH_IDENTITY, advance
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.support.database import is_damage, open_database, storage_reason
from rotabend.support.files import flush, rename, writing
from rotabend.support.scratch import scratch_beside, sweep


def snapshot_of(source: sqlite3.Connection, path: Path) -> sqlite3.Connection:
    """Return a snapshot of an open campaign. The caller must close it.

    Raises UnreadableError, which names `path`, if the campaign cannot be read.
    """
    snapshot = open_database(path=None)
    try:
        # Without this, SQLite would copy the pages in its cache, and not those on the disk.
        source.execute("PRAGMA shrink_memory")
        source.backup(snapshot)
    except sqlite3.Error as error:
        snapshot.close()
        problem = say("Cannot copy {path} ({reason}).", path=path, reason=storage_reason(error))
        raise opening.unreadable(path, problem, damaged=is_damage(error)) from error
    return snapshot


def snapshot_of_file(path: Path) -> sqlite3.Connection:
    """Return a snapshot of a campaign's file. The caller must close it. An older format is not upgraded."""
    connection = opening.connect(path, upgrade=False)
    with closing(connection.db) as source:
        return snapshot_of(source, path)


@contextmanager
def written_beside(path: Path, snapshot: sqlite3.Connection) -> Iterator[Path]:
    """Write the snapshot to a scratch file in the folder of `path`, and yield that file for `put_in_place`.

    The file gets a new revision, so no existing journal can be taken for its own. Raises InputError if it
    cannot be written.
    """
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
    """Read back the scratch file that is about to become `path`. Raises InputError if it is not whole."""
    if condition_of(scratch, read_only=True) is not FileCondition.WHOLE:
        raise InputError(
            say("{path} could not be read back after it was written: check its drive.", path=path)
        )


def put_in_place(scratch: Path, path: Path) -> None:
    """Rename a scratch file to `path`. A journal that another file left at that name is moved away first."""
    with writing(path):
        journal.pair_with_file(path)
        rename(scratch, path)
