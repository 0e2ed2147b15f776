"""How a rig's setting is declared: its default, its limits, and its words for the file and the form."""

from typing import Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field
from pydantic.fields import FieldInfo

from rotabend.language.message import Message, say, say_in, sentences

# What a reader is shown for each word that a setting can hold.
CHOICE_NAMES: dict[str, str] = {
    "four-point": say_in("loading type", "four-point"),
    "single-point": say_in("loading type", "single-point"),
    "two-point": say_in("loading type", "two-point"),
    "none": say_in("relay or thermometer", "none"),
    "active-high": say_in("relay", "active-high"),
    "active-low": say_in("relay", "active-low"),
    "ntc": "NTC",
    "lm35": "LM35",
    "ball": say_in("bearing type", "ball"),
    "roller": say_in("bearing type", "roller"),
}


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


class Limits(NamedTuple):
    low: float
    high: float
    includes_low: bool


def setting(
    default: object, title: Message, description: Message, *, assumed: bool = False, **checks: Any
) -> Any:
    """`assumed` marks a default that nobody has measured. `checks` are pydantic's, such as `ge` and `le`."""
    if assumed:
        description = sentences(description, say("The default is assumed."))
    return Field(
        default, title=title, description=description, json_schema_extra={"assumed": assumed}, **checks
    )


def section(kind: type[Section], title: Message, *, only_for_check: bool = False) -> Any:
    """`only_for_check` marks a section that changes no test and no result."""
    return Field(
        default_factory=kind.model_construct,
        title=title,
        json_schema_extra={"only_for_check": only_for_check},
    )


def default_is_assumed(field: FieldInfo) -> bool:
    return _is_marked(field, "assumed")


def is_only_for_check(field: FieldInfo) -> bool:
    return _is_marked(field, "only_for_check")


def is_list(field: FieldInfo) -> bool:
    return get_origin(field.annotation) is list


def choices(field: FieldInfo) -> tuple[str, ...]:
    """Empty, unless the setting is one of a few words."""
    if get_origin(field.annotation) is Literal:
        return get_args(field.annotation)
    return ()


def limits(field: FieldInfo) -> Limits:
    """Of a number, or of each number in a list."""
    if is_list(field):
        (item,) = get_args(field.annotation)
        _, field = get_args(item)
    found = {
        name: getattr(check, name)
        for check in field.metadata
        for name in ("gt", "ge", "le")
        if hasattr(check, name)
    }
    if "gt" in found:
        return Limits(found["gt"], found["le"], includes_low=False)
    return Limits(found["ge"], found["le"], includes_low=True)


def _is_marked(field: FieldInfo, mark: str) -> bool:
    return isinstance(field.json_schema_extra, dict) and bool(field.json_schema_extra.get(mark))
