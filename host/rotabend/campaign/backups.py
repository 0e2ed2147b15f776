"""Making a backup, even during a run, and choosing which of the earlier ones to keep."""

import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import zip_longest
from pathlib import Path

from rotabend.campaign import copies, opening, upgrading
from rotabend.campaign.checking import FileCondition, condition_of
from rotabend.campaign.copies import Copy
from rotabend.campaign.revisions import read_revision
from rotabend.campaign.snapshots import check_written, put_in_place, snapshot_of_file, written_beside
from rotabend.errors import InputError
from rotabend.support.files import check_target, replacing, safe_name

# These copies of a campaign are kept: the most recent ones, and the last one of each day and of each month.
RECENT = 10
DAYS = 14
MONTHS = 12
MOST_BYTES = 2_000_000_000  # The copies of one campaign in one folder may take this much space.
FEWEST = 3  # This many copies are kept however large they are.

# Two copies are of the same day or month if these formats give the same text for their times.
_DAY_FORMAT = "%Y-%m-%d"
_MONTH_FORMAT = "%Y-%m"


def copy_campaign(path: Path, out: Path) -> None:
    """Copy a campaign, as it is at one instant, to the single file `out`. The copy has the same format.

    Raises InputError if the copy cannot be written, or cannot be read back.
    """
    with closing(snapshot_of_file(path)) as snapshot:
        check_target(out, [path])
        with _reporting_damage(path):
            _write_and_check(snapshot, out)


def back_up(path: Path) -> Path:
    """Add a copy to the backup folder, remove the copies that are no longer needed, and return the new one.

    If the chosen folder cannot be written, the copy goes to this PC's own folder, and InputError is still
    raised.
    """
    chosen_folder = copies.chosen_folder()
    with closing(snapshot_of_file(path)) as snapshot, _reporting_damage(path):
        upgrading.migrate(snapshot, upgrading.format_of(snapshot))
        # Without this, the text of an old revision could stay in the unused part of the page.
        snapshot.execute("PRAGMA secure_delete = ON")
        snapshot.execute("UPDATE campaign SET copied_from = ?", (copies.canonical_path(path),))
        if chosen_folder is None:
            return _add_copy(snapshot, path, copies.own_folder())
        try:
            copies.check_present(chosen_folder)
            return _add_copy(snapshot, path, chosen_folder)
        except InputError:
            with suppress(InputError):
                _add_copy(snapshot, path, copies.own_folder())
            raise


def copies_to_keep(latest_first: Sequence[Copy], size_of: Callable[[Copy], int]) -> list[Copy]:
    """Choose which copies of one campaign to keep. `size_of` gives the size of a copy in bytes.

    They are the recent ones, the last of each day and the last of each month, as far as there is room.
    A copy is also kept unless a later kept one has all of its results. So a worse copy never displaces a
    better one.
    """
    wanted: list[Copy] = []
    used_bytes = 0
    for copy in _most_wanted_first(latest_first):
        used_bytes += size_of(copy)
        if used_bytes <= MOST_BYTES or len(wanted) < FEWEST:
            wanted.append(copy)

    kept: list[Copy] = []
    for copy in latest_first:
        is_superseded = any(later.covers(copy) for later in kept)
        if copy in wanted or not is_superseded:
            kept.append(copy)
    return kept


def _most_wanted_first(latest_first: Sequence[Copy]) -> list[Copy]:
    """Take a recent, a daily and a monthly copy in turn, so that a lack of room shortens each list alike."""
    recent = latest_first[:RECENT]
    daily = _last_of_each_period(latest_first, _DAY_FORMAT)[:DAYS]
    monthly = _last_of_each_period(latest_first, _MONTH_FORMAT)[:MONTHS]
    ordered = []
    for one_of_each in zip_longest(recent, daily, monthly):
        for copy in one_of_each:
            if copy is not None and copy not in ordered:
                ordered.append(copy)
    return ordered


def _last_of_each_period(latest_first: Sequence[Copy], period_format: str) -> list[Copy]:
    """The clock can be wrong. So it only groups the copies into periods, and never decides their order."""
    last_by_period: dict[str, Copy] = {}
    for copy in latest_first:
        taken = time.gmtime(max(copy.taken_s, 0))
        period = time.strftime(period_format, taken)
        if period not in last_by_period:
            last_by_period[period] = copy
    return list(last_by_period.values())


@contextmanager
def _reporting_damage(path: Path) -> Iterator[None]:
    """If a copy fails because the campaign itself is damaged, report that, and not a fault of the drive."""
    try:
        yield
    except (InputError, sqlite3.Error, ValueError, KeyError) as error:
        if condition_of(path) is FileCondition.DAMAGED:
            raise opening.bad_record(path) from error
        raise


def _write_and_check(snapshot: sqlite3.Connection, out: Path) -> None:
    with written_beside(out, snapshot) as scratch:
        check_written(scratch, out)
        put_in_place(scratch, out)


def _add_copy(snapshot: sqlite3.Connection, path: Path, backup_folder: Path) -> Path:
    identity = read_revision(snapshot).identity
    folder = _folder_of_campaign(backup_folder, path, identity)
    out = folder / copies.file_name(_next_copy_number(), time.time())
    _write_and_check(snapshot, out)
    with suppress(OSError):
        _remove_old_copies(folder, identity)
    return out


def _folder_of_campaign(backup_folder: Path, path: Path, identity: str) -> Path:
    """Return the folder for one campaign's copies. An existing one is kept if the campaign is renamed."""
    ending = f"-{identity[: copies.FOLDER_DIGITS]}"
    with suppress(OSError):
        for existing in backup_folder.glob(f"*{ending}"):
            return existing
    return backup_folder / f"{safe_name(path.stem)}{ending}"


def _next_copy_number() -> int:
    """Return a number that is higher than that of any copy, in any folder.

    The last number is also noted on this PC, since the drive that has the last copy may be unplugged.
    """
    last_number_file = copies.own_folder() / "last-number.txt"
    last_number = max(map(copies.number_of, copies.backup_files()), default=0)
    with suppress(OSError, ValueError):
        noted_number = int(last_number_file.read_text(encoding="ascii"))
        last_number = max(last_number, noted_number)
    number = last_number + 1
    with suppress(InputError), replacing(last_number_file) as scratch:
        scratch.write_text(str(number), encoding="ascii")
    return number


def _remove_old_copies(folder: Path, identity: str) -> None:
    """Remove the copies that are not kept. A file with no number, or of another campaign, always stays."""
    numbered_files = [file for file in folder.iterdir() if copies.number_of(file)]
    numbered_files.sort(key=copies.number_of, reverse=True)
    own_copies = []
    unreadable_files = []
    for file in numbered_files:
        copy = copies.describe(file)
        if copy is None:
            unreadable_files.append(file)
        elif copy.identity == identity:
            own_copies.append(copy)

    kept = copies_to_keep(own_copies, size_of=lambda copy: copy.path.stat().st_size)
    unwanted = [copy.path for copy in own_copies if copy not in kept]
    # An unreadable file never takes the place of a good copy. It may only be busy, so the latest few stay.
    unwanted += unreadable_files[FEWEST:]
    for file in unwanted:
        with suppress(OSError):
            file.unlink()
