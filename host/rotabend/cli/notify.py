"""`rotabend notify`: trying the addresses for messages."""

from typing import Annotated

import typer

from rotabend.cli.output import JsonFlag, YesFlag, finish
from rotabend.language.message import say
from rotabend.support.system import hide_arguments


def notify(
    addresses: Annotated[
        list[str],
        typer.Argument(
            metavar="URL...",
            envvar="ROTABEND_NOTIFY",
            help=say("The addresses, as `run --notify` takes them."),
        ),
    ],
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Send a test message to each address. Raises InputError at the first one that fails."""
    from rotabend.notify.addresses import check_addresses
    from rotabend.notify.sending import send_trial

    hide_arguments(addresses)
    check_addresses(addresses)
    send_trial(addresses)
    finish(say("The test was sent. Check that it has arrived."), {"sent": len(addresses)}, as_json)
