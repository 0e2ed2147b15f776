"""The translations: one gettext .po file for each language, named by its code.

A .po file is slow to read. So it is compiled when first used, and the result is kept in the user's cache.
"""

import io
import os
import zlib
from contextlib import suppress
from functools import cache
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from struct import error as StructError

SOURCE_LANGUAGE = "en"
FOLDER = Path(__file__).with_name("locale")


def language_codes() -> list[str]:
    """The codes of the languages that the program has, with English first."""
    return [SOURCE_LANGUAGE, *sorted(path.stem for path in FOLDER.glob("*.po"))]


@cache
def translations(code: str) -> NullTranslations:
    """The catalogue for one of `language_codes`. That of English gives every text back unchanged."""
    if code == SOURCE_LANGUAGE:
        return NullTranslations()
    from platformdirs import user_cache_path

    source = (FOLDER / f"{code}.po").read_bytes()
    cached = user_cache_path("rotabend", appauthor=False) / f"{code}-{zlib.crc32(source):08x}.mo"
    with suppress(OSError, StructError, ValueError):
        return GNUTranslations(io.BytesIO(cached.read_bytes()))
    compiled = _compile(source)
    with suppress(OSError):
        cached.parent.mkdir(parents=True, exist_ok=True)
        scratch = cached.with_suffix(f".{os.getpid()}")
        scratch.write_bytes(compiled)
        scratch.replace(cached)
    return GNUTranslations(io.BytesIO(compiled))


def _compile(source: bytes) -> bytes:
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    write_mo(compiled, read_po(io.BytesIO(source)))
    return compiled.getvalue()
