"""How a text file's lines are parted into cells. Only the numbers decide it, never a word or an option."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from rotabend.tables.rows import STARTS_AS_NUMBER, Row, Unsplit

_MARKS = "\t;|,"  # the comma is last, since it also stands in numbers
_WIDE_GAP, _ANY_GAP = re.compile(r"\S+(?: \S+)*"), re.compile(r"\S+(?: [(\[][^)\]]*[)\]])*")
_CLOCK = r"\d+:\d\d(:\d\d)?([.,]\d+)?"
_VALUE = re.compile(
    rf"[\s'\"=>≥±+/−-]*(\d{{1,4}}[-./]\d\d?[-./]\d{{1,4}}([ T]+{_CLOCK}\S*)?|{_CLOCK}"
    r"|(?=[.,]?\d)(\d{1,3}([\s'.,]\d{3})+|\d*)([.,]\d*)?(\s*([eE][-+]?|[x×·*]\s*10\^?|\^)\d+)?)[^\d\t;|,]*"
).fullmatch
_GLUED = re.compile(r"[\t;|]\s*\S|\d\s+[-+]?\d").search
_SAMPLE_LINES = 300

Splitter = Callable[[bytes], Iterator[Row]]


def separator_of(start: str) -> tuple[str, Splitter]:
    """The first mark that parts most rows of numbers into whole values. A space means aligned columns."""
    lines = start.splitlines()[-_SAMPLE_LINES:]  # the titles are at the other end
    sample = "\n".join(lines).encode(errors="replace")
    padded = re.match(r'[^\r\n]*[,;] +"', start) is not None
    splitters = {mark: partial(by_mark, mark, padded) for mark in _MARKS if mark in start}
    parted = {mark: sum(_is_parted(row) for _, row in split(sample)) for mark, split in splitters.items()}
    spans, gap = max(
        ((_column_spans(lines, gap), gap) for gap in (_WIDE_GAP, _ANY_GAP)), key=lambda each: len(each[0])
    )
    most = max(len(spans), *parted.values(), 0)
    for mark, count in parted.items():
        if count >= 0.6 * most:
            return mark, splitters[mark]
    return " ", partial(_aligned, gap, spans)


def lines_of(utf8: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8", newline="")


def by_mark(mark: str, padded: bool, utf8: bytes) -> Iterator[Row]:
    reader = csv.reader(lines_of(utf8), delimiter=mark, skipinitialspace=padded, strict=True)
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


def _is_parted(row: list[str]) -> bool:
    cells = [cell.strip()[:80] for cell in row[:100] if cell.strip()]
    others = [cell for cell in cells if not _VALUE(cell)]
    glued = any(STARTS_AS_NUMBER(cell) and _GLUED(cell) for cell in others)
    return len(cells) > max(len(others), 1) and not glued


def _column_spans(lines: list[str], gap: re.Pattern[str]) -> list[list[tuple[int, int]]]:
    """Where the cells stand, in each row of numbers that has the usual width."""
    rows = [list(gap.finditer(line[:2000])) for line in lines]
    rows = [row for row in rows if _is_parted([cell[0] for cell in row])]
    rows = [row for row in rows if 2 * sum(bool(_VALUE(cell[0][:80])) for cell in row) >= len(row)]
    widths = Counter(map(len, rows)).most_common(1)
    return [[cell.span() for cell in row] for row in rows if len(row) == widths[0][0]]


def _aligned(gap: re.Pattern[str], spans: list[list[tuple[int, int]]], utf8: bytes) -> Iterator[Row]:
    width = len(spans[0]) if spans else 0
    for number, line in enumerate(lines_of(utf8), 1):
        cells = gap.findall(line)
        if len(commented := _commented_header([line])) > 1:
            cells = commented
        elif spans and len(cells) != width and not any(STARTS_AS_NUMBER(cell) for cell in cells[:width]):
            fitting = (each for other in (_WIDE_GAP, _ANY_GAP) if len(each := other.findall(line)) == width)
            cells = next(fitting, []) or _by_position(line, spans)
        yield number, cells or [""]


def _by_position(line: str, spans: list[list[tuple[int, int]]]) -> list[str]:
    """A header of several words: each goes to the numbers that it stands over, or that it runs on from."""
    starts, ends = (
        [{span[side] for span in column} for column in zip(*spans, strict=True)] for side in (0, 1)
    )
    cells: list[list[str]] = [[] for _ in starts]
    for word in re.finditer(r"\S+", line):
        if sum(map(len, starts)) <= sum(map(len, ends)):  # aligned on the left
            at = sum(min(each) < word.end() for each in starts[1:])
        else:
            at = sum(max(each) <= word.start() for each in ends[:-1])
        cells[at].append(word[0])
    return [" ".join(words) for words in cells]


def _commented_header(row: list[str]) -> list[str]:
    """A header in a comment may be parted otherwise than the numbers below it."""
    return re.split("[,;]", row[0].strip()) if row[0].startswith("#") else row
