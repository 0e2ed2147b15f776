"""What every command shares: text for people, or one JSON object for programs."""

import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated

import typer

from rotabend.language.current import worded

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object; the rest goes to stderr.")]
YesFlag = Annotated[bool, typer.Option("--yes", "-y", help="Ask nothing.")]


def finish(text: str, result: Mapping[str, object], as_json: bool) -> None:
    """Print a command's result. With --json, the text goes to standard error."""
    print(worded(text), file=sys.stderr if as_json else sys.stdout)
    if as_json:
        print(json.dumps(_finite(result), allow_nan=False))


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
