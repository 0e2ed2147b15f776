import json
import signal
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from rotabend.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")

# A shell ignores Ctrl-C in a job that it starts in the background, and child processes would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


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
