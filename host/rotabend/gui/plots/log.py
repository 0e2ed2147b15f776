"""Speed and temperature through one specimen's run."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QStackedLayout, QVBoxLayout, QWidget

from rotabend.campaign.channels import MOTOR_C, ROOM_C
from rotabend.campaign.run import Run
from rotabend.gui.plots.feed import Feed
from rotabend.gui.plots.speed import SpeedStrip
from rotabend.gui.plots.temperature import TemperatureStrip
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, theme
from rotabend.gui.widgets import button, label
from rotabend.language.current import tr, worded
from rotabend.language.message import say

_SHORTEST_RUN_S = 30.0
_CLOSEST_ZOOM_S = 5.0
_ROOM_FOR_USAGE_PX = 760
_SETTLE_MS = 80  # after the last turn of the wheel
_NO_SENSOR = say("No temperature was recorded. To see it, fit a sensor and choose it in the rig's settings.")


class LogPlots(QWidget):
    """With no `specimen_id`, it follows the session's current run. It reads nothing while hidden."""

    def __init__(self, session: Session, specimen_id: str | None = None) -> None:
        super().__init__()
        self._session, self._specimen_id = session, specimen_id
        self.feed: Feed | None = None
        self._zoom_s: tuple[float, float] | None = None
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settle.timeout.connect(self._read_detail)

        self.speed, self.temperature = SpeedStrip(), TemperatureStrip()
        self.whole_run = button(tr("&Whole run"), lambda: self._set_zoom(None))
        self.hint = label(role="muted")
        self.message = label(role="muted", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._lay_out()
        for strip in (self.speed, self.temperature):
            strip.moved.connect(self.zoom)
        self.speed.from_zero.toggled.connect(self.redraw)
        theme.changed.connect(self.redraw)
        session.updated.connect(self._follow)

    def _lay_out(self) -> None:
        speed, temperature = self.speed, self.temperature
        plots = QWidget()
        column = QVBoxLayout(plots)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(_heading(tr("Speed (rpm)"), speed.note, self.hint, self.whole_run, speed.from_zero))
        column.addWidget(speed, 4)
        column.addSpacing(GAP // 2)
        column.addLayout(_heading(tr("Temperature (°C)"), temperature.note, temperature.key))
        column.addWidget(temperature, 5)
        # The row keeps its height, so that the plots do not jump under the pointer as the button appears.
        self.hint.setMinimumHeight(self.whole_run.sizeHint().height())
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.message)
        self._pages.addWidget(plots)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()
        self.redraw()

    def zoom(self, start_s: float, end_s: float) -> None:
        """Show this part of the run, or as near to it as the run allows."""
        first_s, last_s = self._whole_s()
        width_s = max(end_s - start_s, _CLOSEST_ZOOM_S)
        start_s = max(min((start_s + end_s - width_s) / 2, last_s - width_s), first_s)
        self._set_zoom((start_s, start_s + width_s) if width_s < 0.999 * (last_s - first_s) else None)

    def redraw(self) -> None:
        feed, nothing = self.feed, self._why_empty()
        self.message.setText(worded(nothing))
        self._pages.setCurrentIndex(0 if nothing else 1)
        if nothing or not feed:
            return
        view, whole, span_s = feed.in_view, feed.whole, self._zoom_s or self._whole_s()
        measured = bool(len(whole.history.trace(MOTOR_C).value) or len(whole.history.trace(ROOM_C).value))
        if (axis := self.speed.getAxis("bottom")).style["showValues"] == measured:
            axis.setStyle(showValues=not measured)  # which lays the whole plot out again
        self.speed.show_log(view.history, span_s, whole.events)
        self.temperature.setVisible(measured)
        self.temperature.show_log(
            view.history, span_s, [], feed.fit, feed.why_no_fit if measured else _NO_SENSOR
        )
        self.whole_run.setVisible(bool(self._zoom_s))
        usage = tr("Drag or ← → to move") if self._zoom_s else tr("Scroll or + − to zoom")
        usage = usage if self.width() > _ROOM_FOR_USAGE_PX else ""
        self.hint.setText(
            tr("▼ Events   {usage}", usage=usage) if view.follower.caught_up else tr("Reading the detail…")
        )

    def _why_empty(self) -> str:
        feed = self.feed
        if not self._session.loaded:
            return tr("Reading the campaign…")
        if not feed:
            if self._specimen_id is None:
                return tr("Speed and temperature are plotted here once a test starts.")
            return tr("This campaign has no specimen {specimen_id}.", specimen_id=self._specimen_id)
        if feed.whole.error:
            return feed.whole.error
        if feed.whole.history.end_s is not None:
            return ""
        if not feed.whole.follower.caught_up:
            return tr("Reading the log…")
        return (
            tr("Waiting for the first reading…")
            if feed.run.recording
            else tr("{id} has no log.", id=feed.run.specimen.id)
        )

    def _run(self) -> Run | None:
        if self._specimen_id is None:
            return self._session.current
        return next((r for r in self._session.runs if r.is_of(self._specimen_id)), None)

    def _follow(self) -> None:
        if not self.isVisible():
            return
        run = self._run()
        same_file = self.feed and self.feed.path == self._session.path
        if run and self.feed and same_file and run.specimen.id == self.feed.run.specimen.id:
            self.feed.update(run)
            return
        if self.feed:
            self.feed.deleteLater()
        self.feed = Feed(self._session.path, run, self) if run else None
        if self.feed:
            self.feed.changed.connect(self.redraw)
        self._zoom_s = None
        self.redraw()

    def _whole_s(self) -> tuple[float, float]:
        """With a margin for the marks at either end."""
        end_s = max((self.feed and self.feed.whole.history.end_s) or 0.0, _SHORTEST_RUN_S)
        return -0.008 * end_s, 1.02 * end_s

    def _set_zoom(self, span_s: tuple[float, float] | None) -> None:
        self._zoom_s = span_s
        if span_s:
            self._settle.start()
        else:
            self._read_detail()
        self.redraw()

    def _read_detail(self) -> None:
        if self.feed:
            # A little beyond the view, so that the line runs to its edges.
            self.feed.zoom(self._zoom_s and (self._zoom_s[0] - 2, self._zoom_s[1] + 2))


def _heading(title: str, note: QLabel, *others: QWidget) -> QHBoxLayout:
    note.setWordWrap(True)  # so that it neither widens the window nor is cut in the middle of a number
    row = QHBoxLayout()
    row.setSpacing(2 * GAP)
    row.addWidget(label(title, "heading"))
    row.addWidget(note, 1)
    for each in others:
        row.addWidget(each)
    return row
