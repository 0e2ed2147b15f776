"""`rotabend gui`: the desktop window."""

from pathlib import Path
from typing import Annotated

import typer

from rotabend.language.message import say


def gui(
    campaign: Annotated[
        Path | None, typer.Argument(metavar="[CAMPAIGN]", help=say("By default, the last one that was open."))
    ] = None,
) -> None:
    from rotabend.gui.app import launch

    launch(campaign)
