"""Where a specimen broke, and its photos."""

import time
from collections.abc import Sequence
from pathlib import Path

from rotabend.campaign.causes import Outcome
from rotabend.campaign.records import Fracture
from rotabend.campaign.run import Run
from rotabend.campaign.store import MAY_HAVE_FRACTURE, Campaign
from rotabend.errors import InputError
from rotabend.language.message import Message, say

MOST_PHOTOS = 4  # of one specimen
MOST_PHOTO_BYTES = 500_000
MOST_PHOTO_PIXELS = 1600
BROKE_IN_CHUCK = say("It broke in the chuck.")


def record_fracture(
    campaign: Campaign,
    specimen_id: str,
    position: Fracture | None,
    files: Sequence[Path] = (),
    *,
    remove_photos: bool = False,
) -> Run:
    """None leaves the position as it is. `remove_photos` removes those that it had before."""
    from rotabend.support.pictures import read_picture

    _check_room(campaign.run(specimen_id), len(files), remove_photos)
    jpegs = [read_picture(file, "JPEG", MOST_PHOTO_PIXELS, MOST_PHOTO_BYTES) for file in files]
    with campaign.writing() as db:
        run, number = campaign.run(specimen_id), campaign.number(specimen_id)
        _check_room(run, len(files), remove_photos)
        if position and run.outcome not in MAY_HAVE_FRACTURE:
            raise InputError(
                say("{id} is not on record as broken: correct its outcome first.", id=run.specimen.id)
            )
        db.execute(
            "UPDATE specimens SET fracture = coalesce(?, fracture) WHERE number = ?", (position, number)
        )
        if remove_photos:
            db.execute("DELETE FROM photos WHERE specimen = ?", (number,))
        db.executemany("INSERT INTO photos VALUES (NULL, ?, ?, ?)", [(number, time.time(), j) for j in jpegs])
    return campaign.run(specimen_id)


def photos_of(campaign: Campaign, specimen_id: str) -> list[bytes]:
    """JPEG files."""
    with campaign.reading() as db:
        query = "SELECT jpeg FROM photos WHERE specimen = ? ORDER BY number"
        return [jpeg for (jpeg,) in db.execute(query, (campaign.number(specimen_id),))]


def proposal_to_rule_out(run: Run) -> Message | None:
    if run.fracture is not Fracture.CHUCK or run.outcome is Outcome.INVALID:
        return None
    return say(
        "{id} broke in the chuck, where the stress is not the one on record. Rule it out of the fits?",
        id=run.specimen.id,
    )


def _check_room(run: Run, new: int, replacing: bool) -> None:
    if new + (0 if replacing else run.photos) > MOST_PHOTOS:
        raise InputError(
            say("A specimen can have {most} photos at most: remove some first.", most=MOST_PHOTOS)
        )
