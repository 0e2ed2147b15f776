"""Messages on their way. Each address has a thread, which tries again until the network is back."""

import logging
import threading
import time
from collections import deque
from collections.abc import Sequence

from rotabend.notify.sending import send

FIRST_RETRY_S, LONGEST_RETRY_S = 2.0, 300.0
PATIENCE_S = 12 * 3600  # a night
_MOST_WAITING = 5  # after a long gap, only the latest are sent
_LOOK_S = 0.05

_log = logging.getLogger(__name__)


class _Outbox:
    def __init__(self, address: str, number: int) -> None:
        self._address, self._number = address, number
        self._letters: deque[tuple[str, str]] = deque(maxlen=_MOST_WAITING)
        self._wake = threading.Event()
        self.failing = self.closed = False
        threading.Thread(target=self._work, name="messages", daemon=True).start()

    @property
    def waiting(self) -> bool:
        return bool(self._letters) and not self.closed

    def post(self, title: str, body: str) -> None:
        self._letters.append((title, body))
        self._wake.set()

    def close(self) -> None:
        self.closed = True
        self._wake.set()

    def _work(self) -> None:
        retry_s = FIRST_RETRY_S
        while not self.closed:
            self._wake.clear()
            if not self._letters:
                self._wake.wait()
                continue
            letter = self._letters[0]
            self.failing = not send(self._address, *letter)
            _log.info("A message to address %d was %s", self._number, "not sent" if self.failing else "sent")
            if self.failing:
                self._wake.wait(retry_s)
                retry_s = min(2 * retry_s, LONGEST_RETRY_S)
            elif self._letters[0] is letter:
                self._letters.popleft()
                retry_s = FIRST_RETRY_S


class Messenger:
    """Only `wait` ever waits."""

    def __init__(self, addresses: Sequence[str]) -> None:
        self._outboxes: dict[str, _Outbox] = {}
        self.send_to(addresses)

    def send_to(self, addresses: Sequence[str]) -> None:
        before = self._outboxes
        self._outboxes = {
            address: before.get(address) or _Outbox(address, number)
            for number, address in enumerate(dict.fromkeys(addresses), 1)
        }
        for address, outbox in before.items():
            if address not in self._outboxes:
                outbox.close()

    @property
    def is_on(self) -> bool:
        return bool(self._outboxes)

    @property
    def waiting(self) -> bool:
        return any(outbox.waiting for outbox in self._outboxes.values())

    def post(self, title: str, body: str) -> None:
        for outbox in self._outboxes.values():
            outbox.post(title, body)

    def wait(self, most_s: float, *, through_failures: bool) -> None:
        end_s = time.monotonic() + most_s
        while time.monotonic() < end_s and any(
            outbox.waiting and (through_failures or not outbox.failing) for outbox in self._outboxes.values()
        ):
            time.sleep(_LOOK_S)
