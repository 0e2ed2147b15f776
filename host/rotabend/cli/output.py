"""What every command shares: text for people, or one JSON object for programs."""

import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated

import typer

from rotabend.errors import InputError
from rotabend.language.current import worded
from rotabend.language.message import say, say_in

JsonFlag = Annotated[
    bool, typer.Option("--json", help=say("Print one JSON object; the rest goes to stderr."))
]
YesFlag = Annotated[bool, typer.Option("--yes", "-y", help=say("Ask nothing."))]


def finish(text: str, result: Mapping[str, object], as_json: bool) -> None:
    """Print a command's result. With --json, the text goes to standard error."""
    if as_json:
        print(worded(text), file=sys.stderr)
        print(json.dumps(_finite(result), allow_nan=False))
    else:
        print(worded(text))


def may_ask(yes: bool) -> bool:
    """Whether a person is there to answer, and has not given --yes."""
    return not yes and bool(sys.stdin) and sys.stdin.isatty()


def confirm(question: str, *, default: bool) -> bool:
    """Ask until the answer is yes or no. Enter gives `default`. Raises InputError if the input has ended."""
    yes = worded(say_in("answer", "yes"))
    no = worded(say_in("answer", "no"))
    if default:
        hint = f"{yes[0].upper()}/{no[0]}"
    else:
        hint = f"{yes[0]}/{no[0].upper()}"
    while True:
        print(f"{worded(question)} [{hint}]: ", end="", file=sys.stderr, flush=True)
        line = ""
        if sys.stdin:
            line = sys.stdin.readline()
        if not line:
            print(file=sys.stderr)
            raise InputError(say("No answer was given: add --yes to go on without asking."))
        answer = line.strip().lower()
        if not answer:
            return default
        agrees = yes_or_no(answer)
        if agrees is not None:
            return agrees


def require_consent(question: str, yes: bool) -> None:
    """Raises InputError unless --yes was given, or a person agrees."""
    if yes:
        return
    if not may_ask(yes):
        raise InputError(say("No answer was given: add --yes to go on without asking."))
    if not confirm(question, default=False):
        raise InputError(say("Nothing was changed."))


def yes_or_no(answer: str) -> bool | None:
    """True for the start of "yes", False for the start of "no", and None for anything else.

    `answer` must be in lower case. The English words work in every language.
    """
    if worded(say_in("answer", "yes")).startswith(answer) or "yes".startswith(answer):
        return True
    if worded(say_in("answer", "no")).startswith(answer) or "no".startswith(answer):
        return False
    return None


def prompt(question: str, default: str) -> str:
    """Ask for a line of text. Enter gives `default`. Raises InputError if the input has ended."""
    print(f"{worded(question)} [{default}]: ", end="", file=sys.stderr, flush=True)
    line = sys.stdin.readline()
    if not line:
        raise InputError(say("No answer was given."))
    return line.strip() or default


def one_line(text: str) -> str:
    """The text in the current language, with no line break or control character left in it."""
    return "".join(map(_harmless, worded(text)))


def _harmless(character: str) -> str:
    if character.isprintable():
        return character
    if character.isspace():
        return " "
    return "?"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, right: Sequence[str] = ()) -> str:
    """Plain columns. Those whose headers are in `right` are aligned to the right.

    Nothing is cut to fit the window, since a cut number is a wrong one.
    """
    lines = [[one_line(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    printed = []
    for line in lines:
        cells = []
        for name, cell, width in zip(header, line, widths, strict=True):
            if name in right:
                cells.append(cell.rjust(width))
            else:
                cells.append(cell.ljust(width))
        printed.append("  ".join(cells).rstrip())
    return "\n".join(printed)


def _finite(value: object) -> object:
    """A copy with None for each NaN or infinity, which JSON cannot hold."""
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return value
