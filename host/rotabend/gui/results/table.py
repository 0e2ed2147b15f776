"""The specimens, one to a row."""

from collections.abc import Callable, Sequence
from html import escape
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView

from rotabend.campaign.columns import NO, YES
from rotabend.campaign.records import FRACTURE_WORDS
from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import (
    Message,
    say,
)
from rotabend.language.numbers import format_count, format_number
from rotabend.results.text import printable
from rotabend.view.count import missed_text

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_ROLE = Qt.ItemDataRole
_ALIGN = Qt.AlignmentFlag
_WIDEST_COLUMN_PX = 170


class Row(NamedTuple):
    """One specimen in the table. `rows_of` makes these."""

    run: Run
    left_out: str  # why it is left out of the fit; empty if it is in

    @property
    def story(self) -> str:
        """The details that the cells have no room for, as one paragraph."""
        run = self.run
        verdict = self.run.verdict
        reason = worded(run.reason or run.outcome_name).rstrip(".")
        parts = [f"{run.specimen.id}: {reason}.", worded(self.left_out)]
        if verdict and verdict.cycles_missed_max != 0:
            parts.append(tr("Cycles that may have gone uncounted: {missed}.", missed=missed_text(verdict)))
        if verdict and verdict.cycles_within:
            parts.append(
                tr(
                    "The rig places a break to within {cycles:,} cycles, either way.",
                    cycles=verdict.cycles_within,
                )
            )
        if run.first_runout:
            stress_mpa, cycles = run.first_runout
            parts.append(
                tr(
                    "It first ran out at {stress:.1f} MPa, after {cycles:,.0f} cycles.",
                    stress=stress_mpa,
                    cycles=cycles,
                )
            )
        if run.several_loads:
            parts.append(tr("* The last of several loads. The cycles are those at all of them."))
        if run.fracture:
            parts.append(tr("Fracture: {position}.", position=FRACTURE_WORDS[run.fracture]))
        if run.amendments:
            parts.append(tr("Its data were corrected: see its log."))
        if run.specimen.notes:
            parts.append(tr("Notes: {notes}", notes=run.specimen.notes))
        return printable(" ".join(filter(None, parts)))


class _Column(NamedTuple):
    header: Message
    cell: Callable[[Row], str]
    side: Qt.AlignmentFlag = _ALIGN.AlignLeft
    needed: Callable[[Run], object] | None = None  # it is hidden unless this holds for some run
    own_tip: bool = False  # its tooltip is the cell's whole text, and not the row's story


def _stress(row: Row) -> str:
    text = current_language().number(row.run.stress_mpa, ".1f")
    if row.run.several_loads:
        return text + "*"
    return text


def _number(value: float | None) -> str:
    if value is None:
        return ""
    return format_number(value)


def _date(time_s: float | None) -> str:
    if time_s:
        return current_language().date(time_s)
    return ""


def _cycles(row: Row) -> str:
    if row.run.verdict:
        return format_count(row.run.cycles)
    return say("{cycles:,} so far", cycles=row.run.cycles)


def _missed(row: Row) -> str:
    if row.run.verdict:
        return missed_text(row.run.verdict)
    return ""


def _in_fit(row: Row) -> str:
    if row.left_out:
        return NO
    if row.run.first_runout:
        return say("as a run-out")
    return YES


def _simulated_or_real(row: Row) -> str:
    if row.run.simulated:
        return say("simulated")
    return say("real")


_CYCLES = _Column(say("Cycles"), _cycles, _ALIGN.AlignRight)
_COLUMNS = (
    _Column(say("Specimen"), lambda row: row.run.specimen.id),
    _Column(say("Outcome"), lambda row: row.run.outcome_name),
    _Column(say("Stress (MPa)"), _stress, _ALIGN.AlignRight),
    _CYCLES,
    _Column(
        say("Missed"),
        _missed,
        _ALIGN.AlignRight,
        lambda run: run.verdict and run.verdict.cycles_missed_max != 0,
    ),
    _Column(say("In fit"), _in_fit, _ALIGN.AlignHCenter),
    _Column(
        say("Diameter (mm)"),
        lambda row: _number(row.run.specimen.diameter_mm),
        _ALIGN.AlignRight,
        lambda run: run.specimen.diameter_mm,
    ),
    _Column(
        say("Mass (kg)"),
        lambda row: _number(row.run.blocks[-1].mass_kg),
        _ALIGN.AlignRight,
        lambda run: run.blocks[-1].mass_kg,
    ),
    _Column(say("Started"), lambda row: _date(row.run.started_s), needed=lambda run: run.started_s),
    _Column(say("Broke at"), lambda row: _date(row.run.broke_s), needed=lambda run: run.broke_s),
    _Column(
        say("Operator"),
        lambda row: row.run.specimen.operator,
        needed=lambda run: run.specimen.operator,
        own_tip=True,
    ),
    _Column(say("Data"), _simulated_or_real, needed=lambda run: run.simulated),
    _Column(
        say("Series"), lambda row: row.run.specimen.group, needed=lambda run: run.specimen.group, own_tip=True
    ),
    _Column(say("Notes"), lambda row: row.run.specimen.notes, own_tip=True),
)


def rows_of(runs: Sequence[Run], *, multi_load: bool = False) -> list[Row]:
    """A row for each run, with why it is left out of the fit. `multi_load` is as in `select_points`."""
    fitted = set(select_points(runs, multi_load=multi_load).rows)
    # A simulated run is left out only beside a real one, so one real run is needed to get that reason.
    one_real = [run for run in runs if not run.simulated][:1]
    rows = []
    for index, run in enumerate(runs):
        left_out = ""
        if index not in fitted:
            left_out = select_points([run, *one_real], multi_load=multi_load).warnings[0]
        rows.append(Row(run, left_out))
    return rows


class _Model(QAbstractTableModel):
    rows: Sequence[Row] = ()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        if parent.isValid():
            return 0
        return len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        if parent.isValid():
            return 0
        return len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == _ROLE.TextAlignmentRole:
            return _COLUMNS[section].side | _ALIGN.AlignVCenter
        if role == _ROLE.DisplayRole:
            return worded(_COLUMNS[section].header)
        return None

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> object:
        row = self.rows[index.row()]
        column = _COLUMNS[index.column()]
        if role == _ROLE.DisplayRole:
            return printable(worded(column.cell(row))[:200])
        if role == _ROLE.ToolTipRole:
            if column.own_tip:
                text = column.cell(row)
            else:
                text = row.story
            if text:
                return f"<p>{escape(text[:1000])}</p>"
            return None
        if role == _ROLE.TextAlignmentRole:
            return self.headerData(index.column(), Qt.Orientation.Horizontal, role)
        return None


class SpecimenTable(QTableView):
    """A table of specimens, of which one can be selected. A column that no specimen needs is hidden."""

    chosen = Signal()  # the selection or the rows have changed

    def __init__(self) -> None:
        super().__init__()
        self._model = _Model(self)
        self.setModel(self._model)
        self.setAccessibleName(tr("Specimens"))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(50)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.selectionModel().selectionChanged.connect(self.chosen)

    @property
    def selected(self) -> Row | None:
        """The row that the user has selected, or None."""
        rows = self.selectionModel().selectedRows()
        if rows:
            return self._model.rows[rows[0].row()]
        return None

    def show_rows(self, rows: Sequence[Row]) -> None:
        """Replace the rows. A campaign only grows at its end, so the selection stays on its row."""
        before = [index.row() for index in self.selectionModel().selectedRows()]
        self._model.beginResetModel()
        self._model.rows = rows
        self._model.endResetModel()
        for at, column in enumerate(_COLUMNS[:-1]):
            hidden = False
            if column.needed is not None:
                hidden = not any(column.needed(row.run) for row in rows)
            self.setColumnHidden(at, hidden)
            wanted = max(self.sizeHintForColumn(at), self.horizontalHeader().sectionSizeHint(at))
            self.setColumnWidth(at, min(wanted + 2, _WIDEST_COLUMN_PX))
        self.setColumnWidth(len(_COLUMNS) - 1, 50)
        for at in before:
            self.selectRow(at)
        self.chosen.emit()

    def follow(self, runs: Sequence[Run]) -> None:
        """Take the counts of the runs that are under way."""
        rows = self._model.rows
        if len(runs) == len(rows) and any(run.recording for run in runs):
            self._model.rows = [Row(run, row.left_out) for run, row in zip(runs, rows, strict=True)]
            self.resizeColumnToContents(_COLUMNS.index(_CYCLES))
            self.viewport().update()
