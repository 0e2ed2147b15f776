"""A made-up language with no ASCII letter, in which any text that bypasses the catalogue stands out.

It is one new .po file, so it also shows that a third language needs no more. To try a command in it:

    PYTHONPATH=tests:tools python -m pseudo_language plan --diameter 6 --mass 10
"""

import os
import re
import sys
import tempfile
from functools import cache
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from catalogues import forms, source_messages
from rotabend.language import catalogue

CODE = "de"  # Babel must know it. Its numbers are as in Portuguese, and its dates differ.
_LETTERS = str.maketrans(
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "àƀçðéƒĝĥîĵķļɱñöþǫŕšţûṽŵẋýžÀƁÇÐÉƑĜĤÎĴĶĻṀÑÖÞǪŔŠŢÛṼŴẊÝŽ",
)
# Units and symbols, which are the same in every language.
_NEUTRAL = {
    "MPa",
    "GPa",
    "ksi",
    "psi",
    "rpm",
    "min",
    "rad",
    "log",
    "rotabend",
    "SQLite",
    "Ctrl",
    "atan",
    "cos",
    "tan",
    "max",
    "Kfs",
    "eFunda",
}


def disguised(template):
    return "".join(
        part if part[:1] == "{" else part.translate(_LETTERS) for part in re.split(r"(\{.*?\})", template)
    )


@cache
def _messages():
    return source_messages()


def write_catalogue(folder):
    made = Catalog(locale=CODE, fuzzy=False)
    for message in _messages():
        if message.id:
            texts = [disguised(form) for form in forms(message.id)]
            made.add(message.id, tuple(texts) if message.pluralizable else texts[0], context=message.context)
    with (folder / f"{CODE}.po").open("wb") as file:
        write_po(file, made)


def bypasses(text, *own_texts):
    """The English words and decimal points in `text`, apart from those in a user's own texts and paths."""
    for own in sorted(map(str, own_texts), key=len, reverse=True):
        text = text.replace(own, " ")
    text = re.sub(r"--[a-z-]+|\w+(_\w+)+|\d+\.\d+\.\d+", " ", text)  # flags, keys, dates and versions
    words = set(re.findall(r"[A-Za-z]{3,}", text)) - _NEUTRAL
    return sorted(words | set(re.findall(r"\b\d+\.(?:\d{1,2}|\d{4,})\b|\b0\.\d+", text)))


if __name__ == "__main__":
    from rotabend.cli import main

    with tempfile.TemporaryDirectory() as scratch:
        write_catalogue(Path(scratch))
        catalogue.FOLDER, os.environ["ROTABEND_LANGUAGE"] = Path(scratch), CODE
        sys.exit(main())
