"""Our own table of specimens, read by its columns' names with nothing guessed."""

import re
from collections.abc import Sequence
from pathlib import Path

from rotabend.campaign.causes import Outcome
from rotabend.campaign.columns import FORMAT_1_SPECIMEN_COLUMNS, SPECIMEN_COLUMNS, UNFINISHED, UTC_OFFSET
from rotabend.language.message import say
from rotabend.tables.columns import Columns
from rotabend.tables.description import Form
from rotabend.tables.headers import EXPORTED
from rotabend.tables.layout import Layout, Shape
from rotabend.tables.options import TableOptions
from rotabend.tables.rows import Sheet
from rotabend.tables.translated import in_english

_NAMES = {
    **{name: name for name in ("specimen", "material", "series", "operator", "cycles", "outcome", "notes")},
    **{name: name for name in (*EXPORTED, "simulated")},
    "stress": "stress_mpa",
    "diameter": "diameter_mm",
    "mass": "mass_kg",
    "last_temperature": "motor_temperature_c",
}
_OUTCOMES = frozenset({*(outcome.value for outcome in Outcome), UNFINISHED})
_STRESS = re.compile(r"\d+([.,]\d+)?").fullmatch


def exported_columns(
    path: Path, sheets: Sequence[Sheet], shape: Shape, reading: TableOptions
) -> Columns | None:
    """None unless it stands as it was written: a copy that someone has changed is read like any table."""
    if reading != TableOptions(sheet=reading.sheet):
        return None
    for sheet in map(in_english, sheets):
        rows = sheet.rows()
        line, header = next(rows, (0, []))
        if (
            set(FORMAT_1_SPECIMEN_COLUMNS) <= set(header) <= {*SPECIMEN_COLUMNS, UTC_OFFSET}
            and not sheet.hidden
        ):
            places = {role: header.index(name) for role, name in _NAMES.items() if role in shape.roles}
            layout = Layout(sheet, header, line, line, {role: [at] for role, at in places.items()})
            return _columns(Columns(path, reading, layout, places), shape)
    return None


def _columns(columns: Columns, shape: Shape) -> Columns | None:
    layout, places = columns.layout, columns.places
    columns.cells = {at: [] for at in range(len(layout.header))}
    for line, row in layout.body():
        if not any(row):
            continue
        if len(row) != len(layout.header) or len(columns.lines) == shape.max_rows:
            return None
        stress, cycles, outcome = (row[places[role]] for role in ("stress", "cycles", "outcome"))
        if not (_STRESS(stress) and cycles.isdecimal() and outcome in _OUTCOMES):
            return None
        columns.lines.append(line)
        for at, cell in enumerate(row):
            columns.cells[at].append(cell)
    columns.description.forms.append(Form.EXPORT)
    columns.description.roles = layout.roles_in_file(places)
    if layout.sheet.name:
        columns.note(say("Read sheet {name}.", name=repr(layout.sheet.name)))
    return columns if columns.lines else None
