"""The lab's own command at the end of a run. The result goes to it as data, and no shell is involved."""

import json
import shutil
import subprocess
from collections.abc import Mapping

from rotabend.errors import InputError
from rotabend.support.system import split_command

_TIMEOUT_S = 60


def parse_hook(text: str) -> list[str]:
    """The command's words. It is checked now, since in two days nobody will be there to mend it."""
    try:
        words = split_command(text)
    except ValueError as error:
        raise InputError(
            f"The command for the end of the run cannot be read ({error}): check its quotes."
        ) from error
    program = shutil.which(words[0]) if words else None
    if program is None:
        raise InputError(
            f"The command for the end of the run, {text!r}, names no program: give its full path."
        )
    return [program, *words[1:]]


def run_hook(words: list[str], result: Mapping[str, object]) -> str:
    """Run it with the result as JSON on its standard input, and return what it printed or what went wrong."""
    try:
        done = subprocess.run(
            words,
            input=json.dumps(result).encode(),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=_TIMEOUT_S,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return f"The command for the end of the run failed: {error}"
    printed = done.stdout.decode(errors="replace").strip()
    if done.returncode:
        return f"The command for the end of the run failed with status {done.returncode}. {printed}".strip()
    return printed


def no_result(specimen_id: str, error: str) -> dict[str, object]:
    """What the command is given when a run ends with no verdict."""
    return {"specimen": specimen_id, "outcome": None, "error": error}
