"""Reading all of a campaign back. Nothing less shows that a file is whole."""

import json
import zlib
from enum import Enum, auto
from pathlib import Path

from rotabend.campaign import schema
from rotabend.campaign.acts import read_acts
from rotabend.campaign.materials import read_materials
from rotabend.campaign.queued import read_queue
from rotabend.campaign.revisions import read_revision
from rotabend.campaign.store import Campaign
from rotabend.campaign.traces import traces_of
from rotabend.errors import DamagedError, InputError


class Condition(Enum):
    WHOLE = auto()
    MISSING = auto()
    DAMAGED = auto()  # or empty, or some other kind of file
    UNKNOWN = auto()  # it is locked, or its format is newer


def read_back(campaign: Campaign, *, logs: bool = True) -> None:
    """Raises DamagedError. The `logs` are nearly all of the file, and of the time that this takes."""
    from rotabend.rig.settings import parse_rig  # which is slow to load

    with campaign.reading() as db, campaign.decoding():
        db.execute("PRAGMA shrink_memory")  # or it would check the pages that it remembers
        # The samples of an older format stay in its file, which is attached.
        if logs and db.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
            raise schema.bad_record(campaign.path)
        read_revision(db)
        for (settings,) in db.execute("SELECT DISTINCT rig FROM blocks WHERE rig != '{}'").fetchall():
            parse_rig(json.loads(settings), "")
        for run in campaign.runs():
            run.summary()
            campaign.events(run.specimen.id)
            campaign.resume_state(run.specimen.id)
            for trace in traces_of(campaign, run.specimen.id) if logs else ():
                try:
                    zlib.decompress(trace.packed)
                except zlib.error as error:
                    raise schema.bad_record(campaign.path) from error
        read_queue(campaign)
        read_materials(campaign)
        read_acts(campaign)


def is_whole(campaign: Campaign) -> bool:
    """False only for damage. Any other fault is raised."""
    try:
        read_back(campaign)
    except DamagedError:
        return False
    return True


def condition_of(path: Path, *, read_only: bool = False, logs: bool = True) -> Condition:
    if not path.exists():
        return Condition.MISSING
    try:
        with Campaign(path, read_only=read_only) as campaign:
            read_back(campaign, logs=logs)
    except DamagedError:
        return Condition.DAMAGED
    except InputError:
        return Condition.UNKNOWN
    return Condition.WHOLE
