import pytest

from campaigns import add_run
from rigs import Lab
from rotabend.campaign.store import Campaign


@pytest.fixture
def path(tmp_path):
    Campaign(tmp_path / "tests.rotabend", create=True).close()
    return tmp_path / "tests.rotabend"


@pytest.fixture
def queue(cli, path):
    def listed(*arguments):
        done = cli("queue", path, *arguments, "--json", "--yes")
        assert done.status == 0, done.stderr
        return {entry["id"]: entry["stress_mpa"] for entry in done.json["queue"]}

    return listed


def test_a_staircase_follows_each_result_and_each_review(cli, queue, path):
    first = queue("staircase", "--specimen", "S1", "--stress", 300, "--step", 15, "--count", 4)
    assert first == {"S1": 300, "S2": None, "S3": None, "S4": None}
    add_run(path, "S1", stress_mpa=302.2)  # the nearest that the plates allow
    assert queue()["S2"] == 285
    add_run(path, "S2", "runout", 10**7, stress_mpa=284)
    assert queue() == {"S3": 300, "S4": None}
    cli("review", path, "invalidate", "--specimen", "S2")
    assert queue()["S3"] == 285
    add_run(path, "S3", "suspected_break", stress_mpa=285)
    assert queue() == {"S4": None}


def test_a_ladder_comes_down_when_lives_are_short(cli, queue, path):
    plan = "plan", "--diameter", 6, "--specimens", 8, "--tensile", 600, "--queue", path
    assert cli(*plan).status == 0
    (name, top), *rest = queue().items()
    add_run(path, name, cycles=5000, stress_mpa=top)
    now = queue()
    assert len(now) == 7
    assert all(planned / 1.41 < now[each] < planned for each, planned in rest)


def test_it_is_edited_during_a_run(cli, queue, path):
    queue("add", "--specimen", "A1", "--stress", 400, "--count", 4)
    add_run(path, "A1", None)
    queue("change", "--specimen", "A4", "--place", 1, "--stress", 350)
    assert list(queue("remove", "--specimen", "a2").items()) == [("A4", 350), ("A3", 400)]
    assert cli("queue", path, "remove", "--specimen", "A1").status == 2
    assert queue("clear") == {}


def test_a_run_takes_its_stress_from_the_queue_and_records_the_plates_that_exist(cli, queue, tmp_path):
    lab = Lab(tmp_path, "switch")
    lab.rig_file.write_text(lab.rig_file.read_text() + "[loading]\nplates_kg = [0.5, 1, 1, 2, 5, 5]\n")
    queue("add", "--specimen", "A1", "--stress", 236.8)  # 6.229 kg
    line = lab.run_line("sim:life=200", "--speed", "1e9", "--yes")
    del line[line.index("--mass") : line.index("--mass") + 2]
    result = cli(*line).json
    assert (result["mass_kg"], result["stress_mpa"]) == (6, pytest.approx(228.1, abs=0.1))
    assert queue() == {}
