"""The seam between systems. Its Windows branch runs on mocks here, and under Wine in tests/windows."""

import asyncio
import json
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import ModuleType, SimpleNamespace

import psutil
import pytest
import serial
import wakepy

from campaigns import add_run
from rotabend.device import serial_link
from rotabend.errors import InputError, RigError
from rotabend.notify import hook
from rotabend.support import system
from rotabend.web.server import LiveServer
from viewing import request


@pytest.fixture
def windows(monkeypatch):
    """system.py as it loads on Windows. `sys.stdin` is a console, and `typed` is what waits in it."""
    typed = bytearray()
    fake_sys = SimpleNamespace(
        platform="win32", executable="python.exe", stdin=SimpleNamespace(isatty=lambda: True)
    )
    msvcrt = SimpleNamespace(kbhit=lambda: bool(typed), getch=lambda: bytes([typed.pop(0)]))
    for name, module in {"msvcrt": msvcrt, "termios": None, "fcntl": None, "tty": None}.items():
        monkeypatch.setitem(sys.modules, name, module)
    seam, source = ModuleType("system"), Path(system.__file__).read_bytes()
    with monkeypatch.context() as loading:
        loading.setitem(sys.modules, "sys", fake_sys)
        exec(source, vars(seam))
    seam.typed = typed
    monkeypatch.setattr(serial_link, "system", seam)
    monkeypatch.setattr(hook, "split_command", seam.split_command)
    monkeypatch.setattr(hook, "program_command", seam.program_command)
    return seam


def test_windows_lowers_dtr_and_rts_before_the_port_opens(windows, monkeypatch):
    dtr_at_opening = []
    monkeypatch.setattr(
        serial.Serial, "open", lambda port: dtr_at_opening.append((port.port, port.dtr, port.rts))
    )
    serial_link.SerialLink("COM12").close()
    assert dtr_at_opening == [("COM12", False, False)]


@pytest.mark.parametrize(
    ("cause", "kind", "told"),
    [
        ("PermissionError(13, 'Access is denied.', None, 5)", InputError, "in use by another program"),
        ("PermissionError(13, 'Acesso negado.', None, 5)", InputError, "in use by another program"),
        ("PermissionError(13, 'Um dispositivo não está funcionando.', None, 31)", RigError, "CH340"),
        ("FileNotFoundError(2, 'O sistema não pode encontrar', None, 2)", RigError, "There is no port COM3"),
        ("OSError(22, 'The semaphore timeout period has expired.', None, 121)", RigError, "semaphore"),
    ],
)
def test_windows_says_why_a_port_will_not_open_in_any_language(windows, monkeypatch, cause, kind, told):
    def refuse(port):
        raise serial.SerialException(f"could not open port {port.port!r}: {cause}")  # as serialwin32 does

    monkeypatch.setattr(serial.Serial, "open", refuse)
    with pytest.raises(kind, match=told):
        serial_link.SerialLink("COM3")


def test_windows_needs_no_posix_clock_or_errors(windows, monkeypatch):
    monkeypatch.setattr(windows.time, "monotonic", lambda: 12.5)
    assert windows.clock_s() == 12.5
    assert issubclass(serial.SerialException, windows.port_errors())


@pytest.mark.parametrize(
    ("typed", "keys"),
    [(b"", ""), (b"lW", "lW"), (b"\xe0w", ""), (b"\x00Wl", "l"), (b"l\xe0", "l")],
    ids=["nothing", "letters", "Ctrl+Home", "Shift+F4 then L", "a letter with the prefix's code"],
)
def test_windows_keys_are_read_without_waiting_and_special_keys_are_no_letters(windows, typed, keys):
    windows.typed.extend(typed)
    with windows.key_presses() as pressed:
        assert (pressed(), pressed()) == (keys, "")


def test_with_no_console_there_are_no_keys(windows):
    windows.sys.stdin = None
    windows.typed.extend(b"l")
    with windows.key_presses() as pressed:
        assert pressed() == ""


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"C:\lab\notify.bat now", [r"C:\lab\notify.bat", "now"]),
        (r'"C:\Program Files\a b.cmd" "D:\out dir\" x', [r"C:\Program Files\a b.cmd", "D:\\out dir\\", "x"]),
        (r"\\server\d'Ávila\go.exe #1", [r"\\server\d'Ávila\go.exe", "#1"]),
        (r'go --to="C:\a b" ""', ["go", r"--to=C:\a b", ""]),
    ],
)
def test_windows_commands_keep_their_backslashes(windows, text, words):
    assert windows.split_command(text) == words


def test_posix_commands_are_split_as_a_shell_would():
    assert system.split_command(r"""a\ b 'c d' "e" #f $HOME""") == ["a b", "c d", "e", "#f", "$HOME"]


@pytest.mark.parametrize("suffix", [".bat", ".cmd"])
def test_a_batch_file_gets_the_result_on_its_input_and_never_in_its_arguments(windows, tmp_path, suffix):
    """Windows gives a batch file's arguments to cmd.exe, which would act on the & and % of a user's text."""
    script = tmp_path / rf"lab\fim do ensaio{suffix}"
    script.write_text('#!/bin/sh\nprintf "%s\\n" "$@"\ncat\nprintf "\\n\\306"')  # the last is cp850
    script.chmod(0o755)
    result = {"specimen": "ação & %PATH%"}
    printed = hook.run_hook(hook.parse_hook(rf'"{script}" D:\out'), result)
    argument, given, _ = printed.splitlines()
    assert (argument, json.loads(given)) == (r"D:\out", result)
    assert given.isascii()  # so it reads the same in any code page


def test_on_windows_a_script_gets_its_interpreter_or_is_refused_at_the_start(windows, monkeypatch):
    monkeypatch.setattr(hook.shutil, "which", lambda name: name)
    assert hook.parse_hook("notify.py now") == ["python.exe", "notify.py", "now"]
    with pytest.raises(InputError, match="not a program"):
        hook.parse_hook("notify.vbs")


def test_a_command_that_takes_too_long_is_ended_with_its_children(tmp_path, monkeypatch):
    monkeypatch.setattr(hook, "_TIMEOUT_S", 1)
    assert "took over" in hook.run_hook(["sh", "-c", f"sleep 600 & echo $! > {tmp_path}/pid; wait"], {})
    with suppress(psutil.NoSuchProcess):
        child = psutil.Process(int((tmp_path / "pid").read_text()))
        while child.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.01)


def test_one_reset_connection_does_not_close_the_live_page(tmp_path, monkeypatch):
    accept, faults = (
        asyncio.SelectorEventLoop.sock_accept,
        [OSError(22, "The network name is gone", None, 64)],
    )

    async def as_on_windows(loop, listener):
        if faults:
            raise faults.pop()
        return await accept(loop, listener)

    monkeypatch.setattr(asyncio.SelectorEventLoop, "sock_accept", as_on_windows)
    with LiveServer(add_run(tmp_path / "tests.rotabend"), 0) as server:
        assert (request(server.url, "/api/live")[0], faults) == (200, [])


_SERVE_WITH_NO_CONSOLE = """
import http.client, json, os, pathlib, sys, time
del os.fork
sys.stdin = sys.stdout = sys.stderr = None
from rotabend.web.server import LiveServer
with LiveServer(pathlib.Path(sys.argv[1]), 0) as server:
    for _ in range(600):
        viewer = http.client.HTTPConnection(server.url.split("/")[2])
        viewer.request("GET", "/plot.json")
        if curves := json.load(viewer.getresponse())["curves"]:
            break
        time.sleep(0.1)
json.dump(curves, sys.__stdout__)
"""


@pytest.mark.slow
def test_the_live_page_fits_its_curve_with_no_fork_and_no_standard_streams(tmp_path):
    path = tmp_path / "tests.rotabend"
    for stress_mpa, cycles in ((500, 31_000), (450, 140_000), (400, 260_000), (350, 1_900_000)):
        add_run(path, f"S{stress_mpa}", cycles=cycles, stress_mpa=stress_mpa, series="aço σ")
    done = subprocess.run([sys.executable, "-c", _SERVE_WITH_NO_CONSOLE, path], stdout=subprocess.PIPE)
    assert done.returncode == 0
    assert [curve["series"] for curve in json.loads(done.stdout)] == ["aço σ"]


@pytest.mark.parametrize(
    ("switch", "agreed"), [("WAKEPY_FAKE_SUCCESS", True), ("WAKEPY_FORCE_FAILURE", False)]
)
def test_keep_awake_tells_whether_the_system_agreed(monkeypatch, switch, agreed):
    monkeypatch.setenv(switch, "1")
    with system.keep_awake() as awake:
        assert awake is agreed


def test_a_fault_of_the_desktop_is_a_refusal_and_a_fault_of_the_run_is_not_hidden(monkeypatch):
    def broken(**_):
        raise RuntimeError("no session bus")

    monkeypatch.setattr(wakepy.keep, "running", broken)
    with pytest.raises(RigError), system.keep_awake() as awake:
        raise RigError("The board is gone.")
    assert awake is False
