"""Numbers as people type and read them, with a decimal point or a decimal comma."""

import math
import re
from decimal import Decimal

from rotabend.errors import InputError

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,_' ])\d{3}(\1\d{3})*", re.ASCII)
_MAX_CHARACTERS = 40
_MAX_COUNT = 10**15


def parse_number(text: str) -> float:
    """A finite measurement. A point or a comma is always the decimal mark: 6,350 is 6.35."""
    typed = _tidy(text)
    if not (_NUMBER.fullmatch(typed) and math.isfinite(value := float(typed.replace(",", ".")))):
        raise InputError(
            f"{typed!r} is not a number: write it as 7.5 or 7,5, with no unit or thousands separator."
        )
    return value


def parse_count(text: str) -> int:
    """A whole number from zero up, which may be written as 1e7 or with its thousands apart."""
    typed = _tidy(text)
    if grouped := _GROUPED.fullmatch(typed):
        digits = typed.replace(grouped[1], "")
        if grouped[1] in ".," and not grouped[2]:
            raise InputError(f"{typed!r} may be thousands or decimals: if you mean {digits}, write that.")
        typed = digits
    if _NUMBER.fullmatch(typed):
        value = Decimal(typed.replace(",", "."))
        # 1000.000 and 10.0000 are whole as decimals, but far more likely thousands gone wrong.
        if 0 <= value <= _MAX_COUNT and value == int(value) and not re.search(r"[.,]\d{3,}$", typed):
            return int(value)
    raise InputError(f"{typed!r} is not a count: write a whole number, such as 10000000 or 1e7.")


def format_count(count: float) -> str:
    """Grouped by spaces, since 45,836 reads as forty-five in Portuguese."""
    return f"{count:,.0f}".replace(",", " ")


def _tidy(text: str) -> str:
    if len(text) > _MAX_CHARACTERS:
        raise InputError(f"{text[:_MAX_CHARACTERS]!r}... is too long for a number: type it again.")
    return " ".join(text.split()).replace("\N{MINUS SIGN}", "-")
