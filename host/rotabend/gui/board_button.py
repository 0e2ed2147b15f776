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
    port_chosen = Signal(str)
    flash_asked = Signal()
    setup_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.locked = False  # while a test runs
        self._session, self._job = session, Job(self)
        self._present, self._boards = False, list[ports.Port]()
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
        port = self._session.port
        self._job.start(lambda: (bool(port) and ports.is_present(port), ports.find_boards()), self._seen, str)

    def _seen(self, seen: tuple[bool, list[ports.Port]]) -> None:
        self._present, self._boards = seen
        self._show()

    def _show(self) -> None:
        session, fault = self._session, False
        run = session.current
        if not session.readable:
            text, fault = tr("The campaign cannot be read: values are stale"), True
        elif session.simulated or not session.port:
            text = tr("Simulated rig") if session.port else tr("No rig")
        elif run and run.state is RunState.STALE:
            text, fault = tr("The board is not answering"), True
        elif self._present or (self.locked and run and run.fresh):
            text = tr("Board on {port}", port=session.port)
            if self._ran_outdated():
                text = tr("Board on {port}: old firmware", port=session.port)
        else:
            text, fault = tr("No board on {port}", port=session.port), True
        self.setText(("⚠ " if fault else "") + text.replace("&", "&&"))
        set_role(self, "fault" if fault else "")

    def _ran_outdated(self) -> bool:
        """As this window's last run found it."""
        return bool(self._session.firmware) and is_outdated(self._session.firmware)

    def _choose(self, port: str, *_: object) -> None:
        self.port_chosen.emit(port)

    def _fill_menu(self) -> None:
        menu, session = self._menu, self._session
        menu.clear()
        choices = {
            each.device: tr("{kind} on {port}", kind=each.kind, port=each.device) for each in self._boards
        }
        for port, name in (choices | {"sim": tr("Simulated rig"), "": tr("No rig")}).items():
            action = menu.addAction(name)
            action.triggered.connect(partial(self._choose, port))
            action.setCheckable(True)
            action.setChecked(port == session.port)
        menu.addSeparator()
        flash = menu.addAction(tr("Write the firmware") + "…", self.flash_asked.emit)
        menu.addAction(tr("Guided set-up") + "…", self.setup_asked.emit)
        for action in menu.actions():
            action.setEnabled(not self.locked)
        flash.setEnabled(bool(session.port) and not (self.locked or session.simulated))
