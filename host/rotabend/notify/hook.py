"""The lab's own command at the end of a run. The result goes to it as data, and no shell is involved."""

import json
import shutil
import subprocess
from collections.abc import Mapping

from rotabend.errors import InputError
from rotabend.language.message import say, sentences
from rotabend.support.os_errors import os_reason
from rotabend.support.system import split_command

_TIMEOUT_S = 60


def parse_hook(text: str) -> list[str]:
    """The command's words. It is checked now, since in two days nobody will be there to mend it."""
    try:
        words = split_command(text)
    except ValueError as error:
        raise InputError(
            say("The command for the end of the run cannot be read: check its quotes.")
        ) from error
    program = shutil.which(words[0]) if words else None
    if program is None:
        raise InputError(
            say("The command for the end of the run names no program that can be found: give its full path.")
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
    except OSError as error:
        return say("The command for the end of the run failed ({reason}).", reason=os_reason(error))
    except subprocess.TimeoutExpired:
        return say("The command for the end of the run failed: it took over {seconds} s.", seconds=_TIMEOUT_S)
    printed = done.stdout.decode(errors="replace").strip()
    if done.returncode:
        failed = say(
            "The command for the end of the run failed with status {status}.", status=done.returncode
        )
        return sentences(failed, printed)
    return printed


def no_result(specimen_id: str, error: str) -> dict[str, object]:
    """What the command is given when a run ends with no verdict."""
    return {"specimen": specimen_id, "outcome": None, "error": error}
