"""Restoring a backup in the window: offering one, asking for confirmation, and restoring it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from rotabend.campaign.checking import FileCondition, condition_of
from rotabend.campaign.copies import Copy, copies_for, describe, is_backup
from rotabend.campaign.offers import (
    best_copy,
    copy_text,
    is_a_guess,
    missing_results_warning,
    other_files_of_campaign,
    relatives_text,
)
from rotabend.campaign.restoring import RestorePlan, plan_restore, restore, restored_text
from rotabend.campaign.store import Campaign
from rotabend.gui.background import Job
from rotabend.gui.welcome import CAMPAIGN_FILES
from rotabend.gui.widgets import ask, choose_file
from rotabend.language.current import tr
from rotabend.language.message import Message, say, sentences
from rotabend.support.folders import campaigns_folder

Choices = dict[str, Callable[[], object]]


class _Problem(NamedTuple):
    text: Message
    has_backups: bool
    copy: Copy | None = None  # the one to offer
    relative: Path | None = None  # the same campaign, under another name


class Restorer:
    """Restores backups. It closes the window's campaign first, and then opens the restored one."""

    def __init__(
        self,
        window: QWidget,
        is_recording: Callable[[], bool],
        close_campaign: Callable[[], object],
        open_campaign: Callable[[Path], object],
    ) -> None:
        self._window = window
        self._job = Job(window)
        self._is_recording = is_recording
        self._close_campaign = close_campaign
        self.open_campaign = open_campaign

    def restore(self, path: Path, backup: Path) -> None:
        """Restore `backup` to `path`. If a file is there, first say what would be lost, and ask."""
        self._job.start(partial(plan_restore, path, backup), self._ask, partial(ask, self._window))

    def restore_under_a_name(self, backup: Path) -> None:
        """Ask for a file name, and restore `backup` to it."""
        name = str(campaigns_folder() / (tr("restored") + ".rotabend"))
        chosen = partial(self.restore, backup=backup)
        dialog = choose_file(self._window, CAMPAIGN_FILES, chosen, name, replaces=False)
        dialog.setWindowTitle(tr("Restore under a name"))

    def carry_out(self, plan: RestorePlan) -> None:
        """Restore with no further question. It refuses while this window records a test."""
        if self._is_recording():
            ask(self._window, say("A test is being recorded in this window: stop it first."))
            return

        def done(kept: Path | None) -> None:
            self.open_campaign(plan.path)
            ask(self._window, restored_text(plan, kept))

        self._close_campaign()
        self._job.start(partial(restore, plan), done, partial(ask, self._window))

    def _ask(self, plan: RestorePlan) -> None:
        if plan.present is FileCondition.MISSING:
            self.carry_out(plan)
            return
        text = sentences(copy_text(plan.copy, plan.path), plan.losses)
        ask(self._window, text, {tr("Restore the backup"): partial(self.carry_out, plan)})


class BackupOffer:
    """Checks a campaign in the background, and offers a backup only if something is wrong."""

    def __init__(self, window: QWidget, restorer: Restorer, show_backups: Callable[[Path], object]) -> None:
        self._window = window
        self._job = Job(window)
        self._restorer = restorer
        self._show_backups = show_backups
        self._last_offered: Path | None = None  # `look_once_at` does not repeat the offer for this campaign

    def look_at(self, path: Path, make_new: Callable[[], object] | None = None) -> None:
        """Check this campaign, and offer what would help. `make_new` adds a choice for a missing one."""
        if is_backup(path):
            text = say("{name} is a backup, so it can only be read.", name=path.name)
            restore_it = partial(self._restorer.restore_under_a_name, path)
            box = ask(self._window, text, {tr("Restore under a name…"): restore_it})
            box.defaultButton().setText(tr("Only read it"))
            return
        self._last_offered = None
        self._job.start(partial(_find_problem, path), partial(self._offer, path, make_new), str)

    def look_once_at(self, path: Path) -> None:
        """Like `look_at`, but the offer is not repeated. For an open campaign that can no longer be read."""
        if self._last_offered != path and not self._job.busy and not is_backup(path):
            self.look_at(path)

    def _offer(self, path: Path, make_new: Callable[[], object] | None, problem: _Problem | None) -> None:
        if problem is None:
            return
        self._last_offered = path
        text = problem.text
        choices: Choices = {}
        if problem.relative:
            name = problem.relative.name.replace("&", "&&")
            choices[tr("Open {name}", name=name)] = partial(self._restorer.open_campaign, problem.relative)
        if problem.copy:
            if path.exists():
                present = FileCondition.DAMAGED
            else:
                present = FileCondition.MISSING
            plan = RestorePlan(path, problem.copy, present)
            text = sentences(text, copy_text(problem.copy, path), plan.losses)
            choices[tr("Restore the backup")] = partial(self._restorer.carry_out, plan)
        if problem.has_backups:
            choices[tr("All backups…")] = partial(self._show_backups, path)
        if make_new:
            choices[tr("Make a new campaign")] = make_new
        if choices or path.exists():
            ask(self._window, text, choices)


def _find_problem(path: Path) -> _Problem | None:
    condition = condition_of(path)
    if condition is FileCondition.UNKNOWN:
        return None
    if condition is FileCondition.WHOLE:
        with Campaign(path) as campaign:
            warning = missing_results_warning(campaign)
        if not warning:
            return None
        return _Problem(warning, has_backups=bool(copies_for(path)))
    text = say("{path} is damaged.", path=path)
    if condition is FileCondition.MISSING:
        text = say("There is no campaign at {path}.", path=path)
    copy = best_copy(path)
    relatives = other_files_of_campaign(path)
    relative = None
    fullest = None
    if relatives:
        relative = relatives[0]
        fullest = describe(relative)
    if copy:
        relative_has_more = fullest and fullest.records > copy.records
        if is_a_guess(path, copy) or relative_has_more:
            copy = None  # it is not offered, but it stays in the list of all backups
    return _Problem(
        text=sentences(text, relatives_text(relatives)),
        has_backups=bool(copies_for(path, any_name=True)),
        copy=copy,
        relative=relative,
    )
