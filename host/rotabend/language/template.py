"""Recognising a sentence by the template that made it. `words.say` describes the kinds of field."""

import re
from collections.abc import Callable
from string import Formatter
from typing import Literal

Kind = Literal["number", "word", "phrase", "text"]

_NAMES: dict[Kind, str] = {
    "number": "all block broken count cycles expected failures high life line low more new_cycles "
    "other_cycles ratio runouts specimens total used value whole",
    "word": "parameter",
    "phrase": "reason outcome new_outcome part",
}
_KINDS = {name: kind for kind, names in _NAMES.items() for name in names.split()}
_NUMBER = r"[-+<]?(?:[0-9]{1,40}(?: [0-9]{3}){0,12}(?:\.[0-9]{1,40})?(?:e[-+][0-9]{1,3})?|∞|inf|nan)%?"
_BOUNDED = {"number": _NUMBER, "word": r"\w{1,40}"}


def fields(template: str) -> dict[str, Kind]:
    return {
        name: "number" if spec else _KINDS.get(name, "text")
        for _, name, spec, _ in Formatter().parse(template)
        if name
    }


class Template:
    """An English template and its translation.

    A `listed` one is a phrase of a list: it ends at the list's next "; " or ": ", and not only at its end.
    """

    def __init__(self, english: str, translated: str, *, listed: bool = False) -> None:
        self.english, self.listed, self._translated = english, listed, translated
        self._kinds = fields(english)
        parts = [(literal, name) for literal, name, _, _ in Formatter().parse(english)]
        self._longest = max((literal for literal, _ in parts), key=len)
        # Of two templates that match, the one that leaves less to its open fields made the sentence.
        numbers = sum(kind == "number" for kind in self._kinds.values())
        self.weight = sum(len(literal) for literal, _ in parts) + 5 * numbers
        self._pattern = self._expression(parts)

    def _expression(self, parts: list[tuple[str, str | None]]) -> str:
        """Each open field but the last takes its first fit for good, so that the time is linear."""
        stretches, seen = [""], set()
        for literal, name in parts:
            stretches[-1] += re.escape(literal)
            if not name:
                continue
            kind = self._kinds[name]
            if name in seen:
                stretches[-1] += f"(?P={name})"
            elif kind in _BOUNDED:
                stretches[-1] += f"(?P<{name}>{_BOUNDED[kind]})"
            else:
                stretches.append(f"(?P<{name}>.*{'' if self.listed and kind == 'phrase' else '?'})")
            seen.add(name)
        end = r"(?=[;:] |\Z)" if self.listed else r"\Z"
        return "(?s)" + "".join(f"(?>{stretch})" for stretch in stretches[:-1]) + stretches[-1] + end

    def match(self, text: str) -> re.Match[str] | None:
        return re.match(self._pattern, text) if self._longest in text else None

    def fill(self, found: re.Match[str], phrase: Callable[[str], str]) -> str:
        """The translation, with the fields of `found`. `phrase` translates those that hold our own words."""
        values = found.groupdict()
        for name, kind in self._kinds.items():
            if kind == "number":
                values[name] = values[name].replace(".", ",")
            elif kind == "phrase":
                values[name] = phrase(values[name])
        return "".join(
            literal + (values[name] if name else "")
            for literal, name, _, _ in Formatter().parse(self._translated)
        )
