"""The dialog that writes the test report."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from rotabend.errors import InputError
from rotabend.gui.background import Job
from rotabend.gui.results.fracture import PICTURE_FILES
from rotabend.gui.results.pane import ResultsPane
from rotabend.gui.settings import Settings
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import ask, button, choose_file, label, set_role, tick_box
from rotabend.language.catalogue import language_codes
from rotabend.language.current import current_language, tr, worded
from rotabend.language.language import Face, Language
from rotabend.language.message import explain, say, say_in
from rotabend.report.options import ReportOptions

_KINDS = {"pdf": "PDF", "html": say("Web page")}  # by suffix
_REMEMBERED = ("institution", "authors", "logo")


class ReportDialog(QDialog):
    """Asks for the report's title and format, and writes it. It deletes itself when closed.

    The report follows the choices beside the S-N curve, so that it holds what the window shows.
    """

    def __init__(self, campaign: Path, curve: ResultsPane, settings: Settings, parent: QWidget) -> None:
        super().__init__(parent)
        self._settings = settings
        self._log_log = curve.log_log.isChecked()
        self._campaign = campaign
        self._parent = parent
        self._job = Job(self)
        self._model = curve.model.currentData()
        self._question = curve.asked.question
        self._multi_load = curve.multi_load.isChecked()
        series = curve.series.currentData()
        self._series = []
        if series is not None:
            self._series.append(series)
        self.setWindowTitle(tr("Test report"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(480)
        self.title = QLineEdit(placeholderText=tr("Optional"))
        self.language = QComboBox()
        for code in language_codes():
            self.language.addItem(Language(code).name, code)
        self.language.setCurrentIndex(self.language.findData(current_language().code))
        self.kind = QComboBox()
        for suffix in _KINDS:
            self.kind.addItem(_file_filter(suffix), suffix)
        self.institution = QLineEdit(settings.get("institution"), placeholderText=tr("Optional"))
        self.authors = QLineEdit(settings.get("authors"), placeholderText=tr("Optional"))
        self.logo = QLineEdit(settings.get("logo"), placeholderText=tr("Optional"))
        self.authors.setPlaceholderText(tr("Apart by semicolons"))
        self.signature = tick_box(tr("Lines to sign on"), ticked=False)
        self.photos = tick_box(tr("Photos"), ticked=True)
        self._lay_out(curve)

    def _lay_out(self, curve: ResultsPane) -> None:
        logo = QHBoxLayout()
        logo.addWidget(self.logo)
        logo.addWidget(button("…", self._choose_logo))
        form = QFormLayout()
        form.addRow(tr("&Title"), self.title)
        form.addRow(tr("Institution"), self.institution)
        form.addRow(tr("Logo"), logo)
        form.addRow(tr("Authors"), self.authors)
        form.addRow("", self.signature)
        form.addRow("", self.photos)
        form.addRow(tr("&Language"), self.language)
        form.addRow(tr("&Format"), self.kind)
        about = tr(
            "As chosen on the Results page. Series: {series}. Model: {model}.",
            series=curve.series.currentText(),
            model=curve.model.currentText(),
        )
        self.status = label(wrap=True)
        self.save = button(tr("&Save…"), self._choose, "primary")
        buttons = QHBoxLayout()
        buttons.addStretch()
        buttons.addWidget(self.save)
        buttons.addWidget(button(tr("Close"), self.reject))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        layout.addLayout(form)
        layout.addWidget(label(about, "muted", wrap=True))
        layout.addWidget(self.status)
        layout.addLayout(buttons)
        self.save.setDefault(True)

    def reject(self) -> None:
        """Qt calls this on Close or Escape. It does nothing while the report is being written."""
        if not self._job.busy:  # or nobody would learn whether it was written
            super().reject()

    def _choose_logo(self) -> None:
        choose_file(self, PICTURE_FILES, lambda path: self.logo.setText(str(path)))

    def _choose(self) -> None:
        suffix = self.kind.currentData()
        word = worded(say_in("a file's name", "report"))
        name = self._campaign.absolute().with_name(f"{self._campaign.stem}-{word}.{suffix}")
        choose_file(self, _file_filter(suffix), self._write, str(name))

    def _write(self, out: Path) -> None:
        texts = [field.text().strip() for field in (self.institution, self.authors, self.logo)]
        for key, text in zip(_REMEMBERED, texts, strict=True):
            self._settings.set(key, text)
        institution, authors, logo = texts
        logo_file = None
        if logo:
            logo_file = Path(logo)
        try:
            options = ReportOptions(
                self.title.text(),
                institution,
                tuple(authors.split(";")),
                logo_file,
                self.signature.isChecked(),
                self.photos.isChecked(),
                self._log_log,
            )
        except InputError as error:
            self._show_status(explain(error))
            return
        code = self.language.currentData()
        campaign = self._campaign
        series = self._series
        model = self._model
        multi_load = self._multi_load
        question = self._question

        def write() -> None:
            from rotabend.report.compose import compose
            from rotabend.report.render import check_target, save_report
            from rotabend.report.source import read_campaign

            check_target(out, campaign)
            source = replace(read_campaign(campaign, series, multi_load=multi_load), question=question)
            save_report(compose(source, Language(code, Face.DOCUMENT), model, options), out)

        self._show_status(tr("Writing the report…"), busy=True)
        self._job.start(write, lambda _: self._written(out), self._show_status)

    def _show_status(self, text: str, *, busy: bool = False) -> None:
        self.status.setText(worded(text))
        if busy:
            set_role(self.status, "")
        else:
            set_role(self.status, "error")
        self.save.setEnabled(not busy)

    def _written(self, out: Path) -> None:
        self.accept()
        show = partial(QDesktopServices.openUrl, QUrl.fromLocalFile(out))
        box = ask(self._parent, tr("Saved the report as {path}.", path=out), {tr("Open it"): show})
        box.defaultButton().setText(tr("Close"))


def _file_filter(suffix: str) -> str:
    return f"{worded(_KINDS[suffix])} (*.{suffix})"
