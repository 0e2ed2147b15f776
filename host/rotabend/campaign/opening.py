"""Making and opening a campaign's file."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from rotabend.campaign import journal, upgrading
from rotabend.campaign.copies import copies_for, is_backup
from rotabend.campaign.revisions import APPLICATION_ID, allow_short_file, is_campaign
from rotabend.campaign.upgrading import FORMAT_VERSION
from rotabend.errors import DamagedError, InputError, UnreadableError
from rotabend.language.message import Message, by_face, say, sentences
from rotabend.support.database import WITHOUT_JOURNAL, error_code, is_damage, open_database, storage_reason
from rotabend.support.files import check_target, rename
from rotabend.support.scratch import scratch_beside, sweep


class Connection(NamedTuple):
    """An open SQLite connection to a campaign, and what can be done through it."""

    db: sqlite3.Connection
    # A frozen connection cannot write, and does not see later changes to the file.
    frozen: bool
    # The numbers of the specimens that an older rotabend is recording.
    recorded_by_older: frozenset[int] = frozenset()


def unreadable(path: Path, *message: str, damaged: bool = False) -> UnreadableError:
    """Make the error for a campaign that cannot be read. A face answers it by offering a backup.

    `damaged` says that the fault is in the file's contents, so that a later try would fail too.
    """
    error: UnreadableError
    if damaged:
        error = DamagedError(*message)
    else:
        error = UnreadableError(*message)
    error.path = str(path)
    return error


def exists(path: Path) -> bool:
    """Whether there is anything at `path` that a new campaign would destroy. An empty file does not count."""
    if not path.exists():
        return False
    is_empty_file = path.is_file() and path.stat().st_size == 0
    return not is_empty_file


def refuse_if_emptied(path: Path) -> None:
    """Raise DamagedError for an empty file that has backups. Any other one can become a new campaign."""
    is_empty_file = path.exists() and not exists(path)
    if is_empty_file and copies_for(path):
        raise _empty_file_error(path)


def create(path: Path) -> None:
    """Make an empty campaign. Raises InputError if it cannot be written.

    It appears whole or not at all, even if several rigs make it at once.
    """
    refuse_if_emptied(path)
    try:
        if not exists(path):
            journal.pair_with_file(path)
        _check_new_path(path)
        sweep(path.parent)
        with scratch_beside(path) as scratch:
            _write_empty_campaign(scratch)
            try:
                os.link(scratch, path)  # Unlike a rename, a link never replaces another rig's file.
            except OSError:
                # Unless another rig was quicker, an empty file is in the way, or the disk has no hard links.
                if not exists(path):
                    rename(scratch, path)
    except (OSError, sqlite3.Error) as error:
        raise InputError(
            say(
                "Cannot create {path} ({reason}): choose a folder that you can write to.",
                path=path,
                reason=storage_reason(error),
            )
        ) from error


def connect(path: Path, *, read_only: bool = False, upgrade: bool = True) -> Connection:
    """Open a campaign. Raises UnreadableError if it cannot be read, and InputError if its format is newer.

    `read_only` reads the file alone, without its journal. A backup is always opened so. With `upgrade=False`,
    an older format is read as it is.
    """
    if not path.is_file():
        raise unreadable(
            path,
            say("There is no campaign at {path}.", path=path),
            by_face(
                terminal=say("Check the name, or start one with `rotabend run`."),
                window=say("Press “Open” to find it, or “New”."),
            ),
        )
    if not exists(path):
        raise _empty_file_error(path)
    try:
        if read_only or is_backup(path):
            return _connect_frozen(path, upgrade)
        return _connect_for_writing(path, upgrade)
    except sqlite3.Error as error:
        if error_code(error) == sqlite3.SQLITE_NOTADB:
            raise _not_a_campaign_error(path) from error
        raise _cannot_open_error(path, error, damaged=is_damage(error)) from error
    except OSError as error:
        raise _cannot_open_error(path, error, damaged=False) from error
    except (ValueError, KeyError, TypeError) as error:
        if isinstance(error, InputError):
            raise
        raise bad_record(path) from error


def bad_record(path: Path) -> UnreadableError:
    """Make the error for a file that SQLite can read, but that holds a value which rotabend never wrote."""
    return unreadable(
        path,
        say("{path} is damaged: one of its records cannot be read.", path=path),
        say("Restore it from a backup."),
        damaged=True,
    )


def read_only_backup(path: Path) -> InputError:
    """Make the error for an attempt to change a backup."""
    return InputError(backup_note(path))


def backup_note(path: Path) -> Message:
    """Tell a person who has opened a backup that it can only be read, and how to work in it."""
    return sentences(
        say("{name} is a backup, so it can only be read.", name=path.name),
        by_face(
            terminal=say(
                "To work in it, restore it under a name: `rotabend backup NAME --restore --from {path}`.",
                path=path,
            ),
            window=say("To work in it, restore it under a name with File ▸ Backups."),
        ),
    )


def _check_new_path(path: Path) -> None:
    try:
        check_target(path)
    except InputError:
        # If the campaign exists by now, another rig has just made it, and that is no fault.
        if not exists(path):
            raise


def _write_empty_campaign(file: Path) -> None:
    with closing(open_database(file, "mode=rwc")) as db:
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        with db:
            db.execute("BEGIN")
            upgrading.migrate(db, version=0)
        db.execute("PRAGMA journal_mode = WAL")


def _connect_frozen(path: Path, upgrade: bool) -> Connection:
    connection = _connect(path, WITHOUT_JOURNAL, upgrade)
    return connection._replace(frozen=True)


def _connect_for_writing(path: Path, upgrade: bool) -> Connection:
    """Open the file with its journal. On a disk that cannot be written, the connection is frozen."""
    journal_file = journal.companion(path, "wal")
    if journal_file.exists():
        # Some other file may have been put in the campaign's place. SQLite would write the journal into it.
        with closing(open_database(path, WITHOUT_JOURNAL)) as db:
            allow_short_file(db)
            _check_is_campaign(db, path)
    journal.pair_with_file(path)
    try:
        return _connect(path, "mode=rw", upgrade)
    except sqlite3.OperationalError:
        # SQLite cannot make the journal's index on a read-only or full disk.
        # The file can be read without that index, but only if no journal holds later changes.
        if exists(journal_file):
            raise
        return _connect_frozen(path, upgrade)


def _connect(path: Path, options: str, upgrade: bool) -> Connection:
    """Open the file with SQLite's URI `options`. An older format is upgraded on disk or in memory."""
    db = open_database(path, options)
    being_recorded: frozenset[int] = frozenset()
    try:
        _check_is_campaign(db, path)
        version = upgrading.format_of(db)
        if version > FORMAT_VERSION:
            raise _newer_format_error(path, version)
        if version == FORMAT_VERSION or not upgrade:
            return Connection(db, frozen=False)
        if options != WITHOUT_JOURNAL:
            being_recorded = upgrading.recorded_by_older(db)
            if not being_recorded:
                was_upgraded = upgrading.upgrade(db, path)
                if was_upgraded:
                    return Connection(db, frozen=False)
    except BaseException:
        db.close()
        raise
    db.close()
    in_memory = upgrading.upgraded_in_memory(path, options)
    return Connection(in_memory, frozen=True, recorded_by_older=being_recorded)


def _check_is_campaign(db: sqlite3.Connection, path: Path) -> None:
    if not is_campaign(db):
        raise _not_a_campaign_error(path)


def _newer_format_error(path: Path, version: int) -> InputError:
    return InputError(
        say(
            "{path} has campaign format {version}, and this rotabend reads up to {newest}: "
            "install a newer rotabend.",
            path=path,
            version=version,
            newest=FORMAT_VERSION,
        )
    )


def _empty_file_error(path: Path) -> UnreadableError:
    return unreadable(
        path,
        say("{path} is empty.", path=path),
        say("Restore it from a backup, or delete it to begin again."),
        damaged=True,
    )


def _cannot_open_error(path: Path, error: OSError | sqlite3.Error, *, damaged: bool) -> UnreadableError:
    return unreadable(
        path,
        say("Cannot open {path} ({reason}).", path=path, reason=storage_reason(error)),
        say("Copy it, with any -wal file beside it, to a local disk with free space, or restore a backup."),
        damaged=damaged,
    )


def _not_a_campaign_error(path: Path) -> UnreadableError:
    return unreadable(
        path,
        say("{path} is not a rotabend campaign.", path=path),
        by_face(
            terminal=say("Name the file that `rotabend run` wrote, or a new one."),
            window=say("Open another file, or press “New”."),
        ),
        damaged=True,
    )
