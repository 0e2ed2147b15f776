"""Where a table stands in its sheet, and which columns may have each role."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, zip_longest

from rotabend.tables.description import Form
from rotabend.tables.rows import Row, Sheet

HEAD_ROWS = 200
HEAD_COLUMNS = 500


@dataclass(frozen=True)
class Shape:
    """What a kind of table holds. Roles claim their columns in this order."""

    keys: tuple[str, ...]  # the numbers without which it is no such table
    others: tuple[str, ...]
    max_rows: int
    is_log: bool = False  # long, and with no use for columns that have no role

    @property
    def roles(self) -> tuple[str, ...]:
        return self.keys + self.others


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    header: list[str]
    header_line: int  # 0 if there is none
    last_header_line: int
    found: dict[str, list[int]]
    across: bool = False

    # The rest is of a wide table, which has been rewritten with a row for each specimen.
    rewritten: list[Row] | None = None
    forms: tuple[Form, ...] = ()
    gathered: Mapping[int, str] = field(default_factory=dict)  # the roles of the columns that were moved
    names: Mapping[str, str] = field(default_factory=dict)  # by role, for the columns that were gathered
    dropped: Mapping[int, str] = field(default_factory=dict)  # the headers of those that were left behind

    def titles(self) -> list[Row]:
        """The rows above the header that hold something."""
        rows = islice(self.sheet.rows(), 0 if self.across else HEAD_ROWS)
        above = ((line, row[:HEAD_COLUMNS]) for line, row in rows if line < self.header_line)
        return [(line, row) for line, row in above if "".join(row).strip()]

    def header_rows(self) -> list[list[str]]:
        """The names and any units, as they are written."""
        rows = islice(self.sheet.rows(), 0 if self.across or self.rewritten else HEAD_ROWS)
        return [row for line, row in rows if 0 < self.header_line <= line <= self.last_header_line]

    def margins(self) -> list[str]:
        """The titles and footnotes of a table that runs across."""
        rows = self.sheet.rows() if self.across else ()
        return [" ".join(row).strip() for _, row in rows if _cells_in(row) == 1]

    def body(self) -> Iterator[Row]:
        if self.rewritten is not None:
            return iter(self.rewritten)
        rows = turned(list(self.sheet.rows())) if self.across else self.sheet.rows()
        return (row for row in rows if row[0] > self.last_header_line)

    def roles_in_file(self, places: Mapping[str, int]) -> dict[int, str]:
        """By the column's place before any rewriting."""
        own = {} if Form.LEVELS in self.forms else {at: role for role, at in places.items()}
        return own | dict(self.gathered)

    def sample(self, at: int) -> list[str]:
        """The first cells of a column."""
        return [row[at] if at < len(row) else "" for row in self._head]

    @cached_property
    def _head(self) -> list[list[str]]:
        return [row for _, row in islice(self.body(), HEAD_ROWS)]


def turned(rows: Sequence[Row]) -> Iterator[Row]:
    filled = [row for _, row in rows if _cells_in(row) > 1]
    return enumerate(map(list, zip_longest(*filled, fillvalue="")), 1)


def _cells_in(row: Sequence[str]) -> int:
    return sum(any(map(str.isalnum, cell)) for cell in row)


def listed(cells: Sequence[str], most: int = 12) -> str:
    shown = [repr(cell.strip()[:40]) for cell in cells if cell.strip()]
    return ", ".join(shown[:most]) + (", ..." if len(shown) > most else "")
