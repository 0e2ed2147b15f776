"""The File menu's work: choosing a file, writing it off the window's thread, and saying so."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from rotabend.gui.background import Job
from rotabend.gui.plots.sn_fit import SnView
from rotabend.gui.results.importing import ImportDialog
from rotabend.gui.session import Session
from rotabend.gui.widgets import ask, choose_file
from rotabend.gui.wording import for_window

_TABLES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)"
_PLOTS = {"PNG picture (*.png)": "png", "SVG drawing (*.svg)": "svg", "PDF (*.pdf)": "pdf"}


def _export(campaign: Path, folder: Path, *, decimal_comma: bool) -> str:
    from rotabend.export.folder import WORKBOOK, export_campaign

    done = export_campaign(campaign, folder, decimal_comma=decimal_comma)
    wrote = f"Wrote {len(done.files)} files to {folder}. To see the results in Excel, open {WORKBOOK}."
    return "\n\n".join([wrote, *done.warnings])


# Each writes a campaign into a folder, and says what it did.
EXPORTS: dict[str, Callable[[Path, Path], str]] = {
    "For Excel in English (7.5)": partial(_export, decimal_comma=False),
    "For Excel in Portuguese (7,5)": partial(_export, decimal_comma=True),
}


def choose_table(session: Session, parent: QWidget) -> None:
    choose_file(parent, _TABLES, lambda path: ImportDialog(session, path, parent).show())


def choose_export(session: Session, parent: QWidget) -> None:
    def choose_folder(export: Callable[[Path, Path], str]) -> None:
        dialog = QFileDialog(
            parent, "Where shall the export's folder go?", str(session.path.absolute().parent)
        )
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.setOption(QFileDialog.Option.ShowDirsOnly)
        path = session.path
        dialog.fileSelected.connect(
            lambda name: _write(parent, lambda: export(path, _unused(Path(name), f"{path.stem}-export")))
        )
        dialog.open()

    choices: dict[str, Callable[[], object]] = {k: partial(choose_folder, v) for k, v in EXPORTS.items()}
    ask(parent, "Export the specimens and their logs in which form?", choices)


def choose_plot(session: Session, view: SnView, parent: QWidget) -> None:
    report = view.report
    if report is None:
        why = for_window(view.why_no_curve) or "It is still being fitted: try again in a moment."
        ask(parent, f"There is no curve to save. {why}")
        return

    def save(path: Path) -> str:
        from rotabend.results.figures import save_figure

        save_figure(replace(report, prediction=session.prediction).figure(), path)
        return f"Saved the plot as {path}."

    name = str(session.path.absolute().with_name(f"{session.path.stem}-sn.png"))
    dialog = choose_file(parent, ";;".join(_PLOTS), lambda path: _write(parent, partial(save, path)), name)
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(_PLOTS[kind]))


def _unused(folder: Path, name: str) -> Path:
    """An earlier export may have been worked on since, so none is written over."""
    path, number = folder / name, 1
    while path.exists():
        number += 1
        path = folder / f"{name}-{number}"
    return path


def _write(parent: QWidget, work: Callable[[], str]) -> None:
    job = Job(parent)  # its own, so that no later request takes its place

    def tell(message: str) -> None:
        job.deleteLater()
        ask(parent, message)

    job.start(work, tell, tell)
