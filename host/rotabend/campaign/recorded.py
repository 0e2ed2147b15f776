"""A campaign as a recorder holds it: for days, while people do what they like in its folder."""

import sqlite3
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path

from rotabend.campaign import journal, schema
from rotabend.campaign.revisions import Revision, revision_of_file
from rotabend.campaign.store import Campaign, claim_file
from rotabend.support import lock
from rotabend.support.database import FileId, file_id, open_database

_CLAIM_WAIT_S = 1.0  # for a recorder that is just leaving


class Loss(Enum):
    """Why a recorder can no longer write where it did."""

    MOVED = auto()  # the name is no longer that of the file, or of its journal. Both may be whole
    SPOILT = auto()  # something else has written in it


class RecordedCampaign(Campaign):
    """It holds the lock by which a live recorder is known, and knows when its file is no longer its own."""

    def __init__(self, path: Path, *, create: bool = False) -> None:
        super().__init__(path, create=create)
        self._claimed: int | None = None
        self._claim: lock.Lock | None = None
        self._anchor: sqlite3.Connection | None = None
        self._files: dict[Path, FileId | None] = {}
        self._revision: Revision | None = None  # of the file alone, when it was last looked at
        self.folder_id: FileId | None = None
        self.is_homeless = False  # after `let_go`, and until `move_to`
        self.was_deleted = False  # it has gone from its folder, and the run goes on in a new file
        self._take_hold()

    @property
    def identity(self) -> str:
        return self._revision.identity if self._revision else ""

    def claim(self, specimen_id: str) -> bool:
        """Become the recorder of a specimen. False if it has one. True if the folder takes no lock."""
        self._claimed = self.number(specimen_id)
        return self.renew_claim()

    def renew_claim(self) -> bool:
        """Take the lock again, if its file has been deleted or moved."""
        if self._claimed is None or (self._claim and self._claim.is_in_place):
            return True
        self._release()
        with suppress(sqlite3.Error):
            self._claim = lock.take(claim_file(self.path, self._claimed), _CLAIM_WAIT_S)
            return self._claim is not None
        return True

    def give_up_claim(self) -> None:
        self._claimed = None
        self._release()

    def loss(self) -> Loss | None:
        """None while the file at the path is the one that was opened, with no change but SQLite's."""
        if self.is_homeless:
            return Loss.MOVED
        if self._frozen:  # nothing is written to it
            return None
        if self._anchor is None:
            self._take_hold()
        if any(file_id(file) != was for file, was in self._files.items()):
            return Loss.MOVED
        before = self._revision
        self._revision = revision_of_file(self.path)
        if self._revision is None or journal.has_foreign_journal(self.path, self._revision):
            return Loss.SPOILT
        if before and (self._revision.identity != before.identity or self._revision.number < before.number):
            return Loss.SPOILT
        return None

    def let_go(self, stand_in: sqlite3.Connection) -> None:
        """Close the file without writing another byte to it. Until `move_to`, the `stand_in` is read."""
        self._release()
        self.db.close()
        self._drop_anchor()
        self.db = stand_in
        self.is_homeless = True

    def move_to(self, path: Path) -> None:
        """Go on in another file, which has all that the stand-in has."""
        stand_in = self.db
        self._use(schema.connect(path))
        stand_in.close()
        left = list(self._left_behind())
        self.was_deleted |= file_id(path) != self._files.get(self.path) and file_id(self.path) is None
        self.path = path
        self.is_homeless = False
        self._take_hold()
        for file in left:
            if file not in self._files and file_id(file) not in self._files.values():
                with suppress(OSError):
                    file.unlink()
        self.renew_claim()

    def close(self) -> None:
        if self.loss() is None:
            self._drop_anchor()
        super().close()
        self._drop_anchor()
        self._release()

    def _take_hold(self) -> None:
        """The last connection to close writes the journal into the file, whatever the file has become.

        A connection that can only read does not. So one is kept open as an anchor, to be closed last.
        """
        if self._frozen:
            return
        with suppress(sqlite3.Error):
            self._anchor = open_database(self.path, "mode=ro")
            self._anchor.execute("PRAGMA user_version").fetchall()
        files = (self.path, journal.companion(self.path, "wal"), journal.companion(self.path, "shm"))
        self._files = {file: file_id(file) for file in files}
        self._revision = revision_of_file(self.path)
        self.folder_id = file_id(self.path.parent)

    def _left_behind(self) -> Iterator[Path]:
        """The old journal and its index, unless they are still in use beside a campaign."""
        if not journal.has_foreign_journal(self.path) and revision_of_file(self.path):
            return
        for file, was in self._files.items():
            if file != self.path and file_id(file) == was:
                yield file

    def _drop_anchor(self) -> None:
        if self._anchor:
            self._anchor.close()
        self._anchor = None

    def _release(self) -> None:
        if self._claim:
            self._claim.release()
        self._claim = None
