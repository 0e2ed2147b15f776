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
from functools import partial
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

_BEGIN_WAIT_S = 20.0  # for the face that gave the order to connect and send BEGIN
_LAST_SAVE_S = 4.0  # at a sign-out, Windows waits for five seconds
_ANSWER_POLL_S = 0.05
_ORPHAN_CHECK_S = 5.0

_log = logging.getLogger("rotabend.recorder")


class _StartCancelledError(Exception):
    """The motor must not start. This is not a fault, so no error is shown."""


class Service:
    """One order, from the opening of the port to the lab's command at the end.

    `serve` does the work on the caller's thread. Requests come from the faces' threads and from signals.
    """

    def __init__(self, order: Order) -> None:
        self._order = order
        self._recorder: Recorder | None = None  # None until the run is open
        self._early_requests: deque[Request] = deque()  # those that came before there was a recorder
        self._begin_received = threading.Event()
        self._start_asked_s = -math.inf  # when a person last asked for a start
        self._hook: list[str] | None = None  # the words of the lab's command
        self._registration: Registration | None = None  # only while other faces can find this recorder
        self._next_orphan_check_s = 0.0
        self._is_done = False
        self._marked_unseen = False
        self._lock = threading.RLock()  # a signal may come while it is held
        self._jobs = BackgroundJobs(order.setup)
        self.server = Server(order.setup, self.request, self._change_addresses)

    def request(self, request: Request, asked_s: float | None = None) -> None:
        """Take a request, on any thread. It is kept for the recorder if there is none yet.

        `asked_s` is when the person asked, by `system.clock_s`. None means at this moment. It is long ago if
        this process has been frozen meanwhile.
        """
        if request in (Request.BEGIN, Request.START_AGAIN) and self._recorder is None:
            if not asked_s:
                asked_s = system.clock_s()
            self._start_asked_s = asked_s
        if request is Request.BEGIN:
            self._begin_received.set()
            return
        _log.info("Asked to %s", request)
        if self._is_done and request is Request.DETACH:
            self._jobs.drop_messages()
        with self._lock:
            if self._recorder:
                self._recorder.request(request)
            else:
                self._early_requests.append(request)

    def serve(self) -> None:
        """Carry out the order. An error in the run is not raised, but goes to the faces.

        It returns when the last message and the last backup are done, which can be hours after the run.
        """
        run, error = self._carry_out_order()
        if run and run.verdict:
            # A face may have connected or left since the run ended.
            needs_marking = self.server.has_face or not self._marked_unseen
            if self._owns_run and needs_marking:
                self._mark_whether_seen(run)
            forget_run(self._order.setup.campaign, run.specimen.id)
        if self._owns_run and error:
            run = self._stored_run()
        self.server.publish(run=run, error=error, question="", done=True)
        self._is_done = True

        has_ended = run is not None and run.verdict is not None
        if self._owns_run and run and (has_ended or error):
            self._jobs.at_the_end(run)
        hook_output = self._run_hook(run, error)
        self.server.close(sentences(hook_output, self._jobs.wait_for_remarks()))
        self._jobs.finish()

    @property
    def _is_taking_over(self) -> bool:
        return isinstance(self._order.task, TakeOver)

    @property
    def _owns_run(self) -> bool:
        """Whether this process must report the end of the run. An order that was refused has no run."""
        return self._recorder is not None or self._is_taking_over

    def _carry_out_order(self) -> tuple[Run | None, RotabendError | None]:
        """The run as it was left, and the error that ended the work. There can be both, or neither."""
        run = None
        try:
            face_is_listening = self._begin_received.wait(_BEGIN_WAIT_S)
            if not face_is_listening and not self._is_taking_over:
                raise _StartCancelledError
            if self._order.setup.on_end:
                self._hook = parse_hook(self._order.setup.on_end)
            with self._open_recorder() as recorder:
                run = self._record(recorder)
                if run.verdict and not run.simulated:
                    _note_result_saved(recorder, run)
        except _StartCancelledError:
            return self._stored_run(), None
        except RotabendError as refusal:
            _log.warning("%s", refusal)
            return run, refusal
        except Exception as fault:
            return run, internal_error(fault)
        return run, None

    def _open_recorder(self) -> AbstractContextManager[Recorder]:
        setup = self._order.setup
        task = self._order.task
        _log.info("%s on %s, in %s", type(task).__name__, setup.port, setup.campaign)
        if isinstance(task, Start):
            return start_run(
                setup.port, setup.campaign, task.specimen, task.load, setup.speed, self._before_start
            )
        changes = Changes()
        if isinstance(task, Resume):
            changes = task.changes
        return resume_run(
            setup.port, setup.campaign, task.specimen_id, changes, setup.speed, self._before_start
        )

    def _before_start(self, fault: Message | None) -> float:
        """A motor starts only while somebody is watching, and after a fault only if they say so."""
        if self._is_taking_over:
            raise _StartCancelledError
        if fault:
            self.server.publish(question=fault)
        while self._start_is_still_wanted():
            if not fault or Request.START_AGAIN in self._early_requests:
                self.server.publish(question="")
                return self._start_asked_s
            time.sleep(_ANSWER_POLL_S)
        raise _StartCancelledError

    def _start_is_still_wanted(self) -> bool:
        if not self.server.has_face:
            return False
        return Request.STOP not in self._early_requests and Request.DETACH not in self._early_requests

    def _record(self, recorder: Recorder) -> Run:
        opened_run = recorder.campaign.run(recorder.specimen_id)
        on_live = partial(self._on_live, recorder, opened_run)
        with self._lock:
            self._recorder = recorder
            for request in self._early_requests:
                recorder.request(request)
        self.server.publish(identity=recorder.campaign.identity)
        recorder.log.follow(self._on_event)
        if recorder.finished:
            self._follow_moved_campaign(recorder)
            return opened_run

        on_live(recorder.live)
        # It registers this late so that only the face that gave the order can let a motor start.
        with (
            self._registered(recorder),
            system.keep_awake() as stays_awake,
            self._guarded_against_sign_out(recorder),
        ):
            if not stays_awake and not recorder.board.link.simulated:
                recorder.log.event(Phrase(Event.MAY_SLEEP))
            try:
                run = recorder.record(on_live)
            finally:
                self._follow_moved_campaign(recorder)
            if run.verdict:
                # It is still registered here, so `resume` finds either this recorder or this mark.
                self._mark_whether_seen(run)
            return run

    def _on_live(self, recorder: Recorder, opened_run: Run, live: Live) -> None:
        """The recorder calls this on its own thread, a few times a second."""
        *earlier_blocks, block = opened_run.blocks
        block = replace(block, duration_s=recorder.state.duration_s)
        run = replace(opened_run, blocks=(*earlier_blocks, block), live=live, recording=True)
        self._follow_moved_campaign(recorder)
        self.server.publish(run=run)
        self._jobs.during(run, recorder.log.event)
        self._leave_if_orphaned(recorder, live)

    def _on_event(self, event: LogEvent) -> None:
        _log.info("%s", event.text)
        self.server.add_event(event)

    def _change_addresses(self, addresses: tuple[str, ...]) -> None:
        self._change_setup(notify=addresses)

    def _change_setup(self, **changes: Any) -> None:
        with self._lock:
            setup = replace(self._order.setup, **changes)
            self._order = replace(self._order, setup=setup)
            self._jobs.change_setup(setup)
            self.server.publish(setup=setup)

    def _follow_moved_campaign(self, recorder: Recorder) -> None:
        """If the run has moved to another file, give the new path to everything that has the old one."""
        old_path = self._order.setup.campaign
        new_path = recorder.campaign.path
        if new_path == old_path:
            return
        _log.warning("The run goes on in %s", new_path)
        self._change_setup(campaign=new_path)

        address = self.server.address
        former_campaigns = (*address.former_campaigns, str(old_path))
        self.server.address = address._replace(campaign=str(new_path), former_campaigns=former_campaigns)
        if self._registration:
            self._registration.publish(self.server.address)

        if not recorder.board.link.simulated and not recorder.finished:
            note_open_run(self._order.setup, recorder.specimen_id)
        forget_run(old_path, recorder.specimen_id)

    @contextmanager
    def _registered(self, recorder: Recorder) -> Iterator[None]:
        """Other faces can find this recorder for the length of the block."""
        self.server.address = self.server.address._replace(
            specimen=recorder.specimen_id, identity=recorder.campaign.identity
        )
        with closing(Registration()) as registration:
            self._registration = registration
            if not registration.publish(self.server.address):
                _log.warning("Cannot register this recorder: a window that opens later will not find it")
            try:
                yield
            finally:
                self._registration = None

    @contextmanager
    def _guarded_against_sign_out(self, recorder: Recorder) -> Iterator[None]:
        """Warn a person who signs out. If they go ahead, save the run, and take it up at the next sign-in."""
        if recorder.board.link.simulated:
            yield
            return
        setup = self._order.setup
        saved = threading.Event()

        def save_and_leave() -> None:
            self.request(Request.DETACH)
            saved.wait(_LAST_SAVE_S)

        note_open_run(setup, recorder.specimen_id)
        warning = say("A fatigue test is being recorded. Signing out or restarting can interrupt it.")
        with holding_session(Language(setup.language).text(warning), save_and_leave):
            try:
                yield
            finally:
                saved.set()

    def _leave_if_orphaned(self, recorder: Recorder, live: Live) -> None:
        """With no face, no real board and its campaign deleted, nothing else would ever end this process."""
        if time.monotonic() < self._next_orphan_check_s or self.server.has_face:
            return
        self._next_orphan_check_s = time.monotonic() + _ORPHAN_CHECK_S
        has_no_board = recorder.board.link.simulated or live.stale_s is not None
        if has_no_board and recorder.campaign.was_deleted:
            recorder.request(Request.DETACH)

    def _stored_run(self) -> Run | None:
        """The order's run as its campaign has it. None if there is no such run, or it cannot be read."""
        task = self._order.task
        specimen_id = None
        if self._recorder:
            specimen_id = self._recorder.specimen_id
        elif not isinstance(task, Start):
            specimen_id = task.specimen_id
        if specimen_id is None:
            return None
        with suppress(RotabendError), Campaign(self._order.setup.campaign) as campaign:
            return campaign.run(specimen_id)
        return None

    def _mark_whether_seen(self, run: Run) -> None:
        """A run that ends with no face connected is marked, so that the next face shows its result."""
        setup = self._order.setup
        with suppress(RotabendError), Campaign(setup.campaign) as campaign:
            mark_seen(campaign, setup.port, run.specimen.id)
            if not self.server.has_face:
                mark_unseen(campaign, run.specimen.id, setup.port)
                self._marked_unseen = True

    def _run_hook(self, run: Run | None, error: RotabendError | None) -> str:
        """Run the lab's command if this process has an end to report, and return what it printed."""
        if not self._hook:
            return ""
        if self._recorder and error:
            return run_hook(self._hook, no_result(self._recorder.specimen_id, str(error)))
        if self._owns_run and run and run.verdict:
            return run_hook(self._hook, run.summary() | {"ended": True})
        return ""


def _note_result_saved(recorder: Recorder, run: Run) -> None:
    cause = ""
    if recorder.board.last_status:
        cause = recorder.board.last_status.cause
    note_saved(run.blocks[-1].board, recorder.state.count.token, cause)


def main() -> None:
    """The entry point of the process that `client.NewRecorder` starts."""
    start_log("recorder")
    try:
        order = pickle.load(sys.stdin.buffer)
    except EOFError:  # the face gave no order, since it found a mistake in what the person typed
        return
    service = Service(order)
    # A person who shuts the PC down does not mean to end a two-day test, so the board is left running.
    for number in system.ending_signals():
        signal.signal(number, lambda *_: service.request(Request.DETACH))
    with suppress(OSError):
        pickle.dump(service.server.address, sys.stdout.buffer)
        sys.stdout.flush()
    service.serve()


if __name__ == "__main__":
    main()
