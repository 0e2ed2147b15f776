import json
import os
import secrets
import signal
import threading
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil
import pytest
from hypothesis import settings

import campaigns
import pseudo_language
from inbox import Inbox
from rotabend.cli import main
from rotabend.control import client, registry
from rotabend.control.process import Service
from rotabend.language import catalogue
from rotabend.language.current import speak
from rotabend.language.language import ENGLISH, Language
from rotabend.recording.requests import Request

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")

# A shell ignores Ctrl-C in a job that it starts in the background, and child processes would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Every test in these is slow. Some cannot even be imported without the packages from apt.
_SLOW_FOLDERS = [Path(__file__).parent / name for name in ("end_to_end", "firmware", "gui", "install")]


def pytest_ignore_collect(collection_path, config):
    if collection_path in _SLOW_FOLDERS and config.getoption("markexpr") == "not slow":
        return True
    return None


def pytest_itemcollected(item):
    if item.path.parent in _SLOW_FOLDERS:
        item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True, scope="session")
def _own_user_folders(tmp_path_factory):
    """Logs, caches and the list of recorders stay out of the developer's own folders."""
    for name in ("CACHE", "STATE", "CONFIG", "DATA"):
        os.environ[f"XDG_{name}_HOME"] = str(tmp_path_factory.mktemp(name.lower()))
    os.environ["ROTABEND_LANGUAGE"] = "en"


@pytest.fixture(autouse=True)
def _own_backups(tmp_path_factory, monkeypatch):
    """One test's copies would be offered for another's campaign of the same name."""
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path_factory.getbasetemp() / "data" / secrets.token_hex(8)))
    yield
    campaigns.abandon_all()


@pytest.fixture(autouse=True)
def _english_again():
    yield
    speak(ENGLISH)


@pytest.fixture(scope="session")
def _pseudo_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locale")
    pseudo_language.write_catalogue(folder)
    return folder


@pytest.fixture
def pseudo(_pseudo_folder, monkeypatch):
    """The made-up language, which this process and every command in it now speak."""
    monkeypatch.setattr(catalogue, "FOLDER", _pseudo_folder)
    monkeypatch.setenv("ROTABEND_LANGUAGE", pseudo_language.CODE)
    speak(Language(pseudo_language.CODE))
    return Language(pseudo_language.CODE)


@pytest.fixture
def recorder_on_a_thread(monkeypatch):
    """In place of a process, so that a test can give it a link of its own. The connection to it is real."""
    services = []

    class OnAThread(AbstractContextManager):
        def give(self, order):
            service = Service(order)
            services.append((service, threading.Thread(target=service.serve)))
            services[-1][1].start()
            return client.RecorderClient(service.server.address, order.setup, services[-1][1].is_alive)

        def __exit__(self, *_):
            pass

    monkeypatch.setattr(client, "NewRecorder", OnAThread)
    yield services
    for service, thread in services:
        service.request(Request.DETACH)
        service.request(Request.BEGIN)
        thread.join()


@pytest.fixture(autouse=True)
def _no_recorder_outlives_its_test():
    yield
    for file, _ in registry.addresses():
        if int(file.stem) != os.getpid():
            with suppress(psutil.Error):
                process = psutil.Process(int(file.stem))
                if "rotabend" in " ".join(process.cmdline()):  # a dead recorder's number is given out again
                    process.kill()
            registry.remove(file)


@pytest.fixture
def inbox():
    inbox = Inbox()
    yield inbox
    inbox.close()


@pytest.fixture
def drive(tmp_path, monkeypatch):
    """A folder for backups. Neither its choice nor any copy reaches another test."""
    for name in ("CONFIG", "DATA"):
        monkeypatch.setenv(f"XDG_{name}_HOME", str(tmp_path / name))
    (tmp_path / "drive").mkdir()
    return tmp_path / "drive"


@pytest.fixture
def shared_data():
    """The folder of other people's measurements, which is not part of the project."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data in ../shared/data is absent")
    return folder


class Finished(NamedTuple):
    status: int
    stdout: str
    stderr: str
    json: dict | None


@pytest.fixture
def cli(capsys):
    """`cli("show", path, "--json")` runs a command line in this process."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        stdout, stderr = capsys.readouterr()
        return Finished(status, stdout, stderr, json.loads(stdout) if "--json" in arguments else None)

    return run
