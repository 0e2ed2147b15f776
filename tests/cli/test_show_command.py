import pytest

from campaigns import abandon, add_run, execute
from refusals import refusal
from rotabend.campaign.store import Campaign


@pytest.fixture
def path(tmp_path):
    return tmp_path / "lab.db"


def test_json_holds_the_fixed_keys(cli, path):
    (shown,) = cli("show", add_run(path, missed=None), "--json").json["specimens"]
    expected = {
        "specimen": "A1",
        "outcome": "failure",
        "reason": "as recorded",
        "cycles": 45_836,
        "cycles_missed_max": None,
        "stress_mpa": 400.5,
        "motor_temperature_c": 31.4,
        "simulated": False,
    }
    assert {key: shown[key] for key in expected} == expected


def test_each_row_says_how_far_it_can_be_trusted(cli, path):
    abandon(add_run(path, "dead", None))
    add_run(path, "sim", "suspected_break", missed=1200, simulated=True)
    add_run(path, "two", "runout", 1000, stress_mpa=300)
    add_run(path, "two", "failure", 1500, block=2, before=1000)
    text = cli("show", add_run(path, "live", None)).stdout
    dead, simulated, reloaded, live = (" ".join(line.split()) for line in text.splitlines()[1:5])
    assert "45 836 so far unknown UNFINISHED" in dead
    assert simulated == "sim (simulated) 6.35 7.5 400.5 45 836 up to 1 200 suspected_break as recorded"
    assert "400.5* 1 500 0 failure" in reloaded
    assert "RECORDING" in live
    assert "`rotabend review`" in text


def test_one_specimens_story_cannot_steer_the_terminal(cli, path):
    add_run(add_run(path, "other"), material="steel\N{RIGHT-TO-LEFT OVERRIDE}", notes="first\rsecond")
    text = cli("show", path, "--specimen", "a1").stdout
    assert "Material: steel?\nNotes: first second\n" in text
    assert "The load is on: the life counts from here." in text
    assert "other" not in text


def test_an_empty_campaign_is_no_error(cli, path):
    Campaign(path, create=True).close()
    done = cli("show", path, "--json")
    assert (done.status, done.json) == (0, {"specimens": []})


@pytest.mark.parametrize(
    "command", ["show", "export --out csv", "review reject --specimen A1", "sn", "thermal"]
)
@pytest.mark.parametrize(
    ("name", "said"), [("absent.db", "absent.db"), ("photo.jpg", "campaign"), ("lab.db", "newer")]
)
def test_every_command_refuses_what_it_cannot_read(cli, path, monkeypatch, command, name, said):
    monkeypatch.chdir(path.parent)
    path.with_name("photo.jpg").write_bytes(b"\xff\xd8\xff\xe0\0\x10JFIF\0")
    execute(add_run(path), "PRAGMA user_version = 999")
    verb, *options = command.split()
    assert said in refusal(cli, path.parent, verb, name, *options)


def test_an_error_is_a_json_object_too(cli, path):
    done = cli("show", path, "--json")
    assert (done.status, done.json) == (2, {"error": done.stderr.strip()})
