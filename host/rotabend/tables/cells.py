"""A table as columns of text, each row accounted for. Errors name the line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from rotabend.errors import InputError
from rotabend.language.message import Message, any_of, figures, numbers_listed, say
from rotabend.tables import advice
from rotabend.tables.headers import Header, candidates, parse_header
from rotabend.tables.layout import STARTS_AS_NUMBER, Layout, Shape, find_layout, listed
from rotabend.tables.options import TableOptions
from rotabend.tables.rows import Merged, Row, Unsplit
from rotabend.tables.sheets import too_many_rows
from rotabend.tables.vocabulary import is_summary, meaning

_LABELS = ("specimen", "material", "operator", "notes")  # of two such columns, the first will do
_SPREADSHEET_ERROR = re.compile(r"#[^\s#]+[!?]|#N/[AD]|#NV|#+$").match


@dataclass
class Columns:
    path: Path
    reading: TableOptions
    layout: Layout
    places: dict[str, int]  # by role
    cells: dict[int, list[str]] = field(default_factory=dict)  # by place
    lines: list[int] = field(default_factory=list)  # where each row stands in the file
    asides: list[str] = field(default_factory=list)  # the cells of the rows that were passed over
    how_read: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def __contains__(self, role: str) -> bool:
        return role in self.places

    def __getitem__(self, role: str) -> list[str]:
        """Blank cells, if the table has no such column."""
        return self.cells[self.places[role]] if role in self else [""] * len(self.lines)

    @property
    def exported(self) -> bool:
        return "cycles_missed_max" in self and "several_loads" in self

    def header(self, role: str) -> Header:
        return parse_header(self.layout.header[self.places[role]])

    def name(self, role: str) -> str:
        return repr(self.header(role).text[:60] or f"#{self.places[role] + 1}")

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

    def leave_out(self, rows: list[int]) -> None:
        gone = set(rows)
        self.lines = [line for row, line in enumerate(self.lines) if row not in gone]
        for at, column in self.cells.items():
            self.cells[at] = [cell for row, cell in enumerate(column) if row not in gone]


def read_columns(path: Path, shape: Shape, reading: TableOptions) -> Columns:
    layout = find_layout(path, shape, reading)
    columns = Columns(path, reading, layout, _places(path, layout, reading))
    kept = columns.places.values() if shape.is_log else range(len(layout.header))
    columns.cells = {at: [] for at in kept}
    stores = [(at, column.append) for at, column in columns.cells.items()]
    if layout.sheet.name:
        columns.how_read.append(say("Read sheet {name}.", name=repr(layout.sheet.name)))
    if layout.across:
        columns.how_read.append(say("The table runs across, so its rows are read as columns."))
    elif layout.header_line > 1:
        columns.how_read.append(say("The header is on line {line}.", line=layout.header_line))
    for line, row in _data(columns, shape):
        columns.lines.append(line)
        for at, store in stores:
            store(row[at])
        if len(columns.lines) > shape.max_rows:
            raise InputError(too_many_rows(path, shape.max_rows))
    if not shape.is_log:
        _fill_merged(columns)
        _carry_labels_down(columns)
    if not columns.lines:
        raise InputError(
            say("{path} has headers and no rows of numbers: add one row for each measurement.", path=path)
        )
    return columns


def numbered(lines: list[int]) -> Message:
    first = numbers_listed(lines[:10], "d")
    if len(lines) <= 10:
        return first
    return figures("{first}, ... ({count:,})", first=first, count=len(lines))


def _fill_merged(columns: Columns) -> None:
    """A merged cell holds for each row that has a result of its own. Any other row is no new specimen."""
    own = columns["cycles" if "cycles" in columns else "outcome"]
    rows = [row for row, cell in enumerate(own) if cell.strip()]
    for at, cells in columns.cells.items():
        for row in rows if at != columns.places.get("specimen") else ():
            if isinstance(cell := cells[row], Merged):
                cells[row] = cell.above


def _carry_labels_down(columns: Columns) -> None:
    """Saved as CSV, a merged label stands only in the first row of its group."""
    for role in ("series", "material"):
        cells = columns[role]
        labels = [cell.strip() for cell in cells if cell.strip()]
        once_each = len(set(labels)) == len(labels) < len(cells)
        if once_each and cells[0].strip() and not columns.exported:
            for row in range(1, len(cells)):
                cells[row] = cells[row] if cells[row].strip() else cells[row - 1]
            columns.how_read.append(say("A blank under {name} is as the row above.", name=columns.name(role)))


def _places(path: Path, layout: Layout, reading: TableOptions) -> dict[str, int]:
    for role, name in reading.columns.items():
        if role not in layout.found and name.casefold() != "none":
            raise InputError(
                say(
                    "{path} has no column {name!r} among {headers}.",
                    path=path,
                    name=name,
                    headers=listed(layout.header),
                ),
                advice.remedy(say("Choose one with {option}.", option=advice.column(role))),
            )
    exported = "cycles_missed_max" in layout.found and "several_loads" in layout.found
    for role, places in layout.found.items():
        if len(places) > 1 and role not in _LABELS and not exported:
            names = any_of(
                say("{header!r} (column {number})", header=layout.header[at].strip()[:40], number=at + 1)
                for at in places[:6]
            )
            raise InputError(
                say(
                    "In {path}, the column of {role} may be {names}.",
                    path=path,
                    role=advice.role_name(role),
                    names=names,
                ),
                advice.remedy(say("Choose one with {option}.", option=advice.column(role))),
                advice.NUMBER_FOR_HEADER,
            )
    return {role: places[0] for role, places in layout.found.items()}


def _data(columns: Columns, shape: Shape) -> Iterator[Row]:
    """The rows of numbers, at the header's width. What else has words in it is noted as passed over."""
    header, keys = columns.layout.header, [columns.places[key] for key in shape.keys]
    width, first, is_log, exported = len(header), keys[0], shape.is_log, columns.exported
    telling = [at for role, at in columns.places.items() if role in (*shape.keys, "cycles", "outcome")]
    comments: list[int] = []
    others: list[int] = []
    titled: list[int] = []
    label: list[str] = []  # the last row, if it held no number
    for line, row in columns.layout.body():
        if is_log and len(row) == width and row[first][:1].isdigit() and row[0][:1] != "#":
            yield line, row
            continue
        if row and isinstance(row[0], Unsplit):
            raise InputError(
                say("{where}: its quotes do not pair up. Correct or remove them.", where=columns.where(line))
            )
        if not any(map(str.isalnum, "".join(row))):
            continue
        _refuse_swallowed_rows(columns, line, row)
        full = row + [""] * (width - len(row))
        numbers = [bool(STARTS_AS_NUMBER(cell)) for cell in full]
        # Beside a number, #3 is a specimen.
        remark = row[0].lstrip().startswith(("# ", "##", "//") if numbers[first] else ("#", "//"))
        remark = remark and not (len(row) == width and _SPREADSHEET_ERROR(row[0]))
        above, label = label, [] if any(numbers) else [cell for cell in row if cell.strip()]
        if not any(numbers):
            columns.asides += label
        if row == header and above and not is_log:
            titled.append(line)
        if row == header or (remark and not any(numbers)):
            comments.append(line)
            continue
        if not (remark or any(numbers)) and _is_header(row, shape):
            raise InputError(
                say("{where}: a second table begins. Give each a file of its own.", where=columns.where(line))
            )
        # Where a statistic's name has a row to itself, its numbers are in the next, with no id or outcome.
        unnamed = all(number or not cell.strip() for cell, number in zip(full, numbers, strict=True))
        summary = _is_summary(full) or (unnamed and bool(above) and all(map(is_summary, above)))
        labelled = (remark or summary) and not exported  # there, any id is an id
        if labelled or not (sum(numbers) > 1 or any(numbers[at] or meaning(full[at]) for at in telling)):
            others.append(line)
            continue
        if "".join(row[width:]).strip() or (columns.layout.sheet.delimiter == " " and len(row) != width):
            raise InputError(
                say(
                    "{where}: {cells} cells under {headers} headers. Give each column a header; "
                    "if numbers hold commas or spaces, separate the cells with semicolons.",
                    where=columns.where(line),
                    cells=len(row),
                    headers=width,
                )
            )
        yield line, full
    if comments:
        columns.how_read.append(say("Comments are passed over (line {lines}).", lines=numbered(comments)))
    if titled:
        columns.warnings.append(
            say(
                "The header comes again under a title (line {lines}), and the tables are read as one: "
                "if they are different series, add a column that names them.",
                lines=numbered(titled),
            )
        )
    if others:
        columns.warnings.append(
            say("Rows that hold no measurement are left out (line {lines}).", lines=numbered(others))
        )


def _is_header(row: list[str], shape: Shape) -> bool:
    found = candidates(row, shape.roles, {})
    return len(found) > 1 and all(key in found for key in shape.keys)


def _is_summary(row: list[str]) -> bool:
    return is_summary(next(cell for cell in row if cell.strip()))


def _refuse_swallowed_rows(columns: Columns, line: int, row: list[str]) -> None:
    """Two ditto marks make one quoted cell of all that lies between them."""
    mark, width = columns.layout.sheet.delimiter, len(columns.layout.header)
    inner = (part for cell in row if "\n" in cell or "\r" in cell for part in cell.splitlines()[1:])
    if mark and any(
        part.count(mark) >= width - 1 and sum(bool(STARTS_AS_NUMBER(c)) for c in part.split(mark)) > 1
        for part in inner
    ):
        raise InputError(
            say(
                "{where}: its quotes take in the next row. Correct or remove them.", where=columns.where(line)
            )
        )
