"""What a report is made of. Every string is final text in the report's language, and never markup."""

from dataclasses import dataclass
from typing import Literal, NamedTuple


@dataclass(frozen=True)
class Text:
    text: str
    kind: Literal["section", "subsection", "paragraph", "remark", "warning"] = "paragraph"


@dataclass(frozen=True)
class Facts:
    """Labels and their values. A row with no label adds to the one above."""

    rows: list[tuple[str, str]]
    kind: Literal["facts"] = "facts"


class Column(NamedTuple):
    name: str
    share: float = 0  # of the spare width, for text that may wrap; 0 is as wide as the longest cell
    numeric: bool = False


@dataclass(frozen=True)
class Table:
    columns: list[Column]
    rows: list[list[str]]
    kind: Literal["table"] = "table"


@dataclass(frozen=True)
class Picture:
    svg: str
    caption: str
    kind: Literal["picture"] = "picture"


Part = Text | Facts | Table | Picture


@dataclass(frozen=True)
class Document:
    language: str
    title: str
    subtitle: str
    banner: str  # on every page
    footer: str
    figure_word: str
    parts: list[Part]
