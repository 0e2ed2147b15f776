"""Writing a board's firmware, once the operator has said so."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from rotabend.control import flashing
from rotabend.control.held_run import UnfetchedResultError
from rotabend.gui.background import Job, mailbox
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, label, set_role
from rotabend.language.current import tr, worded
from rotabend.language.message import explain, say

_STEPS = 1000


class FlashDialog(QDialog):
    """It is accepted once the firmware has been written."""

    def __init__(self, port: str, campaign: Path | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Write the firmware"))
        self.setMinimumWidth(480)
        self._port, self._campaign, self._job = port, campaign, Job(self)
        self._discard = self._writing = self._written = False
        self.text, self.bar = label(wrap=True), QProgressBar(maximum=_STEPS, textVisible=False)
        self.write = button(tr("Write the firmware"), self._write, "primary")
        self.discard = button(tr("Erase that result"), partial(self._look, discard=True))
        self.leave = button(tr("Cancel"), self.reject)
        row, layout = QHBoxLayout(), QVBoxLayout(self)
        row.addStretch()
        for each in (self.discard, self.leave, self.write):
            row.addWidget(each)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        layout.addWidget(self.text)
        layout.addWidget(self.bar)
        layout.addLayout(row)
        self._look(discard=False)

    def reject(self) -> None:
        if self._written:
            self.accept()
        elif not self._writing:
            super().reject()

    def _look(self, *, discard: bool) -> None:
        port, campaign, self._discard = self._port, self._campaign, discard

        def look() -> tuple[str, bool]:
            try:
                identity = flashing.check_before_flashing(port, campaign, discard=discard)
            except UnfetchedResultError as refusal:
                return explain(refusal), False
            return flashing.question(port, identity), True

        self._tell(say("Connecting to the board…"))
        self._job.start(look, lambda found: self._looked(*found), self._fail)

    def _looked(self, text: str, may_write: bool) -> None:
        self._tell(text, "" if may_write else "error")
        self.write.setEnabled(may_write)
        self.discard.setVisible(not may_write)

    def _write(self) -> None:
        port, campaign, discard, post = self._port, self._campaign, self._discard, mailbox().post
        lost = say("The board was lost. Plug it in again, and the writing starts anew.")

        def write() -> str:
            flashing.check_before_flashing(port, campaign, discard=discard)  # the answer may have taken long
            return flashing.flash(
                port,
                lambda share: post(self, partial(self.bar.setValue, round(share * _STEPS))),
                lambda: post(self, partial(self._tell, lost, "error")),
            )

        self._writing = True
        self._tell(say("Writing the firmware. Do not unplug the board."))
        self._job.start(write, self._done, self._fail)

    def _done(self, version: str) -> None:
        self._writing, self._written = False, True
        self._tell(flashing.done_text(version))
        self.write.hide()
        self.leave.setText(tr("Close"))

    def _fail(self, error: str) -> None:
        was_writing, self._writing = self._writing, False
        self._tell(error, "error")
        self.write.setEnabled(was_writing)

    def _tell(self, text: str, role: str = "") -> None:
        self.text.setText(worded(text))
        set_role(self.text, role)
        self.write.setEnabled(False)
        self.discard.hide()
        self.leave.setEnabled(not self._writing)
