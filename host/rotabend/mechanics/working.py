"""A calculation as a student would write it out, for --explain."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from rotabend.language.language import Language
from rotabend.language.message import Message, say_in

# The symbols that are words, and so are translated.
_WORDS = {
    "acting": say_in("symbol in a formula", "acting"),
    "allowed": say_in("symbol in a formula", "allowed"),
    "hours": say_in("symbol in a formula", "hours"),
    "mean": say_in("symbol in a formula", "mean"),
    "overhang": say_in("symbol in a formula", "overhang"),
    "power": say_in("symbol in a formula", "power"),
    "share": say_in("symbol in a formula", "share"),
    "tare": say_in("symbol in a formula", "tare"),
    "√area": say_in("symbol in a formula", "√area"),
}


@dataclass
class Working:
    """The lines of a calculation, in the order in which they were noted."""

    lines: list[str] = field(default_factory=list)

    def step(self, name: str, formula: str, value: float, unit: str = "", **numbers: float) -> float:
        """Note `name = formula = the formula with its numbers = value`, and return the value.

        Each symbol stands in braces: `step("Z", "π·{d}³/32", z, "mm³", d=6)`. The formula is written with
        decimal points. A name or a unit that holds a word must be a message.
        """
        self.lines.append(Message(_word_step, name, formula, value, unit, numbers))
        return value

    def note(self, text: str) -> None:
        """Add a line of words between the steps."""
        self.lines.append(text)

    def heading(self, text: Message) -> None:
        """Begin a new part. An empty line goes before it, unless it is the first."""
        if self.lines:
            self.lines.append("")
        self.lines.append(text)


def _word_step(
    language: Language, name: str, formula: str, value: float, unit: str, numbers: Mapping[str, float]
) -> str:
    if language.conventions.decimal == ",":
        # Semicolons separate a function's arguments, so that max(1, 2.5) is not read as three numbers.
        formula = re.sub(r"(?<=\d)\.(?=\d)", ",", formula.replace(",", ";"))
    symbols = formula.format_map({key: language.text(_WORDS.get(key, key)) for key in numbers})
    filled = formula.format_map({key: _operand(language, number) for key, number in numbers.items()})
    result = f"{language.number(value, '.5g')} {language.text(unit)}".strip()
    return " = ".join(dict.fromkeys([language.text(name), symbols, filled, result]))


def _operand(language: Language, number: float) -> str:
    written = language.number(number, ".5g")
    if number < 0:
        return f"({written})"
    return written
