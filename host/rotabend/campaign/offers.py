"""What a person is told of a campaign's copies, when its file is lost or lacks what they have."""

import glob
from contextlib import suppress
from pathlib import Path

from rotabend.campaign.checking import Condition, condition_of
from rotabend.campaign.copies import Copy, copies_for, describe, latest_copy_of, likeness, records_in
from rotabend.campaign.rescue import files_of, rescue_twins, rescued_files
from rotabend.campaign.revisions import read_revision, revision_of_file
from rotabend.campaign.store import Campaign
from rotabend.language.durations import time_text
from rotabend.language.message import Message, say, say_plural, sentences, some_of


def good_copies(path: Path) -> list[Copy]:
    """To list. Each was read back whole when it was made, and its results are read again now."""
    found = copies_for(path, any_name=True)
    return [copy for copy in found if condition_of(copy.path, logs=False) is Condition.WHOLE]


def best_copy(path: Path) -> Copy | None:
    """The one to offer, read back whole."""
    return next((copy for copy in copies_for(path) if condition_of(copy.path) is Condition.WHOLE), None)


def fuller_copy(path: Path, copy: Copy) -> Copy | None:
    """A good copy from the same place, with a start, a verdict or an amendment that this one lacks."""
    for other in copies_for(path):
        same_place = (other.identity, other.origin) == (copy.identity, copy.origin)
        if same_place and not copy.covers(other) and condition_of(other.path, logs=False) is Condition.WHOLE:
            return other
    return None


def is_a_guess(path: Path, copy: Copy) -> bool:
    """Whether the copies of another campaign have as good a claim to this path."""
    revision = revision_of_file(path)
    if copy.was_at(path) or (revision and revision.identity == copy.identity):
        return False
    rivals = [other for other in copies_for(path) if other.identity != copy.identity]
    return any(likeness(other, path) >= likeness(copy, path) for other in rivals)


def copy_text(copy: Copy, path: Path) -> Message:
    """Its date and its specimens, and where it was taken from if that was not `path`."""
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


def relatives_of(path: Path) -> list[Path]:
    """For a file that is lost: the same campaign under other names in its folder, the fullest first."""
    found = rescued_files(path)
    for identity in dict.fromkeys(copy.identity for copy in copies_for(path) if copy.was_at(path)):
        found += files_of(identity, path)
    with suppress(OSError):
        found += path.parent.glob(f"{glob.escape(path.name)}.format-*")
    described = filter(None, map(describe, dict.fromkeys(found)))
    fullest_first = sorted(described, key=lambda file: len(file.records), reverse=True)
    others = [file.path for file in fullest_first if file.path != path]
    return [file for file in others if condition_of(file, read_only=True, logs=False) is Condition.WHOLE]


def relatives_text(relatives: list[Path]) -> Message:
    if not relatives:
        return sentences()
    names = some_of([file.name for file in relatives])
    return say("The same campaign, or an earlier state of it, is in {names}, in that folder.", names=names)


def behind_text(campaign: Campaign) -> Message:
    """Empty unless the campaign went on without this file, which was moved, or put back over a later one."""
    with campaign.reading() as db:
        revision = read_revision(db)
        records = records_in(db)
    twins = filter(None, map(describe, rescue_twins(campaign.path)))
    for other in filter(None, [*twins, latest_copy_of(revision.identity)]):
        if other.identity != revision.identity or other.records <= records:
            continue
        is_backup = other.number > 0
        is_later = other.revision > revision.number + 1  # a file that was restored on purpose is not behind
        if other.records > records and is_later:
            where = other.path
            if is_backup and other.origin and not other.was_at(campaign.path):
                where = Path(other.origin)
            return say(
                "This file lacks results that the same campaign has in {path}. "
                "Use that one, unless you meant to leave them out.",
                path=where,
            )
        if not (is_backup or other.records > records):
            return say(
                "This campaign has also gone on in {path}, and each file lacks something of the other. "
                "Keep to one, repeat the other's changes in it, and move the other away.",
                path=other.path,
            )
    return sentences()
