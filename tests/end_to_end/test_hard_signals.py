"""Light, motors and mains as physics has them. Each case once gave a wrong life, or stopped a sound test."""

import pytest

from rigs import Lab, assert_holds
from rotabend.campaign import review
from rotabend.campaign.causes import Remark
from rotabend.campaign.events import Alarm, Event
from rotabend.campaign.records import Specimen
from rotabend.campaign.shaft import ShaftState, shaft_of
from rotabend.campaign.store import Campaign
from rotabend.control.connect import start_run
from rotabend.recording.load import Load
from rotabend.rig.settings import parse_rig
from simavr.stepped import SteppedRig
from simavr.trials import TIGHT_TURNS
from simavr.uno import SimulatedUno

MOTOR = {"rpm": 3525, "spin_up_s": 0.3, "bursts": True}
KEYWAY = {"mark_ma": 1.5, "glint_ma": 1.5, "glint": -1}
WEAK_MARK = {"mark_ma": 0.31, "vibration": 0.2}
FADING_MARK = {"mark_ma": 1, "dust": 100, "dust_share": 0.31, "vibration": 0.2}
SWITCH = {"break_switch": True}
FAR = {"driven_shaft": True}


def run_command(cli, lab, **scenario):
    """`rotabend run`, on the firmware's binary. It runs by the clock, so its noise differs each time."""
    with SimulatedUno(lab.rig, speed=12, **MOTOR, **scenario) as uno:
        return cli(*lab.run_line(uno.port)).json


def test_run_gives_the_life_through_a_keyway(cli, tmp_path):
    result = run_command(cli, Lab(tmp_path, "switch"), life=300, glint_at=0.4, **KEYWAY)
    assert result["outcome"] == "failure"
    assert_holds(result, 300, within=TIGHT_TURNS)


def test_run_gives_the_life_through_a_mark_that_fades_under_vibration(cli, tmp_path):
    result = run_command(cli, Lab(tmp_path, "switch"), life=500, **FADING_MARK)
    assert result["outcome"] == "failure"
    assert_holds(result, 500, within=TIGHT_TURNS)


def test_run_gives_the_life_with_one_sensor_and_a_stub_that_rubs(cli, tmp_path):
    lab = Lab(tmp_path, "built")
    stub = {"rise_rpm": -30, "rubbing_rpm": 3, "off_after_break_s": 12}
    assert run_command(cli, lab, life=700, mark_ma=1, **stub)["outcome"] == "suspected_break"
    result = cli("review", lab.campaign, "confirm", "--specimen", "A1", "--json").json
    assert result["outcome"] == "failure"
    assert_states(result["cycles"], result["cycles_missed_max"], result["cycles_within"], 700, widest=120)


def assert_states(cycles, missed, within, life, widest):
    assert cycles - within <= life <= cycles + missed + within
    assert missed + 2 * within <= widest


def record(*arguments, **scenario):
    run, screens = record_run(*arguments, **scenario)
    return run.verdict, screens


def record_run(tmp_path, sensors, motor=(), runout=10**7, **scenario):
    """The run and every live state, on the firmware's sources in simulated time."""
    settings = {"motor": {"relay": "active-high", "coast_down_s": 4, **dict(motor)}, "sensors": sensors}
    rig = parse_rig(settings, "the rig")
    screens = []
    with (
        SteppedRig(rig, native=True, read_s=0.1, longest_s=120, **MOTOR | scenario) as world,
        start_run(
            world.name, tmp_path / "a.rotabend", Specimen("A1", 6), Load(rig, 6, 5, runout=runout)
        ) as recorder,
    ):
        return recorder.record(screens.append), screens


def assert_failure(verdict, life, widest=TIGHT_TURNS):
    assert verdict.outcome == "failure", verdict
    assert_states(*verdict.count, verdict.cycles_within, life, widest)


@pytest.mark.parametrize("vibration_hz", [19.6, 29.4, 88, 120])
def test_a_mark_that_fades_under_vibration_loses_no_turns(tmp_path, vibration_hz):
    verdict, _ = record(tmp_path, SWITCH, life=600, vibration_hz=vibration_hz, **FADING_MARK)
    assert_failure(verdict, 600)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("vibration_hz", [19.6, 29.4, 88, 120])
def test_a_mark_that_is_weak_from_the_start_leaves_a_tight_range(tmp_path, vibration_hz, seed):
    verdict, _ = record(tmp_path, SWITCH, life=600, vibration_hz=vibration_hz, seed=seed, **WEAK_MARK)
    assert_failure(verdict, 600)


@pytest.mark.parametrize("relay", ["active-high", "none"])
@pytest.mark.parametrize(("seed", "spin_up_s"), [(1, 0.1), (2, 0.2), (3, 0.3), (4, 0.4), (5, 0.5)])
@pytest.mark.parametrize("light", [{"mark_ma": 1}, KEYWAY | {"glint_at": 0.4}], ids=["mark", "keyway"])
def test_a_start_among_bursts_is_exact(tmp_path, light, seed, spin_up_s, relay):
    start = {"seed": seed, "spin_up_s": spin_up_s, "start_turns": 0.55 + seed / 20}
    verdict, _ = record(tmp_path, SWITCH, {"relay": relay}, life=60, off_after_break_s=1, **start, **light)
    # Beside a keyway, whether so quick a start is exact depends on where its bursts happen to fall.
    assert_failure(verdict, 60, widest=8 if "glint" in light and spin_up_s <= 0.2 else 0)


ONE_TOO_MANY = pytest.mark.xfail(strict=True, reason="a mark of the start is taken for a turn")


@pytest.mark.parametrize("seed", [*range(6), pytest.param(6, marks=ONE_TOO_MANY)])
def test_uneven_marks_that_are_named_as_one_are_counted_by_one_of_them(tmp_path, seed):
    coupling = {"angles": (0, 0.3, 0.62), "duty": 0.1, "noise": "harsh", "coast_s": 0.4}
    usual_motor = {"rpm": 3450, "spin_up_s": 0.5, "bursts": False}
    verdict, _ = record(tmp_path, SWITCH, life=100, seed=seed, **coupling, **usual_motor)
    assert_failure(verdict, 100, widest=32)  # the half second of the start


@pytest.mark.parametrize(("glint_at", "glint_share"), [(0.3, 1), (0.5, 1), (0.95, 1), (0.9, 0.05)])
def test_a_glint_that_grows_in_mid_run_changes_nothing(tmp_path, glint_at, glint_share):
    glint = {"glint": 100, "glint_grows_s": 1, "glint_at": glint_at, "glint_share": glint_share}
    verdict, _ = record(tmp_path, SWITCH, life=400, **KEYWAY | glint)
    assert_failure(verdict, 400, widest=0)


EARLY_FAR_EDGE = {"far_glint": 100, "glint_at": 0.95, "glint_share": 0.2, "far_start_turns": 0.52}


@pytest.mark.parametrize("sensors", [SWITCH | FAR, FAR], ids=["with a switch", "alone"])
@pytest.mark.parametrize(
    "trouble", [EARLY_FAR_EDGE, {"far_glint": 100}, {"slip": 100}], ids=["early edge", "glint", "slip"]
)
def test_trouble_at_the_far_sensor_is_no_break(tmp_path, sensors, trouble):
    verdict, _ = record(tmp_path, sensors, life=500, **trouble)
    assert_failure(verdict, 500)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_weak_far_mark_beside_a_keyway_is_no_break(tmp_path, seed):
    light = {"mark_ma": 0.36, "vibration": 0.2, "vibration_hz": 21.5, "random_vibration": 0.08, "duty": 0.2}
    keyway = {"far_glint": -1, "glint_at": 0.26, "glint_ma": 1}
    verdict, _ = record(tmp_path, FAR, runout=1500, seed=seed, **light, **keyway)
    assert verdict.outcome == "runout"


def test_a_jog_before_the_start_is_in_the_range(tmp_path):
    rig = parse_rig({"sensors": SWITCH}, "the rig")
    start = {"start_turns": 0.21, "torque_gain": -0.39, "coast_s": 1.1, "on_after_start_s": None}
    with (
        SteppedRig(rig, native=True, read_s=0.1, life=200, off_after_break_s=1, **MOTOR, **start) as world,
        start_run(world.name, tmp_path / "a.rotabend", Specimen("A1", 6), Load(rig, 6, 5)) as recorder,
    ):
        for at_s, event in [(0.5, "motor_on"), (0.58, "motor_off"), (1.3, "motor_on")]:
            world.after(at_s, lambda event=event: world.do(event))
        assert_failure(recorder.record().verdict, 200, widest=80)


def test_a_blind_far_sensor_stops_nothing_while_the_switch_is_closed(tmp_path):
    verdict, _ = record(tmp_path, SWITCH | FAR, life=500, far_blind=100)
    assert_failure(verdict, 500, widest=0)


@pytest.mark.parametrize("blind_s", [3, None], ids=["for a while", "for good"])
def test_the_far_shaft_is_counted_while_the_near_sensor_is_blind(tmp_path, blind_s):
    verdict, _ = record(tmp_path, SWITCH | FAR, life=600, blind=150, blind_s=blind_s)
    assert_failure(verdict, 600)


@pytest.mark.parametrize("rise_rpm", [-60, -10, 10, 60])
def test_the_far_shaft_places_a_break_within_what_it_states(tmp_path, rise_rpm):
    verdict, _ = record(tmp_path, FAR, life=200, rise_rpm=rise_rpm, far_tau_s=2)
    assert_failure(verdict, 200, widest=6)
    assert verdict.cycles_within == 3


def test_a_race_after_the_break_leaves_the_life_exact(tmp_path):
    verdict, _ = record(tmp_path, SWITCH, {"relay": "none"}, life=300, rise_rpm=1200, off_after_break_s=4)
    assert_failure(verdict, 300, widest=0)


def test_a_slow_start_of_a_declared_inverter_raises_no_alarm(tmp_path):
    motor = {"variable_speed": True, "start_within_s": 15}
    start = {"rpm": 1400, "start_delay_s": 2.5, "spin_up_s": 45, "angles": (0, 1 / 3, 2 / 3)}
    verdict, screens = record(tmp_path, SWITCH | {"marks_per_turn": 3}, motor, life=150, **start)
    assert_failure(verdict, 150)
    reasons = [alarm.values.get("reason") for live in screens for alarm in live.alarms]
    assert Remark.NO_RHYTHM not in [reason.code for reason in reasons if reason]


@pytest.mark.parametrize("relay", ["active-high", "none"])
@pytest.mark.parametrize("sensors", [FAR, FAR | SWITCH], ids=["far", "both"])
def test_a_far_shaft_that_halts_does_not_show_the_motor_at_rest(tmp_path, sensors, relay):
    motor = {"relay": relay, "coast_down_s": 30}
    run, _ = record_run(tmp_path, sensors, motor, blind=300, life=600, coast_s=20, off_after_break_s=60)
    assert run.verdict.outcome == ("failure" if "break_switch" in sensors else "interrupted")
    assert shaft_of(run, run.live.time_s) is not ShaftState.AT_REST


@pytest.mark.parametrize("far_tau_s", [0.3, 2, 5])
def test_a_break_behind_a_stuck_switch_is_in_the_corrected_range(tmp_path, far_tau_s):
    run, _ = record_run(tmp_path, SWITCH | FAR, runout=2000, life=600, switch_close=600, far_tau_s=far_tau_s)
    assert run.verdict.reason.part_with(Remark.FAR_LOST)
    with Campaign(tmp_path / "a.rotabend") as campaign:
        assert Event.SENSORS_AGREE not in [event.text.code for event in campaign.events("A1")]
        corrected = review.correct(campaign, "A1", "failure", None).verdict
    assert 450 <= corrected.cycles <= 600


@pytest.mark.parametrize("sensors", [SWITCH | FAR, FAR], ids=["with a switch", "alone"])
@pytest.mark.parametrize(("slip_share", "alarm"), [(0, False), (0.02, True), (0.1, True)])
def test_a_chuck_that_slips_raises_an_alarm(tmp_path, sensors, slip_share, alarm):
    _, screens = record_run(tmp_path, sensors, runout=1200, slip=300, slip_share=slip_share, **WEAK_MARK)
    assert any(live.has_alarm(Alarm.FAR_SENSOR) for live in screens) is alarm


@pytest.mark.parametrize("slip_share", [0.07, 0.1])
def test_a_chuck_that_begins_to_slip_is_no_failure(tmp_path, slip_share):
    run, _ = record_run(tmp_path, FAR, runout=600, slip=300, slip_share=slip_share)
    assert run.verdict.outcome != "failure"


@pytest.mark.parametrize("slip_share", [0.03, 0.05, 0.06])
@pytest.mark.parametrize("life", [200, 320])
def test_a_break_behind_a_slipping_chuck_is_in_the_range(tmp_path, slip_share, life):
    verdict, _ = record(tmp_path, FAR, life=life, slip=100, slip_share=slip_share)
    assert_states(*verdict.count, verdict.cycles_within, life, widest=life)


@pytest.mark.parametrize("life", [295, 297, 298])
def test_a_break_just_short_of_the_limit_is_no_run_out(tmp_path, life):
    run, _ = record_run(tmp_path, FAR, runout=300, life=life, far_tau_s=2)
    assert run.verdict.outcome == "failure"
