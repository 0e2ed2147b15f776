"""Faults that hide turns, on the real firmware and the real recorder, in simulated time.

The firmware's sources are compiled natively, except where the chip's resets and EEPROM matter.
"""

import pytest

from rigs import Lab
from rotabend.campaign.records import Specimen
from rotabend.control.connect import start_run
from rotabend.recording.load import Load
from simavr.stepped import SteppedRig
from simavr.trials import PhysicalTrial, Trial

TURNS_PER_S = 57.5
RESET_COSTS = 200
COAST_TURNS = 120  # in the rig files' 4 s


def blind(rig, seconds):
    rig.uno.set(blind_s=seconds)
    rig.do("blind")


def blind_in_noise(rig, seconds):
    blind(rig, seconds)
    rig.do("threshold")


def cable_out(rig, seconds, keeps_ram=True):
    rig.uno.set(outage_s=seconds + 1.4, outage_keeps_ram=keeps_ram)
    rig.do("outage")
    rig.unplug(seconds)


def record(tmp_path, kind, fault, at_s=0.0, native=True, **scenario):
    """The verdict and the truth. The fault comes so long after the recorder has asked for the motor."""
    lab = Lab(tmp_path, kind)
    with SteppedRig(lab.rig, native=native, **scenario) as rig:
        with start_run(rig.name, lab.campaign, Specimen("A1", 6), Load(lab.rig, 6, 5)) as recorder:
            rig.after(at_s, lambda: fault(rig))
            verdict = recorder.record().verdict
        while rig.truth.rpm and lab.rig.has_relay:
            rig.wait(0.5)
        return verdict, rig.truth


def assert_close_range(verdict, true_cycles, widest):
    """`widest` comes from the fault that was staged, and never from the result."""
    assert verdict.cycles <= true_cycles <= verdict.cycles + verdict.cycles_missed_max
    assert verdict.cycles_missed_max <= widest


@pytest.mark.parametrize(
    ("kind", "fault", "seconds", "spin_up_s"),
    [("by hand", blind, 4, 0.5), ("by hand", blind_in_noise, 2, 0.5), ("switch", blind, 0.25, 0.2)],
)
def test_a_sensor_blind_at_the_start(tmp_path, kind, fault, seconds, spin_up_s):
    verdict, _ = record(tmp_path, kind, lambda rig: fault(rig, seconds), life=300, spin_up_s=spin_up_s)
    assert (verdict.outcome, verdict.cycles < 298) == ("failure", True)
    assert_close_range(verdict, 300, widest=1.5 * seconds * TURNS_PER_S + 20)


def test_a_sensor_held_at_the_mark_for_a_moment_of_the_start(tmp_path):
    start = {"start_turns": 0.175, "spin_up_s": 1, "torque_gain": -0.6, "blind_on_mark": True}
    verdict, _ = record(tmp_path, "switch", lambda rig: blind(rig, 0.08), 0.184, life=117, **start)
    assert_close_range(verdict, 117, widest=30)


def test_a_sensor_blind_for_the_whole_life(tmp_path):
    verdict, _ = record(tmp_path, "by hand", lambda rig: blind(rig, 100), life=300)
    assert_close_range(verdict, 300, widest=500)


@pytest.mark.parametrize(
    ("at_s", "life", "more"), [(0, 246, {}), (3, None, {"power_cut": 180, "coast_s": 4})]
)
def test_one_mark_in_eleven_unseen_while_the_speed_changes(tmp_path, at_s, life, more):
    verdict, truth = record(tmp_path, "switch", lambda rig: rig.do("drop_pulses"), at_s, life=life, **more)
    assert_close_range(verdict, life or truth.turns, widest=20)


@pytest.mark.parametrize(
    ("kind", "keeps_ram", "widest"),
    [
        ("by hand", True, 9 * TURNS_PER_S + 2 * RESET_COSTS),
        ("by hand", False, 9 * TURNS_PER_S + 2 * RESET_COSTS),
        ("switch", True, COAST_TURNS + RESET_COSTS),
    ],
)
def test_the_usb_cable_out_for_nine_seconds(tmp_path, kind, keeps_ram, widest):
    verdict, truth = record(tmp_path, kind, lambda rig: cable_out(rig, 9, keeps_ram), 4, False, life=1000)
    true_cycles = truth.break_turn or truth.turns
    assert_close_range(verdict, true_cycles, widest=widest)


def test_a_sensor_blind_as_the_board_restarts_leaves_no_bound_on_a_motor_switched_by_hand(tmp_path):
    verdict, _ = record(tmp_path, "by hand", lambda rig: (rig.do("reset"), blind(rig, 100)), 3)
    assert (verdict.outcome, verdict.cycles_missed_max) == ("interrupted", None)


def test_a_break_within_the_first_turns_is_in_the_range(tmp_path):
    verdict, _ = record(tmp_path, "switch", lambda _: None, life=3)
    assert_close_range(verdict, 3, widest=RESET_COSTS)


def test_a_far_shaft_that_halts_at_once_keeps_the_life_in_the_range(tmp_path):
    verdict, _ = record(tmp_path, "far", lambda _: None, life=200, far_tau_s=0.005)
    assert verdict.outcome == "interrupted"
    assert_close_range(verdict, 200, widest=RESET_COSTS)


def test_a_break_during_a_reset_that_the_far_shaft_cannot_show_is_in_the_range(tmp_path):
    verdict, _ = record(tmp_path, "far", lambda _: None, reset=190, life=200, coast_s=4)
    assert_close_range(verdict, 200, widest=COAST_TURNS + RESET_COSTS + 40)


def test_a_motor_whose_power_comes_back_in_its_last_turns_is_counted_on(tmp_path):
    trial = PhysicalTrial(80915, tmp_path, native=True)
    judgement = trial.play()
    assert judgement.uninterrupted, judgement.story


def test_a_shaft_that_shakes_at_rest_is_no_run_out(tmp_path):
    """It stands on the edge of one of two screws. Its pulses come at half of the rate of their marks."""
    trial = PhysicalTrial(80495, tmp_path, native=True)
    trial.play()
    run, truth = trial._results[0]
    assert (truth.turns, run.verdict.outcome, run.verdict.cycles) == (0, "interrupted", 0)


# A lamp near the rate of the marks, a break before the speed was first seen, one in a coast-down, and two
# close marks that are taken for one after a reset in the spin-up.
HARD_SEEDS = (10701, 10215, 10679, 20569)


@pytest.mark.parametrize("seed", [*range(9), *HARD_SEEDS])
def test_a_random_rig_with_random_faults_gives_a_true_result(tmp_path, seed):
    judgement = Trial(seed, tmp_path, native=seed >= 3).play()
    assert judgement.true, judgement.story


# Noise that passed for a start behind a blind sensor (twice), a coast-down that did, a contactor's burst that
# passed for a mark, a far tracker that went astray, weak screws that were counted on every second turn of the
# first second, a close pair beside a keyway, and an inverter's screws with a keyway, counted a quarter short.
HARD_PHYSICAL_SEEDS = (30975, 60893, 30845, 60096, 60630, 80854, 80219, 100160)


@pytest.mark.parametrize("seed", [*range(16), *HARD_PHYSICAL_SEEDS])
def test_a_random_physical_rig_gives_a_true_result(tmp_path, seed):
    judgement = PhysicalTrial(seed, tmp_path, native=True).play()
    assert judgement.true, judgement.story
