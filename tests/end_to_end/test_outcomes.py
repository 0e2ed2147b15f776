"""Each outcome through the real `rotabend run`: on the firmware under simavr, and on the stand-in board."""

from contextlib import contextmanager
from typing import NamedTuple

import pytest

from rigs import Lab, assert_holds, rotabend
from rotabend.control import connect
from simavr.uno import SimulatedUno


class Case(NamedTuple):
    rig: str
    events: dict
    outcome: str
    reason: str
    runout: int = 100_000
    life_within: int = 0
    relay_within_s: float | None = None
    most_missed: int | None = 0


CASES = {
    "switch": Case("switch", {"life": 200}, "failure", "switch", life_within=1, relay_within_s=0.05),
    "far shaft": Case("far", {"life": 300}, "failure", "far shaft", life_within=3, relay_within_s=0.25),
    "one sensor": Case(
        "built", {"life": 2600, "off_after_break_s": 20}, "suspected_break", "rose", life_within=60
    ),
    "run-out": Case("switch", {}, "runout", "limit", runout=150),
    "power cut": Case("far", {"power_cut": 200}, "interrupted", "power cut", most_missed=25),
    "power cut, one sensor": Case("built", {"power_cut": 200}, "interrupted", "power cut"),
    "blocked sensor": Case("switch", {"blind": 200}, "interrupted", "signal", most_missed=450),
    "blocked sensor, one sensor": Case("built", {"blind": 200}, "interrupted", "signal", most_missed=None),
    "sensor blocked at the start": Case(
        "switch", {"blind": 0, "blind_s": 3, "guard": 400}, "interrupted", "guard", most_missed=270
    ),
    "guard": Case("switch", {"guard": 150}, "interrupted", "guard"),
    "heat": Case("switch", {"hot": 150}, "interrupted", "heat"),
    "open thermometer": Case("switch", {"thermometer": 150}, "interrupted", "temperature sensor"),
    "reset": Case("switch", {"reset": 200}, "interrupted", "reset", most_missed=200),
}


@contextmanager
def firmware(lab, events, monkeypatch):
    with SimulatedUno(lab.rig, noise="harsh", **events) as uno:
        yield [uno.port], lambda: uno.wait_until(lambda truth: not (truth.rpm and lab.rig.has_relay))


@contextmanager
def stand_in(lab, events, monkeypatch):
    links, open_link = [], connect.open_link
    monkeypatch.setattr(connect, "open_link", lambda *given: links.append(open_link(*given)) or links[0])
    port = "sim:" + ",".join(f"{key}={value}" for key, value in events.items())

    def after_the_coast_down():
        for _ in range(20):
            links[0].read()
        return links[0].truth

    yield [port, "--speed", "1e9"], after_the_coast_down


@pytest.mark.parametrize("board", [firmware, stand_in])
@pytest.mark.parametrize("name", CASES)
def test_outcome(name, board, cli, tmp_path, monkeypatch, request):
    if board is stand_in:
        request.getfixturevalue("recorder_on_a_thread")
    case = CASES[name]
    lab = Lab(tmp_path, case.rig)
    with board(lab, case.events, monkeypatch) as (port, true_story):
        done = cli(*lab.run_line(*port, "--runout", case.runout))
        truth = true_story()
    result = done.json
    assert (result["outcome"], done.status) == (case.outcome, 3 if case.outcome == "interrupted" else 0)
    assert case.reason in result["reason"]
    assert result["simulated"] == (board is stand_in)
    assert cli("show", lab.campaign, "--json").json == {"specimens": [result]}
    if "life" in case.events:
        assert abs(result["cycles"] - truth.break_turn) <= case.life_within
        assert result["cycles_missed_max"] == 0
        assert abs(result["cycles"] - truth.break_turn) <= result["cycles_within"]
        assert (result["cycles_within"] == 0) == (case.rig == "switch")
    elif case.outcome == "runout":
        assert (result["cycles"], result["cycles_missed_max"]) == (case.runout, 0)
    elif case.most_missed is None:  # nothing stops the motor, so nothing bounds the count
        assert result["cycles_missed_max"] is None
        assert result["cycles"] <= truth.turns
    else:
        assert_holds(result, truth.turns, case.most_missed)
    if board is firmware:
        assert truth.relay != "on"
        assert truth.bytes_to_bootloader == truth.watchdog_resets == 0
        if case.relay_within_s:
            assert 0 <= truth.relay_drop_time_s - truth.break_time_s <= case.relay_within_s


def test_ctrl_c_stops_the_motor_and_counts_the_coast_down(tmp_path):
    lab = Lab(tmp_path, "switch")
    with SimulatedUno(lab.rig) as uno, rotabend(lab.run_line(uno.port)) as process:
        lab.wait_for(lambda run: run.cycles > 100)
        process.ctrl_c()
        result, truth = process.result(), uno.truth()
    assert (result["outcome"], process.returncode) == ("stopped", 0)
    assert (result["cycles"], result["cycles_missed_max"]) == (truth.turns, 0)
    assert (truth.relay, truth.rpm) == ("off", 0)
    assert result["motor_temperature_c"] == pytest.approx(30, abs=0.5)


def test_ctrl_c_stops_the_stand_in_too(tmp_path):
    lab = Lab(tmp_path, "switch")
    with rotabend(lab.run_line("sim")) as process:
        lab.wait_for(lambda run: run.cycles > 100)
        process.ctrl_c()
        result = process.result()
    assert (result["outcome"], result["cycles_missed_max"], process.returncode) == ("stopped", 0, 0)
    assert "SIMULATED" in process.said


def test_an_open_guard_forbids_the_start_and_changes_nothing(cli, tmp_path):
    lab = Lab(tmp_path, "switch")
    with SimulatedUno(lab.rig) as uno:
        uno.do("guard")
        uno.wait(0.3)
        done = cli(*lab.run_line(uno.port))
        assert uno.truth().motor_starts == 0
    assert done.status == 3
    assert "shut the guard" in done.stderr
    assert not lab.campaign.exists()
