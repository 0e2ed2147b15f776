"""A column for each outcome, with a tick or a tally in it, joined into one column of outcomes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from rotabend.tables.content import filled
from rotabend.tables.description import Form
from rotabend.tables.layout import Layout, Shape
from rotabend.tables.options import TableOptions
from rotabend.tables.rows import STARTS_AS_NUMBER, Row
from rotabend.tables.vocabulary import meaning, yes_or_no


def ticks_joined(layout: Layout, shape: Shape, reading: TableOptions) -> Layout:
    """Any other table stays as it is."""
    said = {at: meaning(layout.header[at]) or "" for at in layout.found.get("outcome", ())}
    if "outcome" in reading.columns or sorted(said.values()) != ["failure", "runout"]:
        return layout
    if any(len(cell) > 10 or meaning(cell) for at in said for cell in filled(layout.sample(at))):
        return layout
    header = [*layout.header, " / ".join(layout.header[at].strip() for at in said)]
    return replace(
        layout,
        header=header,
        found=layout.found | {"outcome": [len(layout.header)]},
        rewritten=list(islice(_rows(layout, said, shape.max_rows + 1), shape.max_rows + 1)),
        forms=(Form.TICKS,),
        gathered=dict.fromkeys(said, "outcome"),
    )


def _rows(layout: Layout, said: dict[int, str], most: int) -> Iterator[Row]:
    width, tallied = len(layout.header), "cycles" not in layout.found
    for line, row in layout.body():
        row = row + [""] * (width - len(row))
        outcomes = [outcome for at, outcome in said.items() for _ in range(min(_ticks(row[at]), most))]
        own = ["" if at in said else cell for at, cell in enumerate(row[:width])]
        if not STARTS_AS_NUMBER(row[layout.found["stress"][0]]) and not any(map(STARTS_AS_NUMBER, own)):
            outcomes = [""]
        elif len(outcomes) != 1 and not (tallied and outcomes):
            untested = tallied or not row[layout.found["cycles"][0]].strip()
            outcomes = [" + ".join(outcomes[:2]) or ("" if untested else "?")]
        yield from ((line, [*own, outcome, *row[width:]]) for outcome in outcomes)


def _ticks(cell: str) -> int:
    text = cell.strip()
    if text.isdecimal() and len(text) < 6:
        return int(text)
    return bool(filled([text])) and yes_or_no(text) is not False
