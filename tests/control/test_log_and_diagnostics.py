"""The program's own log, and the bundle that a user sends."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from rotabend.control.support_bundle import save_diagnostics
from rotabend.rig.settings import Rig
from rotabend.support.log import log_folder

SECRET = "tgram://123:s3cret/42"


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))


def with_a_log(code):
    start = "import logging; from rotabend.support.log import start_log; start_log('test')\n"
    subprocess.run([sys.executable, "-c", start + code], capture_output=True, check=False)
    return {file.name: file.read_text(encoding="utf-8") for file in log_folder().iterdir()}


@pytest.mark.parametrize(
    "code",
    ["1 / 0", "import threading; threading.Thread(target=lambda: 1 / 0).start()"],
    ids=["main", "thread"],
)
def test_an_uncaught_exception_is_logged(code):
    assert "ZeroDivisionError" in with_a_log(code)["test.log"]


def test_a_crash_of_the_interpreter_leaves_its_stack():
    assert "Segmentation fault" in with_a_log("import ctypes; ctypes.string_at(0)")["crashes.log"]


def test_the_log_cannot_fill_the_disk():
    logs = with_a_log("for _ in range(70): logging.getLogger('rotabend').info('x' * 100_000)")
    assert sorted(logs) == ["crashes.log", "test.log", "test.log.1", "test.log.2", "test.log.3"]
    assert max(map(len, logs.values())) <= 1_000_000


def test_a_folder_that_cannot_be_written_stops_nothing(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file"))
    line = ["run", "--port", "sim:life=500", "--campaign", tmp_path / "c", "--specimen", "A1", "--json"]
    line += ["--diameter", "6", "--mass", "5"]
    done = subprocess.run([sys.executable, "-m", "rotabend", *line], capture_output=True, check=True)
    assert json.loads(done.stdout)["outcome"] in ("failure", "suspected_break")


def test_the_bundle_has_the_logs_and_the_rig_and_no_secret(tmp_path, monkeypatch):
    monkeypatch.setenv("ROTABEND_ON_END", f"notify {SECRET}")
    with_a_log(f"raise ValueError('cannot reach {SECRET} from {Path.home()}/x')")
    save_diagnostics(tmp_path / "bundle.zip", Rig())
    with zipfile.ZipFile(tmp_path / "bundle.zip") as bundle:
        files = {name: bundle.read(name).decode() for name in bundle.namelist()}
    assert json.loads(files["about.json"])["rig"]["motor"]["rated_rpm"] == 3450
    assert "cannot reach tgram://… from ~/x" in files["test.log"]
    assert "s3cret" not in "".join(files.values())
