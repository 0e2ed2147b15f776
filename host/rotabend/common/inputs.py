"""How an input is declared. The one declaration gives its flag, its field in a form, and its check.

Annotate a parameter or a dataclass's field with one:
`mass: Annotated[float, Number(say("Mass"), "kg", 0, 50)]`.
"""

import inspect
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, get_args

from rotabend.common.ranges import CHECK_IT, among, within
from rotabend.errors import InputError
from rotabend.language.message import Message, figures, fill, say, sentences, template
from rotabend.language.numbers import parse_count, parse_number

_MOST_ITEMS = 500


@dataclass(frozen=True)
class Input:
    """What every kind has. Only the title is needed: the others stand in its place where it reads badly."""

    title: Message  # as the subject of a refusal: "The diameter is 2 mm, outside…"
    _: KW_ONLY
    label: str = ""  # in a form
    help: str | None = None  # in --help
    flag: str = ""  # by default, the parameter's name
    metavar: str = ""

    @property
    def caption(self) -> Message:
        """The title, with its unit if it has one."""
        return self.title

    def read(self, text: str) -> Any:
        """The value that was typed. Raises InputError if it is not of this kind."""
        return text.strip()

    def check(self, value: Any) -> None:
        """Raises InputError unless the value is allowed."""


@dataclass(frozen=True)
class Number(Input):
    """A measurement, typed with a decimal point or a decimal comma."""

    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    _: KW_ONLY
    remedy: Message = CHECK_IT
    thousands_up_to: float | None = None  # by default `high`: see `read`

    @property
    def caption(self) -> Message:
        """The title, with its unit if it has one."""
        if self.unit:
            return figures("{title} ({unit})", title=self.title, unit=self.unit)
        return self.title

    def read(self, text: str) -> float:
        """1.200 is twelve hundred in Portuguese, but not for a length, which is measured to three places."""
        if self.thousands_up_to is not None:
            return parse_number(text, most=self.thousands_up_to)
        if self.unit in ("mm", "") or math.isinf(self.high):
            return parse_number(text)
        return parse_number(text, most=self.high)

    def check(self, value: float) -> None:
        """Raises InputError unless the value lies from `low` to `high`."""
        within(self.title, value, self.low, self.high, self.unit, self.remedy)


@dataclass(frozen=True)
class Count(Number):
    """A whole number, which may be typed as 1e7 or with its thousands apart."""

    _: KW_ONLY
    refusal: str = ""  # a marked template with the fields `count` and `most`, in place of the usual words

    def read(self, text: str) -> int:
        """The count that was typed."""
        return parse_count(text)

    def check(self, value: float) -> None:
        """Raises InputError unless the value lies from `low` to `high`."""
        if self.refusal and not self.low <= value <= self.high:
            raise InputError(fill(self.refusal, {"count": value, "most": self.high}))
        super().check(value)


@dataclass(frozen=True)
class Items(Input):
    """Several of a kind, each a few numbers joined by @ or x."""

    parts: tuple[Number, ...]
    example: str
    needed: int = 0  # how many of the parts must be given. 0 is all
    most: int = _MOST_ITEMS  # rows in a form

    def read(self, text: str) -> tuple[tuple[float, ...], ...]:
        """Items that are apart by spaces or semicolons."""
        items = re.sub(r"\s*([@x×X])\s*", "@", text).replace(";", " ").split()
        if len(items) > _MOST_ITEMS:
            raise InputError(say("{title}: give at most {most}.", title=self.title, most=_MOST_ITEMS))
        return tuple(self.read_item(item.split("@")) for item in items)

    def read_flags(self, texts: Sequence[str]) -> tuple[tuple[float, ...], ...]:
        """What a flag was given, each time that it was repeated."""
        return self.read(" ".join(texts))

    def read_item(self, numbers: Sequence[str]) -> tuple[float, ...]:
        """One item, from the text of each of its parts."""
        if not (self.needed or len(self.parts)) <= len(numbers) <= len(self.parts):
            raise InputError(
                say("{text!r} is not understood.", text="@".join(numbers)[:40]),
                sentences(
                    figures("{title}:", title=self.title),
                    say("write each as in {example}.", example=self.example),
                ),
            )
        return tuple(part.read(number) for part, number in zip(self.parts, numbers, strict=False))

    def check(self, value: Iterable[Sequence[float]]) -> None:
        """Raises InputError unless each number is within its part's range."""
        for item in value:
            for part, number in zip(self.parts, item, strict=False):
                part.check(number)


@dataclass(frozen=True)
class Choice(Input):
    """One of a few words."""

    names: Mapping[str, str]  # what a form shows, by value
    _: KW_ONLY
    # A marked template. With none, the command line refuses another word by itself, and names the flag.
    refusal: str = template("{name!r} is not known here: choose from {choices}.")

    def read(self, text: str) -> str:
        """The word, in lower case."""
        return text.strip().lower()

    def check(self, value: str) -> None:
        """Raises InputError unless it is one of the words."""
        if self.refusal:
            among(value, self.names, self.refusal)


@dataclass(frozen=True)
class Switch(Input):
    """On or off: a flag with no value, and a tick box."""


@dataclass(frozen=True)
class Word(Input):
    """A user's own text."""

    example: str = ""


@dataclass(frozen=True)
class Words(Input):
    """A list of texts, from a flag that may be repeated."""


@dataclass(frozen=True)
class File(Input):
    """A path."""


@dataclass(frozen=True)
class Files(Input):
    """A list of paths."""


@dataclass(frozen=True)
class Folder(Input):
    """A path to write in."""


@dataclass(frozen=True)
class TheRig(Input):
    """A `Rig`: the window's own, or the one that --rig names."""


@dataclass(frozen=True)
class TheCampaign(Input):
    """A path: the window's own, or the one that --campaign names."""


@dataclass(frozen=True)
class Reading(Input):
    """`TableOptions`."""

    roles: tuple[str, ...]  # of the columns that a form asks about


class Parameter(NamedTuple):
    """A parameter that is annotated with its `Input`."""

    name: str
    input: Input
    default: object
    positional: bool

    @property
    def required(self) -> bool:
        """Whether it has no default."""
        return self.default is inspect.Parameter.empty

    def as_required(self) -> "Parameter":
        """For a form in which it must have a value."""
        return self._replace(default=inspect.Parameter.empty)

    @property
    def flag(self) -> str:
        """With its two dashes."""
        return self.input.flag or "--" + self.name.rstrip("_").replace("_", "-")


def parameters_of(declared: Callable[..., object]) -> list[Parameter]:
    """Those of a function, or the fields of a dataclass, that are annotated with an `Input`."""
    found = []
    for each in inspect.signature(declared).parameters.values():
        for mark in get_args(each.annotation):
            if isinstance(mark, Input):
                positional = each.kind is not each.KEYWORD_ONLY
                found.append(Parameter(each.name, mark, each.default, positional))
    return found


def check_values(parameters: Iterable[Parameter], values: Mapping[str, object]) -> None:
    """Check each value that was given. Raises InputError."""
    for each in parameters:
        value = values.get(each.name)
        if value is not None:
            each.input.check(value)
