"""Making a backup, even during a run, and choosing which of the earlier ones to keep."""

import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import chain, zip_longest
from pathlib import Path

from rotabend.campaign import copies, schema, upgrading
from rotabend.campaign.checking import Condition, condition_of
from rotabend.campaign.copies import Copy
from rotabend.campaign.revisions import read_revision
from rotabend.campaign.snapshots import check_written, put_in_place, snapshot_of_file, written_beside
from rotabend.errors import InputError
from rotabend.support.files import check_target, replacing, safe_name

RECENT = 10
DAYS = 14
MONTHS = 12
MOST_BYTES = 2_000_000_000  # of one campaign's copies in one folder
FEWEST = 3  # that are kept, however large they are


def copy_campaign(path: Path, out: Path) -> None:
    """One file, of one instant, and read back. It has the campaign's own format."""
    with closing(snapshot_of_file(path)) as snapshot:
        check_target(out, [path])
        with _damage_named(path):
            _write(snapshot, out)


def back_up(path: Path) -> Path:
    """Add a copy to the backup folder. If that one fails, it goes to this PC, and the fault is raised."""
    chosen = copies.chosen_folder()
    with closing(snapshot_of_file(path)) as snapshot, _damage_named(path):
        upgrading.migrate(snapshot, upgrading.format_of(snapshot))
        snapshot.execute("PRAGMA secure_delete = ON")  # or an old revision could stay in the page
        snapshot.execute("UPDATE campaign SET copied_from = ?", (copies.place_of(path),))
        if chosen is None:
            return _add_copy(snapshot, path, copies.own_folder())
        try:
            copies.check_present(chosen)
            return _add_copy(snapshot, path, chosen)
        except InputError:
            with suppress(InputError):
                _add_copy(snapshot, path, copies.own_folder())
            raise


def copies_to_keep(latest_first: Sequence[Copy], size_of: Callable[[Copy], int]) -> list[Copy]:
    """The recent ones, the last of each day and the last of each month, as far as there is room.

    And any that holds a result which no later one of these has: a worse copy never displaces a better one.
    """
    daily = _last_of_each(latest_first, "%Y-%m-%d")[:DAYS]
    monthly = _last_of_each(latest_first, "%Y-%m")[:MONTHS]
    in_turn = filter(None, chain(*zip_longest(latest_first[:RECENT], daily, monthly)))
    wanted: list[Copy] = []
    used_bytes = 0
    for copy in dict.fromkeys(in_turn):
        used_bytes += size_of(copy)
        if used_bytes <= MOST_BYTES or len(wanted) < FEWEST:
            wanted.append(copy)
    kept: list[Copy] = []
    for copy in latest_first:
        if copy in wanted or not any(later.covers(copy) for later in kept):
            kept.append(copy)
    return kept


def _last_of_each(latest_first: Sequence[Copy], period: str) -> list[Copy]:
    """The clock only names a copy's period. It does not say which periods are the latest."""
    last: dict[str, Copy] = {}
    for copy in latest_first:
        last.setdefault(time.strftime(period, time.gmtime(max(copy.taken_s, 0))), copy)
    return list(last.values())


@contextmanager
def _damage_named(path: Path) -> Iterator[None]:
    """A copy that is bad because the campaign is bad is no fault of its drive."""
    try:
        yield
    except (InputError, sqlite3.Error, ValueError, KeyError) as error:
        if condition_of(path) is Condition.DAMAGED:
            raise schema.bad_record(path) from error
        raise


def _write(snapshot: sqlite3.Connection, out: Path) -> None:
    with written_beside(out, snapshot) as scratch:
        check_written(scratch, out)
        put_in_place(scratch, out)


def _add_copy(snapshot: sqlite3.Connection, path: Path, folder: Path) -> Path:
    identity = read_revision(snapshot).identity
    ending = f"-{identity[:8]}"
    place = folder / f"{safe_name(path.stem)}{ending}"
    with suppress(OSError):
        place = next(folder.glob(f"*{ending}"), place)  # the campaign may have had another name
    out = place / copies.file_name(_next_number(), time.time())
    _write(snapshot, out)
    with suppress(OSError):
        _thin_out(place, identity)
    return out


def _next_number() -> int:
    """One order for all folders. The last number is noted on this PC, since a drive may be away."""
    note = copies.own_folder() / "last-number.txt"
    numbers = [0, *map(copies.number_of, copies.backup_files())]
    with suppress(OSError, ValueError):
        numbers.append(int(note.read_text(encoding="ascii")))
    number = max(numbers) + 1
    with suppress(InputError), replacing(note) as scratch:
        scratch.write_text(str(number), encoding="ascii")
    return number


def _thin_out(place: Path, identity: str) -> None:
    """Only numbered copies of this campaign are ever removed."""
    files = sorted(filter(copies.number_of, place.iterdir()), key=copies.number_of, reverse=True)
    described = {file: copies.describe(file) for file in files}
    own = [copy for copy in described.values() if copy and copy.identity == identity]
    kept = copies_to_keep(own, lambda copy: copy.path.stat().st_size)
    unwanted = [copy.path for copy in own if copy not in kept]
    # One that cannot be read takes no good one's place. It may only be busy, so the latest such stay too.
    unwanted += [file for file, copy in described.items() if copy is None][FEWEST:]
    for file in unwanted:
        with suppress(OSError):
            file.unlink()
