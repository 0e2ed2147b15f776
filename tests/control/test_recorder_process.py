"""The recorder as a process of its own, on the real firmware under simavr."""

import os
import signal
import stat
from itertools import pairwise
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client
from pathlib import Path

import pytest

from rigs import Lab, recorder_pid, rotabend
from rotabend.campaign.events import EventKind
from rotabend.control import registry
from simavr.uno import SimulatedUno

pytestmark = pytest.mark.slow


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path, "switch")


def life(result):
    return result["outcome"], result["cycles"], result["cycles_missed_max"]


@pytest.mark.parametrize("death", [signal.SIGKILL, signal.SIGHUP], ids=["killed", "terminal closed"])
def test_the_death_of_its_terminal_loses_no_sample_and_resume_gives_the_result(cli, lab, death):
    signal.signal(signal.SIGHUP, signal.SIG_DFL)  # under nohup, the terminal would inherit its being ignored
    with SimulatedUno(lab.rig, life=600) as uno:
        with rotabend(lab.run_line(uno.port)) as process:
            lab.wait_for(lambda run: run.cycles > 50)
            process.send_signal(death)
            process.wait()
        lab.wait_for(lambda run: run.verdict)
        done = cli(*lab.resume_line(uno.port))
    assert (life(done.json), done.status) == (("failure", 600, 0), 0)
    assert not lab.events(EventKind.GAP)
    assert max(b.elapsed_s - a.elapsed_s for a, b in pairwise(lab.samples())) < 1.2


def test_the_one_sensor_watch_goes_on_with_no_face(tmp_path):
    lab = Lab(tmp_path, "built")
    with SimulatedUno(lab.rig, life=1000, off_after_break_s=8, speed=10) as uno:
        with rotabend(lab.run_line(uno.port)):
            lab.wait_for(lambda run: run.cycles > 50)
        verdict = lab.wait_for(lambda run: run.verdict).verdict
    assert (verdict.cause, verdict.cycles_missed_max) == ("speed_rise", 0)
    assert abs(verdict.cycles - 1000) <= verdict.cycles_within


def test_a_later_terminal_follows_the_same_recorder_and_stops_it(lab):
    with SimulatedUno(lab.rig) as uno:
        with rotabend(lab.run_line(uno.port)):
            lab.wait_for(lambda run: run.cycles > 50)
        with rotabend(lab.resume_line(uno.port)) as process:
            assert "A1" in process.stderr.readline()
            process.ctrl_c()
            result = process.result()
        assert life(result) == ("stopped", uno.truth().turns, 0)
    assert not lab.events(EventKind.ATTACH)


def test_a_terminal_replaces_a_recorder_that_dies_and_starts_no_motor(lab):
    with SimulatedUno(lab.rig) as uno, rotabend(lab.run_line(uno.port)) as process:
        lab.wait_for(lambda run: run.cycles > 50)
        uno.set(reset_on_open=True)
        os.kill(recorder_pid(), signal.SIGKILL)
        result = process.result()
        truth = uno.wait(3)
    assert (result["cause"], truth.motor_starts, truth.rpm) == ("reset", 1, 0)
    assert result["cycles"] <= truth.turns <= result["cycles"] + result["cycles_missed_max"]


def test_only_this_user_has_the_key_and_nothing_is_obeyed_without_it(lab):
    with rotabend(lab.run_line("sim", "--speed", 20)) as process:
        recorder_pid()
        ((file, address),) = registry.addresses()
        for private in (file, file.parent, Path(address.name).parent):
            assert stat.S_IMODE(private.stat().st_mode) & 0o077 == 0
        with pytest.raises(AuthenticationError):
            Client(address.name, authkey=b"a guess")
        with Client(address.name) as keyless:
            keyless.send_bytes(b"stop")
        cycles = lab.stored().cycles
        assert lab.wait_for(lambda run: run.cycles > cycles + 2000).verdict is None
        process.ctrl_c()
        assert process.result()["outcome"] == "stopped"
