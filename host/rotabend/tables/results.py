"""A table of specimens: each one's stress, life and outcome."""

from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.tables.account import account_for_the_rest
from rotabend.tables.cells import read_columns
from rotabend.tables.columns import Columns
from rotabend.tables.content import rough_value
from rotabend.tables.description import ColumnAside, Form, RowAside
from rotabend.tables.exported import exported_columns
from rotabend.tables.headers import EXPORTED
from rotabend.tables.layout import Shape
from rotabend.tables.lives import lives
from rotabend.tables.notation import numbers
from rotabend.tables.options import TableOptions
from rotabend.tables.outcomes import apply_validity, doubt_notes, find_outcome_column, read_outcomes
from rotabend.tables.plausibility import check_lives, check_stresses
from rotabend.tables.problems import Problems
from rotabend.tables.quantities import NOT_POSITIVE, refuse_unless
from rotabend.tables.sheets import open_sheets, too_many_rows
from rotabend.tables.stresses import amplitudes, keep_one_ratio
from rotabend.tables.vocabulary import OPPOSITE, meaning

MAX_SPECIMENS = 10_000
_OTHERS = (
    *(*EXPORTED, "last_temperature", "outcome", "specimen", "series", "material", "notes", "simulated"),
    *("count", "ratio", "valid"),
)
SN = Shape(("stress", "cycles"), _OTHERS, MAX_SPECIMENS)
STAIRCASE = Shape(("stress",), ("cycles", *_OTHERS), MAX_SPECIMENS)
PAST_RESULTS = Shape(SN.keys, (*_OTHERS, "operator", "diameter", "mass"), MAX_SPECIMENS)


@dataclass(frozen=True, eq=False)
class Results:
    columns: Columns
    stress: NDArray[np.float64]
    unit: str
    cycles: NDArray[np.float64]
    outcomes: list[str]


def read_results(path: Path, shape: Shape, reading: TableOptions) -> Results:
    """Where the shape does not need cycles, they may be blank, and the stress may be a load."""
    sheets = open_sheets(path, reading.sheet)
    if own := exported_columns(path, sheets, shape, reading):
        stress, cycles = (np.array([float(cell.replace(",", ".")) for cell in own[role]]) for role in SN.keys)
        return Results(own, stress, "MPa", cycles, own["outcome"])
    columns = read_columns(path, shape, reading, sheets)
    results = _quantities(columns, levels_only="cycles" not in shape.keys)
    apply_validity(columns, results.outcomes)
    doubt_notes(columns, results.outcomes)
    account_for_the_rest(columns)
    if not columns.exported:
        counted = (results.cycles != 0) | ~np.isin(results.outcomes, ("failure", "runout"))
        refuse_unless(columns, "cycles", counted, NOT_POSITIVE)
        check_lives(columns, results.stress, results.cycles, results.outcomes)
    if results.unit == "MPa":
        check_stresses(columns, results.stress)
    return results


def _quantities(columns: Columns, *, levels_only: bool) -> Results:
    problems = Problems()
    has_outcomes = has_one_ratio = False  # what follows from an open question would be a false cause
    with problems.noted():
        find_outcome_column(columns)
        has_outcomes = True
    _leave_out_untested(columns)
    with problems.noted():
        keep_one_ratio(columns)
        has_one_ratio = True
    _repeat_by_count(columns)
    size = len(columns.lines)
    stress, unit, cycles, exceeded = np.full(size, np.nan), "", np.full(size, np.nan), [False] * size
    with problems.noted():
        stress, unit = amplitudes(columns, loads=levels_only) if has_one_ratio else (stress, unit)
    with problems.noted():
        cycles, exceeded = lives(columns, gaps=levels_only and "outcome" in columns)
    if _ends_in_means(columns, stress, cycles, exceeded):
        columns.set_aside(RowAside.MEANS, [size - 1])
        stress, cycles, exceeded = stress[:-1], cycles[:-1], exceeded[:-1]
    if not has_outcomes or ("cycles" in columns and "outcome" not in columns and np.isnan(cycles).all()):
        problems.refuse_if_any()  # the outcomes would have to come from the lives
    with problems.noted():
        outcomes = read_outcomes(columns, cycles, exceeded)
    problems.refuse_if_any()
    return Results(columns, stress, unit, cycles, outcomes)


def _check_tally(columns: Columns) -> None:
    """Under any header, a column that is mostly the sum of failures and run-outs must always be so."""
    at_level = Counter(columns["stress"])
    sums = np.array([at_level[level] for level in columns["stress"]])
    for at in [columns.places["count"]] if "count" in columns else columns.unused():
        agrees = sums == np.array([rough_value(cell) or 0 for cell in columns.cells[at]])
        if "count" in columns or (agrees.mean() >= 0.5 and len(set(sums[agrees])) > 1):
            columns.places["count"] = at
            # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
            refuse_unless(
                columns, "count", agrees, say("not the sum of its failures and run-outs: correct it")
            )
            return


def _repeat_by_count(columns: Columns) -> None:
    if Form.TICKS in columns.layout.forms and "cycles" not in columns:
        if columns.reading.columns.get("count") != "none":
            _check_tally(columns)
        return
    if "count" not in columns:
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
    if counts.sum() > MAX_SPECIMENS:
        raise InputError(too_many_rows(columns.path, MAX_SPECIMENS))
    columns.note(say("Each row stands for as many specimens as {name} says.", name=columns.name("count")))
    columns.arrange(np.repeat(np.arange(len(counts)), counts.astype(int)).tolist())
    if "cycles" not in columns and "outcome" in columns:
        _spread_tallies(columns, counts.astype(int).tolist())


def _spread_tallies(columns: Columns, counts: list[int]) -> None:
    """Beside a level's number of specimens, a number under `Failed` says how many of them did."""
    said, cells = meaning(columns.header("outcome").text), columns["outcome"]
    levels = [level for level, _ in groupby(zip(columns["series"], columns["stress"], strict=True))]
    if (
        said not in OPPOSITE
        or len(set(levels)) < sum(map(bool, counts))
        or not all(cell.strip().isdecimal() for cell in cells)
    ):
        return
    for start, count in zip(accumulate(counts, initial=0), counts, strict=False):
        if count and int(cells[start]) > count:
            # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
            raise columns.refuse("outcome", start, say("more than its row's specimens: correct it"))
        cells[start : start + count] = [
            said if at < int(cells[start]) else OPPOSITE[said] for at in range(count)
        ]
    columns.note(say("{name} counts the specimens of its row.", name=columns.name("outcome")))


def _ends_in_means(
    columns: Columns, stress: NDArray[np.float64], cycles: NDArray[np.float64], exceeded: list[bool]
) -> bool:
    """A spreadsheet's mean passes over text, and so over a life marked >."""
    if len(stress) < 4 or exceeded[-1] or columns["specimen"][-1].strip() or columns["outcome"][-1].strip():
        return False
    lives = (cycles[:-1], cycles[:-1][~np.array(exceeded[:-1])])
    return bool(abs(stress[-1] / stress[:-1].mean() - 1) < 5e-3) and any(
        len(some) > 2 and np.ptp(some) > 0 and abs(cycles[-1] - some.mean()) <= 1 for some in lives
    )


def _leave_out_untested(columns: Columns) -> None:
    if "cycles" not in columns and "outcome" not in columns:
        return
    pairs = zip(columns["cycles"], columns["outcome"], strict=True)
    rows = [row for row, (life, outcome) in enumerate(pairs) if not (life.strip() or outcome.strip())]
    if len(rows) == len(columns.lines):
        raise InputError(
            say("{path} has no results yet: fill in the cycles and outcomes.", path=columns.path)
        )
    columns.set_aside(RowAside.UNTESTED, rows)
