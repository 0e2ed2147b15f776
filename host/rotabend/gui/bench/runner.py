"""The recorder in a thread of its own, so that nothing in the window can hold it up."""

import os
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from rotabend.campaign.records import Live
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.errors import RotabendError
from rotabend.gui.background import Job, mailbox
from rotabend.notify.hook import no_result, parse_hook, run_hook
from rotabend.recording.recorder import Recorder
from rotabend.recording.requests import Request
from rotabend.support import system

_DOUBLE_CLICK_S = 1.0


class _DeclinedError(Exception):
    """The operator would not have the motor started."""


class Runner(QObject):
    """Its attributes belong to the window's thread. They tell of the last run until the next is begun."""

    changed = Signal()
    ended = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.busy = False
        self.run: Run | None = None  # straight from the recorder, so it is fresh even when the disk is full
        self.error = ""
        self.question = ""  # what happened to a specimen whose motor waits for `go_on`
        self.events: dict[str, str] = {}  # the last of each kind
        self._requests: deque[Request] = deque()  # those that came before there was a recorder
        self._recorder: Recorder | None = None
        self._lock = threading.Lock()
        self._answered = threading.Event()
        self._stopped_s = -_DOUBLE_CLICK_S
        self._thread: threading.Thread | None = None
        self._hook = Job(self)
        self._mailbox = mailbox()
        parent.destroyed.connect(lambda: self.request("detach"))  # no recorder outlives its page

    def begin(self, opening: AbstractContextManager[Recorder], path: Path) -> None:
        self.busy, self.run, self.error, self.events = True, None, "", {}
        self._stopped_s = -_DOUBLE_CLICK_S
        self._requests.clear()
        self._answered.clear()
        self._thread = threading.Thread(target=self._work, args=(opening, path), name="recorder")
        self._thread.start()

    def request(self, request: Request) -> None:
        if not self.busy:
            return
        if request == "stop":  # a second one ends the count before the shaft is at rest
            before_s, self._stopped_s = self._stopped_s, time.monotonic()
            if self._stopped_s - before_s < _DOUBLE_CLICK_S:
                return
        with self._lock:
            if self._recorder:
                self._recorder.request(request)
            elif request in ("stop", "detach"):
                self._requests.append(request)
                self._answered.set()

    def go_on(self) -> None:
        self.question = ""
        self._answered.set()
        self.changed.emit()

    def before_start(self, news: str) -> None:
        """For `resume_run`: holds the recorder's thread until `go_on`, a stop or a detach."""
        self._post(partial(setattr, self, "question", news))
        self._answered.wait()
        self.unless_called_off()

    def unless_called_off(self) -> None:
        """For `start_run`: a stop or a detach while connecting leaves no record."""
        if self._requests:
            raise _DeclinedError

    def _work(self, opening: AbstractContextManager[Recorder], path: Path) -> None:
        hook, recorder, run, error = None, None, None, ""
        try:
            hook = parse_hook(command) if (command := os.environ.get("ROTABEND_ON_END")) else None
            with opening as recorder:
                run = self._record(recorder, path)
        except _DeclinedError:
            pass
        except RotabendError as fault:
            error = str(fault)
        except Exception as fault:
            traceback.print_exc()
            error = f"Something went wrong inside rotabend ({fault!r})."
        with self._lock:
            self._recorder = None
        result: Mapping[str, object] | None = run.summary() if run and run.verdict else None
        if recorder and error:
            result = no_result(recorder.specimen_id, error)
        self._post(
            partial(self._end, run, error, partial(run_hook, hook, result) if hook and result else None)
        )

    def _record(self, recorder: Recorder, path: Path) -> Run:
        with Campaign(path) as campaign:
            opened = campaign.run(recorder.specimen_id)

        def on_live(live: Live) -> None:
            self._post(partial(setattr, self, "run", replace(opened, live=live, recording=True)))

        recorder.journal.follow(lambda event: self._post(partial(self._note, event.kind, event.text)))
        with system.keep_awake() as awake:
            if not recorder.finished:
                if not (awake or recorder.board.link.simulated):
                    recorder.journal.event("sleep", system.MAY_SLEEP)
                self._hand_over(recorder)
                on_live(recorder.live)
            return recorder.record(on_live)

    def _hand_over(self, recorder: Recorder) -> None:
        with self._lock:
            self._recorder = recorder
        if "stop" in self._requests:
            # START is only queued so far. This takes its place, so that the motor never moves.
            recorder.board.ask("STOP", {})
            recorder.request("stop")
        if "detach" in self._requests:
            recorder.request("detach")

    def _post(self, action: Callable[[], object]) -> None:
        self._mailbox.post(self, partial(self._take, action))

    def _take(self, action: Callable[[], object]) -> None:
        action()
        self.changed.emit()

    def _note(self, kind: str, text: str) -> None:
        self.events[kind] = text

    def _end(self, run: Run | None, error: str, hook: Callable[[], str] | None) -> None:
        assert self._thread
        self._thread.join()
        last = run or self.run
        self.run = replace(last, recording=False) if last else None
        self.busy, self.error, self.question = False, error, ""
        if hook:
            self._hook.start(hook, self._hook_said, self._hook_said)
        self.ended.emit()

    def _hook_said(self, text: str) -> None:
        self._take(partial(self._note, "hook", text))
