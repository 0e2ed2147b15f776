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
_ROOT, _ROLE, _ALIGN = QModelIndex(), Qt.ItemDataRole, Qt.AlignmentFlag
_WIDEST = 170


class Row(NamedTuple):
    run: Run
    left_out: str  # why it is in no fit, if it is not

    @property
    def story(self) -> str:
        """What the cells have no room for."""
        run, verdict = self.run, self.run.verdict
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
    own_tip: bool = False


def _stress(row: Row) -> str:
    return current_language().number(row.run.stress_mpa, ".1f") + "*" * row.run.several_loads


def _number(value: float | None) -> str:
    return "" if value is None else format_number(value)


def _date(time_s: float | None) -> str:
    return current_language().date(time_s) if time_s else ""


def _cycles(row: Row) -> str:
    if row.run.verdict:
        return format_count(row.run.cycles)
    return say("{cycles:,} so far", cycles=row.run.cycles)


_CYCLES = _Column(say("Cycles"), _cycles, _ALIGN.AlignRight)
_COLUMNS = (
    _Column(say("Specimen"), lambda row: row.run.specimen.id),
    _Column(say("Outcome"), lambda row: row.run.outcome_name),
    _Column(say("Stress (MPa)"), _stress, _ALIGN.AlignRight),
    _CYCLES,
    _Column(
        say("Missed"),
        lambda row: missed_text(row.run.verdict) if row.run.verdict else "",
        _ALIGN.AlignRight,
        lambda run: run.verdict and run.verdict.cycles_missed_max != 0,
    ),
    _Column(say("In fit"), lambda row: NO if row.left_out else YES, _ALIGN.AlignHCenter),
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
    _Column(
        say("Data"),
        lambda row: say("simulated") if row.run.simulated else say("real"),
        needed=lambda run: run.simulated,
    ),
    _Column(
        say("Series"), lambda row: row.run.specimen.group, needed=lambda run: run.specimen.group, own_tip=True
    ),
    _Column(say("Notes"), lambda row: row.run.specimen.notes, own_tip=True),
)


def rows_of(runs: Sequence[Run], *, multi_load: bool = False) -> list[Row]:
    fitted = set(select_points(runs, multi_load=multi_load).rows)
    real = [run for run in runs if not run.simulated][:1]  # beside which a simulated one is left out
    return [
        Row(run, "" if at in fitted else select_points([run, *real], multi_load=multi_load).warnings[0])
        for at, run in enumerate(runs)
    ]


class _Model(QAbstractTableModel):
    rows: Sequence[Row] = ()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == _ROLE.TextAlignmentRole:
            return _COLUMNS[section].side | _ALIGN.AlignVCenter
        return worded(_COLUMNS[section].header) if role == _ROLE.DisplayRole else None

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> object:
        row, column = self.rows[index.row()], _COLUMNS[index.column()]
        if role == _ROLE.DisplayRole:
            return printable(worded(column.cell(row))[:200])
        if role == _ROLE.ToolTipRole:
            text = column.cell(row) if column.own_tip else row.story
            return f"<p>{escape(text[:1000])}</p>" if text else None
        if role == _ROLE.TextAlignmentRole:
            return self.headerData(index.column(), Qt.Orientation.Horizontal, role)
        return None


class SpecimenTable(QTableView):
    chosen = Signal()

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
        rows = self.selectionModel().selectedRows()
        return self._model.rows[rows[0].row()] if rows else None

    def show_rows(self, rows: Sequence[Row]) -> None:
        """A campaign only grows at its end, so the selection stays on its row."""
        before = [index.row() for index in self.selectionModel().selectedRows()]
        self._model.beginResetModel()
        self._model.rows = rows
        self._model.endResetModel()
        for at, column in enumerate(_COLUMNS[:-1]):
            self.setColumnHidden(
                at, column.needed is not None and not any(column.needed(row.run) for row in rows)
            )
            wanted = max(self.sizeHintForColumn(at), self.horizontalHeader().sectionSizeHint(at))
            self.setColumnWidth(at, min(wanted + 2, _WIDEST))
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
