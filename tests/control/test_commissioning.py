"""The guided set-up's steps, on the real firmware under simavr and on the stand-in."""

import math

import pytest

from rigs import RIGS
from rotabend.control.commissioning import guide as guide_module
from rotabend.control.commissioning.guide import PRACTICE_RIG, Guide
from rotabend.control.commissioning.hand_turn import count_marks
from rotabend.control.held_run import UnfetchedResultError
from rotabend.errors import InputError
from rotabend.recording.board_setup import setup_arguments
from rotabend.rig.doubts import unit_doubts
from rotabend.rig.file import load_rig, save_rig
from rotabend.rig.settings import Rig, changed
from rotabend.rig.setup_record import Step
from rotabend.simulator.rig import Hand
from simavr.couplings import HALF_RIM_TAPE, SOCKET_SCREW, TWO_SET_SCREWS
from simavr.stepped import SteppedRig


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
    assert count_marks([False] * 9 + [True] + [False] * 9) == (1, False)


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


def test_the_rise_is_measured_on_the_firmware(on_firmware):
    guide, world = on_firmware("built", rise_rpm=7, noise="clean", on_after_start_s=0.3)
    guide.go_to(Step.RISE)
    guide.run_motor()
    while not guide.view().done:
        lifting = guide.view().lifting
        listen(guide, world, 1.5)  # the operator's hands are that late
        world.uno.set(lifted=lifting)
    assert guide.accept()
    assert guide.rig.setup.rise_rpm == pytest.approx(7, abs=0.5)
    assert guide.rig.sensors.break_rise_rpm == pytest.approx(4.2, abs=0.3)


def measure_rise(rise_rpm, seed=0, missed_lift=None):
    guide = Guide(PRACTICE_RIG, speed=40)
    guide.connect(f"sim:rise_rpm={rise_rpm},seed={seed}")
    guide._trial.board.link._speed = math.inf
    guide.go_to(Step.RISE)
    guide.run_motor()
    lifts, lifting = 0, False
    while guide.check.measurement is None:
        guide.listen()
        lifts += guide.view().lifting and not lifting
        lifting = guide.view().lifting
        guide.simulate(Hand.LIFT_WEIGHTS if lifting and lifts != missed_lift else Hand.LOWER_WEIGHTS)
    return guide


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


def test_a_lift_that_was_missed_spoils_the_measurement():
    guide = measure_rise(6, missed_lift=2)
    assert (guide.accept(), advice(guide.view())) == (False, ["The lifts disagree. Start again."])


@pytest.mark.parametrize(("threshold", "outcome"), [(4.5, "runout"), (1.5, "suspected_break")])
def test_the_detector_takes_the_measured_threshold(cli, tmp_path, threshold, outcome):
    save_rig(changed(Rig(), {("sensors", "break_rise_rpm"): threshold}), tmp_path / "rig.toml")
    line = ["--rig", tmp_path / "rig.toml", "--campaign", tmp_path / "c", "--specimen", "A", "--runout", 4000]
    done = cli("run", "--port", "sim:life=2000,rise_rpm=2.5", *line, "--diameter", 6, "--mass", 5, "--json")
    assert done.json["outcome"] == outcome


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
