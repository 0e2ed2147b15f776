"""The large count, and the readings around it."""

from datetime import UTC, datetime, timedelta

from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QLabel, QProgressBar, QSizePolicy, QVBoxLayout

from rotabend.campaign.records import Live
from rotabend.campaign.run import Run
from rotabend.control.diagnosis import CLEAN_EDGES
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import label, set_role
from rotabend.language.durations import duration_text
from rotabend.language.numbers import format_count

_NONE = "—"
_STEPS = 1000
_LONGEST_S = 300 * 86_400  # for a date that needs no year


class Readout(QFrame):
    def __init__(self) -> None:
        super().__init__()
        set_role(self, "card")
        self.title, self.state = label(role="heading"), label(role="muted")
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.simulated = QFrame()
        set_role(self.simulated, "caution")
        badge = QHBoxLayout(self.simulated)
        badge.setContentsMargins(GAP, 2, GAP, 2)
        badge.addWidget(label("SIMULATED", "heading"))
        self.count, self.missed = label(role="count"), label(role="muted")
        self.readings = {name: label(role="reading") for name in ("Speed", "Motor", "Room", "Link", "Signal")}
        self.bar = QProgressBar(maximum=_STEPS, textVisible=False)
        self.progress, self.finish = label(role="muted"), label(role="muted")
        self.remarks = label(role="warning", wrap=True)

        top, grid, bottom = QHBoxLayout(), QGridLayout(), QHBoxLayout()
        top.setSpacing(GAP)
        top.addWidget(self.title, 1)
        top.addWidget(self.state)
        top.addWidget(self.simulated)
        grid.setHorizontalSpacing(MARGIN + GAP)
        grid.setVerticalSpacing(0)
        grid.addWidget(self.count, 0, 0, 4, 1)
        grid.addWidget(self.missed, 4, 0, 1, -1)
        grid.setColumnStretch(0, 1)
        for row in (0, 3):
            grid.setRowStretch(row, 1)
        for column, (name, reading) in enumerate(self.readings.items(), 1):
            grid.addWidget(label(name, "muted"), 1, column)
            grid.addWidget(reading, 2, column)
        bottom.addWidget(self.progress, 1)
        bottom.addWidget(self.finish)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        layout.setSpacing(GAP // 2)
        layout.addLayout(top)
        layout.addLayout(grid)
        layout.addWidget(self.bar)
        layout.addLayout(bottom)
        layout.addWidget(self.remarks)

    def display(self, run: Run | None, remarks: str) -> None:
        live = run.live if run and run.recording and not run.verdict else None
        fresh = live is not None and live.stale_s is None
        self.simulated.setVisible(bool(run and run.simulated))
        self.title.setText(_title(run) if run else "No specimen yet")
        self.state.setText(_state(run) if run else "")
        self.count.setText(format_count(run.cycles) if run else _NONE)
        self.missed.setText(_missed(run) if run else "cycles")
        self.count.setEnabled(fresh or bool(run and run.verdict))
        for name, text in _readings(live).items():
            self.readings[name].setText(text)
            self.readings[name].setEnabled(fresh)
        _tip(self.readings["Signal"], live)
        runout = run.blocks[-1].runout if run else None
        share = min(run.cycles / runout, 1) if run and runout else 0
        self.bar.setValue(int(share * _STEPS))
        # Rounded down, since 100% must mean that it got there.
        percent = f"{int(share * _STEPS) / _STEPS:.1%}"
        self.progress.setText(
            f"{percent} of the run-out at {format_count(runout)}" if runout else "No run-out" if run else ""
        )
        self.finish.setText(_finish(run, live) if run and live else "")
        self.remarks.setText(remarks)
        self.remarks.setVisible(bool(remarks))


def _title(run: Run) -> str:
    mass_kg = run.blocks[-1].mass_kg
    hung = "" if mass_kg is None else f"  ·  {mass_kg:g} kg"
    return f"{run.specimen.id}{hung}  ·  {run.stress_mpa:.1f} MPa"


def _state(run: Run) -> str:
    if run.verdict:
        return "Ended"
    if not (run.recording and run.live):
        return "UNFINISHED: not being recorded"
    if run.live.stale_s is not None:
        return f"STALE: last heard {duration_text(run.live.stale_s)} ago"
    return {"waiting": "Waiting for the motor", "unloaded": "Turning with no load"}.get(
        run.live.phase, run.live.phase.capitalize()
    )


def _missed(run: Run) -> str:
    counted = run.verdict or run.live
    if not (run.verdict or (run.recording and run.live and run.live.stale_s is None)):
        return "cycles when last heard; the true count may be higher"
    if counted is None or counted.cycles_missed_max is None:
        return "cycles, and an unknown number missed"
    most = counted.cycles_missed_max
    return f"cycles, and up to {format_count(most)} missed" if most else "cycles, none missed"


def _readings(live: Live | None) -> dict[str, str]:
    if live is None:
        return dict.fromkeys(("Speed", "Motor", "Room", "Link", "Signal"), _NONE)
    edges = live.edges_per_turn
    return {
        "Speed": _NONE if live.rpm is None else f"{live.rpm:.1f} rpm",
        "Motor": _NONE if live.motor_c is None else f"{live.motor_c:.1f} °C",
        "Room": _NONE if live.ambient_c is None else f"{live.ambient_c:.1f} °C",
        "Link": "Good" if live.stale_s is None else "Lost",
        "Signal": _NONE if edges is None else "Clean" if edges <= CLEAN_EDGES else "Noisy",
    }


def _tip(signal: QLabel, live: Live | None) -> None:
    edges = live.edges_per_turn if live else None
    advice = "The board filters the rest out. If cycles are missed, clean and shade the sensor."
    signal.setToolTip("" if edges is None else f"{edges:.1f} raw edges for each turn; 1 is clean. {advice}")


def _finish(run: Run, live: Live) -> str:
    if (left_s := live.seconds_left) is None:
        return ""
    if run.simulated:
        return f"{duration_text(left_s)} of simulated time to run-out"
    then = datetime.now(UTC) + timedelta(seconds=min(left_s, _LONGEST_S))
    return f"{duration_text(left_s)} to run-out" + (
        f", on {then.astimezone():%a %d %b at %H:%M}" if left_s < _LONGEST_S else ""
    )
