"""Finding the table in a file: its sheet or delimiter, its header, and its form."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, zip_longest
from pathlib import Path

from rotabend.errors import InputError
from rotabend.language.message import all_of, any_of, say, sentences
from rotabend.tables import advice
from rotabend.tables.content import filled
from rotabend.tables.headers import BY_NUMBER, EXPORTED, candidates, is_unit_row, parse_header
from rotabend.tables.layout import HEAD_COLUMNS, HEAD_ROWS, Layout, Shape, listed, turned
from rotabend.tables.levels import by_levels
from rotabend.tables.options import TableOptions
from rotabend.tables.roles import settled
from rotabend.tables.rows import STARTS_AS_NUMBER, Row, Sheet
from rotabend.tables.serial_monitor import as_table
from rotabend.tables.sheets import open_sheets
from rotabend.tables.translated import in_english
from rotabend.tables.units import UNITS, units_among
from rotabend.tables.vocabulary import meaning, words_of
from rotabend.tables.wide import unfolded

_BARE_NUMBER = re.compile(r"\s*\d[\d\s.,]*").fullmatch
_ENCLOSED = re.compile(r"^[(\[](.*)[)\]]$")
_LONGEST_UNIT = 8  # characters
_VALUE_HEADERS = [(word,) for word in ("value", "valor", "wert", "reading", "leitura")]

Finder = Callable[[Sheet, Sequence[Row], Shape, TableOptions], Layout | None]


def find_layout(path: Path, shape: Shape, reading: TableOptions, sheets: Sequence[Sheet] = ()) -> Layout:
    """The plainest reading that any sheet allows is taken."""
    _check_roles(shape, reading)
    sheets = [in_english(sheet) for sheet in sheets or open_sheets(path, reading.sheet)]
    if "temperature" in shape.keys and (monitored := as_table(sheets[0])):
        sheets = [monitored]
    heads = [list(islice(sheet.rows(), HEAD_ROWS)) for sheet in sheets]
    finders: list[Finder] = [_header, partial(_header, loosely=True)]
    finders += [] if shape.is_log else [_stress_header, by_levels]
    for finder in finders:
        layouts = []
        for sheet, head in zip(sheets, heads, strict=True):
            layout = next(_layouts(finder, sheet, head, shape, reading), None)
            if layout and sheet.name and set(EXPORTED) <= set(layout.found):
                return layout  # the other sheets of an exported workbook are its blocks and logs
            layouts += [layout] if layout else []
        with_rows = [
            each for each in layouts if all(any(each.sample(each.found[key][0])) for key in shape.keys)
        ]
        if len(layouts) > 1 and with_rows:
            names = ", ".join(repr(layout.sheet.name) for layout in layouts)
            raise InputError(
                say("{path} has such a table on several sheets ({sheets}).", path=path, sheets=names),
                advice.choose(advice.sheet()),
            )
        if layouts:
            return layouts[0]
    raise _no_table(path, heads, shape, reading)


def _layouts(
    finder: Finder, sheet: Sheet, head: Sequence[Row], shape: Shape, reading: TableOptions
) -> Iterator[Layout]:
    for across in (False, True) if len(head) < HEAD_ROWS else (False,):
        rows = list(islice(turned(head), HEAD_ROWS)) if across else head
        if layout := finder(sheet, rows, shape, reading):
            layout = settled(replace(layout, across=across), shape, reading)
            layout = layout if shape.is_log else unfolded(layout, shape, reading)
            if all(key in layout.found for key in shape.keys):
                yield layout


def _stress_header(sheet: Sheet, head: Sequence[Row], shape: Shape, reading: TableOptions) -> Layout | None:
    """A wide table's lives may stand under headers that do not name them."""
    return _header(sheet, head, replace(shape, keys=shape.keys[:1], others=shape.roles[1:]), reading)


def _check_roles(shape: Shape, reading: TableOptions) -> None:
    plain = [role for role in shape.roles if role not in (*EXPORTED, "last_temperature")]
    measured = [role for role in plain if role in UNITS]
    kinds = [role for role in plain if role in ("ratio", "sensor")]
    for flag, given, roles in (
        ("--column", reading.columns, plain),
        ("--unit", reading.units, measured),
        ("--only", reading.only, kinds),
    ):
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


def _claims(
    row: Sequence[str], shape: Shape, reading: TableOptions, loosely: bool = False
) -> dict[str, list[int]]:
    texts = [
        "" if STARTS_AS_NUMBER(cell) and not cell.rstrip(")] ")[-1].isalpha() else cell
        for cell in row[:HEAD_COLUMNS]
    ]
    found = candidates(texts, shape.roles, reading.columns, loosely=loosely)
    if loosely and "sensor" in found and "temperature" not in found:
        values = [at for at, text in enumerate(texts) if parse_header(text).words in _VALUE_HEADERS]
        found |= {"temperature": values} if values else {}
    if "time" not in found and "date" in found:
        found["time"] = found.pop("date")
    return found


def _header(
    sheet: Sheet, head: Sequence[Row], shape: Shape, reading: TableOptions, loosely: bool = False
) -> Layout | None:
    """The row that names most, of those above the first row of numbers."""
    if any(BY_NUMBER(name) for name in reading.columns.values()):  # which any row would satisfy
        head = head[_header_by_shape(head) :]
    best = None
    for line, row in head:
        if best and _has_numbers(row, best.found, shape):
            break
        found = _claims(row, shape, reading, loosely)
        complete = all(key in found for key in shape.keys)
        if complete and _has_numbers(row, found, shape):
            if all(BY_NUMBER(reading.columns.get(key, "")) for key in shape.keys):
                return Layout(sheet, [""] * len(row), 0, line - 1, found)
        elif best and best.last_header_line == best.header_line and _continues(row, best, shape):
            header = _with_units(best.header, row)
            # A unit can tell two columns apart, but cannot take a column's role away.
            claims = _claims(header, shape, reading, loosely)
            best = Layout(sheet, header, best.header_line, line, best.found | claims)
        elif complete and (not best or len(found) >= len(best.found)):
            best = Layout(sheet, row, line, line, found)
    return best


def _header_by_shape(head: Sequence[Row]) -> int:
    """The index of the first of the one or two rows of words that cover the columns of numbers.

    With no such row, it is that of the first row of numbers.
    """
    numbers = [
        frozenset(at for at, cell in enumerate(row[:HEAD_COLUMNS]) if STARTS_AS_NUMBER(cell))
        for _, row in head
    ]
    rows_with = Counter(filter(None, numbers))
    usual = max(rows_with, key=lambda places: rows_with[places] * len(places) ** 2, default=frozenset())
    first = numbers.index(usual) if head else 0
    while first and len(numbers[first - 1] & usual) > len(usual) / 2:
        first -= 1
    above = [at for at in range(first) if "".join(head[at][1]).strip()]
    if not above or not _covers(head[above[-1]][1], usual):
        return first
    last = above[-1]
    are_units = all(len(cell.strip()) <= _LONGEST_UNIT for cell in head[last][1])
    return (
        last - 1
        if last and are_units and not numbers[last - 1] and _covers(head[last - 1][1], usual)
        else last
    )


def _covers(row: Sequence[str], places: frozenset[int]) -> bool:
    over = filled([cell for at, cell in enumerate(row) if at in places])
    return 2 * len(over) > len(places) or len(filled(row)) > 1


def _with_units(names: Sequence[str], units: Sequence[str]) -> list[str]:
    pairs = zip_longest(names, (_ENCLOSED.sub(r"\1", unit.strip()) for unit in units), fillvalue="")
    return [f"{name.strip()} ({unit})" if words_of(unit) else name for name, unit in pairs]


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
    one_word_each = sum(map(bool, row)) > 1 and all(len(cell.split()) <= 1 for cell in under)
    return has_unit or one_word_each or is_unit_row(under, shape.keys)


def _has_numbers(row: Sequence[str], found: dict[str, list[int]], shape: Shape) -> bool:
    cells = [row[at] for key in shape.keys for at in found[key] if at < len(row)]
    # 10^3 beside MPa is a unit.
    in_units = any(not STARTS_AS_NUMBER(cell) and is_unit_row([cell], shape.keys) for cell in cells)
    return any(map(STARTS_AS_NUMBER, cells)) and not in_units


def _no_table(path: Path, heads: Sequence[Sequence[Row]], shape: Shape, reading: TableOptions) -> InputError:
    """It names the columns that stand over the numbers."""
    tables = [[row for _, row in head[_header_by_shape(head) :] if "".join(row).strip()] for head in heads]
    if not any(tables):
        needed = all_of(map(advice.role_name, shape.keys))
        return InputError(
            say("{path} is empty: give a table with columns of {needed}.", path=path, needed=needed)
        )
    headers = [rows[:2] for rows in tables if rows]
    merged = [
        rows[0] if any(map(STARTS_AS_NUMBER, rows[-1])) else _with_units(*rows) if rows[1:] else rows[0]
        for rows in headers
    ]
    rows = [*merged, *(each[-1] for each in headers)]
    header = max(rows, key=lambda row: len(_claims(row, shape, reading, True)))
    found = _claims(header, shape, reading, True)
    missing = [key for key in shape.keys if key not in found] or [*shape.keys]
    problem = say(
        "{path} has no column of {missing} among {headers}.",
        path=path,
        missing=any_of(map(advice.role_name, missing)),
        headers=listed(header),
    )
    options = [advice.column(role) for role in missing]
    unit = units_among("time", (word for at in found.get("time", ()) for word in words_of(header[at])))
    is_clock = any(":" in cell for rows in tables for row in rows[-1:] for cell in row)
    if "time" in shape.keys and not ("time" in reading.units or unit or is_clock):
        options.append(advice.any_unit("time"))
    remedy = say("Say which it is with {options}.", options=all_of(options))
    if "force" in missing:
        stress = say("If it gives a stress and no force, use {option}.", option=advice.column("stress"))
        remedy = sentences(remedy, stress)
    return InputError(problem, advice.remedy(remedy), advice.NUMBER_FOR_HEADER)
