"""The rows below a header: which hold measurements, and which are comments, statistics or faults."""

import re
from collections.abc import Iterator

from rotabend.errors import InputError
from rotabend.language.message import advised, say
from rotabend.tables.columns import Columns
from rotabend.tables.content import filled
from rotabend.tables.description import RowAside, numbered
from rotabend.tables.headers import candidates
from rotabend.tables.layout import Shape
from rotabend.tables.rows import STARTS_AS_NUMBER, Row, Unsplit
from rotabend.tables.units import units_among
from rotabend.tables.vocabulary import is_summary, meaning, words_of

_FIGURES = re.compile(r"[\d.,]")
_SPREADSHEET_ERROR = re.compile(r"#[^\s#]+[!?]|#N/[AD]|#NV|#+$").match


def measurements(columns: Columns, shape: Shape) -> Iterator[Row]:
    """The rows of numbers, at the header's width. What else has words in it is noted as passed over."""
    header, keys = columns.layout.header, [columns.places[key] for key in shape.keys]
    width, first, is_log, exported = len(header), keys[0], shape.is_log, columns.exported
    telling = [at for role, at in columns.places.items() if role in (*shape.keys, "cycles", "outcome")]
    comments: list[int] = []
    others: list[int] = []
    titled: list[int] = []
    headers = [header, *columns.layout.header_rows()]  # a machine may write them again for each block
    titles = {_FIGURES.sub("", " ".join(row)).strip(): filled(row) for _, row in columns.layout.titles()}
    label: list[str] = []  # the last row, if it held no number
    for line, row in columns.layout.body():
        if is_log and len(row) == width and row[first][:1].isdigit() and row[0][:1] != "#":
            yield line, row
            continue
        if row and isinstance(row[0], Unsplit):
            raise InputError(
                say("{where}: its quotes do not pair up. Correct or remove them.", where=columns.where(line))
            )
        if not any(map(str.isalnum, "".join(row))):
            continue
        _refuse_swallowed_rows(columns, line, row)
        full = row + [""] * (width - len(row))
        numbers = [bool(STARTS_AS_NUMBER(cell)) for cell in full]
        # Beside a number, #3 is a specimen.
        remark = row[0].lstrip().startswith(("# ", "##", "//") if numbers[first] else ("#", "//"))
        remark = remark and not (len(row) == width and _SPREADSHEET_ERROR(row[0]))
        above, label = label, [] if any(numbers) else [cell for cell in row if cell.strip()]
        if not any(numbers):
            columns.texts += label
        if row in headers[:2] and above and not is_log:
            titled.append(line)
        title = (
            titles.get(_FIGURES.sub("", " ".join(row)).strip(), []) if is_log and not numbers[first] else []
        )
        if row in headers or (remark and not any(numbers)) or filled(row) == title:
            comments.append(line)
            continue
        other_size = "force" in columns and units_among("depth", words_of(" ".join(title)))
        if other_size or (not (remark or any(numbers)) and len(row) > 1 and _is_header(row, shape)):
            raise InputError(
                say("{where}: a second table begins. Give each a file of its own.", where=columns.where(line))
            )
        # Where a statistic's name has a row to itself, its numbers are in the next, with no id or outcome.
        unnamed = all(number or not cell.strip() for cell, number in zip(full, numbers, strict=True))
        summary = _is_summary(full) or (unnamed and bool(above) and all(map(is_summary, above)))
        labelled = (remark or summary) and not exported  # there, any id is an id
        if labelled or not (
            sum(numbers[:width]) > 1 or any(numbers[at] or meaning(full[at]) for at in telling)
        ):
            columns.texts += [cell for cell in row if any(numbers) and any(map(str.isalpha, cell))]
            others.append(line)
            continue
        if "".join(row[width:]).strip() or (columns.layout.sheet.delimiter == " " and len(row) != width):
            raise InputError(
                say(
                    "{where}: {cells} cells under {headers} headers. Give each column a header; "
                    "if numbers hold commas or spaces, separate the cells with semicolons.",
                    where=columns.where(line),
                    cells=len(row),
                    headers=width,
                )
            )
        yield line, full
    columns.description.set_rows_aside(RowAside.COMMENT, comments)
    if titled:
        columns.warn(
            advised(
                say(
                    "The header comes again under a title (line {lines}), and the tables are read as one.",
                    lines=numbered(titled),
                ),
                say("If they are different series, add a column that names them."),
            )
        )
    columns.description.set_rows_aside(RowAside.NO_MEASUREMENT, others)


def _is_header(row: list[str], shape: Shape) -> bool:
    found = candidates(row, shape.roles, {})
    return len(found) > 1 and all(key in found for key in shape.keys)


def _is_summary(row: list[str]) -> bool:
    return is_summary(next(cell for cell in row if cell.strip()))


def _refuse_swallowed_rows(columns: Columns, line: int, row: list[str]) -> None:
    """Two ditto marks make one quoted cell of all that lies between them."""
    mark, width = columns.layout.sheet.delimiter, len(columns.layout.header)
    inner = (part for cell in row if "\n" in cell or "\r" in cell for part in cell.splitlines()[1:])
    if mark and any(
        part.count(mark) >= width - 1 and sum(bool(STARTS_AS_NUMBER(c)) for c in part.split(mark)) > 1
        for part in inner
    ):
        raise InputError(
            say(
                "{where}: its quotes take in the next row. Correct or remove them.", where=columns.where(line)
            )
        )
