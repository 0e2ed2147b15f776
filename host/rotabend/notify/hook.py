"""The lab's own command at the end of a run. The result goes to it as data, and no shell is involved."""

import json
import shutil
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

from rotabend.errors import InputError
from rotabend.language.message import say, sentences
from rotabend.support.os_errors import os_reason
from rotabend.support.system import program_command, split_command

_TIMEOUT_S = 60
_MOST_BYTES = 100_000


def parse_hook(text: str) -> list[str]:
    """The command's words, for `run_hook`. Raises InputError if it names no program that can be started.

    Call it before a run starts: when the run ends, nobody may be there to correct the command.
    """
    try:
        words = split_command(text)
    except ValueError as error:
        raise InputError(
            say("The command for the end of the run cannot be read: check its quotes.")
        ) from error
    program = None
    if words:
        program = shutil.which(words[0])
        if program is None and words[0].lower().endswith(".py") and Path(words[0]).is_file():
            return [sys.executable, *words]
    if program is None:
        raise InputError(
            say("The command for the end of the run names no program that can be found: give its full path.")
        )
    command = program_command(program)
    if command is None:
        raise InputError(
            say("The command for the end of the run is not a program: name the program that runs it first.")
        )
    return [*command, *words[1:]]


def run_hook(words: list[str], result: Mapping[str, object]) -> str:
    """Run it with the result as JSON on its standard input, and return what it printed or what went wrong."""
    try:
        # Files, since a child of the command could hold a pipe open for ever.
        with TemporaryFile() as given, TemporaryFile() as output:
            given.write(json.dumps(result).encode())
            given.seek(0)
            status = _wait(subprocess.Popen(words, stdin=given, stdout=output, stderr=subprocess.STDOUT))
            output.seek(0)
            printed = output.read(_MOST_BYTES).decode(errors="replace").strip()
    except OSError as error:
        return say("The command for the end of the run failed ({reason}).", reason=os_reason(error))
    if status is None:
        return say("The command for the end of the run failed: it took over {seconds} s.", seconds=_TIMEOUT_S)
    if status:
        failed = say("The command for the end of the run failed with status {status}.", status=status)
        return sentences(failed, printed)
    return printed


def _wait(process: "subprocess.Popen[bytes]") -> int | None:
    """None if it took too long. It is then ended, with all that it has started."""
    with suppress(subprocess.TimeoutExpired):
        return process.wait(_TIMEOUT_S)
    import psutil

    children = []
    with suppress(psutil.Error):
        children = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    for child in children:
        with suppress(psutil.Error):
            child.kill()
    process.wait()
    return None


def no_result(specimen_id: str, error: str) -> dict[str, object]:
    """What the command is given when a run ends with no verdict."""
    return {"specimen": specimen_id, "outcome": None, "error": error}
