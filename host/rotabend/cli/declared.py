"""A command's flags, made from declared inputs."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from rotabend.cli.option_groups import Command, keyword, set_signature, with_option_group
from rotabend.cli.options import parser_of
from rotabend.common import inputs
from rotabend.common.inputs import Parameter, parameters_of
from rotabend.language.message import say, sentences

_PATH_METAVARS = {
    inputs.File: "FILE",
    inputs.Folder: "DIR",
    inputs.TheRig: "FILE",
    inputs.TheCampaign: "FILE",
}


def takes(
    name: str, declared: Callable[..., object], *, optional: bool = False
) -> Callable[[Command], Command]:
    """A decorator. The fields of a dataclass become flags, and reach the command as its parameter `name`.

    If it is `optional`, the command gets None when none of them is given.
    """

    def build(**values: Any) -> object:
        if optional and not values:
            return None
        return declared(**values)

    return takes_values(name, parameters_of(declared), build)


def takes_values(
    name: str, parameters: Sequence[Parameter], build: Callable[..., object] = dict
) -> Callable[[Command], Command]:
    """A decorator. Those of these flags that are given reach the command as one dictionary, named `name`."""

    def group(**typed: Any) -> object:
        return build(**values_of(parameters, typed))

    set_signature(group, flags_of(parameters))
    return lambda command: with_option_group(command, name, group)


def flags_of(parameters: Sequence[Parameter]) -> list[inspect.Parameter]:
    """What typer needs to know of each."""
    flags = []
    for each in parameters:
        default = None
        if each.required:
            default = each.default
        elif isinstance(each.input, inputs.Switch):
            default = False
        flags.append(keyword(each.name, _annotation(each), default))
    return flags


def values_of(parameters: Sequence[Parameter], typed: Mapping[str, Any]) -> dict[str, Any]:
    """The value of each flag that was given, from what typer found. They are not yet checked."""
    values: dict[str, Any] = {}
    for each in parameters:
        given = typed[each.name]
        if given is None or given is False or given == []:
            continue
        if isinstance(each.input, inputs.TheRig):
            from rotabend.cli.rig_option import read_rig

            values[each.name] = read_rig(given)
        elif isinstance(each.input, inputs.Items):
            values[each.name] = each.input.read_flags(given)
        elif isinstance(given, str):
            values[each.name] = each.input.read(given)
        else:
            values[each.name] = given
    return values


def _annotation(parameter: Parameter) -> Any:
    kind = parameter.input
    value_type: Any = str | None
    metavar = "NAME"
    parser = None
    if isinstance(kind, inputs.Switch):
        return Annotated[bool, typer.Option(parameter.flag, help=_help(parameter))]
    if isinstance(kind, inputs.Number):
        metavar = "N"
        parser = parser_of(kind.read)
    elif isinstance(kind, inputs.Files):
        value_type = list[Path] | None
        metavar = "FILE..."
    elif type(kind) in _PATH_METAVARS:
        value_type = Path | None
        metavar = _PATH_METAVARS[type(kind)]
    elif isinstance(kind, inputs.Items):
        value_type = list[str] | None
        metavar = kind.example
    elif isinstance(kind, inputs.Words):
        value_type = list[str] | None
    elif isinstance(kind, inputs.Choice):
        if not kind.refusal:
            value_type = Literal[tuple(kind.names)] | None
        metavar = "|".join(kind.names)
    elif isinstance(kind, inputs.Word) and kind.example:
        metavar = kind.example
    metavar = kind.metavar or metavar
    if parameter.positional:
        return Annotated[value_type, typer.Argument(metavar=metavar, parser=parser, help=_help(parameter))]
    option = typer.Option(parameter.flag, metavar=metavar, parser=parser, help=_help(parameter))
    return Annotated[value_type, option]


def _help(parameter: Parameter) -> str:
    kind = parameter.input
    if kind.help is not None:
        return kind.help
    if isinstance(kind, inputs.Items):
        return sentences(kind.caption, say("(one or more)"))
    if isinstance(kind, inputs.Number) and isinstance(parameter.default, int | float):
        return sentences(kind.caption, say("(by default {value:g})", value=parameter.default))
    return kind.caption
