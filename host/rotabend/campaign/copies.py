"""The backup folders, and finding a campaign's copies in them.

A copy is `FOLDER/NAME-IDENTITY/NUMBER_TIME.rotabend`. The number gives the order, since a clock can be wrong.
Format 4 gave its copies no number, and named their folder for the campaign's path.
"""

import hashlib
import os
import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import takewhile
from pathlib import Path, PureWindowsPath

from platformdirs import user_config_path, user_data_path

from rotabend.campaign.revisions import read_revision, revision_of_file
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.support.database import AS_IT_LIES, open_database
from rotabend.support.files import replacing, safe_name

RESCUED = "-rescued"  # after the name of a campaign, in that of the file that a run has gone on in
_STAMP = "%Y-%m-%d_%H-%M-%S.%fZ"
_FILE_NAME = re.compile(r"(?:(\d{6,})_)?(\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d\.\d{6}Z)\.rotabend")
_FOLDER_NAME = re.compile(r"(.+)-[0-9a-f]{8}")
# Each start, verdict and amendment, by a time that never changes. Every format has these columns.
_RECORDS = (
    "SELECT 'start', specimen, started_s FROM blocks"
    " UNION ALL SELECT outcome || cycles, specimen, time_s FROM verdicts"
    " UNION ALL SELECT kind, specimen, time_s FROM events WHERE kind = 'amendment'"
)


@dataclass(frozen=True)
class Copy:
    """A backup that can be opened. `checking.read_back` says whether all of it is good."""

    path: Path
    number: int
    taken_s: float  # by the PC's clock
    identity: str
    revision: int
    origin: str | None  # the campaign's path then. Format 4 did not keep it
    specimens: tuple[str, ...]
    records: frozenset[tuple[str, int, float]]

    @property
    def order(self) -> tuple[int, int, float]:
        """Greater for a later copy."""
        return self.number, len(self.records), self.taken_s

    def covers(self, other: "Copy") -> bool:
        """Whether it has every start, verdict and amendment that the other has."""
        return self.records >= other.records

    def was_at(self, path: Path) -> bool:
        if self.origin is None:
            where = hashlib.sha256(os.fsencode(_resolved(path))).hexdigest()[:8]
            return self.path.parent.name == f"{safe_name(path.stem)}-{where}"
        return self.origin == place_of(path)

    def has_name_of(self, path: Path) -> bool:
        """Whether its campaign had the same name, in any folder."""
        if self.origin is None:
            return self.campaign_name.casefold() == safe_name(path.stem).casefold()
        return self.campaign_name.casefold() == path.name.casefold()

    @property
    def campaign_name(self) -> str:
        """Format 4 kept only what `safe_name` gives, without the suffix."""
        if self.origin is None:
            return self.path.parent.name.rpartition("-")[0]
        return PureWindowsPath(self.origin).name  # which takes either kind of slash


def own_folder() -> Path:
    """On this PC. It serves until the user chooses a folder, and while that one cannot be written."""
    return user_data_path("rotabend", appauthor=False) / "backups"


def chosen_folder() -> Path | None:
    """One for all of this user's campaigns, in the window and the terminal alike."""
    with suppress(OSError, UnicodeError):
        text = _choice_file().read_text(encoding="utf-8").strip()
        return Path(text) if text else None
    return None


def choose_folder(folder: Path) -> None:
    """The copies in the folders that were chosen before are still found."""
    check_present(folder)
    used = "\n".join(map(str, dict.fromkeys([*_folders_chosen(), folder.absolute()])))
    for file, text in ((_earlier_choices_file(), used), (_choice_file(), str(folder.absolute()))):
        with replacing(file) as scratch:
            scratch.write_text(text, encoding="utf-8")


def check_present(folder: Path) -> None:
    """It is never made, or the place of a drive that is away would fill the PC's own disk."""
    if not os.path.isdir(folder):  # noqa: PTH112 (it never raises)
        raise InputError(
            say("The folder {folder} is not there: plug its drive in, or choose another.", folder=folder)
        )


def is_backup(path: Path) -> bool:
    """By its name and its folder's. One that has been moved or renamed is a campaign like any other."""
    return bool(_FILE_NAME.fullmatch(path.name) and _FOLDER_NAME.fullmatch(path.absolute().parent.name))


def place_of(path: Path) -> str:
    """The same for every spelling of a path. It is UTF-8, which a file's name need not be."""
    return _resolved(path).encode(errors="replace").decode()


def file_name(number: int, taken_s: float) -> str:
    return f"{number:06}_{datetime.fromtimestamp(taken_s, UTC):{_STAMP}}.rotabend"


def number_of(file: Path) -> int:
    """0 for a copy that has none, and for any other file."""
    match = _FILE_NAME.fullmatch(file.name)
    return int(match[1] or 0) if match else 0


def backup_files() -> Iterator[Path]:
    """Of every campaign, in each folder that is there."""
    for folder in dict.fromkeys([own_folder(), *_folders_chosen()]):
        with suppress(OSError):
            yield from filter(is_backup, folder.glob("*/*.rotabend"))


def records_in(db: sqlite3.Connection) -> frozenset[tuple[str, int, float]]:
    return frozenset(db.execute(_RECORDS))


def latest_copy_of(identity: str) -> Copy | None:
    files = [file for file in backup_files() if file.parent.name.endswith(identity[:8])]
    return describe(max(files, key=number_of)) if files else None


def likeness(copy: Copy, path: Path) -> int:
    """How many parts of its campaign's path, from the file's name up, are those of `path`."""
    if copy.origin is None:
        return int(copy.has_name_of(path))
    parts = (reversed(PureWindowsPath(each.casefold()).parts) for each in (copy.origin, place_of(path)))
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(*parts, strict=False))))


def describe(file: Path) -> Copy | None:
    """None if it cannot be read. Any campaign's file can be described, in a backup folder or not."""
    try:
        with closing(open_database(file, AS_IT_LIES)) as db:
            revision = read_revision(db)
            origin = None
            if revision.number:
                (origin,) = db.execute("SELECT copied_from FROM campaign").fetchone()
            return Copy(
                path=file,
                number=number_of(file),
                taken_s=_taken_s(file),
                identity=revision.identity or file.parent.name,
                revision=revision.number,
                origin=origin,
                specimens=tuple(name for (name,) in db.execute("SELECT id FROM specimens ORDER BY number")),
                records=records_in(db),
            )
    except (sqlite3.Error, OSError, ValueError):
        return None


def copies_for(path: Path, *, any_name: bool = False) -> list[Copy]:
    """Those that could take the place of the file at `path`, the likeliest first.

    They are those of the campaign that is there, of any that was there, and of any of this name that has gone
    from its own place. If there are none, `any_name` gives those of every campaign that has gone.
    """
    copies = sorted(filter(None, map(describe, backup_files())), key=lambda copy: copy.order, reverse=True)
    revision = revision_of_file(path) if copies else None
    identities = [revision.identity] if revision else []
    identities += [copy.identity for copy in copies if copy.was_at(path)]
    most_alike_first = sorted(copies, key=lambda copy: -likeness(copy, path))
    namesakes = dict.fromkeys(copy.identity for copy in most_alike_first if copy.has_name_of(path))
    identities += [identity for identity in namesakes if _has_gone(identity, copies)]
    if any_name and not identities:
        everyone = dict.fromkeys(copy.identity for copy in copies)
        identities = [identity for identity in everyone if _has_gone(identity, copies)]
    found = []
    for identity in dict.fromkeys(identities):
        found += _own_line_first([copy for copy in copies if copy.identity == identity], path)
    return found


def _own_line_first(copies: Sequence[Copy], path: Path) -> list[Copy]:
    """A campaign that was copied by hand goes on in two places, under one identity."""
    present = describe(path)
    rescued = place_of(path.with_name(f"{path.stem}{RESCUED}"))

    def distance(copy: Copy) -> int:
        if copy.was_at(path) or (copy.origin or "").startswith(rescued):
            return 0
        if copy.has_name_of(path):
            return 0 if _has_gone(copy.identity, [copy]) else 1
        return 2 if present and present.covers(copy) else 3

    return sorted(copies, key=distance)


def _has_gone(identity: str, copies: Sequence[Copy]) -> bool:
    origins = {copy.origin for copy in copies if copy.identity == identity and copy.origin}
    present = (revision_of_file(Path(origin)) for origin in origins)
    return not any(revision and revision.identity == identity for revision in present)


def _resolved(path: Path) -> str:
    return os.path.normcase(os.path.realpath(path))


def _taken_s(file: Path) -> float:
    match = _FILE_NAME.fullmatch(file.name)
    if match is None:
        return file.stat().st_mtime
    return datetime.strptime(match[2], _STAMP).replace(tzinfo=UTC).timestamp()


def _folders_chosen() -> list[Path]:
    earlier = []
    with suppress(OSError, UnicodeError):
        earlier = _earlier_choices_file().read_text(encoding="utf-8").splitlines()
    return [Path(folder) for folder in (*earlier, chosen_folder()) if folder]


def _choice_file() -> Path:
    return user_config_path("rotabend", appauthor=False) / "backup-folder.txt"


def _earlier_choices_file() -> Path:
    return _choice_file().with_name("backup-folders-used.txt")
