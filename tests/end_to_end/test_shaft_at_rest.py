"""The shaft is called at rest only when it is, with the real firmware and with each released one."""

import pytest

from rotabend.campaign.events import Alarm
from rotabend.campaign.records import Specimen
from rotabend.campaign.shaft import ShaftState, after_run, shaft_of
from rotabend.control import connect
from rotabend.recording.load import Load
from rotabend.rig.settings import parse_rig
from simavr.stepped import SteppedRig
from simavr.uno import released_firmware

COAST_DOWN_S = 10


@pytest.fixture(params=["today", "0.1.0", "0.2.0"])
def board(request):
    if request.param == "today":
        return {"native": True}
    return {"elf": released_firmware(request.param) or pytest.skip("this checkout has no history")}


def record(folder, events, *, relay="none", runout=10**6, from_the_start=False, **scenario):
    """The run, and the truth at its end. Each event comes so many seconds after the board's result."""
    motor = {"relay": relay, "coast_down_s": COAST_DOWN_S}
    rig = parse_rig({"motor": motor, "sensors": {"break_switch": True}}, "rig")
    waiting = list(events)
    with SteppedRig(rig, longest_s=30, noise="clean", **scenario) as world:

        def on_live(live):
            if from_the_start or world.truth.break_turn or live.has_alarm(Alarm.SWITCH_OFF):
                for delay_s, event in waiting:
                    world.after(delay_s, lambda event=event: world.do(event))
                waiting.clear()

        load = Load(rig, 6, 5, runout)
        with connect.start_run(world.name, folder / "c", Specimen("A1", 6), load) as recorder:
            return recorder.record(on_live), world.truth


@pytest.mark.parametrize("end", [{"life": 40}, {"runout": 40}], ids=["break", "run-out"])
def test_a_board_that_restarts_after_the_result_has_seen_no_halt(tmp_path, board, end):
    events = [(0.2, "motor_off"), (0.3, "blind"), (0.4, "reset")]
    run, truth = record(tmp_path, events, coast_s=8, **end, **board)
    assert truth.rpm > 0
    assert shaft_of(run) is ShaftState.UNSEEN


def test_a_halt_that_the_board_followed_is_rest(tmp_path, board):
    run, truth = record(tmp_path, [(0.1, "motor_off")], life=40, coast_s=1, **board)
    assert (truth.rpm, shaft_of(run)) == (0, ShaftState.AT_REST)


@pytest.mark.parametrize("seed", range(5))
def test_a_shaft_that_coasts_through_a_reset_is_not_at_rest(tmp_path, seed):
    events = [(1.5, "motor_off"), (1.8, "reset")]
    run, truth = record(tmp_path, events, life=100, rpm=3500, coast_s=8, seed=seed, native=True)
    assert truth.rpm > 0
    assert shaft_of(run) in (ShaftState.TURNING, ShaftState.UNSEEN)


def test_with_a_relay_a_restart_leaves_the_coast_down_to_wait_for(tmp_path):
    events = [(0.3, "blind"), (0.4, "reset")]
    run, truth = record(tmp_path, events, relay="active-high", life=40, coast_s=8, native=True)
    assert truth.rpm > 0
    assert shaft_of(run, run.live.time_s) is ShaftState.COASTING
    assert shaft_of(run, run.live.time_s + COAST_DOWN_S) is ShaftState.AT_REST


def test_a_motor_that_starts_again_as_a_jog_halts_shows_by_its_first_edge(tmp_path):
    """Before that edge nothing can show it, so the advice must begin with the motor's switch."""
    shafts = set()
    for hundredths in range(176, 200, 3):
        folder = tmp_path / str(hundredths)
        folder.mkdir()
        events = [(0.5, "motor_on"), (0.9, "motor_off"), (0.9 + hundredths / 100, "motor_on")]
        scenario = {"on_after_start_s": None, "life": 100, "spin_up_s": 0.4, "coast_s": 1, "native": True}
        run, truth = record(folder, events, from_the_start=True, **scenario)
        shafts.add(shaft_of(run))
        assert after_run(run, "Touch it.").startswith(("Make sure that the motor's switch", "The motor may"))
        if truth.motor_on and truth.rpm > 1500:  # it has made more than a turn
            assert shaft_of(run) is not ShaftState.AT_REST
    assert {ShaftState.TURNING, ShaftState.AT_REST} <= shafts  # an edge in time keeps the run going
