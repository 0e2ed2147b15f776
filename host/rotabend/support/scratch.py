"""Hidden files that are written before they get their names. Those of a killed program are removed later."""

import os
import secrets
import shutil
import socket
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def scratch_beside(path: Path) -> Iterator[Path]:
    """Yield an unused name in the folder of `path`, with its suffix. Whatever is left there is removed."""
    scratch = path.parent / f"{_prefix()}{os.getpid()}-{secrets.token_hex(4)}{path.suffix}"
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        yield scratch
    finally:
        _remove(scratch)


def sweep(folder: Path) -> None:
    """Remove the scratch files whose program has died."""
    with suppress(OSError):
        for scratch in folder.glob(f"{_prefix()}*"):
            pid = scratch.name.removeprefix(_prefix()).partition("-")[0]
            if pid.isdigit() and not _is_alive(int(pid)):
                _remove(scratch)


def _remove(scratch: Path) -> None:
    with suppress(OSError):
        if scratch.is_dir():
            shutil.rmtree(scratch, ignore_errors=True)
        else:
            scratch.unlink()


def _prefix() -> str:
    """It names this PC, since another one may be writing in the same folder of the network."""
    return f".~{zlib.crc32(os.fsencode(socket.gethostname())):08x}-"


def _is_alive(pid: int) -> bool:
    from psutil import pid_exists

    return pid_exists(pid)
