"""`rotabend run` and `rotabend resume`: recording one specimen."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from rotabend.cli.options import Count, Number, PortOption, RigOption
from rotabend.cli.output import JsonFlag, YesFlag
from rotabend.errors import InputError

_SIMULATOR_SPEED = 500.0

_Campaign = Annotated[Path, typer.Option("--campaign", metavar="FILE", help="The campaign file.")]
_LoadLater = Annotated[
    bool, typer.Option("--load-later", help="The weights go on once the motor is up to speed; press L then.")
]
_Speed = Annotated[
    float | None,
    Number("--speed", metavar="TIMES", help=f"The simulator's speed-up ({_SIMULATOR_SPEED:g} if not given)."),
]
_OnEnd = Annotated[
    str | None,
    typer.Option(
        metavar="COMMAND",
        envvar="ROTABEND_ON_END",
        help="Run this when the run ends, with the result as JSON on its standard input.",
    ),
]


def run(
    port: PortOption,
    campaign: _Campaign,
    specimen: Annotated[str, typer.Option(metavar="ID", help="A new id for the specimen.")],
    diameter: Annotated[float, Number("--diameter", metavar="MM", help="At the neck.")],
    mass: Annotated[float, Number("--mass", metavar="KG", help="The weights hung, without the tare.")],
    rig: RigOption = None,
    runout: Annotated[int, Count(help="Stop at this many cycles; 0 for never.")] = 10_000_000,
    material: Annotated[str, typer.Option(metavar="TEXT")] = "",
    series: Annotated[str, typer.Option(metavar="TEXT", help="Specimens that belong on one curve.")] = "",
    operator: Annotated[str, typer.Option(metavar="TEXT")] = "",
    notes: Annotated[str, typer.Option(metavar="TEXT")] = "",
    load_later: _LoadLater = False,
    speed: _Speed = None,
    on_end: _OnEnd = None,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Test one specimen, to its break or run-out. Ctrl-C stops it."""
    from rotabend.campaign.records import Specimen
    from rotabend.cli.attend import attend
    from rotabend.control.connect import start_run
    from rotabend.recording.start import Load
    from rotabend.rig.file import load_rig
    from rotabend.rig.settings import Rig
    from rotabend.simulator.scenario import is_simulator

    if rig is None and not is_simulator(port):
        raise InputError(
            "A real port needs --rig, since a guessed arm gives a wrong stress: `rotabend init` writes it."
        )
    _check_terminal(load_later)
    load = Load(load_rig(rig) if rig else Rig(), diameter, mass, runout or None, load_later)
    new = Specimen(specimen, diameter, material, series, operator, notes)
    attend(start_run(port, campaign, new, load, _speed(port, speed)), on_end, as_json)


def resume(
    port: PortOption,
    campaign: _Campaign,
    specimen: Annotated[
        str | None, typer.Option(metavar="ID", help="By default, the one whose count the board holds.")
    ] = None,
    mass: Annotated[float | None, Number("--mass", metavar="KG", help="Go on at a new load.")] = None,
    runout: Annotated[int | None, Count(help="A new limit on all of its cycles; 0 for none.")] = None,
    rig: RigOption = None,
    load_later: _LoadLater = False,
    other_board: Annotated[
        bool, typer.Option("--other-board", help="The stopped specimen has moved to another board.")
    ] = False,
    speed: _Speed = None,
    on_end: _OnEnd = None,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Attach to a run after a crash, or go on with a stopped one."""
    from rotabend.cli.attend import attend
    from rotabend.control.connect import resume_run
    from rotabend.recording.resume import Changes
    from rotabend.rig.file import load_rig

    def before_start(news: str) -> None:
        print(news, file=sys.stderr)
        if not yes and sys.stdin.isatty() and not typer.confirm("Start it again?", default=True, err=True):
            raise typer.Exit(3)

    _check_terminal(load_later)
    changes = Changes(mass, runout, load_rig(rig) if rig else None, load_later, other_board)
    attend(resume_run(port, campaign, specimen, changes, _speed(port, speed), before_start), on_end, as_json)


def _check_terminal(load_later: bool) -> None:
    if load_later and not (sys.stdin and sys.stdin.isatty()):
        raise InputError("--load-later needs a terminal to press L in: run it in one, or use `rotabend gui`.")


def _speed(port: str, speed: float | None) -> float:
    from rotabend.simulator.scenario import is_simulator

    if speed is not None and not is_simulator(port):
        raise InputError("--speed is the simulator's speed-up: leave it out on a real port.")
    return _SIMULATOR_SPEED if speed is None else speed
