"""The command line: one plain function for each command, and one place where errors become a line."""

import json
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from rotabend.cli import streams
from rotabend.cli.output import one_line
from rotabend.errors import InputError, RotabendError
from rotabend.language.choice import chosen_code
from rotabend.language.current import speak, worded
from rotabend.language.language import Language
from rotabend.language.message import explain
from rotabend.support.system import preferred_locales
from rotabend.version import __version__

# In the order of --help. A command gives another exit status by raising typer.Exit.
_COMMANDS = {
    "demo": "demo.demo",
    "gui": "gui.gui",
    "init": "init.init",
    "check": "check.check",
    "ports": "ports.ports",
    "doctor": "doctor.doctor",
    "plan": "plan.plan",
    "run": "run.run",
    "resume": "run.resume",
    "watch": "watch.watch",
    "show": "show.show",
    "review": "review.review",
    "export": "export.export",
    "import": "import_.import_",
    "sn": "sn.sn",
    "staircase": "sn.staircase",
    "thermal": "thermal.thermal",
    "report": "report.report",
}
_BROKEN_PIPE = 1


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"rotabend {__version__}")
        raise typer.Exit


def _rotabend(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Run a rotating-bending fatigue rig and analyse its results. `rotabend demo` needs no rig."""


def command_line(wanted: str = "") -> typer.Typer:
    """With only the wanted command if there is one of that name, since loading the rest slows its start."""
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.callback(context_settings={"help_option_names": ["-h", "--help"]})(_rotabend)
    for name in [wanted] if wanted in _COMMANDS else _COMMANDS:
        module, function = _COMMANDS[name].split(".")
        app.command(name)(getattr(import_module(f"rotabend.cli.{module}"), function))
    return app


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    # Given no list, typer would expand * and %NAME% in every argument on Windows, notes included.
    arguments = list(sys.argv[1:] if argv is None else argv) or ["--help"]
    streams.tolerate_any_text()
    try:
        status = _dispatch(arguments)
        print(end="", flush=True)  # unlike sys.stdout.flush, this allows for pythonw's lack of a stream
    except BrokenPipeError:
        streams.abandon_stdout()
        return _BROKEN_PIPE
    return status


def _dispatch(arguments: list[str]) -> int:
    try:
        speak(Language(chosen_code(preferred_locales())))
        app = command_line(arguments[0])
        return typer.main.get_command(app).main(arguments, "rotabend", standalone_mode=False) or 0
    except RotabendError as error:
        message, status = explain(error), error.exit_status
    except typer.TyperException as error:
        context = getattr(error, "ctx", None)
        cause = error.format_message()
        cause += "" if cause.endswith((".", "?", ")")) else "."
        message = f"{cause} See `{context.command_path if context else 'rotabend'} --help`."
        status = InputError.exit_status
    except typer.Abort:
        message, status = "No answer was given: add --yes to go on without asking.", InputError.exit_status
    print(one_line(worded(message)), file=sys.stderr)
    if "--json" in arguments:
        print(json.dumps({"error": one_line(message)}))
    return status
