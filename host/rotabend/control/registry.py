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


class Address(NamedTuple):
    """Of a recorder. Those of format 4 give only the first three."""

    name: str  # of a Unix socket or a named pipe
    key: str
    campaign: str
    port: str = ""
    specimen: str = ""
    identity: str = ""  # the campaign's
    pid: int = 0
    former_campaigns: tuple[str, ...] = ()  # the paths that its campaign has had during this run


def folder() -> Path:
    return user_state_path("rotabend", appauthor=False) / "recorders"


def new_socket_path() -> Path:
    return folder() / f"{os.getpid()}-{secrets.token_hex(2)}"


class Registration:
    """This process's entry."""

    def __init__(self) -> None:
        self._path = folder() / f"{os.getpid()}.json"
        self._lock: lock.Lock | None = None

    def publish(self, address: Address) -> bool:
        """Whether it could be written down. If not, only the face that started it can reach it."""
        draft = self._path.with_suffix(".draft")
        try:
            folder().mkdir(parents=True, exist_ok=True, mode=0o700)
            self._lock = self._lock or lock.take(self._path.with_suffix(".lock"), 1.0)
            with open(draft, "w", encoding="utf-8", opener=_for_this_user) as file:
                json.dump(address._asdict(), file)
            rename(draft, self._path)
        except (OSError, sqlite3.Error):
            return False
        return True

    def close(self) -> None:
        with suppress(OSError):
            self._path.unlink()
        if self._lock:
            self._lock.release()


def addresses() -> Iterator[tuple[Path, Address]]:
    """Each with its file. A recorder that was killed leaves its file behind."""
    for path in sorted(folder().glob("*.json")):
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            address = Address(**{key: stored[key] for key in Address._fields if key in stored})
        except (OSError, ValueError, TypeError):
            continue
        yield path, address


def is_alive(file: Path) -> bool:
    """Whether the recorder of this entry still lives, even if it is frozen."""
    from psutil import pid_exists

    if file.with_suffix(".lock").exists():
        return lock.is_held(file.with_suffix(".lock"))
    return file.stem.isdigit() and pid_exists(int(file.stem))  # one of format 4, which takes no lock


def remove(file: Path) -> None:
    """The entry of a recorder that has died."""
    for each in (file, file.with_suffix(".lock"), *folder().glob(f"{file.stem}-*")):
        with suppress(OSError):
            each.unlink()


def campaigns_in_use() -> list[Path]:
    """Those whose recorder's process is still there."""
    return [Path(address.campaign) for file, address in addresses() if is_alive(file)]


def _for_this_user(name: str, flags: int) -> int:
    return os.open(name, flags, 0o600)
