"""A table as it would be imported, read before anything is stored."""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from rotabend.campaign.points import SnPoint
from rotabend.campaign.run import Run
from rotabend.errors import InputError
from rotabend.language.message import explain
from rotabend.tables.description import Description
from rotabend.tables.options import TableOptions

_ROWS, _COLUMNS = 300, 60


@dataclass
class Reading:
    """The file's first cells, what they were taken for, and either its specimens or the problem."""

    sheets: list[str] = field(default_factory=list)
    cells: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # where each row of cells stands in the file
    header: list[str] = field(default_factory=list)
    last_header_line: int = 0
    lives_in: str = ""  # as "2+3", if several columns may hold lives
    ratios: list[str] = field(default_factory=list)
    description: Description = field(default_factory=Description)
    runs: list[Run] = field(default_factory=list)
    points: tuple[SnPoint, ...] = ()
    named: bool = False
    problem: str = ""


def read(path: Path, options: TableOptions) -> Reading:
    from rotabend.campaign.selection import select_among
    from rotabend.tables.read import candidates_of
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
    reading.named = all(map(str.strip, results.columns["specimen"]))
    reading.description = results.columns.description
    reading.points = select_among(candidates_of(results)).points
    return reading


def _glimpse(path: Path, options: TableOptions, reading: Reading) -> None:
    from rotabend.tables.finding import find_layout
    from rotabend.tables.layout import turned
    from rotabend.tables.results import PAST_RESULTS
    from rotabend.tables.sheets import open_sheets

    sheets = open_sheets(path, None)
    reading.sheets = [sheet.name for sheet in sheets if sheet.name]
    try:
        layout = find_layout(path, PAST_RESULTS, options)
        rows = turned(list(layout.sheet.rows())) if layout.across else layout.sheet.rows()
        reading.last_header_line = layout.last_header_line
        reading.description.roles = layout.roles_in_file({role: at[0] for role, at in layout.found.items()})
        header_line, lives = layout.header_line, layout.found["cycles"]
        reading.lives_in = "+".join(str(at + 1) for at in lives) if len(lives) > 1 else ""
        ratios = (cell.strip() for at in layout.found.get("ratio", ()) for cell in layout.sample(at))
        reading.ratios = list(dict.fromkeys(filter(None, ratios)))
    except InputError:
        rows = next((sheet for sheet in sheets if sheet.name == options.sheet), sheets[0]).rows()
        header_line = 0
    for line, row in islice((each for each in rows if any(each[1])), _ROWS):
        reading.lines.append(line)
        reading.cells.append(row[:_COLUMNS])
        reading.header = row[:_COLUMNS] if line == header_line else reading.header
