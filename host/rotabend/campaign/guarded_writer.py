"""Storing a block so that it ends in a whole campaign, whatever is done to the file meanwhile.

The file is looked at before each save. Since it can be overwritten without warning, a private spare is kept
of the campaign, and a list of what has been saved since. From those two a whole campaign can always be made.
"""

import sqlite3
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from rotabend.campaign import schema
from rotabend.campaign.checking import is_whole
from rotabend.campaign.encoding import encode_live
from rotabend.campaign.events import Event
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.recorded import Loss, RecordedCampaign
from rotabend.campaign.records import Alternatives, Block, Specimen, Verdict, id_key
from rotabend.campaign.rescue import new_home
from rotabend.campaign.snapshots import snapshot_of
from rotabend.campaign.store import Campaign, LockedError
from rotabend.campaign.writer import BlockWriter, Progress, Review
from rotabend.errors import DamagedError, InputError, RotabendError, StorageError
from rotabend.language.message import say

_MOST_LISTED = 10_000  # samples, or three hours. Then the spare is taken afresh

Write = Callable[[BlockWriter], None]


class _Save(NamedTuple):
    """What tells one save of a specimen from every other."""

    live: str | None
    is_last: bool


class GuardedWriter:
    """It has the methods of a BlockWriter, which raise only StorageError once the block has begun."""

    def __init__(self, campaign: RecordedCampaign, specimen_id: str, block: Block) -> None:
        self.news: deque[Phrase] = deque()  # for the log
        self._campaign = campaign
        self._specimen_id = specimen_id
        self._block = block
        self._last_save = self._save_in(campaign)
        self._spare: Campaign | None = None
        self._lasting_changes: int | None = None  # of the campaign, when a spare was last taken
        self._saved_since: Progress | None = None
        self._ending: Write | None = None

    def begin(self, progress: Progress, new: Specimen | None, simulated: bool) -> None:
        campaign = self._campaign
        if campaign.loss():
            raise InputError(
                say(
                    "{path} has just been moved or replaced, so the motor was not started.",
                    path=campaign.path,
                )
            )
        with campaign.writing():  # nobody sees the run before it has a recorder
            self._writer(campaign).begin(progress, new, simulated)
            campaign.claim(self._specimen_id)
        self._last_save = _Save(encode_live(progress.live), is_last=False)

    def save(self, progress: Progress, *, leaving: bool = False) -> None:
        progress = progress.packed()
        self._write(lambda writer: writer.save(progress, leaving=leaving))
        self._last_save = _Save(encode_live(progress.live), is_last=leaving)
        self._saved_since = progress.after(self._saved_since)
        if leaving:
            self._end()
            self._campaign.give_up_claim()
        else:
            with suppress(RotabendError):  # this save is stored, and the next one meets the fault
                self._keep_spare_fresh()

    def finish(
        self, progress: Progress, verdict: Verdict, alternatives: Alternatives, review: Review | None = None
    ) -> None:
        def ending(writer: BlockWriter) -> None:
            writer.finish(progress, verdict, alternatives, review)

        self._write(ending)
        self._last_save = _Save(encode_live(progress.live), is_last=True)
        self._ending = ending
        self._end()

    def _write(self, write: Write) -> None:
        campaign = self._campaign
        self._rescue_if(campaign.loss())
        campaign.renew_claim()
        try:
            write(self._writer(campaign))
        except LockedError:
            raise
        except RotabendError as error:
            # A full disk fails every save, and is no reason to read the whole file each time.
            is_the_disks = isinstance(error, StorageError)
            loss = campaign.loss() or (None if is_the_disks else self._damage())
            if loss is None and is_the_disks:
                raise
            if loss is None:
                raise StorageError(Phrase(Event.CAMPAIGN_DAMAGED)) from error
            self._rescue_if(loss)
            write(self._writer(campaign))

    def _end(self) -> None:
        """The last save has no next one to find a fault."""
        self._rescue_if(self._campaign.loss() or self._damage())
        self._drop_spare()

    def _damage(self) -> Loss | None:
        """Only with a spare: without one there is nothing better to go to."""
        with suppress(InputError):
            if self._spare and not is_whole(self._campaign):
                return Loss.SPOILT
        return None

    def _keep_spare_fresh(self) -> None:
        """So it also has what others have done meanwhile: a review, an import, another rig's result."""
        campaign = self._campaign
        with campaign.reading() as db:
            (lasting_changes,) = db.execute("SELECT lasting_changes FROM campaign").fetchone()
        listed = len(self._saved_since.samples) if self._saved_since else 0
        if lasting_changes == self._lasting_changes and listed < _MOST_LISTED:
            return
        is_first = self._lasting_changes is None
        self._lasting_changes = lasting_changes
        if self._spare is None:
            self._saved_since = None
        campaign.checkpoint()
        spare = self._whole_snapshot()
        loss = campaign.loss()
        if spare and not loss:
            self._drop_spare()
            self._spare = spare
        elif loss or self._spare:
            self._rescue_if(loss or Loss.SPOILT)
        elif is_first:
            self.news.append(Phrase(Event.CAMPAIGN_DAMAGED))

    def _rescue_if(self, loss: Loss | None) -> None:
        if loss is None:
            return
        campaign = self._campaign
        path_before = campaign.path
        try:
            if not campaign.is_homeless:
                campaign.let_go(self._best_copy(loss).db)
            home = new_home(path_before, campaign.folder_id, campaign.db, self._has_last_save)
            campaign.move_to(home)
        except (InputError, sqlite3.Error) as error:
            raise StorageError(Phrase(Event.CANNOT_RESCUE, path=str(path_before))) from error
        self._lasting_changes = -1  # a new spare is due
        if home != path_before:
            self.news.append(Phrase(Event.CAMPAIGN_MOVED, name=_seen_from(path_before, home)))

    def _best_copy(self, loss: Loss) -> Campaign:
        """A file that has only been moved can still be read, and has the other rigs' latest samples too."""
        if loss is Loss.MOVED or self._spare is None:
            with suppress(InputError):
                snapshot = self._whole_snapshot()
                if snapshot and self._has_last_save(snapshot):
                    self._drop_spare()
                    return snapshot
        spare = self._spare
        if spare is None:
            return self._snapshot()
        with spare.writing():
            if self._saved_since:
                self._writer(spare).save(self._saved_since)
            if self._ending:
                self._ending(self._writer(spare))
        self._spare = None
        self._saved_since = None
        return spare

    def _snapshot(self) -> Campaign:
        path = self._campaign.path
        return Campaign(path, connection=schema.Connection(snapshot_of(self._campaign.db, path), False))

    def _whole_snapshot(self) -> Campaign | None:
        with suppress(DamagedError):
            snapshot = self._snapshot()
            if is_whole(snapshot):
                return snapshot
            snapshot.close()
        return None

    def _drop_spare(self) -> None:
        if self._spare:
            self._spare.close()
        self._spare = None
        self._saved_since = None

    def _writer(self, campaign: Campaign) -> BlockWriter:
        return BlockWriter(campaign, self._specimen_id, self._block)

    def _has_last_save(self, campaign: Campaign) -> bool:
        return self._save_in(campaign) == self._last_save

    def _save_in(self, campaign: Campaign) -> _Save | None:
        query = "SELECT live, heartbeat_s ISNULL FROM specimens WHERE key = ?"
        with campaign.reading() as db:
            row = db.execute(query, (id_key(self._specimen_id),)).fetchone()
        return _Save(*row) if row else None


def _seen_from(old: Path, new: Path) -> str:
    return new.name if new.parent == old.parent else str(new)
