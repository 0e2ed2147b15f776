"""How a plan is handed to a face: labelled rows, and a table."""

from collections.abc import Sequence
from typing import NamedTuple

from rotabend.language.message import say

Row = tuple[str, str]  # a label and its value

STRESS_HEADING = say("Stress, MPa")


class Column(NamedTuple):
    heading: str
    cells: Sequence[str]
    numeric: bool = True


def without_empty(*columns: Column) -> list[Column]:
    return [column for column in columns if any(column.cells)]
