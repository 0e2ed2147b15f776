"""The workbook's sheet of the rig: for each block, what its stress and its count rest on."""

from collections.abc import Iterator, Sequence
from typing import Any

from rotabend.campaign.run import Run
from rotabend.export.rows import yes
from rotabend.export.workbook import SheetRow, add_sheet, write_rows
from rotabend.language.language import Face, Language
from rotabend.language.message import say, say_in

_SETTINGS = (
    ("loading", "type"),
    ("loading", "arm_mm"),
    ("loading", "tare_kg"),
    ("motor", "rated_rpm"),
    ("motor", "relay"),
    ("sensors", "marks_per_turn"),
    ("sensors", "break_switch"),
    ("sensors", "driven_shaft"),
)


def add_rig_sheet(book: Any, runs: Sequence[Run], language: Language) -> None:
    """Add the sheet, unless every specimen came from a table."""
    if not any(block.rig for run in runs for block in run.blocks):
        return
    language = Language(language.code, Face.DOCUMENT)
    rows = list(_rows(runs))
    sheet = add_sheet(book, language.text(say_in("sheet", "rig")))
    sheet.set_column(0, len(rows[0]), 16)
    write_rows(book, sheet, rows, language)


def _rows(runs: Sequence[Run]) -> Iterator[SheetRow]:
    from rotabend.rig.fields import CHOICE_NAMES  # pydantic is slow to import
    from rotabend.rig.settings import FIELDS, parse_rig

    def shown(value: Any) -> Any:
        if isinstance(value, bool):
            return yes(value)
        return CHOICE_NAMES.get(value, value)

    titles = [FIELDS[section][key].title for section, key in _SETTINGS]
    yield say("Specimen"), say("Block"), *titles, say("Arm measured"), say("Counter board"), say("Firmware")
    for run in runs:
        for block in run.blocks:
            if not block.rig:
                continue
            rig = parse_rig(block.rig, run.specimen.id)
            values = [shown(getattr(getattr(rig, section), key)) for section, key in _SETTINGS]
            arm_measured = yes(not rig.arm_is_assumed)
            yield run.specimen.id, block.number, *values, arm_measured, block.board, block.firmware
