"""A tool: a function whose parameters are annotated with their `Input`, and the sheet that it works on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from rotabend.common.chart import Drawing
from rotabend.common.inputs import Choice, Input, Items, Number, Parameter, Word, check_values, parameters_of
from rotabend.common.result import Fact, Level, Result, Table
from rotabend.errors import InputError
from rotabend.language.language import Language
from rotabend.language.message import Message, all_of, say, sentences
from rotabend.language.numbers import format_number
from rotabend.mechanics.working import Working

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FOUR_FIGURES = ",.4g"


@dataclass
class Worksheet:
    """A tool writes its working and its findings here, and they become its `Result`."""

    work: Working = field(default_factory=Working)
    facts: list[Fact] = field(default_factory=list)
    data: dict[str, object] = field(default_factory=dict)  # for JSON
    warnings: list[str] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    draw: "Callable[[Language], Figure] | None" = None

    def give(self, key: str, label: str, value: float, unit: str = "", spec: str = _FOUR_FIGURES) -> float:
        """Add an answer, to the facts and under `key` to the JSON. Returns the value."""
        if spec == _FOUR_FIGURES and 9999 < abs(value) < 1e12:
            spec = ",.0f"  # and not as a power of ten
        self.data[key] = value
        self.facts.append(Fact(label, sentences(format_number(value, spec), unit), Level.ANSWER))
        return value

    def explain(self, line: str) -> None:
        """Add a line under the last fact."""
        last = self.facts.pop()
        self.facts.append(last._replace(more=(*last.more, line)))

    def judge(self, holds: bool) -> None:
        """Add the verdict on the part."""
        verdict = say("FAILS")
        if holds:
            verdict = say("ok")
        self.data["ok"] = holds
        self.facts.append(Fact(say("Verdict"), verdict, Level.ANSWER))


@dataclass(frozen=True)
class Tool:
    """What its command and its form are made from."""

    name: str
    title: Message
    example: str  # of a calculation's arguments in the terminal
    function: Callable[..., None]  # its first parameter is the worksheet
    draws: bool = False  # whether a terminal saves its figure

    @property
    def parameters(self) -> list[Parameter]:
        """Its declared inputs."""
        return parameters_of(self.function)

    def run(self, values: Mapping[str, object]) -> Result:
        """Check the values, and work it out. One that is left out takes its default."""
        parameters = self.parameters
        check_values(parameters, values)
        require(*((each.input, values.get(each.name)) for each in parameters if each.required))
        sheet = Worksheet()
        self.function(sheet, **values)
        plain = [each for each in parameters if isinstance(each.input, Number | Items | Choice | Word)]
        inputs = {each.name.rstrip("_"): values.get(each.name, each.default) for each in plain}
        chart = None
        if sheet.draw:
            chart = partial(Drawing, sheet.draw, complete=True)
        return Result(
            title=self.title,
            facts=sheet.facts,
            tables=sheet.tables,
            warnings=sheet.warnings,
            working=sheet.work.lines,
            data=sheet.data | {"inputs": inputs, "warnings": sheet.warnings},
            chart=chart,
        )


def tool(
    name: str, title: Message, example: str = "", *, draws: bool = False
) -> Callable[[Callable[..., None]], Tool]:
    """A decorator that makes a function a tool."""
    return lambda function: Tool(name, title, example, function, draws)


def require(*pairs: tuple[Input, object]) -> None:
    """Optional inputs, each with its value, which the others that were given call for."""
    missing = [each.title for each, value in pairs if value is None]
    if missing:
        raise InputError(say("This needs: {missing}.", missing=all_of(missing)))


def all_given(*pairs: tuple[Input, object]) -> bool:
    """Whether these inputs were given. Some without the rest are refused."""
    given = any(value is not None for _, value in pairs)
    if given:
        require(*pairs)
    return given
