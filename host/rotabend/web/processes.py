"""Slow work for the live page, in another process. A thread would hold Python's lock against the counts."""

import asyncio
import json
from collections.abc import Sequence
from contextlib import suppress
from subprocess import DEVNULL, PIPE

from rotabend.support.system import lower_priority


async def output_of(command: Sequence[str], given: object) -> bytes | None:
    """Run a command at a low priority, with `given` as JSON on its standard input.

    Returns its standard output, or None if it fails.
    """
    try:
        process = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL)
    except OSError:
        return None
    try:
        lower_priority(process.pid)
        answer, _ = await process.communicate(json.dumps(given).encode())
    finally:
        if process.returncode is None:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()
    if process.returncode:
        return None
    return answer
