"""A setting as a person types it, in a form or at a prompt."""

import re

from pydantic.fields import FieldInfo

from rotabend.errors import InputError
from rotabend.language.current import current_language
from rotabend.language.message import explain, figures, say
from rotabend.language.numbers import parse_number
from rotabend.rig.fields import is_list, limits


def written(value: str | float | list[float]) -> str:
    """With the reader's decimal mark, and no thousands separator."""
    if isinstance(value, str):
        return value
    numbers = value if isinstance(value, list) else [value]
    return "; ".join(current_language().number(number, ".12g") for number in numbers)


def parse_typed(text: str, field: FieldInfo, title: str) -> object:
    """A text, a number or a list of numbers. The InputError names `title`."""
    text = text.strip()
    if field.annotation is str:
        return text
    most = limits(field).high
    if not text and not is_list(field):
        raise InputError(say("{setting} needs a number.", setting=title))
    try:
        if is_list(field):
            return [parse_number(part.rstrip(","), most) for part in re.split(r"[;\s]+", text) if part]
        number = parse_number(text, most)
    except InputError as error:
        raise InputError(figures("{setting}: {problem}", setting=title, problem=explain(error))) from error
    if field.annotation is int and number.is_integer():
        return int(number)
    return number
