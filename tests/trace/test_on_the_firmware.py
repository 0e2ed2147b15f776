"""The edges and the voltages that the real firmware sends, on simavr. Every rig here is simulated."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from rigs import RIGS, Lab
from rotabend.device.board import Board
from rotabend.device.protocol import Edges, Parser, Status
from rotabend.rig.settings import changed
from rotabend.trace.edges import Expected, Pin
from rotabend.trace.hindsight import look_back
from rotabend.trace.vcd import parse_vcd, vcd_text
from simavr.stepped import SteppedRig
from simavr.tracing import listen, start_run_and_halt, traced
from simavr.uno import SimulatedUno, released_firmware

pytestmark = pytest.mark.slow

RIG = RIGS["far"]
EIGHT = changed(RIG, {("sensors", "marks_per_turn"): 8, ("sensors", "driven_shaft"): False})
FLOOD = {"angles": [mark / 8 for mark in range(8)], "duty": 0.04}  # 920 edges a second


def codes(seen):
    return {finding.code for finding in seen.findings}


def test_each_edge_comes_with_its_pin_its_level_and_its_time():
    chance = np.random.default_rng(1)
    pauses_s = chance.choice([0.001, 0.004, 0.02, 0.14, 0.3], 120, p=[0.3, 0.4, 0.2, 0.05, 0.05])
    times_s = np.cumsum(pauses_s * chance.uniform(0.8, 1.2, 120))
    pins = chance.choice([5, 6], 120)
    levels = {5: itertools.cycle([False, True]), 6: itertools.cycle([False, True])}
    played = [(time_s, int(pin), next(levels[pin])) for time_s, pin in zip(times_s, pins, strict=True)]
    with SteppedRig(RIG, noise="clean") as world:
        trial, stream = traced(world, RIG)
        world.uno.play(played)
        listen(trial, times_s[-1] + 0.3)
    trace = parse_vcd(vcd_text(stream.cut(0, stream.now_s, None)), "trace")
    assert not trace.holes
    assert [(int(edge.pin[1]), edge.high) for edge in trace.edges] == [edge[1:] for edge in played]
    assert np.ptp([edge.time_s for edge in trace.edges] - times_s) < 30e-6


@pytest.mark.parametrize(
    ("scenario", "found"),
    [
        ({"noise": "harsh"}, set()),
        ({"mark_ma": 2, "glint": -1, "glint_at": 0.3}, {"second_reflection"}),
        ({"lost_share": 0.1}, {"mark_drops_out"}),
    ],
)
def test_hindsight_has_the_true_count_and_names_the_fault(scenario, found):
    with SteppedRig(RIG, coast_s=1, **scenario) as world:
        seen = look_back(start_run_and_halt(world, RIG, 2.5))
    assert codes(seen) - {"hole"} == found
    assert seen.count.cycles - 1 <= world.truth.turns <= seen.count.cycles + seen.count.missed + 1
    assert (seen.count.missed < 5, seen.board_agrees) == (True, True)


def test_the_bursts_of_a_contactor_are_named():
    with SteppedRig(RIG, coast_s=1, bursts=True) as world:
        assert "bursts" in codes(look_back(start_run_and_halt(world, RIG, 1.5)))


def test_a_board_that_counts_a_second_mark_as_a_turn_is_contradicted():
    with SteppedRig(RIG, coast_s=1, angles=[0, 0.5]) as world:
        trace = start_run_and_halt(world, RIG, 2)
    seen = look_back(trace)
    assert {"wrong_marks", "board_disagrees"} <= codes(seen)
    assert seen.count.cycles == approx(world.truth.turns, abs=2)
    assert trace.board.turns == approx(2 * world.truth.turns, abs=4)


def test_a_line_that_cannot_keep_up_leaves_holes_and_only_true_edges_outside_them():
    with SteppedRig(EIGHT, noise="clean", jitter_rpm=0, **FLOOD) as world:
        trial, stream = traced(world, EIGHT)
        trial.run_motor()
        listen(trial, 3)
    trace = stream.cut(1.5, 3, Expected.of(EIGHT))
    falls_s = [edge.time_s for edge in trace.edges if not edge.high]
    marks_apart = np.diff(falls_s) * 8 * 3450 / 60
    assert marks_apart == approx(np.round(marks_apart), abs=0.03)
    lost = [(falls_s[at], falls_s[at + 1]) for at in np.flatnonzero(marks_apart > 1.5)]
    assert len(lost) > 5
    mark_s = 60 / 3450 / 8
    for before_s, after_s in lost:
        first_s, last_s = before_s + mark_s * 1.02, after_s - mark_s * 1.02
        assert any(hole.from_s < first_s and last_s < hole.to_s for hole in trace.holes)
    assert codes(look_back(trace)) == {"hole"}


def test_sending_delays_neither_the_count_nor_a_status_nor_stop():
    def run(*, tracing):
        with SteppedRig(EIGHT, read_s=0.002, coast_s=0.5, **FLOOD) as world:
            trial, stream = traced(world, EIGHT)
            board = trial.board
            if tracing:
                board.read_levels()
            else:
                board = trial.board = Board(world)
                board.connect()
            trial.run_motor()
            listen(trial, 1.2)
            ms = [board.status().ms for _ in range(10)]
            sent_edges = bool(stream.cut(1, stream.now_s, None).edges)
            board.send("STOP", {})
            asked_s = world.clock_s()
            last = board.status(lambda status: not status.turning)
        assert (last.total, last.missed, sent_edges) == (approx(world.truth.turns, abs=1), 0, tracing)
        return set(np.diff(ms)), world.truth.relay_drop_time_s - asked_s

    (steps_ms, stop_s), (_, plain_stop_s) = run(tracing=True), run(tracing=False)
    assert steps_ms <= {99, 100, 101, 102}
    assert stop_s < plain_stop_s + 0.001


def test_a_lost_line_and_a_reset_are_holes_and_the_edges_come_again():
    with SteppedRig(RIGS["built"]) as world:
        trial, stream = traced(world, RIGS["built"])
        trial.run_motor()
        listen(trial, 2)
        world.wait(0.06)
        world.read()  # which the board's listener never gets
        listen(trial, 1)
        world.do("reset")
        listen(trial, 3.5)
    trace = stream.cut(0, stream.now_s, None)
    short, long = (hole for hole in trace.holes if hole.from_s > 1.5 and hole.from_s < 4)
    assert (0.05 < short.seconds < 0.3, 1.4 < long.seconds < 2.2) == (True, True)
    assert trace.edges[-1].time_s > long.to_s + 1


def test_an_older_host_is_sent_no_edges_after_its_first_word():
    with SteppedRig(RIG) as world:
        trial, _ = traced(world, RIG)
        trial.board.read_levels()
        listen(trial, 0.3)
        Board(world).connect()
        world.read()
        world.wait(0.5)
        heard = Parser().feed(world.read())
    assert not any(isinstance(line, Edges) for line in heard)
    assert [line.a2_high for line in heard if isinstance(line, Status)][-1] == 0


def test_the_command_records_a_file_that_it_reads_again_and_starts_a_motor_only_if_told(cli, tmp_path):
    lab = Lab(tmp_path, "far")
    with SimulatedUno(lab.rig, glint=-1, glint_at=0.265) as uno:
        line = ["trace", "--port", uno.port, "--out", tmp_path / "a.vcd", "--no-plot", "--json"]
        at_rest = cli(*line, "--seconds", 1).json
        assert (at_rest["findings"], uno.truth().motor_starts) == (["no_turns"], 0)
        found = cli(*line, "--seconds", 3, "--motor", "--rig", lab.rig_file).json
        assert (uno.truth().motor_starts, uno.truth().relay) == (1, "off")
    assert found == cli("trace", tmp_path / "a.vcd", "--no-plot", "--json").json
    assert (found["seconds"], found["rpm"], found["board_agrees"]) == (3, approx(3450, abs=2), True)
    assert found["details"][0]["reading"] == "90° after the mark, in 100% of the turns"


def test_an_older_board_is_to_be_updated_and_no_file_is_touched(cli, tmp_path):
    elf = released_firmware("0.2.0") or pytest.skip("this checkout does not have the project's history")
    (tmp_path / "a.vcd").write_text("mine")
    with SimulatedUno(RIG, elf=elf) as uno:
        done = cli("trace", "--port", uno.port, "--out", tmp_path / "a.vcd")
        checks = cli("doctor", "--port", uno.port, "--seconds", 0.3, "--json").json["checks"]
    assert (done.status, "Update it" in done.stderr, (tmp_path / "a.vcd").read_text()) == (3, True, "mine")
    assert "Update" in next(check["advice"] for check in checks if check["part"] == "Turn view")


def test_the_doctor_draws_the_turn_view_and_gives_the_same_advice_as_the_trace(cli, tmp_path, monkeypatch):
    lab = Lab(tmp_path, "far")
    lab.rig_file.write_text(lab.rig_file.read_text() + "level_wire = true\n")
    rig = changed(lab.rig, {("sensors", "level_wire"): True})

    def on_a_fresh_rig(command, *more):
        with SteppedRig(rig, mark_ma=0.36, glint=-1, glint_ma=0.35, glint_at=0.325) as world:
            monkeypatch.setattr("rotabend.control.doctor.SerialLink", lambda _: world)
            return cli(
                command, "--port", "COM3", "--rig", lab.rig_file, "--motor", "--json", "--seconds", 4, *more
            )

    doctor = on_a_fresh_rig("doctor")
    traced = on_a_fresh_rig("trace", "--out", tmp_path / "a.vcd", "--no-plot").json
    checks = {check["part"]: check for check in doctor.json["checks"]}
    glint = checks["Second reflection, D5"]
    assert {key: glint[key] for key in ("reading", "advice")}.items() <= traced["details"][0].items()
    assert checks["Level, A2"]["reading"].startswith("mark 1.4 V, rim 4.5 V: 0.7 V")
    assert "may not last" in checks["Level, A2"]["advice"]
    rows = {line[:5].strip(): set(line[6:-1]) for line in doctor.stderr.splitlines() if "°|" in line}
    lit = {angle for angle, letters in rows.items() if letters - {" "}}
    assert lit - {"135°"} == {"90°", "0°", "-45°"}  # the glint ends near 135°


def test_a_trace_keeps_all_that_it_has_through_its_file():
    with SteppedRig(EIGHT, coast_s=0.5, **FLOOD) as world:
        trace = start_run_and_halt(world, EIGHT, 1)
    read = parse_vcd(vcd_text(trace), "trace")
    assert replace(read, edges=[], holes=[], duration_s=0) == replace(trace, edges=[], holes=[], duration_s=0)
    assert np.array(read.holes) == approx(np.array(trace.holes), abs=1e-6)
    assert {edge.pin for edge in read.edges} == {Pin.NEAR}


@pytest.mark.parametrize(("sun_ma", "is_near"), [(0, False), (0.2, True)])
def test_at_rest_the_doctor_tells_of_a_voltage_near_the_thresholds(
    cli, tmp_path, monkeypatch, sun_ma, is_near
):
    lab = Lab(tmp_path, "far")
    lab.rig_file.write_text(lab.rig_file.read_text() + "level_wire = true\n")
    with SteppedRig(changed(lab.rig, {("sensors", "level_wire"): True}), mark_ma=1, sun_ma=sun_ma) as world:
        monkeypatch.setattr("rotabend.control.doctor.SerialLink", lambda _: world)
        checks = cli("doctor", "--port", "COM3", "--rig", lab.rig_file, "--json", "--seconds", 1).json[
            "checks"
        ]
    assert (
        "near the pin's" in next(each["advice"] for each in checks if each["part"] == "Level, A2")
    ) == is_near
