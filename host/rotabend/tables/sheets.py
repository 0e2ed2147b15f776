"""A file as rows of text: each sheet of a workbook, or the one of a text file."""

import re
from functools import partial
from pathlib import Path

from rotabend.campaign.columns import exported_header
from rotabend.errors import InputError
from rotabend.language.message import Message, by_face, say
from rotabend.support.files import decode, is_database
from rotabend.support.os_errors import os_reason
from rotabend.tables import advice
from rotabend.tables.rows import MAX_BYTES, Sheet
from rotabend.tables.separators import Splitter, by_mark, lines_of, separator_of

MAX_ROWS = 10_000_000
_WORKBOOKS = (b"PK\3\4", b"\xd0\xcf\x11\xe0")  # xlsx and ods are zip files; xls is an OLE file
_STRAY_NULS = 3  # an EMIC tensile machine writes one
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))


def open_sheets(path: Path, wanted: str | None, most_rows: int = 0) -> list[Sheet]:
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
    most_rows = most_rows or MAX_ROWS
    if max(text.count("\n"), text.count("\r")) > most_rows:
        raise InputError(too_many_rows(path, most_rows))
    first_line = text[:1000].partition("\n")[0].strip()
    if exported_header(re.split("[,;]", first_line)):  # whose text stays as the user typed it
        mark = ";" if ";" in first_line else ","
        split: Splitter = partial(by_mark, mark, False)
    else:
        text = text.translate(_INVISIBLE) if any(chr(each) in text for each in _INVISIBLE) else text
        mark, split = separator_of(text[:200_000])
    utf8, cut = text.encode(errors="replace"), not text.endswith(("\n", "\r"))
    return [Sheet(partial(split, utf8), delimiter=mark, lines=partial(lines_of, utf8), ends_mid_line=cut)]


def too_many_rows(path: Path, most: int) -> Message:
    return say("{path} is over the limit of {most:,} rows: give a part of it.", path=path, most=most)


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
