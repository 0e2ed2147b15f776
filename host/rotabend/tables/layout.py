"""Finding the table in a file: its sheet or delimiter, its header, and whether it runs down or across."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from pathlib import Path

from rotabend.errors import InputError
from rotabend.language.message import all_of, any_of, say
from rotabend.tables import advice
from rotabend.tables.headers import EXPORTED, candidates, is_unit_row
from rotabend.tables.options import TableOptions
from rotabend.tables.rows import Row, Sheet
from rotabend.tables.sheets import open_sheets
from rotabend.tables.translated import in_english
from rotabend.tables.units import UNITS, units_among
from rotabend.tables.vocabulary import meaning, words_of

_HEAD_ROWS = 200
_HEAD_COLUMNS = 500
_BARE_NUMBER = re.compile(r"\s*\d[\d\s.,]*").fullmatch
STARTS_AS_NUMBER = re.compile(r"[\s'\"=>≥+−-]*[.,]?\d").match


@dataclass(frozen=True)
class Shape:
    """What a kind of table holds. Roles claim their columns in this order."""

    keys: tuple[str, ...]  # the numbers without which it is no such table
    others: tuple[str, ...]
    max_rows: int
    is_log: bool = False  # long, and with no use for columns that have no role

    @property
    def roles(self) -> tuple[str, ...]:
        return self.keys + self.others


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    header: list[str]
    header_line: int  # 0 if there is none
    last_header_line: int
    found: dict[str, list[int]]
    across: bool = False

    def title(self) -> list[str]:
        """The cells above the header."""
        rows = islice(self.sheet.rows(), 0 if self.across else _HEAD_ROWS)
        return [cell for line, row in rows if line < self.header_line for cell in row[:_HEAD_COLUMNS]]

    def body(self) -> Iterator[Row]:
        rows = _turned(list(self.sheet.rows())) if self.across else self.sheet.rows()
        return (row for row in rows if row[0] > self.last_header_line)


def find_layout(path: Path, shape: Shape, reading: TableOptions) -> Layout:
    _check_roles(shape, reading)
    sheets = open_sheets(path, reading.sheet)
    heads, layouts = [], []
    for sheet in sheets:
        head = list(islice(sheet.rows(), _HEAD_ROWS))
        english = in_english(sheet, head[0][1] if head else [])
        if english is not sheet:
            sheet, head = english, list(islice(english.rows(), _HEAD_ROWS))
        heads.append(head)
        layout = _header(sheet, head, shape, reading)
        if not layout and len(head) < _HEAD_ROWS:
            layout = _header(sheet, list(islice(_turned(head), _HEAD_ROWS)), shape, reading)
            layout = layout and replace(layout, across=True)
        if layout and sheet.name and set(EXPORTED) <= set(layout.found):
            return layout  # the other sheets of an exported workbook are its blocks and logs
        layouts += [layout] if layout else []
    if not layouts:
        raise _no_table(path, heads, shape, reading)
    if len(layouts) > 1 and layouts[0].sheet.name:
        names = ", ".join(repr(layout.sheet.name) for layout in layouts)
        raise InputError(
            say("{path} has such a table on several sheets ({sheets}).", path=path, sheets=names),
            advice.remedy(say("Choose one with {option}.", option=advice.sheet())),
        )
    # Spaces stand inside headers and numbers too, so they part cells only if nothing else does.
    marked = [layout for layout in layouts if layout.sheet.delimiter != " "] or layouts[:1]
    return max(marked, key=lambda layout: (not layout.across, len(layout.found), len(layout.header)))


def _check_roles(shape: Shape, reading: TableOptions) -> None:
    plain = [role for role in shape.roles if role not in (*EXPORTED, "last_temperature")]
    measured = [role for role in plain if role in UNITS]
    for flag, given, roles in (("--column", reading.columns, plain), ("--unit", reading.units, measured)):
        for role in given:
            if role not in roles:
                # Only the terminal can ask for this: the window offers no other roles.
                raise InputError(
                    say(
                        "{flag} knows no {role!r} in this table: use one of {roles}.",
                        flag=flag,
                        role=role,
                        roles=", ".join(roles),
                    )
                )


def _turned(rows: Sequence[Row]) -> Iterator[Row]:
    filled = [row for _, row in rows if sum(any(map(str.isalnum, cell)) for cell in row) > 1]
    return enumerate(map(list, zip_longest(*filled, fillvalue="")), 1)


def _claims(row: Sequence[str], shape: Shape, reading: TableOptions) -> dict[str, list[int]]:
    texts = [
        "" if STARTS_AS_NUMBER(cell) and not cell[-1].isalpha() else cell for cell in row[:_HEAD_COLUMNS]
    ]
    found = candidates(texts, shape.roles, reading.columns)
    if "time" not in found and "date" in found:
        found["time"] = found.pop("date")
    return found


def _header(sheet: Sheet, head: Sequence[Row], shape: Shape, reading: TableOptions) -> Layout | None:
    """The row that names most, of those above the first row of numbers."""
    best = None
    for line, row in head:
        if best and _has_numbers(row, best.found, shape):
            break
        found = _claims(row, shape, reading)
        complete = all(key in found for key in shape.keys)
        if complete and _has_numbers(row, found, shape):
            if all(reading.columns.get(key, "").isdecimal() for key in shape.keys):
                return Layout(sheet, [""] * len(row), 0, line - 1, found)
        elif best and best.last_header_line == best.header_line and _continues(row, best, shape):
            header = [
                f"{name} ({unit.strip(' ()[]')})" if any(map(str.isalnum, unit)) else name
                for name, unit in zip_longest(best.header, row, fillvalue="")
            ]
            # A unit can tell two columns apart, but cannot take a column's role away.
            best = Layout(sheet, header, best.header_line, line, best.found | _claims(header, shape, reading))
        elif complete and (not best or len(found) >= len(best.found)):
            best = Layout(sheet, row, line, line, found)
    return best


def _continues(row: Sequence[str], layout: Layout, shape: Shape) -> bool:
    """A row of units may hold ones that we do not know, and those must not pass for a comment."""
    under = [row[at].strip() for key in shape.keys for at in layout.found[key] if at < len(row)]
    if row == layout.header or not any(under) or row[0].lstrip().startswith("#"):
        return False
    words = {word for cell in under for word in words_of(cell) if len(word) > 2 and word.isalpha()}
    has_unit = len(words) <= len(under) and any(units_among(key, words) for key in shape.keys)
    if not has_unit and any(meaning(cell) or _BARE_NUMBER(cell) for cell in row):
        return False  # a faulty first row of data
    if len(_claims(row, shape, TableOptions())) > len(layout.found):
        return False
    one_word_each = len(row) > 1 and all(len(cell.split()) == 1 for cell in under)
    return has_unit or one_word_each or is_unit_row(under, shape.keys)


def _has_numbers(row: Sequence[str], found: dict[str, list[int]], shape: Shape) -> bool:
    cells = [row[at] for key in shape.keys for at in found[key] if at < len(row)]
    # 10^3 beside MPa is a unit.
    in_units = any(not STARTS_AS_NUMBER(cell) and is_unit_row([cell], shape.keys) for cell in cells)
    return any(map(STARTS_AS_NUMBER, cells)) and not in_units


def _no_table(path: Path, heads: Sequence[Sequence[Row]], shape: Shape, reading: TableOptions) -> InputError:
    rows = [row for head in heads for _, row in head if "".join(row).strip()]
    if not rows:
        needed = all_of(map(advice.role_name, shape.keys))
        return InputError(
            say("{path} is empty: give a table with columns of {needed}.", path=path, needed=needed)
        )
    nearest = max(rows, key=lambda row: (len(_claims(row, shape, reading)), len(row) > 1))
    missing = [key for key in shape.keys if key not in _claims(nearest, shape, reading)] or [*shape.keys]
    problem = say(
        "{path} has no column of {missing} among {headers}.",
        path=path,
        missing=any_of(map(advice.role_name, missing)),
        headers=listed(nearest),
    )
    remedy = say("Say which it is with {options}.", options=all_of(map(advice.column, missing)))
    return InputError(problem, advice.remedy(remedy), advice.NUMBER_FOR_HEADER)


def listed(cells: Sequence[str], most: int = 12) -> str:
    shown = [repr(cell.strip()[:40]) for cell in cells if cell.strip()]
    return ", ".join(shown[:most]) + (", ..." if len(shown) > most else "")
