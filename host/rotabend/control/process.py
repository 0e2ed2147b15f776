"""The recorder's own process, which outlives the window or the terminal that started it.

It reads one order from its standard input, writes its address to its standard output, and records.
"""

import logging
import math
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from dataclasses import replace
from typing import Any

from rotabend.campaign.events import Event
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.records import Live, LogEvent
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.campaign.unseen import mark_seen, mark_unseen
from rotabend.control.background_jobs import BackgroundJobs
from rotabend.control.connect import resume_run, start_run
from rotabend.control.held_run import note_saved
from rotabend.control.orders import Order, Resume, Start, TakeOver
from rotabend.control.registry import Registration
from rotabend.control.server import Server
from rotabend.control.sign_in import forget_run, note_open_run
from rotabend.errors import RotabendError
from rotabend.language.language import Language
from rotabend.language.message import Message, say, sentences
from rotabend.notify.hook import no_result, parse_hook, run_hook
from rotabend.recording.load import Changes
from rotabend.recording.recorder import Recorder
from rotabend.recording.requests import Request
from rotabend.support import system
from rotabend.support.log import internal_error, start_log
from rotabend.support.session_end import holding_session

_FIRST_FACE_S = 20.0
_LAST_SAVE_S = 4.0  # Windows waits for five
_LOOK_S = 0.05
_ORPHAN_CHECK_S = 5.0

_log = logging.getLogger("rotabend.recorder")


class _CalledOffError(Exception):
    """The motor is not to start."""


class Service:
    """One order, from the opening of the port to the lab's command at the end."""

    def __init__(self, order: Order) -> None:
        self._order = order
        self._requests: deque[Request] = deque()  # until there is a recorder
        self._recorder: Recorder | None = None
        self._begun = threading.Event()
        self._asked_s = -math.inf  # when a person last asked for a start
        self._registration: Registration | None = None  # while other faces can find it
        self._orphan_check_s = 0.0
        self._lock = threading.RLock()  # a signal may come while it is held
        self._jobs = BackgroundJobs(order.setup)
        self._over = self._marked_unseen = False
        self.server = Server(order.setup, self.request, self._notify)

    def request(self, request: Request, asked_s: float | None = None) -> None:
        """`asked_s` is by `system.clock_s`. It is long ago if this process has been frozen meanwhile."""
        if request in (Request.BEGIN, Request.START_AGAIN) and self._recorder is None:
            self._asked_s = asked_s or system.clock_s()
        if request is Request.BEGIN:
            self._begun.set()
            return
        _log.info("Asked to %s", request)
        if self._over and request is Request.DETACH:
            self._jobs.give_up()
        with self._lock:
            if self._recorder:
                self._recorder.request(request)
            else:
                self._requests.append(request)

    def _notify(self, addresses: tuple[str, ...]) -> None:
        self._adjust(notify=addresses)

    def _adjust(self, **changes: Any) -> None:
        with self._lock:
            setup = replace(self._order.setup, **changes)
            self._order = replace(self._order, setup=setup)
            self._jobs.adjust(setup)
            self.server.publish(setup=setup)

    def _follow_campaign(self, recorder: Recorder) -> None:
        """If the run has had to leave its file, all that knows the old one learns of the new."""
        before = self._order.setup.campaign
        path = recorder.campaign.path
        if path == before:
            return
        _log.warning("The run goes on in %s", path)
        self._adjust(campaign=path)
        address = self.server.address
        former = (*address.former_campaigns, str(before))
        self.server.address = address._replace(campaign=str(path), former_campaigns=former)
        if self._registration:
            self._registration.publish(self.server.address)
        if not (recorder.board.link.simulated or recorder.finished):
            note_open_run(self._order.setup, recorder.specimen_id)
        forget_run(before, recorder.specimen_id)

    def serve(self) -> None:
        hook, run, error = None, None, None
        try:
            if not self._begun.wait(_FIRST_FACE_S) and not isinstance(self._order.task, TakeOver):
                raise _CalledOffError
            if self._order.setup.on_end:
                hook = parse_hook(self._order.setup.on_end)
            with self._open() as recorder:
                run = self._record(recorder)
                if run.verdict and not run.simulated:
                    held = recorder.board.last_status
                    note_saved(run.blocks[-1].board, recorder.state.count.token, held.cause if held else "")
        except _CalledOffError:
            run = self._stored_run()
        except RotabendError as refusal:
            _log.warning("%s", refusal)
            error = refusal
        except Exception as fault:
            error = internal_error(fault)
        recorded = bool(self._recorder) or isinstance(self._order.task, TakeOver)
        if recorded and run and run.verdict and (self.server.watched or not self._marked_unseen):
            self._note_whether_seen(run)
        if run and run.verdict:
            forget_run(self._order.setup.campaign, run.specimen.id)
        if recorded and error:
            run = self._stored_run()
        self.server.publish(run=run, error=error, question="", done=True)
        self._over, output = True, ""
        if recorded and run and (run.verdict or error):
            self._jobs.at_the_end(run)
        if hook and self._recorder and error:
            output = run_hook(hook, no_result(self._recorder.specimen_id, str(error)))
        elif hook and recorded and run and run.verdict:
            output = run_hook(hook, run.summary() | {"ended": True})
        self.server.close(sentences(output, self._jobs.remarks()))
        self._jobs.linger()

    def _open(self) -> AbstractContextManager[Recorder]:
        setup, task = self._order.setup, self._order.task
        _log.info("%s on %s, in %s", type(task).__name__, setup.port, setup.campaign)
        if isinstance(task, Start):
            return start_run(
                setup.port, setup.campaign, task.specimen, task.load, setup.speed, self._before_start
            )
        changes = task.changes if isinstance(task, Resume) else Changes()
        return resume_run(
            setup.port, setup.campaign, task.specimen_id, changes, setup.speed, self._before_start
        )

    def _before_start(self, fault: Message | None) -> float:
        """A motor starts only while somebody is watching, and after a fault only if they say so."""
        if isinstance(self._order.task, TakeOver):
            raise _CalledOffError
        if fault:
            self.server.publish(question=fault)
        while (
            self.server.watched
            and Request.STOP not in self._requests
            and Request.DETACH not in self._requests
        ):
            if not fault or Request.START_AGAIN in self._requests:
                self.server.publish(question="")
                return self._asked_s
            time.sleep(_LOOK_S)
        raise _CalledOffError

    def _record(self, recorder: Recorder) -> Run:
        opened = recorder.campaign.run(recorder.specimen_id)

        def on_live(live: Live) -> None:
            block = replace(opened.blocks[-1], duration_s=recorder.state.duration_s)
            run = replace(opened, blocks=(*opened.blocks[:-1], block), live=live, recording=True)
            self._follow_campaign(recorder)
            self.server.publish(run=run)
            self._jobs.during(run, recorder.log.event)
            self._leave_if_orphaned(recorder, live)

        with self._lock:
            self._recorder = recorder
            for request in self._requests:
                recorder.request(request)
        self.server.publish(identity=recorder.campaign.identity)
        recorder.log.follow(self._on_event)
        if recorder.finished:
            self._follow_campaign(recorder)
            return opened
        on_live(recorder.live)
        # Other faces can find it only now, so that none but the one that ordered it can let a motor start.
        with (
            self._registered(recorder),
            system.keep_awake() as awake,
            self._through_a_sign_out(recorder),
        ):
            if not (awake or recorder.board.link.simulated):
                recorder.log.event(Phrase(Event.MAY_SLEEP))
            try:
                run = recorder.record(on_live)
            finally:
                self._follow_campaign(recorder)
            if run.verdict:  # while it can still be found, so that `resume` meets either it or this mark
                self._note_whether_seen(run)
            return run

    @contextmanager
    def _registered(self, recorder: Recorder) -> Iterator[None]:
        address = self.server.address._replace(specimen=recorder.specimen_id)
        self.server.address = address._replace(identity=recorder.campaign.identity)
        with closing(Registration()) as self._registration:
            if not self._registration.publish(self.server.address):
                _log.warning("Cannot register this recorder: a window that opens later will not find it")
            try:
                yield
            finally:
                self._registration = None

    @contextmanager
    def _through_a_sign_out(self, recorder: Recorder) -> Iterator[None]:
        """Warn of it, save if it goes ahead, and be started again at the next sign-in."""
        if recorder.board.link.simulated:
            yield
            return
        setup = self._order.setup
        saved = threading.Event()

        def leave() -> None:
            self.request(Request.DETACH)
            saved.wait(_LAST_SAVE_S)

        note_open_run(setup, recorder.specimen_id)
        reason = say("A fatigue test is being recorded. Signing out or restarting can interrupt it.")
        with holding_session(Language(setup.language).text(reason), leave):
            try:
                yield
            finally:
                saved.set()

    def _on_event(self, event: LogEvent) -> None:
        _log.info("%s", event.text)
        self.server.add_event(event)

    def _leave_if_orphaned(self, recorder: Recorder, live: Live) -> None:
        """With no face, no real board and its campaign deleted, nothing would ever end this process."""
        if time.monotonic() < self._orphan_check_s or self.server.watched:
            return
        self._orphan_check_s = time.monotonic() + _ORPHAN_CHECK_S
        no_board = recorder.board.link.simulated or live.stale_s is not None
        if no_board and recorder.campaign.was_deleted:
            recorder.request(Request.DETACH)

    def _stored_run(self) -> Run | None:
        task = self._order.task
        specimen_id = None if isinstance(task, Start) else task.specimen_id
        if self._recorder:
            specimen_id = self._recorder.specimen_id
        if specimen_id is None:
            return None
        with suppress(RotabendError), Campaign(self._order.setup.campaign) as campaign:
            return campaign.run(specimen_id)
        return None

    def _note_whether_seen(self, run: Run) -> None:
        setup = self._order.setup
        with suppress(RotabendError), Campaign(setup.campaign) as campaign:
            mark_seen(campaign, setup.port, run.specimen.id)
            if not self.server.watched:
                mark_unseen(campaign, run.specimen.id, setup.port)
                self._marked_unseen = True


def main() -> None:
    start_log("recorder")
    try:
        order = pickle.load(sys.stdin.buffer)
    except EOFError:  # the face found a mistake in what it was given
        return
    service = Service(order)
    # A shutdown is no wish to end a two-day test, so the board is left to carry on.
    for number in system.ending_signals():
        signal.signal(number, lambda *_: service.request(Request.DETACH))
    with suppress(OSError):
        pickle.dump(service.server.address, sys.stdout.buffer)
        sys.stdout.flush()
    service.serve()


if __name__ == "__main__":
    main()
