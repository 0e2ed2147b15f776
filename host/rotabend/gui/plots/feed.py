"""What the log's plots show, read and fitted away from the window's thread."""

import time
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from rotabend.analysis.inputs import TooLittleDataError
from rotabend.campaign.channels import MOTOR_C, ROOM_C
from rotabend.campaign.history import LATE_S, MOTOR_ON, TIME_S, History, LogFollower, column_of, sketch
from rotabend.campaign.records import LogEvent
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.gui.background import Job
from rotabend.language.current import tr

if TYPE_CHECKING:
    from rotabend.analysis.thermal import ThermalFit

_REFIT_S = 2.0  # of real time
_REFIT_GROWTH = 1.005


class _Reader(QObject):
    """Keeps up with one span of a log. While the span is long and unread, a sketch stands in for it."""

    changed = Signal()

    def __init__(self, path: Path, follower: LogFollower, parent: QObject) -> None:
        super().__init__(parent)
        self.follower = follower
        self.history = History()
        self.events: list[LogEvent] = []
        self.error = ""
        self._path, self._job = path, Job(self)
        self._end_s = 0.0
        self._wanted = self._closed = False

    @property
    def busy(self) -> bool:
        return self._job.busy

    def read(self, end_s: float) -> None:
        self._end_s, self._wanted = end_s, self.busy
        if self.busy:
            return
        path, before, shown, events = self._path, self.follower, self.history, self.events

        def work() -> tuple[LogFollower, History, list[LogEvent]]:
            with Campaign(path) as campaign:
                after = before.advanced(campaign)
                if after.caught_up:
                    history = after.history
                elif shown.end_s is None:
                    history = sketch(campaign, after.specimen_id, after.from_s, min(after.to_s, end_s))
                else:
                    return after, shown, events
                return after, history, campaign.events(after.specimen_id)

        self._job.start(work, self._take, self._fail)

    def close(self) -> None:
        self._closed = True
        self.deleteLater()

    def _take(self, read: tuple[LogFollower, History, list[LogEvent]]) -> None:
        if self._closed:
            return
        shown, self.error = self.history, ""
        self.follower, self.history, self.events = read
        if self._wanted or not self.follower.caught_up:
            self.read(self._end_s)
        if self.history is not shown:
            self.changed.emit()

    def _fail(self, message: str) -> None:
        self.error = message
        self.changed.emit()


class Feed(QObject):
    """One specimen's log: the whole of it, the part in view when zoomed in, and its thermal fit."""

    changed = Signal()

    def __init__(self, path: Path, run: Run, parent: QObject) -> None:
        super().__init__(parent)
        self.run = run
        self.fit: ThermalFit | None = None
        self.why_no_fit = ""
        self.path = path
        self._fit_job = Job(self)
        self._fitted_to_s = self._fit_due_s = 0.0
        self._detail: _Reader | None = None
        self.whole = self._reader(LogFollower(run.specimen.id))
        self.whole.changed.connect(self._refit)

    @property
    def busy(self) -> bool:
        return self.whole.busy or self._fit_job.busy or bool(self._detail and self._detail.busy)

    @property
    def in_view(self) -> _Reader:
        return self._detail if self._detail and self._detail.history.end_s is not None else self.whole

    def update(self, run: Run) -> None:
        before, settled_s, self.run = self.run, self._end_s - LATE_S, run
        if run != before or self.whole.error:
            self.whole.read(self._end_s)
            if self._detail and self._detail.follower.to_s >= settled_s:
                self._detail.read(self._end_s)
        self._refit()

    def zoom(self, span_s: tuple[float, float] | None) -> None:
        if self._detail:
            self._detail.close()
        self._detail = span_s and self._reader(LogFollower(self.run.specimen.id, *span_s))

    @property
    def _end_s(self) -> float:
        return self.run.live.elapsed_s if self.run.live else 0.0

    def _reader(self, follower: LogFollower) -> _Reader:
        reader = _Reader(self.path, follower, self)
        reader.changed.connect(self.changed)
        reader.read(self._end_s)
        return reader

    def _refit(self) -> None:
        history = self.whole.history
        end_s = history.end_s or 0.0
        if (
            not self.whole.follower.caught_up
            or not len(history.trace(MOTOR_C).value)
            or end_s <= self._fitted_to_s
        ):
            return
        soon = time.monotonic() < self._fit_due_s or end_s < self._fitted_to_s * _REFIT_GROWTH
        if not (self.run.recording and soon):
            self._fitted_to_s, self._fit_due_s = end_s, time.monotonic() + _REFIT_S
            self._fit_job.start(lambda: _fit(history), self._take_fit, self._take_failure)

    def _take_fit(self, fit: "ThermalFit | None") -> None:
        self.fit, self.why_no_fit = (
            fit,
            "" if fit else tr("No plateau to predict without a clear, steady rise"),
        )
        self.changed.emit()

    def _take_failure(self, message: str) -> None:
        self.fit, self.why_no_fit = None, message
        self.changed.emit()


def _fit(history: History) -> "ThermalFit | None":
    from rotabend.analysis.thermal import fit_thermal  # scipy is slow to import

    even = history.even
    try:
        return fit_thermal(
            even[:, TIME_S] / 60,
            even[:, column_of(MOTOR_C)],
            motor_on=even[:, MOTOR_ON] > 0,
            ambient_c=even[:, column_of(ROOM_C)],
        )
    except TooLittleDataError:
        return None
