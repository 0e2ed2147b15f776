"""A table with a row for each specimen: its stress, life and outcome."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.tables import quantities
from rotabend.tables.cells import Columns, numbered, read_columns
from rotabend.tables.headers import EXPORTED
from rotabend.tables.layout import Shape
from rotabend.tables.options import TableOptions
from rotabend.tables.outcomes import doubt_notes, find_outcome_column, read_outcomes

MAX_SPECIMENS = 10_000
_OTHERS = (*EXPORTED, "last_temperature", "outcome", "specimen", "series", "material", "notes", "simulated")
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
    columns = read_columns(path, shape, reading)
    levels_only = "cycles" not in shape.keys
    find_outcome_column(columns)
    _leave_out_untested(columns)
    stress, unit = quantities.stress(columns, loads=levels_only)
    cycles, exceeded = quantities.lives(columns, gaps=levels_only and "outcome" in columns)
    if _ends_in_means(columns, stress, cycles, exceeded):
        columns.warnings.append(
            say(
                "The last row holds the means of the others, and is left out (line {line}).",
                line=columns.lines[-1],
            )
        )
        columns.leave_out([len(stress) - 1])
        stress, cycles, exceeded = stress[:-1], cycles[:-1], exceeded[:-1]
    outcomes = read_outcomes(columns, cycles, exceeded)
    doubt_notes(columns, outcomes)
    if not columns.exported:
        counted = (cycles != 0) | ~np.isin(outcomes, ("failure", "runout"))
        quantities.refuse_unless(columns, "cycles", counted, quantities.NOT_POSITIVE)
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
    if rows:
        lines = numbered([columns.lines[row] for row in rows])
        columns.warnings.append(say("Rows with no life or outcome are left out (line {lines}).", lines=lines))
        columns.leave_out(rows)
