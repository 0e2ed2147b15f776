"""The rig as built, through the recorder: what wakes people, what is kept quietly, and what is proposed."""

import io
import math
import re

import pytest

from rigs import assert_holds
from rotabend.campaign import review
from rotabend.campaign.events import Alarm
from rotabend.campaign.store import Campaign
from rotabend.cli.ask_broken import ask_whether_broken
from rotabend.device.protocol import frame
from rotabend.rig.settings import changed
from rotabend.simulator.link import open_simulator


def woken(lab):
    return any(live.has_alarm(Alarm.LOOK_AT_SPECIMEN) for live in lab.lives)


def reviewed(lab, action, *arguments):
    with Campaign(lab.campaign) as campaign:
        return action(campaign, "A1", *arguments).summary()


def assert_places(result, life, widest=90):
    least = result["cycles"] - result["cycles_within"]
    most = result["cycles"] + result["cycles_missed_max"] + result["cycles_within"]
    assert least <= life <= most <= least + widest, result


def mains_step(lab, rpm):
    """It comes with the next status, so its true turn is kept in `lab.step_turns`."""
    machine = lab.cable.board._rig.machine
    lab.step_turns = []

    def step():
        machine.nominal += rpm / 60
        lab.step_turns.append(lab.turns)

    return step


def test_a_clean_run_is_a_plain_runout(bench_top):
    lab = bench_top("built")
    result = lab.run(runout=3000)
    assert (result["outcome"], result["cycles"], result["cycles_missed_max"]) == ("runout", 3000, 0)
    # If it is broken after all, nothing says when.
    assert_places(reviewed(lab, review.correct, "failure", None), 1500, widest=6000)


@pytest.mark.parametrize(
    ("after", "cause", "wakes"),
    [
        ("rise_rpm=3", "speed_rise", False),
        ("rise_rpm=-3", "speed_fall", False),
        ("rise_rpm=-10", "speed_fall", True),
        ("rise_rpm=-30,unsteady_rpm=4", "speed_fall", True),
        ("rise_rpm=30,unsteady_rpm=2", "speed_rise", True),
        ("rise_rpm=690", "speed_rise", True),
    ],
)
@pytest.mark.slow
def test_a_broken_specimen_is_never_a_silent_runout(bench_top, after, cause, wakes):
    lab = bench_top("built", f"life=1000,off_after_break_s=70,{after}")
    result = lab.run(runout=3600)
    assert (result["outcome"], result["cause"], woken(lab)) == ("suspected_break", cause, wakes)
    assert_places(reviewed(lab, review.confirm), 1000)
    assert reviewed(lab, review.reject)["outcome"] == "runout"


def test_turns_that_may_have_been_missed_are_no_speed(bench_top):
    lab = bench_top("built", "life=1200,off_after_break_s=15")

    def with_a_glint(match):
        text = match[1].decode()
        if (total := re.search(r"total=(\d+)", text)) and "missed=0" in text:
            text = text.replace("missed=0", f"missed={min(max(int(total[1]) - 430, 0) // 8, 6)}")
        return frame(text)

    lab.cable.incoming = lambda data: re.sub(rb"\$(.*)\*....\n", with_a_glint, data)
    result = lab.run()
    assert result["cycles_missed_max"] == 6
    assert_places(result, 1200)
    assert [each["cause"] for each in result["break_moments"] if each["chance"] > 0.001] == ["speed_rise"]


def test_small_steps_outlive_their_recorder_and_the_break_is_still_proposed(bench_top):
    lab = bench_top("built", "life=4000,rise_rpm=15,off_after_break_s=15")
    lab.at(800, mains_step(lab, 4))
    lab.at(2000, "kill")
    lab.run()
    assert not woken(lab)
    result = lab.resume()
    assert_places(result, 4000)
    assert result["break_moments"][1]["cycles"] == pytest.approx(800, abs=30)
    assert_places(reviewed(lab, review.broke_at_moment, 2), lab.step_turns[0])


def test_a_dismissed_alarm_stays_among_the_others(bench_top):
    lab = bench_top("built", "life=3000,rise_rpm=-5,off_after_break_s=15")
    lab.at(800, mains_step(lab, 30))
    lab.at(2000, "dismiss")
    result = lab.run()
    assert_places(result, 3000)
    [dismissed] = [each for each in result["break_moments"] if each["alarm"]]
    assert dismissed["dismissed"] and dismissed["cycles"] == pytest.approx(800, abs=30)


@pytest.mark.parametrize(("pressed_at", "heeded"), [(700, False), (1300, True), (2500, True)])
def test_it_broke_is_heeded_from_the_first_sign_with_no_alarm(bench_top, pressed_at, heeded):
    lab = bench_top("built", "life=1000,rise_rpm=4,off_after_break_s=40")
    lab.at(pressed_at, "broke")
    assert_places(lab.run(), 1000)
    assert (lab.recorder.seen_broken, woken(lab)) == (heeded, False)


@pytest.mark.parametrize(("rise_rpm", "ending"), [(5, "runout"), (20, "precaution")])
def test_only_an_alarm_stops_the_motor(bench_top, rise_rpm, ending):
    lab = bench_top("built")
    lab.rig = changed(
        lab.rig, {("motor", "relay"): "active-high", ("motor", "stop_at_suspected_break"): True}
    )
    lab.cable.board = open_simulator(
        f"sim:life=1000,rise_rpm={rise_rpm}", lab.rig, stress_mpa=100, specimen="A1", speed=math.inf
    )
    assert lab.run(runout=3000)["outcome"] == "suspected_break"
    assert lab.stored().blocks[-1].if_unbroken.cause == ending


def test_a_changed_speed_is_dismissed_and_the_run_goes_on_to_its_runout(bench_top):
    lab = bench_top("built", "rpm=2000,new_speed=600,new_rpm=2600,spin_up_s=30")
    lab.rig = changed(lab.rig, {("motor", "variable_speed"): True})
    lab.at(2000, "dismiss")
    result = lab.run(runout=3000)
    assert woken(lab)
    assert (result["outcome"], result["cycles"], result["cycles_missed_max"]) == ("runout", 3000, 0)


@pytest.mark.parametrize("rise_rpm", [4, 6, 20])
@pytest.mark.slow
def test_a_changed_speed_that_nobody_dismissed_does_not_outweigh_a_later_break(bench_top, rise_rpm):
    lab = bench_top("built", f"rpm=1850,new_speed=1000,new_rpm=2400,life=3500,rise_rpm={rise_rpm}")
    lab.rig = changed(lab.rig, {("motor", "variable_speed"): True})
    result = lab.run(runout=5000)
    assert result["outcome"] == "suspected_break"
    assert_holds(result, 3500, within=2600)


@pytest.mark.parametrize(
    ("typed", "outcome"),
    [("y\n", "failure"), ("what\nn\n", "runout"), ("\n", "suspected_break"), ("", "suspected_break")],
)
def test_the_terminal_asks_whether_it_is_broken(bench_top, monkeypatch, typed, outcome):
    lab = bench_top("built", "life=700,rise_rpm=4")
    lab.run(runout=1200)
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    assert ask_whether_broken(lab.campaign, lab.stored()).outcome == lab.stored().outcome == outcome


def test_show_lists_the_moments_and_review_takes_one(bench_top, cli):
    lab = bench_top("built", "life=2500,rise_rpm=5,off_after_break_s=15")
    lab.at(800, mains_step(lab, 5))
    result = lab.run()
    assert "other likely moments" in result["reason"]
    assert result["cycles"] <= lab.step_turns[0] and result["cycles"] + result["cycles_missed_max"] >= 2500
    shown = cli("show", lab.campaign, "--specimen", "A1").stdout
    number, cycles = re.search(
        r"^ *(\d) +2\s(\d\d\d) ± \d+ +\d+ +the speed rose", shown, re.MULTILINE
    ).groups()
    line = ("review", lab.campaign, "confirm", "--specimen", "A1", "--moment")
    assert cli(*line, 99).status == cli(*line, 1, "--cycles", 5).status == 2
    done = cli(*line, number, "--json").json
    assert (done["outcome"], done["cause"], done["cycles"]) == ("failure", "confirmed", 2000 + int(cycles))
    assert_places(done, 2500)
    reviewed(lab, review.undo)
    typed = reviewed(lab, review.confirm, 2510)
    assert (typed["cycles"], typed["cycles_missed_max"]) == (2510, 0)


def test_a_halt_after_a_quiet_step_may_be_a_switch_off(bench_top):
    result = bench_top("built", "life=6000,rise_rpm=-5,off_after_break_s=60").run()
    assert result["outcome"] == "suspected_break"
    assert result["reason"].endswith("a switch-off, a power cut or a stall")
