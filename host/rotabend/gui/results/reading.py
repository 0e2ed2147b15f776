"""A table as it would be imported, read before anything is stored."""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from rotabend.campaign.run import Run
from rotabend.errors import InputError
from rotabend.language.message import explain
from rotabend.tables.options import TableOptions

_ROWS, _COLUMNS = 60, 60


@dataclass
class Reading:
    """The file's first cells, and either its specimens or the problem."""

    sheets: list[str] = field(default_factory=list)
    cells: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # where each row of cells stands in the file
    header: list[str] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    named: bool = False
    how_read: str = ""
    warnings: list[str] = field(default_factory=list)
    problem: str = ""


def read(path: Path, options: TableOptions) -> Reading:
    from rotabend.tables.results import PAST_RESULTS, read_results
    from rotabend.tables.runs import runs_of

    reading = Reading()
    with suppress(InputError):  # reading the results meets the same fault, and names it
        _glimpse(path, options, reading)
    try:
        results = read_results(path, PAST_RESULTS, options)
        reading.runs = runs_of(results)
    except InputError as error:
        reading.problem = explain(error)
        return reading
    columns = results.columns
    reading.named = all(map(str.strip, columns["specimen"]))
    reading.how_read, reading.warnings = columns.description.text, list(columns.description.warnings)
    return reading


def _glimpse(path: Path, options: TableOptions, reading: Reading) -> None:
    from rotabend.tables.finding import find_layout
    from rotabend.tables.results import PAST_RESULTS
    from rotabend.tables.sheets import open_sheets

    sheets = open_sheets(path, None)
    reading.sheets = [sheet.name for sheet in sheets if sheet.name]
    try:
        layout = find_layout(path, PAST_RESULTS, options)
        reading.header, rows = layout.header[:_COLUMNS], layout.body()
    except InputError:
        rows = next((sheet for sheet in sheets if sheet.name == options.sheet), sheets[0]).rows()
    for line, row in islice(rows, _ROWS):
        reading.lines.append(line)
        reading.cells.append(row[:_COLUMNS])
