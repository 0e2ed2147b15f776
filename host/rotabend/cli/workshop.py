"""The workshop's tools as commands, each made from its declaration."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

from rotabend.cli.backup import before_adding_to
from rotabend.cli.commands import Command
from rotabend.cli.declared import flags_of, values_of
from rotabend.cli.option_groups import keyword, set_signature
from rotabend.cli.options import ExplainFlag
from rotabend.cli.output import JsonFlag, YesFlag, finish, table
from rotabend.cli.present import NoPlotFlag, PlotOption, plot_path, present, present_with_plot
from rotabend.cli.table_options import reads_tables
from rotabend.common.inputs import check_values
from rotabend.errors import InputError
from rotabend.language.message import any_of, joined, say
from rotabend.workshop.tool import Tool

_PLOT_FLAGS = (keyword("plot", PlotOption, None), keyword("no_plot", NoPlotFlag, False))
_USUAL_FLAGS = (
    keyword("explain", ExplainFlag, False),
    keyword("as_json", JsonFlag, False),
    keyword("yes", YesFlag, False),
)


def __getattr__(name: str) -> Callable[..., None]:
    """`notch`, `tensile` and the like, each loaded only when it is given."""
    if name.startswith("_"):
        raise AttributeError(name)
    return _command(getattr(import_module(f"rotabend.workshop.{name}"), name))


def calc(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help=say("Leave it out to list them."))
    ] = None,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """List the calculations. One that exists is loaded as a command of its own, and never comes here."""
    known = calculations()
    if name is not None:
        raise InputError(
            say("There is no calculation {name!r}: choose {names}.", name=name[:40], names=any_of(known))
        )
    listing = table(("NAME", ""), ((each, command.summary) for each, (_, command) in known.items()))
    hint = say("See `rotabend {command} --help`.", command="calc NAME")
    finish(joined("\n", [listing, hint]), {"calculations": list(known)}, as_json)


def calculations() -> dict[str, tuple[Callable[..., None], Command]]:
    """Each calculation's command and its description, by its name."""
    from rotabend.workshop.calc import CALCULATIONS

    return {each.name: (_command(each), Command("", each.title, each.example)) for each in CALCULATIONS}


def _command(tool: Tool) -> Callable[..., None]:
    def command(
        *,
        explain: bool,
        as_json: bool,
        yes: bool,
        plot: Path | None = None,
        no_plot: bool = False,
        **typed: Any,
    ) -> None:
        values = values_of(tool.parameters, typed)
        check_values(tool.parameters, values)
        if "campaign" in values:
            before_adding_to(values["campaign"], yes)
        if tool.draws:
            target = plot_path(values.get("files", []), tool.name, plot, no_plot)
            present_with_plot(tool.run(values), target, as_json, explain=explain)
        else:
            present(tool.run(values), as_json, explain=explain)

    flags = flags_of(tool.parameters)
    if tool.draws:
        flags += _PLOT_FLAGS
    set_signature(command, [*flags, *_USUAL_FLAGS])
    if "reading" in command.__annotations__:
        return reads_tables(command)
    return command
