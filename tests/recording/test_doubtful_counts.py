"""Counts that the rig cannot vouch for, and what a review makes of them."""

import pytest

from rigs import assert_holds
from rotabend import InputError
from rotabend.campaign import review
from rotabend.campaign.store import Campaign


def reviewed(lab, action, *arguments):
    with Campaign(lab.campaign) as campaign:
        return action(campaign, "A1", *arguments).summary()


def test_a_recount_can_be_done_again(bench_top):
    lab = bench_top("switch", "marks=2")
    assert_holds(lab.run(), lab.turns, within=1.2 * lab.turns)
    assert reviewed(lab, review.recount, 3)["cycles"] == pytest.approx(lab.turns * 2 / 3, abs=1)
    assert reviewed(lab, review.recount, 2)["cycles"] == pytest.approx(lab.turns, abs=1)


@pytest.mark.parametrize(
    ("scenario", "marks", "words"),
    [("life=900", 2, "nothing to recount"), ("marks=2", 0, "1 to 16"), ("marks=2", 17, "1 to 16")],
)
def test_a_recount_is_refused_for_a_sound_speed_or_an_impossible_number(bench_top, scenario, marks, words):
    lab = bench_top("switch", scenario)
    before = lab.run()
    with pytest.raises(InputError, match=words):
        reviewed(lab, review.recount, marks)
    assert lab.stored().summary() == before


def test_a_break_that_one_sensor_could_not_see_is_corrected_to_a_range(bench_top):
    lab = bench_top("built", "life=5000,off_after_break_s=1")
    assert lab.run()["outcome"] == "interrupted"
    # A break whose step was too small would look the same, so only a person can choose the last seconds.
    assert_holds(reviewed(lab, review.correct, "failure", None), 5000, within=5500)
    assert_holds(reviewed(lab, review.broke_at_moment, 2), 5000, within=600)


def test_a_run_out_that_one_sensor_did_not_watch_is_only_suspected(bench_top):
    lab = bench_top("built", "life=8000,off_after_break_s=600")
    lab.at(4000, "kill")
    lab.run(runout=10_000)
    lab.wait(200)
    result = lab.resume()
    assert result["outcome"] == "suspected_break"
    assert_holds(result, 8000, within=7000)
