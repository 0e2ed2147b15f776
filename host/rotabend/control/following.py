"""Following one run from a face, through the death of its recorder if need be."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from rotabend.campaign.events import Alarm
from rotabend.campaign.records import id_key
from rotabend.control.client import ANSWER_S, RecorderClient, RecorderLostError, launch, running_recorders
from rotabend.control.orders import Order, Setup, TakeOver, Update
from rotabend.errors import RigError, RotabendError
from rotabend.language.message import explain, say, sentences
from rotabend.recording.requests import Request
from rotabend.support import system
from rotabend.support.log import internal_error

_POLL_S = 0.1
_MOST_QUICK_DEATHS = 3
_QUICK_S = 30.0
_LOADING_S = 15.0  # for a new recorder's process, which on a slow PC takes long to load
_RIVAL_S = 2.0  # for the recorder of another face to take the run over

_OUT_OF_REACH = sentences(
    say("The recorder ended unexpectedly, and the motor may still be running."),
    say("If it is, switch it off by hand."),
)

_log = logging.getLogger(__name__)


def recorder_of(setup: Setup, specimen_id: str | None) -> RecorderClient | None:
    """The one that is at work on this specimen, even if silent. With no specimen, the one on this port."""
    chosen = None
    for client in running_recorders(setup):
        run = client.latest.run
        if specimen_id is None:
            wanted = client.latest.setup.port == setup.port
        else:
            wanted = id_key(run.specimen.id if run else client.address.specimen) == id_key(specimen_id)
        if wanted and chosen is None:
            chosen = client
        else:
            client.close()
    return chosen


def setup_after(client: RecorderClient, specimen_id: str) -> Setup:
    """For the successor of a recorder that has died, perhaps before it could follow its campaign's file."""
    from rotabend.campaign.rescue import home_of_run

    setup = client.latest.setup
    identity = client.latest.identity or client.address.identity
    return replace(setup, campaign=home_of_run(setup.campaign, identity, specimen_id))


class Following:
    """It works on a thread of its own, and calls `on_update` there. The last update has a `hook_output`."""

    def __init__(
        self, setup: Setup, connect: Callable[[], RecorderClient], on_update: Callable[[Update], None]
    ) -> None:
        self._latest, self._on_update = Update(setup), on_update
        self._client: RecorderClient | None = None
        self._asked_s = system.clock_s()
        self._stop_asked = False
        self._closed = False
        self._addresses = setup.notify or None  # for a recorder that was at work already
        self._lock = threading.RLock()  # a signal may come while it is held
        self._thread = threading.Thread(target=self._work, args=(connect,), name="following", daemon=True)
        self._thread.start()

    def request(self, request: Request) -> None:
        """A stop is also passed to a recorder that is yet to start. A silent one is replaced to obey it."""
        run = self._latest.run
        suspected = bool(run and run.live and run.live.has_alarm(Alarm.LOOK_AT_SPECIMEN))
        with self._lock:
            self._stop_asked |= request is Request.STOP or (request is Request.BROKE and suspected)
            if self._client:
                self._client.request(request)

    def notify(self, addresses: tuple[str, ...]) -> None:
        with self._lock:
            self._addresses = addresses
            if self._client:
                self._client.notify(addresses)

    def close(self) -> None:
        """Leave the recorder at work. One that has not yet started the motor will not."""
        self._closed = True

    def _work(self, connect: Callable[[], RecorderClient]) -> None:
        try:
            self._follow_to_the_end(connect())
        except RotabendError as error:
            self._fail(error)
        except Exception as fault:
            self._fail(internal_error(fault))

    def _follow_to_the_end(self, client: RecorderClient) -> None:
        deaths_s: list[float] = []
        while True:
            try:
                return self._follow(client, taking_over=bool(deaths_s))
            except RecorderLostError:
                run = self._latest.run
            specimen_id = run.specimen.id if run else client.address.specimen
            if self._latest.done:
                return self._tell(replace(self._latest, events=(), hook_output=""))
            _log.error("The recorder died")
            deaths_s = [each for each in deaths_s if time.monotonic() - each < _QUICK_S] + [time.monotonic()]
            if not specimen_id or len(deaths_s) > _MOST_QUICK_DEATHS:
                raise RigError(_OUT_OF_REACH)
            setup = setup_after(client, specimen_id)
            self._tell(Update(setup, run and replace(run, recording=False), lost=True))
            client = recorder_of(setup, specimen_id) or launch(Order(setup, TakeOver(specimen_id)))

    def _follow(self, client: RecorderClient, *, taking_over: bool) -> None:
        with self._lock:
            self._client = client
            if self._stop_asked:
                client.request(Request.STOP)
            if self._addresses is not None:
                client.notify(self._addresses)
            if not self._closed:
                client.request(Request.BEGIN, min(system.clock_s(), self._asked_s + _LOADING_S))
        rival = None
        try:
            while not (client.over or self._closed or rival):
                for update in client.updates(_POLL_S):
                    if taking_over and update.error and update.run and not update.run.verdict and not rival:
                        time.sleep(_RIVAL_S)
                        rival = recorder_of(update.setup, update.run.specimen.id)
                    if taking_over and update.error and not update.run:
                        update = replace(update, error=RigError(_OUT_OF_REACH, explain(update.error)))
                    if not rival and (update.run or update.done or not taking_over):
                        self._tell(update)
                if client.is_silent:
                    self._meet_silence(client)
        finally:
            with self._lock:
                self._client = None
            client.close()
        if rival:
            self._follow(rival, taking_over=False)

    def _meet_silence(self, client: RecorderClient) -> None:
        """It may only be slow, and may hold samples that are not yet stored. So it is left until a stop."""
        if self._latest.done:
            raise RecorderLostError
        if not self._latest.silent:
            run = self._latest.run
            if run and run.live:  # its values are no longer those of this moment
                run = replace(run, live=replace(run.live, stale_s=ANSWER_S))
            self._tell(replace(self._latest, run=run, events=(), silent=True))
        if self._stop_asked:
            client.end_process()
            raise RecorderLostError

    def _fail(self, error: RotabendError) -> None:
        run = self._latest.run and replace(self._latest.run, recording=False)
        self._tell(Update(self._latest.setup, run, done=True, error=error, hook_output=""))

    def _tell(self, update: Update) -> None:
        self._latest = update
        if not self._closed:
            self._on_update(update)
