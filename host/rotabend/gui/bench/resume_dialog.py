"""Going on with a whole specimen, as it was or at a new load or run-out."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from rotabend.campaign.run import Run
from rotabend.gui.bench.load_fields import FieldError, LoadFields, add_field
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, label
from rotabend.language.numbers import format_count
from rotabend.recording.load import Changes
from rotabend.rig.settings import Rig, parse_rig


class ResumeDialog(QDialog):
    chosen = Signal(object)  # the Changes

    def __init__(self, run: Run, present_rig: Rig, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Resume")
        self.setMinimumWidth(440)
        last, self._run = run.blocks[-1], run
        its_rig = parse_rig(last.rig, f"The rig of {run.specimen.id}")
        self.fields = fields = LoadFields(its_rig, self)
        fields.diameter.setText(repr(run.specimen.diameter_mm))
        fields.diameter.setEnabled(False)
        fields.mass.setText(repr(last.mass_kg).removesuffix(".0"))
        fields.runout.setText(format_count(last.runout or 0))
        self.new_rig = QCheckBox("&Use the rig's settings as they are now, not as it ran")
        self.new_rig.toggled.connect(lambda on: fields.set_rig(present_rig if on else its_rig))
        self.other_board = QCheckBox("It has moved to another &board")
        self.warning, self.error = label(role="warning", wrap=True), label(role="error", wrap=True)
        self.go = button("&Resume", self._choose, "primary")

        grid, row, layout = QGridLayout(), QHBoxLayout(), QVBoxLayout(self)
        grid.setHorizontalSpacing(GAP)
        grid.setVerticalSpacing(GAP // 3)
        add_field(grid, 0, 0, "&Mass (kg)", fields.mass)
        add_field(grid, 0, 1, "S&tress (MPa)", fields.stress)
        add_field(grid, 1, 0, "Run-&out (all of its cycles)", fields.runout)
        add_field(grid, 1, 1, "Diameter (mm)", fields.diameter)
        row.addStretch()
        row.addWidget(button("Cancel", self.reject))
        row.addWidget(self.go)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        layout.addWidget(label(f"Resume {run.specimen.id} from {format_count(run.cycles)} cycles", "heading"))
        layout.addWidget(label("Check that it is whole and clamped, and keep clear of the shaft.", wrap=True))
        layout.addLayout(grid)
        for each in (fields.later, self.new_rig, self.other_board, self.warning, self.error):
            layout.addWidget(each)
        layout.addLayout(row)
        self.new_rig.setVisible(present_rig.model_dump() != its_rig.model_dump())
        self.other_board.setVisible(not run.simulated)
        self.go.setDefault(True)
        fields.changed.connect(self._edited)
        self._edited()

    def _edited(self) -> None:
        try:
            new_load = self.fields.load().stress_mpa != self._run.stress_mpa
        except FieldError:
            new_load = False
        self.warning.setText("A specimen that has seen several loads is left out of the S-N curve.")
        self.warning.setVisible(new_load and self._run.cycles > 0)
        self.error.hide()

    def _choose(self) -> None:
        try:
            load = self.fields.load()
            if load.runout and load.runout <= self._run.cycles:
                raise FieldError(
                    self.fields.runout, "It has reached this run-out already: give a higher one."
                )
        except FieldError as error:
            self.error.setText(str(error))
            self.error.show()
            error.field.setFocus()
            return
        rig = load.rig if self.new_rig.isChecked() else None
        self.chosen.emit(
            Changes(load.mass_kg, load.runout or 0, rig, load.later, self.other_board.isChecked())
        )
        self.accept()
