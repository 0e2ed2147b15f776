"""From what a user or the system calls a language to one that we have."""

import os
import re
import unicodedata
from collections.abc import Iterable

from rotabend.errors import InputError
from rotabend.language.catalogue import SOURCE_LANGUAGE, language_codes
from rotabend.language.message import any_of, say

OVERRIDE = "ROTABEND_LANGUAGE"
_SHORT_NAMES = {"eng": "en", "ptbr": "pt", "br": "pt", "por": "pt", "brazilian": "pt"}


def code_named(name: str) -> str:
    """The code for a code, a locale or a name: pt, pt-BR, pt_BR.UTF-8, Portuguese, português do Brasil.

    Raises InputError if the program does not have that language.
    """
    word = _first_word(name)
    codes = language_codes()
    word = _SHORT_NAMES.get(word, word)
    if word in codes:
        return word
    from babel import Locale

    for code in codes:
        locale = Locale.parse(code)
        if word in (_first_word(str(locale.english_name)), _first_word(str(locale.display_name))):
            return code
    raise InputError(
        say("There is no language {name!r}: choose {codes}.", name=name[:40], codes=any_of(codes))
    )


def chosen_code(preferred: Iterable[str]) -> str:
    """The one that ROTABEND_LANGUAGE names, or else the first of these locales that we have."""
    override = os.environ.get(OVERRIDE, "").strip()
    if override:
        return code_named(override)
    codes = language_codes()
    for locale in preferred:
        word = _first_word(locale)
        if word in codes:
            return word
    return SOURCE_LANGUAGE


def _first_word(name: str) -> str:
    unaccented = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.split(r"[-_.@\s(]", unaccented.strip().lower(), maxsplit=1)[0]
