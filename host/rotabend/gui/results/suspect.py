"""A suspected break: the speed around it, and the operator's word."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from rotabend.campaign import review
from rotabend.campaign.causes import Outcome
from rotabend.campaign.channels import SPEED
from rotabend.campaign.events import Alarm
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError
from rotabend.gui.background import Job
from rotabend.gui.plots.base import new_plot
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, MARGIN, theme
from rotabend.gui.widgets import button, label, resize_on_screen
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import (
    explain,
    say,
)
from rotabend.language.numbers import parse_count

_AROUND_S = 45
_AT_SPEED = 0.01  # the rise is a few rpm, which a scale that held the coast-down would hide


class Evidence(NamedTuple):
    run: Run
    suspected: int
    cycles: NDArray[np.float64]
    rpm: NDArray[np.float64]


def read_evidence(path: Path, specimen_id: str) -> Evidence:
    with Campaign(path) as campaign, campaign.reading():
        run = campaign.run(specimen_id)
        alarms = run.live.alarms if run.live else ()
        suspects = [alarm.values["cycles"] for alarm in alarms if alarm.code is Alarm.LOOK_AT_SPECIMEN]
        if run.outcome is Outcome.SUSPECTED_BREAK:
            suspected = run.cycles
        elif suspects and not run.verdict:
            suspected = suspects[0]
        else:
            raise InputError(say("{id} has no suspected break to look at.", id=run.specimen.id))
        speeds = ((sample.cycles, sample.reading(SPEED)) for sample in campaign.samples(specimen_id))
        log = np.fromiter((pair for pair in speeds if pair[1]), np.dtype((float, 2)))
    return Evidence(run, suspected, *log.astype(float, copy=False).T)


class SuspectDialog(QDialog):
    """It is accepted once the operator's word is stored. While the run is open it only shows the speed."""

    def __init__(self, session: Session, specimen_id: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Suspected break"))
        resize_on_screen(self, 820, 520)
        self._session, self._id = session, specimen_id
        self._job = Job(self)
        self.evidence: Evidence | None = None
        self.heading, self.advice = label(tr("Reading the log…"), "heading"), label(wrap=True)
        self.error = label(role="error", wrap=True)
        self.plot = new_plot(tr("Cycles"), tr("Speed (rpm)"))
        self.plot.setMouseEnabled(x=True, y=False)
        self.curve = self.plot.plot()
        self.curve.setDownsampling(auto=True, method="peak")
        self.curve.setClipToView(True)
        self.line = pg.InfiniteLine(movable=True)
        self.line.setCursor(Qt.CursorShape.SizeHorCursor)
        self.line.sigDragged.connect(self._dragged)
        self.count = QLineEdit()
        self.count.setMaximumWidth(140)
        self.count.textEdited.connect(self._typed)
        self.confirm = button(tr("&Confirm the break"), self._confirm, "primary")
        self.unbroken = button(tr("&Not broken"), partial(self._rule, review.reject))
        later = button(tr("Decide &later"), self.reject)
        caption = label(tr("It &broke at"))
        caption.setBuddy(self.count)

        row, layout = QHBoxLayout(), QVBoxLayout(self)
        for each in (caption, self.count, label(tr("cycles"))):
            row.addWidget(each)
        row.addStretch()
        for choice in (later, self.unbroken, self.confirm):
            choice.setAutoDefault(False)  # Enter after a typed count must decide nothing
            row.addWidget(choice)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        layout.addWidget(self.heading)
        layout.addWidget(self.advice)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.error)
        layout.addLayout(row)
        self.error.hide()
        self._allow(False)
        self._paint()
        theme.changed.connect(self._paint)
        session.results_changed.connect(self._read)
        self._read()

    def _read(self) -> None:
        if not (self.evidence and self.evidence.run.verdict):
            self._job.start(
                partial(read_evidence, self._session.path, self._id), self._show, self._unreadable
            )

    def _show(self, evidence: Evidence) -> None:
        self.evidence = run, at, cycles, rpm = evidence
        name = say("{id} (SIMULATED)", id=run.specimen.id) if run.simulated else run.specimen.id
        self.heading.setText(tr("{id} may have broken at {cycles:,} cycles", id=name, cycles=at))
        self.advice.setText(
            tr(
                "Why: {reason}. Look at the specimen. If it is broken, the line belongs where the speed "
                "begins to rise: drag it, or type the count.",
                reason=run.reason,
            )
            if run.verdict
            else tr("Look at the specimen. If it is broken, press “It broke”.")
        )
        self.curve.setData(cycles, rpm)
        if self.line.scene() is None:
            self.plot.addItem(self.line)
        self.line.setBounds((1, None))
        self.line.setValue(at)
        self.count.setText(current_language().count(at))
        if len(rpm):
            span = float(np.median(rpm)) / 60 * _AROUND_S
            near = rpm[abs(cycles - at) <= span]
            self.plot.setXRange(max(at - span, 0), max(min(at + span, cycles[-1]), at + span / 10))
            if len(near):
                speed = np.percentile(near, 75, method="nearest")
                low, high = np.percentile(near[abs(near - speed) < _AT_SPEED * speed], (3, 100))
                self.plot.setYRange(low - 2, high + 2)
        self._allow(run.verdict is not None)

    def _unreadable(self, text: str) -> None:
        self.heading.setText(self._id)
        self._complain(text)

    def _allow(self, allowed: bool) -> None:
        for each in (self.count, self.confirm, self.unbroken):
            each.setEnabled(allowed)
        self.line.setMovable(allowed)

    def _paint(self) -> None:
        self.curve.setPen(pg.mkPen(theme.colours.accent, width=2))
        self.line.setPen(pg.mkPen(theme.colours.second, width=3, style=Qt.PenStyle.DashLine))
        self.line.setHoverPen(pg.mkPen(theme.colours.second, width=5))

    def _dragged(self) -> None:
        self.error.hide()
        self.count.setText(current_language().count(self.line.value()))

    def _typed(self, text: str) -> None:
        self.error.hide()
        try:
            self.line.setValue(parse_count(text))
        except InputError:  # half typed; confirming it would say what is wrong
            return

    def _confirm(self) -> None:
        try:
            cycles = parse_count(self.count.text())
        except InputError as error:
            self._complain(explain(error))
        else:
            self._rule(partial(review.confirm, cycles=cycles))

    def _rule(self, rule: Callable[[Campaign, str], Run]) -> None:
        specimen_id = self._id
        self._allow(False)
        self._session.change(
            self, lambda campaign: rule(campaign, specimen_id), lambda _: self.accept(), self._refused
        )

    def _refused(self, text: str) -> None:
        self._allow(True)
        self._complain(text)

    def _complain(self, text: str) -> None:
        self.error.setText(worded(text))
        self.error.show()
