"""A table with a column for each stress level, rewritten with a row for each specimen."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from statistics import median

from rotabend.tables.content import filled, is_mean, rough_value, rough_values
from rotabend.tables.description import Form
from rotabend.tables.headers import parse_header, speaks_of
from rotabend.tables.layout import HEAD_COLUMNS, HEAD_ROWS, Layout, Shape
from rotabend.tables.options import TableOptions
from rotabend.tables.rows import STARTS_AS_NUMBER, Row, Sheet
from rotabend.tables.units import units_among
from rotabend.tables.vocabulary import CHANGING, NAMES, REPLICATE, words_of

_LEVEL = re.compile(r"([^\d]{0,30}?)[\s=:(]*(\d+(?:[.,]\d+)?)\s*(\D{0,12}2?)").fullmatch


def by_levels(sheet: Sheet, head: Sequence[Row], shape: Shape, reading: TableOptions) -> Layout | None:
    """The header is a row such as `400 MPa, 350 MPa`, or bare levels beside or under the word for stress."""
    if reading.columns.keys() & {"stress", "cycles"} or len(head) >= HEAD_ROWS:
        return None
    above: list[str] = []
    for index, (line, row) in enumerate(head):
        found = {at: _LEVEL(cell.strip()) for at, cell in enumerate(row[:HEAD_COLUMNS])}
        levels = {at: level for at, level in found.items() if level}
        beside = [cell for at, cell in enumerate(row) if at not in levels and cell.strip()]
        around = {f"{level[1]} {level[3].strip(' )')}".strip() for level in levels.values()}
        if len(levels) > 1 and len(beside) <= 2 and len(around) == 1:
            names = [*filter(None, around)] or [*beside, *above]
            name = next(filter(_names_stress, names), None)
            body = head[index + 1 :]
            if name and _stand_over_results([level[2] for level in levels.values()], list(levels), body):
                stresses = {at: level[2] for at, level in levels.items()}
                layout = _layout(sheet, line, name, stresses, body, shape)
                return layout and replace(layout, dropped=_beside(row, body, list(levels)))
        if sum(bool(STARTS_AS_NUMBER(cell)) for cell in row) > 1:
            return None
        above = (
            (filled(row) if len(filled(row)) == 1 else []) if filled(row) else above
        )  # a title, and no header
    return None


def _beside(header: Sequence[str], body: Sequence[Row], levels: Sequence[int]) -> dict[int, str]:
    """The other columns that hold something, but for the labels on the left."""
    used = {at for _, row in body for at, cell in enumerate(row[:HEAD_COLUMNS]) if cell.strip()}
    return {at: "".join(header[at : at + 1]).strip() for at in sorted(used - set(levels)) if at > levels[0]}


def _names_stress(text: str) -> bool:
    return speaks_of(parse_header(text), "stress") or bool(units_among("stress", words_of(text)))


def _stand_over_results(levels: Sequence[str], places: Sequence[int], body: Sequence[Row]) -> bool:
    """In two columns of stress and life that have no header, the stresses are like the top one."""
    values = rough_values(levels)
    below = [rough_values([row[at] for _, row in body if at < len(row)]) for at in places]
    stresses = len(values) == 2 and any(
        lives and 0.3 < median(lives) / level < 1.5
        for lives, level in zip(below, values, strict=True)
        if level
    )
    cells = [row[at] for _, row in body for at in places if at < len(row)]
    return bool(filled(cells)) and 0 < min(values) < max(values) < 20 * min(values) and not stresses


def _layout(
    sheet: Sheet, line: int, name: str, levels: dict[int, str], body: Sequence[Row], shape: Shape
) -> Layout | None:
    values = rough_values([row[at] for _, row in body for at in levels if at < len(row)])
    role = "cycles" if values and max(values) > 1 else "outcome"
    rows = list(islice(_rows(levels, body), shape.max_rows + 1))
    if not any(row[0] for _, row in rows):
        return None
    header = [name, "N" if role == "cycles" else "×/○"]
    found = {"stress": [0], role: [1]}
    first, *_, last = levels.values()
    names = dict.fromkeys(found, f"{first} … {last} {name}")
    gathered = dict.fromkeys(levels, role)
    return Layout(sheet, header, line, line, found, False, rows, (Form.LEVELS,), gathered, names)


def _names_a_specimen(label: str) -> bool:
    words = set(words_of(label))
    named = any(map(str.isdecimal, words)) or len(label) == 1 or words & (REPLICATE | NAMES["cycles"][0])
    return bool(named) and not words & CHANGING["cycles"]


def _rows(levels: dict[int, str], body: Sequence[Row]) -> Iterator[Row]:
    earlier: dict[int, list[str]] = {at: [] for at in levels}
    for line, row in body:
        cells = {at: row[at] for at in levels if filled(row[at : at + 1])}
        means = sum(is_mean(rough_value(cell), rough_values(earlier[at])) for at, cell in cells.items())
        texts = filled(row)
        worded = any(len(text) > 12 for text in texts) and not any(map(STARTS_AS_NUMBER, row))
        labels = filled(row[: min(levels)])
        if texts and (not cells or worded or not all(map(_names_a_specimen, labels)) or means > 1):
            yield line, ["", "", " ".join(texts) if worded or not cells else " ".join(labels) or "mean"]
            continue
        for at, cell in cells.items():
            earlier[at].append(cell)
            yield line, [levels[at], cell]
