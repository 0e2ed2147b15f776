"""Crashes, pauses and resets, on the stand-in board."""

import pytest
from bench_top import new_board

from campaigns import sn_points
from rigs import assert_holds
from rotabend import InputError, RigError
from rotabend.campaign import review
from rotabend.campaign.events import Alarm
from rotabend.campaign.store import Campaign
from rotabend.simulator import console


def life(result):
    return result["outcome"], result["cycles"], result["cycles_missed_max"]


def test_a_break_while_the_host_is_dead_is_fetched_exactly(bench_top):
    lab = bench_top("switch", "life=9000")
    lab.at(1000, "kill")
    lab.run()
    assert lab.stored().verdict is None
    assert "unfinished" in lab.stored().reason
    lab.wait(600)
    assert life(lab.resume()) == ("failure", 9000, 0)
    assert len(lab.events("gap")) == 1
    assert lab.stored().blocks[0].duration_s == pytest.approx(9000 / 57.5, abs=3)


def test_a_run_that_is_still_going_is_joined(bench_top):
    lab = bench_top("far", "life=9000")
    lab.at(1000, "kill")
    lab.run()
    lab.wait(30)
    result = lab.resume()
    assert (result["outcome"], len(result["blocks"])) == ("failure", 1)
    assert result["cycles"] == pytest.approx(9000, abs=3)


def test_a_rise_in_speed_during_a_gap_is_a_suspected_break_with_a_range(bench_top):
    lab = bench_top("built", "life=5000")
    lab.at(4000, "kill")
    lab.run()
    lab.wait(40)
    result = lab.resume()
    assert result["outcome"] == "suspected_break"
    assert_holds(result, 5000, within=2800)


def test_a_new_run_may_not_erase_a_count_that_nobody_fetched(bench_top):
    lab = bench_top("switch", "guard=2000")
    lab.at(1000, "kill")
    lab.run()
    for _ in ("while it runs", "once it has stopped"):
        with pytest.raises(InputError, match="rotabend resume"):
            lab.run("A2")
        lab.wait(60)
    assert life(lab.resume()) == ("interrupted", lab.turns, 0)


def test_stopped_in_the_evening_and_resumed_at_a_new_load(bench_top, cli):
    lab = bench_top("switch", "life=5000")
    lab.at(2000, "stop")
    evening = lab.run()
    assert life(evening) == ("stopped", lab.turns, 0)
    lab.wait(900)
    morning = lab.resume(mass_kg=7.5)
    assert life(morning) == ("failure", 5000, 0)
    first, second = morning["blocks"]
    assert (first["cycles"], second["cycles"]) == (evening["cycles"], 5000 - evening["cycles"])
    assert second["stress_mpa"] == pytest.approx(1.5 * first["stress_mpa"])
    assert lab.stored().several_loads
    assert sum(block.duration_s for block in lab.stored().blocks) == pytest.approx(5000 / 57.5, abs=6)


def test_a_run_out_goes_on_only_to_a_higher_limit_and_owns_up_to_its_coast_down(bench_top):
    lab = bench_top("switch", "life=3000")
    assert life(lab.run(runout=1000)) == ("runout", 1000, 0)
    with pytest.raises(InputError, match="higher --runout"):
        lab.resume(mass_kg=8)
    assert_holds(lab.resume(runout=9000), 3000, within=130)


@pytest.mark.parametrize(
    ("fault", "within"),
    [
        ("reset=1000", 200),
        ("outage=1000", 400),
        ("outage=1000,outage_s=300", 1300),  # the board may have run on for 30 s after its checkpoint
        ("power_cut=1000", 0),
        ("blind=1000,blind_s=20", 450),
    ],
)
@pytest.mark.slow
def test_the_range_holds_through_an_interruption_and_after_it(bench_top, fault, within):
    lab = bench_top("switch", f"life=3000,{fault}")
    interrupted = lab.run()
    assert interrupted["outcome"] == "interrupted"
    lab.wait(60)  # the motor stays off
    assert_holds(interrupted, lab.turns, within)
    result = lab.resume()
    assert result["outcome"] == "failure"
    assert_holds(result, 3000, within)


@pytest.mark.parametrize("fault", ["reset", "outage"])
def test_a_restart_while_the_host_is_dead_too_needs_only_one_resume(bench_top, fault):
    lab = bench_top("switch", f"life=9000,{fault}=4000")
    lab.at(1000, "kill")
    lab.run()
    lab.wait(200)
    result = lab.resume()
    assert [ruling["outcome"] for ruling in result["history"]] == ["interrupted", "failure"]
    assert_holds(result, 9000, within=200 if fault == "reset" else 2400)


@pytest.mark.parametrize(
    ("fault", "within"), [("reset=1000", 200), ("outage=1000,outage_s=5", 450), ("blind=1000,blind_s=3", 200)]
)
def test_with_no_relay_the_test_runs_on_through_a_fault(bench_top, fault, within):
    lab = bench_top("built", f"power_cut=3000,{fault}")
    result = lab.run()
    assert result["outcome"] == ("suspected_break" if within > 200 else "interrupted")  # by the gap's length
    if within > 200:
        with Campaign(lab.campaign) as campaign:
            result = review.reject(campaign, "A1").summary()
    assert "power cut" in result["reason"]
    assert_holds(result, lab.turns, within)


def test_a_break_that_the_operator_rejects_can_be_resumed_with_all_its_turns(bench_top):
    lab = bench_top("built", "life=3000,off_after_break_s=20")
    assert lab.run()["outcome"] == "suspected_break"
    assert any(live.has_alarm(Alarm.LOOK_AT_SPECIMEN) for live in lab.lives)
    with pytest.raises(InputError, match="rotabend review"):
        lab.resume()
    with Campaign(lab.campaign) as campaign:
        review.reject(campaign, "A1")
    lab.at(6000, "stop")
    assert life(lab.resume()) == ("stopped", lab.turns, 0)


def test_another_board_is_named_and_refused(bench_top, monkeypatch):
    lab = bench_top("switch")
    lab.at(1000, "stop")
    first = lab.run()
    monkeypatch.setattr(console, "_IDENTITY", console._IDENTITY.replace("51A1B0AD", "0000BEEF"))
    lab.cable.board = new_board("switch", "life=500")
    with pytest.raises(RigError, match=r"ran on board 51A1B0AD.* has board 0000BEEF"):
        lab.resume("A1")
    assert life(lab.resume("A1", other_board=True)) == ("failure", first["cycles"] + 500, 0)


def test_a_board_that_has_forgotten_the_run_never_gives_an_exact_count(bench_top):
    lab = bench_top("switch")
    lab.at(1000, "kill")
    lab.run()
    lab.cable.board = new_board("switch")
    result = lab.resume()
    assert (result["outcome"], result["reason"]) == ("interrupted", "the board no longer holds this run")
    assert result["cycles_missed_max"] != 0


def test_a_shaft_that_turned_before_the_start_leaves_the_count_unbounded(bench_top):
    lab = bench_top("built", "power_cut=3000")
    lab.at(100, "stop")
    lab.at(110, "stop")
    lab.run("warm-up")
    assert lab.run()["cycles_missed_max"] is None


def test_a_simulated_specimen_and_a_real_port_do_not_mix(bench_top, cli):
    lab = bench_top("switch")
    lab.at(100, "stop")
    lab.run()
    assert "real specimen" in cli(*lab.resume_line("sim", "--specimen", "A1")).stderr
    stopped = cli(*lab.run_line("sim:guard=500", specimen="S1")).json
    assert "is simulated" in cli(*lab.resume_line("COM7", "--specimen", "S1")).stderr
    assert cli(*lab.resume_line("sim:life=300")).json["cycles"] == stopped["cycles"] + 300


def test_a_motor_left_running_after_a_stop_has_its_turns_counted(bench_top):
    lab = bench_top("built", "power_cut=3000")
    lab.at(1000, "stop")
    lab.at(1030, "stop")
    assert lab.run()["cycles_missed_max"] is None
    lab.wait(60)
    assert lab.resume()["cause"] == "speed_unseen"
    with Campaign(lab.campaign) as campaign:
        assert life(review.reject(campaign, "A1").summary()) == ("stopped", lab.turns, 0)


def test_turns_between_two_blocks_widen_the_range_since_they_may_have_had_no_load(bench_top):
    lab = bench_top("switch", "life=3000")
    lab.at(1000, "stop")
    lab.run()
    lab.cable.board._rig.machine.turns += 7
    lab.wait(5)
    assert life(lab.resume()) == ("failure", 2993, 7)


def test_a_recorder_that_leaves_does_not_pass_for_one_at_work(bench_top):
    lab = bench_top("switch")
    lab.at(100, "detach")
    assert lab.run()["reason"].startswith("unfinished")


def test_a_one_sensor_run_that_ended_unwatched_is_suspected_and_in_no_fit(bench_top):
    lab = bench_top("built", "life=3000,off_after_break_s=20")
    lab.at(1000, "kill")
    lab.run()
    lab.wait(200)
    result = lab.resume()
    assert (result["outcome"], result["cause"]) == ("suspected_break", "speed_unseen")
    assert_holds(result, 3000, within=3600)
    assert not sn_points(lab.campaign).points
