"""The manual's examples are run, each page's in order and in a folder of its own.

- Blocks marked sh, console or python are run; of a shell block, the `rotabend` commands.
- A command must succeed, or fail if `||` follows it. In console output, `...` stands for any text.
- The simulator stands in for a board. `gui` and `watch` are started, and stopped with Ctrl-C.
- A page may use what the first steps leave behind: rig.toml, lab.rotabend with a broken A1, and demo/.
"""

import doctest
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import chdir, closing, redirect_stdout
from http.client import HTTPConnection
from io import StringIO
from pathlib import Path
from tempfile import mkdtemp
from urllib.parse import urlsplit

import pytest

from campaigns import add_run
from manual import PAGES, ROOT, commands, tokens
from rotabend.cli import main

pytestmark = pytest.mark.slow

FIRST_RUN = "run --port sim --campaign lab.rotabend --specimen A1 --diameter 6 --mass 11 --speed 1e6"


def examples(page):
    fences = (token for token in tokens(page) if token.type == "fence")
    return [fence for fence in fences if fence.info in ("sh", "console", "python")]


def value(arguments, flag, default=None):
    return arguments[arguments.index(flag) + 1] if flag in arguments else default


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The demo is slow and always the same, so it runs once: its folder, and what it printed."""
    folder = tmp_path_factory.mktemp("demo")
    with chdir(folder), redirect_stdout(StringIO()) as printed:
        assert main(["demo"]) == 0
    return folder / "demo", printed.getvalue()


class Reader:
    """Types a page's commands in the current folder."""

    def __init__(self, cli, demo):
        self._cli, (self._demo_folder, self._demo_text) = cli, demo

    def type(self, arguments, fails):
        """Returns what the command printed."""
        name = arguments[0]
        self._take_first_steps(arguments)
        if arguments in (["demo"], ["demo", "--out", arguments[-1]]):
            shutil.copytree(self._demo_folder, value(arguments, "--out", "demo"), dirs_exist_ok=True)
            return self._demo_text
        if name in ("gui", "watch") and "--help" not in arguments:
            return start_and_stop(arguments)
        # The last of a repeated option counts.
        stand_in = [] if value(arguments, "--port", "sim").startswith("sim") else ["--port", "sim"]
        haste = {"doctor": ["--seconds", "1"], "run": ["--speed", "1e6"], "resume": ["--speed", "1e6"]}
        done = self._cli(*arguments, *stand_in, *haste.get(name, []))
        assert bool(done.status) == fails, f"rotabend {' '.join(arguments)}\n{done.stdout}{done.stderr}"
        return done.stdout + (done.stderr if fails else "")

    def _take_first_steps(self, arguments):
        missing = {word for word in arguments if not os.path.lexists(word)}
        if "rig.toml" in missing and arguments[0] != "init":
            assert self._cli("init").status == 0
        if "lab.rotabend" in missing and arguments[0] not in ("run", "import"):
            assert self._cli(*FIRST_RUN.split()).status == 0
        if any(word.startswith("demo/") for word in missing):
            shutil.copytree(self._demo_folder, "demo", dirs_exist_ok=True)


def start_and_stop(arguments):
    window = arguments[0] == "gui"
    if arguments == ["gui"]:  # the first page gives no sign of life that can be seen from outside
        arguments = ["gui", add_run(Path(mkdtemp(dir=".")) / "last.rotabend")]
    settings = Path("settings").absolute()
    shutil.rmtree(settings, ignore_errors=True)
    with subprocess.Popen(
        [sys.executable, "-m", "rotabend", *arguments, *([] if window else ["--http-port", "0"])],
        env=os.environ | {"QT_QPA_PLATFORM": "offscreen", "XDG_CONFIG_HOME": str(settings)},
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as process:
        try:
            printed = wait_for_window(process, arguments, settings) if window else fetch_page(process)
            process.send_signal(signal.SIGINT)
            printed += process.communicate(timeout=60)[0]
        finally:
            process.kill()
    assert process.returncode == 0, arguments
    return printed


def wait_for_window(process, arguments, settings):
    """The window remembers a campaign once it has opened it."""
    deadline = time.monotonic() + 60
    while not (settings / "rotabend" / "window.ini").exists():
        assert process.poll() is None and time.monotonic() < deadline, f"{arguments} opened no campaign"
        time.sleep(0.1)
    return ""


def fetch_page(process):
    printed = ""
    while not (url := re.search(r"http://[\d.]+:\d+/", printed)):
        printed += (line := process.stdout.readline())
        assert line, "the server ended"
    with closing(HTTPConnection("127.0.0.1", urlsplit(url[0]).port, timeout=60)) as viewer:
        viewer.request("GET", "/")
        assert viewer.getresponse().status == 200
    return printed


def follow(page, reader):
    names = {}
    for block in examples(page):
        if block.info == "python":
            exec(compile("\n" * (block.map[0] + 1) + block.content, page, "exec"), names)
        elif block.info == "sh":
            for command in commands(block.content):
                reader.type(*command)
        else:
            for line, shown in re.findall(r"(?m)^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block.content):
                if typed := list(commands(line)):
                    compare(shown, "".join(reader.type(*command) for command in typed))


def compare(shown, printed):
    shown, printed = shown.strip(), printed.strip()
    if not doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS):
        assert printed == shown


@pytest.fixture
def reader(cli, demo, tmp_path, monkeypatch):
    for folder in ("host/rotabend/examples", "hardware"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    return Reader(cli, demo)


@pytest.mark.parametrize(
    "page", [*filter(examples, PAGES)], ids=lambda page: page.relative_to(ROOT).as_posix()
)
def test_the_examples_run_as_shown(page, reader):
    follow(page, reader)


@pytest.mark.parametrize(
    "block",
    [
        "sh\nrotabend show absent.rotabend",
        "sh\nrotabend --version || echo failed",
        "console\n$ rotabend --version\nrotabend 0.0",
        "python\nassert False",
    ],
)
def test_a_wrong_example_is_seen(block, reader, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"```{block}\n```\n")
    with pytest.raises(AssertionError):
        follow(page, reader)


def test_no_command_escapes_in_a_block_with_no_language():
    unmarked = ((page, token) for page in PAGES for token in tokens(page) if not token.info)
    blocks = ((page, token) for page, token in unmarked if token.type in ("fence", "code_block"))
    assert [f"{page.name}:{block.map[0] + 1}" for page, block in blocks if any(commands(block.content))] == []
