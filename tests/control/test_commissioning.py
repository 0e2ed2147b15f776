"""The guided set-up's steps, on the real firmware under simavr and on the stand-in."""

import math

import numpy as np
import pytest

from rigs import RIGS
from rotabend.campaign.shaft import ShaftState
from rotabend.control.commissioning import guide as guide_module
from rotabend.control.commissioning.guide import PRACTICE_RIG, Guide
from rotabend.control.commissioning.hand_turn import HandTurnCheck, count_marks
from rotabend.control.commissioning.rise import FEWEST_RUNS, MOST_RUNS, compare_runs
from rotabend.control.commissioning.steps import PLANS
from rotabend.control.held_run import UnfetchedResultError
from rotabend.device.protocol import Parser, frame
from rotabend.errors import InputError
from rotabend.recording.board_setup import setup_arguments
from rotabend.rig.doubts import unit_doubts
from rotabend.rig.file import load_rig, save_rig
from rotabend.rig.settings import Rig, changed
from rotabend.rig.setup_record import Step
from rotabend.rig.setup_text import setup_text
from rotabend.simulator import link as simulated_link
from rotabend.simulator.rig import Hand
from simavr.couplings import HALF_RIM_TAPE, SOCKET_SCREW, TWO_SET_SCREWS
from simavr.stepped import SteppedRig

pytestmark = pytest.mark.slow


@pytest.fixture
def on_firmware(monkeypatch):
    """A guide that knows nothing of the rig, but for `known`."""
    opened = []

    def start(rig, known=None, **scenario):
        world = SteppedRig(RIGS[rig], **{"noise": "harsh", "on_after_start_s": 1} | scenario).__enter__()
        opened.append(world)
        monkeypatch.setattr(guide_module, "SerialLink", lambda _: world._opened())
        monkeypatch.setattr(guide_module.time, "sleep", world.wait)
        guide = Guide(known or Rig())
        guide.connect("COM7")
        return guide, world

    yield start
    for world in opened:
        world.__exit__()


def listen(guide, world, seconds, until=lambda view: False):
    end_s = world.clock_s() + seconds
    while world.clock_s() < end_s and not until(guide.view()):
        guide.listen()
    return guide.view()


def advice(view):
    return [finding.advice for finding in view.findings if finding.advice]


@pytest.mark.parametrize("resets", [False, True])
def test_it_finds_out_whether_opening_the_port_resets_the_board(on_firmware, resets):
    guide, world = on_firmware("built")
    world.resets_on_open = resets
    guide.connect("COM7")
    assert (guide.view().done, len(advice(guide.view()))) == (True, resets)


@pytest.mark.parametrize(
    ("coupling", "marks"),
    [
        ({"mark": "high"}, 1),
        (SOCKET_SCREW | {"duty": 0.1}, 1),
        (HALF_RIM_TAPE, 1),
        (TWO_SET_SCREWS, 2),
        ({"angles": tuple(number / 6 for number in range(6)), "duty": 0.04}, 6),
    ],
)
def test_one_turn_by_hand_gives_the_marks(on_firmware, coupling, marks):
    guide, world = on_firmware("built", start_turns=0.94, **coupling)
    guide.go_to(Step.SENSOR)
    assert not listen(guide, world, 0.5).done
    world.uno.set(hand_per_s=0.1)
    listen(guide, world, 10)
    assert guide.accept()
    assert guide.rig.sensors.marks_per_turn == marks


@pytest.mark.parametrize(
    ("fault", "hz", "told"),
    [
        *(("flicker", hz, "Shade") for hz in (100, 119, 120)),
        ("threshold", 120, "Shade"),
        ("blind", 120, "No mark"),
    ],
)
def test_a_sensor_that_sees_no_mark_is_told_what_to_adjust(on_firmware, fault, hz, told):
    guide, world = on_firmware("built", flicker_hz=hz)
    guide.go_to(Step.SENSOR)
    world.do(fault)
    view = listen(guide, world, 22 if fault == "blind" else 4)
    assert (view.done, told in advice(view)[0]) == (False, True)


def test_a_turn_that_is_too_quick_is_not_believed():
    assert count_marks([9, 1, 9]) == (1, False)


@pytest.mark.parametrize(
    "lengths",
    [
        [12, 4, 21, 5, 72, 1, 10],
        [5, 1, 6, 5, 20, 5, 80],
        [12, 2, 1, 2, 20, 5, 80, 1],
        [1, 11, 5, 20, 5, 80],
        [1, 1, 9, 5, 20, 5, 80],
    ],
)
def test_a_spike_in_one_status_is_no_mark(lengths):
    assert count_marks(lengths) == (2, True)


def test_marks_are_not_forgotten_while_the_step_stays_open():
    check, rig = HandTurnCheck(), Rig()
    for tenth in range(3000):
        on_a_mark = tenth in (20, 21, 22, 70, 71, 72)
        line = (
            f"STATUS seq=0 ms={100 * tenth} total=0 edge_us=0 raw=0 far=0 motor=none room=none state=idle "
            "cause=none at=0 run=0 starts=0 missed=0 extra=0 resets=0 outages=0 width_us=0 "
            f"flags={'H' if on_a_mark else '-'}"
        )
        check.take(*Parser().feed(frame(line)), rig)
        if tenth > 73:
            assert check.measured(rig) == {("sensors", "marks_per_turn"): 2}


def test_the_motors_speed_shows_a_wrong_number_of_marks(on_firmware):
    known = changed(Rig(), {("motor", "relay"): "active-high"})
    guide, world = on_firmware("switch", known, angles=(0, 0.5))
    guide.go_to(Step.MOTOR)
    guide.run_motor()
    view = listen(guide, world, 12, advice)
    assert (view.done, "2 marks" in advice(view)[0]) == (False, True)
    guide.change({("sensors", "marks_per_turn"): 2})
    assert not world.truth.motor_on
    listen(guide, world, 4)
    guide.run_motor()
    view = listen(guide, world, 12, lambda view: view.done)
    assert view.pulse == (2, pytest.approx(0.05, abs=0.01), False)
    assert guide.accept()
    assert guide.rig.setup.rpm == pytest.approx(3450, abs=2)
    guide.disconnect()
    assert world.truth.relay == "floating"


def test_the_wrong_kind_of_relay_starts_nothing_until_it_is_asked_and_is_then_named(on_firmware):
    guide, world = on_firmware("switch")
    guide.go_to(Step.MOTOR)
    guide.change({("motor", "relay"): "active-low"})
    listen(guide, world, 1)
    assert world.truth.motor_starts == 0
    guide.run_motor()
    assert "other kind of relay" in advice(listen(guide, world, 10, advice))[0]
    listen(guide, world, 1)
    assert not world.truth.motor_on


@pytest.mark.parametrize(("rig", "coast_s"), [("switch", 7), ("by hand", 3)])
def test_each_input_must_be_worked_and_the_coast_down_is_timed(on_firmware, rig, coast_s):
    guide, world = on_firmware(rig, RIGS[rig], coast_s=coast_s, drag_gain=0)
    guide.go_to(Step.INPUTS)
    guide.run_motor()
    listen(guide, world, 6)
    guide.stop_motor() if RIGS[rig].has_relay else world.do("motor_off")
    assert not listen(guide, world, coast_s + 3).done
    for event in ("switch_open", "switch_close", "guard", "guard_close"):
        world.do(event)
        listen(guide, world, 0.5)
    assert guide.accept()
    assert guide.rig.setup.coast_s == pytest.approx(coast_s, abs=0.6)
    assert guide.rig.motor.coast_down_s == math.ceil(1.5 * guide.rig.setup.coast_s)


def test_the_step_is_measured_on_the_firmware_with_no_hand_at_a_turning_shaft(on_firmware):
    step_rpm = -20
    guide, world = on_firmware("built", rise_rpm=step_rpm, noise="clean", on_after_start_s=0.3)
    guide.go_to(Step.RISE)
    assert "clamp" not in guide.view().cue
    guide.confirm_rest()
    for has_bar, task in ((True, "clamp the spare bar"), (False, "Take the bar out")):
        view = listen(guide, world, 20, lambda view, task=task: task in view.cue)
        assert (task in view.cue, view.has_bar) == (True, has_bar)
        turns = world.truth.turns
        world.uno.set(lifted=not has_bar)
        listen(guide, world, 0.5)
        assert world.truth.turns == turns
        guide.run_motor()
        view = listen(guide, world, 40, lambda view: "Switch the motor off" in view.cue)
        assert "chuck" not in view.cue + view.text
        world.do("motor_off")
    assert guide.accept()
    assert guide.rig.setup.rise_rpm == pytest.approx(step_rpm, abs=0.5)
    assert guide.rig.sensors.break_rise_rpm == pytest.approx(0.6 * abs(step_rpm), abs=0.3)
    assert "with the bar taken out" in setup_text(guide.rig)


def test_a_record_of_the_lifting_method_is_not_taken_for_the_new_one():
    text = setup_text(changed(Rig(), {("setup", "rise_day"): "2024-03-01", ("setup", "rise_rpm"): 4.0}))
    assert ("as the load was lifted" in text, "bar" in text) == (True, False)


@pytest.fixture(autouse=True)
def _every_status_is_sent(monkeypatch):
    monkeypatch.setattr(simulated_link, "THINNING_SPEED", math.inf)


def on_stand_in(scenario, rig=PRACTICE_RIG):
    guide = Guide(rig, speed=40)
    guide.connect(f"sim:{scenario}")
    link = guide._trial.board.link
    link._speed = math.inf
    guide.confirm_rest()
    return guide, link


def measure_rise(rise_rpm):
    guide, link = on_stand_in(f"rise_rpm={rise_rpm}")
    guide.go_to(Step.RISE)
    while not guide.view().done:
        guide.simulate(Hand.CLAMP_BAR if guide.view().has_bar else Hand.REMOVE_BAR)
        guide.run_motor()
        listen(guide, link, 200, lambda view: not guide.check.wants_motor(view.rig))
        guide.stop_motor()
        assert (
            listen(guide, link, 20, lambda view: view.shaft is ShaftState.AT_REST).shaft is ShaftState.AT_REST
        )
    return guide


def test_no_step_is_measured_at_a_speed_that_the_motor_cannot_have():
    guide, link = on_stand_in("marks=2,rise_rpm=30")
    guide.go_to(Step.RISE)
    guide.run_motor()
    view = listen(guide, link, 40)
    assert (view.done, guide.check.wants_motor(view.rig), view.has_bar) == (False, False, True)
    assert [finding.part for finding in view.findings] == ["Speed"]
    assert "may see 2 marks" in advice(view)[0]


def test_a_second_run_is_not_taken_until_the_shaft_has_rested():
    guide, link = on_stand_in("rise_rpm=30")
    guide.go_to(Step.RISE)
    guide.run_motor()
    listen(guide, link, 40)
    guide.stop_motor()
    guide.run_motor()
    view = listen(guide, link, 40)
    assert (len(view.findings), "Keep clear" in view.cue) == (1, True)


def test_a_sensor_that_goes_blind_does_not_show_rest():
    guide, link = on_stand_in("blind=300,blind_s=1000")
    guide.go_to(Step.MOTOR)
    guide.run_motor()
    listen(guide, link, 30)
    for step in (Step.SENSOR, Step.MOTOR, Step.INPUTS, Step.LOADS, Step.RISE):
        guide.go_to(step)
        view = listen(guide, link, 0.5)
        assert (view.asks_about_rest, PLANS[step].at_rig in view.text) == (True, False)
        assert "Keep clear" in view.cue
    guide.confirm_rest()
    assert "clamp the spare bar" in guide.view().cue


@pytest.mark.parametrize("declared", [False, True])
def test_a_low_speed_after_a_slow_ramp_is_right_only_for_a_variable_motor(declared):
    rig = changed(PRACTICE_RIG, {("motor", "variable_speed"): declared, ("motor", "start_within_s"): 30})
    guide, link = on_stand_in("rpm=1400,spin_up_s=60", rig)
    guide.go_to(Step.MOTOR)
    guide.run_motor()
    view = listen(guide, link, 90, lambda view: view.done or advice(view))
    assert guide.accept() == declared
    assert bool(advice(view)) != declared
    assert guide.rig.setup.rpm == pytest.approx(1400 * declared, abs=5)


@pytest.mark.parametrize(("missed", "done"), [(0, True), (1, False)])
def test_a_second_reflection_gets_advice_and_only_a_lost_mark_blocks_the_step(missed, done):
    guide, link = on_stand_in("seed=0")
    guide.go_to(Step.MOTOR)
    take = guide.check.take
    guide.check.take = lambda s, rig: take(s._replace(extra=s.total, missed=missed * s.seq), rig)
    guide.run_motor()
    view = listen(guide, link, 12)
    assert view.done == done
    assert "Only with the motor off" in advice(view)[0]


def real_mains_trials(shared_data, step_rpm, slip_rpm=75):
    """The final comparison of each of many set-ups, with 40 to 90 s between two runs."""
    rows = np.loadtxt(shared_data / "mains" / "wuhan_sockets.csv.gz", delimiter=",", skiprows=1)
    chance = np.random.default_rng(1)
    for recording in np.unique(rows[:, 0]):
        frequency, voltage = 1 + rows[rows[:, 0] == recording, 1:].T / 1e6
        rpm = 3600 * frequency - slip_rpm * (frequency / voltage) ** 2
        for _ in range(10):
            starts = np.cumsum([0, *(300 + chance.integers(400, 900, MOST_RUNS - 1))])
            room = len(rpm) - starts[-1] - 300
            if room <= 0:
                continue
            runs = [
                (rpm[start : start + 300].reshape(10, 30).mean(1) + number % 2 * step_rpm).tolist()
                for number, start in enumerate(starts + chance.integers(room))
            ]
            steps = (compare_runs(runs[:count]) for count in range(FEWEST_RUNS, MOST_RUNS + 1))
            yield next(step for step in steps if step.is_final)


def test_real_mains_seldom_pass_for_a_step_and_seldom_hide_one(shared_data):
    assert np.mean([step.shows_break for step in real_mains_trials(shared_data, 0)]) < 0.02
    found = list(real_mains_trials(shared_data, -10))
    assert np.mean([step.shows_break for step in found]) > 0.98
    assert max(step.threshold_rpm for step in found) < 10


def test_a_rise_that_is_lost_in_the_wander_is_said_to_need_a_switch(cli, tmp_path):
    guide = measure_rise(1)
    assert "Fit a break switch" in advice(guide.view())[0]
    assert guide.accept()
    assert (guide.rig.misses_break, guide.rig.sensors.break_rise_rpm) == (True, 0)
    save_rig(guide.rig, tmp_path / "rig.toml")
    line = ["--rig", tmp_path / "rig.toml", "--campaign", tmp_path / "c", "--specimen", "A", "--runout", 300]
    assert "cannot see a break" in cli("run", "--port", "sim", *line, "--diameter", 6, "--mass", 5).stderr
    cli("report", tmp_path / "c", "--out", tmp_path / "r.html")
    assert "this rig cannot see a break" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("threshold", "alarm"), [(0, True), (24, False)])
def test_the_detector_takes_the_measured_threshold(cli, tmp_path, threshold, alarm):
    save_rig(changed(Rig(), {("sensors", "break_rise_rpm"): threshold}), tmp_path / "rig.toml")
    line = ["--rig", tmp_path / "rig.toml", "--campaign", tmp_path / "c", "--specimen", "A", "--runout", 4000]
    done = cli("run", "--port", "sim:life=2000,rise_rpm=12", *line, "--diameter", 6, "--mass", 5, "--json")
    assert (done.json["outcome"], done.json["break_moments"][0]["alarm"]) == ("suspected_break", alarm)


def test_the_loads_need_an_arm_and_a_name_and_the_report_cites_them(cli, tmp_path):
    guide = Guide(Rig())
    guide.go_to(Step.LOADS)
    guide.change({("loading", "arm_mm"): 164.4})
    assert not guide.accept()
    guide.change({("setup", "measured_by"): 'João "J" 😀'})
    assert guide.accept()
    assert {"loading.arm_mm", "loading.tare_kg"}.isdisjoint(guide.rig.assumed)
    save_rig(changed(guide.rig, {("loading", "tare_kg"): 1.0}), tmp_path / "rig.toml")
    assert load_rig(tmp_path / "rig.toml").setup == guide.rig.setup
    line = ["--rig", tmp_path / "rig.toml", "--campaign", tmp_path / "c", "--specimen", "A", "--runout", 300]
    cli("run", "--port", "sim", *line, "--diameter", 6, "--mass", 5)
    cli("report", tmp_path / "c", "--out", tmp_path / "r.html")
    report = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert f"{guide.rig.setup.loads_day}: João" in report
    assert "measured an arm of 164.4 mm and a tare of 0 kg" in report
    assert "has been changed since" in report


@pytest.mark.parametrize(
    ("key", "value", "suggested"),
    [
        ("arm_mm", 16.44, "164.4"),
        ("arm_mm", 6.5, "165.1"),
        ("tare_kg", 850.0, "0.85"),
        ("plates_kg", [1.0, 500.0], "0.5"),
    ],
)
def test_a_value_in_the_wrong_unit_is_questioned(key, value, suggested):
    (doubt,) = unit_doubts(changed(Rig(), {("loading", key): value}))
    assert suggested in doubt.question
    assert list(unit_doubts(Rig())) == []


def test_it_erases_no_test_and_no_result(on_firmware, tmp_path):
    guide, world = on_firmware("switch", life=100)
    board = guide._trial.board
    board.ask("SETUP", setup_arguments(RIGS["switch"], 7, 0))
    board.ask("START", {"run": "00000007", "n": 1})
    world.wait(1)
    with pytest.raises(InputError, match="middle of another run"):
        Guide(Rig()).connect("COM7", discard=True)
    world.wait(5)
    with pytest.raises(UnfetchedResultError, match="100 cycles"):
        Guide(Rig()).connect("COM7")
    Guide(Rig()).connect("COM7", discard=True)
    assert board.status().starts == 0
