"""The Test page: the form, the banner, the count and the plots, around one recorder."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from rotabend.campaign import review
from rotabend.campaign.causes import UNBROKEN, Outcome
from rotabend.campaign.copies import is_backup
from rotabend.campaign.events import Event, EventKind
from rotabend.campaign.opening import backup_note
from rotabend.campaign.records import Specimen
from rotabend.campaign.run import Run
from rotabend.campaign.shaft import (
    ShaftState,
    confirm_rest,
    latest_run,
    needs_switching_off,
    once_at_rest,
    shaft_of,
)
from rotabend.campaign.store import Campaign
from rotabend.control.before_start import load_summary, plates_warning
from rotabend.control.client import launch
from rotabend.control.orders import Order, Resume, Start
from rotabend.errors import InputError
from rotabend.gui.plots.log import LogPlots
from rotabend.gui.results.fracture import FractureDialog
from rotabend.gui.results.suspect import SuspectDialog
from rotabend.gui.results.undo import offer_undo
from rotabend.gui.running.advice import Advice
from rotabend.gui.running.banner import Banner
from rotabend.gui.running.finder import RunFinder
from rotabend.gui.running.form import SpecimenForm
from rotabend.gui.running.readout import Readout
from rotabend.gui.running.resume_dialog import ResumeDialog
from rotabend.gui.running.runner import Runner
from rotabend.gui.running.under_test import UnderTest
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import ask, button, card, label, show_text
from rotabend.language.current import tr, worded
from rotabend.language.message import Message, explain, joined, say, sentences
from rotabend.recording.load import Changes, Load
from rotabend.recording.requests import Request
from rotabend.view.live import event_text
from rotabend.view.run import (
    CONNECTING,
    DISMISSED,
    SILENT,
    TAKING_OVER,
    Action,
    RunView,
    Severity,
    Sound,
    question_view,
    view_of,
)

_SIDE_WIDTH = 350
_REMARKS = (
    *(EventKind.SLEEP, EventKind.OVERLOAD, EventKind.RIG, EventKind.BOARD),
    *(EventKind.MISSED, EventKind.SENSOR, EventKind.REFUSED, EventKind.BACKUP),
)
_ON_A_RESULT = (
    Action.SHAFT_STOPPED,
    Action.BROKE,
    Action.DISMISS,
    Action.REVIEW,
    Action.UNDO,
    Action.FRACTURE,
)
_LONGEST_HOOK_OUTPUT = 500
_CATCH_UP_S = 4.0  # for the session to read the end of a run
_NO_RIG = say("No rig is chosen, so this page only follows the campaign. Choose a rig to run a specimen.")
_ELSEWHERE = say(
    "Another user or PC is recording this run. This page only follows it: stop it there, or switch the motor "
    "off by hand."
)


class RunPage(QWidget):
    recording_changed = Signal()
    flash_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._runner = runner = Runner(self)
        self._ended_s = 0.0
        self._from_form = False
        self._watched = ""  # the last specimen seen under way, whose end is therefore news
        self._finder = RunFinder(session, runner, self._began)
        self._finder.refused.connect(lambda refusal: ask(self, refusal))
        self.form, self.readout = SpecimenForm(session), Readout()
        self.advice, self.under_test = Advice(session, self.form), UnderTest(session)
        self.heading = label(role="heading")
        self.keep_clear = label(role="error", wrap=True)
        self.following = label(role="warning", wrap=True)
        self.start_button = button(tr("&Start"), self.start, "primary")
        self.stop_button = button(tr("Stop"), self.stop, "stop")
        self.banner = Banner(
            {
                Action.LOAD: partial(runner.request, Request.LOAD),
                Action.SHAFT_STOPPED: lambda: self._change_result(confirm_rest, self._at_the_rig()),
                Action.BROKE: partial(self._rule, Request.BROKE, review.confirm),
                Action.DISMISS: partial(self._rule, Request.DISMISS, review.reject),
                Action.UNDO: self._undo,
                Action.FRACTURE: self._describe_fracture,
                Action.LOOK: self._review,
                Action.REVIEW: self._review,
                Action.RESUME: lambda: self.resume(self._shown_id()),
                Action.START_AGAIN: partial(runner.request, Request.START_AGAIN),
                Action.FLASH: self.flash_asked.emit,
                Action.NOTED: partial(runner.request, Request.NOTED),
                Action.CLOSE: self._close_notice,
            }
        )
        self._lay_out()
        runner.changed.connect(self._update)
        runner.ended.connect(self._ended)
        runner.moved.connect(session.move_to)
        session.updated.connect(self._update)
        session.failed.connect(self._update)
        session.addresses_changed.connect(lambda: runner.notify(session.addresses))
        self._update()

    @property
    def recording(self) -> bool:
        """From the press of Start or Resume until the port is free again."""
        return self._runner.busy

    def start(self) -> None:
        if self.recording or self._why_following():
            return
        entered = self.form.order()
        if entered and self._session.rig.loading.plates_kg:
            self._look_once_more(*entered)
        elif entered:
            self._order(Start(*entered))

    def stop(self) -> None:
        self._runner.request(Request.STOP)

    def forget_firmware(self) -> None:
        self._session.firmware = ""
        self._refuse("")

    def leave(self) -> None:
        """For good, as the page is closed. Any run goes on being recorded."""
        self._finder.close()
        self._runner.leave()

    def resume(self, specimen_id: str) -> None:
        """Take an unfinished run up at once. For one that has ended, ask first at what load."""
        if self.recording:
            return
        self._session.focus = specimen_id
        run = self._shown()
        if not self._session.port:
            self._refuse(tr("Choose the rig first, and then resume."))
        elif run and run.is_of(specimen_id) and run.live and run.outcome in UNBROKEN:
            try:
                dialog = ResumeDialog(run, self._session.rig, self._at_the_rig() or run, self)
            except InputError as error:
                self._refuse(explain(error))
                return
            dialog.chosen.connect(partial(self._resume, specimen_id))
            dialog.open()
        else:
            self._resume(specimen_id, Changes())

    def closeEvent(self, event: QCloseEvent) -> None:
        self.leave()
        super().closeEvent(event)

    def _lay_out(self) -> None:
        specimen, inside = card()
        inside.addWidget(self.heading)
        inside.addWidget(self.keep_clear)
        inside.addWidget(self.form)
        inside.addWidget(self.under_test)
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
        self.advice.warnings.setFixedWidth(_SIDE_WIDTH)
        left.addWidget(self.advice.warnings)  # beside Start, where it cannot scroll out of sight
        left.addLayout(buttons)
        for each in (self.start_button, self.stop_button):
            each.setMinimumHeight(44)
            buttons.addWidget(each)
        right.addWidget(self.banner)
        right.addWidget(self.readout)
        plots, inside = card()
        inside.addWidget(LogPlots(self._session))
        right.addWidget(plots, 1)

    def _look_once_more(self, specimen: Specimen, load: Load) -> None:
        choices: dict[str, Callable[[], object]] = {tr("Start"): partial(self._order, Start(specimen, load))}
        typed_kg = self.form.fields.typed_kg
        doubt = None if typed_kg is None else plates_warning(load, typed_kg)
        if doubt and typed_kg is not None:  # with a weight that is not on the list
            as_typed = Start(specimen, replace(load, mass_kg=typed_kg))
            choices[tr("I hung {mass:g} kg", mass=typed_kg)] = partial(self._order, as_typed)
        question = [
            once_at_rest(shaft_of(self._at_the_rig())),
            doubt or "",
            load_summary(specimen.id, load),
            say("Is this what is on the rig?"),
        ]
        ask(self, joined("\n\n", question), choices)

    def _resume(self, specimen_id: str, changes: Changes) -> None:
        self._order(Resume(specimen_id, changes))

    def _order(self, task: Start | Resume) -> None:
        if self.recording:
            return
        order = Order(self._session.setup, task)
        self._runner.follow(order.setup, partial(launch, order))
        self.setFocus()  # else it would pass from Start to Stop, where a second key press would end the run
        self._began(from_form=isinstance(task, Start))

    def _began(self, *, from_form: bool = False) -> None:
        self._from_form = from_form
        self._update()
        self.recording_changed.emit()

    def _ended(self) -> None:
        self._ended_s = time.monotonic()
        run = self._runner.run
        if run:
            self._session.focus = self._watched = run.specimen.id
        if run and run.outcome is Outcome.SUSPECTED_BREAK and self._runner.broke_unheard:
            self._change_result(review.confirm, run)  # the press crossed with the end of the run
        self._update()
        if run and self._from_form:
            self.form.next_specimen()
        self._session.refresh()
        self.recording_changed.emit()

    def _refuse(self, why: str) -> None:
        self._runner.error, self._runner.needs_firmware, self._from_form = why, False, False
        self._update()

    def _close_notice(self) -> None:
        self._runner.events.pop(EventKind.DISMISSED, None)
        self._refuse("")

    def _rule(self, during_run: Request, after_run: Callable[[Campaign, str], Run]) -> None:
        if self.recording:
            self._runner.request(during_run)
        else:
            self._change_result(after_run, self._shown())

    def _undo(self) -> None:
        run = self._shown()
        if self.recording and not (run and run.verdict):
            self._runner.request(Request.UNDISMISS)
        else:
            self._ended_s = 0.0  # the recorder's last word no longer holds
            offer_undo(self._session, self)

    def _change_result(self, change: Callable[[Campaign, str], Run], run: Run | None) -> None:
        name = run.specimen.id if run else ""
        self._ended_s = 0.0  # the recorder's last word no longer holds
        self._session.change(self, lambda campaign: change(campaign, name), str, partial(ask, self))

    def _describe_fracture(self) -> None:
        run = self._shown()
        if run:
            FractureDialog(self._session, run, self).show()

    def _review(self) -> None:
        SuspectDialog(self._session, self._shown_id(), self).show()  # not modal: Stop must stay in reach

    def _shown(self) -> Run | None:
        """The recorder's own word, until the session has read as far."""
        own, stored = self._runner.run, self._session.current
        if self.recording:
            if own and stored and stored.amendments and stored.is_of(own.specimen.id) and not stored.verdict:
                return replace(stored, live=own.live, recording=own.recording)
            return own
        if own is None or not own.is_of(self._session.focus):
            return stored
        if time.monotonic() - self._ended_s > _CATCH_UP_S:
            return stored
        if (
            stored
            and stored.is_of(own.specimen.id)
            and not stored.recording
            and len(stored.rulings) >= len(own.rulings)
        ):
            return stored
        return own

    def _at_the_rig(self) -> Run | None:
        """The run that is shown, unless a later one may have left the shaft turning."""
        shown = self._shown()
        latest = latest_run(self._session.runs)
        if self.recording or latest is None or (shown and shown.is_of(latest.specimen.id)):
            return shown
        return shown if shaft_of(latest) is ShaftState.AT_REST else latest

    def _shown_id(self) -> str:
        run = self._shown()
        return run.specimen.id if run else ""

    def _why_following(self) -> str:
        run = self._shown()
        if self.recording:
            return ""
        if run and run.recording:
            return _ELSEWHERE
        if is_backup(self._session.path):
            return backup_note(self._session.path)
        if self._session.port:
            return ""
        return _NO_RIG

    def _notice(self, run: Run | None) -> RunView | None:
        """What the banner says. None while all is going well."""
        runner = self._runner
        if runner.silent and self.recording:
            return SILENT
        if runner.question:
            return question_view(runner.question)
        if runner.error:
            return self._error_notice()
        if runner.lost:
            return TAKING_OVER
        if run is None and self.recording:
            return CONNECTING
        if run is None:
            return None
        at_the_rig = self._at_the_rig()
        if at_the_rig and not at_the_rig.is_of(run.specimen.id):
            if needs_switching_off(at_the_rig):
                return view_of(at_the_rig)
            return None
        view = view_of(run)
        if run.verdict is None and view.severity is Severity.NORMAL:
            dismissal = runner.events.get(EventKind.DISMISSED)
            if self.recording and dismissal and dismissal.text.code is Event.BREAK_DISMISSED:
                return DISMISSED
            return None
        if self._why_following():
            harmless: tuple[Action, ...] = (Action.LOOK,)
            if run.verdict:
                harmless = _ON_A_RESULT
            return replace(view, actions=tuple(action for action in view.actions if action in harmless))
        return view

    def _error_notice(self) -> RunView:
        runner = self._runner
        if runner.run and not runner.run.verdict:
            headline = say("The run is no longer recorded")
        elif self._from_form:
            headline = say("The run did not start")
        else:
            headline = say("Cannot resume")
        actions: tuple[Action, ...] = (Action.CLOSE,)
        if runner.needs_firmware:
            actions = (Action.FLASH, Action.CLOSE)
        return RunView(
            "error", Severity.ALARM, headline, reason=runner.error, actions=actions, sound=Sound.ONCE
        )

    def _remarks(self, run: Run | None) -> Message:
        runner = self._runner
        if not (run and runner.run and run.is_of(runner.run.specimen.id)):
            return sentences()
        remarks = [event_text(runner.events[kind]) for kind in _REMARKS if kind in runner.events]
        storage = runner.events.get(EventKind.STORAGE)
        if storage and storage.text.code is Event.CAMPAIGN_MOVED and run.verdict:
            remarks.insert(0, storage.text)
        if runner.had_died and run.recording:
            remarks.insert(0, say("The recorder stopped, and a new one took over. The log has a gap."))
        return sentences(*remarks, worded(runner.hook_output)[:_LONGEST_HOOK_OUTPUT])

    def _update(self) -> None:
        run, runner, following = self._shown(), self._runner, self._why_following()
        if run and run.recording:
            self._watched = run.specimen.id
            if self.recording:
                self._session.focus, self._session.firmware = run.specimen.id, run.blocks[-1].firmware
        is_news = self.recording or bool(runner.error) or bool(run and run.is_of(self._watched))
        self.banner.tell(self._notice(run), is_news=is_news)
        self.readout.display(run, self._remarks(run))
        self.readout.setEnabled(self.recording or self._session.readable)
        self.heading.setText(
            tr("Under test") if self.recording else tr("Next specimen") if run else tr("Specimen")
        )
        self.form.setVisible(not self.recording)
        self.under_test.setVisible(self.recording)
        self.under_test.display(run if self.recording else None)
        shaft = shaft_of(self._at_the_rig())
        show_text(self.keep_clear, "" if self.recording else once_at_rest(shaft))
        show_text(self.following, following)
        self.form.setEnabled(not (self.recording or following))
        self.advice.allow_changes(self.form.isEnabled())
        self.advice.set_shaft(shaft)
        self.start_button.setEnabled(self.form.isEnabled() and self._session.loaded)
        self.stop_button.setEnabled(self.recording)
