"""The recorder's side of its connections. Each face has a thread, so that none can delay the recorder.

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
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, answer_challenge, deliver_challenge
from typing import Any

from rotabend.campaign.records import LogEvent
from rotabend.control import registry
from rotabend.control.orders import Setup, Update
from rotabend.recording.requests import Request
from rotabend.support import system

_POLL_S = 0.1
_RESEND_S = 0.4  # an unchanged state is sent again after this time, to show that the recorder lives
_KEPT_EVENTS = 200  # for a face that connects later
_LONGEST_REQUEST_BYTES = 64_000
_KEY_BYTES = 32
_LAST_UPDATE_WAIT_S = 2.0  # for each face to take the last update

_log = logging.getLogger(__name__)


class Server:
    """Sends a recorder's state to every face that connects. It listens from the moment it is made.

    It calls `on_request` and `on_addresses` on the thread of the face that sent them. `on_request` is also
    given the time at which the person asked, by `system.clock_s`. Any thread may call the methods.
    """

    def __init__(
        self,
        setup: Setup,
        on_request: Callable[[Request, float], None],
        on_addresses: Callable[[tuple[str, ...]], None],
    ) -> None:
        self._listener = system.listen_privately(registry.new_socket_path())
        self.address = registry.Address(
            name=str(self._listener.address),
            key=secrets.token_hex(_KEY_BYTES),
            campaign=str(setup.campaign),
            port=setup.port,
            pid=os.getpid(),
        )
        self._on_request = on_request
        self._on_addresses = on_addresses
        self._lock = threading.Lock()
        self._update = Update(setup)
        self._events: deque[LogEvent] = deque(maxlen=_KEPT_EVENTS)
        self._event_count = 0  # of all events, also those that are no longer kept
        self._face_threads: set[threading.Thread] = set()
        threading.Thread(target=self._accept, name="accepting", daemon=True).start()

    @property
    def has_face(self) -> bool:
        """Whether a face that has the key is connected."""
        return bool(self._face_threads)

    def publish(self, **changes: Any) -> None:
        """Change these fields of the `Update`, without waiting. A slow face gets only the latest values."""
        with self._lock:
            self._update = replace(self._update, **changes)

    def add_event(self, event: LogEvent) -> None:
        """Have each face get this event once, in its next update."""
        with self._lock:
            self._events.append(event)
            self._event_count += 1

    def close(self, hook_output: str) -> None:
        """Publish the last update, give the faces a moment to take it, and stop listening."""
        self.publish(hook_output=hook_output)
        for thread in list(self._face_threads):
            thread.join(_LAST_UPDATE_WAIT_S)
        with suppress(OSError):  # its socket's file may have been deleted
            self._listener.close()

    def _accept(self) -> None:
        with suppress(OSError):  # this ends the loop when the listener is closed
            while True:
                connection = self._listener.accept()
                threading.Thread(target=self._serve, args=(connection,), name="face", daemon=True).start()

    def _serve(self, connection: "Connection[Any, Any]") -> None:
        try:
            key = self.address.key.encode()
            deliver_challenge(connection, key)
            answer_challenge(connection, key)
            self._face_threads.add(threading.current_thread())
            self._exchange_until_last_update(connection)
        except (AuthenticationError, AssertionError):
            _log.warning("Refused a connection that did not have the key")
        except (OSError, EOFError):
            _log.info("A face went away")
        finally:
            self._face_threads.discard(threading.current_thread())
            connection.close()

    def _exchange_until_last_update(self, connection: "Connection[Any, Any]") -> None:
        sent_update: Update | None = None
        sent_event_count = 0
        resend_due_s = 0.0
        while True:
            with self._lock:
                update = self._update
                event_count = self._event_count
                new_events = self._latest_events(event_count - sent_event_count)
            has_changed = update is not sent_update or bool(new_events)
            if has_changed or time.monotonic() > resend_due_s:
                resend_due_s = time.monotonic() + _RESEND_S
                connection.send(replace(update, events=new_events))
                sent_update = update
                sent_event_count = event_count
            if update.hook_output is not None:
                return
            if connection.poll(_POLL_S):
                self._take_request(connection.recv_bytes(_LONGEST_REQUEST_BYTES))

    def _latest_events(self, count: int) -> tuple[LogEvent, ...]:
        """Fewer than `count`, if no more are kept. The caller holds the lock."""
        if count == 0:
            return ()
        return tuple(self._events)[-count:]

    def _take_request(self, data: bytes) -> None:
        try:
            if data.startswith(b"["):
                addresses = tuple(str(address) for address in json.loads(data))
                self._on_addresses(addresses)
            else:
                name, _, time_text = data.decode().partition(" ")
                self._on_request(Request(name), _asked_s(time_text))
        except ValueError:
            _log.warning("Ignored an unknown request")


def _asked_s(time_text: str) -> float:
    """A face of an older version sends no time."""
    if not time_text:
        return system.clock_s()
    return float(time_text)
