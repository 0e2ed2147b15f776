"""Rows as an xlsx workbook, in which numbers are numbers, dates are dates and text is text."""

import io
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from itertools import chain, count, islice
from pathlib import Path
from traceback import clear_frames
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from rotabend.campaign.channels import CHANNELS
from rotabend.campaign.columns import COLUMN_NAMES, DATE_COLUMNS, SHEET_NAMES, UTC_OFFSET
from rotabend.export.rows import Rows, utc_offset_h
from rotabend.language.language import Language
from rotabend.support.scratch import scratch_beside

SheetRow = Sequence[str | float | None]

MAX_SHEET_ROWS = 1_048_576
_WIDEST = 50
_MOST_LINES = 8
_LINE_POINTS = 15
_DATE_WIDTH = 19
# Excel shows these with the reader's own decimal and thousands marks. Other columns are text.
_FORMATS = {
    **dict.fromkeys(("block", "motor_on", UTC_OFFSET), "General"),
    **dict.fromkeys(
        ("cycles", "cycles_missed_max", "duration_s", "first_test_cycles", "last_test_cycles"), "#,##0"
    ),
    **dict.fromkeys(("stress_mpa", "first_test_mpa", "elapsed_s"), "0.0"),
    **dict.fromkeys((str(channel.export_column) for channel in CHANNELS), "0.0"),
    **dict.fromkeys(("diameter_mm", "mass_kg"), "0.00#"),
}
_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4})|[\x00-\x08\x0b-\x1f\ufffe\uffff]")


class _Sheet(Worksheet):  # type: ignore[misc]
    @staticmethod
    def _escape_control_characters(data: str) -> str:
        """XlsxWriter's own misses an escape that overlaps another, as in _x005F_x000D_."""
        return _ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", data)


class _ExactFloat(float):
    """XlsxWriter would keep 16 digits, and a float needs 17 to come back the same."""

    def __format__(self, _: str) -> str:
        return repr(self).upper()


def write_workbook(
    path: Path,
    tables: Mapping[str, tuple[Sequence[str], Rows]],
    language: Language,
    more_sheets: Callable[[Any], None] = lambda _: None,
) -> None:
    """A sheet for each table. One too long for Excel goes on in sheets named `log 2`, `log 3` and so on."""
    packed = io.BytesIO()
    with scratch_beside(path.with_suffix("")) as spool:
        spool.mkdir()
        book = Workbook(packed, {"constant_memory": True, "tmpdir": str(spool), "use_zip64": True})
        for name, (columns, rows) in tables.items():
            rest = iter(rows)
            for part in count(1):
                first = list(islice(rest, 1))
                if part > 1 and not first:
                    break
                title = language.text(SHEET_NAMES[name])
                if part > 1:
                    title += f" {part}"
                sheet = add_sheet(book, title)
                _fill(book, sheet, columns, chain(first, islice(rest, MAX_SHEET_ROWS - 2)), language)
        more_sheets(book)
        try:
            book.close()
        except FileCreateError as error:
            clear_frames(error.args[0].__traceback__)  # its open zip file must go before `packed` does
            raise error.args[0] from error
    path.write_bytes(packed.getbuffer())


def add_sheet(book: Any, name: str) -> Any:
    """A new sheet, on which any text can be written."""
    return book.add_worksheet(name, _Sheet)


def write_rows(book: Any, sheet: Any, rows: Iterable[SheetRow], language: Language, first: int = 0) -> int:
    """Write from row `first` down, with the first as a heading. Returns the number of the next free row."""
    plain = {"valign": "top", "align": "left"}
    heading = book.add_format({**plain, "bold": True, "bottom": 1, "text_wrap": True})
    words = book.add_format({**plain, "text_wrap": True, "num_format": "@"})
    number = book.add_format(plain)
    line = first
    text_style = heading
    for row in rows:
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(line, column, language.text(cell), text_style)
            elif cell is not None and math.isfinite(cell):
                sheet.write_number(line, column, cell, number)
        line += 1
        text_style = words
    return line


def _fill(book: Any, sheet: Any, columns: Sequence[str], rows: Rows, language: Language) -> None:
    """Excel's dates have no zone, so a last column gives the offset that a row's dates are in."""
    headers = [language.text(COLUMN_NAMES[column]) for column in (*columns, UTC_OFFSET)]
    widths = [len(header) + 5 for header in headers]  # with room for the filter's button
    day = language.conventions.day.replace("%Y", "yyyy").replace("%m", "mm").replace("%d", "dd")
    by_column = _FORMATS | dict.fromkeys(DATE_COLUMNS, f"{day} hh:mm:ss")
    formats = [by_column.get(column) for column in (*columns, UTC_OFFSET)]
    styles = []
    for at, (header, cell_format) in enumerate(zip(headers, formats, strict=True)):
        # The indent keeps a header clear of that button.
        placed = {"valign": "top", "align": "left", "indent": 1}
        if cell_format:
            placed = {"valign": "top", "align": "right", "indent": 2}
        sheet.write_string(0, at, header, book.add_format({**placed, "bold": True, "bottom": 1}))
        styles.append(
            book.add_format({**placed, "num_format": cell_format or "@", "text_wrap": not cell_format})
        )
    line = 0
    for line, row in enumerate(rows, 1):
        first_date = None
        height = 1
        for at, cell in enumerate(row):
            width = 0
            if isinstance(cell, datetime):
                if first_date is None:
                    first_date = cell
                width = _DATE_WIDTH
                without_zone = cell.astimezone(first_date.tzinfo).replace(tzinfo=None)
                sheet.write_datetime(line, at, without_zone, styles[at])
            elif isinstance(cell, int | float):
                width = len(f"{cell:,.0f}") + 2
                if type(cell) is float:
                    cell = _ExactFloat(cell)
                sheet.write_number(line, at, cell, styles[at])
            elif cell:
                cell = language.text(cell)
                width = len(cell)
                height = max(height, sum(len(part) // _WIDEST + 1 for part in cell.splitlines()))
                sheet.write_string(line, at, cell, styles[at])
            widths[at] = max(widths[at], width + 4)
        if height > 1:  # LibreOffice would not fit the row to its text
            sheet.set_row(line, _LINE_POINTS * min(height, _MOST_LINES))
        if first_date:
            sheet.write_number(line, len(columns), utc_offset_h(first_date), styles[-1])
    for at, width in enumerate(widths):
        sheet.set_column(at, at, min(width, _WIDEST + 4))
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, line, len(columns))
