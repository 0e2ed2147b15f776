"""Starting Qt, or saying in one line why it cannot start."""

import os
import signal
import sys
from pathlib import Path

from rotabend.errors import InputError

_LIBRARIES = (
    "`sudo apt install libegl1 libgl1 libglib2.0-bin libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 "
    "libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0`"
)


def launch(campaign: Path | None) -> None:
    if sys.platform == "linux" and not any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    ):
        raise InputError(
            "There is no display for the window: start it on a desktop, or install xvfb and use xvfb-run."
        )
    try:
        from PySide6.QtCore import QTimer, QtMsgType, qInstallMessageHandler
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        remedy = "`pip install PySide6-Essentials`" if isinstance(error, ModuleNotFoundError) else _LIBRARIES
        raise InputError(f"The window needs Qt ({error}): run {remedy}.") from error

    def on_message(kind: QtMsgType, _context: object, _text: str) -> None:
        if kind == QtMsgType.QtFatalMsg:  # Qt would abort next, with a page of text
            print(
                f"Qt cannot open the display: check DISPLAY, and run {_LIBRARIES}.",
                file=sys.stderr,
                flush=True,
            )
            os._exit(InputError.exit_status)

    qInstallMessageHandler(on_message)
    app = QApplication(["rotabend"])
    qInstallMessageHandler(None)

    from rotabend.gui.background import collect_garbage_on_this_thread
    from rotabend.gui.settings import Settings
    from rotabend.gui.theme import theme
    from rotabend.gui.window import Window

    collect_garbage_on_this_thread(app)
    settings = Settings()
    theme.apply(settings.get("theme", "system"))
    window = Window(settings)
    if path := campaign or settings.get("campaign"):
        window.open_campaign(Path(path))
    window.show()
    signal.signal(signal.SIGINT, lambda *_: window.close())
    ticker = QTimer(interval=300)  # Python hears a signal only while it runs
    ticker.timeout.connect(lambda: None)
    ticker.start()
    app.exec()


def main() -> None:
    """`rotabend-gui`, which on Windows opens no console."""
    try:
        launch(Path(sys.argv[1]) if sys.argv[1:] else None)
    except InputError as error:
        sys.exit(str(error))
