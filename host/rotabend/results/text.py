"""What the printed results share."""

from collections.abc import Iterable
from datetime import datetime

from rotabend.campaign.records import Verdict
from rotabend.language.message import say
from rotabend.language.numbers import format_count


def printable(text: str) -> str:
    """A user's text on one line, with nothing that a terminal or a font would act on."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def result_text(title: str, rows: Iterable[tuple[str, str]], warnings: Iterable[str], simulated: bool) -> str:
    rows = list(rows)
    width = max(12, *(len(label) for label, _ in rows))
    lines = [
        f"{title} (SIMULATED data)" if simulated else title,
        *(f"  {label:<{width}} {value}" for label, value in rows),
        *(f"Warning: {warning}" for warning in warnings),
    ]
    return "\n".join(map(printable, lines))


def missed_text(verdict: Verdict | None) -> str:
    if verdict is None or verdict.cycles_missed_max is None:
        return say("unknown")
    missed = verdict.cycles_missed_max
    return say("up to {count}", count=format_count(missed)) if missed else "0"


def time_text(time_s: float) -> str:
    return f"{datetime.fromtimestamp(time_s):%Y-%m-%d %H:%M:%S}"
