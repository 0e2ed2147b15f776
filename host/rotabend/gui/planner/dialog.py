"""The planner: a prediction's form beside the ladder, the load table and the rig's strength."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QLocale, QTimer
from PySide6.QtGui import QPageSize, QPdfWriter
from PySide6.QtWidgets import (
    QDialog,
    QDoubleSpinBox,
    QFrame,
    QHBoxLayout,
    QScrollArea,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from rotabend.campaign.materials import Material
from rotabend.campaign.queued import edit_queue
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError
from rotabend.gui.background import Job
from rotabend.gui.declared import spin_box
from rotabend.gui.planner.basis_form import BasisForm
from rotabend.gui.planner.sheet import plan_sheet
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, choose_file, label, resize_on_screen
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import explain, say_in
from rotabend.mechanics.fatigue.prediction import Prediction, predict
from rotabend.planning.curve import runs_of
from rotabend.planning.ladder import plan_ladder
from rotabend.planning.material import measured_or_stored, stored_prediction
from rotabend.planning.queueing import adding_ladder
from rotabend.planning.request import PRECISION, SPECIMENS
from rotabend.planning.setting import Setting, last_runout, needed
from rotabend.support.files import replacing


class PlanDialog(QDialog):
    """It keeps `session.prediction` up to date, also while hidden."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Plan the tests"))
        self._session = session
        self._job = Job(self)
        self._diameter_mm: float | None = None
        self._series = ""
        self._material: Material | None = None
        self._typed: Prediction | None = None
        self.form = BasisForm()
        self.error = label(role="error", wrap=True)
        self.sheet = QTextBrowser()
        self.specimens = spin_box(SPECIMENS)
        self.specimens.setValue(10)
        self.precision = QDoubleSpinBox(minimum=1, maximum=50, decimals=1, suffix=" %", value=5)
        self.precision.setLocale(QLocale(current_language().code))
        self._pause = QTimer(self, interval=250, singleShot=True)
        self._pause.timeout.connect(self._update)
        self.form.fields.edited.connect(self._pause.start)
        self.specimens.valueChanged.connect(lambda _: self._pause.start())
        self.precision.valueChanged.connect(lambda _: self._pause.start())
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(self.form)
        scroll.setFixedWidth(self.form.widest + 2 * GAP)
        left = QVBoxLayout()
        right = QVBoxLayout()
        buttons = QHBoxLayout()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        left.addWidget(label(tr("Predict the S-N curve"), "heading"))
        left.addWidget(scroll)
        caption = label(SPECIMENS.title)
        caption.setBuddy(self.specimens)
        buttons.addWidget(caption)
        buttons.addWidget(self.specimens)
        self.to_queue = button(tr("Put it in the queue"), self._queue_ladder)
        buttons.addWidget(self.to_queue)
        buttons.addStretch()
        buttons.addWidget(button(tr("Save as &PDF…"), self._choose_file))
        close = button(tr("Close"), self.hide)
        buttons.addWidget(close)
        close.setDefault(True)
        wanted = QHBoxLayout()
        caption = label(PRECISION.title)
        caption.setBuddy(self.precision)
        wanted.addWidget(caption)
        wanted.addWidget(self.precision)
        wanted.addStretch()
        right.addLayout(wanted)
        right.addWidget(self.error)
        right.addWidget(self.sheet)
        right.addLayout(buttons)
        layout.addLayout(left)
        layout.addLayout(right, 1)
        resize_on_screen(self, 1100, 630)

    def set_specimen(self, diameter_mm: float | None, series: str, material: Material | None = None) -> None:
        """The last diameter stands while the specimen form has none."""
        self._diameter_mm = diameter_mm or self._diameter_mm
        self._series = series
        self._material = material
        self._pause.start()

    def save(self, path: Path) -> None:
        """Write the sheet as a PDF."""
        pdf = QBuffer()  # writing to a file, Qt would say nothing of a full disk
        pdf.open(QBuffer.OpenModeFlag.WriteOnly)
        writer = QPdfWriter(pdf)
        writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
        self.sheet.document().print_(writer)
        try:
            with replacing(path) as scratch:
                scratch.write_bytes(pdf.data().data())
        except InputError as error:
            self._complain(explain(error))

    def _queue_ladder(self) -> None:
        # These are read now, since the change is made on another thread.
        session = self._session
        diameter_mm = self._diameter_mm
        series = self._series
        count = self.specimens.value()
        rig = session.rig
        typed = self._typed
        stored = session.prediction

        def add(campaign: Campaign) -> None:
            curve = typed or measured_or_stored(campaign.runs(), series, stored)
            runout = last_runout(runs_of(campaign.runs(), series)[::-1])
            ladder = plan_ladder(rig, needed(diameter_mm), count, curve, runout=runout)
            edit_queue(campaign, adding_ladder(ladder, series))

        session.change(self, add, lambda _: self.hide(), self._complain)

    def _choose_file(self) -> None:
        name = worded(say_in("a file's name", "plan"))
        choose_file(self, "PDF (*.pdf)", self.save, f"{name}.pdf")

    def _complain(self, text: str) -> None:
        self.error.setText(worded(text))
        self.error.setVisible(bool(text))

    def _update(self) -> None:
        session = self._session
        diameter_mm = self._diameter_mm
        prediction = None
        self._complain("")
        try:
            basis = self.form.basis()
            if basis and diameter_mm:
                prediction = predict(basis, diameter_mm)
        except InputError as error:
            self._complain(explain(error))
        self._typed = prediction
        stored = stored_prediction(self._material, diameter_mm)
        session.set_prediction(prediction or stored)
        if self.isVisible():
            runs = runs_of(session.runs, self._series)
            setting = Setting(
                rig=session.rig,
                diameter_mm=diameter_mm,
                runout=last_runout(runs[::-1]),
                prediction=prediction,
                runs=runs,
                material=self._material,
                stored=stored,
            )
            work = partial(plan_sheet, setting, self.specimens.value(), self.precision.value())
            self._job.start(work, self.sheet.setHtml, lambda why: self.sheet.setPlainText(worded(why)))
