"""Reading text in any encoding, and writing files whole or not at all, never over a campaign."""

import json
import os
import re
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.support.os_errors import os_reason
from rotabend.support.scratch import scratch_beside, sweep

_SQLITE_HEADER = b"SQLite format 3\0"
_RENAME_WAITS_S = (0.02, 0.05, 0.1, 0.3, 0.5)
# Windows drops a name's last dots and spaces.
_JOURNAL = re.compile(r"(.+)-(wal|shm|journal|lock(-\w+)?)[. ]*", re.IGNORECASE)
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|(com|lpt)[\d¹²³])$", re.IGNORECASE)


def is_database(path: Path) -> bool:
    """Whether the file is an SQLite database, as every campaign is."""
    try:
        return _is_database(path)
    except OSError:
        return False


def _is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    # An open campaign is known by its log: on POSIX, closing any handle on it would drop SQLite's locks.
    if os.path.lexists(f"{path.resolve()}-wal"):
        return True
    with path.open("rb") as file:
        return file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER


def decode(raw: bytes) -> str:
    """A file's text. Any 8-bit code page is read as Windows-1252, so only ASCII is sure to be right."""
    encoding = json.detect_encoding(raw)  # by the byte-order mark, or else by where the zero bytes stand
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        if encoding == "utf-8":
            return raw.decode("cp1252", errors="replace")
        return raw.decode(encoding, errors="replace")


def safe_name(text: str) -> str:
    """A file name made from a user's text, which cannot leave its folder on any system."""
    name = re.sub(r"[^\w-]+", "_", text).strip("_")[:48] or "unnamed"
    if _WINDOWS_DEVICES.match(name):
        return f"{name}_"
    return name


def check_target(path: Path, sources: Sequence[Path] = ()) -> None:
    """Refuse a place to write that is a campaign, its journal, one of `sources`, or no ordinary file."""
    with writing(path):
        if _is_database(path):
            raise InputError(
                say("{path} is a campaign and will not be overwritten: choose another name.", path=path)
            )
        for part in (path, *path.parents):  # even a folder of that name would lock the campaign out
            journal = _JOURNAL.fullmatch(part.name)
            if journal and is_database(part.parent / journal[1]):
                raise InputError(
                    say(
                        "{path} is part of the campaign {campaign}: choose another name.",
                        path=part,
                        campaign=journal[1],
                    )
                )
        if not path.exists():
            return
        if not path.is_file():
            raise InputError(
                say("Cannot write {path}, which is a folder or a device: choose another name.", path=path)
            )
        if any(source.exists() and path.samefile(source) for source in sources):
            raise InputError(
                say("{path} is being read and will not be overwritten: choose another name.", path=path)
            )


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn the system's refusal to write `path` into a message."""
    try:
        yield
    except OSError as error:
        raise InputError(
            say(
                "Cannot write {path} ({reason}): "
                "close it if another program has it open, or choose another place.",
                path=path,
                reason=os_reason(error),
            )
        ) from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which takes the place of `path` on success."""
    check_target(path)
    sweep(path.parent)
    with writing(path), scratch_beside(path) as scratch:
        yield scratch
        flush(scratch)
        rename(scratch, path)


@contextmanager
def replacing_all(
    paths: Sequence[Path], keeping: Sequence[Path], notice: tuple[Path, str]
) -> Iterator[dict[Path, Path]]:
    """Yield a scratch path for each of `paths`. On success all take their places, or else none does.

    With them, the files in `keeping` get `.old` after their names. No system renames several files at once.
    So a kill can leave some old and some new, though none missing. `notice` is a file, and its text, which
    is there for just as long as that can be so.
    """
    kept = {path: path.with_name(f"{path.name}.old") for path in keeping}
    notice_path, notice_text = notice
    for path in (*paths, *kept, *kept.values(), notice_path):
        check_target(path)
    for folder in {path.parent for path in paths}:
        sweep(folder)
    with ExitStack() as scratch_files:

        def scratch(path: Path) -> Path:
            with writing(path):
                return scratch_files.enter_context(scratch_beside(path))

        def second_name(path: Path) -> Path:
            other = scratch(path)
            with writing(path):
                rename(path, path)  # which does nothing, unless Excel has it open on Windows
                link_or_copy(path, other)
            return other

        new = {path: scratch(path) for path in paths}
        yield new
        for path in paths:
            with writing(path):
                flush(new[path])
        moves = {aside: second_name(path) for path, aside in kept.items()} | new
        leaving = [path for path in kept if path not in new]
        old = {path: second_name(path) for path in (*moves, *leaving) if path.exists()}
        with ExitStack() as undo:
            if not notice_path.exists():
                undo.callback(_put_back, None, notice_path)
            with writing(notice_path):
                notice_path.write_text(notice_text, encoding="utf-8")
            for path in (*moves, *leaving):
                with writing(path):
                    if path in moves:
                        rename(moves[path], path)
                    else:
                        path.unlink()
                undo.callback(_put_back, old.get(path), path)
            undo.pop_all()
        with writing(notice_path):
            notice_path.unlink()


def link_or_copy(source: Path, target: Path) -> None:
    """Give a file's contents a second name. A USB drive often has no hard links."""
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def rename(source: Path, target: Path) -> None:
    """Replace any file at `target`. It tries several times, since a virus scanner may hold a new file."""
    for wait_s in _RENAME_WAITS_S:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(wait_s)
    source.replace(target)


def _put_back(old: Path | None, place: Path) -> None:
    with writing(place):
        if old:
            rename(old, place)
        else:
            place.unlink(missing_ok=True)


def flush(path: Path) -> None:
    """Force the file onto the disk, so that a power cut cannot leave it empty.

    A network drive may report only now that it is full.
    """
    with path.open("rb+") as file:
        os.fsync(file.fileno())
