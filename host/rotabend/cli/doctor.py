"""`rotabend doctor`: every input, live, and what to adjust."""

import math
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.findings import findings_summary, findings_text
from rotabend.cli.options import DiscardFlag, MotorFlag, Number, PortOption, RigOption
from rotabend.cli.output import JsonFlag, YesFlag, confirm, finish
from rotabend.errors import InputError
from rotabend.language.current import tr, worded
from rotabend.language.message import say, sentences

_UNATTENDED_S = 8.0
_AT_SPEED_S = 3.0  # for which a motor that is slow to start is then watched
_ALL_IS_WELL = say("Nothing needs adjusting.")


def doctor(
    port: PortOption,
    rig: RigOption = None,
    seconds: Annotated[
        float | None,
        Number("--seconds", metavar="S", help=say("How long to watch; in a terminal, until Ctrl-C.")),
    ] = None,
    motor: MotorFlag = False,
    setup: Annotated[
        bool, typer.Option("--setup", help=say("Go through the guided set-up, and save it in the rig file."))
    ] = False,
    campaign: Annotated[
        Path | None, typer.Option("--campaign", metavar="FILE", help=say("Check this campaign's folder too."))
    ] = None,
    discard: DiscardFlag = False,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Watch the rig's signals and check this PC, then print what to adjust. Or go through the set-up."""
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    from rotabend.control.commissioning.pc import pc_findings
    from rotabend.control.doctor import examine
    from rotabend.rig.doubts import unit_doubts
    from rotabend.rig.file import load_rig
    from rotabend.rig.setup_text import setup_text
    from rotabend.simulator.scenario import is_simulator

    if setup:
        _set_up(port, rig, campaign, discard, as_json)
        return
    if seconds is not None and not seconds > 0:
        raise InputError(say("Cannot watch for {seconds:g} seconds: give more than 0.", seconds=seconds))
    if motor and rig is None:
        raise InputError(
            say("--motor needs --rig, to know how the relay is wired: `rotabend init` writes it.")
        )
    console = Console(file=sys.stderr)
    settings = None
    if rig:
        settings = load_rig(rig)
    if seconds is None:
        seconds = _UNATTENDED_S
        if console.is_terminal and not as_json:
            seconds = math.inf
        elif motor and settings:
            seconds = max(seconds, settings.motor.start_within_s + _AT_SPEED_S)
    if is_simulator(port):
        title = tr("SIMULATED rig")
    else:
        title = tr("The rig on {port}", port=port)
    watching = examine(port, settings, seconds, motor, asking_before_erasing(yes or discard))
    with closing(watching):
        findings, view = next(watching)
        with suppress(KeyboardInterrupt), Live(console=console, transient=True, auto_refresh=False) as screen:
            for findings, view in watching:
                shown = findings_text(title, findings, _ALL_IS_WELL, view)
                screen.update(Text(shown + "\n" + tr("Ctrl-C ends.")), refresh=True)
    pc = pc_findings(campaign)
    parts = [findings_text(title, findings, _ALL_IS_WELL, view), findings_text(say("This PC"), pc).rstrip()]
    setup_record = None
    if settings:
        parts.append(worded(setup_text(settings)))
        parts += [worded(doubt.question) for doubt in unit_doubts(settings)]
        setup_record = settings.setup.model_dump()
    result = {
        "simulated": is_simulator(port),
        "checks": findings_summary(findings),
        "pc": findings_summary(pc),
        "setup": setup_record,
    }
    finish("\n\n".join(parts), result, as_json)


def asking_before_erasing(agreed: bool) -> Callable[[str], None]:
    """A function to call before the motor erases a result on the board.

    It asks the operator, unless `agreed`, and raises InputError if the answer is no.
    """

    def before_erasing(news: str) -> None:
        question = sentences(news, say("Running the motor erases it: has it been recorded?"))
        if not (agreed or confirm(question, default=False)):
            raise InputError(say("Fetch it with `rotabend resume` first."))

    return before_erasing


def _set_up(port: str, rig: Path | None, campaign: Path | None, discard: bool, as_json: bool) -> None:
    from rotabend.cli.guided import walk_through
    from rotabend.control.commissioning.guide import Guide
    from rotabend.rig.file import load_rig
    from rotabend.rig.settings import Rig
    from rotabend.rig.setup_text import setup_text
    from rotabend.simulator.scenario import is_simulator

    if rig is None:
        raise InputError(say("--setup needs --rig, the file in which to save it. It is made if need be."))
    if is_simulator(port):
        raise InputError(say("To practise the set-up on the simulated rig, use `rotabend gui`."))
    if not (sys.stdin and sys.stdin.isatty()):
        raise InputError(say("--setup asks questions, and so needs a terminal."))
    settings = Rig()
    if rig.exists():
        settings = load_rig(rig)
    guide = Guide(settings, campaign)
    try:
        guide.connect(port, discard=discard)
        with suppress(KeyboardInterrupt):
            walk_through(guide, rig)
    finally:
        guide.disconnect()
    finish(setup_text(guide.rig), {"setup": guide.rig.setup.model_dump()}, as_json)
