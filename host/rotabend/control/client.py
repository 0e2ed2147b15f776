"""A face's side of a recorder: starting its process, or finding one, and then following it."""

import json
import logging
import os
import pickle
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Connection
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from rotabend.control import registry
from rotabend.errors import RigError
from rotabend.language.message import say
from rotabend.recording.requests import Request
from rotabend.support import system
from rotabend.support.os_errors import os_reason

if TYPE_CHECKING:
    from rotabend.control.orders import Order, Setup, Update

ANSWER_S = 2.0  # a recorder that has said nothing for this long is silent
_RETRY_S = 0.1
_KILL_WAIT_S = 5.0  # for a killed process to end

# A recorder that is starting or ending may give any of these. So may one of another version, whose updates
# cannot be unpickled here.
_UNREACHABLE_ERRORS = (
    OSError,
    EOFError,
    AuthenticationError,
    pickle.UnpicklingError,
    AttributeError,
    ImportError,
)

_log = logging.getLogger(__name__)


class RecorderLostError(Exception):
    """The recorder's process has died."""


class RecorderClient:
    """A face's connection to one recorder. One thread at a time may use it.

    It connects on a thread of its own, since a recorder that is frozen would never answer. Until then,
    `latest` has only the `setup`, and requests wait.
    """

    def __init__(self, address: registry.Address, setup: "Setup", is_alive: Callable[[], bool]) -> None:
        from rotabend.control.orders import Update

        self.address = address
        self.latest = Update(setup)
        self._is_alive = is_alive
        self._unread: list[Update] = []
        self._unsent: list[bytes] = []
        self._connection: Connection[Any, Any] | None = None
        self._lock = threading.RLock()
        self._is_closed = False
        self._is_refused = False
        self._unanswered_s = 0.0  # only time spent in waiting counts, since the whole PC may have slept
        self._connecting = threading.Thread(target=self._connect, name="connecting", daemon=True)
        self._connecting.start()

    @property
    def over(self) -> bool:
        """Whether `updates` has returned the recorder's last update."""
        return self._has_last_update and not self._unread

    @property
    def is_silent(self) -> bool:
        """Whether the recorder lives, but has said nothing in `ANSWER_S` of waiting."""
        return self._unanswered_s >= ANSWER_S

    def wait_for_answer(self) -> None:
        """Wait until the recorder has answered or `is_silent`. It raises what `updates` raises."""
        while self._connection is None and not self.is_silent:
            self._wait_for_connection(_RETRY_S)

    def updates(self, wait_s: float = 0) -> "list[Update]":
        """The updates since the last call. If there are none, it waits up to `wait_s` for one.

        Raises RecorderLostError if the recorder has died, and RigError if this user may not reach it.
        """
        if self._connection is None:
            self._wait_for_connection(wait_s)
        if self._connection is None:
            return []
        updates = self._unread
        self._unread = []
        try:
            while not self._has_last_update:
                if updates:
                    wait_s = 0
                if not self._connection.poll(wait_s):
                    break
                self.latest = self._connection.recv()
                updates.append(self.latest)
        except (OSError, EOFError) as error:
            if not updates:  # if there are some, the next call raises
                raise RecorderLostError from error
        if updates:
            self._unanswered_s = 0.0
        else:
            self._unanswered_s += wait_s
        return updates

    def request(self, request: Request, asked_s: float | None = None) -> None:
        """Send a request, and do not wait for its effect.

        `asked_s` is when the person asked, by `system.clock_s`. None means at this moment. A motor never
        starts long after that time.
        """
        if _is_of_format_4(self.address):
            self._send(request.encode())  # it does not understand a time
            return
        if not asked_s:
            asked_s = system.clock_s()
        self._send(f"{request} {asked_s}".encode())

    def notify(self, addresses: tuple[str, ...]) -> None:
        """Have the recorder send all its later messages to these addresses, and to no others."""
        self._send(json.dumps(addresses).encode())

    def end_process(self) -> None:
        """Kill a silent recorder, which frees its board for another. What it has stored stays.

        Raises RigError if it still lives.
        """
        import psutil

        deadline_s = time.monotonic() + _KILL_WAIT_S
        is_other_process = self.address.pid not in (registry.UNKNOWN_PID, os.getpid())
        if is_other_process and self._is_alive():
            with suppress(psutil.Error):
                psutil.Process(self.address.pid).kill()
                while self._is_alive() and time.monotonic() < deadline_s:
                    time.sleep(_RETRY_S)
        if self._is_alive():
            raise RigError(
                say("The recorder does not answer, and cannot be ended. Switch the motor off by hand.")
            )

    def close(self) -> None:
        """Close the connection. The recorder goes on with its run."""
        with self._lock:
            self._is_closed = True
            if self._connection:
                self._connection.close()

    @property
    def _has_last_update(self) -> bool:
        return self.latest.hook_output is not None

    def _send(self, data: bytes) -> None:
        with self._lock:
            if self._connection is None:
                self._unsent.append(data)
                return
            with suppress(OSError):  # `updates` reports a recorder that is gone
                self._connection.send_bytes(data)

    def _wait_for_connection(self, wait_s: float) -> None:
        self._connecting.join(wait_s)
        if self._is_refused:
            raise RigError(
                say(
                    "This campaign's test is being recorded by a rotabend that was started as administrator. "
                    "It goes on. To follow it or to stop it, start this one as administrator too."
                )
            )
        if self._connection is None and not self._is_alive():
            raise RecorderLostError
        self._unanswered_s += wait_s

    def _connect(self) -> None:
        while not self._is_closed:
            try:
                connection: Any = Client(self.address.name, authkey=self.address.key.encode())
                first_update = connection.recv()
            except PermissionError:
                self._is_refused = True
                return
            except _UNREACHABLE_ERRORS:
                _log.debug("Cannot reach the recorder of %s", self.address.campaign, exc_info=True)
                time.sleep(_RETRY_S)
                continue
            with self._lock:
                self.latest = first_update
                self._unread = [first_update]
                self._connection = connection
                for data in self._unsent:
                    self._send(data)
                if self._is_closed:
                    connection.close()
            return


class NewRecorder:
    """A recorder's process that waits for its order. It loads its modules while the face prepares that order.

    Use it in a `with` block. If the block gives it no order, the process ends.
    """

    def __init__(self) -> None:
        try:
            self._process = system.start_independent("rotabend.control.process")
        except OSError as error:
            raise RigError(
                say("The recorder could not be started ({reason}).", reason=os_reason(error))
            ) from error
        # A process that nobody waits for would stay as a zombie after its end.
        threading.Thread(target=self._process.wait, daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for pipe in (self._process.stdin, self._process.stdout):
            assert pipe
            with suppress(OSError):
                pipe.close()

    def give(self, order: "Order") -> RecorderClient:
        """Give it its one order, and connect to it. Raises RigError if the process has died."""
        process: subprocess.Popen[bytes] = self._process
        assert process.stdin and process.stdout
        try:
            pickle.dump(order, process.stdin)
            process.stdin.flush()
            address = pickle.load(process.stdout)
            return RecorderClient(address, order.setup, is_alive=lambda: process.returncode is None)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise RigError(say("The recorder ended as it started: its log may say why.")) from error


def launch(order: "Order") -> RecorderClient:
    """Start a recorder's process with this order. It starts no motor until it is sent `Request.BEGIN`."""
    with NewRecorder() as recorder:
        return recorder.give(order)


def running_recorders(setup: "Setup | None" = None) -> list[RecorderClient]:
    """Connect to each recorder of the setup's campaign. With no setup, connect to all of this user's.

    Some may be silent. The caller closes them. The registry's entry of a dead recorder is removed.
    """
    from rotabend.control.orders import Setup

    clients = []
    for file, address in registry.addresses():
        if setup is None:
            its_setup = Setup(address.port, Path(address.campaign))
        elif _records_campaign(address, setup.campaign):
            its_setup = replace(setup, port=address.port, campaign=Path(address.campaign))
        else:
            continue
        client = RecorderClient(address, its_setup, is_alive=partial(registry.is_alive, file))
        try:
            client.wait_for_answer()
        except RecorderLostError:
            client.close()
            registry.remove(file)
            continue
        # A recorder of format 4 holds no lock, so only an answer shows that it lives.
        may_be_dead = client.is_silent and _is_of_format_4(address)
        if client.latest.done or may_be_dead:
            client.close()
        else:
            clients.append(client)
    return clients


def _is_of_format_4(address: registry.Address) -> bool:
    return address.pid == registry.UNKNOWN_PID


def _records_campaign(address: registry.Address, campaign: Path) -> bool:
    paths = (address.campaign, *address.former_campaigns)
    return any(_same_file(campaign, Path(path)) for path in paths)


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:  # one of them is gone, so only the names can be compared
        return one.absolute() == other
