"""A sheet as rows of text, whether it comes from a workbook or from a text file."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from rotabend.language.language import ENGLISH, Language

MAX_BYTES = 500_000_000

Row = tuple[int, list[str]]  # with its number in the file
# 2σa and 2Nf are names.
STARTS_AS_NUMBER = re.compile(r"[\s'\"=>≥±+−-]*(?:/[−-]\s*)?(?!2[σS]|2Nf?\b)[.,]?\d").match


class Stored(str):
    """A number that a workbook holds as a number, so that its point is certainly a decimal point."""

    __slots__ = ()


class Merged(str):
    """A blank that a workbook shows as part of the cell above."""

    above: str = ""


class Unsplit(str):
    """Stands for a line whose quotes do not pair up."""

    __slots__ = ()


@dataclass(frozen=True)
class Sheet:
    rows: Callable[[], Iterator[Row]]
    name: str = ""  # in a workbook
    delimiter: str = ""  # in a text file
    language: Language = ENGLISH  # of an export
    lines: Callable[[], Iterable[str]] = tuple  # of a text file
    hidden: frozenset[int] = frozenset()  # the rows that a workbook does not show
    ends_mid_line: bool = False
    from_serial_monitor: bool = False
