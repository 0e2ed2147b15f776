"""The form for the next specimen."""

import re
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QVBoxLayout, QWidget

from rotabend.campaign.records import MAX_TEXT_CHARACTERS, TEXT_NAMES, Specimen, check_text, id_key
from rotabend.campaign.run import Run
from rotabend.gui.background import Job
from rotabend.gui.running import forecast
from rotabend.gui.running.load_fields import FieldError, LoadFields, add_field, read
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP
from rotabend.gui.widgets import label, show_text
from rotabend.language.current import current_language, tr
from rotabend.language.message import explain
from rotabend.recording.load import Load

_PAUSE_MS = 400  # in the typing, before a half-written number is called wrong


def next_id(runs: Sequence[Run]) -> str:
    """The last id with its number raised: A09 gives A10."""
    used = {id_key(run.specimen.id) for run in runs}
    numbered = re.fullmatch(r"(.*?)([0-9]+)([^0-9]*)", runs[-1].specimen.id) if runs else None
    before, digits, after = numbered.groups() if numbered else ("A", "0", "")
    number = int(digits) + 1
    while id_key(name := f"{before}{number:0{len(digits)}}{after}") in used:
        number += 1
    return name


class SpecimenForm(QWidget):
    edited = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.fields = fields = LoadFields(session.rig, self)
        self.id = QLineEdit()
        self.material, self.series, self.operator, self.notes = (
            QLineEdit(maxLength=MAX_TEXT_CHARACTERS + 1) for _ in range(4)
        )
        self.series.setToolTip(tr("Specimens that belong on one curve."))
        self.error, self.duration, self.life = (label(role=r, wrap=True) for r in ("error", "muted", "muted"))
        self.diameter_mm: float | None = None
        self._suggested, self._filled = "", False
        self._job = Job(self)
        self._pause = QTimer(self, interval=_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._paused)

        grid = QGridLayout()
        grid.setHorizontalSpacing(GAP)
        grid.setVerticalSpacing(GAP // 3)
        for place, (caption, field) in enumerate(
            {
                tr("&Id"): self.id,
                tr("&Diameter (mm)"): fields.diameter,
                tr("&Mass (kg)"): fields.mass,
                tr("S&tress (MPa)"): fields.stress,
                tr("Run-out (c&ycles)"): fields.runout,
                tr("Materi&al"): self.material,
                tr("Se&ries"): self.series,
                tr("&Operator"): self.operator,
            }.items()
        ):
            add_field(grid, *divmod(place, 2), caption, field)
        add_field(grid, 4, 0, tr("&Notes"), self.notes, span=2)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(GAP // 2)
        layout.addLayout(grid)
        for each in (fields.later, self.error, self.duration, self.life):
            layout.addWidget(each)

        fields.changed.connect(self._edited)
        for field in (self.id, self.material, self.series):
            field.textChanged.connect(self._edited)
        session.results_changed.connect(self._results_changed)
        session.updated.connect(self._follow_rig)
        self._results_changed()

    def set_diameter(self, diameter_mm: float) -> None:
        self.fields.diameter.setText(current_language().number(diameter_mm, ".10g"))

    def set_mass(self, mass_kg: float) -> None:
        self.fields.mass.clear()  # so that it leads, even if it already shows this
        self.fields.mass.setText(current_language().number(mass_kg, ".10g"))

    def set_stress(self, stress_mpa: float) -> None:
        self.fields.stress.clear()
        self.fields.stress.setText(current_language().number(stress_mpa, ".10g"))

    def order(self) -> tuple[Specimen, Load] | None:
        """What to start. If the form is wrong it says why, and gives None."""
        self._follow_rig()
        self._pause.stop()
        try:
            name, load = self._name(), self.fields.load()
            texts = {key: self._text(key) for key in ("material", "series", "operator", "notes")}
        except FieldError as error:
            self._complain(explain(error))
            error.field.setFocus()
            return None
        return Specimen(name, load.diameter_mm, **texts), load

    def next_specimen(self) -> None:
        """What is measured or hung anew is cleared, so that the last one's cannot go on record unseen."""
        self._suggested = self.id.text()
        for field in (self.fields.diameter, self.fields.mass, self.fields.stress, self.notes):
            field.clear()
        self._results_changed()

    def _name(self) -> str:
        name = read(self.id, lambda text: Specimen(text.strip(), None).id, tr("Give the specimen an id."))
        if any(run.is_of(name) for run in self._session.runs):
            raise FieldError(self.id, tr("There is already a specimen {name}: choose a new id.", name=name))
        return name

    def _text(self, key: str) -> str:
        field: QLineEdit = getattr(self, key)
        text = field.text().strip()
        if text:
            read(field, partial(check_text, TEXT_NAMES[key]), "")
        return text

    def _follow_rig(self) -> None:
        self.fields.set_rig(self._session.rig)

    def _results_changed(self) -> None:
        runs = self._session.runs
        if self._session.loaded and not self._filled:
            self._filled = True
            for key in ("material", "series") if runs else ():
                field: QLineEdit = getattr(self, key)
                field.setText(field.text() or getattr(runs[-1].specimen, key))
        if self.isEnabled() and self.id.text() == self._suggested:
            self._suggested = next_id(runs)
            self.id.setText(self._suggested)
        self._edited()

    def load(self) -> Load | None:
        try:
            return self.fields.load()
        except FieldError:
            return None

    def _edited(self) -> None:
        load = self.load()
        try:
            self.diameter_mm = self.fields.diameter_mm()
        except FieldError:
            self.diameter_mm = None
        self._complain("")
        self._show_life("")
        show_text(self.duration, forecast.to_runout(load, self._session.pace) if load else "")
        self._pause.start()
        self.edited.emit()

    def _paused(self) -> None:
        for check in (self.fields.load, self._name) if self.isEnabled() else ():
            try:
                check()
            except FieldError as error:
                if error.field.text().strip():
                    self._complain(explain(error))
        load = self.load()
        if load:
            session, series = self._session, self.series_name()
            self._job.start(
                partial(forecast.from_curve, session.runs, series, load, simulated=session.simulated),
                lambda text: self._show_life(
                    text if (load, series) == (self.load(), self.series_name()) else ""
                ),
                self._show_life,
            )

    def series_name(self) -> str:
        return self.series.text().strip() or self.material.text().strip()

    def _complain(self, text: str) -> None:
        show_text(self.error, text)

    def _show_life(self, text: str) -> None:
        show_text(self.life, text)
