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
    print(worded(text), file=sys.stderr if as_json else sys.stdout)
    if as_json:
        print(json.dumps(_finite(result), allow_nan=False))


def may_ask(yes: bool) -> bool:
    """Whether a person is there to answer, and has not given --yes."""
    return not yes and bool(sys.stdin) and sys.stdin.isatty()


def confirm(question: str, *, default: bool) -> bool:
    yes, no = worded(say_in("answer", "yes")), worded(say_in("answer", "no"))
    hint = f"{yes[0].upper()}/{no[0]}" if default else f"{yes[0]}/{no[0].upper()}"
    while True:
        print(f"{worded(question)} [{hint}]: ", end="", file=sys.stderr, flush=True)
        line = sys.stdin.readline() if sys.stdin else ""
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
    """For the start of either word, in lower case; else None. The English answers work in every language."""
    if worded(say_in("answer", "yes")).startswith(answer) or "yes".startswith(answer):
        return True
    if worded(say_in("answer", "no")).startswith(answer) or "no".startswith(answer):
        return False
    return None


def prompt(question: str, default: str) -> str:
    print(f"{worded(question)} [{default}]: ", end="", file=sys.stderr, flush=True)
    line = sys.stdin.readline()
    if not line:
        raise InputError(say("No answer was given."))
    return line.strip() or default


def one_line(text: str) -> str:
    """Text that cannot start a new line or steer the terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in worded(text))


def table(header: Sequence[str], rows: Iterable[Sequence[str]], *, right: Sequence[str] = ()) -> str:
    """Plain columns. Nothing is cut to fit the window, since a cut number is a wrong one."""
    lines = [[one_line(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    aligns = [str.rjust if name in right else str.ljust for name in header]
    return "\n".join(
        "  ".join(
            align(cell, width) for align, cell, width in zip(aligns, line, widths, strict=True)
        ).rstrip()
        for line in lines
    )


def _finite(value: object) -> object:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return value
