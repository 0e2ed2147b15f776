"""Our own sentences, read back into codes and values.

A campaign of format 1 and an export hold reasons and events as text. This module is for those two alone.
A sentence that is not recognised stays plain text. So if you reword a template, keep the old one under a code
of its own. tests/campaign/test_parsing.py has every sentence of format 1.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from string import Formatter
from typing import NamedTuple

from rotabend.campaign.causes import CAUSES, REMARK_ADVICE, REMARKS, Remark
from rotabend.campaign.events import EVENTS
from rotabend.campaign.phrases import (
    CODED_FIELDS,
    TEMPLATES,
    Code,
    Phrase,
    phrase_list,
    plain_text,
    with_note,
)
from rotabend.language.language import ENGLISH, Language

# The text comes from outside, so these two limit the work that it can cause.
_MOST_PARTS = 40
_MOST_NESTED_REASONS = 3

# A reason reads "part; part; part: note".
_BEFORE_PART = "; "
_BEFORE_NOTE = ": "
_END_OF_PART = r"(?=[;:] |\Z)"


class _TemplatePattern(NamedTuple):
    """A regular expression that matches the sentences of one template. Each field is a named group."""

    code: Code
    expression: re.Pattern[str]
    format_specs: dict[str, str]  # By the name of the field, such as ".1f". It is empty for a text.
    fixed_characters: int  # The length of the template without its fields.


def parse_reason(text: str, language: Language = ENGLISH) -> Phrase:
    """Read a reason: phrases that are joined by semicolons, and then the operator's note after a colon.

    What is not recognised becomes plain text. In `language`, the result always reads the same as `text`.
    """
    parts: list[Phrase] = []
    note = ""
    rest = text
    while len(parts) < _MOST_PARTS:
        part, rest = _split_first_part(rest, language, depth=0)
        if part is None:
            parts.append(plain_text(rest))
            break
        parts.append(part)
        if not rest.startswith(_BEFORE_PART):
            note = rest.removeprefix(_BEFORE_NOTE)
            break
        rest = rest.removeprefix(_BEFORE_PART)
    reason = with_note(phrase_list(parts), note)
    return _phrase_or_plain_text(reason, text, language)


def parse_event(kind: str, text: str) -> Phrase:
    """Read the English text of an event of this `EventKind`. What is not recognised becomes plain text."""
    for pattern in _event_patterns(kind):
        match = pattern.expression.fullmatch(text)
        if not match:
            continue
        values = _field_values(pattern, match, ENGLISH)
        if "reason" in pattern.format_specs:
            values["reason"] = parse_reason(match["reason"])
        with suppress(KeyError):
            event = Phrase(pattern.code, **values)
            return _phrase_or_plain_text(event, text, ENGLISH)
    return plain_text(text)


def _phrase_or_plain_text(phrase: Phrase, text: str, language: Language) -> Phrase:
    """Accept a phrase only if it gives back exactly the text that it was read from."""
    if language.text(phrase) == text:
        return phrase
    return plain_text(text)


def _split_first_part(text: str, language: Language, depth: int) -> tuple[Phrase | None, str]:
    """Return the phrase that the text begins with, and the rest. If there is none: None, and all the text."""
    for pattern in _reason_patterns(language):
        match = pattern.expression.match(text)
        if not match:
            continue
        values = _field_values(pattern, match, language)
        rest = text[match.end() :]
        if "reason" in pattern.format_specs:
            # This template ends in another reason, which must be recognised too.
            if depth == _MOST_NESTED_REASONS:
                continue
            inner_text = text[match.start("reason") :]
            inner_reason, rest = _split_first_part(inner_text, language, depth + 1)
            if inner_reason is None:
                continue
            values["reason"] = inner_reason
        return Phrase(pattern.code, **values), rest
    return None, text


def _field_values(pattern: _TemplatePattern, match: re.Match[str], language: Language) -> dict[str, object]:
    values: dict[str, object] = {}
    for name, format_spec in pattern.format_specs.items():
        text = match[name]
        if name in CODED_FIELDS:
            codes_by_words = {language.text(words): code.value for code, words in CODED_FIELDS[name].items()}
            values[name] = codes_by_words.get(text, text)
        elif format_spec:
            values[name] = _read_number(text, format_spec, language)
        else:
            values[name] = text
    return values


def _read_number(text: str, format_spec: str, language: Language) -> int | float:
    plain = text.replace(language.conventions.thousands, "")
    plain = plain.replace(language.conventions.decimal, ".")
    if format_spec.endswith("d"):
        return int(plain)
    return float(plain)


@cache
def _reason_patterns(language: Language) -> list[_TemplatePattern]:
    return _patterns_of([*CAUSES, *REMARKS], language, ending=_END_OF_PART)


@cache
def _event_patterns(kind: str) -> list[_TemplatePattern]:
    events = [event for event, words in EVENTS.items() if words.kind == kind]
    return _patterns_of(events, ENGLISH, ending="")


def _patterns_of(codes: Iterable[Code], language: Language, ending: str) -> list[_TemplatePattern]:
    """Return the patterns in the order in which to try them.

    If two match a sentence, it was made from the template that has more words of its own.
    """
    patterns = [_pattern_of(code, language, ending) for code in codes]
    return sorted(patterns, key=lambda pattern: pattern.fixed_characters, reverse=True)


def _pattern_of(code: Code, language: Language, ending: str) -> _TemplatePattern:
    template = language.catalogue.gettext(TEMPLATES[code])
    expression = ""
    format_specs = {}
    fixed_characters = 0
    for fixed_text, name, format_spec, _ in Formatter().parse(template):
        expression += re.escape(fixed_text)
        fixed_characters += len(fixed_text)
        if name is None:
            continue
        assert format_spec is not None  # It is None only where there is no field.
        format_specs[name] = format_spec
        expression += f"(?P<{name}>{_field_expression(format_spec, language)})"
    if isinstance(code, Remark) and code in REMARK_ADVICE:
        advice = language.text(REMARK_ADVICE[code])
        expression += re.escape(f": {advice}")
    compiled = re.compile(expression + ending, re.DOTALL | re.ASCII)
    return _TemplatePattern(code, compiled, format_specs, fixed_characters)


def _field_expression(format_spec: str, language: Language) -> str:
    """Return the regular expression for what a field can hold: a text, an integer or any number."""
    if not format_spec:
        return ".*?"
    thousands_mark = re.escape(language.conventions.thousands)
    integer = rf"-?\d{{1,15}}(?:{thousands_mark}\d{{3}}){{0,4}}"
    if format_spec.endswith("d"):
        return integer
    decimal_mark = re.escape(language.conventions.decimal)
    fraction = rf"(?:{decimal_mark}\d{{1,15}})?"
    exponent = r"(?:e[-+]\d\d)?"
    return integer + fraction + exponent
