"""The guide on a thread of its own, since it waits for the board."""

import threading
import time
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue

from PySide6.QtCore import QObject, Signal

from rotabend.control.commissioning.guide import Guide
from rotabend.errors import RotabendError
from rotabend.gui.background import mailbox
from rotabend.support.log import internal_error

_SHOW_S = 0.1
_CLOSING_S = 2.0

Task = Callable[[Guide], object]


class GuideWorker(QObject):
    """Runs tasks on the guide in order, and listens to the board between them. It starts at once.

    Its signals are emitted on the window's thread, and none after `close`.
    """

    viewed = Signal(object)  # a View
    failed = Signal(object)  # a RotabendError

    def __init__(self, guide: Guide, parent: QObject) -> None:
        super().__init__(parent)
        self._tasks: SimpleQueue[tuple[Task, Callable[[], object] | None]] = SimpleQueue()
        self._closed = threading.Event()
        self._post = partial(mailbox().post, self)
        # Not a daemon: the program may not end before the motor has been stopped.
        self._thread = threading.Thread(target=self._work, args=(guide,), name="set-up")
        self._thread.start()
        parent.destroyed.connect(self._closed.set)

    def do(self, task: Task, then: Callable[[], object] | None = None) -> None:
        """Queue a task for the guide's thread, and return at once.

        If the task raises nothing, `then` is called on the window's thread, after the task's own view.
        """
        self._tasks.put((task, then))

    def close(self) -> None:
        """Stop the motor, and free the port."""
        self._closed.set()
        self._thread.join(_CLOSING_S)

    def _work(self, guide: Guide) -> None:
        shown_s = 0.0
        try:
            while not self._closed.is_set() and threading.main_thread().is_alive():
                busy = not self._tasks.empty()
                if busy:
                    task, then = self._tasks.get()
                else:
                    task = Guide.listen
                    then = None
                worked = self._try(task, guide)
                if busy or time.monotonic() > shown_s + _SHOW_S:
                    self._post(partial(self._show, guide.view()))
                    shown_s = time.monotonic()
                if worked and then:
                    self._post(partial(self._unless_closed, then))
        finally:
            guide.disconnect()

    def _try(self, task: Task, guide: Guide) -> bool:
        try:
            task(guide)
        except RotabendError as error:
            self._post(partial(self._fail, error))
        except Exception as fault:
            guide.disconnect()
            self._post(partial(self._fail, internal_error(fault)))
        else:
            return True
        return False

    def _show(self, view: object) -> None:
        self._unless_closed(partial(self.viewed.emit, view))

    def _fail(self, error: RotabendError) -> None:
        self._unless_closed(partial(self.failed.emit, error))

    def _unless_closed(self, action: Callable[[], object]) -> None:
        if not self._closed.is_set():
            action()
