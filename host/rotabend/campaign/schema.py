"""Making and opening a campaign's file."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from rotabend.campaign import journal, upgrading
from rotabend.campaign.copies import copies_for, is_backup
from rotabend.campaign.revisions import APPLICATION_ID
from rotabend.campaign.upgrading import FORMAT_VERSION
from rotabend.errors import DamagedError, InputError, UnreadableError
from rotabend.language.message import Message, by_face, say, sentences
from rotabend.support.database import AS_IT_LIES, error_code, is_damage, open_database, storage_reason
from rotabend.support.files import check_target, rename
from rotabend.support.scratch import scratch_beside, sweep


class Connection(NamedTuple):
    db: sqlite3.Connection
    # It cannot be written, and shows no later change.
    frozen: bool
    # The numbers of the specimens that an older rotabend is recording.
    recorded_by_older: frozenset[int] = frozenset()


def unreadable(path: Path, *message: str, damaged: bool = False) -> UnreadableError:
    """An error that a face answers with the offer of a backup."""
    error = DamagedError(*message) if damaged else UnreadableError(*message)
    error.path = str(path)
    return error


def exists(path: Path) -> bool:
    """Whether there is anything at `path` that a new campaign would destroy."""
    return path.exists() and not (path.is_file() and path.stat().st_size == 0)


def refuse_if_emptied(path: Path) -> None:
    """An empty file is a place for a new campaign, unless there are backups of what it held."""
    if path.exists() and not exists(path) and copies_for(path):
        raise _empty(path)


def create(path: Path) -> None:
    """Make an empty campaign. It appears whole or not at all, even if several rigs make it at once."""
    refuse_if_emptied(path)
    try:
        if not exists(path):
            journal.settle(path)
        _check_place(path)
        sweep(path.parent)
        with scratch_beside(path) as scratch:
            with closing(open_database(scratch, "mode=rwc")) as db:
                db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                with db:
                    db.execute("BEGIN")
                    upgrading.migrate(db, 0)
                db.execute("PRAGMA journal_mode = WAL")
            try:
                os.link(scratch, path)  # unlike a rename, this never replaces another rig's file
            except OSError:
                if not exists(path):  # an empty file, or a disk with no hard links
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
    """Open a campaign. A backup is always `read_only`. Without `upgrade`, an older format stays as it is."""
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
        raise _empty(path)
    try:
        if read_only or is_backup(path):
            return _connect(path, AS_IT_LIES, upgrade)._replace(frozen=True)
        _check_header(path)
        journal.settle(path)
        try:
            return _connect(path, "mode=rw", upgrade)
        except sqlite3.OperationalError:
            # A read-only or full disk cannot take the journal's index. With no journal, none is needed.
            if exists(journal.companion(path, "wal")):
                raise
            return _connect(path, AS_IT_LIES, upgrade)._replace(frozen=True)
    except sqlite3.Error as error:
        if error_code(error) == sqlite3.SQLITE_NOTADB:
            raise _not_a_campaign(path) from error
        raise _cannot_open(path, error, damaged=is_damage(error)) from error
    except OSError as error:
        raise _cannot_open(path, error, damaged=False) from error
    except (ValueError, KeyError, TypeError) as error:
        if isinstance(error, InputError):
            raise
        raise bad_record(path) from error


def bad_record(path: Path) -> UnreadableError:
    """For a file that SQLite can read, with a value in it that rotabend never wrote."""
    return unreadable(
        path,
        say("{path} is damaged: one of its records cannot be read.", path=path),
        say("Restore it from a backup."),
        damaged=True,
    )


def read_only_backup(path: Path) -> InputError:
    return InputError(backup_note(path))


def backup_note(path: Path) -> Message:
    """For whoever has opened a backup."""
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


def _check_place(path: Path) -> None:
    try:
        check_target(path)
    except InputError:
        if not exists(path):  # or else another rig has just made it
            raise


def _check_header(path: Path) -> None:
    """Some other file may have been put in a campaign's place. SQLite would write the journal into it."""
    if journal.companion(path, "wal").exists():
        with closing(open_database(path, AS_IT_LIES)) as db:
            db.execute("PRAGMA writable_schema = ON")  # see `revision_of_file`
            _check_kind(db, path)


def _check_kind(db: sqlite3.Connection, path: Path) -> None:
    if db.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise _not_a_campaign(path)


def _connect(path: Path, options: str, upgrade: bool) -> Connection:
    db = open_database(path, options)
    try:
        _check_kind(db, path)
        version = upgrading.format_of(db)
        if version > FORMAT_VERSION:
            raise InputError(
                say(
                    "{path} has campaign format {version}, and this rotabend reads up to {newest}: "
                    "install a newer rotabend.",
                    path=path,
                    version=version,
                    newest=FORMAT_VERSION,
                )
            )
        if version == FORMAT_VERSION or not upgrade:
            return Connection(db, frozen=False)
        recorded: frozenset[int] = frozenset()
        if options != AS_IT_LIES:
            recorded = upgrading.recorded_by_older(db)
            if not recorded and upgrading.upgrade(db, path):
                return Connection(db, frozen=False)
    except BaseException:
        db.close()
        raise
    db.close()
    return Connection(upgrading.upgraded_in_memory(path, options), True, recorded)


def _empty(path: Path) -> UnreadableError:
    return unreadable(
        path,
        say("{path} is empty.", path=path),
        say("Restore it from a backup, or delete it to begin again."),
        damaged=True,
    )


def _cannot_open(path: Path, error: OSError | sqlite3.Error, *, damaged: bool) -> UnreadableError:
    return unreadable(
        path,
        say("Cannot open {path} ({reason}).", path=path, reason=storage_reason(error)),
        say("Copy it, with any -wal file beside it, to a local disk with free space, or restore a backup."),
        damaged=damaged,
    )


def _not_a_campaign(path: Path) -> UnreadableError:
    return unreadable(
        path,
        say("{path} is not a rotabend campaign.", path=path),
        by_face(
            terminal=say("Name the file that `rotabend run` wrote, or a new one."),
            window=say("Open another file, or press “New”."),
        ),
        damaged=True,
    )
