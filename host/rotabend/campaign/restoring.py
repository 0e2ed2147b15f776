"""Putting a backup in a campaign's place. The present file is always kept."""

import os
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from rotabend.campaign import journal, opening
from rotabend.campaign.checking import FileCondition, condition_of
from rotabend.campaign.copies import Copy, copies_for, describe, describe_readable, is_backup
from rotabend.campaign.materials import read_materials
from rotabend.campaign.offers import best_copy, fuller_copy, is_a_guess
from rotabend.campaign.queued import read_queue
from rotabend.campaign.rescue import rescued_files
from rotabend.campaign.revisions import renumber
from rotabend.campaign.run import Run
from rotabend.campaign.snapshots import put_in_place, snapshot_of_file, written_beside
from rotabend.campaign.store import Campaign, has_recorder
from rotabend.errors import InputError
from rotabend.language.durations import time_text
from rotabend.language.message import Message, by_face, say, sentences, some_of
from rotabend.support.files import check_target, rename, writing

_MOST_IDS_LISTED = 12


@dataclass(frozen=True)
class RestorePlan:
    """What `restore` will do, and what would be lost by it. `plan_restore` makes it."""

    path: Path  # The file to replace.
    copy: Copy  # The backup to put there.
    present: FileCondition  # The condition of the file that is at `path`.
    lost: tuple[str, ...] = ()  # The ids of the specimens that only the present file has.
    changed: tuple[str, ...] = ()  # The ids of the specimens that differ between the two.
    other_losses: bool = False  # The present file has a queue or tests of materials, and the backup's differ.
    fuller: Copy | None = None  # Another backup, which has results that this one lacks.

    @property
    def losses(self) -> Message:
        """What would be lost, in words, for the person who must confirm the restore."""
        parts = []
        if self.lost:
            parts.append(say("The backup does not have {ids}.", ids=some_of(self.lost, _MOST_IDS_LISTED)))
        if self.changed:
            changed_ids = some_of(self.changed, _MOST_IDS_LISTED)
            parts.append(say("It lacks the later changes to {ids}.", ids=changed_ids))
        if self.other_losses:
            parts.append(say("Its queue or its tests of materials are not the present ones."))
        if not parts:
            if self.present is FileCondition.WHOLE:
                parts.append(say("Nothing would be lost."))
            else:
                parts.append(say("Whatever was recorded after the backup is not in it."))
        if self.fuller:
            parts.append(
                say(
                    "The backup {path}, from {time}, has results that this one lacks.",
                    path=self.fuller.path,
                    time=time_text(self.fuller.taken_s),
                )
            )
        if self.present is not FileCondition.MISSING:
            parts.append(say("The present file is kept beside it."))
        return sentences(*parts)


def plan_restore(path: Path, source: Path | None = None) -> RestorePlan:
    """Work out what a restore to `path` would do. Nothing is changed.

    `source` may be any campaign's file. Without it, the best backup is chosen. Raises InputError if there is
    no good backup, or if `path` cannot be replaced.
    """
    if source is None:
        copy = _default_copy(path)
    else:
        copy = _named_copy(path, source)
    _check_replaceable(path)
    plan = RestorePlan(path, copy, present=condition_of(path))
    if source is None:
        plan = replace(plan, fuller=fuller_copy(path, copy))
    if plan.present is FileCondition.UNKNOWN:
        Campaign(path).close()  # Opening it raises the error that says why it could not be checked.

    # The present file may be damaged. The plan is updated after each step, to keep what could be compared.
    with suppress(InputError), Campaign(path) as present, Campaign(copy.path, read_only=True) as backup:
        present_runs = _runs_by_start(present)
        backup_runs = _runs_by_start(backup)
        lost = [run.specimen.id for start, run in present_runs.items() if start not in backup_runs]
        plan = replace(plan, lost=tuple(lost))

        changed = []
        for start, run in present_runs.items():
            if start not in backup_runs:
                continue
            if _stored_state(present, run) != _stored_state(backup, backup_runs[start]):
                changed.append(run.specimen.id)
        plan = replace(plan, changed=tuple(changed))

        plan = replace(plan, other_losses=_loses_queue_or_materials(present, backup))
    return plan


def restore(plan: RestorePlan) -> Path | None:
    """Carry out a plan. Returns the new name of the file that was there, or None if there was none.

    Raises InputError if the backup cannot be written, or if a test has begun in the campaign meanwhile.
    """
    path = plan.path
    kept = None
    with closing(snapshot_of_file(plan.copy.path)) as snapshot:
        # The backup is put back on purpose, so it must not later be reported as behind its other copies.
        renumber(snapshot, _highest_revision(plan))
        # The new file is written first, so that a full disk leaves the present file where it is.
        with written_beside(path, snapshot) as scratch:
            _check_replaceable(path)
            if path.exists():
                kept = _move_aside(plan)
            put_in_place(scratch, path)
    return kept


def restored_text(plan: RestorePlan, kept: Path | None) -> Message:
    """Report a finished restore. `kept` is what `restore` returned."""
    done = say("Restored {path} as it was on {time}.", path=plan.path, time=time_text(plan.copy.taken_s))
    if kept is None:
        return done
    return sentences(done, say("The file that was there is kept as {path}.", path=kept))


def _default_copy(path: Path) -> Copy:
    """Return the best backup. Raises InputError if there is none, or if a person must choose."""
    copy = best_copy(path)
    how_to_list = by_face(terminal=say("`rotabend backup {path} --list` shows them.", path=path))
    if copy is None and copies_for(path, any_name=True) != copies_for(path):
        raise InputError(
            say(
                "No backup has the name of {path}, but there are backups of campaigns that have gone.",
                path=path,
            ),
            how_to_list,
        )
    if copy is None:
        raise InputError(say("There is no good backup of {path}.", path=path))
    if is_a_guess(path, copy):
        raise InputError(
            say("Several campaigns of this name have backups: choose one with --from."), how_to_list
        )
    return copy


def _named_copy(path: Path, source: Path) -> Copy:
    if source.exists() and path.exists() and source.samefile(path):
        raise InputError(say("{path} cannot be restored from itself: name another file.", path=path))
    copy = None
    if condition_of(source, read_only=True) is FileCondition.WHOLE:
        copy = describe(source)
    if copy is None:
        raise InputError(say("{path} is not a good backup: choose another.", path=source))
    return copy


def _check_replaceable(path: Path) -> None:
    if is_backup(path):
        raise opening.read_only_backup(path)
    if has_recorder(path):
        raise InputError(say("A test is being recorded in {path}: stop it first.", path=path))
    if not path.is_file():
        check_target(path)


def _highest_revision(plan: RestorePlan) -> int:
    """Return the highest revision number among the backup, the campaign's other copies and its rescues."""
    copies = [plan.copy]
    copies += copies_for(plan.path)
    copies += describe_readable(rescued_files(plan.path))
    return max(copy.revision for copy in copies)


def _move_aside(plan: RestorePlan) -> Path:
    """Give the present file and its journal a new name, and return that name."""
    path = plan.path
    kept = _unused_path_for_present_file(plan)
    with writing(path):
        journal.pair_with_file(path)
        rename(path, kept)
        journal.move_companions(path, kept)
    return kept


def _unused_path_for_present_file(plan: RestorePlan) -> Path:
    path = plan.path
    number = 1
    while True:
        if plan.present is FileCondition.DAMAGED:
            candidate = path.with_name(f"{path.name}.damaged-{number}")
        else:
            candidate = path.with_name(f"{path.stem}-before-restore-{number}{path.suffix}")
        if not os.path.lexists(candidate):
            return candidate
        number += 1


def _runs_by_start(campaign: Campaign) -> dict[tuple[int, float], Run]:
    """Key each run by its specimen's number and its start. Unlike the id, these cannot be amended."""
    runs = {}
    for run in campaign.runs():
        start = (campaign.number(run.specimen.id), run.blocks[0].started_s)
        runs[start] = run
    return runs


def _stored_state(campaign: Campaign, run: Run) -> object:
    """Return a value that is equal for two files if they hold the same run, with the same events."""
    return replace(run, recording=False), campaign.events(run.specimen.id)


def _loses_queue_or_materials(present: Campaign, backup: Campaign) -> bool:
    queue = read_queue(present)
    materials = read_materials(present)
    if not queue and not materials:
        return False
    return queue != read_queue(backup) or materials != read_materials(backup)
