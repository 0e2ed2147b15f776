"""Finding a whole campaign for a run whose file has been renamed, deleted, replaced or damaged."""

import glob
import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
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

# A function that says whether a campaign holds the run that is being rescued.
RunTest = Callable[[Campaign], bool]


def rescue_campaign(
    path: Path, folder_id: FileId | None, snapshot: sqlite3.Connection, has_run: RunTest
) -> Path:
    """Return a whole file in which a run can go on. Raises InputError if none can be found or written.

    An existing file is used if it passes `has_run`: the campaign under its new name, or another rig's rescue
    of it. Otherwise a new file is written from the `snapshot`. That goes in the campaign's folder, or on this
    PC if the folder cannot be written. With a `folder_id`, the folder is found even if it has been renamed.
    """
    path = _follow_renamed_folder(path, folder_id)
    try:
        return _find_or_write_beside(path, snapshot, has_run)
    except InputError:
        with suppress(InputError):
            path_on_this_pc = own_folder().with_name("rescued") / path.name
            return _find_or_write_beside(path_on_this_pc, snapshot, has_run)
        raise


def file_holding_run(path: Path, identity: str, specimen_id: str) -> Path:
    """Return the file in which to take over a run whose recorder died without noticing a lost file.

    That is the campaign under its new name. Failing that, a backup that has the run is restored to a new
    file. If there is neither, `path` is returned.
    """

    def has_run(campaign: Campaign) -> bool:
        return any(run.is_of(specimen_id) for run in campaign.runs())

    for file in files_with_identity(identity, path):
        with suppress(InputError), Campaign(file) as campaign:
            if has_run(campaign):
                return file
    for copy in copies_for(path):
        if copy.identity == identity and specimen_id in copy.specimens:
            with suppress(InputError), closing(snapshot_of_file(copy.path)) as snapshot:
                return rescue_campaign(path, folder_id=None, snapshot=snapshot, has_run=has_run)
    return path


def rescued_files(path: Path) -> list[Path]:
    """Return the readable files that rescues of this campaign have written beside it."""
    pattern = f"{glob.escape(path.stem)}{RESCUED}*{glob.escape(path.suffix)}"
    try:
        return sorted(file for file in path.parent.glob(pattern) if revision_of_file(file))
    except OSError:
        return []


def files_related_by_rescue(path: Path) -> list[Path]:
    """Return the other rescues of the same campaign, and then its original path, which may not exist."""
    original = path.with_name(_original_stem(path) + path.suffix)
    files = [*rescued_files(original), original]
    return [file for file in files if file != path]


def files_with_identity(identity: str, path: Path) -> Iterator[Path]:
    """Yield the files in the folder of `path` that hold this campaign. If `path` is one, it comes first."""
    with suppress(OSError):
        files = sorted(path.parent.iterdir(), key=lambda file: (file != path, file))
        for file in files:
            if not _may_be_campaign(file):
                continue
            revision = revision_of_file(file)
            if revision is None or revision.number == 0:  # It is no campaign, or it has an older format.
                continue
            if revision.identity == identity:
                yield file


def _may_be_campaign(file: Path) -> bool:
    # A hidden file is a scratch file of ours, or of a program that is copying the campaign.
    is_hidden = file.name.startswith(".")
    return file.is_file() and not is_hidden and not journal.is_companion(file)


def _find_or_write_beside(path: Path, snapshot: sqlite3.Connection, has_run: RunTest) -> Path:
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    # Rigs take turns here, so that the second one finds the file that the first one wrote.
    with in_turn(journal.companion(path, "lock-rescue")):
        identity = read_revision(snapshot).identity
        for file in files_with_identity(identity, path):
            with suppress(InputError), Campaign(file) as campaign:
                if has_run(campaign) and is_whole(campaign):
                    return file
        new_file = _unused_rescue_path(path)
        with written_beside(new_file, snapshot) as scratch:
            put_in_place(scratch, new_file)
        return new_file


def _unused_rescue_path(path: Path) -> Path:
    """Return the first of NAME-rescued, NAME-rescued-2 and so on that is free."""
    stem = _original_stem(path) + RESCUED
    candidate = path.with_name(f"{stem}{path.suffix}")
    number = 1
    while os.path.lexists(candidate):
        number += 1
        candidate = path.with_name(f"{stem}-{number}{path.suffix}")
    return candidate


def _original_stem(path: Path) -> str:
    """Return the campaign's name as it was before any rescue, without the suffix."""
    stem, _, _ = path.stem.partition(RESCUED)
    return stem


def _follow_renamed_folder(path: Path, folder_id: FileId | None) -> Path:
    """Return the path in the folder's new name, if the folder has been renamed. Otherwise return `path`."""
    if folder_id is None or file_id(path.parent) == folder_id:
        return path
    with suppress(OSError):
        for folder in path.parent.parent.iterdir():
            if file_id(folder) == folder_id:
                return folder / path.name
    return path
