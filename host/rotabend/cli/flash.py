"""`rotabend flash`: writing the firmware that comes with the program."""

import sys

from rotabend.cli.options import DiscardFlag, PortOption
from rotabend.cli.output import JsonFlag, YesFlag, confirm, finish
from rotabend.errors import InputError
from rotabend.language.current import tr
from rotabend.language.message import say


def flash(
    port: PortOption, discard: DiscardFlag = False, as_json: JsonFlag = False, yes: YesFlag = False
) -> None:
    """Write the firmware to a board and verify it. It asks first, unless --yes is given."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn

    from rotabend.control import flashing

    identity = flashing.check_before_flashing(port, discard=discard)
    if not yes:
        if not confirm(flashing.question(port, identity), default=False):
            raise InputError(say("Nothing was written."))
        flashing.check_before_flashing(port, discard=discard)  # the answer may have taken a long time
    console = Console(file=sys.stderr)
    columns = (tr("Writing the firmware"), BarColumn(), TaskProgressColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1)
        version = flashing.flash(
            port,
            lambda share: bar.update(task, completed=share),
            lambda: console.print(tr("The board was lost. Plug it in again, and the writing starts anew.")),
        )
    finish(flashing.done_text(version), {"firmware": version, "verified": True}, as_json)
