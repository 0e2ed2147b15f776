"""What a run keeps of its edges, and its margin. The real firmware runs on a simulated rig."""

import random
import zipfile
from collections import Counter

import pytest
from pytest import approx

from rigs import RIGS, Lab
from rotabend.campaign import traces
from rotabend.campaign.channels import SIGNAL_MARGIN, reading
from rotabend.campaign.events import Alarm, Event
from rotabend.campaign.records import Specimen
from rotabend.campaign.store import Campaign
from rotabend.campaign.traces import KeptTrace, Occasion, traces_of
from rotabend.control import connect
from rotabend.control.support_bundle import save_diagnostics
from rotabend.recording import flight_recorder
from rotabend.recording.load import Load
from rotabend.recording.requests import Request
from rotabend.rig.settings import changed
from rotabend.trace.edges import Edge, EdgeTrace, Pin, Span
from rotabend.trace.hindsight import look_back
from rotabend.trace.vcd import parse_vcd, vcd_text
from simavr.stepped import SteppedRig

pytestmark = pytest.mark.slow

WIRED = changed(RIGS["switch"], {("sensors", "level_wire"): True})


def record(world, rig, path, watch=lambda recorder, live: None):
    with connect.start_run(world.name, path, Specimen("A/1", 6), Load(rig, 6, 5, 10**7)) as recorder:
        return recorder.record(lambda live: watch(recorder, live))


def kept(path):
    with Campaign(path) as campaign:
        return traces_of(campaign, "A/1")


def test_a_run_keeps_its_start_the_first_growths_of_its_range_and_its_end(cli, tmp_path):
    path, blind_at = tmp_path / "a.rotabend", range(900, 5000, 700)
    with SteppedRig(RIGS["switch"], native=True, read_s=0.1, blind=blind_at, blind_s=0.8, life=5600) as world:
        run = record(world, RIGS["switch"], path)
    stored = kept(path)
    assert [each.occasion for each in stored] == ["start", *["range_grew"] * 4, "end"]
    assert [each.cycles for each in stored[1:5]] == approx(blind_at[:4], rel=0.06)  # less the missed ones
    start, grown, *_, end = (look_back(parse_vcd(each.vcd, "kept")) for each in stored)
    assert (start.findings, start.board_agrees, start.rpm) == ([], True, approx(3450, abs=1))
    assert [finding.code for finding in grown.findings] == ["mark_drops_out"]
    assert end.count.cycles == approx(575 + world.truth.turns - 5600, abs=8)
    assert stored[-1].cycles == run.cycles
    with Campaign(path) as campaign:
        stop = next(event for event in campaign.events("A/1") if event.kind == "stop")
    assert stored[-1].elapsed_s == approx(stop.elapsed_s - 10, abs=0.2)

    files = cli("export", path, "--out", tmp_path / "out", "--json").json["files"]
    names = [name.rpartition("/")[2] for name in files if name.endswith(".vcd")]
    assert (names[0], names[-1]) == ("trace-01-A_1-1-start.vcd", "trace-01-A_1-6-end.vcd")
    assert cli("trace", tmp_path / "out" / names[-1], "--no-plot", "--json").json["turns"] == end.count.cycles
    for traces_from, expected in ((None, []), (path, names)):
        save_diagnostics(tmp_path / "d.zip", None, traces_from)
        assert [name for name in zipfile.ZipFile(tmp_path / "d.zip").namelist() if ".vcd" in name] == expected


def test_with_one_sensor_the_suspected_break_itself_is_kept(cli, tmp_path):
    lab = Lab(tmp_path, "built")
    cli(*lab.run_line("sim:life=3000,off_after_break_s=120", "--speed", 1e6, specimen="A/1"))
    trace = next(each for each in kept(lab.campaign) if each.occasion is Occasion.SUSPECTED_BREAK)
    falls_s = [edge.time_s for edge in parse_vcd(trace.vcd, "kept").edges if not edge.high]
    rpm_before, rpm_after = (60 * 400 / (times_s[400] - times_s[0]) for times_s in (falls_s, falls_s[-401:]))
    assert (rpm_after - rpm_before, trace.cycles) == (approx(20, abs=4), approx(3000, abs=30))


def test_a_specimen_keeps_the_first_and_the_latest_of_each_kind_within_the_stated_size(cli, tmp_path):
    lab = Lab(tmp_path, "switch")
    cli(*lab.run_line("sim:life=100", "--speed", 1e6, specimen="A/1"))
    chance, time_s, edges = random.Random(1), 0.0, []
    for number in range(flight_recorder.MOST_EDGES):  # noise, which packs worst
        time_s += chance.uniform(1e-4, 1.9e-3)
        edges.append(Edge(time_s, chance.choice(list(Pin)), bool(number % 2)))
    holes = [Span(tenth / 10, tenth / 10 + chance.uniform(0, 0.05)) for tenth in range(300)]
    for pin in Pin:
        for place, at in enumerate(at for at, edge in enumerate(edges) if edge.pin is pin):
            edges[at] = edges[at]._replace(high=bool(place % 2))
    worst = KeptTrace.of(Occasion.END, 0, 0, vcd_text(EdgeTrace(31, dict.fromkeys(Pin, True), edges, holes)))
    with Campaign(lab.campaign) as campaign, campaign.writing() as db:
        for cycles in range(1000, 1006):
            traces.insert_traces(db, 1, [worst._replace(occasion=each, cycles=cycles) for each in Occasion])
    stored = kept(lab.campaign)
    assert Counter(each.occasion for each in stored) == traces.MOST_KEPT
    assert [each.cycles for each in stored if each.occasion is Occasion.START] == [0, 1005]
    assert len(stored) * len(worst.packed) < traces.MOST_BYTES


def test_a_trace_that_cannot_be_packed_costs_no_result(tmp_path, monkeypatch):
    monkeypatch.setattr("rotabend.trace.vcd.vcd_text", lambda _: 1 / 0)
    with SteppedRig(RIGS["switch"], native=True, life=100) as world:
        run = record(world, RIGS["switch"], tmp_path / "a.rotabend")
    assert (run.outcome, run.cycles, kept(tmp_path / "a.rotabend")) == ("failure", 100, [])


@pytest.mark.parametrize("cause", ["dust", "sun"])
@pytest.mark.parametrize("mark", ["low", "high"])
def test_the_alarm_comes_while_the_margin_is_used_up_and_before_a_mark_is_lost(tmp_path, cause, mark):
    light = {"mark": mark, "mark_ma": 0.8, "vibration": 0.15, "random_vibration": 0.04, "duty": 0.08}
    if cause == "dust":
        light |= {"dust": 300, "dust_share": 0.3, "dust_s": 40}
    times_s = {}

    def watch(recorder, live):
        if cause == "sun":
            world.uno.set(sun_ma=max(live.elapsed_s - 5, 0) * 0.01)
        if live.has_alarm(Alarm.LOW_MARGIN):
            times_s.setdefault("alarm", live.elapsed_s)
        if live.elapsed_s > 5 and world.truth.longest_unseen_s > 1.5 * 60 / 3450:
            times_s.setdefault("lost", live.elapsed_s)
            recorder.request(Request.STOP)

    with SteppedRig(WIRED, native=(cause, mark) != ("dust", "low"), read_s=0.1, **light) as world:
        record(world, WIRED, tmp_path / "a.rotabend", watch)
    assert 10 < times_s["alarm"] < times_s["lost"] - 1
    with Campaign(tmp_path / "a.rotabend") as campaign:
        margins_v = [reading(each.readings, SIGNAL_MARGIN) for each in campaign.samples("A/1", 3.5, 5)]
        events = [event.text.code for event in campaign.events("A/1")]
    assert 1.5 < min(margins_v) <= max(margins_v) < 1.95  # the model gives 0.2 and 4.5 V, or their mirror
    assert events.count(Event.MARGIN_LOW) == 1


def test_a_level_wire_that_is_not_there_gives_no_margin_and_no_alarm(tmp_path):
    alarms = set()
    with SteppedRig(RIGS["switch"], life=300) as world:
        record(world, WIRED, tmp_path / "a.rotabend", lambda _, live: alarms.update(live.alarms))
    with Campaign(tmp_path / "a.rotabend") as campaign:
        assert {reading(each.readings, SIGNAL_MARGIN) for each in campaign.samples("A/1")} == {None}
        assert [event.text.code for event in campaign.events("A/1")].count(Event.LEVEL_WIRE_LOOSE) == 1
    assert not alarms
