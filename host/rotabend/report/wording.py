"""Records and results in the words of a report."""

import re
from collections.abc import Iterable

from rotabend.campaign.records import Verdict
from rotabend.campaign.run import Run
from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.report.document import Facts, Text
from rotabend.results.text import printable

UNKNOWN = "–"
_MOST_IN_NAME = 70
# A sentence's last clause, where it tells the reader what to type.
_ADVICE = re.compile(r"[:;.] (?:(?![:;.] )[^()])*(?:`rotabend | --[a-z])(?:(?![:;.] )[^()])*\.$")


def sentence(language: Language, english: str) -> str:
    """The reader of a report has no command line."""
    return _ADVICE.sub(".", language.text(english))


def warnings(language: Language, sentences: Iterable[str]) -> list[Text]:
    word = language.text(say("Warning"))
    return [Text(f"{word}: {sentence(language, each)}", "warning") for each in dict.fromkeys(sentences)]


def facts(language: Language, rows: Iterable[tuple[str, str]]) -> Facts:
    """Rows that the analysis worded."""
    return Facts([(language.text(name), language.text(value)) for name, value in rows])


def span(language: Language, values: Iterable[float], spec: str, unit: str) -> str:
    """The lowest and the highest, or the one value if they look alike; empty with no values."""
    ordered = sorted(values)
    ends = dict.fromkeys(language.number(value, spec) for value in ordered[:1] + ordered[-1:])
    return f"{' – '.join(ends)} {unit}" if ends else ""


def series_name(language: Language, name: str) -> str:
    """Short enough for a heading or a cell."""
    if not name:
        return language.text(say("(no series)"))
    return printable(name if len(name) <= _MOST_IN_NAME else f"{name[:_MOST_IN_NAME]}…")


def outcome_name(language: Language, verdict: Verdict | None) -> str:
    names = {
        "failure": say("Failure"),
        "runout": say("Run-out"),
        "stopped": say("Stopped"),
        "interrupted": say("Interrupted"),
        "suspected_break": say("Suspected break"),
        "invalid": say("Invalid"),
    }
    return language.text(names[verdict.outcome] if verdict else say("Unfinished"))


def day(language: Language, time_s: float) -> str:
    return language.date(time_s).split()[0]


def is_dated(run: Run) -> bool:
    """A table's row with no date bears the moment at which it was read, which is not that of its test."""
    return not any(r.source == "import" and r.time_s == run.blocks[0].started_s for r in run.rulings)
