"""Why a setting was refused, in our own words. Pydantic's exist only in English."""

import difflib
import reprlib
from collections.abc import Callable, Mapping

from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from rotabend.language.message import Message, any_of, by_face, explain, say, sentences
from rotabend.rig.fields import choices, limits

Fields = Mapping[str, Mapping[str, FieldInfo]]  # by section, and then by key

HOW_TO_GET_A_FILE = by_face(
    terminal=say("`rotabend init` writes a rig file with every key."),
    window=say("“Save a copy” in the rig's settings writes a rig file with every key."),
)
# By pydantic's type of error.
_NOTATION = {
    "float_type": say("Write a number, with a point and no quotes."),
    "int_type": say("Write a whole number, with no quotes."),
    "bool_type": say("Write {yes} or {no}, with no quotes.", yes="true", no="false"),
    "list_type": say("Write the numbers in square brackets, as in {example}.", example="[5, 2, 0.5]"),
}


def file_problem(error: ErrorDetails, fields: Fields) -> Message:
    """Keys and values are quoted as a rig file spells them, with a decimal point in every language."""
    place = [str(part) for part in error["loc"]]
    key = ".".join(place)
    if error["type"] == "model_type":
        return say("{key} is a section: write [{key}] on a line of its own, with its keys under it.", key=key)
    if error["type"] == "extra_forbidden":
        return _unknown_key(place, fields)
    advice = _NOTATION.get(error["type"]) or remedy(error, fields[place[0]][place[1]], "{:.12g}".format)
    return sentences(wrong_value(key, reprlib.repr(error["input"])), advice)


def wrong_value(setting: str, value: str) -> Message:
    return say("{setting} cannot be {value}.", setting=setting, value=value)


def remedy(error: ErrorDetails, field: FieldInfo, written: Callable[[float], str]) -> Message:
    """What the setting may hold. `written` spells a number as the user must type it."""
    if error["type"] == "value_error":  # from one of our own validators
        return explain(error["ctx"]["error"])
    if error["type"] == "too_long":
        return say("Give at most {count} numbers.", count=error["ctx"]["max_length"])
    if field.annotation is str:
        return say("Give one short line of text in quotes, or a day such as {day}.", day='"2024-03-01"')
    if choices(field):
        return say("Write {choices}.", choices=any_of(f'"{word}"' for word in choices(field)))
    low, high, includes_low = limits(field)
    if field.annotation is int:
        return say("Give a whole number from {low} to {high}.", low=written(low), high=written(high))
    if includes_low:
        return say("Give a number from {low} to {high}.", low=written(low), high=written(high))
    return say("Give a number above {low}, and at most {high}.", low=written(low), high=written(high))


def _unknown_key(place: list[str], fields: Fields) -> Message:
    problem = say("unknown key `{key}`.", key=".".join(place))
    # Sections share some keys. The section that the key was written under comes last, and so is preferred.
    order = sorted(fields, key=lambda section: section == place[0])
    if place[0] != "setup":  # which no person writes
        order.remove("setup")
    section_of = {key: section for section in order for key in fields[section]}
    close = difflib.get_close_matches(place[-1].lower(), [*section_of, *fields], n=1)
    if not close:
        return sentences(problem, HOW_TO_GET_A_FILE)
    if close[0] in fields:
        return sentences(problem, say("Did you mean [{section}]?", section=close[0]))
    guess = say("Did you mean `{key}` under [{section}]?", key=close[0], section=section_of[close[0]])
    return sentences(problem, guess)
