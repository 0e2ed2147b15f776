"""`rotabend backup`: copying a campaign, and putting a copy back."""

from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.options import CampaignArgument
from rotabend.cli.output import JsonFlag, YesFlag, finish, one_line
from rotabend.errors import InputError, UnreadableError
from rotabend.language.durations import time_text
from rotabend.language.message import Message, explain, say, sentences


def backup(
    campaign: CampaignArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help=say("Write the copy here, not in the backup folder."))
    ] = None,
    folder: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help=say("Make this the backup folder, for every campaign from now on.")),
    ] = None,
    restore: Annotated[
        bool, typer.Option("--restore", help=say("Replace a damaged campaign with its latest good backup."))
    ] = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    from rotabend.campaign import backups

    if out and (folder or restore):
        raise InputError(say("--out goes with neither --folder nor --restore: leave one out."))
    if folder:
        backups.choose_folder(folder)
    if restore:
        copy, kept = backups.restore(campaign)
        text = sentences(
            say("Restored {path} as it was on {time}.", path=campaign, time=time_text(backups.taken_s(copy))),
            say("The damaged file is kept as {path}.", path=kept) if kept else "",
        )
        finish(one_line(text), {"backup": str(copy), "damaged": kept and str(kept.absolute())}, as_json)
        return
    if out:
        backups.copy_campaign(campaign, out)
    copy = (out or backups.back_up(campaign)).absolute()
    finish(one_line(say("Copied the campaign to {path}", path=copy)), {"backup": str(copy)}, as_json)


def with_offer(error: UnreadableError) -> Message:
    from rotabend.campaign import backups

    path = Path(error.path)
    copy = backups.replacement_for(path)
    if copy is None:
        return explain(error)
    how = say("`rotabend backup {path} --restore` puts it in its place.", path=path)
    return sentences(error.args[0], backups.offer_text(copy), how)
