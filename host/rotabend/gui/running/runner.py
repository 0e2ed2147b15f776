"""The window's end of a recorder, which is another process and outlives the window."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from rotabend.campaign.events import Alarm, EventKind
from rotabend.campaign.records import LogEvent
from rotabend.campaign.run import Run
from rotabend.control.client import RecorderClient
from rotabend.control.following import RunFollower
from rotabend.control.orders import Setup, Update
from rotabend.errors import FirmwareError
from rotabend.gui.background import mailbox
from rotabend.language.message import explain
from rotabend.recording.requests import Request
from rotabend.view.live import is_shown_live

_DOUBLE_CLICK_S = 1.0


class Runner(QObject):
    """Follows one recorder at a time. Its attributes describe the last run until the next one begins."""

    changed = Signal()
    ended = Signal()
    moved = Signal(Path)  # the run has had to leave its file for this one

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.busy = False
        self.run: Run | None = None  # straight from the recorder, so it is fresh even when the disk is full
        self.error = ""
        self.needs_firmware = False  # whether writing it would mend that error
        self.question = ""  # what happened to a specimen whose motor waits for START_AGAIN
        self.lost = False  # its recorder has died, and the next has not yet taken over
        self.had_died = False
        self.silent = False  # its recorder lives, and does not answer
        self._campaign = Path()
        self.broke_unheard = False  # “It broke” was pressed, and the recorder has not yet shown that it knows
        self.events: dict[EventKind, LogEvent] = {}  # the last of each kind
        self.hook_output = ""
        self._following: RunFollower | None = None
        self._stopped_s = -_DOUBLE_CLICK_S
        self._generation = 0  # counts the recorders, so that a late update from an earlier one is ignored
        parent.destroyed.connect(lambda: self.leave())

    def follow(self, setup: Setup, connect: Callable[[], RecorderClient], lost: Run | None = None) -> None:
        """Leave any earlier recorder, and follow the one that `connect` gives.

        `lost` is a run that was found with no recorder.
        """
        self.leave()
        self.busy = True
        self.run = lost
        self.lost = bool(lost)
        self.had_died = bool(lost)
        self.error = ""
        self.hook_output = ""
        self.events = {}
        self.broke_unheard = False
        self.silent = False
        self._campaign = setup.campaign
        self._stopped_s = -_DOUBLE_CLICK_S
        generation = self._generation
        post = mailbox().post
        self._following = RunFollower(
            setup, connect, lambda update: post(self, partial(self._take, generation, update))
        )

    def request(self, request: Request) -> None:
        """Pass a request to the recorder, if there is one. A second stop within a second is dropped."""
        if not (self.busy and self._following):
            return
        if request is Request.BROKE:
            self.broke_unheard = True
        # A second stop would end the count before the shaft is at rest, so a double click counts as one.
        if request in (Request.STOP, Request.BROKE):
            before_s = self._stopped_s
            self._stopped_s = time.monotonic()
            if self._stopped_s - before_s < _DOUBLE_CLICK_S:
                return
        self._following.request(request)

    def notify(self, addresses: tuple[str, ...]) -> None:
        """Have the recorder send its messages to these addresses from now on. With no run, do nothing."""
        if self.busy and self._following:
            self._following.notify(addresses)

    def leave(self) -> None:
        """Stop following. The recorder goes on."""
        self._generation += 1
        self.busy = False
        if self._following:
            self._following.close()

    def _take(self, generation: int, update: Update) -> None:
        if generation != self._generation:
            return
        self.hook_output = update.hook_output or ""
        if not self.busy:  # only the lab's own command is left
            self.changed.emit()
            return
        if update.setup.campaign != self._campaign:
            self._campaign = update.setup.campaign
            self.moved.emit(self._campaign)
        self.silent = update.silent
        if update.run or update.done:
            self.run = update.run or self.run
            self.lost = update.lost
        live = None
        if update.run and not update.run.verdict:
            live = update.run.live
        if live and not live.has_alarm(Alarm.LOOK_AT_SPECIMEN):
            self.broke_unheard = False
        if update.lost:
            self.had_died = True
        self.question = update.question
        for event in update.events:
            if is_shown_live(event):
                self.events[event.kind] = event
        if update.done:
            self.busy = False
            if update.error:
                self.error = explain(update.error)
            else:
                self.error = ""
            self.needs_firmware = isinstance(update.error, FirmwareError)
            self.ended.emit()
        else:
            self.changed.emit()
