"""The form for the next specimen."""

from contextlib import suppress
from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QVBoxLayout, QWidget

from rotabend.campaign.names import next_id
from rotabend.campaign.records import MAX_TEXT_CHARACTERS, TEXT_NAMES, Specimen, check_text
from rotabend.errors import InputError
from rotabend.gui.background import Job
from rotabend.gui.fields import FieldError, add_field, read
from rotabend.gui.name_field import NameField
from rotabend.gui.running import forecast
from rotabend.gui.running.load_fields import LoadFields
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP
from rotabend.gui.widgets import label, show_text, tick_box
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import explain
from rotabend.language.numbers import parse_count
from rotabend.planning.queueing import Upcoming
from rotabend.recording.load import Load
from rotabend.rig.settings import FIELDS, changed

_PAUSE_MS = 400  # in the typing, before a half-written number is called wrong
_LATER = -1  # in a draft


def _stress_text(queued: Upcoming | None) -> str:
    return current_language().number(queued.stress_mpa, ".1f") if queued and queued.stress_mpa else ""


class SpecimenForm(QWidget):
    edited = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.fields = fields = LoadFields(session.rig, self)
        self.id = QLineEdit()
        self._names = [NameField(session, key) for key in ("material", "series", "operator")]
        self.material, self.series, self.operator = self._names
        self.notes = QLineEdit(maxLength=MAX_TEXT_CHARACTERS + 1)
        stops = FIELDS["motor"]["stop_at_suspected_break"]
        self.stops = tick_box(worded(stops.title or ""), ticked=session.rig.motor.stop_at_suspected_break)
        self.stops.setToolTip(worded(stops.description or ""))
        self._queued: Upcoming | None = None  # the one that the fields were filled from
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
        for each in (fields.later, self.stops, self.error, self.duration, self.life):
            layout.addWidget(each)
        self.stops.setVisible(session.rig.can_stop_at_suspected_break)

        fields.changed.connect(self._edited)
        for field in (self.id, self.material, self.series):
            field.textChanged.connect(self._edited)
        for name in self._names:
            name.editingFinished.connect(name.spell_as_in_use)
        self.stops.toggled.connect(
            lambda on: session.set_rig(changed(session.rig, {("motor", "stop_at_suspected_break"): on}))
        )
        session.results_changed.connect(self._results_changed)
        session.queue_changed.connect(self._results_changed)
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
        for field in self._names:
            field.spell_as_in_use()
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
        self._suggested, self._queued = self.id.text(), None
        for field in (self.fields.diameter, self.fields.mass, self.fields.stress, self.notes):
            field.clear()
        self._results_changed()

    @property
    def draft(self) -> dict[int, str]:
        """What has been typed, for the form that takes this one's place."""
        fields = self._lines()
        typed = {
            place: field.text() for place, field in enumerate(fields) if field is not self.fields.follower
        }
        if self.id.text() == self._suggested:
            del typed[0]
        with suppress(InputError):  # in digits alone, which every language reads alike
            typed[fields.index(self.fields.runout)] = str(parse_count(self.fields.runout.text()))
        return typed | {_LATER: "on" * self.fields.later.isChecked()}

    def take_draft(self, draft: dict[int, str]) -> None:
        self._filled = True
        self.fields.later.setChecked(bool(draft[_LATER]))
        for place, field in enumerate(self._lines()):
            field.setText(draft.get(place, field.text()))

    def _lines(self) -> list[QLineEdit]:
        load = self.fields
        return [self.id, load.diameter, load.mass, load.stress, load.runout, *self._names, self.notes]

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
            recorded = [run.blocks[0].runout for run in runs if run.blocks[0].rig]
            if recorded and not self.fields.runout.isModified():
                self.fields.runout.setText(current_language().count(recorded[-1] or 0))
        if self.isEnabled() and self.id.text() == self._suggested:
            self._suggest()
        self._edited()

    def _suggest(self) -> None:
        """The next id, and what the queue has for it. A load that was typed stays."""
        session, fields = self._session, self.fields
        before, queued = self._queued, next(iter(session.upcoming), None)
        self._suggested = queued.id if queued else next_id([run.specimen.id for run in session.runs])
        self.id.setText(self._suggested)
        if queued == before:
            return
        self._queued = queued
        if queued and queued.series not in ("", self.series_name()):
            self.series.setText(queued.series)
        untouched = fields.follower is fields.mass and fields.stress.text() == _stress_text(before)
        if untouched or not (fields.mass.text() or fields.stress.text()):
            fields.stress.setText(_stress_text(queued))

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
