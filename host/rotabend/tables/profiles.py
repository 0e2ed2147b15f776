"""A table of hardness against depth."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from rotabend.language.message import Message, say
from rotabend.tables.account import account_for_the_rest
from rotabend.tables.cells import read_columns
from rotabend.tables.layout import Shape
from rotabend.tables.options import TableOptions
from rotabend.tables.quantities import measured, need_numbers, refuse_unless
from rotabend.tables.sheets import open_sheets
from rotabend.tables.stated import stated_values
from rotabend.tables.units import UNITS

_PROFILE = Shape(("depth", "hardness"), (), 1000, is_log=True)
_DEEPEST_MM = 20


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
    points = list(zip(depth_mm[both].tolist(), values[both].tolist(), strict=True))
    return Profile(
        points,
        names[1],
        stated_values(columns, sheets),
        columns.description.text,
        columns.description.warnings,
    )
