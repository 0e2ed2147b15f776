"""Following one run from a face, through the death of its recorder if need be."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from rotabend.campaign.events import Alarm
from rotabend.campaign.records import id_key
from rotabend.campaign.run import Run
from rotabend.control.client import ANSWER_S, RecorderClient, RecorderLostError, launch, running_recorders
from rotabend.control.orders import Order, Setup, TakeOver, Update
from rotabend.errors import RigError, RotabendError
from rotabend.language.message import explain, say, sentences
from rotabend.recording.requests import Request
from rotabend.support import system
from rotabend.support.log import internal_error

_POLL_S = 0.1
# If more recorders than this die within this time, no other is started.
_MOST_RECENT_DEATHS = 3
_RECENT_S = 30.0
_LOADING_S = 15.0  # is allowed for a new recorder's process, which takes long to load on a slow PC
_OTHER_RECORDER_S = 2.0  # for the recorder of another face to take the run over

_RECORDER_GONE = sentences(
    say("The recorder ended unexpectedly, and the motor may still be running."),
    say("If it is, switch it off by hand."),
)

_log = logging.getLogger(__name__)


def recorder_of(setup: Setup, specimen_id: str | None) -> RecorderClient | None:
    """Connect to the recorder of this specimen, even if it is silent. None if there is no such recorder.

    With no specimen, it is the recorder on the setup's port. The caller closes the client.
    """
    chosen = None
    for client in running_recorders(setup):
        if specimen_id is None:
            is_wanted = client.latest.setup.port == setup.port
        else:
            is_wanted = id_key(_specimen_id_of(client, client.latest)) == id_key(specimen_id)
        if is_wanted and chosen is None:
            chosen = client
        else:
            client.close()
    return chosen


def take_over(setup: Setup, specimen_id: str) -> RecorderClient:
    """Connect to the recorder of an open run, and start a recorder if it has none. No motor is started."""
    client = recorder_of(setup, specimen_id)
    if client is None:
        client = launch(Order(setup, TakeOver(specimen_id)))
    return client


def setup_for_successor(client: RecorderClient, specimen_id: str) -> Setup:
    """The setup for the successor of a recorder that has died.

    The campaign's file may have moved without that recorder noticing, so the file is looked for again.
    """
    from rotabend.campaign.rescue import file_holding_run

    setup = client.latest.setup
    identity = client.latest.identity
    if not identity:
        identity = client.address.identity
    return replace(setup, campaign=file_holding_run(setup.campaign, identity, specimen_id))


class RunFollower:
    """Passes the updates of one run to a face, and replaces its recorder if that dies.

    It works on a thread of its own, and calls `connect` and `on_update` there. The last update has a
    `hook_output`. An error is not raised, but comes in that update. Any thread may call the methods.
    """

    def __init__(
        self, setup: Setup, connect: Callable[[], RecorderClient], on_update: Callable[[Update], None]
    ) -> None:
        self._latest = Update(setup)
        self._on_update = on_update
        self._client: RecorderClient | None = None
        self._asked_s = system.clock_s()
        self._stop_asked = False
        self._closed = False
        # Each recorder is sent these, since it may have been at work before. None leaves it its own.
        self._addresses: tuple[str, ...] | None = None
        if setup.notify:
            self._addresses = setup.notify
        self._lock = threading.RLock()  # a signal may come while it is held
        self._thread = threading.Thread(target=self._work, args=(connect,), name="following", daemon=True)
        self._thread.start()

    def request(self, request: Request) -> None:
        """Pass a request to the recorder.

        A stop is remembered for a recorder that is yet to start. A silent recorder is replaced, to obey it.
        """
        confirms_break = request is Request.BROKE and _is_break_suspected(self._latest.run)
        with self._lock:
            if request is Request.STOP or confirms_break:
                self._stop_asked = True
            if self._client:
                self._client.request(request)

    def notify(self, addresses: tuple[str, ...]) -> None:
        """Have this recorder, and any that replaces it, send its messages to these addresses."""
        with self._lock:
            self._addresses = addresses
            if self._client:
                self._client.notify(addresses)

    def close(self) -> None:
        """Stop following, and leave the recorder at work. A motor that has not started stays off."""
        self._closed = True

    def _work(self, connect: Callable[[], RecorderClient]) -> None:
        try:
            self._follow_to_the_end(connect())
        except RotabendError as error:
            self._publish_failure(error)
        except Exception as fault:
            self._publish_failure(internal_error(fault))

    def _follow_to_the_end(self, client: RecorderClient) -> None:
        recent_deaths_s: list[float] = []
        while True:
            with suppress(RecorderLostError):
                self._follow(client, taking_over=bool(recent_deaths_s))
                return
            if self._latest.done:  # the result has come, and only the output of the lab's command is lost
                self._publish(replace(self._latest, events=(), hook_output=""))
                return

            _log.error("The recorder died")
            now_s = time.monotonic()
            recent_deaths_s = [death_s for death_s in recent_deaths_s if now_s - death_s < _RECENT_S]
            recent_deaths_s.append(now_s)
            specimen_id = _specimen_id_of(client, self._latest)
            if not specimen_id or len(recent_deaths_s) > _MOST_RECENT_DEATHS:
                raise RigError(_RECORDER_GONE)

            setup = setup_for_successor(client, specimen_id)
            self._publish(Update(setup, _not_recording(self._latest.run), lost=True))
            client = take_over(setup, specimen_id)

    def _follow(self, client: RecorderClient, *, taking_over: bool) -> None:
        """Follow one recorder to its last update. Raises RecorderLostError if it dies before that."""
        self._attach(client)
        other_recorder = None
        try:
            while not (client.over or self._closed or other_recorder):
                updates = client.updates(_POLL_S)
                if taking_over:
                    other_recorder = self._publish_while_taking_over(updates)
                else:
                    for update in updates:
                        self._publish(update)
                if client.is_silent:
                    self._handle_silence(client)
        finally:
            with self._lock:
                self._client = None
            client.close()
        if other_recorder:
            self._follow(other_recorder, taking_over=False)

    def _attach(self, client: RecorderClient) -> None:
        """Send a new recorder what has been asked so far. A stop goes first, so that no motor starts."""
        with self._lock:
            self._client = client
            if self._stop_asked:
                client.request(Request.STOP)
            if self._addresses is not None:
                client.notify(self._addresses)
            if not self._closed:
                asked_s = min(system.clock_s(), self._asked_s + _LOADING_S)
                client.request(Request.BEGIN, asked_s)

    def _publish_while_taking_over(self, updates: list[Update]) -> RecorderClient | None:
        """Two faces may each start a recorder for the same run. If ours fails, return the other."""
        for update in updates:
            if update.error and update.run and not update.run.verdict:
                time.sleep(_OTHER_RECORDER_S)
                other_recorder = recorder_of(update.setup, update.run.specimen.id)
                if other_recorder:
                    return other_recorder
            if update.error and not update.run:
                update = replace(update, error=RigError(_RECORDER_GONE, explain(update.error)))
            if update.run or update.done:  # until then, the face keeps the values that it has
                self._publish(update)
        return None

    def _handle_silence(self, client: RecorderClient) -> None:
        """A silent recorder may only be slow, and may hold unsaved samples. So only a stop kills it."""
        if self._latest.done:
            raise RecorderLostError
        if not self._latest.silent:
            run = self._latest.run
            if run and run.live:
                stale_live = replace(run.live, stale_s=ANSWER_S)
                run = replace(run, live=stale_live)
            self._publish(replace(self._latest, run=run, events=(), silent=True))
        if self._stop_asked:
            client.end_process()
            raise RecorderLostError

    def _publish_failure(self, error: RotabendError) -> None:
        run = _not_recording(self._latest.run)
        self._publish(Update(self._latest.setup, run, done=True, error=error, hook_output=""))

    def _publish(self, update: Update) -> None:
        self._latest = update
        if not self._closed:
            self._on_update(update)


def _specimen_id_of(client: RecorderClient, update: Update) -> str:
    """Empty if the recorder has neither sent its run nor registered it."""
    if update.run:
        return update.run.specimen.id
    return client.address.specimen


def _is_break_suspected(run: Run | None) -> bool:
    if run is None or run.live is None:
        return False
    return run.live.has_alarm(Alarm.LOOK_AT_SPECIMEN)


def _not_recording(run: Run | None) -> Run | None:
    if run is None:
        return None
    return replace(run, recording=False)
