"""The kinds of rig, and running `rotabend` on them as an operator would."""

import json
import os
import signal
import subprocess
import sys
import time
import tomllib
from contextlib import contextmanager
from pathlib import Path

import psutil

from rotabend.campaign.store import Campaign
from rotabend.control import registry
from rotabend.errors import InputError
from rotabend.rig.settings import parse_rig

_RELAY = '[motor]\nrelay = "active-high"\ncoast_down_s = 4\n'
RIG_FILES = {
    "switch": f'{_RELAY}[sensors]\nbreak_switch = true\nguard = true\nmotor_temperature = "ntc"\n',
    "by hand": "[motor]\ncoast_down_s = 4\n[sensors]\nbreak_switch = true\n",
    "relay": f"{_RELAY}stop_at_suspected_break = true\n[sensors]\nsignal_wait_s = 5\n",
    "far": f"{_RELAY}[sensors]\ndriven_shaft = true\n",
    "built": "[motor]\ncoast_down_s = 4\n[sensors]\nsignal_wait_s = 5\n",
}
RIGS = {name: parse_rig(tomllib.loads(text), name) for name, text in RIG_FILES.items()}


class Lab:
    """A folder with a rig file and a campaign."""

    def __init__(self, folder, rig, marks=1):
        text = RIG_FILES[rig] + f"marks_per_turn = {marks}\n"
        self.rig = parse_rig(tomllib.loads(text), rig)
        self.rig_file, self.campaign = folder / "rig.toml", folder / "tests.rotabend"
        self.rig_file.write_text(text)

    def run_line(self, port, *more, specimen="A1"):
        files = ["--rig", self.rig_file, "--campaign", self.campaign]
        return [
            "run",
            "--port",
            port,
            *files,
            "--specimen",
            specimen,
            "--diameter",
            6,
            "--mass",
            5,
            "--json",
            *more,
        ]

    def resume_line(self, port, *more):
        return ["resume", "--port", port, "--campaign", self.campaign, "--json", "--yes", *more]

    def stored(self, specimen="A1"):
        with Campaign(self.campaign) as campaign:
            return campaign.run(specimen)

    def events(self, kind, specimen="A1"):
        with Campaign(self.campaign) as campaign:
            return [event for event in campaign.events(specimen) if event.kind == kind]

    def samples(self, specimen="A1"):
        with Campaign(self.campaign) as campaign:
            return list(campaign.samples(specimen))

    def wait_for(self, predicate, specimen="A1"):
        """The first stored run that satisfies `predicate`, while another process records it."""
        deadline_s, run = time.monotonic() + 90, None
        while time.monotonic() < deadline_s:
            try:
                if predicate(run := self.stored(specimen)):
                    return run
            except InputError:
                pass
            time.sleep(0.05)
        raise TimeoutError(run)


class Process(subprocess.Popen):
    def result(self):
        stdout, self.said = self.communicate(timeout=120)
        assert "Traceback" not in self.said, self.said
        return json.loads(stdout)

    def ctrl_c(self):
        self.send_signal(signal.SIGINT)


@contextmanager
def rotabend(line, **options):
    """The command in a process of its own."""
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    with Process([sys.executable, "-m", "rotabend", *map(str, line)], text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def assert_holds(result, true_cycles, within):
    """The true count lies in the stated range, and the range is no wider than `within`."""
    assert result["cycles"] <= true_cycles <= result["cycles"] + result["cycles_missed_max"], result
    assert result["cycles_missed_max"] <= within


def recorder_pid():
    """Of the one recorder's process, once it is at work."""
    deadline_s = time.monotonic() + 60
    while time.monotonic() < deadline_s:
        pids = [int(file.stem) for file, _ in registry.addresses() if psutil.pid_exists(int(file.stem))]
        alive = [pid for pid in pids if not _is_zombie(pid)]
        if alive:
            (pid,) = alive
            return pid
        time.sleep(0.05)
    raise TimeoutError("no recorder is at work")


def _is_zombie(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def kill_everything(process, death=signal.SIGKILL):
    """As a crash or a shutdown of the PC would: the terminal, and the recorder too."""
    pid = recorder_pid()
    process.send_signal(death)
    process.wait()
    os.kill(pid, death)
    # Its first thread is a zombie while the others still hold the port.
    while not _is_zombie(pid) or len(list(Path("/proc").glob(f"{pid}/task/*"))) > 1:
        time.sleep(0.02)
