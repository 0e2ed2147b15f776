"""What the user chooses about a report."""

from dataclasses import dataclass
from pathlib import Path

from rotabend.campaign.records import check_text
from rotabend.errors import InputError
from rotabend.language.message import say

MAX_CHARACTERS = 200
MAX_AUTHORS = 12


@dataclass(frozen=True)
class ReportOptions:
    """The report's heading and optional parts. Raises InputError for too many authors, or a bad text."""

    title: str = ""
    institution: str = ""
    authors: tuple[str, ...] = ()
    logo: Path | None = None
    signature: bool = False
    photos: bool = True
    log_log: bool = False

    def __post_init__(self) -> None:
        if len(self.authors) > MAX_AUTHORS:
            raise InputError(say("A report has {most} authors at most.", most=MAX_AUTHORS))
        texts = [(say("Title"), self.title), (say("Institution"), self.institution)]
        texts += [(say("Authors"), author) for author in self.authors]
        for name, text in texts:
            check_text(name, text, MAX_CHARACTERS)


PLAIN = ReportOptions()
