"""The switch for the live page, with its address as a QR code."""

import io
import threading
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QHBoxLayout, QSpinBox, QVBoxLayout, QWidget

from rotabend.gui.background import Job
from rotabend.gui.theme import GAP, MARGIN
from rotabend.gui.widgets import button, card, label, set_role, tick_box
from rotabend.language.current import tr, worded
from rotabend.language.message import any_of
from rotabend.web import DEFAULT_PORT

if TYPE_CHECKING:
    from rotabend.web.server import LiveServer

_CODE_PX = 264
_Serving = tuple[str, list[str], bytes]  # the address, other addresses, and the QR code as a PNG
_OFF: _Serving = "", [], b""


class Sharing:
    """A campaign's server. It outlasts the pages, which are made again for a new rig or language."""

    def __init__(self, path: Path) -> None:
        self.path, self._lock = path, threading.Lock()
        self._server: LiveServer | None = None
        self.closed = False
        self.choice = False, DEFAULT_PORT, False  # the arguments of `serve`
        self.serving = _OFF

    def close(self) -> None:
        self.closed = True
        threading.Thread(target=self.serve, args=(False,)).start()

    def serve(self, wanted: bool, port: int = 0, lan: bool = False) -> _Serving:
        """Slow."""
        with self._lock:
            if self._server:
                self._server.stop()
            if self.closed or not wanted:
                return _OFF
            import segno

            from rotabend.web import server

            self._server = server.LiveServer(self.path, port, lan)
            self._server.start()
            picture = io.BytesIO()
            if lan:
                segno.make_qr(self._server.url).save(picture, kind="png", scale=16)
            return self._server.url, self._server.other_urls, picture.getvalue()


class ShareDialog(QDialog):
    """Serving goes on while this is hidden, until its `Sharing` is closed."""

    serving_changed = Signal(str)  # the address, or ""

    def __init__(self, sharing: Sharing, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Live page for phones"))
        self.url = ""
        self._host, self._job = sharing, Job(self)
        wanted, port, lan = sharing.choice
        self.switch = tick_box(tr("&Serve the live page"), ticked=wanted)
        self.lan = tick_box(tr("Let &phones on this network connect"), ticked=lan)
        self.port = QSpinBox(minimum=1024, maximum=65535, value=port)
        self.port.setKeyboardTracking(False)
        self.code, self.address, self.hint = label(), label(role="heading"), label(role="muted", wrap=True)
        self.address.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._lay_out()
        for changed in (self.switch.toggled, self.lan.toggled, self.port.valueChanged):
            changed.connect(self._apply)
        self._show(sharing.serving)

    def follow(self, path: Path) -> None:
        """Serve the same campaign from another file."""
        self._host.path = path
        self._apply()

    def _lay_out(self) -> None:
        frame, inside = card()
        frame.setMinimumSize(400, _CODE_PX + 120)
        inside.addStretch()
        for each in (self.code, self.address, self.hint):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
            inside.addWidget(each)
        inside.addStretch()
        port_label, close = label(tr("Network p&ort")), button(tr("Close"), self.close)
        port_label.setBuddy(self.port)
        close.setAutoDefault(False)
        last_row = QHBoxLayout()
        last_row.addWidget(port_label)
        last_row.addWidget(self.port)
        last_row.addStretch()
        last_row.addWidget(close)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        about = label(tr("Viewers see the count and the S-N plot, and can change nothing."), wrap=True)
        for widget in (about, self.switch, self.lan):
            layout.addWidget(widget)
        layout.addWidget(frame, 1)
        layout.addLayout(last_row)

    def _apply(self) -> None:
        host, choice = self._host, (self.switch.isChecked(), self.port.value(), self.lan.isChecked())
        host.choice = choice
        self._job.start(lambda: host.serve(*choice), self._show, self._fail)

    def _show(self, serving: _Serving) -> None:
        url, others, picture = self._host.serving = _OFF if self._host.closed else serving
        if url and not self.switch.isChecked():  # a later order outlived a failed one, or is yet to run
            self._apply()
        code = QPixmap()
        if picture:
            code.loadFromData(picture)
            code.setDevicePixelRatio(code.width() / _CODE_PX)
            hint = tr(
                "Scan this with a phone on the same network. Closing this window does not stop the page."
            )
            if others:
                hint += " " + tr("If a phone cannot reach it, try {addresses}", addresses=any_of(others))
        elif url:
            hint = tr("Only a browser on this PC can open it. Let phones connect to get a QR code.")
        else:
            hint = tr("Tick both boxes to get a QR code for the class.")
        self.code.setPixmap(code)
        self.code.setVisible(bool(picture))
        self.address.setText(url or tr("The live page is off"))
        self.hint.setText(hint)
        set_role(self.hint, "muted")
        if url != self.url:
            self.url = url
            self.serving_changed.emit(url)

    def _fail(self, message: str) -> None:
        self.switch.blockSignals(True)
        self.switch.setChecked(False)
        self.switch.blockSignals(False)
        self._host.choice = False, *self._host.choice[1:]
        self._show(_OFF)
        self.hint.setText(worded(message))
        set_role(self.hint, "error")
