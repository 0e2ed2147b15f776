"""`rotabend backup`: copying a campaign, listing its copies, and putting one back."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rotabend.cli.options import CampaignArgument
from rotabend.cli.output import JsonFlag, YesFlag, finish, may_ask, one_line, require_consent, table
from rotabend.errors import DamagedError, InputError, RotabendError, UnreadableError
from rotabend.language.durations import time_text
from rotabend.language.message import Message, explain, say, sentences, some_of
from rotabend.support.files import is_database

if TYPE_CHECKING:
    from rotabend.campaign.copies import Copy


def backup(
    campaign: CampaignArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help=say("Write the copy here, not in the backup folder."))
    ] = None,
    folder: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help=say("Make this the backup folder, for every campaign from now on.")),
    ] = None,
    listing: Annotated[
        bool, typer.Option("--list", help=say("Show its backups, with the date and the specimens of each."))
    ] = False,
    restore: Annotated[
        bool,
        typer.Option(
            "--restore", help=say("Put its latest good backup in its place. The present file is kept.")
        ),
    ] = False,
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help=say("The backup to restore, if not the latest.")),
    ] = None,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Copy the campaign, list its backups, or restore one. Flags that conflict raise InputError."""
    from rotabend.campaign import backups, copies

    if out and (folder or restore):
        raise InputError(say("--out goes with neither --folder nor --restore: leave one out."))
    if listing and (out or restore):
        raise InputError(say("--list goes with neither --out nor --restore: leave one out."))
    if source and not restore:
        raise InputError(say("--from names the backup to restore: add --restore."))
    if folder:
        copies.choose_folder(folder)
    if listing:
        _list(campaign, as_json)
    elif restore:
        _restore(campaign, source, as_json, yes)
    else:
        if out:
            backups.copy_campaign(campaign, out)
            copy = out.absolute()
        else:
            copy = backups.back_up(campaign).absolute()
        finish(one_line(say("Copied the campaign to {path}", path=copy)), {"backup": str(copy)}, as_json)


def with_offer(error: UnreadableError) -> Message:
    """The error's message. Where there is a backup, the offer of it takes the place of the remedy."""
    path = Path(error.path)
    is_lost = isinstance(error, DamagedError) or not path.exists()
    if is_lost:
        offer = _offer(path)
        if offer:
            return sentences(error.args[0], offer)
    return explain(error)


def before_adding_to(path: Path, yes: bool) -> None:
    """Call this before a command that makes its campaign if the file is missing.

    If a missing campaign has a backup, the user is told, and is asked before a new one is begun. Raises
    InputError if the answer is no.
    """
    if path.exists():
        return
    offer = _offer(path)
    if not offer:
        return
    print(one_line(sentences(say("There is no campaign at {path}.", path=path), offer)), file=sys.stderr)
    if may_ask(yes):
        require_consent(say("Begin a new campaign under this name?"), yes)


def warn_if_behind(path: Path) -> None:
    """Say so if the campaign has gone on in another file. The command itself refuses a bad file."""
    if not is_database(path):
        return

    from rotabend.campaign.offers import missing_results_warning
    from rotabend.campaign.store import Campaign

    with suppress(RotabendError), Campaign(path) as campaign:
        if campaign.is_read_only:
            return
        warning = missing_results_warning(campaign)
        if warning:
            print(one_line(warning), file=sys.stderr)


def _offer(path: Path) -> Message:
    """How to get this campaign back from a backup or another file. Empty if there is neither."""
    from rotabend.campaign.copies import copies_for
    from rotabend.campaign.offers import (
        best_copy,
        copy_text,
        is_a_guess,
        other_files_of_campaign,
        relatives_text,
    )

    copy = best_copy(path)
    offer = sentences()
    if copy and is_a_guess(path, copy):
        offer = say(
            "Several campaigns of this name have backups. `rotabend backup {path} --list` shows them, and "
            "--restore --from FILE puts one in its place.",
            path=path,
        )
    elif copy:
        how = say("`rotabend backup {path} --restore` puts it in its place, and --list shows all.", path=path)
        offer = sentences(copy_text(copy, path), how)
    elif path.exists() and copies_for(path, any_name=True):
        offer = say(
            "If it had another name before, `rotabend backup {path} --list` may show its backups.", path=path
        )
    return sentences(relatives_text(other_files_of_campaign(path)), offer)


def _list(path: Path, as_json: bool) -> None:
    from rotabend.campaign.offers import good_copies, relatives_text
    from rotabend.campaign.rescue import rescued_files

    copies = good_copies(path)
    lines = [one_line(say("There is no good backup of {path}.", path=path))]
    if copies:
        how = say("To put one in its place: `rotabend backup {path} --restore --from FILE`.", path=path)
        lines = [_table(copies), one_line(how)]
    lines.append(one_line(relatives_text(rescued_files(path))))
    finish("\n".join(filter(None, lines)), {"backups": [_summary(copy) for copy in copies]}, as_json)


def _table(copies: Sequence["Copy"]) -> str:
    """A table for each campaign and place, since a name may have been used again, or a file copied."""
    count = say("Specimens")
    parts = []
    for source in dict.fromkeys((copy.identity, copy.origin) for copy in copies):
        own = [copy for copy in copies if (copy.identity, copy.origin) == source]
        rows = [
            (
                time_text(copy.taken_s),
                str(len(copy.specimens)),
                some_of(copy.specimens[::-1], 3),
                str(copy.path),
            )
            for copy in own
        ]
        parts.append(one_line(say("Backups of {path}", path=own[0].origin or own[0].campaign_name)))
        parts.append(table((say("Date"), count, say("The latest"), say("File")), rows, right=(count,)) + "\n")
    return "\n".join(parts)


def _summary(copy: "Copy") -> dict[str, object]:
    return {
        "backup": str(copy.path),
        "time_s": copy.taken_s,
        "specimens": copy.specimens,
        "identity": copy.identity,
        "campaign": copy.origin,
    }


def _restore(path: Path, source: Path | None, as_json: bool, yes: bool) -> None:
    from rotabend.campaign.checking import FileCondition
    from rotabend.campaign.offers import copy_text
    from rotabend.campaign.restoring import plan_restore, restore, restored_text

    plan = plan_restore(path, source)
    print(one_line(sentences(copy_text(plan.copy, path), plan.losses)), file=sys.stderr)
    # A script that restores a damaged campaign needs no --yes.
    asks_about_damaged = plan.present is FileCondition.DAMAGED and may_ask(yes)
    if plan.present is FileCondition.WHOLE or asks_about_damaged:
        require_consent(say("Restore it?"), yes)
    kept = restore(plan)
    kept_at = None
    if kept:
        kept_at = str(kept.absolute())
    damaged_at = None
    if plan.present is FileCondition.DAMAGED:
        damaged_at = kept_at
    result = {
        "backup": str(plan.copy.path),
        "kept": kept_at,
        "damaged": damaged_at,
        "lost": plan.lost,
        "changed": plan.changed,
    }
    finish(one_line(restored_text(plan, kept)), result, as_json)
