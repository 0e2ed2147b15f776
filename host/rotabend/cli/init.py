"""`rotabend init`: a rig file to fill in."""

import os
from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.output import JsonFlag, YesFlag, finish
from rotabend.errors import InputError


def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The rig file to write.")] = Path("rig.toml"),
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Write a commented rig file."""
    from rotabend.rig.file import save_rig
    from rotabend.rig.settings import Rig

    if os.path.lexists(file):
        raise InputError(f"{file} already exists and is left as it is: edit it, or give another file name.")
    save_rig(Rig(), file)
    text = f"Wrote {file}. Measure your rig's arm and set arm_mm there: every stress is in proportion to it."
    finish(text, {"rig": str(file.absolute())}, as_json)
