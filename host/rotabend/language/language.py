"""What a report asks of its language."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from rotabend.errors import InputError
from rotabend.language.catalogue import catalogue
from rotabend.language.numbers import format_count

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NAMES = {
    "en": ("en", "eng", "english", "inglês", "ingles"),
    "pt": ("pt", "ptbr", "br", "por", "portuguese", "português", "portugues", "brazilian"),
}
_DATES = {"en": "%Y-%m-%d %H:%M", "pt": "%d/%m/%Y %H:%M"}


@dataclass(frozen=True)
class Language:
    code: str

    def __post_init__(self) -> None:
        if self.code not in _NAMES:
            raise InputError(f"There is no report in {self.code[:40]!r}: choose en or pt.")

    @classmethod
    def named(cls, text: str) -> "Language":
        """From a code, a locale or a name: pt, pt-BR, pt_BR.UTF-8, Portuguese, português do Brasil."""
        first = re.split(r"[-_.\s(]", text.strip().casefold(), maxsplit=1)[0]
        return cls(next((code for code, names in _NAMES.items() if first in names), text))

    def text(self, english: str) -> str:
        """Translate what `say` made. Users' text inside it, and unknown text, stay as they are."""
        return english if self.code == "en" else catalogue(self.code).translate(english)

    def number(self, value: float, spec: str = "g") -> str:
        written = format(value, spec).replace(",", " ")
        return written if self.code == "en" else written.replace(".", ",")

    def count(self, count: float) -> str:
        return format_count(count)

    def date(self, time_s: float) -> str:
        """Local date and time, to the minute."""
        return datetime.fromtimestamp(time_s).strftime(_DATES[self.code])

    def figure(self, figure: "Figure") -> None:
        """Translate the labels, legends and tick marks in place."""
        if self.code != "en":
            from rotabend.language.figure import translate_figure  # matplotlib loads slowly

            translate_figure(figure, self.text)
