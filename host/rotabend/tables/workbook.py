"""The sheets of an xlsx, ods or xls file."""

import io
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import cache, partial
from pathlib import Path
from typing import IO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.tables import advice
from rotabend.tables.rows import MAX_BYTES, Merged, Row, Sheet, Stored

MAX_CELLS = 30_000_000
_XLSX_CELL = re.compile(rb"""r=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>/]*>""")  # an empty one ends in />
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*|/?)>")
_ODS_REPEAT = re.compile(rb"""-repeated=["'](\d{1,18})""")


def workbook_sheets(path: Path, raw: bytes, wanted: str | None) -> list[Sheet]:
    """The sheet named, or else all that are not hidden."""
    with _undamaged(path):
        if raw.startswith(b"PK"):
            _check_size(path, raw)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))

    @cache
    def load(name: str) -> CalamineSheet:
        with _undamaged(path):
            return book.get_sheet_by_name(name)

    def rows(name: str) -> Iterator[Row]:
        return _rows(load(name))

    if wanted is None:
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
    else:
        names = [name for name in book.sheet_names if name.strip().casefold() == wanted.strip().casefold()]
    if not names:
        choices = ", ".join(map(repr, book.sheet_names))
        raise InputError(
            say("{path} shows no such sheet: its sheets are {sheets}.", path=path, sheets=choices),
            advice.remedy(say("Choose one with {option}.", option=advice.sheet())),
        )
    return [Sheet(partial(rows, name), name=name) for name in names]


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    """The rows begin at the sheet's first, but the cells at the first column that is in use."""
    if sheet.start is None:
        return
    tall = defaultdict(list)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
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


def _check_size(path: Path, raw: bytes) -> None:
    """A few kilobytes can unpack to gigabytes, or name a far cell: a sheet is held as a full rectangle."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise InputError(
                say(
                    "{path} unpacks to over the limit of {most} MB: save one sheet of it as CSV.",
                    path=path,
                    most=MAX_BYTES // 10**6,
                )
            )
        if "xl/workbook.bin" in archive.namelist():
            raise InputError(say("{path} is an xlsb workbook: save it as xlsx.", path=path))
        cells = 0
        for member in archive.infolist():
            with archive.open(member) as file:  # which fails if the size was understated
                cells += (_ods_cells if member.filename == "content.xml" else _xlsx_cells)(file)
            if cells > MAX_CELLS:
                raise InputError(
                    say(
                        "{path} spans over the limit of {most:,} cells: copy the table alone to a new file.",
                        path=path,
                        most=MAX_CELLS,
                    )
                )


def _whole_tags(file: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while chunk := file.read(1 << 20):
        whole, bracket, rest = (rest[-4096:] + chunk).rpartition(b">")
        yield whole + bracket


def _xlsx_cells(file: IO[bytes]) -> int:
    height = width = 0
    for chunk in _whole_tags(file):
        if found := _XLSX_CELL.findall(chunk):
            height = max(height, *(int(row) for _, row in found))
            for letters in {letters.upper() for letters, _ in found}:
                width = max(width, sum((code - 64) * 26**at for at, code in enumerate(letters[::-1])))
    return height * width


def _ods_cells(file: IO[bytes]) -> int:
    earlier = height = width = row = column = 0
    for chunk in _whole_tags(file):
        for kind, attributes in _ODS_TAG.findall(chunk):
            times = int(repeat[1]) if (repeat := _ODS_REPEAT.search(attributes)) else 1
            if kind == b"table":
                earlier, height, width, row = earlier + height * width, 0, 0, 0
            elif kind == b"table-row":
                row, column = row + times, 0
            else:
                column += times
                if b"value" in attributes or b"formula" in attributes:
                    height, width = row, max(width, column)
    return earlier + height * width
