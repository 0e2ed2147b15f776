"""Our own sentences, read back into codes and values.

Two things hold them as text: a campaign of format 1, and an export. Nothing else may use this. A sentence
that is not recognised stays as it is. So does one whose template has been reworded, unless the old template
is kept under a code of its own: tests/campaign/test_parsing.py has every sentence of format 1.
"""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from string import Formatter
from typing import NamedTuple

from rotabend.campaign.causes import CAUSES, REMARK_ADVICE, REMARKS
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

_MOST_PARTS = 40
_MOST_NESTED = 3
_END_OF_PART = r"(?=[;:] |\Z)"


class _Pattern(NamedTuple):
    code: Code
    expression: re.Pattern[str]
    specs: dict[str, str]  # by field
    weight: int  # of two that match, the one with more words of its own made the sentence


def parse_reason(text: str, language: Language = ENGLISH) -> Phrase:
    """Phrases apart by semicolons, and after a colon the operator's note."""
    parts: list[Phrase] = []
    rest, note = text, ""
    while len(parts) < _MOST_PARTS:
        part, rest = _leading_part(rest, language, 0)
        if part is None:
            parts.append(plain_text(rest))
            break
        parts.append(part)
        if not rest.startswith("; "):
            note = rest[2:]
            break
        rest = rest[2:]
    return _if_same(with_note(phrase_list(parts), note), text, language)


def parse_event(kind: str, text: str) -> Phrase:
    """The English of an event."""
    for pattern in _event_patterns(kind):
        found = pattern.expression.fullmatch(text)
        if found:
            values = _values(pattern, found, ENGLISH)
            if "reason" in found.groupdict():
                values["reason"] = parse_reason(found["reason"])
            with suppress(KeyError):
                return _if_same(Phrase(pattern.code, **values), text, ENGLISH)
    return plain_text(text)


def _if_same(phrase: Phrase, text: str, language: Language) -> Phrase:
    return phrase if language.text(phrase) == text else plain_text(text)


def _leading_part(text: str, language: Language, depth: int) -> tuple[Phrase | None, str]:
    """The phrase that the text begins with, and what follows it."""
    for pattern in _reason_patterns(language):
        found = pattern.expression.match(text)
        if not found:
            continue
        values, rest = _values(pattern, found, language), text[found.end() :]
        if "reason" in pattern.specs:
            if depth == _MOST_NESTED:
                continue
            inner, rest = _leading_part(text[found.start("reason") :], language, depth + 1)
            if inner is None:
                continue
            values["reason"] = inner
        return Phrase(pattern.code, **values), rest
    return None, text


def _values(pattern: _Pattern, found: re.Match[str], language: Language) -> dict[str, object]:
    conventions = language.conventions
    values: dict[str, object] = {}
    for name, spec in pattern.specs.items():
        text = found[name]
        if name in CODED_FIELDS:
            codes = {language.text(words): code.value for code, words in CODED_FIELDS[name].items()}
            values[name] = codes.get(text, text)
        elif spec:
            plain = text.replace(conventions.thousands, "").replace(conventions.decimal, ".")
            values[name] = int(plain) if spec.endswith("d") else float(plain)
        else:
            values[name] = text
    return values


@cache
def _reason_patterns(language: Language) -> list[_Pattern]:
    return _patterns([*CAUSES, *REMARKS], language, _END_OF_PART)


@cache
def _event_patterns(kind: str) -> list[_Pattern]:
    return _patterns([event for event, entry in EVENTS.items() if entry.kind == kind], ENGLISH, "")


def _patterns(codes: Iterable[Code], language: Language, end: str) -> list[_Pattern]:
    thousands, decimal = re.escape(language.conventions.thousands), re.escape(language.conventions.decimal)
    whole = rf"-?\d{{1,15}}(?:{thousands}\d{{3}}){{0,4}}"
    patterns = []
    for code in codes:
        expression, specs, weight = "", {}, 0
        for literal, name, spec, _ in Formatter().parse(language.catalogue.gettext(TEMPLATES[code])):
            expression += re.escape(literal)
            weight += len(literal)
            if name is None:
                continue
            specs[name] = spec or ""
            if not spec:
                expression += f"(?P<{name}>.*?)"
            elif spec.endswith("d"):
                expression += f"(?P<{name}>{whole})"
            else:
                expression += rf"(?P<{name}>{whole}(?:{decimal}\d{{1,15}})?(?:e[-+]\d\d)?)"
        for remark, advice in REMARK_ADVICE.items():
            if code is remark:
                expression += re.escape(f": {language.text(advice)}")
        patterns.append(_Pattern(code, re.compile(expression + end, re.DOTALL | re.ASCII), specs, weight))
    return sorted(patterns, key=lambda pattern: -pattern.weight)
