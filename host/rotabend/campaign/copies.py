"""The backup folders, and finding a campaign's copies in them.

A copy is `FOLDER/NAME-IDENTITY/NUMBER_TIME.rotabend`. The number gives the order, since a clock can be wrong.
Format 4 gave its copies no number, and named their folder for the campaign's path.
"""

import hashlib
import os
import re
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import IntEnum
from pathlib import Path, PureWindowsPath

from platformdirs import user_config_path, user_data_path

from rotabend.campaign.revisions import read_revision, revision_of_file
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.support.database import WITHOUT_JOURNAL, open_database
from rotabend.support.files import replacing, safe_name

# If a campaign's file is lost during a run, the run goes on in a file with this after the campaign's name.
RESCUED = "-rescued"
FOLDER_DIGITS = 8  # The name of a campaign's folder of copies ends in this many digits of its identity.

_TIME_FORMAT = "%Y-%m-%d_%H-%M-%S.%fZ"
_FILE_NAME = re.compile(r"(?:(?P<number>\d{6,})_)?(?P<time>\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d\.\d{6}Z)\.rotabend")
_FOLDER_NAME = re.compile(r"(.+)-[0-9a-f]{8}")

# A start, a verdict or an amendment: what it was, the number of its specimen, and its time.
# None of these ever changes, so two files can be compared by the records that they have.
RecordKey = tuple[str, int, float]
# Every format has these columns.
_RECORDS_QUERY = (
    "SELECT 'start', specimen, started_s FROM blocks"
    " UNION ALL SELECT outcome || cycles, specimen, time_s FROM verdicts"
    " UNION ALL SELECT kind, specimen, time_s FROM events WHERE kind = 'amendment'"
)


@dataclass(frozen=True)
class Copy:
    """A backup that can be opened. Only `checking.read_back` can say whether all of it is good."""

    path: Path
    number: int  # A later copy has a higher number. It is 0 if the file's name has none.
    taken_s: float  # Unix time by the PC's clock, which may have been wrong.
    identity: str  # The identity of its campaign: see `Revision`.
    revision: int
    origin: str | None  # The path of its campaign when it was copied. Format 4 did not keep this.
    specimens: tuple[str, ...]  # The ids, in the order of testing.
    records: frozenset[RecordKey]

    @property
    def order(self) -> tuple[int, int, float]:
        """A key for sorting, which is greater for a later copy."""
        return self.number, len(self.records), self.taken_s

    @property
    def campaign_name(self) -> str:
        """The file name of its campaign. For format 4, this is the `safe_name` of it, with no suffix."""
        if self.origin is None:
            name, _, _ = self.path.parent.name.rpartition("-")
            return name
        return PureWindowsPath(self.origin).name  # A Windows path takes either kind of slash.

    def covers(self, other: "Copy") -> bool:
        """Whether it has every start, verdict and amendment that the other has."""
        return self.records >= other.records

    def was_at(self, path: Path) -> bool:
        """Whether its campaign was at this path when it was copied."""
        if self.origin is None:
            return self.path.parent.name == _format_4_folder_name(path)
        return self.origin == canonical_path(path)

    def has_name_of(self, path: Path) -> bool:
        """Whether its campaign had the same file name as `path`, in any folder and in any case."""
        if self.origin is None:
            name = safe_name(path.stem)
        else:
            name = path.name
        return self.campaign_name.casefold() == name.casefold()


class _Relation(IntEnum):
    """How a copy relates to a file of the same identity. A lower value is a better one to restore from."""

    SAME_FILE = 0  # It was taken from that file, from a rescue of it, or from where it was before a move.
    SAME_NAME = 1  # It was taken from a file of the same name, which is still in its own folder.
    EARLIER_STATE = 2  # It was taken under another name, and has no record that the file lacks.
    OTHER = 3


def own_folder() -> Path:
    """Return the backup folder on this PC. It is used until one is chosen, and when the chosen one fails."""
    return user_data_path("rotabend", appauthor=False) / "backups"


def chosen_folder() -> Path | None:
    """Return the backup folder that the user chose, or None. It serves every campaign and every face."""
    try:
        text = _choice_file().read_text(encoding="utf-8").strip()
    except (OSError, UnicodeError):
        return None
    if not text:
        return None
    return Path(text)


def choose_folder(folder: Path) -> None:
    """Send later backups to this folder. Raises InputError if it is not there.

    The copies in the folders that were chosen before are still found.
    """
    check_present(folder)
    folder = folder.absolute()
    all_folders = dict.fromkeys([*_all_chosen_folders(), folder])
    _write_text(_earlier_choices_file(), "\n".join(map(str, all_folders)))
    _write_text(_choice_file(), str(folder))


def check_present(folder: Path) -> None:
    """Raise InputError if a chosen folder is not there.

    It must never be made. If its drive is unplugged, the backups would then fill the PC's own disk.
    """
    if not os.path.isdir(folder):  # noqa: PTH112 (unlike Path.is_dir, it never raises)
        raise InputError(
            say("The folder {folder} is not there: plug its drive in, or choose another.", folder=folder)
        )


def is_backup(path: Path) -> bool:
    """Whether a file and its folder have a backup's names. A moved or renamed one is a plain campaign."""
    if not _FILE_NAME.fullmatch(path.name):
        return False
    return bool(_FOLDER_NAME.fullmatch(path.absolute().parent.name))


def canonical_path(path: Path) -> str:
    """Return one text for every spelling of a path. It is valid UTF-8, which a file's name need not be."""
    return _resolved(path).encode(errors="replace").decode()


def file_name(number: int, taken_s: float) -> str:
    """Return the name of the copy with this number and this Unix time."""
    taken = datetime.fromtimestamp(taken_s, UTC)
    return f"{number:06}_{taken.strftime(_TIME_FORMAT)}.rotabend"


def number_of(file: Path) -> int:
    """Return the number in a copy's name. It is 0 for a copy of format 4, and for any other file."""
    match = _FILE_NAME.fullmatch(file.name)
    if match is None or match["number"] is None:
        return 0
    return int(match["number"])


def backup_files() -> Iterator[Path]:
    """Yield the copies of every campaign, from each backup folder that can be read."""
    folders = dict.fromkeys([own_folder(), *_all_chosen_folders()])
    for folder in folders:
        with suppress(OSError):
            for file in folder.glob("*/*.rotabend"):
                if is_backup(file):
                    yield file


def records_in(db: sqlite3.Connection) -> frozenset[RecordKey]:
    """Return a key for each start, verdict and amendment of an open campaign, as in `Copy.records`."""
    return frozenset(db.execute(_RECORDS_QUERY))


def latest_copy_of(identity: str) -> Copy | None:
    """Return the campaign's copy with the highest number. None if there is none, or it cannot be read."""
    folder_ending = identity[:FOLDER_DIGITS]
    files = [file for file in backup_files() if file.parent.name.endswith(folder_ending)]
    if not files:
        return None
    return describe(max(files, key=number_of))


def shared_path_parts(copy: Copy, path: Path) -> int:
    """Count the parts that `path` shares with the copy's origin, from the file's name upwards."""
    if copy.origin is None:
        return int(copy.has_name_of(path))
    origin_parts = PureWindowsPath(copy.origin.casefold()).parts
    path_parts = PureWindowsPath(canonical_path(path).casefold()).parts
    shared = 0
    for origin_part, path_part in zip(reversed(origin_parts), reversed(path_parts), strict=False):
        if origin_part != path_part:
            break
        shared += 1
    return shared


def describe(file: Path) -> Copy | None:
    """Describe any campaign's file, in a backup folder or not. Returns None if it cannot be read."""
    try:
        with closing(open_database(file, WITHOUT_JOURNAL)) as db:
            revision = read_revision(db)
            identity = revision.identity
            if not identity:  # An older format with no specimen has no identity.
                identity = file.parent.name
            origin = None
            if revision.number:
                (origin,) = db.execute("SELECT copied_from FROM campaign").fetchone()
            id_rows = db.execute("SELECT id FROM specimens ORDER BY number").fetchall()
            return Copy(
                path=file,
                number=number_of(file),
                taken_s=_taken_s(file),
                identity=identity,
                revision=revision.number,
                origin=origin,
                specimens=tuple(specimen_id for (specimen_id,) in id_rows),
                records=records_in(db),
            )
    except (sqlite3.Error, OSError, ValueError):
        return None


def describe_readable(files: Iterable[Path]) -> list[Copy]:
    """Describe each of the files, and leave out those that cannot be read."""
    descriptions = [describe(file) for file in files]
    return [copy for copy in descriptions if copy is not None]


def copies_for(path: Path, *, any_name: bool = False) -> list[Copy]:
    """Return the copies that could take the place of the file at `path`, the likeliest first.

    They are the copies of these campaigns, in this order:

    1. The campaign that is at `path`.
    2. Any campaign that was at `path` before.
    3. Any campaign of the same name that has gone from its own folder.
    4. With `any_name`, and only if there is none of the above: every campaign that has gone.
    """
    all_copies = describe_readable(backup_files())
    if not all_copies:
        return []
    all_copies.sort(key=lambda copy: copy.order, reverse=True)

    identities = []
    revision = revision_of_file(path)
    if revision:
        identities.append(revision.identity)
    identities += [copy.identity for copy in all_copies if copy.was_at(path)]
    same_name = [copy for copy in all_copies if copy.has_name_of(path)]
    same_name.sort(key=lambda copy: shared_path_parts(copy, path), reverse=True)
    identities += _missing_campaigns(same_name, all_copies)
    if any_name and not identities:
        identities = _missing_campaigns(all_copies, all_copies)

    found = []
    for identity in dict.fromkeys(identities):
        of_this_campaign = [copy for copy in all_copies if copy.identity == identity]
        found += _most_related_first(of_this_campaign, path)
    return found


def _most_related_first(copies: Sequence[Copy], path: Path) -> list[Copy]:
    """Sort the copies of one identity. A campaign that was copied by hand goes on in two files under it."""
    present = describe(path)
    rescue_prefix = canonical_path(path.with_name(f"{path.stem}{RESCUED}"))

    def relation_of(copy: Copy) -> _Relation:
        is_of_a_rescue = copy.origin is not None and copy.origin.startswith(rescue_prefix)
        if copy.was_at(path) or is_of_a_rescue:
            return _Relation.SAME_FILE
        if copy.has_name_of(path):
            if _has_gone(copy.identity, [copy]):
                return _Relation.SAME_FILE
            return _Relation.SAME_NAME
        if present and present.covers(copy):
            return _Relation.EARLIER_STATE
        return _Relation.OTHER

    return sorted(copies, key=relation_of)


def _missing_campaigns(candidates: Sequence[Copy], all_copies: Sequence[Copy]) -> list[str]:
    """Return the identities among the candidates whose campaigns have gone, in the same order."""
    identities = dict.fromkeys(copy.identity for copy in candidates)
    return [identity for identity in identities if _has_gone(identity, all_copies)]


def _has_gone(identity: str, copies: Sequence[Copy]) -> bool:
    """Whether a campaign is at none of the paths that these copies of it were taken from."""
    origins = {copy.origin for copy in copies if copy.identity == identity and copy.origin}
    for origin in origins:
        revision = revision_of_file(Path(origin))
        if revision and revision.identity == identity:
            return False
    return True


def _format_4_folder_name(path: Path) -> str:
    path_hash = hashlib.sha256(os.fsencode(_resolved(path))).hexdigest()
    return f"{safe_name(path.stem)}-{path_hash[:FOLDER_DIGITS]}"


def _resolved(path: Path) -> str:
    return os.path.normcase(os.path.realpath(path))


def _taken_s(file: Path) -> float:
    """Return the Unix time in a copy's name. For any other file, it is the time of the last change."""
    match = _FILE_NAME.fullmatch(file.name)
    if match is None:
        return file.stat().st_mtime
    taken = datetime.strptime(match["time"], _TIME_FORMAT)
    return taken.replace(tzinfo=UTC).timestamp()


def _all_chosen_folders() -> list[Path]:
    """Return the folders that were chosen before, and then the present choice. One may be listed twice."""
    lines = []
    with suppress(OSError, UnicodeError):
        lines = _earlier_choices_file().read_text(encoding="utf-8").splitlines()
    folders = [Path(line) for line in lines if line]
    present_choice = chosen_folder()
    if present_choice is not None:
        folders.append(present_choice)
    return folders


def _write_text(file: Path, text: str) -> None:
    with replacing(file) as scratch:
        scratch.write_text(text, encoding="utf-8")


def _choice_file() -> Path:
    return user_config_path("rotabend", appauthor=False) / "backup-folder.txt"


def _earlier_choices_file() -> Path:
    return _choice_file().with_name("backup-folders-used.txt")
