"""The command line: one plain function for each command, and one place where errors become a line."""

import json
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
    """Every command that is given a campaign first says if another file has more of it."""

    def invoke(self, ctx: Any) -> Any:
        if self.name not in ("backup", "gui"):  # one is the remedy, and the other says it in a dialog
            for path in _files_given(ctx.params):
                from rotabend.cli.backup import warn_if_behind

                warn_if_behind(path)
        return super().invoke(ctx)


def _files_given(arguments: Mapping[str, Any]) -> list[Path]:
    names = [arguments.get(key) for key in ("campaign", "queue", "file")]
    names += arguments.get("files") or ()
    return [Path(name) for name in dict.fromkeys(names) if name]


def load_command(name: str) -> Any:
    """Only the one that is given is loaded, since the rest would slow its start."""
    module, function = COMMANDS[name].function.split(".")
    return _built(name, getattr(import_module(f"rotabend.cli.{module}"), function), COMMANDS[name])


def load_calculation(name: str) -> Any:
    """None if `calc` has no such one."""
    from rotabend.cli.workshop import calculations

    found = calculations().get(name)
    return found and _built(f"calc {name}", *found)


def _built(name: str, function: Callable[..., None], described: Command) -> Any:
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    declare = app.command(name, cls=_Command, context_settings={"help_option_names": ["-h", "--help"]})
    declare(function)
    command: Any = typer.main.get_command(app)
    command.described = described
    return command


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    # Given no list, typer would expand * and %NAME% in every argument on Windows, notes included.
    arguments = list(sys.argv[1:] if argv is None else argv) or ["--help"]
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

        message, status = with_offer(error), error.exit_status
    except RotabendError as error:
        message, status = explain(error), error.exit_status
    except typer.TyperException as error:
        message, status = usage_error(error, arguments[0]), InputError.exit_status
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
    if name == "calc" and rest and (calculation := load_calculation(rest[0])):
        return calculation.main(list(rest[1:]), f"rotabend calc {rest[0]}", standalone_mode=False) or 0
    if name in COMMANDS:
        return load_command(name).main(list(rest), f"rotabend {name}", standalone_mode=False) or 0
    if name == "--version":
        print(f"rotabend {__version__}")
    elif name in ("-h", "--help"):
        print(overview())
    else:
        raise InputError(say("There is no command {name!r}. See `rotabend --help`.", name=name[:40]))
    return 0
