"""The table of specimens, and what can be done to the one selected."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QHBoxLayout, QWidget

from rotabend.campaign.causes import Outcome
from rotabend.campaign.run import Run
from rotabend.gui.results.amend import AmendDialog
from rotabend.gui.results.edits import CorrectDialog, NotesDialog, RecountDialog, RuleOutDialog
from rotabend.gui.results.fracture import FractureDialog
from rotabend.gui.results.log import LogDialog
from rotabend.gui.results.suspect import SuspectDialog
from rotabend.gui.results.table import SpecimenTable
from rotabend.gui.results.undo import offer_undo
from rotabend.gui.session import Session
from rotabend.gui.widgets import button, card, label
from rotabend.language.current import tr

_LONGEST_STORY = 360


class Specimens(QWidget):
    """The card of specimens and its buttons. Its owner fills `table`, and acts on the three signals."""

    resume_requested = Signal(str)  # the specimen's id
    export_asked = Signal()
    report_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.table = SpecimenTable()
        self.story = label(role="muted", wrap=True)
        self.story.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.story.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.log = button(tr("Open lo&g"), lambda: self._open(LogDialog))
        self.notes = button(tr("&Notes…"), lambda: self._open(NotesDialog))
        self.amend = button(tr("Correct the data…"), lambda: self._open(AmendDialog))
        self.fracture = button(tr("Fracture…"), lambda: self._open(FractureDialog))
        self.undo = button(tr("Undo…"), partial(offer_undo, session, self))
        self.export = button(tr("Export…"), self.export_asked.emit)
        self.report = button(tr("Report…"), self.report_asked.emit)
        self.correct = button(tr("&Correct the outcome…"), lambda: self._open(CorrectDialog))
        self.rule_out = button(tr("Rule &out…"), lambda: self._open(RuleOutDialog))
        self.rule_in = button(tr("Rule bac&k in…"), lambda: self._open(CorrectDialog))
        self.review = button(tr("Review &break…"), lambda: self._open(_suspect_dialog), "primary")
        self.recount = button(tr("Recoun&t…"), lambda: self._open(RecountDialog), "primary")
        self.resume = button(tr("Res&ume…"), self._resume)
        self._lay_out()
        self.table.chosen.connect(self._show_selection)
        self.undo.setEnabled(False)
        session.updated.connect(self._enable_undo)
        self.table.activated.connect(self.log.click)
        self._show_selection()

    def _lay_out(self) -> None:
        frame, layout = card()
        layout.addLayout(_row(label(tr("Specimens"), "heading"), None, self.undo, self.export, self.report))
        layout.addWidget(self.table, 1)
        layout.addWidget(self.story)
        layout.addLayout(_row(self.log, self.notes, self.amend, self.fracture, self.recount, None))
        layout.addLayout(_row(self.correct, self.rule_out, self.rule_in, self.review, self.resume, None))
        outer = QHBoxLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(frame)

    def _show_selection(self) -> None:
        row = self.table.selected
        outcome = None
        if row:
            outcome = row.run.outcome
        idle = row is not None and not row.run.recording
        self.log.setEnabled(row is not None)
        self.notes.setEnabled(row is not None)
        self.amend.setEnabled(row is not None)
        self.fracture.setVisible(outcome in (Outcome.FAILURE, Outcome.INVALID))
        self.correct.setEnabled(idle)
        self.rule_out.setEnabled(idle)
        self.rule_out.setVisible(outcome is not Outcome.INVALID)
        self.rule_in.setVisible(outcome is Outcome.INVALID)
        self.review.setVisible(idle and outcome is Outcome.SUSPECTED_BREAK)
        has_miscount = bool(row and row.run.blocks[-1].miscount)
        self.recount.setVisible(idle and has_miscount)
        self.resume.setVisible(idle and outcome in (Outcome.STOPPED, Outcome.INTERRUPTED, None))
        if row:
            story = row.story
            if len(story) > _LONGEST_STORY:
                story = story[:_LONGEST_STORY] + "…"
            self.story.setText(story)
        elif self._session.runs:
            self.story.setText(tr("Select a specimen to find its point, read its log or change its record."))
        else:
            self.story.setText(tr("No specimens yet. Test one, or import past results from the File menu."))

    def _enable_undo(self) -> None:
        self.undo.setEnabled(self._session.can_undo)

    def _open(self, dialog: Callable[[Session, Run, QWidget], QDialog]) -> None:
        row = self.table.selected
        if row:
            made = dialog(self._session, row.run, self)
            made.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            made.show()  # not modal, so that Stop stays within reach

    def _resume(self) -> None:
        row = self.table.selected
        if row:
            self.resume_requested.emit(row.run.specimen.id)


def _row(*parts: QWidget | None) -> QHBoxLayout:
    """The widgets side by side. None stands for a space that stretches."""
    row = QHBoxLayout()
    for part in parts:
        if part:
            row.addWidget(part)
        else:
            row.addStretch()
    return row


def _suspect_dialog(session: Session, run: Run, parent: QWidget) -> QDialog:
    return SuspectDialog(session, run.specimen.id, parent)
