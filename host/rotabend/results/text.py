"""What the printed results share."""

from collections.abc import Iterable

from rotabend.campaign.moments import Moment
from rotabend.campaign.records import Verdict
from rotabend.language.language import Language
from rotabend.language.message import Message, figures, say, say_in
from rotabend.language.numbers import format_count

Row = tuple[str, str]  # a label and its value, each a message or a user's text


def printable(text: str) -> str:
    """A user's text on one line, with nothing that a terminal or a font would act on."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def series_name(name: str, most_characters: int = 45) -> str:
    """Short enough for a legend, a heading or a cell."""
    if not name:
        return say("(no series)")
    if len(name) > most_characters:
        name = f"{name[:most_characters]}…"
    return printable(name)


def specimens_row(specimens: int, runouts: int, stopped: int = 0) -> Row:
    """`runouts` counts all that had not broken, and `stopped` those of them that ended short of the limit."""
    if stopped:
        return say("Specimens"), say(
            "{specimens} (failures {failures}, run-outs {runouts}, stopped unbroken {stopped})",
            specimens=specimens,
            failures=specimens - runouts,
            runouts=runouts - stopped,
            stopped=stopped,
        )
    counts = say(
        "{specimens} (failures {failures}, run-outs {runouts})",
        specimens=specimens,
        failures=specimens - runouts,
        runouts=runouts,
    )
    return say("Specimens"), counts


def how_read_rows(how_read: str) -> list[Row]:
    # Translators: the label of some sentences that say how a table's columns were understood.
    return [(say_in("how a table was read", "Read"), how_read)] if how_read else []


def result_text(title: Message, rows: Iterable[Row], warnings: Iterable[str], simulated: bool) -> Message:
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


def missed_text(verdict: Verdict | None) -> Message:
    if verdict is None or verdict.cycles_missed_max is None:
        return say_in("a number of cycles", "unknown")
    if verdict.cycles_missed_max == 0:
        return format_count(0)
    return say("up to {count}", count=format_count(verdict.cycles_missed_max))


def moment_span(moment: Moment) -> Message:
    """Its cycles, in words."""
    if moment.latest is None:
        return say("{cycles:,} or more", cycles=moment.earliest)
    if moment.missed == 0:
        return figures("{cycles:,} ± {within:,}", cycles=moment.cycles, within=moment.within)
    return say("{earliest:,} to {latest:,}", earliest=moment.earliest, latest=moment.latest)


def moment_reason(moment: Moment) -> Message:
    if moment.dismissed:
        return say("{reason} (it was found whole after this)", reason=moment.reason)
    return moment.reason
