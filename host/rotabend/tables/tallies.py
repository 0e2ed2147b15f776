"""Rows that stand for several specimens, made into a row for each."""

from collections import Counter
from itertools import accumulate, groupby

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.tables.columns import Columns
from rotabend.tables.content import rough_value, rough_values
from rotabend.tables.description import ColumnAside, Form
from rotabend.tables.notation import numbers
from rotabend.tables.quantities import refuse_unless
from rotabend.tables.sheets import too_many_rows
from rotabend.tables.vocabulary import NAMES, OPPOSITE, meaning


def repeat_by_count(columns: Columns, most: int) -> None:
    if Form.TICKS in columns.layout.forms and "cycles" not in columns:
        if columns.reading.columns.get("count") != "none":
            at_level = Counter(columns["stress"])
            places = [columns.places["count"]] if "count" in columns else columns.unused()
            _must_agree(columns, "count", places, np.array([at_level[level] for level in columns["stress"]]))
        return
    if "count" not in columns:
        _refuse_unnamed_counts(columns)
        return
    counts = np.nan_to_num(numbers(columns, "count", columns["count"], 1, gaps=True), nan=1)
    # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
    refuse_unless(
        columns, "count", (counts >= 0) & (counts % 1 == 0) & counts.any(), say("not a whole count")
    )
    at_level = Counter(columns["stress"])
    written = [
        (count, at_level[level])
        for count, level, cell in zip(counts, columns["stress"], columns["count"], strict=True)
        if cell.strip()
    ]
    agrees = all(a == b for a, b in written)
    if "count" not in columns.reading.columns and counts.max() > 1 and agrees:
        # It is the number of rows at each level.
        columns.description.set_columns_aside(
            ColumnAside.MAY_COUNT, {columns.places["count"]: columns.name("count")}
        )
        return
    if counts.sum() > most:
        raise InputError(too_many_rows(columns.path, most))
    columns.note(say("Each row stands for as many specimens as {name} says.", name=columns.name("count")))
    columns.arrange(np.repeat(np.arange(len(counts)), counts.astype(int)).tolist())
    if "cycles" not in columns and "outcome" in columns:
        _spread_tallies(columns, counts.astype(int).tolist())


def _spread_tallies(columns: Columns, counts: list[int]) -> None:
    """Beside a level's number of specimens, a number under `Failed` says how many of them did."""
    said, cells = meaning(columns.header("outcome").text), columns["outcome"]
    levels = [level for level, _ in groupby(zip(columns["series"], columns["stress"], strict=True))]
    if len(set(levels)) < sum(map(bool, counts)) or not all(cell.strip().isdecimal() for cell in cells):
        return
    if said not in OPPOSITE:
        if max(counts) > 1 and not NAMES["outcome"][1].intersection(columns.header("outcome").words):
            raise unnamed_tally(columns, columns.places["outcome"])
        return
    the_rest = np.repeat(counts, counts) - np.array(cells, int)
    _must_agree(columns, "the other outcome", columns.unused(), the_rest)
    for start, count in zip(accumulate(counts, initial=0), counts, strict=False):
        if count and int(cells[start]) > count:
            # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
            raise columns.refuse("outcome", start, say("more than its row's specimens: correct it"))
        cells[start : start + count] = [
            said if at < int(cells[start]) else OPPOSITE[said] for at in range(count)
        ]
    columns.note(say("{name} counts the specimens of its row.", name=columns.name("outcome")))


def _must_agree(columns: Columns, role: str, places: list[int], expected: NDArray[np.int_]) -> None:
    """Under any header, a column that mostly holds these numbers must always do so."""
    for at in places:
        agrees = expected == np.array([rough_value(cell) or 0 for cell in columns.cells[at]])
        if role in columns or (agrees.mean() >= 0.5 and len(set(expected[agrees])) > 1):
            columns.places[role] = at
            # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
            problem = say("but the row's specimens are not the sum of its failures and run-outs: correct it")
            refuse_unless(columns, role, agrees, problem)
            return


def _refuse_unnamed_counts(columns: Columns) -> None:
    """A staircase comes back to its levels. With one row for each, small whole numbers are counts."""
    if (
        "cycles" in columns
        or "count" in columns.reading.columns
        or max(Counter(columns["stress"]).values()) > 1
    ):
        return
    for at in columns.unused():
        values = rough_values(columns.cells[at])
        if len(set(values)) < len(values) and 1 < max(values) < 100 and all(map(float.is_integer, values)):
            raise unnamed_tally(columns, at)


def unnamed_tally(columns: Columns, at: int) -> InputError:
    """The refusal of a column that seems to count specimens."""
    return InputError(
        say("In {path}, {name} seems to count specimens.", path=columns.path, name=columns.name_at(at)),
        # Translators: the table's reader must know the three words: see vocabulary.py.
        say("Write Specimens, Failures or Run-outs as the header of each such column."),
    )
