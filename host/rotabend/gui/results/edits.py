"""Small dialogs that change a specimen's record."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from rotabend.campaign import review
from rotabend.campaign.causes import OUTCOME_NAMES, UNBROKEN, Outcome
from rotabend.campaign.run import Run
from rotabend.campaign.shaft import only_at_rest
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, label
from rotabend.language.current import tr, worded
from rotabend.language.message import explain, say, sentences
from rotabend.language.numbers import parse_count

Change = Callable[[Campaign], object]


class EditDialog(QDialog):
    """It stays open, with all that was typed, until the change is stored."""

    def __init__(self, session: Session, run: Run, parent: QWidget, verb: str, about: str) -> None:
        super().__init__(parent)
        self._session, self._id, self._saving = session, run.specimen.id, False
        self.setWindowTitle(tr("Specimen {id}", id=self._id))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(480)
        self.form, self.error = QFormLayout(), label(role="error", wrap=True)
        self.save, buttons = button(verb, self._save, "primary"), QHBoxLayout()
        buttons.addStretch()
        buttons.addWidget(self.save)
        buttons.addWidget(button(tr("Cancel"), self.reject))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        layout.addWidget(label(about, wrap=True))
        layout.addLayout(self.form)
        layout.addWidget(self.error)
        layout.addLayout(buttons)
        self.save.setDefault(True)

    def show(self) -> None:
        super().show()
        first = self.form.itemAt(0, QFormLayout.ItemRole.FieldRole)
        if first and (field := first.widget()):
            field.setFocus()

    def _change(self) -> Change:
        """Read the fields now, for a change that is made on another thread."""
        raise NotImplementedError

    def _save(self) -> None:
        try:
            change = self._change()
        except InputError as error:
            self._refused(explain(error))
            return
        self.save.setEnabled(False)
        self._saving = True
        self._session.change(self, change, self._saved, self._refused)

    def _saved(self, _: object) -> None:
        self.accept()

    def _refused(self, message: str) -> None:
        self._saving = False
        self.error.setText(worded(message))
        self.save.setEnabled(True)


class NotesDialog(EditDialog):
    def __init__(self, session: Session, run: Run, parent: QWidget) -> None:
        super().__init__(
            session, run, parent, tr("&Save"), tr("What is worth knowing about {id}?", id=run.specimen.id)
        )
        self.notes = QPlainTextEdit(tabChangesFocus=True)
        self.notes.setPlainText(run.specimen.notes)
        self.form.addRow(tr("&Notes"), self.notes)

    def _change(self) -> Change:
        return partial(review.set_notes, specimen_id=self._id, notes=self.notes.toPlainText())


class RemarkDialog(EditDialog):
    def __init__(self, session: Session, run: Run, parent: QWidget) -> None:
        about = tr("It goes on the log of {id}, with the time and the count.", id=run.specimen.id)
        super().__init__(session, run, parent, tr("&Save"), about)
        self.remark = QLineEdit(placeholderText=tr("such as: a noise from the bearing"))
        self.form.addRow(tr("Remark"), self.remark)

    def _change(self) -> Change:
        return partial(review.add_remark, specimen_id=self._id, text=self.remark.text())


class RuleOutDialog(EditDialog):
    def __init__(self, session: Session, run: Run, parent: QWidget) -> None:
        about = tr("Leave {id} out of every fit? You can rule it back in later.", id=run.specimen.id)
        super().__init__(session, run, parent, tr("Rule &out"), about)
        self.why = QLineEdit(placeholderText=tr("such as: it broke in the chuck"))
        self.form.addRow(tr("&Why"), self.why)

    def _change(self) -> Change:
        return partial(review.invalidate, specimen_id=self._id, note=self.why.text().strip())


class CorrectDialog(EditDialog):
    """For a specimen that is ruled out, it offers the outcome that it had before."""

    def __init__(self, session: Session, run: Run, parent: QWidget) -> None:
        had = [
            ruling.verdict.outcome for ruling in run.rulings if ruling.verdict.outcome is not Outcome.INVALID
        ]
        self._now = run.outcome
        about = tr(
            "{id}: {outcome}, {cycles:,} cycles. What was recorded before stays in the specimen's log.",
            id=run.specimen.id,
            outcome=run.outcome_name,
            cycles=run.cycles,
        )
        super().__init__(
            session,
            run,
            parent,
            tr("&Rule back in") if self._now is Outcome.INVALID else tr("&Correct"),
            about,
        )
        offered = had[-1] if had and run.verdict else None
        self.outcome = QComboBox(placeholderText=tr("Choose one"))
        for outcome in dict.fromkeys((Outcome.FAILURE, *UNBROKEN, offered or Outcome.FAILURE)):
            self.outcome.addItem(worded(OUTCOME_NAMES[outcome]), outcome.value)
        self.outcome.setCurrentIndex(self.outcome.findData(str(offered)))
        self.cycles, self.why = QLineEdit(placeholderText=tr("as recorded")), QLineEdit()
        self.form.addRow(tr("&Outcome"), self.outcome)
        self.form.addRow(tr("C&ycles"), self.cycles)
        self.form.addRow(tr("&Why"), self.why)
        self.save.setEnabled(offered is not None)
        self.outcome.currentIndexChanged.connect(lambda: self.save.setEnabled(not self._saving))

    def _change(self) -> Change:
        chosen = Outcome(self.outcome.currentData())
        name, outcome = self._id, None if chosen == self._now else chosen
        cycles, why = self.cycles.text().strip(), self.why.text().strip()
        return lambda campaign: review.correct(
            campaign, name, outcome, parse_count(cycles) if cycles else None, why
        )


class RecountDialog(EditDialog):
    def __init__(self, session: Session, run: Run, parent: QWidget) -> None:
        miscount = run.blocks[-1].miscount
        assert miscount
        doubt = say(
            "{id} was counted with “Marks per turn” set to {marks_named}, and its speed says otherwise.",
            id=run.specimen.id,
            marks_named=miscount.marks_named,
        )
        advice = say(
            "Turn the chuck once by hand, and count the marks that pass the sensor. Enter the same number "
            "in the rig's settings before the next test."
        )
        about = sentences(
            doubt, session.rig_warning, only_at_rest(advice)
        )  # a test may begin while it is open
        super().__init__(session, run, parent, tr("&Recount"), about)
        self.marks = QSpinBox(minimum=1, maximum=review.MOST_MARKS_SEEN, value=miscount.marks_likely)
        self.form.addRow(tr("&Marks in one turn"), self.marks)

    def _change(self) -> Change:
        return partial(review.recount, specimen_id=self._id, marks=self.marks.value())
