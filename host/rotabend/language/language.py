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
    """A string that can give itself in any language, as a `Message` can."""

    def worded(self, language: "Language") -> str:
        """The final text, for that language and its face."""


class Conventions(NamedTuple):
    """A language's decimal mark, its thousands separator, and its form of a day."""

    decimal: str
    thousands: str
    day: str  # for strftime


@dataclass(frozen=True)
class Language:
    """Words, numbers and dates for one reader. `code` is one of `language_codes`, such as "pt"."""

    code: str
    face: Face = Face.TERMINAL

    @property
    def catalogue(self) -> NullTranslations:
        """The gettext translations. They are loaded when first used."""
        return translations(self.code)

    @property
    def conventions(self) -> Conventions:
        """How numbers and days are written. Babel is loaded for any language but English."""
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
        """Rounded to a whole number, with its thousands grouped."""
        return self.number(count, ",.0f")

    def day(self, time_s: float) -> str:
        """The local day of a Unix time."""
        return datetime.fromtimestamp(time_s).strftime(self.conventions.day)

    def date(self, time_s: float, *, seconds: bool = False) -> str:
        """The local day and time of a Unix time, to the minute unless `seconds` is set."""
        clock = "%H:%M"
        if seconds:
            clock = "%H:%M:%S"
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
