"""The calls that differ between Windows and other systems. Only windows.py and session_end.py have more."""

import errno
import os
import re
import shlex
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import subprocess
    from multiprocessing.connection import Listener

    import serial

OpenFault = Literal["busy", "denied", "driver", "missing", "other"]


def clock_s() -> float:
    """Seconds that never jump, and that go on while the PC sleeps."""
    if sys.platform == "linux":
        return time.clock_gettime(time.CLOCK_BOOTTIME)
    if sys.platform == "darwin":
        return time.clock_gettime(time.CLOCK_MONOTONIC)
    return time.monotonic()


def preferred_locales() -> list[str]:
    """The user's languages, best first, as names such as pt_BR."""
    for name in ("LC_ALL", "LC_MESSAGES", "LANG"):
        chosen = os.environ.get(name, "")
        if chosen.partition(".")[0] in ("C", "POSIX"):
            return []
        if chosen:
            return [*os.environ.get("LANGUAGE", "").split(":"), chosen]
    if sys.platform == "win32":
        import ctypes
        import locale

        return [locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")]
    return os.environ.get("LANGUAGE", "").split(":")


def port_errors() -> tuple[type[Exception], ...]:
    """What an unplugged port raises. pyserial's own exception is an OSError."""
    if sys.platform == "win32":
        return (OSError,)
    import termios

    return (OSError, termios.error)


def open_without_reset(port: "serial.Serial") -> None:
    """Open a port for this program alone, leaving the board running where the system allows."""
    if sys.platform == "win32":  # every port is exclusive there
        # Some clones reset on either line.
        port.dtr = False
        port.rts = False
        port.open()
        return
    import fcntl
    import termios

    port.exclusive = True
    port.open()
    # Opening asserts DTR, and the board resets when that is a change. So closing must not drop it.
    settings = termios.tcgetattr(port.fileno())
    settings[2] &= ~termios.HUPCL
    termios.tcsetattr(port.fileno(), termios.TCSANOW, settings)
    # pyserial's lock binds only programs that ask for it. A pseudo-terminal keeps this one after a crash.
    if not os.path.realpath(str(port.port)).startswith("/dev/pts/"):
        fcntl.ioctl(port.fileno(), termios.TIOCEXCL)


def open_fault(error: Exception) -> OpenFault:
    """Why a port would not open."""
    if sys.platform == "win32":  # pyserial keeps only the text of the error, and busy is "access denied"
        text = str(error)
        if re.search(r", 31\)", text):  # ERROR_GEN_FAILURE, which Python also makes a PermissionError
            return "driver"
        if "PermissionError" in text:
            return "busy"
        if "FileNotFoundError" in text:
            return "missing"
        return "other"
    number = getattr(error, "errno", None)
    if number in (errno.EBUSY, errno.EAGAIN):
        return "busy"
    if number in (errno.EACCES, errno.EPERM):
        return "denied"
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return "missing"
    return "other"


@contextmanager
def keep_awake() -> Iterator[bool]:
    """Hold off sleep, and yield whether the system agreed. Enter and leave it on one thread."""
    with ExitStack() as stack:
        awake = False
        with suppress(Exception):  # whatever the desktop's fault, it must not cost a run
            from wakepy import keep

            awake = bool(stack.enter_context(keep.running(on_fail="pass")).active)
        yield awake


@contextmanager
def key_presses() -> Iterator[Callable[[], str]]:
    """Yield a function that gives the keys typed since it was last called, without waiting."""
    if sys.stdin is None or not sys.stdin.isatty():
        yield lambda: ""
    elif sys.platform == "win32":
        yield _windows_keys
    else:
        with _posix_keys(sys.stdin.fileno()) as keys:
            yield keys


if sys.platform == "win32":

    def _windows_keys() -> str:
        import msvcrt

        typed = b""
        while msvcrt.kbhit():
            typed += msvcrt.getch()
        # A special key is a prefix and a code, which may be a letter: that of Ctrl+Home is "w".
        return re.sub(rb"(?s)[\x00\xe0].?", b"", typed).decode("ascii", "ignore")

else:

    @contextmanager
    def _posix_keys(terminal: int) -> Iterator[Callable[[], str]]:
        import select
        import termios
        import tty

        def keys() -> str:
            with suppress(OSError):
                if select.select([terminal], [], [], 0)[0]:
                    return os.read(terminal, 32).decode("ascii", "ignore")
            return ""

        try:
            foreground = os.tcgetpgrp(terminal) == os.getpgrp()
        except OSError:
            foreground = True  # not the controlling terminal, so it cannot suspend anything
        if not foreground:  # touching the terminal would suspend the recorder
            yield lambda: ""
            return
        before = termios.tcgetattr(terminal)
        tty.setcbreak(terminal)
        try:
            yield keys
        finally:
            with suppress(termios.error):
                termios.tcsetattr(terminal, termios.TCSANOW, before)


def start_independent(module: str) -> "subprocess.Popen[bytes]":
    """Run a module in a process that outlives this one, its terminal and its Ctrl-C, with pipes to it."""
    import subprocess

    command = [sys.executable, "-P", "-m", module]
    pipes: dict[str, Any] = {
        "stdin": subprocess.PIPE,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.DEVNULL,
    }
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
        try:  # a launcher's job would end with the launcher, and take this process along
            return subprocess.Popen(
                command, creationflags=flags | subprocess.CREATE_BREAKAWAY_FROM_JOB, **pipes
            )
        except PermissionError:
            return subprocess.Popen(command, creationflags=flags, **pipes)
    return subprocess.Popen(command, start_new_session=True, **pipes)


def listen_privately(socket_path: Path) -> "Listener":
    """On a named pipe, or else on a socket at this path: a temporary folder may be emptied at any time."""
    from multiprocessing.connection import Listener

    if sys.platform != "win32":
        with suppress(OSError):  # a socket's path has about 100 bytes at most
            socket_path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            return Listener(str(socket_path), backlog=16)
    return Listener(backlog=16)


def ending_signals() -> list[signal.Signals]:
    """Those of a shutdown or a closed terminal. Under nohup, a closed terminal ends nothing."""
    if sys.platform == "win32":
        return [signal.SIGTERM, signal.SIGBREAK]
    if signal.getsignal(signal.SIGHUP) is signal.SIG_IGN:
        return [signal.SIGTERM]
    return [signal.SIGTERM, signal.SIGHUP]


def hide_arguments(secrets: Iterable[str]) -> None:
    """Blank these out of this process's command line, which on Linux every user can read."""
    if sys.platform != "linux":
        return
    import ctypes

    with suppress(OSError, ValueError, IndexError):
        status = Path("/proc/self/stat").read_bytes().rpartition(b")")[2].split()
        start = int(status[45])  # arg_start, by proc(5)
        end = int(status[46])  # arg_end
        line = ctypes.string_at(start, end - start)
        for secret in map(os.fsencode, secrets):
            line = line.replace(secret, b"*" * len(secret))
        ctypes.memmove(start, line, len(line))


def tell_without_window(text: str) -> None:
    """For a program that may have been started by a double click, and so have no terminal."""
    if sys.stderr is not None:
        print(text, file=sys.stderr, flush=True)
    elif sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, "rotabend", 0x10)  # with the icon of an error


def program_command(path: str) -> list[str] | None:
    """How to start a program's file with no shell. None if the system cannot."""
    suffix = PurePath(path).suffix.lower()
    if sys.platform != "win32" or suffix in (".exe", ".com", ".bat", ".cmd"):
        return [path]
    if suffix in (".py", ".pyw"):
        return [sys.executable, path]
    return None


def split_command(text: str) -> list[str]:
    """A command line as its words. On Windows a backslash is part of a path."""
    words = shlex.shlex(text, posix=True)
    words.whitespace_split = True
    words.commenters = ""
    if sys.platform == "win32":
        words.escape = ""
        words.quotes = '"'
    return list(words)


def lower_priority(pid: int) -> None:
    """Let other processes run before this one. Nothing happens if it has ended, or the system refuses."""
    import psutil

    with suppress(psutil.Error):
        if sys.platform == "win32":
            psutil.Process(pid).nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
        else:
            psutil.Process(pid).nice(10)
