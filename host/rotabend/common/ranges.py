"""Refusing an input that is out of its range."""

from collections.abc import Collection

from rotabend.errors import InputError
from rotabend.language.message import Message, fill, joined, say, sentences
from rotabend.language.numbers import format_number

CHECK_IT = say("Check the value and its unit.")


def within(
    quantity: Message, value: float, low: float, high: float, unit: str = "", remedy: Message = CHECK_IT
) -> None:
    """`quantity` is the subject of a sentence, such as "The diameter"."""
    if low <= value <= high:
        return
    # Translators: as in "The diameter is 2 mm, outside 2.79 to 254 mm."
    problem = say(
        "{quantity} is {value}, outside {low:g} to {high}.",
        quantity=quantity,
        value=sentences(format_number(value), unit),
        low=low,
        high=sentences(format_number(high), unit),
    )
    raise InputError(problem, remedy)


def among(name: str, choices: Collection[str], refusal: str) -> None:
    """`refusal` is a marked template, with the fields `name` and `choices`."""
    if name not in choices:
        raise InputError(fill(refusal, {"name": name, "choices": joined(", ", choices)}))
