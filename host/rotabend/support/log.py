"""The program's own log, for finding a fault afterwards. It is in English, and holds no secret.

Each kind of process has a file of its own in the user's log folder.
"""

import faulthandler
import logging
import platform
import re
import sys
import threading
from contextlib import suppress
from functools import cache
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from platformdirs import user_log_path

from rotabend.errors import InternalError
from rotabend.language.message import by_face, say
from rotabend.version import __version__

_MOST_BYTES = 1_000_000
_OLD_FILES = 3
# An address can hold a password or a token in any of its parts.
_ADDRESS = re.compile(r"\b([a-z][a-z0-9+]*://)\S+", re.IGNORECASE)

_log = logging.getLogger("rotabend")
_log.addHandler(logging.NullHandler())  # or a warning would be printed


def log_folder() -> Path:
    """This user's folder for the program's logs. It may not exist yet."""
    return user_log_path("rotabend", appauthor=False)


def without_secrets(text: str) -> str:
    """The text with each address cut after its scheme, as in ntfys://…"""
    return _ADDRESS.sub(r"\1…", text)


class _File(RotatingFileHandler):
    """Several processes may share it, and the log must never be the cause of a fault."""

    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))

    def doRollover(self) -> None:
        with suppress(OSError):  # Windows does not rename a file that another process has open
            super().doRollover()

    def emit(self, record: logging.LogRecord) -> None:
        super().emit(record)
        if self.stream:  # opened for each record, so that another process can rotate it
            with suppress(OSError):
                self.stream.close()
            self.stream = None

    def handleError(self, record: logging.LogRecord) -> None:
        pass


@cache
def start_log(name: str) -> None:
    """Log to NAME.log from now on. A second call with that name does nothing.

    It also logs every exception that nothing catches, and the stacks at a crash of the interpreter.
    """
    folder = log_folder()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        crashes = folder / "crashes.log"
        if crashes.exists() and crashes.stat().st_size > _MOST_BYTES:
            crashes.replace(folder / "crashes.log.1")
        faulthandler.enable(crashes.open("ab"))
    file = _File(
        folder / f"{name}.log", maxBytes=_MOST_BYTES, backupCount=_OLD_FILES, encoding="utf-8", delay=True
    )
    file.setFormatter(logging.Formatter("%(asctime)s %(process)d %(levelname)s %(name)s: %(message)s"))
    _log.addHandler(file)
    _log.setLevel(logging.INFO)
    _log.info("rotabend %s, Python %s, %s", __version__, platform.python_version(), sys.platform)
    print_exception = sys.excepthook
    print_in_thread = threading.excepthook

    def on_exception(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        _log.error("Uncaught exception", exc_info=error)
        print_exception(kind, error, trace)

    def on_thread_exception(arguments: threading.ExceptHookArgs) -> None:
        _log.error("Uncaught exception in a thread", exc_info=arguments.exc_value)
        print_in_thread(arguments)

    sys.excepthook = on_exception
    threading.excepthook = on_thread_exception


def log_uncaught(name: str, fault: BaseException) -> None:
    """For a short command, which starts the log only when it needs it."""
    start_log(name)
    _log.error("Uncaught exception", exc_info=fault)


def internal_error(fault: BaseException) -> InternalError:
    """Log a fault of our own, and give it in words for the operator."""
    _log.error("Internal error", exc_info=fault)
    return InternalError(
        say("Something went wrong inside rotabend ({fault}).", fault=without_secrets(repr(fault))),
        by_face(
            terminal=say("The log in {folder} has the details.", folder=log_folder()),
            window=say("Help ▸ Save diagnostics gathers the details."),
        ),
    )
