"""A language's templates, and the splitting of a text into the sentences and phrases that they match.

Verdicts and events are stored as plain English, so all translation is by pattern.
"""

import re
import tomllib
from collections.abc import Iterable
from functools import cache, partial
from importlib.resources import files

from rotabend.language.template import Template

_LISTED = "phrases.toml"  # the catalogue of what is joined by "; "
_SENTENCE_END = re.compile(r"(?<=\.)\s+")
_MAX_FULL_STOPS = 50  # in a sentence that others follow
_MAX_PHRASES = 40  # in a list, or one inside another

Found = tuple[Template, re.Match[str]]


def entries(code: str) -> dict[str, dict[str, str]]:
    """By file, each English template and its translation."""
    paths = sorted((files("rotabend.language") / code).iterdir(), key=lambda path: path.name)
    return {p.name: tomllib.loads(p.read_text(encoding="utf-8")) for p in paths if p.name.endswith(".toml")}


@cache
def catalogue(code: str) -> "Catalogue":
    return Catalogue(
        Template(english, translated, listed=name == _LISTED)
        for name, pairs in entries(code).items()
        for english, translated in pairs.items()
    )


class Catalogue:
    def __init__(self, templates: Iterable[Template]) -> None:
        ranked = sorted(templates, key=lambda template: -template.weight)
        self._phrases = [template for template in ranked if template.listed]
        self._others = [template for template in ranked if not template.listed]
        self._sentences = [template for template in self._others if template.english.endswith(".")]

    def translate(self, text: str, depth: int = 0) -> str:
        if depth > _MAX_PHRASES:
            return text
        inner = partial(self.translate, depth=depth + 1)
        if phrase := _first(self._phrases, text):
            template, found = phrase
            rest = text[found.end() :]  # after a colon comes the operator's own note
            return template.fill(found, inner) + (f"; {inner(rest[2:])}" if rest.startswith(";") else rest)
        sentences, rest = self._leading_sentences(text)
        if rest and (whole := _first(self._others, text)):  # the full stops were in a user's text
            sentences, rest = [(whole, "")], ""
        return "".join(template.fill(found, inner) + gap for (template, found), gap in sentences) + rest

    def _leading_sentences(self, text: str) -> tuple[list[tuple[Found, str]], str]:
        """Our sentences, each with the space after it, and the text from the first unknown one on."""
        sentences, start, tries = [], 0, 0
        for end, after in [*(gap.span() for gap in _SENTENCE_END.finditer(text)), (len(text), len(text))]:
            tries += 1
            if tries > _MAX_FULL_STOPS and end < len(text):
                continue
            if found := _first(self._sentences, text[start:end]):
                sentences.append((found, text[end:after]))
                start, tries = after, 0
        return sentences, text[start:]


def _first(templates: list[Template], text: str) -> Found | None:
    for template in templates:
        if found := template.match(text):
            return template, found
    return None
