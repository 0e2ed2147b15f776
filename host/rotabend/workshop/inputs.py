"""How a tool declares an input. The one declaration gives its flag, its field in the form and its range."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from rotabend.errors import InputError
from rotabend.language.message import Message, figures, say, sentences, template
from rotabend.language.numbers import parse_number
from rotabend.mechanics.ranges import among, within

_MOST_ITEMS = 500


@dataclass(frozen=True)
class Input:
    title: Message

    @property
    def caption(self) -> Message:
        return self.title

    def parse(self, text: str) -> object:
        """Raises InputError."""
        return text.strip()


@dataclass(frozen=True)
class Number(Input):
    unit: str
    low: float
    high: float

    @property
    def caption(self) -> Message:
        return figures("{title} ({unit})", title=self.title, unit=self.unit) if self.unit else self.title

    def parse(self, text: str) -> float:
        # 1.200 is twelve hundred in Portuguese, but not for a length, which is measured to three places.
        value = parse_number(text, most=self.high if self.unit not in ("mm", "") else 0)
        within(self.title, value, self.low, self.high, self.unit)
        return value


@dataclass(frozen=True)
class Items(Input):
    """Several of a kind, each a few numbers joined by @ or x. The first `needed` must be given."""

    parts: tuple[Number, ...]
    example: str
    needed: int = 0  # 0 is all

    def parse(self, text: str) -> tuple[tuple[float, ...], ...]:
        items = re.sub(r"\s*([@x×X])\s*", "@", text).replace(";", " ").split()
        if len(items) > _MOST_ITEMS:
            raise InputError(say("{title}: give at most {most}.", title=self.title, most=_MOST_ITEMS))
        return tuple(map(self._item, items))

    def _item(self, text: str) -> tuple[float, ...]:
        numbers = text.split("@")
        if not (self.needed or len(self.parts)) <= len(numbers) <= len(self.parts):
            raise InputError(
                say("{text!r} is not understood.", text=text[:40]),
                sentences(
                    figures("{title}:", title=self.title),
                    say("write each as in {example}.", example=self.example),
                ),
            )
        return tuple(part.parse(number) for part, number in zip(self.parts, numbers, strict=False))


@dataclass(frozen=True)
class Choice(Input):
    names: Mapping[str, str]  # by value

    def parse(self, text: str) -> str:
        among(
            text.strip().lower(), self.names, template("{name!r} is not known here: choose from {choices}.")
        )
        return text.strip().lower()


@dataclass(frozen=True)
class Word(Input):
    example: str = ""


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
