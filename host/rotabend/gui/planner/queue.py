"""The queue of specimens. It can be edited while a test runs."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QSpinBox,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from rotabend.campaign.queued import QueueEdit, edit_queue
from rotabend.errors import InputError
from rotabend.gui.fields import add_field, parse_stress, read
from rotabend.gui.session import Session
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import ask, button, label, resize_on_screen, show_text
from rotabend.language.current import current_language, tr, worded
from rotabend.language.message import explain
from rotabend.planning import queueing
from rotabend.planning.request import MAX_SPECIMENS


class QueueDialog(QDialog):
    """Edits the campaign's queue, and stores each edit at once. `series` gives that of a new specimen."""

    def __init__(self, session: Session, series: Callable[[], str], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Queue"))
        self._session = session
        self._series = series
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setHeaderLabels([tr("Specimen"), tr("Series"), tr("Stress (MPa)"), tr("Why")])
        self.stress = QLineEdit()
        self.step = QLineEdit()
        self.count = QSpinBox(minimum=1, maximum=MAX_SPECIMENS)
        self.error = label(role="error", wrap=True)
        self.add = button(tr("Add"), partial(self._edit, self._adding), "primary")
        self.set_stress = button(tr("Give it this stress"), partial(self._edit, self._changing))
        self.earlier = button(tr("Earlier"), partial(self._edit, partial(self._moving, -1)))
        self.later = button(tr("Later"), partial(self._edit, partial(self._moving, 1)))
        self.remove = button(tr("Remove"), partial(self._edit, lambda: queueing.removing(self._selected_id)))
        self._specimen_buttons = (self.set_stress, self.earlier, self.later, self.remove)
        self._lay_out()
        self.list.itemSelectionChanged.connect(self._enable_buttons)
        session.queue_changed.connect(self._show)
        self._show()
        resize_on_screen(self, 760, 480)

    def _lay_out(self) -> None:
        grid = QGridLayout()
        row = QHBoxLayout()
        layout = QVBoxLayout(self)
        add_field(grid, 0, 0, tr("Stress (MPa)"), self.stress)
        add_field(grid, 0, 1, tr("Step, for a staircase (MPa)"), self.step)
        add_field(grid, 0, 2, tr("Specimens"), self.count)
        grid.addWidget(self.add, 1, 3)
        for each in (*self._specimen_buttons, button(tr("Remove all"), self._ask_to_clear)):
            row.addWidget(each)
        row.addStretch()
        row.addWidget(button(tr("Close"), self.hide))
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        about = tr(
            "The first one fills the form. A ladder comes from the planner. Each result adjusts the rest."
        )
        layout.addWidget(label(about, "muted", wrap=True))
        layout.addWidget(self.list, 1)
        layout.addLayout(grid)
        layout.addWidget(self.error)
        layout.addLayout(row)
        self.add.setDefault(True)

    @property
    def _selected_id(self) -> str:
        selected = self.list.selectedItems()
        if not selected:
            return ""
        return selected[0].text(0)

    def _typed_stress(self) -> float:
        return read(self.stress, parse_stress, tr("Give the stress."))

    def _adding(self) -> QueueEdit:
        if not self.step.text().strip():
            return queueing.adding_fixed(self._typed_stress(), self.count.value(), self._series())
        step_mpa = parse_stress(self.step.text())
        return queueing.adding_staircase(self._typed_stress(), step_mpa, self.count.value(), self._series())

    def _changing(self) -> QueueEdit:
        return queueing.changing(self._selected_id, self._typed_stress(), None)

    def _moving(self, by: int) -> QueueEdit:
        place = self.list.currentIndex().row() + 1  # the queue counts from 1
        return queueing.changing(self._selected_id, None, place + by)

    def _ask_to_clear(self) -> None:
        clear = partial(self._edit, lambda: queueing.removing(None))
        ask(self, tr("Remove every specimen from the queue?"), {tr("Remove all"): clear})

    def _edit(self, make: Callable[[], QueueEdit]) -> None:
        show_error = partial(show_text, self.error)
        try:
            edit = make()
        except InputError as error:
            show_error(explain(error))
        else:
            self._session.change(self, partial(edit_queue, edit=edit), lambda _: show_error(""), show_error)

    def _show(self) -> None:
        chosen = self._selected_id
        self.list.clear()
        for each in self._session.upcoming:
            if each.stress_mpa:
                stress = current_language().number(each.stress_mpa, ".1f")
            else:
                stress = "?"
            item = QTreeWidgetItem(self.list, [each.id, each.series, stress, worded(each.why)])
            if each.id == chosen:
                self.list.setCurrentItem(item)
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        for each in self._specimen_buttons:
            each.setEnabled(bool(self._selected_id))
