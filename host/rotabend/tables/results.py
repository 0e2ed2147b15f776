"""A table of specimens: each one's stress, life and outcome."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.tables.account import account_for_the_rest
from rotabend.tables.cells import read_columns
from rotabend.tables.columns import Columns
from rotabend.tables.description import RowAside
from rotabend.tables.exported import exported_columns
from rotabend.tables.headers import EXPORTED
from rotabend.tables.layout import Shape
from rotabend.tables.lives import lives
from rotabend.tables.options import TableOptions
from rotabend.tables.outcomes import apply_validity, doubt_notes, find_outcome_column, read_outcomes
from rotabend.tables.plausibility import check_lives, check_stresses
from rotabend.tables.problems import Problems
from rotabend.tables.quantities import NOT_POSITIVE, refuse_unless
from rotabend.tables.sheets import open_sheets
from rotabend.tables.stresses import amplitudes, keep_one_ratio
from rotabend.tables.tallies import repeat_by_count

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
    repeat_by_count(columns, MAX_SPECIMENS)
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
