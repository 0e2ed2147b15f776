"""Undo takes back the last thing done. And a fracture's position, which follows the verdict."""

import pytest

from campaigns import add_run, ids
from rotabend import InputError
from rotabend.campaign import review
from rotabend.campaign.offers import best_copy
from rotabend.campaign.store import Campaign
from rotabend.control.undoing import latest_undoable, undo


@pytest.fixture
def path(tmp_path):
    return add_run(add_run(tmp_path / "c.rotabend", "A1", "suspected_break"), "A2")


@pytest.fixture
def table(tmp_path):
    (tmp_path / "t.csv").write_text("specimen,stress_mpa,cycles\nT1,400,1000\nT2,30,9000\n")
    return tmp_path / "t.csv"


def state(cli, path):
    keys = ("specimen", "outcome", "cycles", "diameter_mm", "series", "blocks", "history")
    return [[each[key] for key in keys] for each in cli("show", path, "--json").json["specimens"]]


def test_each_act_is_named_and_taken_back_in_turn(cli, path, table):
    acts = [
        (["review", path, "confirm", "--specimen", "A1"], "verdict on A1? It goes back from failure"),
        (
            ["review", path, "amend", "--specimen", "A1", "--diameter", 6],
            "Diameter (mm) goes back from 6 to 6.35",
        ),
        (["import", table, "--campaign", path], "import of 2 specimens (T1, T2)"),
        (["review", path, "amend", "--specimen", "T2", "--stress", 300], "from 300 to 30"),
        (["review", path, "amend", "--specimen", "A2", "--id", "B2"], "Id goes back from “B2” to “A2”"),
        (["review", path, "amend", "--all", "--arm", 160], "correction of A1, B2?"),
        (["review", path, "invalidate", "--specimen", "T1"], "verdict on T1?"),
    ]
    states = []
    for line, _ in acts:
        states.append(state(cli, path))
        assert cli(*line).status == 0
    for (_, named), before in zip(acts[::-1], states[::-1], strict=True):
        assert named in cli("review", path, "undo-last", "--yes").stderr
        assert state(cli, path) == before
    assert "nothing to undo" in cli("review", path, "undo-last").stderr
    assert "T1" in best_copy(path).specimens
    assert cli("import", table, "--campaign", path).status == 0


def test_the_terminals_undo_still_takes_back_a_verdict_and_leaves_a_later_amendment(cli, path):
    cli("review", path, "confirm", "--specimen", "A1")
    cli("review", path, "amend", "--specimen", "A1", "--series", "s")
    result = cli("review", path, "undo", "--specimen", "A1", "--json").json
    assert (result["outcome"], result["series"]) == ("suspected_break", "s")
    assert [cli("review", path, "undo-last", *more).status for more in ([], ["-y"], ["-y"])] == [2, 0, 2]


def test_a_verdict_is_passed_over_once_its_specimen_has_run_again(cli, path):
    cli("review", path, "reject", "--specimen", "A1")
    add_run(path, "A1", cycles=90_000, block=2, before=46_336)
    assert "nothing to undo" in cli("review", path, "undo-last").stderr


def test_what_was_not_named_is_not_undone(cli, path, table):
    cli("import", table, "--campaign", path)
    with Campaign(path) as campaign:
        named = latest_undoable(campaign)
        review.invalidate(campaign, "A2")
        with pytest.raises(InputError, match="has changed meanwhile"):
            undo(campaign, named)
    assert len(ids(path)) == 4


def test_a_recorded_stress_cannot_be_typed_over(cli, path):
    assert "follows from" in cli("review", path, "amend", "--specimen", "A2", "--stress", 300).stderr


def test_a_run_out_has_no_fracture_until_that_correction_is_undone(cli, path):
    specimen = ["--specimen", "A2", "--json"]
    cli("review", path, "fracture", "--position", "neck", *specimen)
    assert cli("review", path, "correct", "--outcome", "runout", *specimen).json["fracture"] is None
    assert cli("review", path, "undo", *specimen).json["fracture"] == "neck"


@pytest.mark.parametrize(("resumed_with", "masses"), [((), [11, 11]), (("--mass", 13), [11, 13])])
def test_a_block_that_took_over_an_amended_load_goes_back_with_it(cli, tmp_path, resumed_with, masses):
    path = tmp_path / "lab.rotabend"
    where = ("--port", "sim", "--campaign", path, "--specimen", "A1", "--yes")
    cli("run", *where, "--diameter", 8, "--mass", 11, "--runout", 200)
    cli("review", path, "amend", "--specimen", "A1", "--mass", 12)
    cli("resume", *where, "--runout", 400, *resumed_with)
    cli("review", path, "undo-last", "--yes")
    (specimen,) = cli("show", path, "--json").json["specimens"]
    assert [block["mass_kg"] for block in specimen["blocks"]] == masses
