"""Whole copies of a campaign, taken even during a run, and putting one back."""

import hashlib
import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from platformdirs import user_config_path, user_data_path

from rotabend.campaign import schema
from rotabend.errors import InputError
from rotabend.language.durations import time_text
from rotabend.language.message import Message, say
from rotabend.support.files import check_target, replacing, safe_name, writing

KEPT = 10  # copies of each campaign
_STAMP = "%Y-%m-%d_%H-%M-%S.%fZ"
_COPIES = "????-??-??_??-??-??.??????Z.rotabend"
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def own_folder() -> Path:
    """On this PC. It serves until the user chooses a folder, and while that one cannot be written."""
    return user_data_path("rotabend", appauthor=False) / "backups"


def _choice_file() -> Path:
    return user_config_path("rotabend", appauthor=False) / "backup-folder.txt"


def chosen_folder() -> Path | None:
    """One for all of this user's campaigns, in the window and the terminal alike."""
    with suppress(OSError, UnicodeError):
        text = _choice_file().read_text(encoding="utf-8").strip()
        return Path(text) if text else None
    return None


def choose_folder(folder: Path | None) -> None:
    if folder:
        _check_present(folder)
    with replacing(_choice_file()) as scratch:
        scratch.write_text(str(folder.absolute()) if folder else "", encoding="utf-8")


def copy_campaign(path: Path, out: Path) -> None:
    """One file, of one instant, and checked. The campaign itself is only read, whatever its format."""
    if not path.is_file():
        raise InputError(say("There is no campaign at {path}.", path=path))
    check_target(out, [path])
    # By way of this PC's disk: a slow drive would keep the campaign's journal from being emptied.
    with writing(out), TemporaryDirectory() as folder:
        local = Path(folder) / "copy"
        try:
            with closing(_open(path)) as source, closing(sqlite3.connect(local)) as copy:
                source.backup(copy)
                _check(copy)
                with copy:
                    copy.execute("UPDATE specimens SET heartbeat_s = NULL")
        except sqlite3.Error as error:
            reason = schema.storage_reason(error)
            problem = say("Cannot copy {path} ({reason}).", path=path, reason=reason)
            raise schema.unreadable(path, problem) from error
        with replacing(out) as scratch:
            shutil.copyfile(local, scratch)


def back_up(path: Path) -> Path:
    """Add a copy to the backup folder, and remove the oldest."""
    chosen = chosen_folder()
    try:
        if chosen:
            _check_present(chosen)
        return _add_copy(path, chosen or own_folder())
    except InputError:
        if chosen:
            with suppress(InputError):
                _add_copy(path, own_folder())
        raise


def is_damaged(path: Path) -> bool:
    """A file that is merely locked, or on a drive that is away, is not."""
    return _fault(path) in _DAMAGE


def latest_good_copy(path: Path) -> Path | None:
    folders = filter(None, (chosen_folder(), own_folder()))
    copies = [copy for folder in folders for copy in _copies(path, folder)]
    newest_first = sorted(copies, key=lambda copy: copy.name, reverse=True)
    return next((copy for copy in newest_first if _fault(copy, frozen=True) is None), None)


def replacement_for(path: Path) -> Path | None:
    """The copy to offer, if the campaign is damaged."""
    folders = filter(None, (chosen_folder(), own_folder()))
    has_copies = any(next(_copies(path, folder), None) for folder in folders)
    return latest_good_copy(path) if has_copies and is_damaged(path) else None


def was_emptied(path: Path) -> bool:
    """An empty file would otherwise be taken for a new campaign, whose copies would push the old ones out."""
    return path.exists() and not schema.exists(path) and latest_good_copy(path) is not None


def taken_s(copy: Path) -> float:
    return datetime.strptime(copy.stem, _STAMP).replace(tzinfo=UTC).timestamp()


def offer_text(copy: Path) -> Message:
    return say("There is a good backup from {time}.", time=time_text(taken_s(copy)))


def restore(path: Path) -> tuple[Path, Path | None]:
    """Put the latest good copy in the place of a damaged or lost campaign. Returns it, and the file kept."""
    if path.exists() and not is_damaged(path):
        raise InputError(say("{path} is not damaged, and will not be replaced.", path=path))
    copy = latest_good_copy(path)
    if copy is None:
        raise InputError(say("There is no good backup of {path}.", path=path))
    names = (path.with_name(f"{path.name}.damaged-{number}") for number in count(1))
    kept = next(name for name in names if not os.path.lexists(name))
    with replacing(path.with_name(f"{kept.name}.new")) as scratch:  # first, so that a full disk moves nothing
        shutil.copyfile(copy, scratch)
    with writing(path):
        existed = path.exists()
        for ending in ("", "-wal", "-shm"):
            with suppress(FileNotFoundError):
                Path(f"{path}{ending}").rename(f"{kept}{ending}")
        path.with_name(f"{kept.name}.new").rename(path)
    return copy, kept if existed else None


def _check_present(folder: Path) -> None:
    """It is never made, or the place of a drive that is away would fill the PC's own disk."""
    if not os.path.isdir(folder):  # noqa: PTH112 (it never raises)
        raise InputError(
            say("The folder {folder} is not there: plug its drive in, or choose another.", folder=folder)
        )


def _place(path: Path, folder: Path) -> Path:
    """Two campaigns may have one name."""
    where = hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()[:8]
    return folder / f"{safe_name(path.stem)}-{where}"


def _copies(path: Path, folder: Path) -> Iterator[Path]:
    with suppress(OSError):
        yield from _place(path, folder).glob(_COPIES)


def _add_copy(path: Path, folder: Path) -> Path:
    earlier = sorted(_copies(path, folder), reverse=True)
    out = _place(path, folder) / f"{datetime.now(UTC):{_STAMP}}.rotabend"
    copy_campaign(path, out)
    for old in earlier[KEPT - 1 :]:
        with suppress(OSError):
            old.unlink()
    return out


def _open(path: Path, *, frozen: bool = False) -> sqlite3.Connection:
    """Not mode=ro, which would leave the journal's files behind."""
    frozen |= not (os.access(path.parent, os.W_OK) or schema.exists(Path(f"{path}-wal")))
    options = "immutable=1" if frozen else "mode=rw"
    return sqlite3.connect(schema.uri_of(path, options), uri=True, timeout=schema.LOCK_WAIT_S)


def _check(db: sqlite3.Connection) -> None:
    ours = db.execute("PRAGMA application_id").fetchone()[0] == schema.APPLICATION_ID
    if not ours or db.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
        error = sqlite3.DatabaseError()
        error.sqlite_errorcode = sqlite3.SQLITE_CORRUPT
        raise error


def _fault(path: Path, *, frozen: bool = False) -> int | None:
    """SQLite's code for it."""
    try:
        with closing(_open(path, frozen=frozen)) as db:
            _check(db)
    except sqlite3.Error as error:
        return schema.error_code(error)
    return None
