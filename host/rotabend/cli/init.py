"""`rotabend init`: a rig file to fill in."""

import os
from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.output import JsonFlag, YesFlag, finish
from rotabend.errors import InputError
from rotabend.language.current import current_language
from rotabend.language.message import say


def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help=say("The rig file to write."))] = Path(
        "rig.toml"
    ),
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Write a rig file with the default settings. Raises InputError if the name is taken."""
    from rotabend.rig.file import save_rig
    from rotabend.rig.settings import Rig

    if os.path.lexists(file):
        raise InputError(
            say("{path} already exists and is left as it is: edit it, or give another file name.", path=file)
        )
    save_rig(Rig(), file, current_language())
    text = say(
        "Wrote {path}. Measure your rig's arm and set arm_mm there: every stress is in proportion to it.",
        path=file,
    )
    finish(text, {"rig": str(file.absolute())}, as_json)
