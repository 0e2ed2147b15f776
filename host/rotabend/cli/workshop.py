"""The workshop's tools as commands, each made from its declaration."""

import inspect
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

import typer

from rotabend.cli.backup import before_adding_to
from rotabend.cli.commands import Command
from rotabend.cli.options import ExplainFlag
from rotabend.cli.output import JsonFlag, YesFlag, finish, table
from rotabend.cli.plots import NoPlotFlag, PlotOption, plot_path
from rotabend.cli.table_options import reads_tables
from rotabend.errors import InputError
from rotabend.language.current import current_language
from rotabend.language.message import any_of, joined, say, sentences
from rotabend.workshop import inputs
from rotabend.workshop.tool import Answer, Parameter, Tool

_SHARED = {
    "plot": PlotOption,
    "no_plot": NoPlotFlag,
    "explain": ExplainFlag,
    "as_json": JsonFlag,
    "yes": YesFlag,
}
_PATHS = {inputs.Folder: "DIR", inputs.TheRig: "FILE", inputs.TheCampaign: "FILE"}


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
    known = calculations()
    if name is not None:
        raise InputError(
            say("There is no calculation {name!r}: choose {names}.", name=name[:40], names=any_of(known))
        )
    listing = table(("NAME", ""), ((each, command.summary) for each, (_, command) in known.items()))
    hint = say("See `rotabend {command} --help`.", command="calc NAME")
    finish(joined("\n", [listing, hint]), {"calculations": list(known)}, as_json)


def calculations() -> dict[str, tuple[Callable[..., None], Command]]:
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
        values = {each.name: _value(each, typed[each.name]) for each in tool.parameters if typed[each.name]}
        campaign = values.get("campaign")
        if isinstance(campaign, Path):
            before_adding_to(campaign, yes)
        sources = values.get("files")
        target = (
            plot_path(sources if isinstance(sources, list) else [], tool.name, plot, no_plot)
            if tool.draws
            else None
        )
        _present(tool, tool.run(values), values, target, explain, as_json)

    shared = {name: kind for name, kind in _SHARED.items() if tool.draws or "plot" not in name}
    declared = [(each.name, _annotation(each), _default(each)) for each in tool.parameters]
    declared += [(name, kind, None if name == "plot" else False) for name, kind in shared.items()]
    parameters = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=kind, default=default)
        for name, kind, default in declared
    ]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    return reads_tables(command) if "reading" in command.__annotations__ else command


def _default(parameter: Parameter) -> object:
    return parameter.default if parameter.required else None


def _annotation(parameter: Parameter) -> Any:
    kind, name = parameter.input, parameter.name.rstrip("_")
    value: Any = str | None
    metavar, notes = "N", [kind.caption]
    if isinstance(kind, inputs.Files):
        value, metavar = list[Path], "FILE..."
    elif type(kind) in _PATHS:
        value, metavar = Path | None, _PATHS[type(kind)]
    elif isinstance(kind, inputs.Items):
        value, metavar = list[str] | None, kind.example
        notes.append(say("(one or more)"))
    elif isinstance(kind, inputs.Choice):
        metavar = "|".join(kind.names)
    elif isinstance(kind, inputs.Word):
        metavar = kind.example or "NAME"
    elif isinstance(parameter.default, int | float):
        notes.append(say("(by default {value:g})", value=parameter.default))
    if parameter.positional:
        return Annotated[value, typer.Argument(metavar=metavar, help=sentences(*notes))]
    return Annotated[
        value, typer.Option(f"--{name.replace('_', '-')}", metavar=metavar, help=sentences(*notes))
    ]


def _value(parameter: Parameter, typed: Any) -> object:
    if isinstance(parameter.input, inputs.TheRig):
        from rotabend.cli.rig_option import read_rig

        return read_rig(typed)
    if isinstance(parameter.input, inputs.Items):
        typed = " ".join(typed)
    return parameter.input.parse(typed) if isinstance(typed, str) else typed


def _present(
    tool: Tool, answer: Answer, values: dict[str, Any], plot: Path | None, explain: bool, as_json: bool
) -> None:
    from rotabend.results.text import result_text

    parts: list[str] = [result_text(tool.title, answer.rows, answer.warnings, simulated=False)]
    summary = answer.summary | {"inputs": tool.inputs_of(values), "warnings": answer.warnings}
    if answer.columns:
        headings = [column.heading for column in answer.columns]
        parts.append(
            table(
                headings, zip(*(column.cells for column in answer.columns), strict=True), right=headings[1:]
            )
        )
    if explain:
        summary["working"] = answer.work.lines
        parts.append(joined("\n  ", [say("Working"), *answer.work.lines]))
    if tool.draws:
        summary["plot"] = None
    if plot and answer.draw:
        from rotabend.results.figures import save_figure

        save_figure(answer.draw(current_language()), plot)
        summary["plot"] = str(plot.absolute())
        parts.append(say("Plot saved to {path}", path=plot.absolute()))
    finish(joined("\n\n", parts), summary, as_json)
