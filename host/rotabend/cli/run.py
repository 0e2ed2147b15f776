"""`rotabend run` and `rotabend resume`: recording one specimen."""

import sys
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rotabend.cli.options import Count, Number, PortOption, RigOption
from rotabend.cli.output import JsonFlag, YesFlag, one_line
from rotabend.errors import InputError
from rotabend.language.current import current_language
from rotabend.language.message import say
from rotabend.support.system import hide_arguments

if TYPE_CHECKING:
    from rotabend.control.orders import Setup

_SIMULATOR_SPEED = 500.0

_Campaign = Annotated[Path, typer.Option("--campaign", metavar="FILE", help=say("The campaign file."))]
_LoadLater = Annotated[
    bool,
    typer.Option(
        "--load-later",
        help=say("At full speed, lower or release the load from outside the guard; press L then."),
    ),
]
_Speed = Annotated[
    float | None,
    Number(
        "--speed",
        metavar="TIMES",
        help=say("The simulator's speed-up ({speed:g} if not given).", speed=_SIMULATOR_SPEED),
    ),
]
_OnEnd = Annotated[
    str | None,
    typer.Option(
        metavar="COMMAND",
        envvar="ROTABEND_ON_END",
        help=say("Run this when the run ends, with the result as JSON on its standard input."),
    ),
]
_Notify = Annotated[
    list[str] | None,
    typer.Option(
        "--notify",
        metavar="URL",
        envvar="ROTABEND_NOTIFY",
        help=say("Send a message to this Apprise address at a break or a fault. It may be repeated."),
    ),
]


def run(
    port: PortOption,
    campaign: _Campaign,
    specimen: Annotated[str, typer.Option(metavar="ID", help=say("A new id for the specimen."))],
    diameter: Annotated[float, Number("--diameter", metavar="MM", help=say("At the neck."))],
    mass: Annotated[
        float | None, Number("--mass", metavar="KG", help=say("The weights hung, without the tare."))
    ] = None,
    stress: Annotated[
        float | None,
        Number(
            metavar="MPA", most=10_000, help=say("Or the stress wanted. With neither, the queue gives it.")
        ),
    ] = None,
    rig: RigOption = None,
    runout: Annotated[int, Count(help=say("Stop at this many cycles; 0 for never."))] = 10_000_000,
    material: Annotated[str, typer.Option(metavar="TEXT")] = "",
    series: Annotated[
        str, typer.Option(metavar="TEXT", help=say("Specimens that belong on one curve."))
    ] = "",
    operator: Annotated[str, typer.Option(metavar="TEXT")] = "",
    notes: Annotated[str, typer.Option(metavar="TEXT")] = "",
    load_later: _LoadLater = False,
    speed: _Speed = None,
    on_end: _OnEnd = None,
    notify: _Notify = None,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Check what was typed, start a recorder for a new specimen, and follow it to its result."""
    from rotabend.control.client import NewRecorder

    hide_arguments(notify or ())
    with NewRecorder() as recorder:
        from rotabend.campaign.records import Specimen
        from rotabend.cli.attend import attend
        from rotabend.cli.rig_option import read_rig
        from rotabend.cli.starting import check_campaign, look_once_more, with_mass
        from rotabend.control.orders import Order, Start
        from rotabend.recording.load import Load
        from rotabend.rig.settings import Rig
        from rotabend.simulator.scenario import is_simulator

        if rig is None and not is_simulator(port):
            raise InputError(
                say(
                    "A real port needs --rig, since a guessed arm gives a "
                    "wrong stress: `rotabend init` writes it."
                )
            )
        _check_terminal(load_later)
        setup = _setup(port, campaign, speed, on_end, notify)
        settings = Rig()
        if rig:
            settings = read_rig(rig)
        new = Specimen(specimen, diameter, material, series, operator, notes)
        check_campaign(campaign, yes)
        new, hung_kg = with_mass(campaign, settings, new, mass, stress)
        load = Load(settings, diameter, hung_kg, runout or None, load_later)
        look_once_more(campaign, new, load, real=not is_simulator(port), chosen=mass is None, yes=yes)
        order = Order(setup, Start(new, load))
        attend(order.setup, partial(recorder.give, order), as_json=as_json, yes=yes)


def resume(
    port: PortOption,
    campaign: _Campaign,
    specimen: Annotated[
        str | None, typer.Option(metavar="ID", help=say("By default, the one whose count the board holds."))
    ] = None,
    mass: Annotated[float | None, Number("--mass", metavar="KG", help=say("Go on at a new load."))] = None,
    runout: Annotated[int | None, Count(help=say("A new limit on all of its cycles; 0 for none."))] = None,
    rig: RigOption = None,
    load_later: _LoadLater = False,
    other_board: Annotated[
        bool, typer.Option("--other-board", help=say("The stopped specimen has moved to another board."))
    ] = False,
    speed: _Speed = None,
    on_end: _OnEnd = None,
    notify: _Notify = None,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Follow the recorder that is at work, show a result that nobody has seen, or go on with a run.

    With any change of load, limit, rig or board, a new recorder is always started.
    """
    from rotabend.cli.attend import attend, hand_over_unseen_result
    from rotabend.cli.rig_option import read_rig
    from rotabend.control.client import launch
    from rotabend.control.following import recorder_of, setup_for_successor
    from rotabend.control.orders import Order, Resume
    from rotabend.recording.load import Changes

    hide_arguments(notify or ())
    _check_terminal(load_later)
    settings = None
    if rig:
        settings = read_rig(rig)
    changes = Changes(mass, runout, settings, load_later, other_board)
    setup = _setup(port, campaign, speed, on_end, notify)
    if changes == Changes():
        recorder = recorder_of(setup, specimen)
        if recorder and recorder.is_silent:
            print(
                one_line(say("The recorder does not answer, so a new one takes the board over.")),
                file=sys.stderr,
            )
            with closing(recorder):
                recorder.end_process()
            successor = setup_for_successor(recorder, recorder.address.specimen)
            setup = replace(setup, campaign=successor.campaign)
            if not setup.campaign.exists():
                print(one_line(say("If the motor is still running, switch it off by hand.")), file=sys.stderr)
        elif recorder:
            attend(setup, lambda: recorder, as_json=as_json, yes=yes)
            return
        if hand_over_unseen_result(setup, specimen, as_json=as_json, yes=yes):
            return
    attend(setup, partial(launch, Order(setup, Resume(specimen, changes))), as_json=as_json, yes=yes)


def _setup(
    port: str, campaign: Path, speed: float | None, on_end: str | None, notify: list[str] | None
) -> "Setup":
    from rotabend.control.orders import Setup
    from rotabend.notify.addresses import check_addresses

    addresses = tuple(notify or ())
    check_addresses(addresses)
    return Setup(
        port, campaign.absolute(), _speed(port, speed), on_end or "", addresses, current_language().code
    )


def _check_terminal(load_later: bool) -> None:
    if load_later and not (sys.stdin and sys.stdin.isatty()):
        raise InputError(
            say("--load-later needs a terminal to press L in: run it in one, or use `rotabend gui`.")
        )


def _speed(port: str, speed: float | None) -> float:
    from rotabend.simulator.scenario import is_simulator

    if speed is None:
        return _SIMULATOR_SPEED
    if not is_simulator(port):
        raise InputError(say("--speed is the simulator's speed-up: leave it out on a real port."))
    return speed
