"""The operator's word on an outcome, from the command line down to the file."""

import pytest

from campaigns import COAST, abandon, add_run
from refusals import refusal

BREAK = 45_836
UNBROKEN = BREAK + COAST


@pytest.fixture
def path(tmp_path):
    return tmp_path / "lab.db"


@pytest.mark.parametrize(
    ("recorded", "reviews", "outcome", "cycles"),
    [
        ("suspected_break", ["confirm"], "failure", BREAK),
        ("suspected_break", ["confirm --cycles 4.6e4"], "failure", 46_000),
        ("suspected_break", ["reject"], "stopped", UNBROKEN),
        ("failure", ["reject"], "stopped", UNBROKEN),
        ("failure", ["invalidate"], "invalid", BREAK),
        ("failure", ["correct --cycles 45000"], "failure", 45_000),
        ("failure", ["correct --outcome interrupted"], "interrupted", UNBROKEN),
        ("stopped", ["correct --outcome failure"], "failure", BREAK),
        ("stopped", ["correct --outcome failure --cycles 40000"], "failure", 40_000),
        ("stopped", ["correct --cycles 40000", "correct --outcome interrupted"], "interrupted", 40_000),
        ("failure", ["invalidate", "correct --outcome failure"], "failure", BREAK),
        ("failure", ["invalidate", "correct --outcome stopped"], "stopped", UNBROKEN),
        # Undoing a rejection must not add the turns after the break to the life.
        ("suspected_break", ["reject", "correct --outcome failure"], "failure", BREAK),
        ("failure", ["reject", "invalidate", "correct --outcome failure"], "failure", BREAK),
        (
            "suspected_break",
            ["confirm --cycles 46000", "reject", "correct --outcome failure"],
            "failure",
            46_000,
        ),
    ],
)
def test_a_review_sets_the_verdict_and_keeps_the_original(cli, path, recorded, reviews, outcome, cycles):
    add_run(path, outcome=recorded)
    for review in reviews:
        done = cli("review", path, *review.split(), "--specimen", "a1", "--json")
    assert (done.json["outcome"], done.json["cycles"]) == (outcome, cycles)
    assert cli("show", path, "--json").json == {"specimens": [done.json]}
    first, *later = done.json["history"]
    assert (first["by"], first["outcome"], first["cycles"]) == ("rig", recorded, BREAK)
    assert [ruling["by"] for ruling in later] == ["operator"] * len(reviews)


def test_a_break_rejected_before_a_resume_does_not_come_back(cli, path):
    cli("review", add_run(path, outcome="suspected_break"), "reject", "--specimen", "A1")
    add_run(path, outcome="stopped", cycles=90_000, block=2, before=UNBROKEN)
    done = cli("review", path, "correct", "--outcome", "failure", "--specimen", "A1", "--json")
    assert done.json["cycles"] == 90_000


def test_the_note_and_the_doubt_in_the_count_are_kept(cli, path):
    add_run(path, outcome="suspected_break", missed=12)
    cli("review", path, "confirm", "--specimen", "A1", "--note", "partiu no meio")
    (shown,) = cli("show", path, "--specimen", "A1", "--json").json["specimens"]
    assert shown["cycles_missed_max"] == 12
    assert shown["reason"].endswith(": partiu no meio")
    assert shown["events"][-1]["kind"] == "review"
    assert "suspected_break at 45836 to failure at 45836" in shown["events"][-1]["text"]


def test_a_run_whose_recorder_died_can_be_closed_with_an_unbounded_count(cli, path):
    abandon(add_run(path, outcome=None))
    assert "not a suspected break" in refusal(cli, path.parent, "review", path, "confirm", "--specimen", "A1")
    result = cli("review", path, "correct", "--outcome", "failure", "--specimen", "A1", "--json").json
    assert (result["outcome"], result["cycles"], result["cycles_missed_max"]) == ("failure", BREAK, None)


@pytest.mark.parametrize(
    ("recorded", "review", "said"),
    [
        ("failure", "confirm", "not a suspected break"),
        ("runout", "reject", "no recorded break"),
        ("suspected_break", f"confirm --cycles {UNBROKEN + 1}", f"its run ended at {UNBROKEN}"),
        ("suspected_break", "confirm --cycles 0", "cannot be a count"),
        ("suspected_break", "confirm --outcome runout", "takes no --outcome"),
        ("suspected_break", "reject --cycles 5", "takes no --cycles"),
        ("failure", "correct", "nothing to correct"),
        ("failure", "correct --cycles 45.836", "thousands or decimals"),
        ("failure", "correct --cycles 5e9", "cannot be a count"),
        ("failure", "correct --outcome broken", "failure"),
        ("failure", "invalidate --specimen B7", "no specimen 'B7'"),
        (None, "invalidate", "still being recorded"),
    ],
)
def test_a_bad_review_changes_nothing(cli, path, recorded, review, said):
    add_run(path, outcome=recorded)
    assert said in refusal(cli, path.parent, "review", path, "--specimen", "A1", *review.split())
