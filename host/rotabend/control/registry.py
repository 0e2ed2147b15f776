"""The recorders of this user on this PC, so that a face that starts later can find them.

Each has a small file in a folder that only this user can read. It holds the key without which the recorder
takes no command.
"""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_state_path


class Address(NamedTuple):
    """Of a Unix socket or a named pipe."""

    name: str
    key: str
    campaign: str


def _folder() -> Path:
    return user_state_path("rotabend", appauthor=False) / "recorders"


@contextmanager
def registered(address: Address) -> Iterator[bool]:
    """Yields whether it could be written down. If not, only the face that started it can reach it."""
    path = _folder() / f"{os.getpid()}.json"
    written = False
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        path.unlink(missing_ok=True)
        with open(
            path, "x", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)
        ) as file:
            json.dump(address._asdict(), file)
        written = True
    try:
        yield written
    finally:
        with suppress(OSError):
            path.unlink()


def addresses() -> Iterator[tuple[Path, Address]]:
    """Each with its file. A recorder that was killed leaves its file behind."""
    for path in sorted(_folder().glob("*.json")):
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            address = Address(stored["name"], stored["key"], stored["campaign"])
        except (OSError, ValueError, KeyError):
            continue
        yield path, address


def campaigns_in_use() -> list[Path]:
    """Those whose recorder's process is still there."""
    from psutil import pid_exists

    return [
        Path(address.campaign)
        for path, address in addresses()
        if path.stem.isdigit() and pid_exists(int(path.stem))
    ]
