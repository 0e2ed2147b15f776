"""Keeping a campaign and its journal, the `-wal` file, together.

SQLite takes whatever has the journal's name for a file's newest changes. So a rename parts a file from its
journal, and the next file of the old name is ruined by it. But each change stores the revision that it began
from. So a journal is a file's own only if the file's revision is in it.
"""

import glob
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from rotabend.campaign.revisions import REVISION_TEXT, Revision, revision_of_file
from rotabend.support.lock import in_turn

# The layout is in section 4.1 of SQLite's "Database File Format".
_HEADER_BYTES = 32
_PAGE_SIZE = slice(8, 12)
_SALT = slice(16, 24)
_FRAME_HEADER_BYTES = 24
_FRAME_SALT = slice(8, 16)
_LARGEST_PAGE = 65536
_COMPANION = re.compile(r".+-(wal|shm|lock(-\w+)?)")


def companion(path: Path, ending: str) -> Path:
    """The file beside a campaign whose name has this ending, such as `wal`."""
    return Path(f"{os.path.realpath(path)}-{ending}")


def is_companion(file: Path) -> bool:
    return bool(_COMPANION.fullmatch(file.name))


def has_foreign_journal(path: Path, revision: Revision | None = None) -> bool:
    """Whether the journal beside the file continues another file, or an earlier state of this one.

    `revision` is the file's, if the caller has just read it.
    """
    journal = companion(path, "wal")
    if not journal.exists():
        return False
    if not path.is_file() or path.stat().st_size == 0:
        return True
    revision = revision or revision_of_file(path)
    while revision and _continues(journal, revision) is False:
        before = revision
        revision = revision_of_file(path)  # the journal may just have been copied in, and begun again
        if revision == before:
            return True
    return False


def settle(path: Path) -> None:
    """Before a campaign is opened or made: set aside a journal of another, and fetch its own.

    Raises OSError if a journal that is in the way cannot be moved.
    """
    if not (has_foreign_journal(path) or _stray_journal(path)):
        return
    with in_turn(companion(path, "lock")):
        if has_foreign_journal(path):
            names = (Path(f"{os.path.realpath(path)}.orphan-{number}") for number in count(1))
            move_companions(path, next(name for name in names if not companion(name, "wal").exists()))
        former = _stray_journal(path)
        if former:
            with suppress(OSError):  # the file is whole without it
                move_companions(former, path)


def move_companions(source: Path, target: Path) -> None:
    """The journal, its index and the recorders' locks. A program that has them open keeps them."""
    name = Path(os.path.realpath(source))
    locks = name.parent.glob(f"{glob.escape(name.name)}-lock-[0-9]*")
    # The journal goes last: until then, whoever opens either file waits for its turn in `settle`.
    for ending in (*(lock.name.removeprefix(f"{name.name}-") for lock in locks), "shm", "wal"):
        with suppress(FileNotFoundError):
            companion(source, ending).replace(companion(target, ending))


def _stray_journal(path: Path) -> Path | None:
    """The name that the file had before, if its journal still has that one."""
    own = companion(path, "wal")
    if own.exists():
        return None
    for journal in own.parent.glob("*-wal"):
        former = journal.with_name(journal.name.removesuffix("-wal"))
        revision = revision_of_file(path)
        if revision and revision.number and _continues(journal, revision) and has_foreign_journal(former):
            return former
    return None


def _continues(journal: Path, revision: Revision) -> bool | None:
    """None if that cannot be told.

    Then it is empty, an older rotabend or another program wrote it, or it was begun again while it was read.
    """
    header = _header_of(journal)
    verdict = None
    for found in _revisions_in(journal):
        is_upgrade = found.number == revision.number == 0
        if found == revision or is_upgrade:
            return True
        if found.identity != revision.identity:
            return False
        verdict = False
    if _header_of(journal) != header:
        return None
    return verdict


def _header_of(journal: Path) -> bytes:
    """SQLite gives it a new salt before it overwrites any frame."""
    with suppress(OSError), journal.open("rb") as file:
        return file.read(_HEADER_BYTES)
    return b""


def _revisions_in(journal: Path) -> Iterator[Revision]:
    with suppress(OSError), journal.open("rb") as file:
        header = file.read(_HEADER_BYTES)
        page_bytes = min(int.from_bytes(header[_PAGE_SIZE], "big"), _LARGEST_PAGE)
        while frame := file.read(_FRAME_HEADER_BYTES + page_bytes):
            if frame[_FRAME_SALT] != header[_SALT]:  # the rest is left from before it was begun again
                return
            yield from sorted(map(Revision.of, REVISION_TEXT.finditer(frame)))
