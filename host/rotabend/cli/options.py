"""Options and arguments that several commands take."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.language.numbers import parse_count, parse_number

CampaignArgument = Annotated[Path, typer.Argument(metavar="CAMPAIGN", help=say("The campaign file."))]
PortOption = Annotated[
    str, typer.Option("--port", metavar="PORT", help=say("The board's port, such as COM3, or `sim`."))
]
ModelOption = Annotated[
    str, typer.Option(metavar="NAME", help=say("The S-N model. A wrong name lists the choices."))
]
SeriesOption = Annotated[
    list[str] | None,
    typer.Option("--series", metavar="NAME", help=say("Only this series. It may be repeated.")),
]
MultiLoadFlag = Annotated[
    bool, typer.Option("--multi-load", help=say("Include specimens that ran at more than one load."))
]
LogLogFlag = Annotated[bool, typer.Option("--log-log", help=say("Draw the stress on a log scale too."))]
DiscardFlag = Annotated[
    bool, typer.Option("--discard", help=say("Erase a result on the board that this PC has not saved."))
]
ExplainFlag = Annotated[bool, typer.Option("--explain", help=say("Show each formula with its numbers."))]
MotorFlag = Annotated[
    bool,
    typer.Option(
        "--motor",
        help=say(
            "Run the motor through the relay. First, with the shaft at rest, "
            "take the weights off and shut the guard."
        ),
    ),
]
RigOption = Annotated[
    Path | None, typer.Option("--rig", metavar="FILE", help=say("The rig file, from `rotabend init`."))
]


def Number(*names: str, metavar: str, help: str, most: float = 0) -> Any:
    """An option that takes 7.5 or 7,5: `Annotated[float, Number("--mass", metavar="KG", help=say(...))]`."""
    return typer.Option(
        *names, parser=parser_of(partial(parse_number, most=most)), metavar=metavar, help=help
    )


def Count(*names: str, metavar: str = "N", help: str) -> Any:
    """An option that takes 10000000, 1e7 or 10.000.000: `Annotated[int, Count(help=say(...))]`."""
    return typer.Option(*names, parser=parser_of(parse_count), metavar=metavar, help=help)


def parser_of(read: Callable[[str], object]) -> Callable[[object], object]:
    """A parser for typer, so that a refusal of the text names its flag."""

    def parser(value: object) -> object:
        if not isinstance(value, str):  # a default comes as it is
            return value
        try:
            return read(value)
        except InputError as error:
            raise typer.BadParameter(str(error)) from error

    return parser


LivesOption = Annotated[
    list[int] | None,
    Count(
        "--life",
        help=say("Give the strengths at this life, in place of the run-out limit. It may be repeated."),
    ),
]
ScatterOption = Annotated[
    float | None,
    Number(
        "--scatter",
        metavar="PERCENT",
        help=say("For a staircase alone: the strength's standard deviation, if it is known from elsewhere."),
    ),
]
