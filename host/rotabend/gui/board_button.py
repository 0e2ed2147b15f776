"""The header's button, which says whether the board is there, and changes its port.

It only asks the system for its ports. Opening one could reset a board that is in a test.
"""

from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QMenu, QPushButton

from rotabend.campaign.run import RunState
from rotabend.device import ports
from rotabend.device.flash import is_outdated
from rotabend.gui.background import Job
from rotabend.gui.session import Session
from rotabend.gui.widgets import set_role
from rotabend.language.current import tr

_LOOK_MS = 1500


class BoardButton(QPushButton):
    """Shows the state of the board. Its menu only emits signals: the owner changes the port."""

    port_chosen = Signal(str)  # a port, "sim" for the simulated rig, or "" for no rig
    flash_asked = Signal()
    setup_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.locked = False  # while a test runs
        self._session = session
        self._job = Job(self)
        self._present = False
        self._boards: list[ports.Port] = []
        self._menu = QMenu(self)
        self._menu.aboutToShow.connect(self._fill_menu)
        self.setMenu(self._menu)
        timer = QTimer(self, interval=_LOOK_MS)
        timer.timeout.connect(self.look)
        timer.start()
        session.updated.connect(self._show)
        session.failed.connect(self._show)
        self.look()

    def look(self) -> None:
        """Ask the system for its ports in the background, and then update the text. A timer calls this."""
        port = self._session.port

        def find() -> tuple[bool, list[ports.Port]]:
            present = bool(port) and ports.is_present(port)
            return present, ports.find_boards()

        self._job.start(find, self._take_ports, str)  # `str` ignores a failure

    def _take_ports(self, seen: tuple[bool, list[ports.Port]]) -> None:
        self._present, self._boards = seen
        self._show()

    def _show(self) -> None:
        text, is_fault = self._state()
        text = text.replace("&", "&&")  # Qt takes a single & for the mark of a shortcut
        if is_fault:
            self.setText("⚠ " + text)
            set_role(self, "fault")
        else:
            self.setText(text)
            set_role(self, "")

    def _state(self) -> tuple[str, bool]:
        """The button's text, and whether that is a fault."""
        session = self._session
        run = session.current
        if not session.readable:
            return tr("The campaign cannot be read: values are stale"), True
        if not session.port:
            return tr("No rig"), False
        if session.simulated:
            return tr("Simulated rig"), False
        if run and run.state is RunState.STALE:
            return tr("The board is not answering"), True
        is_sending = self.locked and run and run.fresh
        if not (self._present or is_sending):
            return tr("No board on {port}", port=session.port), True
        if self._ran_outdated():
            return tr("Board on {port}: old firmware", port=session.port), False
        return tr("Board on {port}", port=session.port), False

    def _ran_outdated(self) -> bool:
        """Whether the board had old firmware in this window's last run."""
        return bool(self._session.firmware) and is_outdated(self._session.firmware)

    def _choose(self, port: str, *_: object) -> None:
        self.port_chosen.emit(port)

    def _fill_menu(self) -> None:
        menu = self._menu
        session = self._session
        menu.clear()
        choices = {
            each.device: tr("{kind} on {port}", kind=each.kind, port=each.device) for each in self._boards
        }
        choices["sim"] = tr("Simulated rig")
        choices[""] = tr("No rig")
        for port, name in choices.items():
            action = menu.addAction(name)
            action.triggered.connect(partial(self._choose, port))
            action.setCheckable(True)
            action.setChecked(port == session.port)
        menu.addSeparator()
        flash = menu.addAction(tr("Write the firmware") + "…", self.flash_asked.emit)
        menu.addAction(tr("Guided set-up") + "…", self.setup_asked.emit)
        for action in menu.actions():
            action.setEnabled(not self.locked)
        has_real_port = bool(session.port) and not session.simulated
        flash.setEnabled(has_real_port and not self.locked)
