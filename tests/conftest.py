import json
import os
import signal
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

import pseudo_language
from rotabend.cli import main
from rotabend.language import catalogue
from rotabend.language.current import speak
from rotabend.language.language import ENGLISH, Language

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")

# A shell ignores Ctrl-C in a job that it starts in the background, and child processes would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True, scope="session")
def _own_user_folders(tmp_path_factory):
    """Logs, caches and the list of recorders stay out of the developer's own folders."""
    for name in ("CACHE", "STATE", "CONFIG"):
        os.environ[f"XDG_{name}_HOME"] = str(tmp_path_factory.mktemp(name.lower()))
    os.environ["ROTABEND_LANGUAGE"] = "en"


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
