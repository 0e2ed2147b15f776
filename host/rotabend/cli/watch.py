"""`rotabend watch`: the live page."""

import io
import sys
import time
from contextlib import suppress
from typing import Annotated

import typer

from rotabend.cli.options import CampaignArgument
from rotabend.cli.output import JsonFlag, YesFlag, finish
from rotabend.language.current import tr
from rotabend.language.message import any_of, say
from rotabend.web import DEFAULT_PORT


def watch(
    campaign: CampaignArgument,
    http_port: Annotated[
        int,
        typer.Option(
            metavar="N", min=0, max=65535, help=say("The network port, up to 65535; 0 takes any free one.")
        ),
    ] = DEFAULT_PORT,
    lan: Annotated[bool, typer.Option("--lan", help=say("Let phones on this network connect."))] = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Serve the campaign's live page and print its address. It returns only at Ctrl+C."""
    from rotabend.support.log import start_log
    from rotabend.web.server import LiveServer

    start_log("terminal")
    with LiveServer(campaign, http_port, lan) as server, suppress(KeyboardInterrupt):
        lines = [tr("The live page is at {address}", address=server.url)]
        if server.other_urls:
            lines.append(
                tr("If a phone cannot reach it, try {addresses}", addresses=any_of(server.other_urls))
            )
        if lan:
            _print_qr_code(server.url, stderr=as_json)
            lines.append(tr("Anyone on this network can see it. Ctrl+C stops it."))
        else:
            lines.append(tr("Only this PC can see it: add --lan for phones. Ctrl+C stops it."))
        finish("\n".join(lines), {"url": server.url}, as_json)
        sys.stdout.flush()
        _wait()


def _wait() -> None:
    while True:
        time.sleep(3600)  # on Windows, Ctrl+C ends a sleep but not the wait for a thread


def _print_qr_code(url: str, *, stderr: bool) -> None:
    import segno
    from rich.console import Console

    drawing = io.StringIO()
    segno.make_qr(url).terminal(drawing, compact=True)
    # The blocks are the code's light parts, so on a light terminal it would come out as a negative.
    Console(stderr=stderr).out(drawing.getvalue().rstrip("\n"), style="bright_white on black")
