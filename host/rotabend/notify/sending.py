"""Sending one message to one address.

Apprise works in a process of its own, which can be ended if a server hangs, and which takes neither time nor
memory from the recorder. The address reaches it on standard input, where no list of processes shows it.
"""

import json
import subprocess
import sys
from collections.abc import Sequence

from rotabend.errors import InputError
from rotabend.language.current import tr
from rotabend.language.message import say

_MOST_S = 60


def send(address: str, title: str, body: str) -> bool:
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=json.dumps([address, title, body]).encode(),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=_MOST_S,
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return done.returncode == 0


def send_trial(addresses: Sequence[str]) -> None:
    if not addresses:
        raise InputError(say("Add an address first."))
    for number, address in enumerate(addresses, 1):
        if not send(address, "rotabend", tr("This is a test. Messages about the rig will arrive here.")):
            raise InputError(
                say(
                    "Address number {number} did not take the message: check it, and the network.",
                    number=number,
                )
            )


def _send_here(address: str, title: str, body: str) -> bool:
    from apprise import Apprise, AppriseAsset, NotifyFormat

    asset = AppriseAsset(app_id="rotabend", app_desc="rotabend", image_url_mask="", image_url_logo="")
    service, apprise = Apprise.instantiate(address, asset), Apprise()
    if service is None or not apprise.add(service):
        return False
    return bool(apprise.notify(body, title, body_format=NotifyFormat.TEXT))


if __name__ == "__main__":
    sys.exit(0 if _send_here(*json.load(sys.stdin)) else 1)
