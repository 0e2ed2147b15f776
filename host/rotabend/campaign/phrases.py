"""A message that a campaign can store: a code and its values.

No sentence is stored, so each reader sees it in their own language.
"""

from collections.abc import Iterable, Iterator, Mapping
from enum import StrEnum
from typing import Any, Self

from rotabend.campaign.causes import CAUSES, OUTCOME_WORDS, REMARK_ADVICE, REMARKS, Cause, Remark
from rotabend.campaign.events import ALARMS, EVENTS, FIELD_NAMES, Alarm, Event
from rotabend.language.language import Language
from rotabend.language.message import Message, figures, fill, joined
from rotabend.mechanics.elements.parts import PART_NAMES


class PhraseForm(StrEnum):
    """The codes of phrases that have no template of their own."""

    TEXT = "text"  # A user's text, or a sentence that was not recognised.
    LIST = "list"  # Several phrases, one after the other.
    NOTED = "noted"  # A reason together with the operator's note on it.


Code = Cause | Remark | Event | Alarm | PhraseForm


def _all_templates() -> dict[Code, str]:
    templates: dict[Code, str] = {}
    for cause, meaning in CAUSES.items():
        templates[cause] = meaning.reason
    for remark, text in REMARKS.items():
        templates[remark] = text
    for event, event_words in EVENTS.items():
        templates[event] = event_words.text
    for alarm, alarm_words in ALARMS.items():
        templates[alarm] = alarm_words.text
    return templates


TEMPLATES = _all_templates()
# In a template, each of these fields holds a code. It is shown as the words that the field's table gives.
CODED_FIELDS: dict[str, Mapping[Any, Message]] = {
    "outcome": OUTCOME_WORDS,
    "new_outcome": OUTCOME_WORDS,
    "part": PART_NAMES,
    "field": FIELD_NAMES,
}
_CODES_BY_VALUE: dict[str, Code] = {code.value: code for code in (*TEMPLATES, *PhraseForm)}


class Phrase(Message):
    """A message made of a code and the values for that code's template.

    Like any `Message`, it is English as a string, and a `Language` can word it again. Logic must ask for its
    `code` and `values`, and never read its words.
    """

    code: Code
    values: dict[str, Any]

    def __new__(cls, code: Code, /, **values: object) -> Self:
        """Raises KeyError if a field of the code's template has no value."""
        phrase = super().__new__(cls, _words_of, code, values)
        phrase.code = code
        phrase.values = values
        return phrase

    def __reduce__(self) -> tuple[Any, ...]:
        return load_phrase, (self.dump(),)

    def dump(self) -> dict[str, Any]:
        """Return the code and the values in a form that can be stored as JSON. `load_phrase` reads it."""
        stored: dict[str, Any] = {"code": self.code.value}
        for name, value in self.values.items():
            stored[name] = _dump_value(value)
        return stored

    def parts(self) -> Iterator["Phrase"]:
        """Yield the single phrases that this one is made of, in order and without the operator's note."""
        if self.code is PhraseForm.NOTED:
            yield from self.values["reason"].parts()
        elif self.code is PhraseForm.LIST:
            for part in self.values["parts"]:
                yield from part.parts()
        else:
            yield self

    def part_with(self, code: Code) -> "Phrase | None":
        """Return the first part that has this code, or None if no part has."""
        for part in self.parts():
            if part.code is code:
                return part
        return None

    @property
    def cause(self) -> Cause:
        """The cause that a reason begins with. It is `Cause.OTHER` if it begins with anything else."""
        first_part = next(self.parts())
        if isinstance(first_part.code, Cause):
            return first_part.code
        return Cause.OTHER


def plain_text(text: str) -> Phrase:
    """Make a phrase that is shown as it is in every language."""
    return Phrase(PhraseForm.TEXT, text=text)


def phrase_list(parts: Iterable[Phrase]) -> Phrase:
    """Join phrases into one. A list among them is flattened, and a single phrase is returned as it is."""
    flattened: list[Phrase] = []
    for part in parts:
        if part.code is PhraseForm.LIST:
            flattened.extend(part.values["parts"])
        else:
            flattened.append(part)
    if len(flattened) == 1:
        return flattened[0]
    return Phrase(PhraseForm.LIST, parts=flattened)


def with_note(reason: Phrase, note: str) -> Phrase:
    """Add the operator's note to a reason. An empty note leaves the reason as it is."""
    if not note:
        return reason
    return Phrase(PhraseForm.NOTED, reason=reason, note=note)


def load_phrase(stored: Mapping[str, Any]) -> Phrase:
    """Make a phrase from what `Phrase.dump` gave.

    A code from a later version becomes plain text, which shows the code and its values as they are stored.
    """
    values = {name: _load_value(value) for name, value in stored.items() if name != "code"}
    code = _CODES_BY_VALUE.get(stored["code"])
    if code is None:
        words = [str(stored["code"])]
        words += [str(value) for value in values.values()]
        return plain_text(" ".join(words))
    return Phrase(code, **values)


def _dump_value(value: object) -> object:
    if isinstance(value, Phrase):
        return value.dump()
    if isinstance(value, list):
        return [_dump_value(item) for item in value]
    return value


def _load_value(value: object) -> object:
    if isinstance(value, dict):
        return load_phrase(value)
    if isinstance(value, list):
        return [_load_value(item) for item in value]
    return value


def _words_of(language: Language, code: Code, values: Mapping[str, Any]) -> str:
    if code is PhraseForm.TEXT:
        return str(values["text"])
    if code is PhraseForm.LIST:
        return language.text(joined("; ", values["parts"]))
    if code is PhraseForm.NOTED:
        return language.text(figures("{reason}: {note}", **values))

    shown_values = dict(values)
    for name, value in values.items():
        if name in CODED_FIELDS:
            shown_values[name] = CODED_FIELDS[name].get(value, value)
    words = fill(TEMPLATES[code], shown_values)
    if isinstance(code, Remark) and code in REMARK_ADVICE:
        words = joined(": ", [words, REMARK_ADVICE[code]])
    return language.text(words)
