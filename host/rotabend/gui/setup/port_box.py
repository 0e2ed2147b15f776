"""The first step's controls: the board's port, or the simulated rig."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from rotabend.device import ports
from rotabend.gui.background import Job
from rotabend.gui.widgets import button, label, show_text
from rotabend.language.current import tr

_SEARCH_MS = 2000


def offer_boards(box: QComboBox, boards: list[ports.Port]) -> None:
    """What was typed stays. It never guesses among several."""
    names, typed = [board.device for board in boards], box.currentText()
    if names != [box.itemText(row) for row in range(box.count())]:
        box.clear()
        box.addItems(names)
        box.setEditText(typed or (names[0] if len(names) == 1 else ""))


class PortBox(QWidget):
    connect_asked = Signal(bool)  # whether to erase a result that the board holds
    flash_asked = Signal()
    practice_asked = Signal()

    def __init__(self, port: str) -> None:
        super().__init__()
        self._search = Job(self)
        self.box, self._remedy = QComboBox(editable=True), label(role="muted", wrap=True)
        self.box.setEditText(port)
        self.box.setAccessibleName(tr("Port"))
        self.look_up = button(tr("Connect"), lambda: self.connect_asked.emit(False), "primary")
        self.flash = button(tr("Write the firmware") + "…", self.flash_asked.emit)
        self.discard = button(tr("Erase that result"), lambda: self.connect_asked.emit(True))
        self.practise = button(tr("Practise on the simulated rig"), self.practice_asked.emit)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.box, 0, 0)
        grid.addWidget(self.look_up, 0, 1)
        grid.addWidget(self.practise, 1, 0)
        grid.addWidget(self.flash, 1, 1)
        grid.addWidget(self.discard, 2, 1)
        grid.addWidget(self._remedy, 3, 0, 1, 2)
        grid.setRowStretch(4, 1)
        self.discard.hide()
        timer = QTimer(self, interval=_SEARCH_MS)
        timer.timeout.connect(self._look)
        timer.start()
        self._look()

    @property
    def port(self) -> str:
        return self.box.currentText().strip()

    def _look(self) -> None:
        self._search.start(ports.find_boards, self._show, lambda error: show_text(self._remedy, error))

    def _show(self, boards: list[ports.Port]) -> None:
        offer_boards(self.box, boards)
        show_text(self._remedy, "" if boards or self.port else ports.no_board_remedy())
