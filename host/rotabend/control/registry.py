"""The recorders of this user on this PC, so that a face that starts later can find them.

Each has a small file in a folder that only this user can read. It holds the key without which the recorder
takes no command. Beside it is a lock, which the recorder holds for as long as it lives.
"""

import json
import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_state_path

from rotabend.support import lock
from rotabend.support.files import rename

UNKNOWN_PID = 0  # in the address of a recorder of campaign format 4

_PRIVATE_FOLDER_MODE = 0o700
_PRIVATE_FILE_MODE = 0o600
_LOCK_WAIT_S = 1.0


class Address(NamedTuple):
    """How to reach a recorder, and what it records. One of campaign format 4 gives only the first three."""

    name: str  # of a Unix socket or a named pipe
    key: str
    campaign: str
    port: str = ""
    specimen: str = ""
    identity: str = ""  # the campaign's
    pid: int = UNKNOWN_PID
    former_campaigns: tuple[str, ...] = ()  # the paths that its campaign has had during this run


def folder() -> Path:
    """The folder of the entries, their locks and their sockets. It may not exist yet."""
    return user_state_path("rotabend", appauthor=False) / "recorders"


def new_socket_path() -> Path:
    """A path for this process's socket. It begins with the process id, by which `remove` finds it."""
    return folder() / f"{os.getpid()}-{secrets.token_hex(2)}"


class Registration:
    """This process's entry. It exists from the first `publish` until `close`."""

    def __init__(self) -> None:
        self._path = folder() / f"{os.getpid()}.json"
        self._lock: lock.Lock | None = None

    def publish(self, address: Address) -> bool:
        """Write or replace the entry. After False, only the face that started the recorder can reach it."""
        draft = self._path.with_suffix(".draft")
        try:
            folder().mkdir(parents=True, exist_ok=True, mode=_PRIVATE_FOLDER_MODE)
            if self._lock is None:
                self._lock = lock.take(self._path.with_suffix(".lock"), _LOCK_WAIT_S)
            with open(draft, "w", encoding="utf-8", opener=_open_privately) as file:
                json.dump(address._asdict(), file)
            rename(draft, self._path)
        except (OSError, sqlite3.Error):
            return False
        return True

    def close(self) -> None:
        """Remove the entry, and release its lock. Faces that are connected stay connected."""
        with suppress(OSError):
            self._path.unlink()
        if self._lock:
            self._lock.release()


def addresses() -> Iterator[tuple[Path, Address]]:
    """Each entry's file and address. A recorder that was killed leaves its entry, so ask `is_alive`."""
    for path in sorted(folder().glob("*.json")):
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            known_fields = {key: stored[key] for key in Address._fields if key in stored}
            address = Address(**known_fields)
        except (OSError, ValueError, TypeError):
            continue
        yield path, address


def is_alive(file: Path) -> bool:
    """Whether the recorder of this entry still lives, even if it is frozen."""
    from psutil import pid_exists

    lock_file = file.with_suffix(".lock")
    if lock_file.exists():
        return lock.is_held(lock_file)
    # A recorder of campaign format 4 takes no lock. The file's name is its process id.
    return file.stem.isdigit() and pid_exists(int(file.stem))


def remove(file: Path) -> None:
    """Delete the entry of a recorder that has died, with its lock and its socket."""
    sockets = folder().glob(f"{file.stem}-*")
    for path in (file, file.with_suffix(".lock"), *sockets):
        with suppress(OSError):
            path.unlink()


def campaigns_in_use() -> list[Path]:
    """The campaign of each recorder that still lives."""
    return [Path(address.campaign) for file, address in addresses() if is_alive(file)]


def _open_privately(name: str, flags: int) -> int:
    return os.open(name, flags, _PRIVATE_FILE_MODE)
