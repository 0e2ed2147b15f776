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

MOST_PHOTOS = 4  # For each specimen.
# A photo is reduced to these limits before it is stored.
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
    """Store where a specimen broke, add the photos in `files`, and return the changed run.

    A `position` of None leaves the stored one as it is. `remove_photos` removes the earlier photos.
    Raises InputError if there would be too many photos, or if an unbroken specimen is given a position.
    """
    from rotabend.support.pictures import read_picture

    # The photos are read before the campaign is locked. So the limit is checked again under the lock.
    _check_photo_limit(campaign.run(specimen_id), len(files), remove_photos=remove_photos)
    jpegs = [read_picture(file, "JPEG", MOST_PHOTO_PIXELS, MOST_PHOTO_BYTES) for file in files]
    with campaign.writing() as db:
        run = campaign.run(specimen_id)
        number = campaign.number(specimen_id)
        _check_photo_limit(run, len(files), remove_photos=remove_photos)
        if position and run.outcome not in MAY_HAVE_FRACTURE:
            raise InputError(
                say("{id} is not on record as broken: correct its outcome first.", id=run.specimen.id)
            )
        db.execute(
            "UPDATE specimens SET fracture = coalesce(?, fracture) WHERE number = ?", (position, number)
        )
        if remove_photos:
            db.execute("DELETE FROM photos WHERE specimen = ?", (number,))
        for jpeg in jpegs:
            db.execute("INSERT INTO photos VALUES (NULL, ?, ?, ?)", (number, time.time(), jpeg))
    return campaign.run(specimen_id)


def photos_of(campaign: Campaign, specimen_id: str) -> list[bytes]:
    """Return each photo of a specimen as the bytes of a JPEG file, in the order in which they were added."""
    with campaign.reading() as db:
        number = campaign.number(specimen_id)
        rows = db.execute("SELECT jpeg FROM photos WHERE specimen = ? ORDER BY number", (number,))
        return [jpeg for (jpeg,) in rows]


def proposal_to_rule_out(run: Run) -> Message | None:
    """Return the question to ask if a specimen broke in the chuck and is not ruled out. Otherwise None."""
    if run.fracture is not Fracture.CHUCK or run.outcome is Outcome.INVALID:
        return None
    return say(
        "{id} broke in the chuck, where the stress is not the one on record. Rule it out of the fits?",
        id=run.specimen.id,
    )


def _check_photo_limit(run: Run, new_photos: int, *, remove_photos: bool) -> None:
    photos = new_photos
    if not remove_photos:
        photos += run.photos
    if photos > MOST_PHOTOS:
        raise InputError(
            say("A specimen can have {most} photos at most: remove some first.", most=MOST_PHOTOS)
        )
