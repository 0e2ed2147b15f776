"""Sending one message to one address, and telling why it failed.

Apprise works in a process of its own, which can be ended if a server hangs, and which takes neither time nor
memory from the recorder. The address reaches it on standard input, where no list of processes shows it.
"""

import json
import subprocess
import sys
from collections.abc import Sequence

from rotabend.campaign.events import Event
from rotabend.campaign.phrases import Phrase
from rotabend.errors import InputError
from rotabend.language.current import tr
from rotabend.language.message import say
from rotabend.notify import delivery
from rotabend.notify.delivery import Delivery

_MOST_S = 3 * delivery.ANSWER_S
_FAULTS = {
    Delivery.WRONG_ADDRESS: Event.MESSAGE_ADDRESS_WRONG,
    Delivery.UNTRUSTED: Event.MESSAGE_SERVER_UNTRUSTED,
    Delivery.LOGIN_REFUSED: Event.MESSAGE_LOGIN_REFUSED,
    Delivery.NAME_NOT_FOUND: Event.MESSAGE_SERVER_UNKNOWN,
    Delivery.NO_NETWORK: Event.MESSAGE_NO_NETWORK,
    Delivery.UNCONFIRMED: Event.MESSAGE_UNCONFIRMED,
}


def send(address: str, title: str, body: str) -> Delivery:
    """Try once to send a message, and wait for the outcome. A failure is returned, and never raised."""
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", delivery.__name__],
            input=json.dumps([address, title, body]).encode(),
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            timeout=_MOST_S,
        )
        return Delivery(done.stdout.decode(errors="replace").split()[-1])
    except subprocess.TimeoutExpired:
        return Delivery.UNCONFIRMED
    except (OSError, IndexError, ValueError):  # a fault of this PC, which may pass
        return Delivery.NO_NETWORK


def fault_of(outcome: Delivery, number: int) -> Phrase:
    """The words for an outcome other than SENT. They give the address's number, since it holds secrets."""
    return Phrase(_FAULTS[outcome], number=number)


def send_trial(addresses: Sequence[str]) -> None:
    """Send a test message to each address in turn. Raises InputError at the first one that fails."""
    if not addresses:
        raise InputError(say("Add an address first."))
    for number, address in enumerate(addresses, 1):
        outcome = send(address, "rotabend", tr("This is a test. Messages about the rig will arrive here."))
        if outcome is not Delivery.SENT:
            raise InputError(fault_of(outcome, number))
