"""The one-sensor watch by itself, on speeds that are known because they are made here."""

import json

import numpy as np
import pytest

from mains_trials import RATED_RPM, TICK_S, Break, mains_speeds, wander, watch
from rotabend.campaign.causes import Cause
from rotabend.campaign.moments import Moment, Suspicion, proposal, ranked
from rotabend.campaign.phrases import Phrase
from rotabend.recording.speed_steps import BreakCandidate, CandidateKind, break_weight
from rotabend.recording.suspicions import MOST_MOMENTS, Suspicions, moment_of


def supply(seconds, *steps):
    """An ideal supply, on which the speed changes by so many rpm at each of these times."""
    times_s = np.arange(0, seconds, TICK_S)
    return RATED_RPM + sum((rpm * (times_s >= at_s) for at_s, rpm in steps), 0 * times_s)


@pytest.mark.parametrize("step_rpm", [3, -3, 10, -10, 60, -60, 700])
@pytest.mark.parametrize("at_s", [7.0, 20.25, 20.5, 20.8])
def test_a_step_either_way_is_placed_closely_and_only_a_large_one_wakes(step_rpm, at_s):
    seen = watch(supply(80), Break(at_s, step_rpm))
    [moment] = [each for each in seen.moments if each.suspicious]
    assert seen.holds_life and seen.proposed == moment
    assert moment.missed == 0 and moment.within <= (25 if abs(step_rpm) == 3 else 10)
    assert moment.reason.values == {"rise" if step_rpm > 0 else "fall": pytest.approx(abs(step_rpm), abs=0.5)}
    waits_s = [] if abs(step_rpm) == 3 else [pytest.approx(13 if step_rpm > 0 else 43, abs=2)]
    assert [alarm_s - at_s for alarm_s in seen.alarms_s] == waits_s


@pytest.mark.parametrize(("lag_s", "tearing_s"), [(0.005, 0), (0.06, 0), (0.28, 0), (0.005, 0.3), (0.1, 0.1)])
@pytest.mark.parametrize("step_rpm", [12, -55])
@pytest.mark.slow
def test_a_step_is_placed_to_20_turns_however_the_motor_settles(step_rpm, lag_s, tearing_s):
    for seed in range(4):
        broken = Break(20 + 0.26 * seed, step_rpm, unsteady_rpm=seed, tearing_s=tearing_s)
        seen = watch(supply(35), broken, seed=seed, lag_s=lag_s)
        assert seen.holds_life and seen.half_range <= 10


@pytest.mark.parametrize(("lag_s", "tearing_s"), [(0.8, 0), (0.03, 0.8), (0.03, 1.4)])
@pytest.mark.parametrize("at_s", [20.0, 20.3, 20.6])
def test_a_step_that_an_inverter_draws_out_is_placed_at_its_beginning(at_s, lag_s, tearing_s):
    seen = watch(supply(35), Break(at_s, 40, tearing_s=tearing_s), lag_s=lag_s)
    assert seen.holds_life and seen.half_range <= 45


@pytest.mark.parametrize("before_s", [0.2, 0.3, 0.4])
def test_a_short_dip_just_before_a_fall_is_not_taken_for_its_beginning(before_s):
    rpm = supply(35, (20 - before_s, -7), (20.1 - before_s, 7))
    assert watch(rpm, Break(20, -30), jitter_turns=0.0005, lag_s=0.02).holds_life


@pytest.mark.parametrize("lost_s", np.arange(180, 190) / 10)
def test_a_turn_lost_shortly_before_a_fall_is_not_taken_for_it(lost_s):
    """It may spoil two samples, by 30 rpm each, which is just what the break then does."""
    rpm = supply(70, (lost_s, -600), (lost_s + 0.1, 600))
    assert watch(rpm, Break(20, -30, unsteady_rpm=3)).holds_life


_SECONDS = np.arange(0, 120, TICK_S)


@pytest.mark.parametrize(
    "rpm",
    [
        pytest.param(RATED_RPM * (1 - np.exp(-_SECONDS / 0.5)), id="quick spin-up"),
        pytest.param(RATED_RPM * (1 - np.exp(-_SECONDS / 3)), id="slow spin-up"),
        pytest.param(RATED_RPM * np.minimum(_SECONDS / 60, 1), id="an inverter's ramp"),
        pytest.param(RATED_RPM + 2.5 * np.sin(_SECONDS / 20), id="drift"),
        pytest.param(supply(120, (20, -30), (20.4, 30)), id="short dip"),
        pytest.param(supply(120, (20, -50), (50, 50)), id="long dip"),
        pytest.param(supply(120, (20, -20), (30, 10), (45, 10)), id="recovery in two steps"),
        pytest.param(supply(120, (20, -40), (22, 40), (22.3, -9), (25.6, 9)), id="two dips that touch"),
        pytest.param(supply(120, (20, 15), (27, -15)), id="swell"),
        pytest.param(supply(120, (100, -20), (116, 20)), id="a dip that ends just before the coast-down"),
    ],
)
@pytest.mark.parametrize("coast_s", [2, 100])
def test_what_is_no_step(rpm, coast_s):
    seen = watch(rpm, coast_s=coast_s)
    assert not seen.suspected and not seen.alarms_s


@pytest.mark.parametrize(
    ("dip_s", "widest"),
    [((20, 30), 40), ((35, 50), 500), ((45, 55), 40), ((40, 50), 400), ((30, 40), 400)],
    ids=["before", "around", "after", "it begins with the break", "it ends with the break"],
)
@pytest.mark.parametrize("step_rpm", [5, -12])
def test_a_dip_widens_the_range_only_where_it_hides_the_break(dip_s, widest, step_rpm):
    seen = watch(supply(120, (dip_s[0], -30), (dip_s[1], 30)), Break(40, step_rpm))
    assert seen.holds_life and seen.half_range <= widest


@pytest.mark.parametrize("coast_s", [4, 40])
@pytest.mark.parametrize("lasts_s", [3, 5, 9])
@pytest.mark.parametrize("step_rpm", [10, -10])
def test_a_step_just_before_switching_off_is_not_lost(step_rpm, lasts_s, coast_s):
    seen = watch(supply(20.3 + lasts_s), Break(20.3, step_rpm), coast_s=coast_s)
    assert seen.suspected and seen.holds_life and seen.half_range < 60


@pytest.mark.parametrize(("step_rpm", "alarms"), [(0, 0), (-4, 0), (30, 1), (-30, 1)])
def test_a_gap_is_suspected_and_wakes_only_with_a_large_step_across_it(step_rpm, alarms):
    seen = watch(supply(120), Break(50, step_rpm), hidden_s=(30, 90))
    assert seen.suspected and seen.holds_life and len(seen.alarms_s) == alarms
    assert not alarms or seen.half_range < 36 * RATED_RPM / 60


def test_a_short_hole_is_bridged_and_hides_no_step():
    assert not watch(supply(60), hidden_s=(30, 32.5)).suspected
    assert watch(supply(60), Break(31, 3), hidden_s=(30, 32.5)).holds_life


def test_a_clean_step_outweighs_a_long_gap_with_none():
    seen = watch(supply(700), Break(650, 10), hidden_s=(30, 630))
    assert seen.holds_life and seen.half_range < 35


@pytest.mark.parametrize("seed", range(5))
def test_a_motor_that_wanders_is_never_passed_as_whole_and_its_large_step_is_found(seed):
    rpm = supply(60)
    rpm += wander(np.random.default_rng(seed), len(rpm), 0.002 * RATED_RPM, 1.0)
    assert watch(rpm).suspected
    seen = watch(rpm, Break(17.4, 0.2 * RATED_RPM))
    assert seen.alarms_s and seen.holds_life and seen.half_range < 60


@pytest.mark.parametrize(
    ("setting_rpm", "step_rpm", "suspected", "alarms"),
    [(0, 1.7, False, 0), (1, 1.7, True, 0), (1, 6, True, 0), (24, 15, True, 0), (24, -30, True, 1)],
)
def test_the_rig_files_rise_never_lowers_the_alarm_and_never_hides_a_step(
    setting_rpm, step_rpm, suspected, alarms
):
    seen = watch(supply(80), Break(20, step_rpm), rise_rpm=setting_rpm, jitter_turns=0)
    assert (seen.suspected, len(seen.alarms_s)) == (suspected, alarms)


def step_at(cycles, rpm):
    return moment_of(
        BreakCandidate(
            CandidateKind.STEP, cycles - 30, cycles + 30, break_weight(3, rpm, 0.3), rpm, abs(rpm) >= 8
        ),
        0,
    )


def test_two_steps_alike_are_both_in_the_proposed_range():
    proposed = proposal([step_at(1000, 5), step_at(9000, -5.5)])
    assert (proposed.earliest, proposed.latest) == (970, 9030)


def test_days_of_small_steps_fill_no_memory_and_lose_no_moment():
    state = Suspicions()
    places = range(1000, 10_000_000, 50_000)
    for cycles in places:
        state.add(step_at(cycles, -25 if cycles == 5_001_000 else 2 + cycles % 7 / 4))
    assert len(state.moments) == MOST_MOMENTS
    assert all(any(each.earliest <= cycles <= each.latest for each in state.moments) for cycles in places)
    assert [proposal(state.moments)] == state.alarms == [step_at(5_001_000, -25)]
    assert Suspicions.load(json.loads(json.dumps(state.dump()))) == state


def test_a_dismissed_alarm_ranks_under_a_later_small_step_until_that_is_undone():
    state = Suspicions()
    state.add(step_at(1000, 40))
    state.add(step_at(2000, 4))  # perhaps between the look at the specimen and the key
    state.dismiss(1000)
    assert not state.alarms and [each.cycles for each in ranked(state.moments)] == [2000, 1000]
    assert proposal(state.moments).cycles == 2000
    state.undo_dismissal()
    assert proposal(state.moments) == state.alarms[0] == step_at(1000, 40)


def test_the_alarms_of_an_older_recorder_are_taken_over():
    reason = Phrase(Cause.SPEED_RISE, rise=4.0)
    alarm = {"cycles": 900, "missed": 0, "reason": reason.dump(), "within": 29}
    stored = {
        "suspects": [alarm],
        "dismissed": [alarm | {"cycles": 400}],
        "steady_rpm": None,
        "gap_cycles": None,
    }
    state = Suspicions.load(stored)
    assert state.alarms == [Moment(900, 0, reason, 29, sign=Suspicion.ALARM)]
    state.undo_dismissal()
    assert [each.cycles for each in state.alarms] == [400, 900]


def test_real_mains_wake_people_at_most_once(shared_data):
    assert sum(len(watch(rpm).alarms_s) for rpm in mains_speeds(shared_data)) <= 1


@pytest.mark.slow
def test_on_real_mains_the_proposed_range_is_narrow_and_holds_the_life(shared_data):
    chance = np.random.default_rng(7)
    trials = []
    for seed, rpm in enumerate(mains_speeds(shared_data)):
        step_rpm = chance.choice([-1, 1]) * chance.uniform(10, 60)
        broken = Break(chance.uniform(10, 290), step_rpm, chance.uniform(0, 4))
        trials.append(watch(rpm[: round(300 / TICK_S)], broken, seed=seed))
    assert all(seen.suspected for seen in trials)
    assert np.mean([seen.holds_life and seen.half_range <= 10 for seen in trials]) >= 0.95


def test_the_wander_of_a_stub_that_rubs_from_the_start_is_not_taken_for_the_break():
    for seed in range(30):
        broken = Break(1.5, 30, unsteady_rpm=2 + seed % 3, memory_s=3)
        assert watch(supply(25), broken, seed=seed).holds_life, seed
