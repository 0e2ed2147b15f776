"""The dialog that writes the test report."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QLocale, Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from rotabend.gui.background import Job
from rotabend.gui.plots.sn import series_name
from rotabend.gui.results.curve import Curve
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import ask, button, choose_file, label, set_role
from rotabend.gui.wording import for_window


class ReportDialog(QDialog):
    """The report follows the choices beside the S-N curve, so that it holds what the window shows."""

    def __init__(self, campaign: Path, curve: Curve, parent: QWidget) -> None:
        super().__init__(parent)
        self._campaign, self._parent, self._job = campaign, parent, Job(self)
        self._model, self._multi_load = curve.model.currentData(), curve.multi_load.isChecked()
        series = curve.series.currentData()
        self._series = [] if series is None else [series]
        self.setWindowTitle("Test report")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(480)
        self.title, self.language, self.kind = QLineEdit(placeholderText="Optional"), QComboBox(), QComboBox()
        self.language.addItem("English", "en")
        self.language.addItem("Português", "pt")
        self.language.setCurrentIndex(int(QLocale().language() == QLocale.Language.Portuguese))
        self.kind.addItem("PDF (*.pdf)", "pdf")
        self.kind.addItem("Web page (*.html)", "html")
        form = QFormLayout()
        for name, field in (("&Title", self.title), ("&Language", self.language), ("&Format", self.kind)):
            form.addRow(name, field)
        which = "all" if series is None else series_name(series)
        about = f"As chosen on the Results page. Series: {which}. Model: {curve.model.currentText()}."
        self.status, self.save = label(wrap=True), button("&Save…", self._choose, "primary")
        buttons = QHBoxLayout()
        buttons.addStretch()
        buttons.addWidget(self.save)
        buttons.addWidget(button("Close", self.reject))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        layout.addLayout(form)
        layout.addWidget(label(about, "muted", wrap=True))
        layout.addWidget(self.status)
        layout.addLayout(buttons)
        self.save.setDefault(True)

    def reject(self) -> None:
        if not self._job.busy:  # or nobody would learn whether it was written
            super().reject()

    def _choose(self) -> None:
        name = self._campaign.absolute().with_name(f"{self._campaign.stem}-report.{self.kind.currentData()}")
        choose_file(self, self.kind.currentText(), self._write, str(name))

    def _write(self, out: Path) -> None:
        code, title = self.language.currentData(), self.title.text()
        campaign, series, model, multi_load = self._campaign, self._series, self._model, self._multi_load

        def write() -> None:
            from rotabend.language.language import Language
            from rotabend.report.compose import compose
            from rotabend.report.render import check_target, save_report
            from rotabend.report.source import read_campaign

            check_target(out, campaign)
            source = read_campaign(campaign, series, multi_load=multi_load)
            save_report(compose(source, Language(code), model, title), out)

        self._tell("Writing the report…", busy=True)
        self._job.start(write, lambda _: self._written(out), lambda why: self._tell(for_window(why)))

    def _tell(self, text: str, *, busy: bool = False) -> None:
        self.status.setText(text)
        set_role(self.status, "" if busy else "error")
        self.save.setEnabled(not busy)

    def _written(self, out: Path) -> None:
        self.accept()
        show = partial(QDesktopServices.openUrl, QUrl.fromLocalFile(out))
        box = ask(self._parent, f"Saved the report as {out}.", {"Open it": show})
        box.defaultButton().setText("Close")
