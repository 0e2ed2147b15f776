"""The sheets of an xlsx, ods or xls file."""

import io
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import cache, partial
from pathlib import Path

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    MergedCellsNotSupported,
    SheetVisibleEnum,
)

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.tables import advice
from rotabend.tables.packing import Rows, looked_over
from rotabend.tables.rows import Merged, Row, Sheet, Stored


def workbook_sheets(path: Path, raw: bytes, wanted: str | None) -> list[Sheet]:
    """The sheet named, or else all that are not hidden."""
    with _undamaged(path):
        raw, looked = looked_over(path, raw) if raw.startswith(b"PK") else (raw, {})
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))

    @cache
    def load(name: str) -> CalamineSheet:
        with _undamaged(path):
            try:
                return book.get_sheet_by_name(name, load_merged_cells=True)
            except MergedCellsNotSupported:  # an ods file
                return book.get_sheet_by_name(name, load_merged_cells=False)

    def rows(name: str) -> Iterator[Row]:
        lines = looked.get(name, Rows()).lines
        return ((lines.get(number, number), row) for number, row in _rows(load(name)))

    if wanted is None:
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
    else:
        names = [name for name in book.sheet_names if name.strip().casefold() == wanted.strip().casefold()]
    if not names:
        choices = ", ".join(map(repr, book.sheet_names))
        raise InputError(
            say("{path} shows no such sheet: its sheets are {sheets}.", path=path, sheets=choices),
            advice.choose(advice.sheet()),
        )
    return [
        Sheet(partial(rows, name), name=name, hidden=frozenset(looked.get(name, Rows()).hidden))
        for name in names
    ]


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    """The rows begin at the sheet's first, but the cells at the first column that is in use."""
    if sheet.start is None:
        return
    tall = defaultdict(list)
    for (top, left), (bottom, _) in _merged_ranges(sheet):
        if bottom > top and left >= sheet.start[1]:
            tall[top].append((left - sheet.start[1], bottom))
    merging: dict[int, tuple[int, Merged]] = {}
    for index, values in enumerate(sheet.iter_rows()):
        row = [_text(cell) for cell in values]
        for at, (bottom, blank) in merging.items():
            if index <= bottom and not row[at]:
                row[at] = blank
        for at, bottom in tall.get(index, ()):
            if at < len(row):
                merging[at] = bottom, Merged()
                merging[at][1].above = row[at]
        yield index + 1, row


def _merged_ranges(sheet: CalamineSheet) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    try:
        return sheet.merged_cell_ranges
    except MergedCellsNotSupported:
        return []


@contextmanager
def _undamaged(path: Path) -> Iterator[None]:
    try:
        yield
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise InputError(
            say(
                "{path} is damaged, has a password or is not a workbook: save the sheet as CSV or xlsx.",
                path=path,
            )
        ) from error


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell)
    if isinstance(cell, int | float):
        return Stored(repr(cell).removesuffix(".0"))
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell)
