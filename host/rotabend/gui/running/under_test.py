"""In the form's place while a specimen runs: what is on record for it."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from rotabend.campaign.records import TEXT_NAMES
from rotabend.campaign.run import Run
from rotabend.gui.results.amend import AmendDialog
from rotabend.gui.results.edits import RemarkDialog
from rotabend.gui.session import Session
from rotabend.gui.widgets import button, label, show_text
from rotabend.language.current import tr
from rotabend.language.message import figures, joined, say

_LONGEST = 60


class UnderTest(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._run: Run | None = None
        self.text = label(wrap=True)
        self.remark = button(tr("Remark…"), lambda: self._open(RemarkDialog))
        self.amend = button(tr("Correct the data…"), lambda: self._open(AmendDialog))
        row, layout = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self.remark)
        row.addWidget(self.amend)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.text)
        layout.addLayout(row)

    def display(self, run: Run | None) -> None:
        if run and self._run and run.record == self._run.record:
            return
        self._run = run
        for each in (self.remark, self.amend):
            each.setEnabled(run is not None)
        lines = []
        if run:
            texts = {name: getattr(run.specimen, key)[:_LONGEST] for key, name in TEXT_NAMES.items()}
            lines = [
                say("Diameter: {diameter:g} mm", diameter=run.specimen.diameter_mm),
                say("Weights: {mass:g} kg", mass=run.blocks[-1].mass_kg),
                say("Stress: {stress:.1f} MPa", stress=run.stress_mpa),
                *(figures("{name}: {text}", name=name, text=text) for name, text in texts.items() if text),
            ]
        show_text(self.text, joined("\n", lines))

    def _open(self, dialog: type[AmendDialog | RemarkDialog]) -> None:
        assert self._run
        dialog(self._session, self._run, self).show()
