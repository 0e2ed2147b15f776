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

ANSWER_S = 2.0  # after which a recorder that has said nothing is silent
_RETRY_S = 0.1
_DEATH_S = 5.0

_log = logging.getLogger(__name__)


class RecorderLostError(Exception):
    """Its process has died."""


class RecorderClient:
    """One thread at a time uses it. Closing it leaves the recorder at work.

    It connects on a thread of its own, since a recorder that is frozen would never answer. Until then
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
        """Whether the last update has been read."""
        return self.latest.hook_output is not None and not self._unread

    @property
    def is_silent(self) -> bool:
        """Whether it lives, and has not been heard for two seconds."""
        return self._unanswered_s >= ANSWER_S

    def wait_for_answer(self) -> None:
        """Until it has answered or `is_silent`."""
        while self._connection is None and not self.is_silent:
            self._wait_for_connection(_RETRY_S)

    def updates(self, wait_s: float = 0) -> "list[Update]":
        """What has come since the last call."""
        if self._connection is None:
            self._wait_for_connection(wait_s)
        if self._connection is None:
            return []
        updates = self._unread
        self._unread = []
        try:
            while self.latest.hook_output is None and self._connection.poll(0 if updates else wait_s):
                self.latest = self._connection.recv()
                updates.append(self.latest)
        except (OSError, EOFError) as error:
            if not updates:
                raise RecorderLostError from error
        self._unanswered_s = 0.0 if updates else self._unanswered_s + wait_s
        return updates

    def request(self, request: Request, asked_s: float | None = None) -> None:
        """`asked_s` is when the person asked, by `system.clock_s`. A motor never starts long after that."""
        if not self.address.pid:  # a recorder of format 4
            self._send(request.encode())
            return
        self._send(f"{request} {asked_s or system.clock_s()}".encode())

    def notify(self, addresses: tuple[str, ...]) -> None:
        """From now on, its messages go to these."""
        self._send(json.dumps(addresses).encode())

    def end_process(self) -> None:
        """Kill a silent recorder, which frees its board for another. What it has stored stays."""
        import psutil

        deadline_s = time.monotonic() + _DEATH_S
        if self.address.pid not in (0, os.getpid()) and self._is_alive():
            with suppress(psutil.Error):
                psutil.Process(self.address.pid).kill()
                while self._is_alive() and time.monotonic() < deadline_s:
                    time.sleep(_RETRY_S)
        if self._is_alive():
            raise RigError(
                say("The recorder does not answer, and cannot be ended. Switch the motor off by hand.")
            )

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            if self._connection:
                self._connection.close()

    def _send(self, word: bytes) -> None:
        with self._lock:
            if self._connection is None:
                self._unsent.append(word)
                return
            with suppress(OSError):  # `updates` tells of a recorder that is gone
                self._connection.send_bytes(word)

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
                first = connection.recv()
            except PermissionError:
                self._is_refused = True
                return
            except (
                OSError,
                EOFError,
                AuthenticationError,
                pickle.UnpicklingError,
                AttributeError,
                ImportError,
            ):
                _log.debug("Cannot reach the recorder of %s", self.address.campaign, exc_info=True)
                time.sleep(_RETRY_S)
                continue
            with self._lock:
                self.latest = first
                self._unread = [first]
                self._connection = connection
                for word in self._unsent:
                    self._send(word)
                if self._is_closed:
                    connection.close()
            return


class NewRecorder:
    """A process that waits for its order. It loads its modules while the face prepares that."""

    def __init__(self) -> None:
        try:
            self._process = system.start_independent("rotabend.control.process")
        except OSError as error:
            raise RigError(
                say("The recorder could not be started ({reason}).", reason=os_reason(error))
            ) from error
        threading.Thread(target=self._process.wait, daemon=True).start()  # or it would linger as a zombie

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for pipe in (self._process.stdin, self._process.stdout):
            assert pipe
            with suppress(OSError):
                pipe.close()

    def give(self, order: "Order") -> RecorderClient:
        process: subprocess.Popen[bytes] = self._process
        assert process.stdin and process.stdout
        try:
            pickle.dump(order, process.stdin)
            process.stdin.flush()
            return RecorderClient(
                pickle.load(process.stdout), order.setup, lambda: process.returncode is None
            )
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise RigError(say("The recorder ended as it started: its log may say why.")) from error


def launch(order: "Order") -> RecorderClient:
    with NewRecorder() as recorder:
        return recorder.give(order)


def running_recorders(setup: "Setup | None" = None) -> list[RecorderClient]:
    """Those of the setup's campaign, or all of this user's. Some may be silent. The caller closes them."""
    from rotabend.control.orders import Setup

    found = []
    for file, address in registry.addresses():
        paths = map(Path, (address.campaign, *address.former_campaigns))
        if setup and not any(_same_file(setup.campaign, path) for path in paths):
            continue
        its_own = replace(setup or Setup("", Path()), port=address.port, campaign=Path(address.campaign))
        client = RecorderClient(address, its_own, partial(registry.is_alive, file))
        try:
            client.wait_for_answer()
        except RecorderLostError:
            client.close()
            registry.remove(file)
            continue
        if client.latest.done or (client.is_silent and not address.pid):
            client.close()
        else:
            found.append(client)
    return found


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return one.absolute() == other
