"""A file as rows of text: each sheet of a workbook, or each way of splitting a text file."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from rotabend.campaign.columns import SPECIMEN_COLUMNS
from rotabend.errors import InputError
from rotabend.language.numbers import format_count
from rotabend.support.files import decode, is_database

MAX_BYTES = 500_000_000
MAX_ROWS = 10_000_000
_WORKBOOKS = (b"PK\3\4", b"\xd0\xcf\x11\xe0")  # xlsx and ods are zip files; xls is an OLE file
_INVISIBLE = "\ufeff\u200b\x1a"
_EXPORT = tuple(mark.join(SPECIMEN_COLUMNS) for mark in ",;")

Row = tuple[int, list[str]]  # with its number in the file


class Stored(str):
    """A number that a workbook holds as a number, so that its point is certainly a decimal point."""

    __slots__ = ()


class Merged(str):
    """A blank that a workbook shows as part of the cell above."""

    above: str = ""


class Unsplit(str):
    """Stands for a line whose quotes do not pair up."""

    __slots__ = ()


@dataclass(frozen=True)
class Sheet:
    rows: Callable[[], Iterator[Row]]
    name: str = ""  # in a workbook
    delimiter: str = ""  # in a text file


def open_sheets(path: Path, wanted: str | None) -> list[Sheet]:
    """The kind of file is told by its contents, whatever its name."""
    raw = _contents(path)
    if raw.startswith(_WORKBOOKS):
        from rotabend.tables.workbook import workbook_sheets

        return workbook_sheets(path, raw, wanted)
    if wanted is not None:
        raise InputError(f"{path} is a text file, with no sheets: leave out --sheet.")
    if "\0" in (text := decode(raw).rstrip("\0")):
        raise InputError(f"{path} is not a table or a campaign: save the sheet as CSV or xlsx.")
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise InputError(f"{path} is over the limit of {format_count(MAX_ROWS)} rows: give a part of it.")
    if not text.startswith(_EXPORT):  # there, they are as the user typed them
        for character in _INVISIBLE:
            text = text.replace(character, "")
    start, utf8 = text[:100_000], text.encode(errors="replace")
    padded = re.match(r'[^\r\n]*[,;] +"', start) is not None
    splits = [Sheet(partial(_split, utf8, mark, padded), delimiter=mark) for mark in "\t;,|" if mark in start]
    gaps = () if splits and _never_spaced(start) else (r"\s{2,}", r"\s+")
    return [*splits, *(Sheet(partial(_aligned, utf8, gap), delimiter=" ") for gap in gaps)]


def _never_spaced(text: str) -> bool:
    """Whether the rows of numbers show that a header's spaces part only its words."""
    rows = [line for line in text.splitlines() if len(re.findall(r"\d+", line)) > 1]
    return 2 * sum(";" in line or len(line.split()) == 1 for line in rows) > len(rows)


def _contents(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            if path.stat().st_size > MAX_BYTES or len(raw := file.read(MAX_BYTES + 1)) > MAX_BYTES:
                raise InputError(f"{path} is over the limit of {MAX_BYTES // 10**6} MB: give a part of it.")
    except OSError as error:
        raise InputError(f"Cannot read {path} ({error.strerror or error}): check its name.") from error
    if path.is_file() and is_database(path):
        raise InputError(f"{path} is a campaign: give a table, such as `rotabend export` writes.")
    return raw


def _lines(utf8: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8", newline="")


def _split(utf8: bytes, delimiter: str, padded: bool) -> Iterator[Row]:
    reader = csv.reader(_lines(utf8), delimiter=delimiter, skipinitialspace=padded, strict=True)
    last = 0
    while True:
        try:
            for row in reader:
                yield last + 1, row
                last = reader.line_num
            return
        except csv.Error:  # harmless in a title, so the caller decides
            yield last + 1, [Unsplit()]
            last = reader.line_num


def _aligned(utf8: bytes, gap: str) -> Iterator[Row]:
    split = re.compile(gap).split
    return enumerate((split(line.strip()) for line in _lines(utf8)), 1)
