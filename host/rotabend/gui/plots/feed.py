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
_REFIT_GROWTH = 1.005  # a running log is fitted again only once it is this many times as long


class _Reader(QObject):
    """Follows one span of a log. Until a long span has been read, `history` is a rough sketch of it."""

    changed = Signal()

    def __init__(self, path: Path, follower: LogFollower, parent: QObject) -> None:
        super().__init__(parent)
        self.follower = follower
        self.history = History()
        self.events: list[LogEvent] = []
        self.error = ""
        self._path = path
        self._job = Job(self)
        self._end_s = 0.0
        self._read_again = False  # a reading was asked for while another was under way
        self._closed = False

    @property
    def busy(self) -> bool:
        return self._job.busy

    def read(self, end_s: float) -> None:
        self._end_s = end_s
        self._read_again = self.busy
        if self.busy:
            return
        path = self._path
        before = self.follower
        shown = self.history
        events = self.events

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
        shown = self.history
        self.error = ""
        self.follower, self.history, self.events = read
        if self._read_again or not self.follower.caught_up:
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
        self._fitted_to_s = 0.0  # in the run's time
        self._fit_due_s = 0.0  # by `time.monotonic`
        self._detail: _Reader | None = None
        self.whole = self._reader(LogFollower(run.specimen.id))
        self.whole.changed.connect(self._refit)

    @property
    def busy(self) -> bool:
        """Whether any reading or fitting is under way."""
        if self._detail and self._detail.busy:
            return True
        return self.whole.busy or self._fit_job.busy

    @property
    def in_view(self) -> _Reader:
        """The reader to draw from: that of the zoomed part once it has data, or else that of the whole."""
        if self._detail and self._detail.history.end_s is not None:
            return self._detail
        return self.whole

    def update(self, run: Run) -> None:
        """Take the run as it now stands. What is new in its log is read and fitted, and `changed` follows."""
        before = self.run
        settled_s = self._end_s - LATE_S  # from the run as it was: the log before this no longer changes
        self.run = run
        if run != before or self.whole.error:
            self.whole.read(self._end_s)
            if self._detail and self._detail.follower.to_s >= settled_s:
                self._detail.read(self._end_s)
        self._refit()

    def zoom(self, span_s: tuple[float, float] | None) -> None:
        """Read the log in detail between these two times. None goes back to the whole log."""
        if self._detail:
            self._detail.close()
        if span_s:
            self._detail = self._reader(LogFollower(self.run.specimen.id, *span_s))
        else:
            self._detail = None

    @property
    def _end_s(self) -> float:
        if self.run.live:
            return self.run.live.elapsed_s
        return 0.0

    def _reader(self, follower: LogFollower) -> _Reader:
        reader = _Reader(self.path, follower, self)
        reader.changed.connect(self.changed)
        reader.read(self._end_s)
        return reader

    def _refit(self) -> None:
        history = self.whole.history
        end_s = history.end_s or 0.0
        if not self.whole.follower.caught_up:
            return
        has_temperatures = len(history.trace(MOTOR_C).value) > 0
        if not has_temperatures or end_s <= self._fitted_to_s:
            return
        too_soon = time.monotonic() < self._fit_due_s or end_s < self._fitted_to_s * _REFIT_GROWTH
        if self.run.recording and too_soon:
            return
        self._fitted_to_s = end_s
        self._fit_due_s = time.monotonic() + _REFIT_S
        self._fit_job.start(lambda: _fit(history), self._take_fit, self._take_failure)

    def _take_fit(self, fit: "ThermalFit | None") -> None:
        self.fit = fit
        if fit:
            self.why_no_fit = ""
        else:
            self.why_no_fit = tr("No plateau to predict without a clear, steady rise")
        self.changed.emit()

    def _take_failure(self, message: str) -> None:
        self.fit = None
        self.why_no_fit = message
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
