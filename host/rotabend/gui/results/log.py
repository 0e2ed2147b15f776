"""The story of one specimen: its plots, events, verdicts, loads and traces."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QTabWidget, QTextBrowser, QVBoxLayout, QWidget

from rotabend.campaign.causes import OUTCOME_NAMES
from rotabend.campaign.records import AUTHOR_WORDS, TEXT_NAMES, LogEvent
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.campaign.traces import KeptTrace, traces_of
from rotabend.gui.background import Job
from rotabend.gui.plots.log import LogPlots
from rotabend.gui.results.edits import RemarkDialog
from rotabend.gui.results.traces import TracesPage
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, label, resize_on_screen
from rotabend.language.current import current_language, tr, worded
from rotabend.language.durations import duration_text
from rotabend.language.message import (
    say,
    say_in,
)
from rotabend.language.numbers import format_count, format_number
from rotabend.view.count import missed_text


class LogDialog(QDialog):
    def __init__(self, session: Session, run: Run, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._id, self._job = session, run.specimen.id, Job(self)
        self._shown: tuple[object, ...] = ()
        self.setWindowTitle(tr("Log of {id}", id=self._id))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        resize_on_screen(self, 960, 620)
        self.heading, self._particulars = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self.events, self.verdicts, self.loads = QTextBrowser(), QTextBrowser(), QTextBrowser()
        self.tabs = QTabWidget()
        if run.live:  # an imported result has no log
            self.tabs.addTab(LogPlots(session, self._id), tr("&Speed and temperature"))
        self.tabs.addTab(self.events, tr("&Events"))
        self.tabs.addTab(self.verdicts, tr("&Verdicts"))
        self.tabs.addTab(self.loads, tr("&Loads"))
        self.traces = TracesPage(self._id)
        self.tabs.setTabVisible(self.tabs.addTab(self.traces, tr("Si&gnal")), False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        layout.addWidget(self.heading)
        layout.addWidget(self._particulars)
        layout.addWidget(self.tabs, 1)
        row = QHBoxLayout()
        row.addWidget(button(tr("Remark…"), lambda: RemarkDialog(session, run, self).show()))
        row.addStretch()
        row.addWidget(button(tr("Close"), self.reject))
        layout.addLayout(row)
        session.updated.connect(self._read)
        self._read()

    def _read(self) -> None:
        path, name = self._session.path, self._id

        def read() -> tuple[Run, list[LogEvent], list[KeptTrace]]:
            with Campaign(path) as campaign, campaign.reading():
                return campaign.run(name), campaign.events(name), traces_of(campaign, name)

        self._job.start(read, self._take, lambda error: self._particulars.setText(worded(error)))

    def _take(self, story: tuple[Run, list[LogEvent], list[KeptTrace]]) -> None:
        run, events, traces = story
        self.traces.show_traces(traces)
        self.tabs.setTabVisible(self.tabs.indexOf(self.traces), bool(traces))
        self.heading.setText(_heading(run))
        specimen, facts = run.specimen, []
        if specimen.diameter_mm:
            facts.append(tr("Diameter: {diameter:g} mm", diameter=specimen.diameter_mm))
        for key in ("material", "series", "operator"):
            if getattr(specimen, key):
                facts.append(f"{worded(TEXT_NAMES[key])}: {getattr(specimen, key)[:60]}")
        self._particulars.setText("     ".join(facts))
        # Rewriting a page would lose the reader's place in it.
        shown = len(events), run.rulings, len(run.blocks)
        if shown != self._shown:
            self._shown = shown
            rows = [(_time(e.time_s), format_count(e.cycles), worded(e.text)) for e in events]
            self.events.setHtml(_table((say_in("moment", "Time"), tr("Cycles"), tr("What happened")), rows))
            self.verdicts.setHtml(_verdicts(run))
            self.loads.setHtml(_loads(run))


def _heading(run: Run) -> str:
    name = say("{id} (SIMULATED)", id=run.specimen.id) if run.simulated else run.specimen.id
    heading = tr(
        "{id}: {outcome}, {cycles:,} cycles, {stress:.1f} MPa",
        id=name,
        outcome=run.outcome_name,
        cycles=run.cycles,
        stress=run.stress_mpa,
    )
    return tr("{heading} (the last of several loads)", heading=heading) if run.several_loads else heading


def _time(time_s: float) -> str:
    return current_language().date(time_s, seconds=True)


def _verdicts(run: Run) -> str:
    rows = [
        (
            *(_time(ruling.time_s), AUTHOR_WORDS[ruling.source], OUTCOME_NAMES[ruling.verdict.outcome]),
            *(format_count(ruling.verdict.cycles), missed_text(ruling.verdict), ruling.verdict.reason),
        )
        for ruling in run.rulings
    ]
    note = (
        tr("The last verdict is in force.")
        if run.verdict
        else tr("No verdict is in force: the run has not ended.")
    )
    return (
        _table(
            (say_in("moment", "Time"), tr("By"), tr("Outcome"), tr("Cycles"), tr("Missed"), tr("Reason")),
            rows,
        )
        + f"<p>{note}</p>"
    )


def _loads(run: Run) -> str:
    rows = [
        (
            *(
                _time(b.started_s),
                tr("unknown") if b.mass_kg is None else format_number(b.mass_kg),
                format_number(b.stress_mpa, ".1f"),
            ),
            tr("not ended") if b.ended_s is None else format_count(b.cycles),
            duration_text(b.duration_s) if b.ended_s and b.duration_s else "",
        )
        for b in run.blocks
    ]
    return _table((tr("Started"), tr("Mass (kg)"), tr("Stress (MPa)"), tr("Cycles"), tr("Duration")), rows)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        starts = [f"<{tag} align=left style='white-space:pre'>"] * (len(cells) - 1) + [f"<{tag} align=left>"]
        return (
            "<tr>"
            + "".join(f"{s}{escape(worded(c))}</{tag}>" for s, c in zip(starts, cells, strict=True))
            + "</tr>"
        )

    return f"<table cellpadding=6>{line('th', header)}{''.join(line('td', row) for row in rows)}</table>"
