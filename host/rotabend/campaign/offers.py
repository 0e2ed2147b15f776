"""What a person is told of a campaign's copies, when its file is lost or lacks what they have."""

import glob
from contextlib import suppress
from pathlib import Path

from rotabend.campaign.checking import FileCondition, condition_of
from rotabend.campaign.copies import (
    Copy,
    copies_for,
    describe_readable,
    latest_copy_of,
    records_in,
    shared_path_parts,
)
from rotabend.campaign.rescue import files_related_by_rescue, files_with_identity, rescued_files
from rotabend.campaign.revisions import read_revision, revision_of_file
from rotabend.campaign.store import Campaign
from rotabend.language.durations import time_text
from rotabend.language.message import Message, say, say_plural, sentences, some_of


def good_copies(path: Path) -> list[Copy]:
    """Return the copies to list for this path, the likeliest first.

    Each was read back whole when it was made. To be quick, only its results are checked again, and no logs.
    """
    found = copies_for(path, any_name=True)
    return [copy for copy in found if _has_whole_results(copy)]


def best_copy(path: Path) -> Copy | None:
    """Return the copy to offer: the likeliest one that can be read back whole. None if there is none."""
    for copy in copies_for(path):
        if condition_of(copy.path) is FileCondition.WHOLE:
            return copy
    return None


def fuller_copy(path: Path, copy: Copy) -> Copy | None:
    """Return a good copy of the same file with a start, verdict or amendment that `copy` lacks, or None."""
    for other in copies_for(path):
        if other.identity != copy.identity or other.origin != copy.origin:
            continue
        if not copy.covers(other) and _has_whole_results(other):
            return other
    return None


def is_a_guess(path: Path, copy: Copy) -> bool:
    """Whether another campaign's copies fit this path as well as `copy` does. A person must then choose."""
    if copy.was_at(path):
        return False
    revision = revision_of_file(path)
    if revision and revision.identity == copy.identity:
        return False
    shared_parts = shared_path_parts(copy, path)
    of_other_campaigns = [other for other in copies_for(path) if other.identity != copy.identity]
    return any(shared_path_parts(other, path) >= shared_parts for other in of_other_campaigns)


def copy_text(copy: Copy, path: Path) -> Message:
    """Describe a copy: its date, its specimens, and where it was taken from if that was not `path`."""
    text = say_plural(
        "There is a good backup from {time}, with {count} specimen.",
        "There is a good backup from {time}, with {count} specimens.",
        len(copy.specimens),
        time=time_text(copy.taken_s),
    )
    details = []
    if copy.specimens:
        details.append(say("The latest is {id}.", id=copy.specimens[-1]))
    if copy.origin and not copy.was_at(path):
        details.append(say("It was taken from {path}.", path=copy.origin))
    return sentences(text, *details)


def other_files_of_campaign(path: Path) -> list[Path]:
    """Return the good files beside a lost campaign that hold the same campaign, the fullest first.

    They are its rescues, the file under a new name, and the copies that were kept when it was upgraded.
    """
    files = rescued_files(path)
    identities = dict.fromkeys(copy.identity for copy in copies_for(path) if copy.was_at(path))
    for identity in identities:
        files.extend(files_with_identity(identity, path))
    with suppress(OSError):
        files.extend(path.parent.glob(f"{glob.escape(path.name)}.format-*"))

    candidates = describe_readable(dict.fromkeys(files))
    candidates.sort(key=lambda candidate: len(candidate.records), reverse=True)
    relatives = []
    for candidate in candidates:
        if candidate.path == path:
            continue
        if condition_of(candidate.path, read_only=True, logs=False) is FileCondition.WHOLE:
            relatives.append(candidate.path)
    return relatives


def relatives_text(relatives: list[Path]) -> Message:
    """Name the files that `other_files_of_campaign` found. The message is empty if there are none."""
    if not relatives:
        return sentences()
    names = some_of([file.name for file in relatives])
    return say("The same campaign, or an earlier state of it, is in {names}, in that folder.", names=names)


def missing_results_warning(campaign: Campaign) -> Message:
    """Warn if the same campaign has results elsewhere that this file lacks. Otherwise the message is empty.

    That happens if a run went on in a rescued file, or if an old file was put back over a later one.
    """
    with campaign.reading() as db:
        revision = read_revision(db)
        records = records_in(db)
    others = describe_readable(files_related_by_rescue(campaign.path))
    latest_backup = latest_copy_of(revision.identity)
    if latest_backup:
        others.append(latest_backup)

    for other in others:
        if other.identity != revision.identity:
            continue
        if other.records <= records:
            continue
        other_has_all_of_ours = other.records > records
        # A restore raises the file's revision, so a file that was restored on purpose is not behind.
        # A copy is one revision past the file that it was taken from, so that much does not count.
        other_is_later = other.revision > revision.number + 1
        if other_has_all_of_ours and other_is_later:
            return say(
                "This file lacks results that the same campaign has in {path}. "
                "Use that one, unless you meant to leave them out.",
                path=_file_to_use(other, campaign.path),
            )
        if not other_has_all_of_ours and not _is_numbered_backup(other):
            return say(
                "This campaign has also gone on in {path}, and each file lacks something of the other. "
                "Keep to one, repeat the other's changes in it, and move the other away.",
                path=other.path,
            )
    return sentences()


def _file_to_use(other: Copy, path: Path) -> Path:
    """For a backup that was taken from another file than `path`, name that file and not the backup."""
    if not _is_numbered_backup(other):
        return other.path
    if other.origin and not other.was_at(path):
        return Path(other.origin)
    return other.path


def _is_numbered_backup(copy: Copy) -> bool:
    return copy.number > 0


def _has_whole_results(copy: Copy) -> bool:
    return condition_of(copy.path, logs=False) is FileCondition.WHOLE
