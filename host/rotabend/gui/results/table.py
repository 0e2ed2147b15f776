"""The specimens, one to a row."""

from collections.abc import Callable, Sequence
from html import escape
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView

from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.gui.wording import for_window, outcome_text
from rotabend.language.numbers import format_count
from rotabend.results.text import missed_text, printable

_Index = QModelIndex | QPersistentModelIndex
_ROOT, _ROLE, _ALIGN = QModelIndex(), Qt.ItemDataRole, Qt.AlignmentFlag
_WIDEST = 170


class Row(NamedTuple):
    run: Run
    left_out: str  # why it is in no fit, if it is not

    @property
    def story(self) -> str:
        """What the cells have no room for."""
        run, specimen = self.run, self.run.specimen
        parts = [f"{specimen.id}: {run.reason or outcome_text(run)}".rstrip(".") + ".", self.left_out]
        if run.verdict and run.verdict.cycles_missed_max != 0:
            parts.append(f"Cycles that may have gone uncounted: {missed_text(run.verdict)}.")
        if run.cycles_within:
            parts.append(f"The rise in speed places the break to within {run.cycles_within} cycles.")
        if run.several_loads:
            parts.append("* The last of several loads; the cycles are those at all of them.")
        notes = f" Notes: {specimen.notes}" if specimen.notes else ""
        return printable(for_window(" ".join(filter(None, parts))) + notes)


_COLUMNS: dict[str, Callable[[Row], str]] = {
    "Specimen": lambda row: row.run.specimen.id,
    "Outcome": lambda row: outcome_text(row.run),
    "Stress (MPa)": lambda row: f"{row.run.stress_mpa:.1f}" + "*" * row.run.several_loads,
    "Cycles": lambda row: format_count(row.run.cycles) + ("" if row.run.verdict else " so far"),
    "Missed": lambda row: missed_text(row.run.verdict) if row.run.verdict else "",
    "In fit": lambda row: "no" if row.left_out else "yes",
    "Data": lambda row: "simulated" if row.run.simulated else "real",
    "Series": lambda row: row.run.specimen.group,
    "Notes": lambda row: row.run.specimen.notes,
}
_HEADERS = list(_COLUMNS)
_SIDES = dict.fromkeys(("Stress (MPa)", "Cycles", "Missed"), _ALIGN.AlignRight) | {
    "In fit": _ALIGN.AlignHCenter
}
# A column is hidden while it has nothing else to say.
_USUAL = {"Series": {""}, "Missed": {"", "0"}, "Data": {"real"}}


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
        return 0 if parent.isValid() else len(_HEADERS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == _ROLE.TextAlignmentRole:
            return _SIDES.get(_HEADERS[section], _ALIGN.AlignLeft) | _ALIGN.AlignVCenter
        return _HEADERS[section] if role == _ROLE.DisplayRole else None

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> object:
        row, header = self.rows[index.row()], _HEADERS[index.column()]
        if role == _ROLE.DisplayRole:
            return printable(_COLUMNS[header](row)[:200])
        if role == _ROLE.ToolTipRole:
            text = _COLUMNS[header](row) if header in ("Series", "Notes") else row.story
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
        self.setAccessibleName("Specimens")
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
        for at, header in enumerate(_HEADERS[:-1]):
            usual = _USUAL.get(header)
            self.setColumnHidden(at, usual is not None and all(_COLUMNS[header](r) in usual for r in rows))
            wanted = max(self.sizeHintForColumn(at), self.horizontalHeader().sectionSizeHint(at))
            self.setColumnWidth(at, min(wanted + 2, _WIDEST))
        self.setColumnWidth(len(_HEADERS) - 1, 50)
        for at in before:
            self.selectRow(at)
        self.chosen.emit()

    def follow(self, runs: Sequence[Run]) -> None:
        """Take the counts of the runs that are under way."""
        rows = self._model.rows
        if len(runs) == len(rows) and any(run.recording for run in runs):
            self._model.rows = [Row(run, row.left_out) for run, row in zip(runs, rows, strict=True)]
            self.resizeColumnToContents(_HEADERS.index("Cycles"))
            self.viewport().update()
