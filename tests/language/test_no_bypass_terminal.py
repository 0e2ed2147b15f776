"""In the made-up language, no English is left in the help, or in what a run prints and stores."""

import re
from pathlib import Path

import pytest

from pseudo_language import bypasses
from rigs import Lab
from rotabend.cli.commands import COMMANDS
from rotabend.workshop.calc import CALCULATIONS

# What is typed is the same in every language.
TYPED = {*COMMANDS, "help", "sim"}


@pytest.fixture(autouse=True)
def _in_a_folder_with_no_english_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def english(done, *own):
    return sorted(set(bypasses(done.stdout + done.stderr, *own)) - TYPED)


def test_the_overview(cli, pseudo):
    assert english(cli("--help"), *(each.example for each in COMMANDS.values() if each.example)) == []


@pytest.mark.parametrize("name", COMMANDS)
def test_a_commands_help_has_no_english_sentence(cli, pseudo, name):
    done = cli(name, "--help")
    sentences = re.findall(r"\b[A-Za-z]+ [a-z]+ [a-z]+\b", done.stdout.replace(COMMANDS[name].example, ""))
    assert (done.status, sentences) == (0, [])


@pytest.mark.parametrize(
    "line", ["nothing", "show", "show α --β", "show α β γ", "run --mass", "plan --diameter α", "show α"]
)
def test_a_mistake(cli, pseudo, line):
    done = cli(*line.split())
    assert (done.status, english(done, "nothing", "CAMPAIGN", "7.5")) == (2, [])


@pytest.mark.parametrize(
    ("rig", "fault"),
    [
        *(
            ("switch", fault)
            for fault in ("life", "power_cut", "blind", "guard", "hot", "thermometer", "outage")
        ),
        ("far", "far_blind"),
        ("built", "life"),
    ],
)
def test_a_run_its_review_and_its_history(cli, pseudo, recorder_on_a_thread, tmp_path, rig, fault):
    lab = Lab(tmp_path, rig)
    line = [word for word in lab.run_line(f"sim:{fault}=700", "--runout", 1500) if word != "--json"]
    ran = cli(*line, "--speed", "1e9", "--mass", 25)
    ruled_out = cli("review", lab.campaign, "invalidate", "--specimen", "A1")
    shown = cli("show", lab.campaign, "--specimen", "A1")
    assert (ruled_out.status, shown.status) == (0, 0)
    assert [english(done, f"sim:{fault}=700", lab.campaign) for done in (ran, ruled_out, shown)] == [
        [],
        [],
        [],
    ]


@pytest.mark.parametrize("rig", ["switch", "far"])
@pytest.mark.slow
def test_the_doctor(cli, pseudo, tmp_path, rig):
    lab = Lab(tmp_path, rig)
    assert (
        english(cli("doctor", "--port", "sim", "--rig", lab.rig_file, "--motor", "--seconds", 3, "--yes"))
        == []
    )


def test_the_ports(cli, pseudo, monkeypatch):
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    assert english(cli("ports")) == []


@pytest.mark.parametrize(
    "line",
    [
        *(f"calc {each.name} {each.example}" for each in CALCULATIONS),
        *(f"{name} {COMMANDS[name].example}" for name in ("hardness", "notch")),
        "specimen --shape parallel --major 8 --minor 7 --radius 9 --nose 0.4 --clearance 40",
    ],
)
def test_a_tools_answer_and_its_working(cli, pseudo, line):
    done = cli(*line.split(), "--explain")
    symbols = {"Sfa", "Meq", "tan", "min", "max", "rpm", "mPa", "HRC", "png", "shaft"}
    assert (done.status, set(english(done, str(Path.cwd()))) - symbols) == (0, set())
