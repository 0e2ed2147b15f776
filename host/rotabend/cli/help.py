"""The text of --help, and of a mistake in a command line. Typer's own is in English only."""

import inspect
import shutil
import textwrap
from collections.abc import Iterable
from typing import Any, Literal, get_args, get_origin

import typer
from typer.core import TyperCommand
from typer.models import ParameterInfo

from rotabend.cli.commands import COMMANDS, GROUPS, Command
from rotabend.cli.tasks import TASKS
from rotabend.errors import InputError
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import Message, any_of, explain, say, sentences

_WIDEST = 110
_WIDEST_NAME = 28
_LEAST_TEXT_COLUMNS = 30


def overview() -> str:
    """The text of `rotabend --help`: every command, by group, in the current language."""
    lines = [
        tr("Usage: rotabend COMMAND [OPTIONS]"),
        "",
        *_wrapped(tr("Run a rotating-bending fatigue rig and analyse its results.")),
    ]
    width = max(map(len, [*COMMANDS, _help_row()[0]]))
    for title, commands in GROUPS.items():
        lines += _section(title, [(name, worded(each.summary)) for name, each in commands.items()], width)
        name, command = next((name, each) for name, each in commands.items() if each.example)
        example = f"rotabend {name} {command.example}"
        lines.append("  " + tr("For example: {example}", example=example))
    rows = [
        ("--version", tr("Print the version.")),
        ("-h, --help", tr("Show this help, or that of a command.")),
    ]
    return "\n".join(lines + _section(say("Options"), rows, width))


class WordedCommand(TyperCommand):
    """A typer command whose help is in the current language. Set `described` before it is used."""

    described: Command

    def get_help(self, ctx: Any) -> str:
        """The usage, an example, and the options. Those that `TASKS` lists are grouped by task."""
        command = self.described
        arguments = [each for each in self.params if each.param_type_name == "argument"]
        usage = " ".join([str(self.name), *(str(each.metavar) for each in arguments)])
        lines = [
            tr("Usage: rotabend {command} [OPTIONS]", command=usage),
            "",
            *_wrapped(worded(command.summary)),
        ]
        lines += ["", tr("Example:"), f"  rotabend {self.name} {command.example}".rstrip()]
        rows = {each.opts[0]: _row(each, *_declared(self, each)) for each in self.params}
        width = min(max(len(name) for name, _ in [*rows.values(), _help_row()]), _WIDEST_NAME)
        if arguments:
            lines += _section(say("Arguments"), [rows.pop(each.opts[0]) for each in arguments], width)
        tasks = TASKS.get(str(self.name), ())
        for task in tasks:
            lines += _section(task.title, [rows.pop(flag) for flag in task.flags.split()], width)
            lines.append("  " + tr("For example: {example}", example=task.example))
        title = say("Options")
        if tasks:
            title = say("Other options")
        lines += _section(title, [*rows.values(), _help_row()], width)
        return "\n".join(lines)


def _help_row() -> tuple[str, str]:
    return "-h, --help", tr("Show this help.")


def usage_error(error: typer.TyperException, command_name: str) -> Message:
    """Typer's complaint about a command line, in our own words, with where to find help."""
    return sentences(_mistake(error), say("See `rotabend {command} --help`.", command=command_name))


def _mistake(error: Any) -> str:
    """Typer's classes of error are private, so they are known by their names."""
    kind = type(error).__name__
    if kind == "MissingParameter":
        return say("{name} is missing.", name=_name(error.param))
    if kind == "NoSuchOption":
        problem = say("There is no option {name}.", name=error.option_name)
        if error.possibilities:
            return sentences(problem, say("Did you mean {names}?", names=any_of(error.possibilities)))
        return problem
    if kind == "BadOptionUsage":
        return say("{name} lacks its value, or has one that it does not take.", name=error.option_name)
    if kind == "BadParameter" and error.param:
        problem = say("The value of {name} is not valid.", name=_name(error.param))
        if isinstance(error.__cause__, InputError):
            return sentences(problem, explain(error.__cause__))
        _, choices = _declared(error.ctx.command, error.param)
        if choices:
            return sentences(problem, say("Choose {choices}.", choices=any_of(choices)))
        return problem
    return say("There are too many arguments. Put quotes round a value that has spaces.")


def _name(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return str(parameter.metavar)
    return str(parameter.opts[0])


def _declared(command: Any, parameter: Any) -> tuple[ParameterInfo, tuple[str, ...]]:
    """A parameter's declaration, and its choices if it has any.

    They come from the function's signature, where the help is still a message that can be translated.
    """
    annotation = inspect.signature(command.callback).parameters[parameter.name].annotation
    kind, info = get_args(annotation)
    for each in (kind, *get_args(kind)):
        if get_origin(each) is Literal:
            return info, get_args(each)
    return info, ()


def _row(parameter: Any, info: ParameterInfo, choices: tuple[str, ...]) -> tuple[str, str]:
    if parameter.param_type_name == "argument":
        name = str(parameter.metavar)
    else:
        name = ", ".join(sorted(parameter.opts, key=len))
        if not parameter.is_flag:
            name += f" {parameter.metavar or '|'.join(choices)}"
    notes = [worded(info.help or "")]
    default = parameter.default
    if parameter.required and parameter.param_type_name != "argument":
        notes.append(tr("(required)"))
    elif default and not isinstance(default, bool):
        if isinstance(default, int | float):
            default = current_language().number(default, ".12g")
        notes.append(tr("(by default {value})", value=default))
    return name, " ".join(filter(None, notes))


def _section(title: str, rows: Iterable[tuple[str, str]], width: int) -> list[str]:
    lines = ["", f"{worded(title)}:"]
    for name, text in rows:
        wrapped = _wrapped(text, indent=width + 4)
        if len(name) <= width and wrapped:
            wrapped[0] = f"  {name:<{width}}  {wrapped[0].lstrip()}"
        else:
            lines.append(f"  {name}")
        lines += wrapped
    return lines


def _wrapped(text: str, indent: int = 0) -> list[str]:
    columns = min(shutil.get_terminal_size().columns - 1, _WIDEST)
    columns = max(columns, indent + _LEAST_TEXT_COLUMNS)
    return textwrap.wrap(
        text, columns, initial_indent=" " * indent, subsequent_indent=" " * indent, break_on_hyphens=False
    )
