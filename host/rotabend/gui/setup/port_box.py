"""The first step's controls: the board's port, or the simulated rig."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from rotabend.device import ports
from rotabend.gui.background import Job
from rotabend.gui.widgets import button, label, show_text
from rotabend.language.current import tr

_SEARCH_MS = 2000


def offer_boards(box: QComboBox, boards: list[ports.Port]) -> None:
    """List the boards' ports in the box. What was typed stays. A blank box takes a board that is alone."""
    names = [board.device for board in boards]
    typed = box.currentText()
    if names != [box.itemText(row) for row in range(box.count())]:
        box.clear()
        box.addItems(names)
        if not typed and len(names) == 1:
            box.setEditText(names[0])
        else:
            box.setEditText(typed)


class PortBox(QWidget):
    """A list of ports that keeps itself up to date. Its buttons only emit signals: it opens no port."""

    connect_asked = Signal(bool)  # whether to erase a result that the board holds
    flash_asked = Signal()
    practice_asked = Signal()

    def __init__(self, port: str) -> None:
        super().__init__()
        self._search = Job(self)
        self.box = QComboBox(editable=True)
        self._remedy = label(role="muted", wrap=True)
        self.box.setEditText(port)
        self.box.setAccessibleName(tr("Port"))
        self.look_up = button(tr("Connect"), lambda: self.connect_asked.emit(False), "primary")
        self.flash = button(tr("Write the firmware") + "…", self.flash_asked.emit)
        self.discard = button(tr("Erase that result"), lambda: self.connect_asked.emit(True))
        self.practise = button(tr("Practise on the simulated rig"), self.practice_asked.emit)
        self._lay_out()
        self.discard.hide()
        timer = QTimer(self, interval=_SEARCH_MS)
        timer.timeout.connect(self._look)
        timer.start()
        self._look()

    def _lay_out(self) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.box, 0, 0)
        grid.addWidget(self.look_up, 0, 1)
        grid.addWidget(self.practise, 1, 0)
        grid.addWidget(self.flash, 1, 1)
        grid.addWidget(self.discard, 2, 1)
        grid.addWidget(self._remedy, 3, 0, 1, 2)
        grid.setRowStretch(4, 1)

    @property
    def port(self) -> str:
        """The port that was chosen or typed. Empty if there is none."""
        return self.box.currentText().strip()

    def _look(self) -> None:
        self._search.start(ports.find_boards, self._show, lambda error: show_text(self._remedy, error))

    def _show(self, boards: list[ports.Port]) -> None:
        offer_boards(self.box, boards)
        if boards or self.port:
            show_text(self._remedy, "")
        else:
            show_text(self._remedy, ports.no_board_remedy())
