import json
import os
import pty
import sys
from itertools import pairwise

import pytest
import serial

from rigs import Lab, rotabend
from rotabend.campaign.channels import SPEED

pytestmark = pytest.mark.slow

FAST = ("--speed", "1e9")


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path, "switch")


def test_the_record_of_a_run(cli, lab):
    texts = {"material": "Aço 1045", "series": "polido", "operator": "João", "notes": "=1+1"}
    options = [word for name, text in texts.items() for word in (f"--{name}", text)]
    result = cli(*lab.run_line("sim:life=12000", "--mass", "7,5", *FAST, *options)).json
    assert result["stress_mpa"] == pytest.approx(16 * 7.5 * 9.80665 * 164.4 / (3.14159265 * 6**3))
    assert result.items() >= (texts | {"cycles": 12000}).items()
    assert lab.stored().blocks[0].rig == lab.rig.model_dump()
    samples, broke_s = lab.samples(), lab.events("stop")[0].elapsed_s
    steps = [(a.elapsed_s, b.elapsed_s - a.elapsed_s) for a, b in pairwise(samples)]
    early = [step for at_s, step in steps if at_s < broke_s - 62]
    assert (sum(early) / len(early), max(early) < 2) == (pytest.approx(1, abs=0.05), True)
    assert all(step < 0.11 for at_s, step in steps if at_s > broke_s - 59.9)
    assert samples[100].reading(SPEED) == pytest.approx(3450, abs=15)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["--diameter", "0"], "diameter of 0"),
        (["--diameter", "nan"], "--diameter"),
        (["--mass", "31"], "limit of 30 kg"),
        (["--mass", "-1"], "loads nothing"),
        (["--runout", "5e9"], "run-out"),
        (["--specimen", " a1"], "already has a specimen A1"),
        (["--specimen", ""], "id"),
        (["--speed", "0"], "speed-up"),
        (["--port", "sim:lif=3"], "no setting"),
        (["--on-end", "no-such-program"], "names no program"),
        (["--load-later"], "needs a terminal"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(cli, lab, more, cause):
    cli(*lab.run_line("sim:life=200", *FAST))
    before = lab.campaign.read_bytes()
    done = cli(*lab.run_line("sim", *more, specimen="A2"))
    assert (done.status, done.stderr.count("\n")) == (2, 1)
    assert cause in done.stderr
    assert lab.campaign.read_bytes() == before


def test_a_file_that_is_no_campaign_is_left_alone(cli, lab):
    lab.campaign.write_text("stress,cycles\n")
    done = cli(*lab.run_line("sim"))
    assert (done.status, lab.campaign.read_text()) == (2, "stress,cycles\n")


def test_a_real_port_needs_a_rig_file(cli, lab):
    line = [word for word in lab.run_line("COM3") if word not in ("--rig", lab.rig_file)]
    done = cli(*line)
    assert done.status == 2
    assert "rotabend init" in done.stderr


def test_a_busy_port_is_refused(cli, lab):
    _, port = pty.openpty()
    with serial.Serial(os.ttyname(port), exclusive=True):
        done = cli(*lab.run_line(os.ttyname(port)))
    assert (done.status, lab.campaign.exists()) == (2, False)
    assert "in use by another program" in done.stderr


def test_the_life_counts_from_the_key_that_marks_the_load(lab):
    keyboard, terminal = pty.openpty()
    line = lab.run_line("sim:life=2500", "--load-later", "--speed", "12")
    with rotabend(line, stdin=terminal, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as process:
        unloaded = lab.wait_for(lambda run: run.live.phase == "unloaded" and run.live.elapsed_s > 5)
        os.write(keyboard, b"L")
        screen = b""
        while b"failure" not in screen.rpartition(b"Outcome")[2] or b"Outcome" not in screen:
            screen += os.read(keyboard, 65536)
        result = json.loads(process.communicate()[0])
    assert unloaded.cycles == 0
    marked_s = lab.events("load")[0].elapsed_s
    turns_before = (marked_s - 1) * 57.5  # the first two seconds are the spin-up
    assert result["cycles"] == pytest.approx(2500 - turns_before, abs=15)
    for word in ("SIMULATED", "cycles", "rpm", "°C", "% of", "left", "\a"):
        assert word in screen.decode()


def test_the_lab_s_command_gets_the_result_as_data(cli, lab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tell me.py").write_text(
        "import sys\nopen('told', 'w').write(sys.stdin.read() + sys.argv[1])"
    )
    command = f'{sys.executable} "tell me.py" $HOME;>x'
    done = cli(*lab.run_line("sim:life=200", *FAST, "--on-end", command, specimen="$(touch y)"))
    assert (tmp_path / "told").read_text() == json.dumps(done.json | {"ended": True}) + "$HOME;>x"
    assert not {"x", "y"} & {path.name for path in tmp_path.iterdir()}
    assert "\a" in done.stderr


def test_a_failing_command_is_reported_and_costs_nothing(cli, lab):
    done = cli(*lab.run_line("sim:life=200", *FAST, "--on-end", f"{sys.executable} -c exit(4)"))
    assert (done.status, done.json["outcome"]) == (0, "failure")
    assert "failed with status 4" in done.stderr


def test_the_demo_never_replaces_other_specimens(cli, lab, tmp_path):
    lab.campaign = tmp_path / "demo.rotabend"
    cli(*lab.run_line("sim:life=200", *FAST))
    assert cli("demo", "--out", tmp_path).status == 2
    assert lab.stored().cycles == 200


@pytest.mark.parametrize(("mass", "warned"), [(13.5, False), (14, True)])
def test_a_load_past_what_the_rig_bears_for_ever_is_warned_of(cli, lab, mass, warned):
    done = cli(*lab.run_line("sim:life=200", "--mass", mass, *FAST))
    assert (done.status, "bears for ever" in done.stderr) == (0, warned)


def test_a_campaign_cannot_take_the_name_of_another_s_journal(cli, lab):
    cli(*lab.run_line("sim:life=200", *FAST))
    done = cli(*lab.run_line("sim:life=200", *FAST, "--campaign", f"{lab.campaign}-wal"))
    assert (done.status, "part of the campaign" in done.stderr) == (2, True)
