"""The story of one specimen: its plots, events, verdicts and loads."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QTabWidget, QTextBrowser, QVBoxLayout, QWidget

from rotabend.campaign.records import LogEvent
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.gui.background import Job
from rotabend.gui.plots.log import LogPlots
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, label, resize_on_screen
from rotabend.gui.wording import OUTCOME_NAMES, for_window, outcome_text
from rotabend.language.durations import duration_text
from rotabend.language.numbers import format_count
from rotabend.results.text import missed_text, time_text


class LogDialog(QDialog):
    def __init__(self, session: Session, run: Run, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._id, self._job = session, run.specimen.id, Job(self)
        self._shown: tuple[object, ...] = ()
        self.setWindowTitle(f"Log of {self._id}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        resize_on_screen(self, 960, 620)
        self.heading, self._particulars = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.events, self.verdicts, self.loads = QTextBrowser(), QTextBrowser(), QTextBrowser()
        self.tabs = QTabWidget()
        if run.live:  # an imported result has no log
            self.tabs.addTab(LogPlots(session, self._id), "&Speed and temperature")
            self.tabs.addTab(self.events, "&Events")
        self.tabs.addTab(self.verdicts, "&Verdicts")
        self.tabs.addTab(self.loads, "&Loads")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        layout.addWidget(self.heading)
        layout.addWidget(self._particulars)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(button("Close", self.reject), alignment=Qt.AlignmentFlag.AlignRight)
        session.updated.connect(self._read)
        self._read()

    def _read(self) -> None:
        path, name = self._session.path, self._id

        def read() -> tuple[Run, list[LogEvent]]:
            with Campaign(path) as campaign, campaign.reading():
                return campaign.run(name), campaign.events(name)

        self._job.start(read, self._take, self._particulars.setText)

    def _take(self, story: tuple[Run, list[LogEvent]]) -> None:
        run, events = story
        self.heading.setText(
            f"{self._id}{' (SIMULATED)' * run.simulated}: {outcome_text(run).lower()}, "
            f"{format_count(run.cycles)} cycles, {run.stress_mpa:.1f} MPa"
            + " (the last of several loads)"
            * run.several_loads
        )
        each = run.specimen
        texts = {"Material": each.material, "Series": each.series, "Operator": each.operator}
        facts = [f"Diameter: {each.diameter_mm:g} mm"] if each.diameter_mm else []
        self._particulars.setText("     ".join(facts + [f"{k}: {v[:60]}" for k, v in texts.items() if v]))
        # Rewriting a page would lose the reader's place in it.
        shown = len(events), run.rulings, len(run.blocks)
        if shown != self._shown:
            self._shown = shown
            rows = [(time_text(e.time_s), format_count(e.cycles), for_window(e.text)) for e in events]
            self.events.setHtml(_table(("Time", "Cycles", "What happened"), rows))
            self.verdicts.setHtml(_verdicts(run))
            self.loads.setHtml(_loads(run))


def _verdicts(run: Run) -> str:
    rows = [
        (
            *(time_text(ruling.time_s), ruling.source, OUTCOME_NAMES[ruling.verdict.outcome]),
            *(format_count(ruling.verdict.cycles), missed_text(ruling.verdict), ruling.verdict.reason),
        )
        for ruling in run.rulings
    ]
    note = (
        "The last verdict is in force." if run.verdict else "No verdict is in force: the run has not ended."
    )
    return _table(("Time", "By", "Outcome", "Cycles", "Missed", "Reason"), rows) + f"<p>{note}</p>"


def _loads(run: Run) -> str:
    rows = [
        (
            *(
                time_text(b.started_s),
                "unknown" if b.mass_kg is None else f"{b.mass_kg:g}",
                f"{b.stress_mpa:.1f}",
            ),
            "not ended" if b.ended_s is None else format_count(b.cycles),
            duration_text(b.duration_s) if b.ended_s and b.duration_s else "",
        )
        for b in run.blocks
    ]
    return _table(("Started", "Mass (kg)", "Stress (MPa)", "Cycles", "Duration"), rows)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        starts = [f"<{tag} align=left style='white-space:pre'>"] * (len(cells) - 1) + [f"<{tag} align=left>"]
        return (
            "<tr>" + "".join(f"{s}{escape(c)}</{tag}>" for s, c in zip(starts, cells, strict=True)) + "</tr>"
        )

    return f"<table cellpadding=6>{line('th', header)}{''.join(line('td', row) for row in rows)}</table>"
