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
    """Open the desktop window. Qt is imported only here, so other commands start without it."""
    from rotabend.gui.app import launch

    launch(campaign)
