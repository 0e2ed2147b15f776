"""A file as rows of text: each sheet of a workbook, or each way of splitting a text file."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from rotabend.campaign.columns import exported_header
from rotabend.errors import InputError
from rotabend.language.message import Message, by_face, say
from rotabend.support.files import decode, is_database
from rotabend.support.os_errors import os_reason
from rotabend.tables import advice
from rotabend.tables.rows import MAX_BYTES, Row, Sheet, Unsplit

MAX_ROWS = 10_000_000
_WORKBOOKS = (b"PK\3\4", b"\xd0\xcf\x11\xe0")  # xlsx and ods are zip files; xls is an OLE file
_STRAY_NULS = 3  # an EMIC tensile machine writes one
_INVISIBLE = "\ufeff\u200b\x1a"


def open_sheets(path: Path, wanted: str | None) -> list[Sheet]:
    """The kind of file is told by its contents, whatever its name."""
    raw = _contents(path)
    if raw.startswith(_WORKBOOKS):
        from rotabend.tables.workbook import workbook_sheets  # only a workbook needs its library

        return workbook_sheets(path, raw, wanted)
    if wanted is not None:
        raise InputError(
            say("{path} is a text file, with no sheets.", path=path),
            advice.remedy(say("Leave out {option}.", option=advice.sheet())),
        )
    text = decode(raw).rstrip("\0")
    if text.count("\0") <= min(_STRAY_NULS, text.count("\n") // 10):
        text = text.replace("\0", "")
    if "\0" in text:
        raise InputError(
            say("{path} is not a table or a campaign: save the sheet as CSV or xlsx.", path=path)
        )
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise InputError(too_many_rows(path, MAX_ROWS))
    first_line = text[:1000].partition("\n")[0].strip()
    if exported_header(re.split("[,;]", first_line)) is None:  # in an export they are as the user typed them
        for character in _INVISIBLE:
            text = text.replace(character, "")
    start, utf8 = text[:100_000], text.encode(errors="replace")
    padded = re.match(r'[^\r\n]*[,;] +"', start) is not None
    sheet = partial(Sheet, lines=partial(_lines, utf8), ends_mid_line=not text.endswith(("\n", "\r")))
    splits = [sheet(partial(_split, utf8, mark, padded), delimiter=mark) for mark in "\t;,|" if mark in start]
    gaps = () if splits and _never_spaced(start) else (r"\s{2,}", r"\s+")
    return [*splits, *(sheet(partial(_aligned, utf8, gap), delimiter=" ") for gap in gaps)]


def too_many_rows(path: Path, most: int) -> Message:
    return say("{path} is over the limit of {most:,} rows: give a part of it.", path=path, most=most)


def _never_spaced(text: str) -> bool:
    """Whether the rows of numbers show that a header's spaces part only its words."""
    rows = [line for line in text.splitlines() if len(re.findall(r"\d+", line)) > 1]
    return 2 * sum(";" in line or len(line.split()) == 1 for line in rows) > len(rows)


def _contents(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            if path.stat().st_size > MAX_BYTES or len(raw := file.read(MAX_BYTES + 1)) > MAX_BYTES:
                raise InputError(
                    say(
                        "{path} is over the limit of {most} MB: give a part of it.",
                        path=path,
                        most=MAX_BYTES // 10**6,
                    )
                )
    except OSError as error:
        raise InputError(
            say("Cannot read {path} ({reason}): check its name.", path=path, reason=os_reason(error))
        ) from error
    if path.is_file() and is_database(path):
        raise InputError(
            say("{path} is a campaign.", path=path),
            by_face(
                terminal=say("Give a table, such as `rotabend export` writes."),
                window=say("Give a table, such as File ▸ Export writes."),
            ),
        )
    return raw


def _lines(utf8: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8", newline="")


def _split(utf8: bytes, delimiter: str, padded: bool) -> Iterator[Row]:
    reader = csv.reader(_lines(utf8), delimiter=delimiter, skipinitialspace=padded, strict=True)
    last = 0
    while True:
        try:
            for row in reader:
                yield last + 1, _commented_header(row) if len(row) == 1 else row
                last = reader.line_num
            return
        except csv.Error:  # harmless in a title, so the caller decides
            yield last + 1, [Unsplit()]
            last = reader.line_num


def _aligned(utf8: bytes, gap: str) -> Iterator[Row]:
    split = re.compile(gap).split
    for number, line in enumerate(_lines(utf8), 1):
        commented = _commented_header([line])
        yield number, commented if len(commented) > 1 else split(line.strip())


def _commented_header(row: list[str]) -> list[str]:
    """A header in a comment may be parted otherwise than the numbers below it."""
    return re.split("[,;]", row[0].strip()) if row[0].startswith("#") else row
