"""Checking a campaign for damage. Only reading all of it back can show that a file is whole."""

import json
import sqlite3
import zlib
from enum import Enum, auto
from pathlib import Path

from rotabend.campaign import opening
from rotabend.campaign.acts import read_acts
from rotabend.campaign.materials import read_materials
from rotabend.campaign.queued import read_queue
from rotabend.campaign.revisions import read_revision
from rotabend.campaign.store import Campaign
from rotabend.campaign.traces import traces_of
from rotabend.errors import DamagedError, InputError


class FileCondition(Enum):
    """What a check of a campaign's file found."""

    WHOLE = auto()
    MISSING = auto()
    DAMAGED = auto()  # An empty file and a file of another kind also count as damaged.
    UNKNOWN = auto()  # The file could not be checked: it is locked, or its format is newer.


def condition_of(path: Path, *, read_only: bool = False, logs: bool = True) -> FileCondition:
    """Open a campaign and check it. `read_only` is as for `Campaign`, and `logs` is as for `read_back`."""
    if not path.exists():
        return FileCondition.MISSING
    try:
        with Campaign(path, read_only=read_only) as campaign:
            read_back(campaign, logs=logs)
    except DamagedError:
        return FileCondition.DAMAGED
    except InputError:
        return FileCondition.UNKNOWN
    return FileCondition.WHOLE


def is_whole(campaign: Campaign) -> bool:
    """Check an open campaign. Returns False only for damage: any other fault is raised."""
    try:
        read_back(campaign)
    except DamagedError:
        return False
    return True


def read_back(campaign: Campaign, *, logs: bool = True) -> None:
    """Read every record of a campaign, and raise DamagedError if one cannot be read.

    With `logs=False`, the samples and the traces are not checked. They are nearly all of the file, and take
    nearly all of the time.
    """
    from rotabend.rig.settings import parse_rig  # It is slow to load, and most commands do not need it.

    with campaign.reading() as db, campaign.decoding():
        # Without this, SQLite would check the pages in its cache, and not those on the disk.
        db.execute("PRAGMA shrink_memory")
        if logs:
            _check_pages(db, campaign.path)
        read_revision(db)
        for (settings,) in db.execute("SELECT DISTINCT rig FROM blocks WHERE rig != '{}'").fetchall():
            parse_rig(json.loads(settings), "")
        for run in campaign.runs():
            run.summary()
            campaign.events(run.specimen.id)
            campaign.resume_state(run.specimen.id)
            if logs:
                _check_traces(campaign, run.specimen.id)
        read_queue(campaign)
        read_materials(campaign)
        read_acts(campaign)


def _check_pages(db: sqlite3.Connection, path: Path) -> None:
    """Run SQLite's own check. It also covers an attached file, where an older format keeps its samples."""
    (result,) = db.execute("PRAGMA quick_check(1)").fetchone()
    if result != "ok":
        raise opening.bad_record(path)


def _check_traces(campaign: Campaign, specimen_id: str) -> None:
    for trace in traces_of(campaign, specimen_id):
        try:
            zlib.decompress(trace.packed)
        except zlib.error as error:
            raise opening.bad_record(campaign.path) from error
