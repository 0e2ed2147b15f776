"""The File menu's work: choosing a file, writing it off the window's thread, and saying so."""

import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QWidget

from rotabend.common.chart import JOURNAL_WIDTH, Chart
from rotabend.common.result import Result
from rotabend.gui.results.analyser import Analyser, Shown
from rotabend.gui.results.importing import ImportDialog
from rotabend.gui.results.pane import ResultsPane
from rotabend.gui.session import Session
from rotabend.gui.widgets import ask, choose_file, work_and_tell
from rotabend.language.catalogue import language_codes
from rotabend.language.current import current_language, tr, worded
from rotabend.language.language import Language
from rotabend.language.message import (
    joined,
    say,
    say_in,
)
from rotabend.results.sn_chart import with_prediction

_TABLES = say("Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)")
_KINDS = {
    "png": say("PNG picture (*.png)"),
    "tif": say("TIFF picture (*.tif)"),
    "svg": say("SVG drawing (*.svg)"),
    "pdf": say("PDF (*.pdf)"),
}
_PLOTS = ("png", "svg", "pdf")
_FIGURES = ("pdf", "svg", "tif", "png")
_ONE_COLUMN_MM = 85


def _export(campaign: Path, folder: Path, *, code: str, decimal_comma: bool = False) -> str:
    from rotabend.export.folder import WORKBOOK, export_campaign

    done = export_campaign(campaign, folder, Language(code), decimal_comma=decimal_comma)
    wrote = say(
        "Wrote {count} files to {folder}. To see the results in Excel, open {workbook}.",
        count=len(done.files),
        folder=folder,
        workbook=WORKBOOK,
    )
    return joined("\n\n", [wrote, *done.warnings])


def export_forms() -> dict[str, Callable[[Path, Path], str]]:
    """The window's own language first. Each writes a campaign into a folder, and says what it did."""
    forms: dict[str, Callable[[Path, Path], str]] = {}
    for code in sorted(language_codes(), key=lambda code: code != current_language().code):
        language = Language(code)
        forms[f"{language.name} ({language.number(7.5)})"] = partial(_export, code=code)
    forms[f"{Language('en').name} (7,5)"] = partial(_export, code="en", decimal_comma=True)
    return forms


def choose_table(session: Session, parent: QWidget) -> None:
    """Ask for a table, and open the import dialog on it."""
    choose_file(parent, _TABLES, lambda path: ImportDialog(session, path, parent).show())


def paste_table(session: Session, parent: QWidget) -> None:
    """A spreadsheet puts its cells on the clipboard as text, parted by tabs."""
    text = QApplication.clipboard().text()
    if not text.strip():
        ask(
            parent,
            tr("There is nothing to paste: copy the table in the spreadsheet first, with its headers."),
        )
        return
    folder = tempfile.TemporaryDirectory()
    name = worded(say_in("a file's name", "pasted"))
    path = Path(folder.name, f"{name}-{time.strftime('%m%d-%H%M%S')}.txt")  # it names the rows with no id
    path.write_text(text, encoding="utf-8", errors="replace", newline="")
    dialog = ImportDialog(session, path, parent)
    dialog.destroyed.connect(lambda: folder.cleanup())
    dialog.show()


def choose_export(session: Session, parent: QWidget) -> None:
    """Ask for the language and the folder, and export into a new folder there."""

    def choose_folder(export: Callable[[Path, Path], str]) -> None:
        dialog = QFileDialog(
            parent, tr("Where shall the export's folder go?"), str(session.path.absolute().parent)
        )
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.setOption(QFileDialog.Option.ShowDirsOnly)
        path = session.path
        dialog.fileSelected.connect(
            lambda name: work_and_tell(
                parent, lambda: export(path, _unused(Path(name), f"{path.stem}-export"))
            )
        )
        dialog.open()

    choices: dict[str, Callable[[], object]] = {
        k: partial(choose_folder, v) for k, v in export_forms().items()
    }
    ask(parent, tr("Export the specimens and their logs in which form?"), choices)


def choose_plot(session: Session, analyser: Analyser, parent: QWidget, *, log_log: bool = False) -> None:
    """Ask for a file, and save the S-N plot there as it is on show."""
    result = _as_shown(session, analyser, analyser.curve, parent)
    if result is None:
        return

    def save(path: Path) -> str:
        from rotabend.results.figures import save_figure
        from rotabend.results.painting import figure_of

        save_figure(figure_of(result, current_language(), log_log=log_log), path)
        return tr("Saved the plot as {path}.", path=path)

    _choose_picture(parent, _PLOTS, save, session.path.absolute().with_name(f"{session.path.stem}-sn"))


def choose_journal_figure(session: Session, pane: ResultsPane) -> None:
    """Ask for a width and a file, and save the chart on show for a journal, with its caption."""
    shown = pane.current
    if not (shown and isinstance(shown.chart, Chart)):
        shown = pane.analyser.curve
    result = _as_shown(session, pane.analyser, shown, pane)
    if result is None:
        return
    log_log = pane.log_log.isChecked()

    def save(width_mm: int, path: Path) -> str:
        from rotabend.results.journal import save_for_journal

        return save_for_journal(result, path, width_mm, current_language(), log_log=log_log)

    stem = session.path.absolute().with_name(f"{session.path.stem}-figure")
    dialog = QInputDialog(pane)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(tr("Figure for a journal"))
    dialog.setLabelText(tr("Its width in mm. One column is about 85, and two are about 175."))
    dialog.setOkButtonText(tr("&Save…"))
    dialog.setCancelButtonText(tr("Cancel"))
    dialog.setIntRange(int(JOURNAL_WIDTH.low), int(JOURNAL_WIDTH.high))
    dialog.setIntValue(_ONE_COLUMN_MM)
    dialog.intValueSelected.connect(lambda width: _choose_picture(pane, _FIGURES, partial(save, width), stem))
    dialog.open()


def _as_shown(session: Session, analyser: Analyser, shown: Shown | None, parent: QWidget) -> Result | None:
    """The result with the chart that is on show. If there is none, the user is told why."""
    if shown is None:
        why = worded(analyser.problem)
        if analyser.busy:
            why = tr("It is still being fitted: try again in a moment.")
        ask(parent, tr("There is no curve to save. {why}", why=why))
        return None
    chart = shown.chart
    assert isinstance(chart, Chart)
    if chart.is_sn:
        chart = with_prediction(chart, session.prediction)
    return replace(shown.result, chart=lambda: chart)


def _choose_picture(parent: QWidget, kinds: Sequence[str], save: Callable[[Path], str], stem: Path) -> None:
    """`kinds` are suffixes, and the first is offered."""
    suffixes = {worded(_KINDS[suffix]): suffix for suffix in kinds}
    dialog = choose_file(
        parent,
        ";;".join(suffixes),
        lambda path: work_and_tell(parent, partial(save, path)),
        f"{stem}.{kinds[0]}",
    )
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(suffixes[kind]))


def _unused(folder: Path, name: str) -> Path:
    """An earlier export may have been worked on since, so none is written over."""
    path = folder / name
    number = 1
    while path.exists():
        number += 1
        path = folder / f"{name}-{number}"
    return path
