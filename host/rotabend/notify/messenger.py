"""Messages on their way. Each address has a thread, which tries again until the network is back.

The message of a break gets a thread of its own, so that it waits behind no other.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence

from rotabend.campaign.phrases import Phrase
from rotabend.notify.delivery import Delivery
from rotabend.notify.sending import fault_of, send

FIRST_RETRY_S = 2.0
LONGEST_RETRY_S = 300.0
PATIENCE_S = 12 * 3600  # a night
_MOST_WAITING = 5  # after a long gap, only the latest are sent
_POLL_S = 0.05

_log = logging.getLogger(__name__)


class _Outbox:
    """Sends its messages in order. Its thread lives only while it has any."""

    def __init__(self, address: str, on_outcome: Callable[[Delivery], None]) -> None:
        self._address = address
        self._on_outcome = on_outcome
        self._messages: deque[tuple[str, str]] = deque(maxlen=_MOST_WAITING)
        self._lock = threading.Lock()
        self._wake = threading.Event()
        self._working = False
        self.failing = False

    @property
    def waiting(self) -> bool:
        return bool(self._messages)

    def post(self, title: str, body: str) -> None:
        with self._lock:
            self._messages.append((title, body))
            self._wake.set()
            if not self._working:
                self._working = True
                threading.Thread(target=self._work, name="messages", daemon=True).start()

    def close(self) -> None:
        with self._lock:
            self._messages.clear()
            self._wake.set()

    def _work(self) -> None:
        retry_s = FIRST_RETRY_S
        while True:
            message = self._next()
            if message is None:
                return
            outcome = send(self._address, *message)
            self._on_outcome(outcome)
            self.failing = outcome.may_pass
            if self.failing:
                self._wake.wait(retry_s)
                retry_s = min(2 * retry_s, LONGEST_RETRY_S)
                continue
            retry_s = FIRST_RETRY_S
            with self._lock:
                if self._messages and self._messages[0] is message:
                    self._messages.popleft()

    def _next(self) -> tuple[str, str] | None:
        with self._lock:
            self._wake.clear()
            self._working = bool(self._messages)
            if not self._messages:
                return None
            return self._messages[0]


class _Recipient:
    def __init__(self, address: str, number: int, on_fault: Callable[[Phrase], None]) -> None:
        self._address = address
        self._number = number
        self._on_fault = on_fault
        self._reported: set[Delivery] = set()
        self.fault: Phrase | None = None  # of its last try
        self.outboxes = [_Outbox(address, self._note_outcome)]

    def post(self, title: str, body: str, *, urgent: bool) -> None:
        outbox = self.outboxes[0]
        if urgent:
            outbox = _Outbox(self._address, self._note_outcome)
            self.outboxes.append(outbox)
        outbox.post(title, body)

    def _note_outcome(self, outcome: Delivery) -> None:
        _log.info("A message to address %d: %s", self._number, outcome)
        if outcome is Delivery.SENT:
            self.fault = None
            return
        fault = fault_of(outcome, self._number)
        self.fault = fault
        if outcome not in self._reported:
            self._reported.add(outcome)
            self._on_fault(fault)


class Messenger:
    """Sends each message to every address, in the background. Only `wait` blocks.

    `on_fault` is called once for each kind of fault at an address, on any thread.
    """

    def __init__(self, addresses: Sequence[str], on_fault: Callable[[Phrase], None] = lambda _: None) -> None:
        self._on_fault = on_fault
        self._recipients: dict[str, _Recipient] = {}
        self.send_to(addresses)

    def send_to(self, addresses: Sequence[str]) -> None:
        """Use these addresses from now on. Messages that wait for any other address are dropped."""
        before = self._recipients
        recipients = {}
        for number, address in enumerate(dict.fromkeys(addresses), 1):
            if address in before:
                recipients[address] = before[address]
            else:
                recipients[address] = _Recipient(address, number, self._on_fault)
        self._recipients = recipients
        for address in before.keys() - self._recipients.keys():
            for outbox in before[address].outboxes:
                outbox.close()

    @property
    def is_on(self) -> bool:
        """Whether there is any address to send to."""
        return bool(self._recipients)

    @property
    def waiting(self) -> bool:
        """Whether any message is still to be sent."""
        return any(outbox.waiting for outbox in self._outboxes())

    @property
    def faults(self) -> list[Phrase]:
        """The fault of each address whose last try failed."""
        return [recipient.fault for recipient in self._recipients.values() if recipient.fault]

    def post(self, title: str, body: str, *, urgent: bool = False) -> None:
        """Queue a message for every address, and return at once. An `urgent` one waits behind no other."""
        for recipient in self._recipients.values():
            recipient.post(title, body, urgent=urgent)

    def wait(self, most_s: float, *, through_failures: bool) -> None:
        """Block until no message waits, or for `most_s` seconds at most.

        Messages whose last try failed are waited for only with `through_failures`.
        """
        end_s = time.monotonic() + most_s
        while time.monotonic() < end_s and self._is_sending(through_failures):
            time.sleep(_POLL_S)

    def _is_sending(self, through_failures: bool) -> bool:
        return any(outbox.waiting and (through_failures or not outbox.failing) for outbox in self._outboxes())

    def _outboxes(self) -> Iterator[_Outbox]:
        for recipient in self._recipients.values():
            yield from recipient.outboxes
