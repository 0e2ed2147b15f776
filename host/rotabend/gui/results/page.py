"""The Results page: the specimens beside their curve."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QWidget

from rotabend.gui.results.files import (
    choose_export,
    choose_journal_figure,
    choose_plot,
    choose_table,
    paste_table,
)
from rotabend.gui.results.pane import ResultsPane
from rotabend.gui.results.specimens import Specimens
from rotabend.gui.results.table import rows_of
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, MARGIN


class ResultsPage(QWidget):
    """It also does the work of the File menu, for the specimens and the curve on show."""

    resume_requested = Signal(str)  # a specimen that is stopped, interrupted or left by its recorder

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.specimens = Specimens(session)
        self.curve = ResultsPane(session)
        split = QSplitter(childrenCollapsible=False, handleWidth=GAP)
        split.addWidget(self.specimens)
        split.addWidget(self.curve)
        split.setSizes([1060, 940])
        layout = QHBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.addWidget(split)
        self.specimens.resume_requested.connect(self.resume_requested)
        self.specimens.export_asked.connect(self.export_results)
        self.specimens.table.chosen.connect(self._highlight)
        self.curve.multi_load.toggled.connect(self._refresh)
        session.results_changed.connect(self._refresh)
        session.updated.connect(self._follow)
        if session.loaded:
            self._refresh()

    def import_table(self) -> None:
        """Ask for a table of past results, and offer to import it."""
        choose_table(self._session, self)

    def paste_table(self) -> None:
        """Offer to import the table on the clipboard."""
        paste_table(self._session, self)

    def export_results(self) -> None:
        """Ask for a form and a folder, and export the campaign."""
        choose_export(self._session, self)

    def save_plot(self) -> None:
        """Ask for a file, and save the S-N plot in it."""
        choose_plot(self._session, self.curve.analyser, self, log_log=self.curve.log_log.isChecked())

    def save_journal_figure(self) -> None:
        """Ask for a width and a file, and save the chart on show for a journal."""
        choose_journal_figure(self._session, self.curve)

    def _refresh(self) -> None:
        self.specimens.table.show_rows(
            rows_of(self._session.runs, multi_load=self.curve.multi_load.isChecked())
        )
        self.curve.refresh()

    def _follow(self) -> None:
        self.specimens.table.follow(self._session.runs)

    def _highlight(self) -> None:
        row = self.specimens.table.selected
        if row:
            self.curve.plot.highlight(row.run.specimen.id)
        else:
            self.curve.plot.highlight("")
