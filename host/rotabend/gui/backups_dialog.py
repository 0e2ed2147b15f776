"""Choosing the backup folder, and offering a backup in the place of a damaged campaign."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QHBoxLayout, QVBoxLayout, QWidget

from rotabend.campaign import backups
from rotabend.gui.background import Job
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import ask, button, label, show_text
from rotabend.language.current import tr
from rotabend.language.message import Message, joined, say, sentences


class BackupsDialog(QDialog):
    def __init__(self, campaign: Path, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(tr("Backups"))
        self.setMinimumWidth(540)
        self._campaign, self._job = campaign, Job(self)
        self.state, self.error = label(wrap=True), label(role="error", wrap=True)
        self.now = button(tr("Back up now"), partial(self._work, lambda: backups.back_up(campaign)))
        row, layout = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(button(tr("Choose the folder…"), self._ask_for_folder, "primary"))
        row.addWidget(self.now)
        row.addStretch()
        row.addWidget(button(tr("Close"), self.reject))
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        about = tr(
            "The campaign is copied after each specimen, and each hour of a run. The last {count} copies are "
            "kept. A USB drive or a network folder also saves them from a fault of this PC.",
            count=backups.KEPT,
        )
        for each in (label(about, wrap=True), self.state, self.error):
            layout.addWidget(each)
        layout.addLayout(row)
        self._work(lambda: None)

    def choose_folder(self, folder: Path) -> None:
        campaign = self._campaign

        def choose() -> None:
            backups.choose_folder(folder)
            backups.back_up(campaign)

        self._work(choose)

    def _ask_for_folder(self) -> None:
        dialog = QFileDialog(self, fileMode=QFileDialog.FileMode.Directory)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(lambda name: self.choose_folder(Path(name)))
        dialog.open()

    def _work(self, work: Callable[[], object]) -> None:
        campaign = self._campaign

        def work_and_look() -> Message:
            work()
            copy = backups.latest_good_copy(campaign)
            folder = say("Folder: {folder}", folder=backups.chosen_folder() or backups.own_folder())
            return joined(
                "\n", [folder, backups.offer_text(copy) if copy else say("There is no backup yet.")]
            )

        self.error.hide()
        self._job.start(work_and_look, partial(show_text, self.state), partial(show_text, self.error))


def offer_backup_if_damaged(
    path: Path, parent: QWidget, before: Callable[[], object], after: Callable[[], object]
) -> None:
    """`before` must close the campaign, and `after` may open it again."""
    job = Job(parent)

    def restore() -> None:
        before()
        job.start(lambda: backups.restore(path), lambda _: after(), partial(ask, parent))

    def offer(copy: Path | None) -> None:
        if copy:
            text = sentences(
                say("{path} is damaged.", path=path),
                backups.offer_text(copy),
                say("What was recorded after that is not in it. The damaged file is kept beside it."),
            )
            ask(parent, text, {tr("Restore the backup"): restore})

    job.start(lambda: backups.replacement_for(path), offer, str)
