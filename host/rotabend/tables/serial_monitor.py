"""What an Arduino's serial monitor shows, as a table: with its time stamps, or with a label on each value."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from rotabend.tables.headers import candidates, parse_header, speaks_of
from rotabend.tables.layout import HEAD_ROWS
from rotabend.tables.rows import STARTS_AS_NUMBER, Row, Sheet
from rotabend.tables.units import UNITS, units_among
from rotabend.tables.vocabulary import words_of

# The Arduino IDE's stamp, or another terminal's before a label.
_STAMP = re.compile(
    r"\s*(?:\[?((?:\d{4}-\d\d-\d\d[ T])?\d\d:\d\d:\d\d)(?:[.:](\d{1,6}))?"
    r"(?: ?-> ?|\] ?|[ :>-]+(?=[^\W\d][^:=,;\t]*[:=])))?(.*)",
    re.DOTALL,
)
_LABELLED = re.compile(
    r"([^\W\d][\w ()\[\]°º]{0,30}?)\s*(?:[:=]| is | é )\s*(-?\d++(?:[.,]\d++)?+(?!:)|nan)"
    r" ?([°º*]? ?[^\W\d]{1,8}+(?![\w ]*[:=(])|[°º*] ?[CF]|(?:ms|s|min|C|F)(?= )|%)?",
)
_STAMPS = "Timestamp (hh:mm:ss)"

Line = tuple[int, str, str]  # its number, its stamp and the rest


def as_table(sheet: Sheet) -> Sheet | None:
    """None for any other text."""
    head = list(islice(_lines(sheet), HEAD_ROWS))
    stamped = 2 * sum(bool(stamp) for _, stamp, _ in head) > len(head)
    labelled = [_values(text) for _, _, text in head if _LABELLED.match(text)]
    names = [name for values in labelled for name in values]
    header = [name for name in dict.fromkeys(names) if names.count(name) > 2]
    if 2 * len(labelled) > len(head) and any(speaks_of(parse_header(name), "temperature") for name in header):
        rows = partial(_labelled_rows, sheet, header)
    elif stamped:
        header, rows = _plain(sheet, head)
    else:
        return None
    times = candidates(header, ["time"], {}).get("time", [])
    needs_stamps = stamped and not any(units_among("time", words_of(header[at])) for at in times)

    def table() -> Iterator[Row]:
        body = ((line, cells + [stamp] * needs_stamps) for line, stamp, cells in rows())
        return chain([(0, header + [_STAMPS] * needs_stamps)], body)

    return replace(sheet, rows=table, delimiter=",", from_serial_monitor=True)


def _lines(sheet: Sheet) -> Iterator[Line]:
    for number, line in enumerate(sheet.lines(), 1):
        if (parts := _STAMP.match(line)) and parts[3].strip():
            yield number, f"{parts[1]}.{parts[2] or 0}" if parts[1] else "", parts[3].strip()


def _values(text: str) -> dict[str, str]:
    found = _LABELLED.findall(text[:1000])
    return {
        f"{name.strip()} ({unit.strip()})" if unit else name.strip(): value for name, value, unit in found
    }


def _labelled_rows(sheet: Sheet, header: list[str]) -> Iterator[tuple[int, str, list[str]]]:
    """One reading may take several lines: it ends where a label comes again."""
    start, at, reading = 0, "", dict[str, str]()
    for line, stamp, text in _lines(sheet):
        values = {name: value for name, value in _values(text).items() if name in header}
        if not values:
            yield line, "", ["# " + text]
            continue
        if reading and (reading.keys() & values or header[0] in values):
            yield start, at, [reading.get(name, "") for name in header]
            reading = {}
        start, at = (start, at) if reading else (line, stamp)
        reading |= values
    yield start, at, [reading.get(name, "") for name in header]


def _plain(sheet: Sheet, head: list[Line]) -> tuple[list[str], partial[Iterator[tuple[int, str, list[str]]]]]:
    """Values with no labels, under a header or none. One value alone is the temperature."""
    texts = [text for _, _, text in head]
    numeric = [text for text in texts if STARTS_AS_NUMBER(text)] or texts
    usual = numeric[len(numeric) // 2]
    alone = re.fullmatch(r"-?\d+(?:\.\d+)? ?(\D*)", usual)
    mark = next((mark for mark in "\t;," if mark in usual), "\t" if alone else None)
    width = len(usual.split(mark))
    above = [text.split(mark) for text in texts[: texts.index(usual)] if not STARTS_AS_NUMBER(text)]
    headers = [row for row in above if len(row) == width and candidates(row, list(UNITS), {}, loosely=True)]
    header = headers[-1] if headers else ["Temperature"] if alone else [""] * width
    return header, partial(_plain_rows, sheet, mark, header)


def _plain_rows(sheet: Sheet, mark: str | None, header: list[str]) -> Iterator[tuple[int, str, list[str]]]:
    for line, stamp, text in _lines(sheet):
        cells = text.split(mark)
        if STARTS_AS_NUMBER(text) and len(cells) == len(header):
            yield line, stamp, cells
        elif cells != header:
            yield line, "", ["# " + text]
