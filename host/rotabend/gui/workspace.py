"""An open campaign: its pages under one bar, with Stop always in reach."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QVBoxLayout, QWidget

from rotabend.control.amending import amend, lever_of, on_other_lever, other_lever_text
from rotabend.gui.board_button import BoardButton
from rotabend.gui.classroom import Classroom
from rotabend.gui.flash_dialog import FlashDialog
from rotabend.gui.results.page import ResultsPage
from rotabend.gui.running.page import RunPage
from rotabend.gui.session import Session
from rotabend.gui.share import ShareDialog, Sharing
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import ask, button
from rotabend.language.current import tr

if TYPE_CHECKING:
    from rotabend.gui.workshop.page import WorkshopPage


class Workspace(QWidget):
    """The tabs of one open campaign. It owns the session. Call `shut_down` before deleting it."""

    may_close = Signal()  # after `ask_before_closing`, once the window is free to close

    def __init__(self, session: Session, sharing: Sharing) -> None:
        super().__init__()
        session.setParent(self)
        self.session = session
        self.run_page = RunPage(session)
        self.results = ResultsPage(session)
        self.classroom: Classroom | None = None
        self._share = ShareDialog(sharing, self)
        self.alarm = self.run_page.banner.echo()
        self.leaving = False  # the window may close though a test is running
        self._closes_when_stopped = False
        self.tabs = QTabWidget()
        self.tabs.addTab(self.run_page, tr("Test"))
        self.tabs.addTab(self.results, tr("Results"))
        self._workshop_tab = QWidget()
        self.workshop: WorkshopPage | None = None
        self.tabs.addTab(self._workshop_tab, tr("Workshop"))
        self.tabs.currentChanged.connect(self._open_workshop)
        self.board = BoardButton(session)
        self.board.flash_asked.connect(self._offer_flash)
        self.run_page.flash_asked.connect(self._offer_flash)
        self._phones = button(tr("Phones…"), self.show_sharing)
        self.stop = button(tr("Stop (F12)"), self.run_page.stop, "stop")
        self._lay_out()
        for changed in (self.run_page.banner.told, self.tabs.currentChanged):
            changed.connect(self._repeat_alarm)
        self.results.resume_requested.connect(self._resume)
        self.run_page.recording_changed.connect(self._recording_changed)
        self._share.serving_changed.connect(self._show_phones)
        self._show_phones(self._share.url)
        session.updated.connect(self._updated)
        session.moved.connect(self._moved)
        self._recording_changed()

    def _lay_out(self) -> None:
        corner = QWidget()
        bar = QHBoxLayout(corner)
        bar.setContentsMargins(0, 0, MARGIN, 4)
        bar.setSpacing(GAP)
        for part in (self.board, button(tr("Classroom"), self.show_classroom), self._phones, self.stop):
            bar.addWidget(part)
        self.tabs.setCornerWidget(corner)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.alarm)
        layout.addWidget(self.tabs, 1)

    def show_classroom(self) -> None:
        """Show the classroom view on the whole screen. It is made on first use."""
        if self.classroom is None:
            self.classroom = Classroom(self.session, self.run_page.banner)
        self.classroom.showFullScreen()
        self.classroom.setFocus()

    def show_sharing(self) -> None:
        """Bring the dialog of the live page for phones to the front."""
        self._share.show()
        self._share.raise_()

    def ask_before_closing(self) -> None:
        """Ask whether to stop the test or leave it running. `may_close` follows, unless the user cancels."""
        ask(
            self,
            tr(
                "A test is running. If you leave it running, it goes on "
                "being recorded with this window closed. "
                "Open the window again to see it or to stop it."
            ),
            {tr("Stop it and close"): self._stop_and_close, tr("Leave it running and close"): self._leave},
        )

    def shut_down(self) -> None:
        """Stop following the campaign, and close its other windows. A run goes on being recorded."""
        self.run_page.leave()
        self.session.close()
        self._share.close()
        if self.classroom:
            self.classroom.close()
            self.classroom.deleteLater()

    def offer_amendment(self) -> None:
        """Offer to correct the specimens whose arm or tare differs from the rig's, if there are any."""
        session = self.session
        others = on_other_lever(session.runs, session.rig)
        if not others:
            return
        ids = [run.specimen.id for run in others]
        note = tr("the rig's settings were corrected")
        change = partial(amend, specimen_ids=ids, corrections=lever_of(session.rig), note=note)
        correct = partial(session.change, self, change, str, partial(ask, self))
        box = ask(
            self, other_lever_text(others, session.rig), {tr("It was a mistake: correct them"): correct}
        )
        box.defaultButton().setText(tr("The rig has changed"))

    def _open_workshop(self) -> None:
        """Make the workshop when its tab is first shown, so that a test does not pay for it."""
        if self.workshop is None and self.tabs.currentWidget() is self._workshop_tab:
            from rotabend.gui.workshop.page import WorkshopPage

            self.workshop = WorkshopPage(self.session)
            layout = QVBoxLayout(self._workshop_tab)
            layout.setContentsMargins(0, 0, 0, 0)
            layout.addWidget(self.workshop)

    def _repeat_alarm(self) -> None:
        """Show the Test page's urgent notice above the other tabs."""
        notice = None
        if self.tabs.currentWidget() is not self.run_page:
            notice = self.run_page.banner.urgent
        self.alarm.tell(notice, is_news=False)

    def _show_phones(self, url: str) -> None:
        if url:
            self._phones.setText(tr("Phones: on"))
        else:
            self._phones.setText(tr("Phones…"))

    def _offer_flash(self) -> None:
        dialog = FlashDialog(self.session.port, self.session.path, self)
        dialog.accepted.connect(self.run_page.forget_firmware)
        dialog.open()

    def _stop_and_close(self) -> None:
        self._closes_when_stopped = True
        self.tabs.setCurrentWidget(self.run_page)
        self.run_page.stop()

    def _leave(self) -> None:
        self.leaving = True
        self.may_close.emit()

    def _resume(self, specimen_id: str) -> None:
        self.tabs.setCurrentWidget(self.run_page)
        self.run_page.resume(specimen_id)

    def _recording_changed(self) -> None:
        self.stop.setEnabled(self.run_page.recording)
        self.board.locked = self.run_page.recording
        if self.run_page.recording:
            self._closes_when_stopped = False

    def _moved(self) -> None:
        self._share.follow(self.session.path)

    def _updated(self) -> None:
        run = self.session.current
        # A stop that did not reach the board leaves the window open, with its warning.
        has_ended = not self.run_page.recording and (run is None or run.verdict)
        if self._closes_when_stopped and has_ended:
            self.may_close.emit()
