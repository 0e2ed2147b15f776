"""Storing a block so that it ends in a whole campaign, whatever is done to the file meanwhile.

The file is checked before each save. It can be overwritten without warning, so two things are kept apart from
it: a private snapshot of the campaign, called the spare, and all the progress that was saved after the spare
was taken. From those two, a whole campaign can always be made again.
"""

import sqlite3
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from rotabend.campaign import opening
from rotabend.campaign.checking import is_whole
from rotabend.campaign.encoding import encode_live
from rotabend.campaign.events import Event
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.recorded import FileLoss, RecordedCampaign
from rotabend.campaign.records import Alternatives, Block, Specimen, Verdict, id_key
from rotabend.campaign.rescue import rescue_campaign
from rotabend.campaign.snapshots import snapshot_of
from rotabend.campaign.store import Campaign, LockedError
from rotabend.campaign.writer import BlockWriter, Progress, Review
from rotabend.errors import DamagedError, InputError, RotabendError, StorageError
from rotabend.language.message import say

# After this many samples, which is about three hours, a new spare is taken and the samples are let go.
_MOST_SAMPLES_SINCE_SPARE = 10_000
# No campaign has this count of lasting changes, so the next save takes a new spare.
_SPARE_IS_DUE = -1

# A function that stores something through a writer. It can be done again on another copy of the campaign.
_WriteStep = Callable[[BlockWriter], None]


class _SaveMarker(NamedTuple):
    """What tells one save of a specimen from every other. It shows whether a file has the latest save."""

    live_json: str | None
    is_last: bool  # The recorder left or ended the block with this save.


class GuardedWriter:
    """A `BlockWriter` that moves the run to another file if the campaign's file is lost.

    After `begin`, its methods raise only StorageError.
    """

    def __init__(self, campaign: RecordedCampaign, specimen_id: str, block: Block) -> None:
        self.news: deque[Phrase] = deque()  # Events about the file. The caller takes them, and logs them.
        self._campaign = campaign
        self._specimen_id = specimen_id
        self._block = block
        self._last_save = self._last_save_in(campaign)
        self._spare: Campaign | None = None
        # The campaign's count of lasting changes at the last try to take a spare. None before the first try.
        self._changes_at_spare: int | None = None
        self._progress_since_spare: Progress | None = None
        self._finishing_step: _WriteStep | None = None  # It is set once the block's end has been stored.

    def begin(self, progress: Progress, new: Specimen | None, simulated: bool) -> None:
        """Open the block as `BlockWriter.begin` does, and claim its specimen.

        Raises InputError if the file is already lost.
        """
        campaign = self._campaign
        if campaign.detect_loss():
            raise InputError(
                say(
                    "{path} has just been moved or replaced, so the motor was not started.",
                    path=campaign.path,
                )
            )
        # The claim is taken within the transaction, so that nobody sees the run before it has a recorder.
        with campaign.writing():
            self._writer_for(campaign).begin(progress, new, simulated)
            campaign.claim(self._specimen_id)
        self._last_save = _SaveMarker(encode_live(progress.live), is_last=False)

    def save(self, progress: Progress, *, leaving: bool = False) -> None:
        """Store progress as `BlockWriter.save` does. With `leaving`, the claim is given up afterwards."""
        progress = progress.packed()
        self._write_or_rescue(lambda writer: writer.save(progress, leaving=leaving))
        self._last_save = _SaveMarker(encode_live(progress.live), is_last=leaving)
        self._progress_since_spare = progress.after(self._progress_since_spare)
        if leaving:
            self._check_after_last_save()
            self._campaign.give_up_claim()
        else:
            # This save is stored, so it must not fail now. The next save will meet the same fault.
            with suppress(RotabendError):
                self._renew_spare_if_due()

    def finish(
        self, progress: Progress, verdict: Verdict, alternatives: Alternatives, review: Review | None = None
    ) -> None:
        """End the block as `BlockWriter.finish` does, and then check that the file is whole."""

        def finishing_step(writer: BlockWriter) -> None:
            writer.finish(progress, verdict, alternatives, review)

        self._write_or_rescue(finishing_step)
        self._last_save = _SaveMarker(encode_live(progress.live), is_last=True)
        self._finishing_step = finishing_step
        self._check_after_last_save()

    def _write_or_rescue(self, step: _WriteStep) -> None:
        """Do the step. If the file is lost before or during it, do it in the file that replaces that one."""
        campaign = self._campaign
        loss = campaign.detect_loss()
        if loss:
            self._rescue(loss)
        campaign.renew_claim()
        try:
            step(self._writer_for(campaign))
        except LockedError:
            raise
        except StorageError:
            # A full disk fails every save. That is no reason to read the whole file back each time.
            loss = campaign.detect_loss()
            if loss is None:
                raise
            self._rescue(loss)
            step(self._writer_for(campaign))
        except RotabendError as error:
            loss = self._detect_loss_or_damage()
            if loss is None:
                raise StorageError(Phrase(Event.CAMPAIGN_DAMAGED)) from error
            self._rescue(loss)
            step(self._writer_for(campaign))

    def _check_after_last_save(self) -> None:
        """Check the whole file while the spare still exists. No later save will come to find a fault."""
        loss = self._detect_loss_or_damage()
        if loss:
            self._rescue(loss)
        self._discard_spare()

    def _detect_loss_or_damage(self) -> FileLoss | None:
        """Make the quick check of the file, and then the slow one, which reads all of it back."""
        loss = self._campaign.detect_loss()
        if loss:
            return loss
        if self._spare is None:  # There would be nothing better to go on with than the damaged file.
            return None
        with suppress(InputError):
            if not is_whole(self._campaign):
                return FileLoss.DAMAGED
        return None

    def _renew_spare_if_due(self) -> None:
        """Take a new spare after any lasting change, or when many samples have been saved since the last.

        So the spare also has what others have done meanwhile: a review, an import, or another rig's result.
        """
        campaign = self._campaign
        with campaign.reading() as db:
            (lasting_changes,) = db.execute("SELECT lasting_changes FROM campaign").fetchone()
        if not self._is_spare_due(lasting_changes):
            return
        is_first_try = self._changes_at_spare is None
        self._changes_at_spare = lasting_changes
        if self._spare is None:
            self._progress_since_spare = None  # With no spare to add it to, it would only fill the memory.

        campaign.checkpoint()
        new_spare = self._snapshot_if_whole()
        loss = campaign.detect_loss()
        if loss:
            self._rescue(loss)
        elif new_spare:
            self._discard_spare()
            self._spare = new_spare
        elif self._spare:
            # The file has been damaged since the last spare was taken.
            self._rescue(FileLoss.DAMAGED)
        elif is_first_try:
            # The file was damaged from the start, so the run can only go on in it.
            self.news.append(Phrase(Event.CAMPAIGN_DAMAGED))

    def _is_spare_due(self, lasting_changes: int) -> bool:
        if lasting_changes != self._changes_at_spare:
            return True
        if self._progress_since_spare is None:
            return False
        return len(self._progress_since_spare.samples) >= _MOST_SAMPLES_SINCE_SPARE

    def _rescue(self, loss: FileLoss) -> None:
        """Move the campaign to a whole file that has the last save. Raises StorageError if that fails."""
        campaign = self._campaign
        old_path = campaign.path
        try:
            if not campaign.is_detached:  # After a rescue that failed, it already is.
                snapshot = self._best_snapshot(loss)
                campaign.detach(snapshot.db)
            new_path = rescue_campaign(old_path, campaign.folder_id, campaign.db, self._has_last_save)
            campaign.move_to(new_path)
        except (InputError, sqlite3.Error) as error:
            raise StorageError(Phrase(Event.CANNOT_RESCUE, path=str(old_path))) from error
        self._changes_at_spare = _SPARE_IS_DUE
        if new_path != old_path:
            self.news.append(Phrase(Event.CAMPAIGN_MOVED, name=_name_to_show(new_path, old_path)))

    def _best_snapshot(self, loss: FileLoss) -> Campaign:
        """Return the fullest copy of the campaign that can be had after a loss. The caller then owns it."""
        # A file that was only moved can still be read. Unlike the spare, it has other rigs' latest samples.
        if loss is FileLoss.MOVED or self._spare is None:
            with suppress(InputError):
                snapshot = self._snapshot_if_whole()
                if snapshot and self._has_last_save(snapshot):
                    self._discard_spare()
                    return snapshot

        spare = self._spare
        if spare is None:
            return self._snapshot()  # It may be damaged, but there is nothing else.
        with spare.writing():
            if self._progress_since_spare:
                self._writer_for(spare).save(self._progress_since_spare)
            if self._finishing_step:
                self._finishing_step(self._writer_for(spare))
        self._spare = None
        self._progress_since_spare = None
        return spare

    def _snapshot(self) -> Campaign:
        path = self._campaign.path
        db = snapshot_of(self._campaign.db, path)
        return Campaign(path, connection=opening.Connection(db, frozen=False))

    def _snapshot_if_whole(self) -> Campaign | None:
        with suppress(DamagedError):
            snapshot = self._snapshot()
            if is_whole(snapshot):
                return snapshot
            snapshot.close()
        return None

    def _discard_spare(self) -> None:
        if self._spare:
            self._spare.close()
        self._spare = None
        self._progress_since_spare = None

    def _writer_for(self, campaign: Campaign) -> BlockWriter:
        return BlockWriter(campaign, self._specimen_id, self._block)

    def _has_last_save(self, campaign: Campaign) -> bool:
        return self._last_save_in(campaign) == self._last_save

    def _last_save_in(self, campaign: Campaign) -> _SaveMarker | None:
        """Return the marker of this specimen's last save in a campaign. None if it has no such specimen."""
        query = "SELECT live, heartbeat_s FROM specimens WHERE key = ?"
        with campaign.reading() as db:
            row = db.execute(query, (id_key(self._specimen_id),)).fetchone()
        if row is None:
            return None
        live_json, heartbeat_s = row
        return _SaveMarker(live_json, is_last=heartbeat_s is None)


def _name_to_show(new_path: Path, old_path: Path) -> str:
    """Return the new file's name alone if it is beside the old one, and otherwise its whole path."""
    if new_path.parent == old_path.parent:
        return new_path.name
    return str(new_path)
