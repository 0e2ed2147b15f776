"""A message that a campaign can store: a code and its values, and no sentence."""

from collections.abc import Iterable, Iterator, Mapping
from enum import StrEnum
from typing import Any, Self

from rotabend.campaign.causes import CAUSES, OUTCOME_WORDS, REMARK_ADVICE, REMARKS, Cause, Remark
from rotabend.campaign.events import ALARMS, EVENTS, FIELD_NAMES, Alarm, Event
from rotabend.language.language import Language
from rotabend.language.message import Message, figures, fill, joined
from rotabend.mechanics.elements.parts import PART_NAMES


class Form(StrEnum):
    """Phrases that have no words of their own."""

    TEXT = "text"  # a user's, or one that nobody recognised
    LIST = "list"
    NOTED = "noted"  # a reason, and the operator's note on it


Code = Cause | Remark | Event | Alarm | Form
TEMPLATES: dict[Code, str] = {
    **{cause: meaning.reason for cause, meaning in CAUSES.items()},
    **{remark: text for remark, text in REMARKS.items()},  # noqa: C416
    **{event: entry.text for event, entry in EVENTS.items()},
    **{alarm: words.text for alarm, words in ALARMS.items()},
}
# The fields that hold a code, and the words for those codes.
CODED_FIELDS: dict[str, Mapping[Any, Message]] = {
    "outcome": OUTCOME_WORDS,
    "new_outcome": OUTCOME_WORDS,
    "part": PART_NAMES,
    "field": FIELD_NAMES,
}
_CODES: dict[str, Code] = {code.value: code for code in (*TEMPLATES, *Form)}


class Phrase(Message):
    """Logic asks for its `code` and `values`, and never reads its words."""

    code: Code
    values: dict[str, Any]

    def __new__(cls, code: Code, /, **values: object) -> Self:
        phrase = super().__new__(cls, _word, code, values)
        phrase.code, phrase.values = code, values
        return phrase

    def __reduce__(self) -> tuple[Any, ...]:
        return load_phrase, (self.dump(),)

    def dump(self) -> dict[str, Any]:
        """For JSON."""
        return {"code": self.code.value} | {name: _dump(value) for name, value in self.values.items()}

    def parts(self) -> Iterator["Phrase"]:
        """The phrases of a reason, without the operator's note."""
        if self.code is Form.NOTED:
            yield from self.values["reason"].parts()
        elif self.code is Form.LIST:
            for part in self.values["parts"]:
                yield from part.parts()
        else:
            yield self

    def part_with(self, code: Code) -> "Phrase | None":
        return next((part for part in self.parts() if part.code is code), None)

    @property
    def cause(self) -> Cause:
        """Of a reason."""
        code = next(self.parts()).code
        return code if isinstance(code, Cause) else Cause.OTHER


def plain_text(text: str) -> Phrase:
    return Phrase(Form.TEXT, text=text)


def phrase_list(parts: Iterable[Phrase]) -> Phrase:
    listed = [each for part in parts for each in _items(part)]
    return listed[0] if len(listed) == 1 else Phrase(Form.LIST, parts=listed)


def with_note(reason: Phrase, note: str) -> Phrase:
    return Phrase(Form.NOTED, reason=reason, note=note) if note else reason


def load_phrase(stored: Mapping[str, Any]) -> Phrase:
    """A code from a later version is shown as it is stored."""
    values = {name: _load(value) for name, value in stored.items() if name != "code"}
    if stored["code"] not in _CODES:
        return plain_text(" ".join(map(str, [stored["code"], *values.values()])))
    return Phrase(_CODES[stored["code"]], **values)


def _items(phrase: Phrase) -> list[Phrase]:
    return list(phrase.values["parts"]) if phrase.code is Form.LIST else [phrase]


def _dump(value: object) -> object:
    if isinstance(value, Phrase):
        return value.dump()
    if isinstance(value, list):
        return [_dump(each) for each in value]
    return value


def _load(value: object) -> object:
    if isinstance(value, dict):
        return load_phrase(value)
    if isinstance(value, list):
        return [_load(each) for each in value]
    return value


def _word(language: Language, code: Code, values: Mapping[str, Any]) -> str:
    if code is Form.TEXT:
        return str(values["text"])
    if code is Form.LIST:
        return language.text(joined("; ", values["parts"]))
    if code is Form.NOTED:
        return language.text(figures("{reason}: {note}", **values))
    shown = {
        name: CODED_FIELDS[name].get(value, value) for name, value in values.items() if name in CODED_FIELDS
    }
    words = fill(TEMPLATES[code], {**values, **shown})
    if isinstance(code, Remark) and code in REMARK_ADVICE:
        words = joined(": ", [words, REMARK_ADVICE[code]])
    return language.text(words)
