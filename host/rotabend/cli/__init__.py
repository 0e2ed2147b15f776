"""The command line: one plain function for each command, and one place where errors become a line."""

import json
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

import typer

from rotabend.cli import streams
from rotabend.cli.commands import COMMANDS, Command
from rotabend.cli.help import WordedCommand, overview, usage_error
from rotabend.cli.output import one_line
from rotabend.errors import InputError, RotabendError, UnreadableError
from rotabend.language.choice import chosen_code
from rotabend.language.current import speak
from rotabend.language.language import Language
from rotabend.language.message import explain, say
from rotabend.support.system import preferred_locales
from rotabend.version import __version__

_BROKEN_PIPE = 1


class _Command(WordedCommand):
    """A command that first warns if its campaign has more results in another file."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """A flag whose example is a number, and which can be repeated, takes the like values after it."""
        lists = {each.opts[0] for each in self.params if each.multiple and str(each.metavar)[0].isdigit()}
        spread: list[str] = []
        for word in args:
            if spread[-2:-1] and spread[-2] in lists and _form_of(word) == _form_of(spread[-1]):
                spread.append(spread[-2])
            spread.append(word)
        return super().parse_args(ctx, spread)

    def invoke(self, ctx: Any) -> Any:
        # `backup` is the remedy for this warning, and `gui` shows it in a dialog.
        if self.name not in ("backup", "gui"):
            for path in _files_given(ctx.params):
                from rotabend.cli.backup import warn_if_behind

                warn_if_behind(path)
        return super().invoke(ctx)


def _form_of(word: str) -> str:
    """`212` and `219,5` are alike, and `66x63` is not."""
    return re.sub(r"[\d.,]+", "0", word)


def _files_given(arguments: Mapping[str, Any]) -> list[Path]:
    names = [arguments.get(key) for key in ("campaign", "queue", "file")]
    names += arguments.get("files") or ()
    return [Path(name) for name in dict.fromkeys(names) if name]


def load_command(name: str) -> Any:
    """The typer command for a key of `COMMANDS`. Only its own module is imported, for a quick start."""
    module, function = COMMANDS[name].function.split(".")
    imported = import_module(f"rotabend.cli.{module}")
    return _typer_command(name, getattr(imported, function), COMMANDS[name])


def load_calculation(name: str) -> Any:
    """The typer command for `rotabend calc NAME`. None if there is no such calculation."""
    from rotabend.cli.workshop import calculations

    found = calculations().get(name)
    if found is None:
        return None
    function, described = found
    return _typer_command(f"calc {name}", function, described)


def _typer_command(name: str, function: Callable[..., None], described: Command) -> Any:
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    declare = app.command(name, cls=_Command, context_settings={"help_option_names": ["-h", "--help"]})
    declare(function)
    command: Any = typer.main.get_command(app)
    command.described = described
    return command


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    # Given no list, typer would expand * and %NAME% in every argument on Windows, notes included.
    if argv is None:
        argv = sys.argv[1:]
    arguments = list(argv)
    if not arguments:
        arguments = ["--help"]
    streams.tolerate_any_text()
    try:
        status = _run_or_explain(arguments)
        print(end="", flush=True)  # unlike sys.stdout.flush, this allows for pythonw's lack of a stream
    except BrokenPipeError:
        streams.abandon_stdout()
        return _BROKEN_PIPE
    return status


def _run_or_explain(arguments: list[str]) -> int:
    try:
        speak(Language(chosen_code(preferred_locales())))
        return _run(*arguments)
    except UnreadableError as error:
        from rotabend.cli.backup import with_offer

        message = with_offer(error)
        status = error.exit_status
    except RotabendError as error:
        message = explain(error)
        status = error.exit_status
    except typer.TyperException as error:
        message = usage_error(error, arguments[0])
        status = InputError.exit_status
    except BrokenPipeError:
        raise
    except Exception as fault:
        from rotabend.support.log import log_uncaught

        log_uncaught("terminal", fault)
        raise
    print(one_line(message), file=sys.stderr)
    if "--json" in arguments:
        print(json.dumps({"error": one_line(str(message))}))
    return status


def _run(name: str, *rest: str) -> int:
    """A command gives another exit status by raising typer.Exit."""
    if name == "calc" and rest:
        calculation = load_calculation(rest[0])
        if calculation:
            return _exit_status_of(calculation, f"rotabend calc {rest[0]}", rest[1:])
    if name in COMMANDS:
        return _exit_status_of(load_command(name), f"rotabend {name}", rest)
    if name == "--version":
        print(f"rotabend {__version__}")
    elif name in ("-h", "--help"):
        print(overview())
    else:
        raise InputError(say("There is no command {name!r}. See `rotabend --help`.", name=name[:40]))
    return 0


def _exit_status_of(command: Any, shown_name: str, arguments: Sequence[str]) -> int:
    status: int | None = command.main(list(arguments), shown_name, standalone_mode=False)
    if status is None:
        return 0
    return status
