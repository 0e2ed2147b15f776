"""Standard output that takes any text, whatever the console's code page."""

import codecs
import io
import os
import sys
import unicodedata

_SPELLINGS = {
    "σ": "sigma",
    "τ": "tau",
    "µ": "u",
    "μ": "u",
    "°": "",
    "±": "+/-",
    "≥": ">=",
    "≤": "<=",
    "≈": "~",
    "×": "x",
    "·": "*",
    "−": "-",
    "–": "-",
    "—": "-",
    "→": "->",
    "’": "'",
    "⁻": "^-",
    "∞": "inf",
}
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"


def tolerate_any_text() -> None:
    """Spell out what the encoding lacks. On Windows a pipe is cp1252 or cp850, which have no σ."""
    codecs.register_error("rotabend-spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="rotabend-spell")


def abandon_stdout() -> None:
    """After a broken pipe, so that Python's own flush at exit does not complain of it again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    before = error.object[error.start - 1 : error.start]
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"
    if character in _SUPERSCRIPTS and before not in f"⁻{_SUPERSCRIPTS}":
        plain = f"^{plain}"  # or 10⁷ would read as 107
    return _SPELLINGS.get(character, plain), error.start + 1
