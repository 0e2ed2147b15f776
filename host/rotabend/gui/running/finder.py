"""Finding a run of this campaign that the window is not yet following."""

import time
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal

from rotabend.campaign.copies import is_backup
from rotabend.campaign.records import id_key
from rotabend.campaign.run import Run, RunState
from rotabend.control.client import RecorderClient, launch, running_recorders
from rotabend.control.orders import Order, TakeOver
from rotabend.gui.background import Job
from rotabend.gui.running.runner import Runner
from rotabend.gui.session import Session

_LOOK_EVERY_S = 1.0


class RunFinder(QObject):
    """It joins a recorder that is at work, or starts one for a run that has none. No motor is started."""

    refused = Signal(object)  # why a recorder cannot be joined, once

    def __init__(self, session: Session, runner: Runner, on_found: Callable[[], None]) -> None:
        super().__init__(runner)
        self._session = session
        self._runner = runner
        self._on_found = on_found
        self._job = Job(self)
        self._next_look_s = 0.0
        self._given_up: set[str] = set()
        self._closed = False
        self._refusal = ""
        session.updated.connect(self._look_if_open)
        session.failed.connect(self._look_if_open)
        runner.ended.connect(self._ended)

    def close(self) -> None:
        """Join or start no more recorders, even if a search is under way."""
        self._closed = True

    def _ended(self) -> None:
        """After an error the operator decides, or the same error would come again and again."""
        run = self._runner.run
        if run and self._runner.error:
            self._given_up.add(id_key(run.specimen.id))
        self._next_look_s = time.monotonic() + _LOOK_EVERY_S  # until the session has read the end

    def _look_if_open(self) -> None:
        if self._runner.busy or self._job.busy or time.monotonic() < self._next_look_s:
            return
        session = self._session
        # A recorder may be at work even if its campaign cannot be read.
        if not session.readable or any(run.verdict is None for run in session.runs):
            self._next_look_s = time.monotonic() + _LOOK_EVERY_S
            self._job.start(partial(running_recorders, self._session.setup), self._take, self._refused)

    def _refused(self, refusal: str) -> None:
        if refusal != self._refusal and not self._closed:
            self._refusal = refusal
            self.refused.emit(refusal)

    def _take(self, recorders: list[RecorderClient]) -> None:
        # A recorder on this window's port comes first.
        recorders.sort(key=lambda recorder: recorder.latest.setup.port != self._session.port)
        if self._closed or self._runner.busy:
            for recorder in recorders:
                recorder.close()
            return
        for recorder in recorders[1:]:
            recorder.close()
        if recorders:
            self._runner.follow(recorders[0].latest.setup, lambda: recorders[0])
            self._on_found()
            return
        for run in reversed(self._session.runs):
            if self._can_take_over(run):
                order = Order(self._session.setup, TakeOver(run.specimen.id))
                self._runner.follow(order.setup, partial(launch, order), run)
                self._on_found()
                return

    def _can_take_over(self, run: Run) -> bool:
        session = self._session
        if not session.readable or is_backup(session.path):
            return False
        if run.state is not RunState.UNFINISHED or id_key(run.specimen.id) in self._given_up:
            return False
        if not session.port or not run.blocks[-1].rig:
            return False
        return run.simulated == session.simulated
