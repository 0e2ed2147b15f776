"""An open campaign: its pages under one bar, with Stop always in reach."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QVBoxLayout, QWidget

from rotabend.gui.bench.page import BenchPage
from rotabend.gui.classroom import Classroom
from rotabend.gui.results.page import ResultsPage
from rotabend.gui.session import Session
from rotabend.gui.share import ShareDialog
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import ask, button, label
from rotabend.language.numbers import format_count


class Workspace(QWidget):
    may_close = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        session.setParent(self)
        self.session, self.bench, self.results = session, BenchPage(session), ResultsPage(session)
        self.classroom: Classroom | None = None
        self._share = ShareDialog(session, self)
        self._offered: set[str] = set()
        self._closing = ""
        self.tabs = QTabWidget()
        self.tabs.addTab(self.bench, "Test")
        self.tabs.addTab(self.results, "Results")
        self._where = label(role="muted")
        self._phones = button("Phones…", self.show_sharing)
        self.stop = button("Stop (F12)", self.bench.stop, "stop")
        corner = QWidget()
        bar = QHBoxLayout(corner)
        bar.setContentsMargins(0, 0, MARGIN, 4)
        bar.setSpacing(GAP)
        for part in (self._where, button("Classroom", self.show_classroom), self._phones, self.stop):
            bar.addWidget(part)
        self.tabs.setCornerWidget(corner)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tabs)
        self.results.resume_requested.connect(self._resume)
        self.bench.recording_changed.connect(self._recording_changed)
        self._share.serving_changed.connect(
            lambda url: self._phones.setText("Phones: on" if url else "Phones…")
        )
        session.results_changed.connect(self._offer_to_attach)
        session.updated.connect(self._updated)
        session.failed.connect(lambda _: self._where.setText("The campaign cannot be read: values are stale"))
        self._recording_changed()

    def show_classroom(self) -> None:
        self.classroom = self.classroom or Classroom(self.session)
        self.classroom.showFullScreen()
        self.classroom.setFocus()

    def show_sharing(self) -> None:
        self._share.show()
        self._share.raise_()

    def ask_before_closing(self) -> None:
        ask(
            self,
            "A test is running. If you leave it running, the board counts on by itself, "
            "and the log has a gap until you open this campaign again.",
            {
                "Stop it and close": lambda: self._close("stop"),
                "Leave it running and close": lambda: self._close("leave"),
            },
        )

    def shut_down(self) -> None:
        self.session.close()
        self._share.shut_down()
        if self.classroom:
            self.classroom.close()
            self.classroom.deleteLater()

    def _close(self, how: str) -> None:
        self._closing = how
        self.tabs.setCurrentWidget(self.bench)
        (self.bench.stop if how == "stop" else self.bench.detach)()

    def _resume(self, specimen_id: str) -> None:
        self.tabs.setCurrentWidget(self.bench)
        self.bench.resume(specimen_id)

    def _recording_changed(self) -> None:
        self.stop.setEnabled(self.bench.recording)
        if self.bench.recording:
            self._closing = ""

    def _updated(self) -> None:
        port, run = self.session.port, self.session.current
        self._where.setText(
            "Simulated rig" if self.session.simulated else f"Board on {port}" if port else "No rig"
        )
        # A stop that did not reach the board leaves the window open, with its warning.
        stopped = self._closing == "stop" and (run is None or run.verdict is not None)
        if not self.bench.recording and (stopped or self._closing == "leave"):
            self.may_close.emit()

    def _offer_to_attach(self) -> None:
        port = self.session.port
        if not port or self.bench.recording or self._closing:
            return
        for run in reversed(self.session.runs):
            name = run.specimen.id
            lost = run.verdict is None and not run.recording and run.simulated == self.session.simulated
            if lost and name not in self._offered and name != self.session.focus:
                self._offered.add(name)
                text = (
                    f"The run of {name} was left unfinished at {format_count(run.cycles)} cycles. "
                    "The board may have counted on, and may hold its break. If it was reset meanwhile, "
                    "attaching starts the motor again."
                )
                ask(self, text, {"Attach to the run": partial(self._resume, name)})
                return
