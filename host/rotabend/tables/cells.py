"""From a file to its columns: each role's place, and the cells that the writer left to be understood."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from rotabend.errors import InputError
from rotabend.language.message import Message, any_of, say
from rotabend.tables import advice
from rotabend.tables.body import measurements
from rotabend.tables.columns import Columns
from rotabend.tables.content import is_mean, rough_value, rough_values
from rotabend.tables.description import Form, RowAside
from rotabend.tables.finding import find_layout
from rotabend.tables.headers import Header, parse_header, speaks_of
from rotabend.tables.layout import HEAD_COLUMNS, Layout, Shape, listed
from rotabend.tables.options import TableOptions
from rotabend.tables.roles import told_by_cells
from rotabend.tables.rows import Merged, Sheet
from rotabend.tables.sheets import too_many_rows

_LABELS = ("specimen", "material", "operator", "notes")  # of two such columns, the first will do
_DITTO = frozenset({"", '"', "''", "”", "〃", "idem", "ditto", "dito"})


def read_columns(path: Path, shape: Shape, reading: TableOptions, sheets: Sequence[Sheet] = ()) -> Columns:
    layout = find_layout(path, shape, reading, sheets)
    columns = Columns(path, reading, layout, _places(path, layout, reading), is_log=shape.is_log)
    columns.places |= told_by_cells(layout, columns.places, reading)
    _describe_layout(columns)
    kept = [*columns.places.values()] if shape.is_log else [*range(len(layout.header))]
    if "strain" in shape.keys:  # another may be the extensometer, or a size of each specimen
        kept += [at for at in columns.unused()[:HEAD_COLUMNS] if _is_length(parse_header(layout.header[at]))]
    columns.cells = {at: [] for at in kept}
    stores = [(at, column.append) for at, column in columns.cells.items()]
    for line, row in measurements(columns, shape):
        columns.lines.append(line)
        for at, store in stores:
            store(row[at])
        if len(columns.lines) > shape.max_rows:
            raise InputError(too_many_rows(path, shape.max_rows))
    if not columns.lines:
        raise InputError(
            say("{path} has headers and no rows of numbers: add one row for each measurement.", path=path)
        )
    if not shape.is_log:
        _fill_merged(columns)
        _carry_labels_down(columns)
        _carry_stress_down(columns)
    return columns


def _is_length(header: Header) -> bool:
    return speaks_of(header, "strain") or bool(header.units("strain"))


def _describe_layout(columns: Columns) -> None:
    layout, description = columns.layout, columns.description
    description.forms += [Form.SERIAL_MONITOR] * layout.sheet.from_serial_monitor
    description.forms += [Form.ACROSS] * layout.across + list(layout.forms)
    if layout.sheet.name:
        columns.note(say("Read sheet {name}.", name=repr(layout.sheet.name)))
    titles = layout.titles()
    spaced = layout.sheet.delimiter == " "
    columns.texts += [
        cell for _, row in titles for cell in ([" ".join(row)] if spaced else row) if cell.strip()
    ]
    columns.texts += layout.margins()
    description.set_rows_aside(RowAside.TITLE, (line for line, _ in titles))


def _fill_merged(columns: Columns) -> None:
    """A merged cell holds for each row that has a result of its own. Any other row is no new specimen."""
    own = columns["cycles" if "cycles" in columns else "outcome"]
    rows = [row for row, cell in enumerate(own) if cell.strip()]
    for at, cells in columns.cells.items():
        for row in rows if at != columns.places.get("specimen") else ():
            if isinstance(cell := cells[row], Merged):
                cells[row] = cell.above


def _carry_labels_down(columns: Columns) -> None:
    """Saved as CSV, a merged label stands only in the first row of its group."""
    if "series" not in {*columns.places, *columns.reading.columns}:
        _find_labels_of_groups(columns)
    for role in ("series", "material"):
        cells = columns[role]
        labels = [cell.strip() for cell in cells if cell.strip()]
        once_each = len(set(labels)) == len(labels) < len(cells)
        if once_each and cells[0].strip() and not columns.exported:
            for row in range(1, len(cells)):
                cells[row] = cells[row] if cells[row].strip() else cells[row - 1]
            columns.note(say("A blank under {name} is as the row above.", name=columns.name(role)))


def _find_labels_of_groups(columns: Columns) -> None:
    """Under any header: on the left, words that each head several rows and stand only once."""
    for at in columns.unused():
        cells = [cell.strip() for cell in columns.cells[at]]
        labels = list(filter(None, cells))
        heads = bool(cells[0]) and not cells[-1] and not any(map(all, pairwise(cells)))
        if (
            at < columns.places["stress"]
            and heads
            and 1 < len(set(labels)) == len(labels)
            and not rough_values(labels)
        ):
            columns.places["series"] = at
            columns.note(say("The series are {name}.", name=columns.name("series")))
            return


def _carry_stress_down(columns: Columns) -> None:
    """Only where each level is written once: elsewhere a blank was forgotten."""
    cells, lives = columns["stress"], columns["cycles"]
    blanks = [row for row, cell in enumerate(cells) if cell.strip().lower() in _DITTO]
    levels = [
        (series, cell.strip())
        for series, cell in zip(columns["series"], cells, strict=True)
        if cell.strip().lower() not in _DITTO
    ]
    tested = [row for row in blanks if lives[row].strip()]
    if len(tested) < 2 or blanks[0] == 0 or len(set(levels)) < len(levels):
        return
    if is_mean(rough_value(lives[tested[-1]]), rough_values(lives[: tested[-1]])):
        blanks.remove(tested[-1])
    for row in blanks:
        cells[row] = cells[row - 1]
    said = say("A blank under {name} is as the row above.", name=columns.name("stress"))
    (columns.note if 2 * len(tested) >= len(levels) else columns.warn)(said)


def _places(path: Path, layout: Layout, reading: TableOptions) -> dict[str, int]:
    for role, name in reading.columns.items():
        if role not in layout.found and name.casefold() != "none":
            raise InputError(
                say(
                    "{path} has no column {name!r} among {headers}.",
                    path=path,
                    name=name,
                    headers=listed(layout.header),
                ),
                advice.choose(advice.column(role)),
            )
    exported = "cycles_missed_max" in layout.found and "several_loads" in layout.found
    problems: list[Message] = []
    for role, places in layout.found.items():
        if len(places) > 1 and role not in _LABELS and not exported:
            names = any_of(
                say("{header!r} (column {number})", header=layout.header[at].strip()[:40], number=at + 1)
                for at in places[:6]
            )
            problems += (
                say(
                    "In {path}, the column of {role} may be {names}.",
                    path=path,
                    role=advice.role_name(role),
                    names=names,
                ),
                advice.choose(advice.column(role)),
            )
            if role == "cycles" and _are_bounds(layout, places):
                problems.append(
                    say(
                        "If a life is known only to lie between the two, it cannot be fitted. "
                        "The first is the safe side."
                    )
                )
            elif role == "cycles":
                together = advice.columns_together(role, places)
                problems.append(advice.remedy(say("If each holds specimens, use {option}.", option=together)))
    if problems:
        raise InputError(*problems, advice.NUMBER_FOR_HEADER)
    return {role: places[0] for role, places in layout.found.items()}


def _are_bounds(layout: Layout, places: Sequence[int]) -> bool:
    """Two specimens at one stress would not come in the same order in every row."""
    rows = zip(*(map(rough_value, layout.sample(at)) for at in places[:2]), strict=True)
    ordered = [first <= second for first, second in rows if first and second]
    return len(places) == 2 and len(ordered) > 3 and all(ordered)
