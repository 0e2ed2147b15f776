"""Faults together and at awkward moments, on the stand-in board. MISHAP_SEEDS=1000 searches further."""

import os

import pytest
from mishaps import Story

from rigs import assert_holds
from rotabend import RigError
from rotabend.campaign import review
from rotabend.campaign.store import Campaign

SEEDS = int(os.environ.get("MISHAP_SEEDS", "15"))


@pytest.mark.parametrize("seed", sorted({*range(SEEDS), 38, 68, 267, 280, 2592, 2958}))  # and rare kinds
@pytest.mark.parametrize("rig", ["switch", "far", "built"])
@pytest.mark.slow
def test_the_record_is_true_whatever_happens(tmp_path, monkeypatch, rig, seed):
    story = Story(tmp_path, monkeypatch, rig, seed)
    try:
        story.play()
    finally:
        print(*story.told, sep="\n")


def plug(lab, plugged):
    return lambda: setattr(lab.cable, "plugged", plugged)


@pytest.mark.parametrize(
    "kills", [[950], [1030], [1300], [900, 1150]], ids=["before", "as it rises", "as it holds", "twice"]
)
def test_a_short_absence_around_the_break_does_not_hide_it_from_one_sensor(bench_top, kills):
    lab = bench_top("built", "life=1000,off_after_break_s=20")
    lab.at(kills[0], "kill")
    result = lab.run()
    for turn in [*kills[1:], 10**6]:
        lab.at(turn, "kill")
        lab.wait(3)
        result = lab.resume()
    assert result["outcome"] == "suspected_break"
    assert_holds(result, 1000, within=900)


def test_a_break_is_seen_though_it_came_after_a_stop_that_nobody_obeyed(bench_top, monkeypatch):
    monkeypatch.setattr("rotabend.simulator.rig.SWITCH_OFF_S", 1000)
    lab = bench_top("built", "life=1000,off_after_break_s=25")
    lab.at(600, "stop")
    lab.at(630, "stop")
    lab.run()
    lab.wait(15)
    result = lab.resume()
    assert result["outcome"] == "suspected_break"
    assert_holds(result, 1000, within=1300)


def test_a_rejected_break_with_the_motor_left_running_loses_no_turn(bench_top, monkeypatch):
    monkeypatch.setattr("rotabend.simulator.rig.SWITCH_OFF_S", 1000)
    lab = bench_top("built", "life=600,power_cut=2000")
    lab.at(1500, "stop")
    lab.at(1530, "stop")
    assert lab.run()["outcome"] == "suspected_break"
    with Campaign(lab.campaign) as campaign:
        review.reject(campaign, "A1")
    lab.wait(3)
    assert lab.resume()["cause"] == "speed_unseen"  # for the gap, and not for the step that was rejected
    with Campaign(lab.campaign) as campaign:
        result = review.reject(campaign, "A1").summary()
    assert result["outcome"] == "interrupted"
    assert_holds(result, lab.turns, within=0)


def test_a_load_marked_while_the_board_is_unheard_counts_no_earlier_turn(bench_top):
    lab = bench_top("switch", "life=1500")
    lab.at(200, plug(lab, False))
    lab.at(700, "load")
    lab.at(1000, plug(lab, True))
    assert_holds(lab.run(later=True), 1500 - 700, within=600)


def test_a_run_that_crashed_before_its_load_still_waits_for_it(bench_top):
    lab = bench_top("switch", "life=1500,reset=300")
    lab.at(100, "kill")
    lab.run(later=True)
    lab.wait(20)
    lab.at(1000, "load")
    assert lab.resume()["cycles"] == pytest.approx(500, abs=50)


def test_a_start_that_never_arrived_does_not_start_the_motor_when_the_cable_is_back(bench_top):
    lab = bench_top("switch")
    lab.cable.outgoing = lambda data: b"" if b"START" in data and lab.cable.clock_s() < 60 else data
    assert (lab.run(runout=500)["outcome"], lab.turns) == ("interrupted", 0)


def test_resume_gives_up_on_a_board_that_goes_away_as_it_attaches(bench_top):
    lab = bench_top("switch", "reset=300")
    lab.at(100, "kill")
    lab.run()
    while lab.turns < 290:
        lab.wait(0.1)
    lab.wait(1.5)
    lab.at(405, plug(lab, False))
    with pytest.raises(RigError, match="resume again"):
        lab.resume()
    assert lab.stored().reason.startswith("unfinished")


def test_an_outage_during_a_blind_spell_owns_up_to_both(bench_top):
    lab = bench_top("built", "blind=300,blind_s=4,outage=500,outage_s=3,power_cut=1200")
    assert lab.run()["cause"] == "speed_unseen"
    with Campaign(lab.campaign) as campaign:
        assert_holds(review.reject(campaign, "A1").summary(), lab.turns, within=650)


def test_a_sensor_that_stays_blind_through_a_reset_leaves_the_count_unbounded(bench_top):
    assert bench_top("built", "blind=300,reset=450").run()["cycles_missed_max"] is None


def test_a_break_that_was_heard_stands_though_an_outage_makes_the_board_forget_it(bench_top):
    lab = bench_top("far", "life=500,outage=560,outage_s=5")
    lab.at(400, lambda: setattr(lab.cable.board._rig._board, "checkpoint", lambda: None))
    result = lab.run()
    assert (result["outcome"], result["cycles_missed_max"]) == ("failure", 0)
    assert result["cycles"] == pytest.approx(500, abs=3)


@pytest.mark.parametrize("also", ["", ",reset=1000"])
def test_a_motor_that_ran_on_behind_a_blind_sensor_is_bounded_and_watched_on_resuming(bench_top, also):
    lab = bench_top("built", f"blind=600,blind_s=15,life=1300,off_after_break_s=25{also}")
    assert lab.run()["cycles_missed_max"] is None
    lab.wait(15)
    result = lab.resume()
    assert result["outcome"] == "suspected_break"
    assert_holds(result, 1300, within=1900)
