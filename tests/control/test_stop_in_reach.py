"""A recorder that is frozen, or whose files are taken away. It is a real process, mostly on simavr."""

import os
import shutil
import signal
import sqlite3
import threading
import time
from contextlib import closing
from pathlib import Path

import pytest

from campaigns import add_run, ids
from rigs import Lab, recorder_pid, rotabend
from rotabend.campaign.backups import back_up
from rotabend.campaign.events import Event, EventKind
from rotabend.campaign.records import Specimen
from rotabend.campaign.run import RunState
from rotabend.control import registry
from rotabend.control.client import launch
from rotabend.control.following import RunFollower
from rotabend.control.orders import Order, Setup, Start
from rotabend.recording.load import Load
from rotabend.recording.requests import Request
from rotabend.support import system
from simavr.uno import SimulatedUno

pytestmark = pytest.mark.slow


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path, "switch")


def read_until(process, words):
    while words not in (line := process.stderr.readline()):
        assert line, words


def test_a_frozen_recorder_keeps_its_run_and_ctrl_c_takes_the_board_over(cli, lab):
    with SimulatedUno(lab.rig) as uno, rotabend(lab.run_line(uno.port)) as process:
        lab.wait_for(lambda run: run.cycles > 50)
        os.kill(recorder_pid(), signal.SIGSTOP)
        read_until(process, "does not answer")
        assert lab.wait_for(lambda run: run.state is RunState.STALE).recording
        for action in (["invalidate"], ["amend", "--id", "B1"]):
            assert cli("review", lab.campaign, *action, "--specimen", "A1").status == 2
        process.ctrl_c()
        result = process.result()
        assert (result["outcome"], result["cycles"]) == ("stopped", uno.truth().turns)


@pytest.mark.parametrize("mishap", ["renamed", "deleted after a backup", "deleted"])
def test_a_stop_past_a_frozen_recorder_whose_file_has_gone(lab, mishap):
    with SimulatedUno(lab.rig) as uno, rotabend(lab.run_line(uno.port)) as process:
        lab.wait_for(lambda run: run.cycles > 50)
        if "backup" in mishap:
            back_up(lab.campaign)
        os.kill(recorder_pid(), signal.SIGSTOP)
        lab.campaign.rename(lab.campaign.with_name("new.rotabend"))
        if mishap != "renamed":
            lab.campaign.with_name("new.rotabend").unlink()
        process.ctrl_c()
        result = process.result()
        if mishap == "deleted":
            assert (process.returncode, "switch it off by hand" in result["error"]) == (3, True)
        else:
            lab.campaign = Path(result["campaign"])
            assert (lab.stored().outcome, lab.stored().cycles) == ("stopped", uno.truth().turns)


@pytest.mark.parametrize("fault", ["frozen", "socket deleted"])
def test_resume_takes_over_from_a_recorder_that_it_cannot_reach(lab, fault):
    with SimulatedUno(lab.rig) as uno:
        with rotabend(lab.run_line(uno.port)):
            lab.wait_for(lambda run: run.cycles > 50)
        pid = recorder_pid()
        if fault == "frozen":
            os.kill(pid, signal.SIGSTOP)
        else:
            Path(next(registry.addresses())[1].name).unlink()
        with rotabend(lab.resume_line(uno.port)) as process:
            read_until(process, "does not answer")
            read_until(process, "A1")
            process.ctrl_c()
            result = process.result()
        assert (result["outcome"], result["cycles"]) == ("stopped", uno.truth().turns)


def test_a_stray_key_does_not_stop_the_next_recorder(lab):
    done = threading.Event()
    with SimulatedUno(lab.rig, life=1200, speed=4) as uno:
        order = Order(Setup(uno.port, lab.campaign), Start(Specimen("A1", 6), Load(lab.rig, 6, 5, None)))
        following = RunFollower(order.setup, lambda: launch(order), lambda update: update.done and done.set())
        lab.wait_for(lambda run: run.cycles > 50)
        following.request(Request.BROKE)
        os.kill(recorder_pid(), signal.SIGKILL)
        assert done.wait(90)
    assert (lab.stored().outcome, lab.stored().cycles) == ("failure", 1200)


def test_a_go_ahead_that_is_old_closes_no_relay(lab):
    """As when the recorder was frozen after it."""
    with SimulatedUno(lab.rig) as uno:
        order = Order(Setup(uno.port, lab.campaign), Start(Specimen("A1", 6), Load(lab.rig, 6, 5, None)))
        with closing(launch(order)) as client:
            client.request(Request.BEGIN, system.clock_s() - 16)
            deadline_s = time.monotonic() + 90
            while not client.over and time.monotonic() < deadline_s:
                client.updates(0.1)
        assert (lab.stored().cause, uno.truth().turns) == ("not_started", 0)
    assert [event.text.code for event in lab.events(EventKind.REFUSED)] == [Event.START_TOO_LATE]


@pytest.mark.parametrize("mishap", ["renamed", "replaced"])
def test_the_terminal_names_the_file_that_has_the_result(lab, tmp_path, mishap):
    path = add_run(lab.campaign, "E1")
    other = add_run(tmp_path / "other" / "other.rotabend", "X1")
    with rotabend(lab.run_line("sim:life=1500", "--speed", 15)) as process:
        lab.wait_for(lambda run: run.cycles > 50)
        if mishap == "renamed":
            add_run(path.rename(tmp_path / "b.rotabend"), "E2")
            add_run(path, "X1")
        else:
            shutil.copyfile(other, path)
        result = process.result()
    lab.campaign = Path(result["campaign"])
    assert (process.returncode, lab.stored().cycles, ids(path)) == (0, 1500, ["X1"])
    assert f"now in {lab.campaign}" in process.said
    assert ids(lab.campaign) == (["E1", "A1", "E2"] if mishap == "renamed" else ["E1", "A1"])
    for file in (path, lab.campaign):
        with closing(sqlite3.connect(file)) as db:
            assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_two_rigs_whose_campaign_is_deleted_go_on_in_one_file(lab):
    lines = [lab.run_line("sim:life=2500", "--speed", 15, specimen=name) for name in ("A1", "A2")]
    with rotabend(lines[0]) as first, rotabend(lines[1]) as second:
        for name in ("A1", "A2"):
            lab.wait_for(lambda run: run.cycles > 50, name)
        lab.campaign.unlink()
        (home,) = {first.result()["campaign"], second.result()["campaign"]}
    lab.campaign = Path(home)
    assert [lab.stored(name).cycles for name in ("A1", "A2")] == [2500, 2500]
