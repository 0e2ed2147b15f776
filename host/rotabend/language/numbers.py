"""Numbers as people type and read them, with a decimal point or a decimal comma."""

import math
import re
from decimal import Decimal

from rotabend.errors import InputError
from rotabend.language.current import current_language
from rotabend.language.message import Message, figures, say, say_in

_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,_' ])\d{3}(\1\d{3})*", re.ASCII)
_MAX_CHARACTERS = 40
_MAX_COUNT = 10**15
_LONGEST_LIFE = 1e12


def parse_number(text: str, most: float = 0) -> float:
    """A finite measurement. Both a point and a comma are decimal marks, in every language.

    The one exception is a quantity that can be in the thousands, up to `most`. If the current language
    groups thousands by points, 1.200 is then twelve hundred.
    """
    typed = _tidy(text)
    ungrouped = _without_own_thousands(typed)
    if ungrouped and abs(float(ungrouped)) <= most:
        return float(ungrouped)
    if _NUMBER.fullmatch(typed):
        value = float(typed.replace(",", "."))
        if math.isfinite(value):
            return value
    raise InputError(
        say(
            "{typed!r} is not a number: write it as 7.5 or 7,5, with no unit or thousands separator.",
            typed=typed,
        )
    )


def parse_count(text: str) -> int:
    """A whole number from zero up, which may be written as 1e7 or with its thousands apart."""
    typed = _tidy(text)
    typed = _without_own_thousands(typed) or typed
    grouped = _GROUPED.fullmatch(typed)
    if grouped:
        separator, further_groups = grouped.groups()
        digits = typed.replace(separator, "")
        if separator in ".," and not further_groups:
            raise InputError(
                say(
                    "{typed!r} may be thousands or decimals: if you mean {digits}, write that.",
                    typed=typed,
                    digits=digits,
                )
            )
        typed = digits
    if _NUMBER.fullmatch(typed):
        value = Decimal(typed.replace(",", "."))
        # 1000.000 and 10.0000 are whole as decimals, but far more likely thousands gone wrong.
        has_three_decimals = re.search(r"[.,]\d{3,}$", typed)
        if 0 <= value <= _MAX_COUNT and value == int(value) and not has_three_decimals:
            return int(value)
    raise InputError(
        say("{typed!r} is not a count: write a whole number, such as 10000000 or 1e7.", typed=typed)
    )


def format_count(count: float) -> Message:
    """A whole number, with its thousands grouped."""
    return figures("{count:,.0f}", count=count)


def format_life(cycles: float) -> Message:
    """A life from a curve, to three figures: the scatter of fatigue lives makes more of them meaningless."""
    if math.isinf(cycles):
        return say_in("a fatigue life", "unlimited")
    if cycles < 1:
        return say("under 1")
    if cycles >= _LONGEST_LIFE:
        return say("over {count}", count=format_count(_LONGEST_LIFE))
    return format_count(float(f"{cycles:.3g}"))


def format_number(value: float, spec: str = "g") -> Message:
    """A number that gets the reader's decimal mark when it is worded. `spec` is Python's."""
    return figures(f"{{value:{spec}}}", value=value)


def _without_own_thousands(typed: str) -> str:
    """Plain digits, if the current language groups by points and so does this number. Otherwise empty."""
    if not re.fullmatch(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?", typed, re.ASCII):
        return ""
    if current_language().conventions.thousands != ".":
        return ""
    return typed.replace(".", "").replace(",", ".")


def _tidy(text: str) -> str:
    if len(text) > _MAX_CHARACTERS:
        raise InputError(
            say("{start!r}... is too long for a number: type it again.", start=text[:_MAX_CHARACTERS])
        )
    return " ".join(text.split()).replace("\N{MINUS SIGN}", "-")
