"""A table as columns of text, with the description of how it was read. Errors name the line."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from rotabend.errors import InputError
from rotabend.language.message import Message, say, sentences
from rotabend.tables import advice
from rotabend.tables.description import Description, RowAside, numbered
from rotabend.tables.headers import Header, parse_header
from rotabend.tables.layout import Layout
from rotabend.tables.options import TableOptions
from rotabend.tables.units import LENGTHS


@dataclass
class Columns:
    path: Path
    reading: TableOptions
    layout: Layout
    places: dict[str, int]  # by role
    cells: dict[int, list[str]] = field(default_factory=dict)  # by place
    lines: list[int] = field(default_factory=list)  # where each row stands in the file
    texts: list[str] = field(default_factory=list)  # the titles, footnotes and other rows of words
    understood: set[str] = field(default_factory=set)  # the titles, and the rarer words, that were acted on
    description: Description = field(default_factory=Description)
    is_log: bool = False  # then only the columns that have a role are kept

    def __contains__(self, role: str) -> bool:
        return role in self.places

    def __getitem__(self, role: str) -> list[str]:
        """Blank cells, if the table has no such column."""
        return self.cells[self.places[role]] if role in self else [""] * len(self.lines)

    @property
    def exported(self) -> bool:
        return "cycles_missed_max" in self and "several_loads" in self

    @property
    def gives_extension(self) -> bool:
        """Whether the column of strain was read as a length."""
        return self.description.units.get("strain") in {unit.name for unit in LENGTHS.values()}

    def header(self, role: str) -> Header:
        return parse_header(self.layout.header[self.places[role]])

    def name(self, role: str) -> str:
        return self.name_at(self.places[role], self.layout.names.get(role, ""))

    def name_at(self, at: int, text: str = "") -> str:
        """As a message quotes it: by `text`, or else by its header or its number."""
        return repr((text or parse_header(self.layout.header[at]).text)[:60] or f"#{at + 1}")

    def lines_of(self, rows: Iterable[int]) -> Message:
        return numbered(self.lines[row] for row in rows)

    def where(self, line: int) -> Message:
        if self.layout.across:
            return say("{path}, column {number}", path=self.path, number=line)
        if self.layout.sheet.name:
            return say("{path}, row {number}", path=self.path, number=line)
        return say("{path}, line {number}", path=self.path, number=line)

    def refuse(self, role: str, row: int, problem: str, remedy: Message | None = None) -> InputError:
        """`problem` ends a sentence that quotes the cell. `remedy` is a sentence that names an option."""
        cell, where, name = self[role][row].strip(), self.where(self.lines[row]), self.name(role)
        if cell:
            # Translators: as in "data.csv, line 4: 'Cycles' is 'abc', not a number: correct it."
            sentence = say(
                "{where}: {column} is {cell!r}, {problem}.",
                where=where,
                column=name,
                cell=cell[:30],
                problem=problem,
            )
        else:
            # Translators: as in "data.csv, line 4: 'Cycles' is blank, not a number: correct it."
            sentence = say(
                "{where}: {column} is blank, {problem}.", where=where, column=name, problem=problem
            )
        if remedy:
            return InputError(sentence, advice.remedy(remedy))
        return InputError(sentence)

    def note(self, sentence: Message) -> None:
        self.description.notes.append(sentence)

    def warn(self, problem: Message, remedy: str = "") -> None:
        self.description.warnings.append(sentences(problem, remedy) if remedy else problem)

    def unused(self) -> list[int]:
        return [at for at in range(len(self.layout.header)) if at not in self.places.values()]

    def set_aside(self, why: RowAside, rows: Sequence[int]) -> None:
        if gone := set(rows):
            self.description.set_rows_aside(why, (self.lines[row] for row in rows))
            self.arrange([row for row in range(len(self.lines)) if row not in gone])

    def arrange(self, rows: Sequence[int]) -> None:
        self.lines = [self.lines[row] for row in rows]
        self.cells = {at: [column[row] for row in rows] for at, column in self.cells.items()}
