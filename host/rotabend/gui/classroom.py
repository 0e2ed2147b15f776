"""The view for a projector: the count, and this specimen's point on its way among the earlier ones."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QResizeEvent, QShortcut
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from rotabend.campaign.causes import Outcome, fault_of
from rotabend.campaign.points import SnPoints
from rotabend.campaign.run import STATE_NAMES, Run
from rotabend.campaign.selection import select_points
from rotabend.campaign.shaft import SWITCH_OFF, needs_switching_off
from rotabend.gui.plots.sn import SnPlot
from rotabend.gui.plots.sn_fit import SnFitter
from rotabend.gui.running.banner import Banner
from rotabend.gui.running.notices import Action
from rotabend.gui.session import Session
from rotabend.gui.theme import theme
from rotabend.gui.widgets import card, label, set_role
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import figures, say_plural
from rotabend.results.live import alarm_text, readings_text

_BANNERS = {
    Outcome.FAILURE: "done",
    Outcome.RUNOUT: "done",
    Outcome.SUSPECTED_BREAK: "caution",
}


class Classroom(QWidget):
    def __init__(self, session: Session, banner: Banner) -> None:
        """`banner` is the Test page's."""
        super().__init__()
        self._page_banner, self.question = banner, banner.echo()
        self._session, self.fitter = session, SnFitter(self)
        self._earlier_than: str | None = None
        self.setWindowTitle(tr("rotabend: classroom"))
        self.specimen, self.count, self.readings, self.state = label(), label(), label(), label(wrap=True)
        self.simulated, self._hint = label(tr("SIMULATED")), label(tr("Esc or F11 closes this view"), "muted")
        self.note, self.plot = label(role="muted", wrap=True), SnPlot()
        self._badge, self._banner = _strip(self.simulated), _strip(self.state)
        set_role(self._badge, "caution")
        for each in (self.specimen, self.count, self.readings):  # no text may widen the screen
            each.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        for each in (self.count, self.readings, self.state, self.note):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        top = QHBoxLayout()
        top.addWidget(self._badge)
        top.addWidget(self.specimen, 1)
        top.addWidget(self._hint)
        frame, inside = card()
        inside.addWidget(self.plot, 1)
        inside.addWidget(self.note)
        self._layout = QVBoxLayout(self)
        self._layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetNoConstraint)  # text follows the size
        self._layout.addLayout(top)
        for part in (self.count, self.readings, self._banner, self.question):
            self._layout.addWidget(part)
        self._layout.addWidget(frame, 1)
        self.resize(1024, 768)
        for key in ("Esc", "F11"):
            QShortcut(key, self).activated.connect(self.close)
        self.fitter.changed.connect(self._show_curve)
        session.results_changed.connect(self._fit)
        session.updated.connect(self._refresh)
        banner.told.connect(self._ask)
        session.failed.connect(self._lost)
        theme.changed.connect(self._scale)
        self._fit()
        self._refresh()
        self._ask()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._scale()

    @property
    def _unit(self) -> float:
        """A hundredth of the height, or less on a screen narrower than 4:3."""
        return max(min(self.height(), 0.75 * self.width()) / 100, 4)

    def _scale(self) -> None:
        unit = self._unit
        self._size_text()
        self.count.setFixedHeight(round(16 * unit))
        self._layout.setContentsMargins(*[round(2 * unit)] * 4)
        self._layout.setSpacing(round(unit))
        for strip in (self._badge, self._banner):
            strip.setContentsMargins(round(unit), 0, round(unit), 0)
        self.plot.set_text_size(round(2.1 * unit))

    def _size_text(self) -> None:
        """Qt forgets a label's font whenever its role or the theme changes."""
        strong = {self.count: 15, self.specimen: 4, self.simulated: 3.4, self.state: 3.4}
        for each, size in (strong | {self.readings: 3.4, self._hint: 2, self.note: 2.1}).items():
            font = QFont(self.font())
            font.setPixelSize(round(size * self._unit))
            font.setBold(each in strong)
            each.setFont(font)

    def _fit(self) -> None:
        """The other specimens of its series, or all the others if it is the first of it."""
        run, chosen = self._session.current, select_points(self._session.runs)
        self._earlier_than = run.specimen.id if run else None
        others = [point for point in chosen.points if point.specimen != self._earlier_than]
        own = [point for point in others if run and point.series == run.specimen.group]
        self.fitter.fit(SnPoints(tuple(own or others), chosen.simulated), self._session.path.name)

    def _show_curve(self) -> None:
        view = self.fitter.view
        self.plot.show_view(view)
        if view.why_no_curve:
            self.note.setText(
                tr("The earlier specimens give no curve yet.") if view.points else tr("No earlier specimens.")
            )
        else:
            count = len(view.warnings)
            care = say_plural(
                "Read with care: this fit has {count} warning.",
                "Read with care: this fit has {count} warnings.",
                count,
            )
            self.note.setText(worded(care) if count else "")
        self.note.setVisible(bool(self.note.text()))

    def _refresh(self) -> None:
        run = self._session.current
        if (run.specimen.id if run else None) != self._earlier_than:
            self._fit()
        self._badge.setVisible(run is not None and run.simulated)
        if run is None:
            self.specimen.setText(tr("Rotating-bending fatigue test"))
            self.count.setText("–")
            self.readings.setText(tr("Each turn of the shaft is one cycle"))
            self._tell(tr("Waiting for a specimen"), "card")
            self.plot.travel(None)
            return
        name = run.specimen.id[:16] + "…" * (len(run.specimen.id) > 16)
        self.specimen.setText(tr("{stress_mpa:.1f} MPa on {name}", stress_mpa=run.stress_mpa, name=name))
        self.count.setText(current_language().count(run.cycles))
        set_role(self.count, "" if run.fresh or run.verdict else "muted")
        words = [tr("cycles, at several loads") if run.several_loads else tr("cycles")]
        if run.fresh:
            words.append(worded(readings_text(run.fresh)))
        elif not run.verdict:
            words = [tr("cycles when last heard")]
        elif run.verdict.cycles_missed_max != 0:
            words.append(tr("some more may have gone uncounted"))
        if run.verdict and run.verdict.cycles_within:
            words[0] = f"± {current_language().count(run.verdict.cycles_within)} {words[0]}"
        self.readings.setText("  ·  ".join(words))
        self._tell(*_state(run))
        # A count from several loads is no life at this one, and a specimen that is ruled out has no point.
        placed = not run.several_loads and run.outcome is not Outcome.INVALID
        self.plot.travel((run.stress_mpa, run.cycles, run.blocks[-1].runout) if placed else None)

    def _ask(self) -> None:
        """Only the question of a break: the other buttons could start the motor."""
        notice = self._page_banner.urgent
        answers = (Action.BROKE, Action.DISMISS)
        asks = notice and Action.BROKE in notice.actions
        self.question.tell(notice._replace(actions=answers) if notice and asks else None, is_news=False)
        self.question.text.hide()

    def _lost(self) -> None:
        set_role(self.count, "muted")
        self.readings.setText(tr("cycles when last heard"))
        self._tell(tr("STALE: the campaign cannot be read"), "alarm")

    def _tell(self, state: str, role: str) -> None:
        self.state.setText(worded(state))
        set_role(self._banner, role)
        self._size_text()


def _state(run: Run) -> tuple[str, str]:
    if needs_switching_off(run):
        return figures("{outcome}. {order}.", outcome=run.outcome_name, order=SWITCH_OFF), "alarm"
    if run.verdict and run.outcome is Outcome.INTERRUPTED:
        return fault_of(part.code for part in run.verdict.reason.parts())[0], "alarm"
    if run.verdict:
        return run.outcome_name, _BANNERS.get(run.verdict.outcome, "card")
    if run.fresh is None:
        return STATE_NAMES[run.state], "alarm"
    if run.fresh.alarms:
        return alarm_text(run.fresh), "alarm"
    return STATE_NAMES[run.state], "card"


def _strip(text: QLabel) -> QFrame:
    frame = QFrame()
    QHBoxLayout(frame).addWidget(text)
    return frame
