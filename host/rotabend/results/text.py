"""What the printed results share."""

from collections.abc import Iterable
from datetime import datetime

from rotabend.campaign.records import Verdict
from rotabend.language.language import Language
from rotabend.language.message import Message, say
from rotabend.language.numbers import format_count

Row = tuple[str, str]  # a label and its value


def printable(text: str) -> str:
    """A user's text on one line, with nothing that a terminal or a font would act on."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def result_text(title: str, rows: Iterable[Row], warnings: Iterable[str], simulated: bool) -> Message:
    if simulated:
        title = say("{title} (SIMULATED data)", title=title)
    return Message(_lay_out, title, tuple(rows), tuple(map(warning_text, warnings)))


def _lay_out(language: Language, title: str, rows: tuple[Row, ...], warnings: tuple[str, ...]) -> str:
    cells = [(language.text(label), language.text(value)) for label, value in rows]
    width = max(12, *(len(label) for label, _ in cells))
    lines = [language.text(title), *(f"  {label:<{width}} {value}" for label, value in cells)]
    return "\n".join(map(printable, [*lines, *map(language.text, warnings)]))


def warning_text(warning: str) -> Message:
    return say("Warning: {warning}", warning=warning)


def missed_text(verdict: Verdict | None) -> str:
    if verdict is None or verdict.cycles_missed_max is None:
        return say("unknown")
    missed = verdict.cycles_missed_max
    return say("up to {count}", count=format_count(missed)) if missed else "0"


def time_text(time_s: float) -> str:
    return f"{datetime.fromtimestamp(time_s):%Y-%m-%d %H:%M:%S}"
