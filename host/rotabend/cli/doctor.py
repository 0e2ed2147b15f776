"""`rotabend doctor`: every input, live, and what to adjust."""

import math
import sys
from contextlib import closing, suppress
from typing import TYPE_CHECKING, Annotated

import typer

from rotabend.cli.options import Number, PortOption, RigOption
from rotabend.cli.output import JsonFlag, YesFlag, finish, table
from rotabend.errors import InputError

if TYPE_CHECKING:
    from rotabend.control.diagnosis import Finding

_UNATTENDED_S = 8.0


def doctor(
    port: PortOption,
    rig: RigOption = None,
    seconds: Annotated[
        float | None, Number("--seconds", metavar="S", help="How long to watch; in a terminal, until Ctrl-C.")
    ] = None,
    motor: Annotated[
        bool, typer.Option("--motor", help="Run the motor through the relay. Lift the weights first.")
    ] = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Show the rig's signals live, and say what to adjust."""
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    from rotabend.control.doctor import examine
    from rotabend.rig.file import load_rig
    from rotabend.simulator.scenario import is_simulator

    def before_erasing(news: str) -> None:
        question = f"{news} Running the motor erases it: has it been recorded?"
        if not (yes or typer.confirm(question, err=True)):
            raise InputError("Fetch it with `rotabend resume` first.")

    if seconds is not None and not seconds > 0:
        raise InputError(f"Cannot watch for {seconds:g} seconds: give more than 0.")
    if motor and rig is None:
        raise InputError("--motor needs --rig, to know how the relay is wired: `rotabend init` writes it.")
    console = Console(file=sys.stderr)
    seconds = seconds or (math.inf if console.is_terminal and not as_json else _UNATTENDED_S)
    title = "SIMULATED rig" if is_simulator(port) else f"The rig on {port}"
    watching = examine(port, load_rig(rig) if rig else None, seconds, motor, before_erasing)
    with closing(watching):
        findings = next(watching)
        with suppress(KeyboardInterrupt), Live(console=console, transient=True, auto_refresh=False) as screen:
            for findings in watching:
                screen.update(Text(f"{_text(title, findings)}\nCtrl-C ends."), refresh=True)
    checks = [finding._asdict() | {"ok": not finding.advice} for finding in findings]
    finish(_text(title, findings), {"simulated": is_simulator(port), "checks": checks}, as_json)


def _text(title: str, findings: list["Finding"]) -> str:
    rows = [(finding.part, "ADJUST" if finding.advice else "ok", finding.reading) for finding in findings]
    advice = [f"{finding.part}: {finding.advice}" for finding in findings if finding.advice]
    return "\n".join([table((title, "", "Reading"), rows), "", *(advice or ["Nothing needs adjusting."])])
