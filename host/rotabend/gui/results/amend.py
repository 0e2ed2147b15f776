"""Correcting what was typed about a specimen."""

from contextlib import suppress
from functools import partial

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from rotabend.campaign.events import FIELD_NAMES
from rotabend.campaign.records import Block
from rotabend.campaign.run import Run
from rotabend.control.amending import NUMBER_FIELDS, amend, amended, recorded_values
from rotabend.errors import InputError
from rotabend.gui.name_field import NameField
from rotabend.gui.results.edits import Change, EditDialog
from rotabend.gui.session import Session
from rotabend.gui.widgets import label, show_text
from rotabend.language.current import current_language, tr, worded
from rotabend.language.numbers import parse_number


class AmendDialog(EditDialog):
    def __init__(self, session: Session, run: Run, parent: QWidget) -> None:
        about = tr("The old values and the reason stay on record, and the report lists them.")
        super().__init__(session, run, parent, tr("&Correct"), about)
        self._run, values = run, recorded_values(run)
        self.fields: dict[str, QLineEdit] = {}
        self.why, self.stress, self.block = QLineEdit(), label(role="heading"), QComboBox()
        for key in (key for key in FIELD_NAMES if key in values):
            field = QLineEdit() if key in (*NUMBER_FIELDS, "id") else NameField(session, key)
            field.setText(_written(values[key]))
            field.textChanged.connect(self._preview)
            self.form.addRow(worded(FIELD_NAMES[key]), field)
            self.fields[key] = field
        self._at_first = {key: field.text() for key, field in self.fields.items()}
        self.fields["id"].setEnabled(not run.recording)
        self.block.addItem(tr("The last load"), None)
        for block in run.blocks if run.several_loads else ():
            self.block.addItem(_block_name(block), block.number)
        if self.block.count() > 1:
            self.form.addRow(tr("Which load"), self.block)
        self.block.currentIndexChanged.connect(self._preview)
        self.form.addRow(tr("&Why"), self.why)
        self.form.addRow(self.stress)

    def _corrections(self) -> dict[str, object]:
        typed = {
            key: field.text() for key, field in self.fields.items() if field.text() != self._at_first[key]
        }
        return {key: parse_number(text) if key in NUMBER_FIELDS else text for key, text in typed.items()}

    def _preview(self) -> None:
        text, number = "", self.block.currentData()
        with suppress(InputError):
            old, new = (
                run.blocks[(number or 0) - 1].stress_mpa
                for run in (self._run, amended(self._run, self._corrections(), number))
            )
            text = (
                tr("The stress changes from {old:.1f} to {new:.1f} MPa.", old=old, new=new)
                if new != old
                else ""
            )
        show_text(self.stress, text)

    def _change(self) -> Change:
        return partial(
            amend,
            specimen_ids=[self._id],
            corrections=self._corrections(),
            note=self.why.text().strip(),
            block_number=self.block.currentData(),
        )


def _block_name(block: Block) -> str:
    if block.rig:
        return tr("Block {number}: {mass:g} kg", number=block.number, mass=block.mass_kg)
    return tr("Block {number}: {stress:g} MPa", number=block.number, stress=block.stress_mpa)


def _written(value: str | float) -> str:
    return value if isinstance(value, str) else current_language().number(value, ".10g")
