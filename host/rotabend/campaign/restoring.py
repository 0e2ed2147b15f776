"""Putting a backup in a campaign's place. The present file is always kept."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from rotabend.campaign import journal, schema
from rotabend.campaign.checking import Condition, condition_of
from rotabend.campaign.copies import Copy, copies_for, describe, is_backup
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


@dataclass(frozen=True)
class Restoration:
    """What `restore` will do. Made by `plan_restore`."""

    path: Path
    copy: Copy
    present: Condition
    lost: tuple[str, ...] = ()  # the specimens that only the present file has
    changed: tuple[str, ...] = ()  # those that it has in another state
    other_losses: bool = False  # in the queue, or in the tests of materials
    fuller: Copy | None = None  # another backup, with results that this one lacks

    @property
    def losses(self) -> Message:
        """What would be lost, in words."""
        losses = []
        if self.lost:
            losses.append(say("The backup does not have {ids}.", ids=some_of(self.lost, 12)))
        if self.changed:
            losses.append(say("It lacks the later changes to {ids}.", ids=some_of(self.changed, 12)))
        if self.other_losses:
            losses.append(say("Its queue or its tests of materials are not the present ones."))
        if not losses and self.present is Condition.WHOLE:
            losses.append(say("Nothing would be lost."))
        if not losses:
            losses.append(say("Whatever was recorded after the backup is not in it."))
        if self.fuller:
            losses.append(
                say(
                    "The backup {path}, from {time}, has results that this one lacks.",
                    path=self.fuller.path,
                    time=time_text(self.fuller.taken_s),
                )
            )
        if self.present is not Condition.MISSING:
            losses.append(say("The present file is kept beside it."))
        return sentences(*losses)


def plan_restore(path: Path, source: Path | None = None) -> Restoration:
    """From `source`, which may be any campaign's file, or else from the best copy. Nothing is changed."""
    copy = _named_copy(path, source) if source else _default_copy(path)
    _check_free(path)
    plan = Restoration(path, copy, condition_of(path))
    if source is None:
        plan = replace(plan, fuller=fuller_copy(path, copy))
    if plan.present is Condition.UNKNOWN:
        Campaign(path).close()  # which says why
    with suppress(InputError), Campaign(path) as present, Campaign(copy.path, read_only=True) as backup:
        runs = _by_start(present)
        copied = _by_start(backup)
        plan = replace(plan, lost=tuple(run.specimen.id for key, run in runs.items() if key not in copied))
        changed = [
            run.specimen.id
            for key, run in runs.items()
            if key in copied and _story(present, run) != _story(backup, copied[key])
        ]
        plan = replace(plan, changed=tuple(changed))
        others = [(read_queue(each), read_materials(each)) for each in (present, backup)]
        plan = replace(plan, other_losses=others[0] != others[1] and any(others[0]))
    return plan


def restore(plan: Restoration) -> Path | None:
    """Returns the new name of the file that was there."""
    path = plan.path
    kept = None
    with ExitStack() as stack:
        snapshot = stack.enter_context(closing(snapshot_of_file(plan.copy.path)))
        # It is put back on purpose, so it is not behind the copies and files that have more.
        others = [*copies_for(path), *filter(None, map(describe, rescued_files(path)))]
        renumber(snapshot, max(each.revision for each in (plan.copy, *others)))
        scratch = stack.enter_context(written_beside(path, snapshot))  # first: a full disk then moves nothing
        _check_free(path)
        if path.exists():
            kept = next(name for name in _names_to_keep(plan) if not os.path.lexists(name))
            with writing(path):
                journal.settle(path)
                rename(path, kept)
                journal.move_companions(path, kept)
        put_in_place(scratch, path)
    return kept


def restored_text(plan: Restoration, kept: Path | None) -> Message:
    done = say("Restored {path} as it was on {time}.", path=plan.path, time=time_text(plan.copy.taken_s))
    if kept is None:
        return done
    return sentences(done, say("The file that was there is kept as {path}.", path=kept))


def _default_copy(path: Path) -> Copy:
    copy = best_copy(path)
    others = by_face(terminal=say("`rotabend backup {path} --list` shows them.", path=path))
    if copy is None and copies_for(path, any_name=True) != copies_for(path):
        raise InputError(
            say(
                "No backup has the name of {path}, but there are backups of campaigns that have gone.",
                path=path,
            ),
            others,
        )
    if copy is None:
        raise InputError(say("There is no good backup of {path}.", path=path))
    if is_a_guess(path, copy):
        raise InputError(say("Several campaigns of this name have backups: choose one with --from."), others)
    return copy


def _named_copy(path: Path, source: Path) -> Copy:
    if source.exists() and path.exists() and source.samefile(path):
        raise InputError(say("{path} cannot be restored from itself: name another file.", path=path))
    copy = describe(source) if condition_of(source, read_only=True) is Condition.WHOLE else None
    if copy is None:
        raise InputError(say("{path} is not a good backup: choose another.", path=source))
    return copy


def _check_free(path: Path) -> None:
    if is_backup(path):
        raise schema.read_only_backup(path)
    if has_recorder(path):
        raise InputError(say("A test is being recorded in {path}: stop it first.", path=path))
    if not path.is_file():
        check_target(path)


def _names_to_keep(plan: Restoration) -> Iterator[Path]:
    path = plan.path
    for number in count(1):
        if plan.present is Condition.DAMAGED:
            yield path.with_name(f"{path.name}.damaged-{number}")
        else:
            yield path.with_name(f"{path.stem}-before-restore-{number}{path.suffix}")


def _by_start(campaign: Campaign) -> dict[tuple[int, float], Run]:
    """A specimen keeps its number and its start when its id is corrected."""
    return {(campaign.number(run.specimen.id), run.blocks[0].started_s): run for run in campaign.runs()}


def _story(campaign: Campaign, run: Run) -> object:
    return replace(run, recording=False), campaign.events(run.specimen.id)
