"""A language as one face speaks it: its catalogue, its numbers and its dates.

English writes ISO dates, and groups thousands by spaces, since 45,836 reads as forty-five in Portuguese.
Other languages follow Babel's data, which is slow to load and so is loaded only for them.
"""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import cache
from gettext import NullTranslations
from typing import NamedTuple, Protocol, runtime_checkable

from rotabend.language.catalogue import SOURCE_LANGUAGE, translations


class Face(StrEnum):
    """Where words are shown. Advice names a flag in the terminal, and a button in the window."""

    TERMINAL = "terminal"
    WINDOW = "window"
    DOCUMENT = "document"


@runtime_checkable
class Wordable(Protocol):
    def worded(self, language: "Language") -> str: ...


class Conventions(NamedTuple):
    decimal: str
    thousands: str
    day: str  # for strftime


@dataclass(frozen=True)
class Language:
    code: str
    face: Face = Face.TERMINAL

    @property
    def catalogue(self) -> NullTranslations:
        return translations(self.code)

    @property
    def conventions(self) -> Conventions:
        return _conventions(self.code)

    @property
    def name(self) -> str:
        """As its own speakers write it."""
        from babel import Locale

        return str(Locale.parse(self.code).display_name).capitalize()

    def text(self, text: str) -> str:
        """A message in this language. Any other string is a user's own text, and stays as it is."""
        if type(text) is not str and isinstance(text, Wordable):
            return text.worded(self)
        return text

    def number(self, value: float, spec: str = "g") -> str:
        """`spec` is Python's. A comma in it groups the thousands."""
        written = format(value, spec)
        if written.isdigit():
            return written
        conventions = self.conventions
        return written.translate({ord("."): conventions.decimal, ord(","): conventions.thousands})

    def count(self, count: float) -> str:
        return self.number(count, ",.0f")

    def day(self, time_s: float) -> str:
        return datetime.fromtimestamp(time_s).strftime(self.conventions.day)

    def date(self, time_s: float, *, seconds: bool = False) -> str:
        """The local day and time."""
        clock = "%H:%M:%S" if seconds else "%H:%M"
        return datetime.fromtimestamp(time_s).strftime(f"{self.conventions.day} {clock}")


ENGLISH = Language(SOURCE_LANGUAGE)


@cache
def _conventions(code: str) -> Conventions:
    if code == SOURCE_LANGUAGE:
        return Conventions(".", " ", "%Y-%m-%d")
    from babel import Locale
    from babel.dates import tokenize_pattern
    from babel.numbers import get_decimal_symbol, get_group_symbol

    day = ""
    for _, token in tokenize_pattern(Locale.parse(code).date_formats["short"].pattern):
        if isinstance(token, str):
            day += token
        else:
            day += {"d": "%d", "M": "%m", "y": "%Y"}[token[0]]
    return Conventions(get_decimal_symbol(code), get_group_symbol(code), day)
