"""A table of hardness against depth."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import Message, advised, say
from rotabend.tables import advice
from rotabend.tables.account import account_for_the_rest
from rotabend.tables.cells import read_columns
from rotabend.tables.columns import Columns
from rotabend.tables.layout import Shape
from rotabend.tables.options import TableOptions
from rotabend.tables.quantities import measured, need_numbers, refuse_unless
from rotabend.tables.sheets import open_sheets
from rotabend.tables.stated import stated_values
from rotabend.tables.units import UNITS

_PROFILE = Shape(("depth", "hardness"), (), 1000, is_log=True)
_DEEPEST_MM = 20
_HARDEST_HRC = 70


class Profile(NamedTuple):
    points: list[tuple[float, float]]  # mm and the hardness
    scale: str  # HV or HRC
    stated: dict[str, float]  # the file's own limit and case depth
    how_read: Message
    warnings: list[Message]


def read_profile(path: Path, reading: TableOptions) -> Profile:
    sheets = open_sheets(path, reading.sheet)
    columns = read_columns(path, _PROFILE, reading, sheets)
    for role in _PROFILE.keys:
        need_numbers(columns, role)
    depth_mm, unit = measured(columns, "depth", UNITS["depth"]["mm"], below=np.inf)
    if unit is None:
        # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
        problem = say("too deep for millimetres: write the unit in its header")
        refuse_unless(columns, "depth", ~(depth_mm > _DEEPEST_MM), problem)
    values, scale = measured(columns, "hardness", UNITS["hardness"]["hv"], below=5000)
    if scale is None and np.nanmax(values) <= _HARDEST_HRC:
        problem = say("In {path}, {name} is too soft for HV.", path=path, name=columns.name("hardness"))
        raise InputError(problem, advice.use(advice.unit("hardness", "HRC")))
    names = [
        (each or UNITS[role][usual]).name
        for each, role, usual in ((unit, "depth", "mm"), (scale, "hardness", "hv"))
    ]
    columns.note(
        say(
            "Depth is {depth}, in {unit}. Hardness is {hardness}, in {scale}.",
            depth=columns.name("depth"),
            unit=names[0],
            hardness=columns.name("hardness"),
            scale=names[1],
        )
    )
    account_for_the_rest(columns)
    both = ~np.isnan(depth_mm + values)
    _doubt_one_profile(columns, depth_mm[both], np.flatnonzero(both))
    points = list(zip(depth_mm[both].tolist(), values[both].tolist(), strict=True))
    return Profile(
        points,
        names[1],
        stated_values(columns, sheets),
        columns.description.text,
        columns.description.warnings,
    )


def _doubt_one_profile(columns: Columns, depth_mm: NDArray[np.float64], rows: NDArray[np.intp]) -> None:
    """One profile goes one way."""
    steps = np.diff(depth_mm) * np.sign(depth_mm[-1:] - depth_mm[:1])
    if (steps <= 0).any():
        problem = say(
            "A depth comes again or goes back (line {lines}), and all rows are read as one profile.",
            lines=columns.lines_of(rows[1:][steps <= 0].tolist()),
        )
        columns.warn(advised(problem, say("If there are several, give each a file of its own.")))
