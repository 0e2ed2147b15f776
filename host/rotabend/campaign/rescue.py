"""Finding a whole campaign for a run whose file has been renamed, deleted, replaced or damaged."""

import glob
import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from rotabend.campaign import journal
from rotabend.campaign.checking import is_whole
from rotabend.campaign.copies import RESCUED, copies_for, own_folder
from rotabend.campaign.revisions import read_revision, revision_of_file
from rotabend.campaign.snapshots import put_in_place, snapshot_of_file, written_beside
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError
from rotabend.support.database import FileId, file_id
from rotabend.support.lock import in_turn


def new_home(
    path: Path, folder_id: FileId | None, snapshot: sqlite3.Connection, has_run: Callable[[Campaign], bool]
) -> Path:
    """A file that `has_run`: the campaign under its new name, another rig's rescue of it, or a new one.

    A new one is written from the `snapshot`. It is in the campaign's folder, unless that cannot be written.
    """
    path = _after_folders_rename(path, folder_id)
    try:
        return _home_beside(path, snapshot, has_run)
    except InputError:
        with suppress(InputError):
            return _home_beside(own_folder().with_name("rescued") / path.name, snapshot, has_run)
        raise


def home_of_run(path: Path, identity: str, specimen_id: str) -> Path:
    """Where to take over a run whose recorder died before it had noticed that its file was gone.

    That is the file under its new name, or else a backup with the run, restored. If there is neither: `path`.
    """

    def has_run(campaign: Campaign) -> bool:
        return any(run.is_of(specimen_id) for run in campaign.runs())

    for file in files_of(identity, path):
        with suppress(InputError), Campaign(file) as campaign:
            if has_run(campaign):
                return file
    for copy in copies_for(path):
        if copy.identity == identity and specimen_id in copy.specimens:
            with suppress(InputError), closing(snapshot_of_file(copy.path)) as snapshot:
                return new_home(path, None, snapshot, has_run)
    return path


def rescued_files(path: Path) -> list[Path]:
    """Those beside `path` that were written for its runs."""
    with suppress(OSError):
        found = path.parent.glob(f"{glob.escape(path.stem)}{RESCUED}*{glob.escape(path.suffix)}")
        return sorted(file for file in found if revision_of_file(file))
    return []


def rescue_twins(path: Path) -> list[Path]:
    """The other files that rescues have made of one campaign, and the file that they were made from."""
    original = path.with_name(path.stem.partition(RESCUED)[0] + path.suffix)
    return [file for file in (*rescued_files(original), original) if file != path]


def _home_beside(path: Path, snapshot: sqlite3.Connection, has_run: Callable[[Campaign], bool]) -> Path:
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    with in_turn(journal.companion(path, "lock-rescue")):  # so that two rigs go on in one file
        for file in files_of(read_revision(snapshot).identity, path):
            with suppress(InputError), Campaign(file) as campaign:
                if has_run(campaign) and is_whole(campaign):
                    return file
        home = next(name for name in _names(path) if not os.path.lexists(name))
        with written_beside(home, snapshot) as scratch:
            put_in_place(scratch, home)
        return home


def files_of(identity: str, path: Path) -> Iterator[Path]:
    """Those in the folder of `path` that hold this campaign, with `path` itself first."""
    with suppress(OSError):
        for file in sorted(path.parent.iterdir(), key=lambda file: (file != path, file)):
            # A hidden file is a scratch file of ours, or of a program that is copying the campaign.
            if file.is_file() and not file.name.startswith(".") and not journal.is_companion(file):
                revision = revision_of_file(file)
                if revision and revision.number and revision.identity == identity:
                    yield file


def _names(path: Path) -> Iterator[Path]:
    stem = path.stem.partition(RESCUED)[0]
    yield path.with_name(f"{stem}{RESCUED}{path.suffix}")
    for number in count(2):
        yield path.with_name(f"{stem}{RESCUED}-{number}{path.suffix}")


def _after_folders_rename(path: Path, folder_id: FileId | None) -> Path:
    if folder_id and file_id(path.parent) != folder_id:
        with suppress(OSError):
            for folder in path.parent.parent.iterdir():
                if file_id(folder) == folder_id:
                    return folder / path.name
    return path
