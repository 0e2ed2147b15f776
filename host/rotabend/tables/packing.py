"""A zipped workbook, looked over before it is opened: its size, its hidden rows and its far cells.

The library holds a sheet as a full rectangle, so one stray cell in the last row would fill the memory. A
sheet that is mostly gaps is therefore rewritten with the gaps closed, and its rows keep their numbers.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape
from pathlib import Path
from typing import IO

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.tables.rows import MAX_BYTES

MAX_CELLS = 30_000_000
_HARMLESS_CELLS = 200_000
_KEPT_ROWS, _KEPT_COLUMNS = 1000, 52  # merged cells among these stay where they are
_XLSX_CELL = re.compile(rb"""r=["']([A-Za-z]{1,7})(\d{1,10})["']([^<>/]*>)""")  # an empty one ends in />
_XLSX_HIDDEN = re.compile(rb"""<(?:\w+:)?row(?=[^<>]*\shidden=["'](?:1|true))[^<>]*?\sr=["'](\d{1,10})""")
_ATTRIBUTE = re.compile(r"""(\w+)=(["'])(.*?)\2""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*|/?)>")
_ODS_REPEAT = re.compile(rb"""(-repeated=["'])(\d{1,18})""")
_ODS_NAME = re.compile(rb"""table:name=(["'])(.*?)\1""")
_ODS_HIDDEN = re.compile(rb"""visibility=["'](collapse|filter)""")


@dataclass
class Rows:
    """Of one sheet."""

    hidden: set[int] = field(default_factory=set)
    lines: dict[int, int] = field(default_factory=dict)  # by the number that a moved row now has


def looked_over(path: Path, raw: bytes) -> tuple[bytes, dict[str, Rows]]:
    """The file to open, and its sheets' rows by their names."""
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
        names, sheets, cells = _sheet_names(archive), dict[str, Rows](), 0
        changed: dict[str, bytes] = {}
        for member in archive.namelist():
            if member == "content.xml":
                size, changed[member] = _ods_closed_up(archive.read(member), sheets)
            else:
                rows = sheets.setdefault(names.get(member, ""), Rows())
                size, closed = _xlsx_closed_up(archive, member, rows)
                changed |= {member: closed} if closed else {}
            if (cells := cells + size) > MAX_CELLS:
                raise InputError(
                    say(
                        "{path} spans over the limit of {most:,} cells: copy the table alone to a new file.",
                        path=path,
                        most=MAX_CELLS,
                    )
                )
        return (_repacked(archive, changed) if changed else raw), sheets


def _repacked(archive: zipfile.ZipFile, changed: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        for member in dict.fromkeys(archive.namelist()):
            copy.writestr(member, changed.get(member) or archive.read(member))
    return packed.getvalue()


def _sheet_names(archive: zipfile.ZipFile) -> dict[str, str]:
    """Of an xlsx file, by member."""

    def tags(member: str, tag: str) -> Iterator[dict[str, str]]:
        text = archive.read(member).decode(errors="replace") if member in archive.namelist() else ""
        for found in re.findall(rf"<(?:\w+:)?{tag}\s[^<]*", text):
            yield {name: unescape(value) for name, _, value in _ATTRIBUTE.findall(found)}

    targets = {
        each.get("Id"): each.get("Target", "") for each in tags("xl/_rels/workbook.xml.rels", "Relationship")
    }
    return {
        posixpath.join("/xl", targets.get(each.get("id"), ""))[1:]: each.get("name", "")
        for each in tags("xl/workbook.xml", "sheet")
    }


def _xlsx_closed_up(archive: zipfile.ZipFile, member: str, rows: Rows) -> tuple[int, bytes | None]:
    """The cells that the sheet will span, and the sheet if it had to be changed."""
    lines, letters = set[int](), set[bytes]()
    with archive.open(member) as file:  # which fails if the size was understated
        for chunk in _whole_tags(file):
            found = _XLSX_CELL.findall(chunk)
            lines.update(map(int, {line for _, line, _ in found}))
            letters.update(column for column, _, _ in found)
            rows.hidden.update(map(int, _XLSX_HIDDEN.findall(chunk)) if b"hidden" in chunk else ())
    places = {
        column: sum((code - 64) * 26**at for at, code in enumerate(column.upper()[::-1]))
        for column in letters
    }
    spanned = max(lines, default=0) * max(places.values(), default=0)
    if spanned <= max(_HARMLESS_CELLS, 2 * len(lines) * len(places)):
        return spanned, None
    new_line = _closed_up(lines, _KEPT_ROWS)
    new_place = _closed_up(set(places.values()), _KEPT_COLUMNS if len(lines) < _KEPT_ROWS else 0)
    rows.lines = {new: old for old, new in new_line.items()}

    def moved(cell: re.Match[bytes]) -> bytes:
        return b'r="%s%d"%s' % (_letters(new_place[places[cell[1]]]), new_line[int(cell[2])], cell[3])

    return max(new_line.values()) * max(new_place.values()), _XLSX_CELL.sub(moved, archive.read(member))


def _closed_up(numbers: set[int], kept: int) -> dict[int, int]:
    moved, last = {}, 0
    for number in sorted(numbers):
        moved[number] = last = number if number <= kept else last + 1
    return moved


def _letters(place: int) -> bytes:
    return _letters((place - 1) // 26) + bytes([65 + (place - 1) % 26]) if place else b""


def _whole_tags(file: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while chunk := file.read(1 << 20):
        whole, bracket, rest = (rest[-4096:] + chunk).rpartition(b">")
        yield whole + bracket


def _ods_closed_up(content: bytes, sheets: dict[str, Rows]) -> tuple[int, bytes]:
    """A long run of empty rows or cells is cut short."""
    tags = list(_ODS_TAG.finditer(content))
    filled, row_tag = set[int](), 0
    for index, tag in enumerate(tags):
        row_tag = index if tag[1] == b"table-row" else row_tag
        if tag[1] != b"table" and (b"value" in tag[2] or b"formula" in tag[2]):
            filled |= {index, row_tag}
    rows, parts, copied = Rows(), [], 0
    earlier = height = width = row = column = skipped = 0
    for index, tag in enumerate(tags):
        written = times = int(repeat[2]) if (repeat := _ODS_REPEAT.search(tag[2])) else 1
        if index not in filled and written > _KEPT_COLUMNS:
            times = _KEPT_COLUMNS
            parts += [content[copied : tag.start()], _ODS_REPEAT.sub(rb"\g<1>%d" % times, tag[0])]
            copied = tag.end()
        if tag[1] == b"table":
            name = _ODS_NAME.search(tag[2])
            rows = sheets.setdefault(unescape(name[2].decode(errors="replace")) if name else "", Rows())
            earlier, height, width, row, skipped = earlier + height * width, 0, 0, 0, 0
        elif tag[1] == b"table-row":
            own = range(row + 1, row + 1 + min(times, _HARMLESS_CELLS)) if index in filled else ()
            rows.lines |= {number: number + skipped for number in own if skipped}
            rows.hidden.update(number + skipped for number in own if _ODS_HIDDEN.search(tag[2]))
            row, column, skipped = row + times, 0, skipped + written - times
        else:
            column += times
            if index in filled:
                height, width = row, max(width, column)
    return earlier + height * width, b"".join([*parts, content[copied:]])
