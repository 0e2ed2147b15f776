"""A bad link, a bad clock and a full disk, on the stand-in board."""

import random
import sqlite3
import threading
from itertools import pairwise

import pytest
from bench_top import in_background, new_board

from rotabend import RigError, StorageError
from rotabend.campaign.events import Alarm, Event
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.store import LockedError
from rotabend.campaign.writer import BlockWriter
from rotabend.device.protocol import frame
from rotabend.recording import log_buffer
from rotabend.recording.requests import Request
from rotabend.simulator import console


def exact(result, cycles):
    return (result["outcome"], result["cycles"], result["cycles_missed_max"]) == ("failure", cycles, 0)


def mangler(seed):
    chance, held = random.Random(seed), b""

    def mangle(data):
        nonlocal held
        out = b""
        for line in data.splitlines(keepends=True):
            at = chance.randrange(len(line))
            faults = [
                b"",
                line[:at],
                line[:at] + b"\xfe" + line[at + 1 :],
                b"x" * 3000 + b"\n",
                b"AT\r" + line,
            ]
            out += chance.choice([*faults, *[line] * 15])
        out, cut = held + out, chance.randrange(40)
        held = out[len(out) - cut :] if len(out) > cut else b""
        return out[: len(out) - len(held)]

    return mangle


@pytest.mark.parametrize("seed", range(8))
def test_damaged_and_lost_lines_in_both_directions_cost_no_cycle(bench_top, seed):
    lab = bench_top("switch", "life=3000")
    lab.cable.incoming, lab.cable.outgoing = mangler(seed), mangler(seed + 100)
    assert exact(lab.run(), 3000)
    assert lab.events("lost_lines")


@pytest.mark.parametrize("lost", ["command", "reply"])
def test_each_command_is_repeated_and_obeyed_once(bench_top, lost):
    lab, seen = bench_top("switch"), set()

    def first_time_lost(line):
        key = line.partition(b"tag=")[2].partition(b"*")[0] if line.startswith(b"$OK") else line
        if line.startswith(b"$STATUS") or key in seen:
            return line
        seen.add(key)
        return b""

    side = "outgoing" if lost == "command" else "incoming"
    setattr(lab.cable, side, lambda data: b"".join(map(first_time_lost, data.splitlines(keepends=True))))
    lab.at(500, "stop")
    result = lab.run()
    assert (result["outcome"], result["cycles"]) == ("stopped", lab.turns)
    assert len(seen) >= 4


@pytest.mark.parametrize("fault", ["unplugged", "silent"])
def test_a_lost_port_shows_as_stale_and_comes_back_by_itself(bench_top, fault):
    lab = bench_top("switch", "life=2950")
    cable = lab.cable
    if fault == "unplugged":
        lab.at(1000, lambda: setattr(cable, "plugged", False))
        lab.at(3000, lambda: setattr(cable, "plugged", True))
    else:
        lab.at(1000, lambda: setattr(cable, "incoming", lambda _: b""))
        lab.at(3000, lambda: setattr(cable, "incoming", lambda data: data))
    assert exact(lab.run(), 2950)
    stale = [live for live in lab.lives if live.stale_s]
    assert max(live.stale_s for live in stale) > 30
    assert all(live.seconds_left is None for live in stale)
    assert lab.events("gap")


def test_a_different_board_on_the_same_port_is_not_recorded(bench_top):
    lab = bench_top("switch", "life=4000")
    cable, stranger = lab.cable, new_board("switch")

    def swap(data):
        if b"name=rotabend" in data:
            line = next(line for line in data.splitlines() if b"name=" in line)
            return frame(line[1:-5].decode().replace("51A1B0AD", "0000BEEF"))
        return stranger.read()

    lab.at(1000, lambda: setattr(cable, "plugged", False))
    lab.at(1200, lambda: vars(cable).update(plugged=True, incoming=swap))
    lab.at(2500, lambda: setattr(cable, "incoming", lambda data: data))
    assert exact(lab.run(), 4000)
    assert any("0000BEEF" in event.text and "refused" in event.text for event in lab.events("link"))


@pytest.mark.parametrize(
    ("identity", "named"),
    [
        ("name=rotabend protocol=2", "speaks protocol 2"),
        ("name=other protocol=1", r"other firmware \(other\)"),
    ],
)
def test_other_firmware_is_named_and_refused(bench_top, monkeypatch, identity, named):
    monkeypatch.setattr(console, "_IDENTITY", identity)
    lab = bench_top("switch")
    with pytest.raises(RigError, match=named):
        lab.run()
    assert not lab.campaign.exists()


@pytest.mark.parametrize(("says", "named"), [(b"RPM: 3450\r\n", "other firmware.*RPM"), (b"", "No answer")])
def test_nothing_is_sent_to_a_board_that_has_not_spoken(bench_top, says, named):
    lab, sent = bench_top("switch"), []
    lab.cable.incoming, lab.cable.outgoing = lambda _: says, sent.append
    with pytest.raises(RigError, match=named):
        lab.run()
    assert sent == []


def test_a_stop_that_cannot_reach_the_board_says_so_and_leaves_the_run_open(bench_top):
    lab = bench_top("switch")
    lab.at(500, lambda: setattr(lab.cable, "plugged", False))
    lab.at(600, "stop")
    with pytest.raises(RigError, match="switch it off by hand"):
        lab.run()
    assert lab.stored().verdict is None


@pytest.mark.parametrize("jump_s", [-3600, 86_400])
def test_a_change_of_the_clock_alters_no_duration(bench_top, jump_s):
    lab = bench_top("switch", "life=5750")
    lab.at(1000, lambda: setattr(lab.cable, "clock_error_s", jump_s))
    lab.at(2000, "kill")
    lab.run()
    lab.cable.clock_error_s += jump_s
    lab.wait(10)
    assert exact(lab.resume(), 5750)
    assert lab.stored().blocks[0].duration_s == pytest.approx(101, abs=1)
    assert all(0 < b.elapsed_s - a.elapsed_s < 15 for a, b in pairwise(lab.samples()))


def limit_disk(lab, pages):
    """SQLite then fails as it does on a full disk."""
    lab.recorder.campaign.db.execute(f"PRAGMA max_page_count = {pages}")


def test_a_disk_that_fills_raises_the_alarm_and_loses_nothing_once_it_has_room(bench_top):
    lab = bench_top("switch", "life=40000")
    lab.at(1000, lambda: limit_disk(lab, 1))
    lab.at(30000, lambda: limit_disk(lab, 10**6))
    assert exact(lab.run(), 40000)
    assert any(live.has_alarm(Alarm.LOG_NOT_SAVED) for live in lab.lives)
    assert max(b.elapsed_s - a.elapsed_s for a, b in pairwise(lab.samples())) < 2


def test_a_result_that_cannot_be_saved_is_shouted_and_can_be_fetched_later(bench_top):
    lab = bench_top("switch", "life=30000")
    lab.at(1000, lambda: limit_disk(lab, 1))
    with pytest.raises(StorageError, match="NOT SAVED: failure at 30000"):
        lab.run()
    assert lab.stored().verdict is None
    assert lab.stored().cycles >= 1000
    with sqlite3.connect(lab.campaign) as db:
        assert db.execute("PRAGMA integrity_check").fetchone() == ("ok",)
    assert exact(lab.resume(), 30000)


def test_a_disk_that_hangs_does_not_delay_a_stop_and_loses_no_sample(bench_top, monkeypatch):
    lab, disk_is_back, stopped_at = bench_top("switch", "life=4000"), threading.Event(), []

    def hanging(write):
        return in_background(lambda: disk_is_back.wait() and write())

    def watch_relay(data):
        if b"cause=command" in data and not stopped_at:
            stopped_at.append(lab.turns)
            disk_is_back.set()
        return data

    lab.cable.incoming = watch_relay
    lab.at(1000, lambda: monkeypatch.setattr(log_buffer, "_in_background", hanging))
    lab.at(3000, "stop")
    result = lab.run()
    assert stopped_at[0] < 3000 + 80  # the stand-in is read 23 turns at a time
    assert (result["outcome"], result["cycles"]) == ("stopped", lab.turns)
    assert max(b.elapsed_s - a.elapsed_s for a, b in pairwise(lab.samples())) < 2


def test_a_result_that_waits_its_turn_behind_other_rigs_raises_no_alarm(bench_top, monkeypatch):
    finish = BlockWriter.finish
    refusals = [LockedError(Phrase(Event.CAMPAIGN_LOCKED, path="a.rotabend"))] * 3

    def finish_when_free(*arguments):
        if refusals:
            raise refusals.pop()
        finish(*arguments)

    monkeypatch.setattr(BlockWriter, "finish", finish_when_free)
    lab = bench_top("switch", "life=2000")
    assert exact(lab.run(), 2000)
    assert not refusals
    assert lab.events("storage") == []


def test_a_result_waits_for_a_lock_until_the_operator_gives_up(bench_top, monkeypatch):
    monkeypatch.setattr("rotabend.campaign.writer._LOCK_WAIT_S", 0)
    lab = bench_top("switch", "life=2000")

    def operator(event):
        if event.text.code is Event.BLOCK_ENDS:
            monkeypatch.setattr(log_buffer, "_LATE_S", 0.5)
        elif event.kind == "storage":
            lab.recorder.request(Request.STOP)

    def lock():
        other.execute("BEGIN IMMEDIATE")
        # On a slow machine the alarm could come before the break, and Stop would then only stop the run.
        monkeypatch.setattr(log_buffer, "_LATE_S", float("inf"))
        lab.recorder.log.follow(operator)

    lab.at(10, "kill")
    lab.run()
    other = sqlite3.connect(lab.campaign, isolation_level=None)
    lab.at(1900, lock)
    with pytest.raises(StorageError, match=r"NOT SAVED: failure at 2000.*another program has locked"):
        lab.resume()
    other.close()
    assert exact(lab.resume(), 2000)
