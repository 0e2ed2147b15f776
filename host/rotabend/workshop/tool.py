"""A tool: a function whose parameters are annotated with their `Input`, and the answer that it gives."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, get_args

from rotabend.errors import InputError
from rotabend.language.language import Language
from rotabend.language.message import Message, all_of, say, sentences
from rotabend.language.numbers import format_number
from rotabend.mechanics.working import Working
from rotabend.planning.table import Column, Row
from rotabend.workshop.inputs import Choice, Input, Items, Number, Word

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass
class Answer:
    """A tool writes its working and its results here."""

    work: Working = field(default_factory=Working)
    rows: list[Row] = field(default_factory=list)
    summary: dict[str, object] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    columns: Sequence[Column] = ()
    draw: "Callable[[Language], Figure] | None" = None

    def give(self, key: str, label: str, value: float, unit: str = "", spec: str = ",.4g") -> float:
        self.summary[key] = value
        spec = ",.0f" if spec == ",.4g" and 9999 < abs(value) < 1e12 else spec
        self.rows.append((label, sentences(format_number(value, spec), unit)))
        return value

    def judge(self, holds: bool) -> None:
        self.summary["ok"] = holds
        self.rows.append((say("Verdict"), say("ok") if holds else say("FAILS")))


class Parameter(NamedTuple):
    name: str
    input: Input
    default: object
    positional: bool

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty


@dataclass(frozen=True)
class Tool:
    name: str
    title: Message
    example: str  # of a calculation's arguments in the terminal
    function: Callable[..., None]  # its first parameter is the answer
    draws: bool = False  # whether a terminal saves its figure

    @property
    def parameters(self) -> list[Parameter]:
        _, *declared = inspect.signature(self.function).parameters.values()
        return [
            Parameter(each.name, get_args(each.annotation)[1], each.default, each.kind != each.KEYWORD_ONLY)
            for each in declared
        ]

    def inputs_of(self, values: Mapping[str, object]) -> dict[str, object]:
        """For JSON: its numbers and words, defaults included."""
        plain = (each for each in self.parameters if isinstance(each.input, Number | Items | Choice | Word))
        return {each.name.rstrip("_"): values.get(each.name, each.default) for each in plain}

    def run(self, values: Mapping[str, object]) -> Answer:
        """The values have been parsed. One that is left out takes its default."""
        require(*((each.input, values.get(each.name)) for each in self.parameters if each.required))
        answer = Answer()
        self.function(answer, **values)
        return answer


def tool(
    name: str, title: Message, example: str = "", *, draws: bool = False
) -> Callable[[Callable[..., None]], Tool]:
    return lambda function: Tool(name, title, example, function, draws)


def require(*pairs: tuple[Input, object]) -> None:
    """Optional inputs, each with its value, which the others that were given call for."""
    if missing := [each.title for each, value in pairs if value is None]:
        raise InputError(say("This needs: {missing}.", missing=all_of(missing)))


def all_given(*pairs: tuple[Input, object]) -> bool:
    """Some without the rest are refused."""
    if given := any(value is not None for _, value in pairs):
        require(*pairs)
    return given
