"""On Windows: holding up a sign-out or a restart, and hearing when it goes ahead. Elsewhere it does nothing.

A program with no window gets no signal then, and is killed. So this makes a hidden window, on its own thread.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

WINDOW_CLASS = "rotabend recorder"
_READY_S = 2.0


@contextmanager
def holding_session(reason: str, on_end: Callable[[], None]) -> Iterator[None]:
    """Windows shows the `reason`, and asks whether to go on. It kills the process once `on_end` returns."""
    with ExitStack() as stack:
        if sys.platform == "win32":
            window = _Window(reason, on_end)
            threading.Thread(target=window.serve, name="session", daemon=True).start()
            window.ready.wait(_READY_S)
            stack.callback(window.close)
        yield


if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _WM_DESTROY = 0x02
    _WM_CLOSE = 0x10
    _WM_QUERYENDSESSION = 0x11
    _WM_ENDSESSION = 0x16
    _WM_OURS = 0x8000  # WM_APP. Other programs send WM_CLOSE, which must not take the warning away
    _ASKED_FIRST = 0x3FF  # before any other program is closed
    _MESSAGE = (wintypes.HWND, wintypes.UINT, wintypes.WPARAM, wintypes.LPARAM)
    _Procedure = ctypes.WINFUNCTYPE(wintypes.LPARAM, *_MESSAGE)

    class _WindowClass(ctypes.Structure):
        _fields_ = (
            ("style", wintypes.UINT),
            ("procedure", _Procedure),
            ("class_bytes", ctypes.c_int),
            ("window_bytes", ctypes.c_int),
            ("instance", wintypes.HINSTANCE),
            ("icon", wintypes.HICON),
            ("cursor", wintypes.HANDLE),
            ("background", wintypes.HBRUSH),
            ("menu", wintypes.LPCWSTR),
            ("name", wintypes.LPCWSTR),
        )

    class _Window:
        def __init__(self, reason: str, on_end: Callable[[], None]) -> None:
            self.ready = threading.Event()
            self._reason = reason
            self._on_end = on_end
            self._handle = None
            user = ctypes.WinDLL("user32")
            self._user = user
            user.DefWindowProcW.argtypes = _MESSAGE
            user.PostMessageW.argtypes = _MESSAGE
            user.DefWindowProcW.restype = wintypes.LPARAM
            user.CreateWindowExW.restype = wintypes.HWND

        def serve(self) -> None:
            user = self._user
            described = _WindowClass(procedure=_Procedure(self._on_message), name=WINDOW_CLASS)
            user.RegisterClassW(ctypes.byref(described))
            self._handle = user.CreateWindowExW(
                0, WINDOW_CLASS, "rotabend", 0, 0, 0, 0, 0, None, None, None, None
            )
            if self._handle:
                ctypes.windll.kernel32.SetProcessShutdownParameters(_ASKED_FIRST, 0)
                user.ShutdownBlockReasonCreate(wintypes.HWND(self._handle), self._reason)
            self.ready.set()
            message = wintypes.MSG()
            while self._handle and user.GetMessageW(ctypes.byref(message), None, 0, 0) > 0:
                user.DispatchMessageW(ctypes.byref(message))
            user.UnregisterClassW(WINDOW_CLASS, None)

        def close(self) -> None:
            if self._handle:
                self._user.PostMessageW(self._handle, _WM_OURS, 0, 0)

        def _on_message(self, handle: int, message: int, first: int, second: int) -> int:
            if message == _WM_ENDSESSION and first:
                self._on_end()
            elif message == _WM_OURS:
                self._user.DestroyWindow(wintypes.HWND(handle))
            elif message == _WM_DESTROY:
                self._user.PostQuitMessage(0)
            elif message not in (_WM_QUERYENDSESSION, _WM_CLOSE):
                return int(self._user.DefWindowProcW(handle, message, first, second))
            return 0  # to the query, this says no
