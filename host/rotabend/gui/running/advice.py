"""The help under the specimen form: plates, uncertainty, predicted life, warnings and the next load."""

from collections.abc import Iterator

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from rotabend.campaign.materials import material_named
from rotabend.campaign.shaft import ShaftState
from rotabend.control.before_start import plates_warning
from rotabend.gui.fields import parse_stress
from rotabend.gui.planner.dialog import PlanDialog
from rotabend.gui.planner.queue import QueueDialog
from rotabend.gui.running.form import SpecimenForm
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP
from rotabend.gui.widgets import button, card, label, show_text
from rotabend.language.current import tr, worded
from rotabend.language.message import Message, joined, say, sentences
from rotabend.planning.curve import runs_of
from rotabend.planning.load import LoadPlan, plan_load, stress_warnings
from rotabend.planning.material import yield_warnings
from rotabend.planning.next_load import next_load
from rotabend.planning.setting import last_runout
from rotabend.recording.load import Load

# A specimen that breaks on the simulated rig.
_TRIAL_MM = 6.0
_TRIAL_MPA = 300.0


class Advice(QWidget):
    """Advice on the load in the form, which it follows. Its owner lays out the label `warnings`."""

    def __init__(self, session: Session, form: SpecimenForm) -> None:
        super().__init__()
        self._session = session
        self._form = form
        self._next_mpa = 0.0
        self._may_change = True
        self._shaft = ShaftState.AT_REST
        self.queue = QueueDialog(session, form.series_name, self)
        self.dialog = PlanDialog(session, self)
        self.warnings = label(role="warning", wrap=True)
        self.text = label(role="muted", wrap=True)
        self.use_next = button(tr("Use this stress"), self._use_next)
        self._lay_out()
        form.edited.connect(self._update)
        session.prediction_changed.connect(self._update)
        session.queue_changed.connect(self._update)
        session.materials_changed.connect(self._update)
        self._update()

    def _lay_out(self) -> None:
        frame, layout = card()
        layout.setSpacing(GAP // 2)
        row = QHBoxLayout()
        # Translators: a button that opens the planner.
        plan = button(tr("&Plan…"), self.open_planner)
        for each in (self.use_next, plan, button(tr("Queue…"), self.queue.show)):
            row.addWidget(each)
        layout.addWidget(self.text)
        layout.addLayout(row)
        outer = QVBoxLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(frame)

    def allow_changes(self, allowed: bool) -> None:
        """Say whether the form can be edited. While it cannot, only the next in the queue is shown."""
        if allowed != self._may_change:
            self._may_change = allowed
            self._update()

    def set_shaft(self, shaft: ShaftState) -> None:
        """Say what the shaft is doing. The plates to hang are shown only while it is at rest."""
        if shaft is not self._shaft:
            self._shaft = shaft
            self._update()

    def open_planner(self) -> None:
        """Bring the planner to the front, with the specimen that is in the form."""
        self.dialog.show()
        self.dialog.raise_()
        self._update()

    def _use_next(self) -> None:
        stress_mpa = round(self._next_mpa, 1)
        if self._session.simulated and self._form.diameter_mm is None:  # there is nothing to measure
            self._form.set_diameter(_TRIAL_MM)
        self._form.set_stress(stress_mpa)

    def _update(self) -> None:
        form = self._form
        session = self._session
        material = material_named(session.materials, form.material.text().strip(), form.series.text().strip())
        self.dialog.set_specimen(form.diameter_mm, form.series_name(), material)
        self._next_mpa = 0.0
        load = form.load()
        if not self._may_change or (load is None and session.upcoming):
            self._show(self._queue_text(), ())
            return
        if load is None:
            self._show(self._suggest(), ())
            return
        plan = plan_load(
            load.rig,
            load.diameter_mm,
            mass_kg=load.mass_kg,
            prediction=session.prediction,
            runout=load.runout,
        )
        knows_yield = session.prediction and session.prediction.yield_mpa
        warnings: list[str] = [*self._load_mismatch_warnings(load), *plan.warnings]
        if not knows_yield:
            warnings.extend(yield_warnings(material, load.stress_mpa))
        self._show(self._describe(plan), tuple(warnings))

    def _load_mismatch_warnings(self, load: Load) -> Iterator[Message]:
        """Warnings that the load which can be hung differs from the stress or mass that was typed."""
        typed_kg = self._form.fields.typed_kg
        if typed_kg is None:
            wanted_mpa = parse_stress(self._form.fields.stress.text())
            yield from stress_warnings(load.stress_mpa, wanted_mpa)
        else:
            warning = plates_warning(load, typed_kg)
            if warning:
                yield warning

    def _queue_text(self) -> Message:
        if not self._session.upcoming:
            return sentences()
        first = self._session.upcoming[0]
        count = len(self._session.upcoming)
        return sentences(say("Next of {count} in the queue: {id}.", count=count, id=first.id), first.why)

    def _suggest(self) -> Message:
        session = self._session
        series = self._form.series_name()
        runout = last_runout(runs_of(session.runs, series)[::-1])
        following = next_load(session.runs, series, prediction=session.prediction, runout=runout)
        self._next_mpa = following.stress_mpa or 0.0
        reason = following.reason
        if session.simulated and not self._next_mpa:
            self._next_mpa = _TRIAL_MPA
            reason = say(
                "The simulated steel breaks at this stress, which a diameter of {diameter:g} mm suits.",
                diameter=_TRIAL_MM,
            )
        if not self._next_mpa:
            return reason
        return sentences(say("Suggested: {stress:.1f} MPa.", stress=self._next_mpa), reason)

    def _describe(self, plan: LoadPlan) -> Message:
        lines = [plan.asked.stress_text]
        life = plan.asked.life_and_time_text
        if life:
            lines.append(say("Predicted life: {life}", life=life))
        if plan.stack and self._shaft is ShaftState.AT_REST:
            lines.append(say("Plates: {plates}", plates=plan.stack.stack_text))
        return joined("\n", lines)

    def _show(self, text: Message, warnings: tuple[str, ...]) -> None:
        if self._session.simulated and not all(run.simulated for run in self._session.runs):
            among_real = say(
                "This campaign has real specimens, so a simulated one will be left out of its curve."
            )
            warnings = (*warnings, among_real)
        show_text(self.text, text)
        self.warnings.setText("\n".join(f"⚠ {worded(warning)}" for warning in warnings))
        self.warnings.setVisible(bool(warnings))
        self.use_next.setVisible(bool(self._next_mpa))
