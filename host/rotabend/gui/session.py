"""What the pages share: the campaign as it now stands on disk, and the rig and port in use."""

import os
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from rotabend.campaign.records import id_key
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.control.orders import Setup
from rotabend.gui.background import Job
from rotabend.mechanics.fatigue.prediction import Prediction
from rotabend.rig.settings import Rig
from rotabend.simulator.scenario import is_simulator

_POLL_MS = 400


class Session(QObject):
    """Pages read the campaign through this, so they follow any recorder, in this process or another."""

    updated = Signal()  # after every reading
    results_changed = Signal()  # a specimen, a verdict or a note is new, or a run began or lost its recorder
    prediction_changed = Signal()
    failed = Signal()

    def __init__(self, path: Path, rig: Rig, port: str, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.path, self.rig = path, rig
        self.port = port  # empty with no rig: the window then only follows and analyses
        self.speed = 100.0  # the simulator's
        self.firmware = ""  # the board's, once this window has run a test on it
        self.runs: list[Run] = []
        self.loaded = False
        self.readable = True  # false while `runs` is stale
        self.prediction: Prediction | None = None
        self.focus = ""  # the specimen that this window is recording, or was asked to show
        self._job = Job(self)
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.refresh)
        self._timer.start()
        self.refresh()

    @property
    def simulated(self) -> bool:
        return is_simulator(self.port)

    @property
    def setup(self) -> Setup:
        """For a recorder that this window starts."""
        return Setup(self.port, self.path.absolute(), self.speed, os.environ.get("ROTABEND_ON_END", ""))

    @property
    def pace(self) -> float:
        """The rig's seconds in one of the clock's."""
        return self.speed if self.simulated else 1.0

    @property
    def current(self) -> Run | None:
        """For the live views: the run in focus, else the last being recorded, else the last with a log."""
        chosen = [run for run in self.runs if run.is_of(self.focus)]
        recording = [run for run in self.runs if run.recording]
        logged = [run for run in self.runs if run.live]
        return next(reversed(chosen or recording or logged), None)

    def refresh(self) -> None:
        path = self.path

        def read() -> list[Run]:
            with Campaign(path) as campaign:
                return campaign.runs()

        self._job.start(read, self._take, self._fail)

    def set_prediction(self, prediction: Prediction | None) -> None:
        if prediction != self.prediction:
            self.prediction = prediction
            self.prediction_changed.emit()

    def close(self) -> None:
        self._timer.stop()

    def _fail(self, _: str) -> None:
        self.readable = False
        self.failed.emit()

    def _take(self, runs: list[Run]) -> None:
        changed = not self.loaded or _results(runs) != _results(self.runs)
        recording = _recording(runs)
        if recording - _recording(self.runs) and id_key(self.focus) not in recording:
            self.focus = ""  # a run that has just begun matters more than the last result
        self.runs, self.loaded, self.readable = runs, True, True
        if changed:
            self.results_changed.emit()
        self.updated.emit()


def _recording(runs: list[Run]) -> set[str]:
    return {id_key(run.specimen.id) for run in runs if run.recording}


def _results(runs: list[Run]) -> list[object]:
    return [(run.specimen, run.rulings, len(run.blocks), run.recording) for run in runs]
