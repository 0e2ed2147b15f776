"""The recorder's side of its connections. Each face has a thread, so that none can hold the recorder up.

A connection is a Unix socket in a private folder, or a named pipe. Both ends prove that they have the key.
A face sends only the name of a request with the time at which it was made, or a JSON list of the addresses
for messages. The recorder sends its state at each change, and at least twice a second.
"""

import json
import logging
import os
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, answer_challenge, deliver_challenge
from typing import Any

from rotabend.campaign.records import LogEvent
from rotabend.control import registry
from rotabend.control.orders import Setup, Update
from rotabend.recording.requests import Request
from rotabend.support import system

_POLL_S = 0.1
_SIGN_OF_LIFE_S = 0.4
_KEPT_EVENTS = 200
_LONGEST_REQUEST = 64_000
_GOODBYE_S = 2.0  # for a face to take the last update

_log = logging.getLogger(__name__)


class Server:
    def __init__(
        self,
        setup: Setup,
        on_request: Callable[[Request, float], None],
        on_addresses: Callable[[tuple[str, ...]], None],
    ) -> None:
        self._listener = system.listen_privately(registry.new_socket_path())
        self.address = registry.Address(
            name=str(self._listener.address),
            key=secrets.token_hex(32),
            campaign=str(setup.campaign),
            port=setup.port,
            pid=os.getpid(),
        )
        self._on_request, self._on_addresses = on_request, on_addresses
        self._lock = threading.Lock()
        self._update = Update(setup)
        self._events: deque[LogEvent] = deque(maxlen=_KEPT_EVENTS)
        self._event_count = 0
        self._faces: set[threading.Thread] = set()
        threading.Thread(target=self._accept, name="accepting", daemon=True).start()

    @property
    def watched(self) -> bool:
        return bool(self._faces)

    def publish(self, **changes: Any) -> None:
        with self._lock:
            self._update = replace(self._update, **changes)

    def add_event(self, event: LogEvent) -> None:
        with self._lock:
            self._events.append(event)
            self._event_count += 1

    def close(self, hook_output: str) -> None:
        self.publish(hook_output=hook_output)
        for face in list(self._faces):
            face.join(_GOODBYE_S)
        with suppress(OSError):  # its socket's file may have been deleted
            self._listener.close()

    def _accept(self) -> None:
        with suppress(OSError):  # the listener is closed
            while True:
                connection = self._listener.accept()
                threading.Thread(target=self._serve, args=(connection,), name="face", daemon=True).start()

    def _serve(self, connection: "Connection[Any, Any]") -> None:
        try:
            key = self.address.key.encode()
            deliver_challenge(connection, key)
            answer_challenge(connection, key)
            self._faces.add(threading.current_thread())
            self._converse(connection)
        except (AuthenticationError, AssertionError):
            _log.warning("Refused a connection that did not have the key")
        except (OSError, EOFError):
            _log.info("A face went away")
        finally:
            self._faces.discard(threading.current_thread())
            connection.close()

    def _converse(self, connection: "Connection[Any, Any]") -> None:
        sent: Update | None = None
        events_sent = 0
        due_s = 0.0
        while sent is None or sent.hook_output is None:
            if sent and connection.poll(_POLL_S):
                self._take(connection.recv_bytes(_LONGEST_REQUEST))
            with self._lock:
                update, unsent = self._update, self._event_count - events_sent
                events = (
                    tuple(islice(self._events, max(len(self._events) - unsent, 0), None)) if unsent else ()
                )
            if update is not sent or events or time.monotonic() > due_s:
                due_s = time.monotonic() + _SIGN_OF_LIFE_S
                connection.send(replace(update, events=events))
                sent, events_sent = update, events_sent + unsent

    def _take(self, word: bytes) -> None:
        try:
            if word.startswith(b"["):
                self._on_addresses(tuple(map(str, json.loads(word))))
            else:
                name, _, asked_s = word.decode().partition(" ")
                self._on_request(Request(name), float(asked_s or system.clock_s()))
        except ValueError:
            _log.warning("Ignored an unknown request")
