"""`rotabend doctor`: every input, live, and what to adjust."""

import math
import sys
from contextlib import closing, suppress
from typing import TYPE_CHECKING, Annotated

import typer

from rotabend.cli.options import Number, PortOption, RigOption
from rotabend.cli.output import JsonFlag, YesFlag, confirm, finish, table
from rotabend.errors import InputError
from rotabend.language.current import tr, worded
from rotabend.language.message import say, sentences

if TYPE_CHECKING:
    from rotabend.control.diagnosis import Finding

_UNATTENDED_S = 8.0


def doctor(
    port: PortOption,
    rig: RigOption = None,
    seconds: Annotated[
        float | None,
        Number("--seconds", metavar="S", help=say("How long to watch; in a terminal, until Ctrl-C.")),
    ] = None,
    motor: Annotated[
        bool, typer.Option("--motor", help=say("Run the motor through the relay. Lift the weights first."))
    ] = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    from rotabend.control.doctor import examine
    from rotabend.rig.file import load_rig
    from rotabend.simulator.scenario import is_simulator

    def before_erasing(news: str) -> None:
        question = sentences(news, say("Running the motor erases it: has it been recorded?"))
        if not (yes or confirm(question, default=False)):
            raise InputError(say("Fetch it with `rotabend resume` first."))

    if seconds is not None and not seconds > 0:
        raise InputError(say("Cannot watch for {seconds:g} seconds: give more than 0.", seconds=seconds))
    if motor and rig is None:
        raise InputError(
            say("--motor needs --rig, to know how the relay is wired: `rotabend init` writes it.")
        )
    console = Console(file=sys.stderr)
    seconds = seconds or (math.inf if console.is_terminal and not as_json else _UNATTENDED_S)
    title = tr("SIMULATED rig") if is_simulator(port) else tr("The rig on {port}", port=port)
    watching = examine(port, load_rig(rig) if rig else None, seconds, motor, before_erasing)
    with closing(watching):
        findings = next(watching)
        with suppress(KeyboardInterrupt), Live(console=console, transient=True, auto_refresh=False) as screen:
            for findings in watching:
                screen.update(Text(_text(title, findings) + "\n" + tr("Ctrl-C ends.")), refresh=True)
    checks = [finding._asdict() | {"ok": not finding.advice} for finding in findings]
    finish(_text(title, findings), {"simulated": is_simulator(port), "checks": checks}, as_json)


def _text(title: str, findings: list["Finding"]) -> str:
    rows = [(each.part, say("ADJUST") if each.advice else say("ok"), each.reading) for each in findings]
    advice = [f"{worded(each.part)}: {worded(each.advice)}" for each in findings if each.advice]
    return "\n".join(
        [table((title, "", say("Reading")), rows), "", *(advice or [tr("Nothing needs adjusting.")])]
    )
