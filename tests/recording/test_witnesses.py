"""The speed, the switch and the two shafts, where they disagree. The truth is the simulated shaft's."""

import re
import tomllib

import pytest
from bench_top import BenchTop

from rigs import RIGS, assert_holds
from rotabend import RigError
from rotabend.campaign import review
from rotabend.campaign.events import Alarm, Event
from rotabend.campaign.store import Campaign
from rotabend.control import connect
from rotabend.device.protocol import frame
from rotabend.recording.resume_state import ResumeState
from rotabend.rig.settings import parse_rig

RELAY = '[motor]\nrelay = "active-high"\ncoast_down_s = 4\n'
SWITCH = "[sensors]\nbreak_switch = true\n"
INVERTER = "variable_speed = true\nstart_within_s = 10\n"
RIG_FILES = {
    "both": f"{RELAY}{SWITCH}driven_shaft = true\n",
    "inverter": f"{RELAY}{INVERTER}{SWITCH}",
    "inverter, two marks": f"{RELAY}{INVERTER}{SWITCH}marks_per_turn = 2\n",
    "inverter, far": f"{RELAY}{INVERTER}[sensors]\ndriven_shaft = true\n",
    "inverter by hand": f"[motor]\n{INVERTER}{SWITCH}",
    "slow start": f"{RELAY}start_within_s = 10\n{SWITCH}",
    "long coast": f'[motor]\nrelay = "active-high"\ncoast_down_s = 90\n{SWITCH}',
}


@pytest.fixture
def bench(tmp_path, monkeypatch):
    def make(rig, scenario=""):
        if rig not in RIG_FILES:
            return BenchTop(tmp_path, monkeypatch, rig, scenario)
        settings = parse_rig(tomllib.loads(RIG_FILES[rig]), rig)
        monkeypatch.setitem(RIGS, "switch", settings)
        lab = BenchTop(tmp_path, monkeypatch, "switch", scenario)
        lab.rig = settings
        return lab

    return make


def rewrite(lab, change):
    """Have `change` alter the fields of each line from the board."""

    def line(match):
        kind, *words = match[1].decode().split()
        fields = dict(word.split("=") for word in words)
        change(fields)
        return frame(" ".join([kind, *(f"{key}={value}" for key, value in fields.items())]))

    lab.cable.incoming = lambda data: re.sub(rb"\$(.*)\*....\n", line, data)


def as_old_firmware(fields):
    fields.pop("variable", None)
    fields.pop("lost", None)


def life(result):
    return result["outcome"], result["cycles"], result["cycles_missed_max"]


def alarms(lab):
    return {alarm.code for live in lab.lives for alarm in live.alarms}


def reviewed(lab, action, *arguments):
    with Campaign(lab.campaign) as campaign:
        return action(campaign, "A1", *arguments).summary()


@pytest.mark.parametrize(
    ("times", "first", "last"),
    [(2, 600, 3000), (3, 600, 3000), (2, 0, 3000), (2, 600, 1500), (2, 2940, 3000)],
)
@pytest.mark.slow
def test_old_firmware_that_skips_turns_gets_an_alarm_and_a_true_range(bench, times, first, last):
    def skip_turns(fields):
        as_old_firmware(fields)
        if "total" not in fields:
            return
        for key in ("at", "whole", "total"):
            turns = int(fields[key])
            locked = max(min(turns, last) - first, 0)
            fields[key] = turns - locked + locked // times
        if first < turns < last:  # the last counted turn is not the last turn
            fields["edge_us"] = max(int(fields["edge_us"]) - round(locked % times * 60e6 / 3450), 0)

    lab = bench("switch", "life=3000")
    rewrite(lab, skip_turns)
    result = lab.run()
    assert result["outcome"] == "failure"
    assert_holds(result, 3000, within=3000 - result["cycles"] + 0.05 * (last - first) + 60)
    assert f"one turn in {times}" in result["reason"]
    first_alarm = next(live for live in lab.lives if live.has_alarm(Alarm.COUNT_IN_DOUBT))
    assert first_alarm.elapsed_s < first / 57.5 + 6


def test_turns_that_a_blind_spell_hid_do_not_pay_for_those_skipped_after_it(bench):
    def skip_turns(fields):
        if int(fields.get("total", 0)) > 600:
            locked = int(fields["total"]) - 600
            fields["edge_us"] = int(fields["edge_us"]) - round(locked % 2 * 60e6 / 3450)
            for key in ("at", "whole", "total"):
                fields[key] = min(int(fields[key]), 600) + max(int(fields[key]) - 600, 0) // 2

    lab = bench("switch", "blind=600,blind_s=0.9,life=950")
    rewrite(lab, skip_turns)
    assert_holds(lab.run(), 950, within=260)


@pytest.mark.parametrize("rpm", [1725, 1150])
def test_a_motor_that_really_is_that_slow_runs_to_its_end_with_an_alarm(bench, rpm):
    lab = bench("switch", f"life=1500,rpm={rpm}")
    result = lab.run()
    assert (result["outcome"], result["cycles"], alarms(lab)) == ("failure", 1500, {Alarm.COUNT_IN_DOUBT})
    assert result["cycles"] + result["cycles_missed_max"] == pytest.approx(1500 * 3450 / rpm * 1.05, rel=0.05)


def test_a_ramp_or_a_coast_down_through_half_speed_is_no_sign_of_it(bench):
    lab = bench("long coast", "spin_up_s=60,coast_s=80,power_cut=3000")
    assert life(lab.run()) == ("interrupted", lab.turns, 0)
    assert not lab.events("missed")
    assert not any(event.text.code is Event.TURNS_MAY_HIDE for event in lab.events("speed"))


@pytest.mark.parametrize("rig", ["inverter", "inverter, two marks", "inverter, far", "inverter by hand"])
@pytest.mark.parametrize(("rpm", "new_rpm"), [(1725, 1150), (1150, 3400), (3400, 400)])
@pytest.mark.slow
def test_a_declared_inverter_starts_slowly_and_changes_its_speed(bench, rig, rpm, new_rpm):
    lab = bench(rig, f"life=2500,rpm={rpm},start_delay_s=6,spin_up_s=30,new_speed=1500,new_rpm={new_rpm}")
    assert life(lab.run()) == ("failure", 2500, 0)
    assert alarms(lab) <= {Alarm.SWITCH_OFF}
    assert not lab.events("speed")
    late = [sample for sample in lab.samples() if 2400 < sample.cycles < 2490]
    assert late
    assert all(sample.motor_on for sample in late)
    live = next(live for live in lab.lives if live.cycles > 2400)
    assert live.seconds_left == pytest.approx((100_000 - live.cycles) * 60 / new_rpm, rel=0.01)


def test_an_inverter_that_is_stopped_in_its_ramp_has_an_exact_count(bench):
    lab = bench("inverter, two marks", "spin_up_s=60")
    lab.at(100, "stop")
    assert life(lab.run()) == ("stopped", lab.turns, 0)


def test_a_slow_inverter_with_no_relay_runs_on_through_a_reset(bench):
    lab = bench("inverter by hand", "life=900,rpm=700,reset=300")
    result = lab.run()
    assert (result["outcome"], len(result["blocks"]), len(lab.events("restart"))) == ("failure", 1, 1)
    assert_holds(result, 900, within=200)


def test_a_gap_in_the_log_counts_in_the_duration_at_the_speed_that_was_set(bench):
    lab = bench("inverter", "life=2000,new_speed=500,new_rpm=600")
    lab.at(1000, "kill")
    lab.run()
    lab.wait(200)
    lab.resume()
    assert lab.stored().duration_s == pytest.approx(500 / 57.5 + 1500 / 10, abs=10)


def test_a_sensor_that_is_blind_through_a_long_start_has_all_of_it_in_the_range(bench):
    lab = bench("slow start", "blind=0")
    result = lab.run()
    lab.wait(5)
    assert lab.turns > 550
    assert_holds(result, lab.turns, within=900)


@pytest.mark.parametrize("rig", ["inverter", "slow start"])
def test_old_firmware_is_refused_what_it_would_ignore(bench, rig):
    lab = bench(rig)
    rewrite(lab, as_old_firmware)
    with pytest.raises(RigError, match="Update it"):
        lab.run()
    assert (lab.turns, lab.campaign.exists()) == (0, False)


def test_a_speed_after_the_break_changes_nothing(bench):
    def keep_judging(fields):
        """As firmware 0.2.0 does."""
        if "peak" in fields and lab.turns > 620:
            fields["peak"] = fields["odd"] = 4450

    lab = bench("by hand", "life=600,rise_rpm=1000")
    rewrite(lab, keep_judging)
    result = lab.run()
    assert (life(result), result["reason"]) == (("failure", 600, 0), "the break switch opened")


def test_a_speed_that_becomes_odd_puts_only_the_later_cycles_in_doubt(bench):
    lab = bench("switch", "new_speed=20000,new_rpm=4500")
    result = lab.run()
    assert (result["cause"], result["cycles"] > 20_000) == ("speed", True)
    assert_holds(result, lab.turns, within=150)


def test_a_motor_that_gains_much_at_the_break_keeps_its_life_with_one_sensor(bench):
    lab = bench("built", "life=5000,rise_rpm=1000")
    result = lab.run()
    if result["outcome"] != "suspected_break":
        result = reviewed(lab, review.correct, "failure", None)
    slack = result["cycles_within"]
    assert 4700 < result["cycles"] <= 5000 + slack
    assert 5000 - slack <= result["cycles"] + result["cycles_missed_max"] < 5600


@pytest.mark.parametrize(
    ("fault", "alarm", "event", "missed", "proof_turns"),
    [
        ("far_blind", Alarm.FAR_SENSOR, Event.FAR_SENSOR_LOST, 0, 200),
        ("blind", Alarm.NEAR_SENSOR, Event.NEAR_SENSOR_LOST, 1, 0),
    ],
)
def test_a_lost_sensor_is_an_alarm_while_it_lasts_and_no_stop(
    bench, fault, alarm, event, missed, proof_turns
):
    lab = bench("both", f"life=2000,{fault}=500,blind_s=10")
    result = lab.run()
    assert (life(result), result["reason"]) == (("failure", 2000, missed), "the break switch opened")
    alarmed = [live.cycles for live in lab.lives if live.has_alarm(alarm)]
    assert (min(alarmed), max(alarmed)) == (
        pytest.approx(520, abs=50),
        pytest.approx(1075 + proof_turns, abs=50),
    )
    assert [each.text.code for each in lab.events("sensor")] == [event, Event.SENSORS_AGREE]


def test_the_far_shaft_shows_no_specimen_whole_while_it_alone_is_counted(bench):
    lab = bench("far", "blind=500,blind_s=60")
    lab.at(1500, "stop")
    lab.at(1510, "stop")  # which saves at once, while it still leads
    result = lab.run()
    assert 450 < result["cycles"] <= 500
    assert result["cycles"] + result["cycles_missed_max"] >= lab.turns


def test_a_run_out_that_the_far_shaft_disputes_says_so_and_can_be_corrected_to_a_true_range(bench):
    lab = bench("both", "far_blind=500")  # as if it broke there, and the switch stuck
    result = lab.run(runout=2000)
    assert (life(result), "far shaft was not followed" in result["reason"]) == (("runout", 2000, 0), True)
    assert_holds(reviewed(lab, review.correct, "failure", None), 500, within=1600)


def test_old_firmware_is_not_told_of_a_far_sensor_beside_a_switch(bench):
    lab = bench("both", "life=1000,far_blind=300")
    rewrite(lab, as_old_firmware)
    lab.at(100, "load")  # which sends SETUP again
    result = lab.run(later=True)
    assert (result["cause"], alarms(lab)) == ("break_switch", set())


def test_a_break_that_the_closed_switch_denies_is_only_suspected(bench):
    def break_far(fields):
        if fields.get("cause") == "stall":
            fields.update(cause="break_far", at=300)

    lab = bench("both", "power_cut=300")
    rewrite(lab, break_far)
    result = lab.run()
    assert (result["outcome"], "switch stayed closed" in result["reason"]) == ("suspected_break", True)


@pytest.mark.slow
def test_a_keyway_leaves_a_few_lines_in_an_hour_and_no_alarm(bench):
    def keyway(fields):
        if "extra" in fields:
            fields["extra"] = fields["total"]

    lab = bench("switch", "life=207000")
    rewrite(lab, keyway)
    assert life(lab.run(runout=None)) == ("failure", 207_000, 0)
    assert (len(lab.events("extra")) <= 8, alarms(lab)) == (True, set())
    assert sum(event.text.values["count"] for event in lab.events("extra")) == lab.turns


def test_switching_off_at_an_alarm_is_no_power_cut(bench):
    lab = bench("built", "life=3000,off_after_break_s=30")
    assert lab.run()["outcome"] == "suspected_break"
    result = reviewed(lab, review.reject)
    assert life(result) == ("stopped", lab.turns, 0)
    assert not any("power cut" in event.text for event in lab.events("stop") + lab.events("review"))


def test_a_slow_disk_at_the_start_does_not_stretch_the_time_of_an_outage(bench, monkeypatch):
    def slow_campaign(*arguments, **options):
        until_s = lab.cable.clock_s() + 2.5
        while lab.cable.clock_s() < until_s:
            waiting.append(lab.cable.board.read())
        return Campaign(*arguments, **options)

    def with_the_lines_that_waited(data):
        data = b"".join(waiting) + data
        waiting.clear()
        return data

    waiting = []
    lab = bench("by hand", "outage=500,outage_s=20,life=2500")
    lab.cable.incoming = with_the_lines_that_waited
    monkeypatch.setattr(connect, "Campaign", slow_campaign)
    assert_holds(lab.run(), 2500, within=1400)
    (gap,) = lab.events("gap")
    assert gap.text.values["span"] == pytest.approx(20, abs=1)


def test_a_state_that_has_the_pace_of_version_0_2_0_still_loads(bench):
    link = bench("switch").cable
    stored = ResumeState().dump(link)
    stored["timeline"] |= {"elapsed_s": 7.0, "pace": 2.5, "lap_s": 1.0, "lap_by_pc_s": 0.4}
    del stored["part_speed"]
    assert ResumeState.load(stored, link).timeline.elapsed_s == 7
