"""The Test page: the form, the banner, the count and the plots, around one recorder."""

import time
from contextlib import AbstractContextManager
from functools import partial

from PySide6.QtCore import QCoreApplication, Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from rotabend.campaign.records import WHOLE, Run, id_key
from rotabend.campaign.store import HEARTBEAT_TIMEOUT_S
from rotabend.control.connect import resume_run, start_run
from rotabend.errors import InputError
from rotabend.gui.bench.advice import Advice
from rotabend.gui.bench.banner import Banner
from rotabend.gui.bench.form import SpecimenForm
from rotabend.gui.bench.notices import Notice, run_notice
from rotabend.gui.bench.readout import Readout
from rotabend.gui.bench.resume_dialog import ResumeDialog
from rotabend.gui.bench.runner import Runner
from rotabend.gui.bench.suspect import SuspectDialog
from rotabend.gui.plots.log import LogPlots
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, card, label
from rotabend.gui.wording import for_window
from rotabend.recording.recorder import Recorder
from rotabend.recording.resume import Changes

_SIDE_WIDTH = 370
_REMARKS = ("sleep", "overload", "rig", "board", "missed", "sensor", "refused", "hook")  # kinds of event
_NO_RIG = "No rig is chosen, so this page only follows the campaign. Choose a rig to run a specimen."
_ELSEWHERE = "Another program is recording this run. This page only follows it: stop it in that program."


class BenchPage(QWidget):
    recording_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._runner = runner = Runner(self)
        self._ended_s = 0.0
        self._from_form = False
        self._watched = ""  # the last specimen seen under way, whose end is therefore news
        self._connecting = Notice("card", "Connecting to the board…", "After Stop, the motor will not start.")
        self.form, self.readout = SpecimenForm(session), Readout()
        self.advice = Advice(session, self.form)
        self.heading = label(role="heading")
        self.following = label(role="warning", wrap=True)
        self.start_button = button("&Start", self.start, "primary")
        self.stop_button = button("Stop", self.stop, "stop")
        self.banner = Banner(
            {
                "load": partial(runner.request, "load"),
                "dismiss": partial(runner.request, "dismiss"),
                "look": self._review,
                "review": self._review,
                "resume": lambda: self.resume(self._shown_id()),
                "go_on": runner.go_on,
                "close": partial(self._refuse, ""),
            }
        )
        self._lay_out()
        runner.changed.connect(self._update)
        runner.ended.connect(self._ended)
        session.updated.connect(self._update)
        session.failed.connect(self._update)
        if app := QCoreApplication.instance():
            app.aboutToQuit.connect(self.detach)
        self._update()

    @property
    def recording(self) -> bool:
        """From the press of Start or Resume until the port is free again."""
        return self._runner.busy

    def start(self) -> None:
        session = self._session
        if not self.recording and not self._why_following() and (order := self.form.order()):
            opening = start_run(
                session.port, session.path, *order, session.speed, self._runner.unless_called_off
            )
            self._begin(opening, from_form=True)

    def stop(self) -> None:
        self._runner.request("stop")

    def detach(self) -> None:
        """Leave the board running and the run open. `recording_changed` follows."""
        self._runner.request("detach")

    def resume(self, specimen_id: str) -> None:
        """Attach to an unfinished run at once. For one that has ended, ask first at what load."""
        if self.recording:
            return
        self._session.focus = specimen_id
        run = self._shown()
        if not self._session.port:
            self._refuse("Choose the rig first, and then resume.")
        elif run and self._is(run, specimen_id) and run.live and run.verdict and run.verdict.outcome in WHOLE:
            try:
                dialog = ResumeDialog(run, self._session.rig, self)
            except InputError as error:
                self._refuse(str(error))
                return
            dialog.chosen.connect(partial(self._resume, specimen_id))
            dialog.open()
        else:
            self._resume(specimen_id, Changes())

    def closeEvent(self, event: QCloseEvent) -> None:
        self.detach()
        super().closeEvent(event)

    def _lay_out(self) -> None:
        specimen, inside = card()
        inside.addWidget(self.heading)
        inside.addWidget(self.form)
        column = QWidget()
        stack = QVBoxLayout(column)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.setSpacing(GAP)
        stack.addWidget(specimen)
        stack.addWidget(self.advice)
        stack.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setFixedWidth(_SIDE_WIDTH)
        scroll.setWidget(column)
        buttons, left, right, page = QHBoxLayout(), QVBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        page.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        page.setSpacing(GAP)
        page.addLayout(left)
        page.addLayout(right, 1)
        self.following.setFixedWidth(_SIDE_WIDTH)
        left.addWidget(self.following)
        left.addWidget(scroll, 1)
        left.addLayout(buttons)
        for each in (self.start_button, self.stop_button):
            each.setMinimumHeight(44)
            buttons.addWidget(each)
        right.addWidget(self.banner)
        right.addWidget(self.readout)
        plots, inside = card()
        inside.addWidget(LogPlots(self._session))
        right.addWidget(plots, 1)

    def _resume(self, specimen_id: str, changes: Changes) -> None:
        session, ask = self._session, self._runner.before_start
        if not self.recording:
            opening = resume_run(session.port, session.path, specimen_id, changes, session.speed, ask)
            self._begin(opening, from_form=False)

    def _begin(self, opening: AbstractContextManager[Recorder], *, from_form: bool) -> None:
        self._from_form = from_form
        self._runner.begin(opening, self._session.path)
        self.setFocus()  # else it would pass from Start to Stop, where a second key press would end the run
        self._update()
        self.recording_changed.emit()

    def _ended(self) -> None:
        self._ended_s = time.monotonic()
        if run := self._runner.run:
            self._session.focus = self._watched = run.specimen.id
        self._update()
        if run and self._from_form:
            self.form.next_specimen()
        self._session.refresh()
        self.recording_changed.emit()

    def _refuse(self, why: str) -> None:
        self._runner.error, self._from_form = why, False
        self._update()

    def _review(self) -> None:
        SuspectDialog(self._session, self._shown_id(), self).show()  # not modal: Stop must stay in reach

    @staticmethod
    def _is(run: Run, specimen_id: str) -> bool:
        return id_key(run.specimen.id) == id_key(specimen_id)

    def _shown(self) -> Run | None:
        """The recorder's own word, until the session has read as far and the last heartbeat has aged."""
        own, stored = self._runner.run, self._session.current
        if own is None or self.recording:
            return own if self.recording else stored
        if (
            not self._is(own, self._session.focus)
            or time.monotonic() - self._ended_s > HEARTBEAT_TIMEOUT_S + 1
        ):
            return stored
        caught_up = (
            stored
            and self._is(stored, own.specimen.id)
            and not stored.recording
            and len(stored.rulings) >= len(own.rulings)
        )
        return stored if caught_up else own

    def _shown_id(self) -> str:
        run = self._shown()
        return run.specimen.id if run else ""

    def _why_following(self) -> str:
        run = self._shown()
        if self.recording:
            return ""
        return _ELSEWHERE if run and run.recording else "" if self._session.port else _NO_RIG

    def _notice(self, run: Run | None) -> Notice | None:
        runner = self._runner
        if runner.question:
            text = f"{runner.question} If it is whole, start it again; Stop leaves it as it is."
            return Notice("caution", "Start the motor again?", text, ("go_on",), "once")
        if runner.error:
            headline = "The run did not start" if self._from_form else "Cannot resume"
            if runner.run and not runner.run.verdict:
                headline = "The run is no longer recorded"
            return Notice("alarm", headline, runner.error, ("close",), "once")
        if run is None:
            return self._connecting if self.recording else None
        notice = run_notice(run)
        if (
            notice
            and run.live
            and run.live.stale_s is not None
            and "refused" in runner.events.get("link", "")
        ):
            notice = notice._replace(text=runner.events["link"])
        if notice and self._why_following():
            return notice._replace(actions=tuple(a for a in notice.actions if a in ("look", "review")))
        return notice

    def _update(self) -> None:
        run, runner, following = self._shown(), self._runner, self._why_following()
        if run and run.recording:
            self._watched = run.specimen.id
            if self.recording:
                self._session.focus = run.specimen.id
        is_news = self.recording or bool(runner.error) or bool(run and self._is(run, self._watched))
        self.banner.tell(self._notice(run), is_news=is_news)
        own = run and runner.run and self._is(run, runner.run.specimen.id)
        remarks = [runner.events.get(kind, "")[:300] for kind in _REMARKS if own]
        self.readout.display(run, for_window(" ".join(filter(None, remarks))))
        self.readout.setEnabled(self.recording or self._session.readable)
        self.heading.setText(
            "Specimen" if not run or (self.recording and self._from_form) else "Next specimen"
        )
        self.following.setText(following)
        self.following.setVisible(bool(following))
        self.form.setEnabled(not (self.recording or following))
        self.advice.allow_changes(self.form.isEnabled())
        self.start_button.setEnabled(self.form.isEnabled() and self._session.loaded)
        self.stop_button.setEnabled(self.recording)
