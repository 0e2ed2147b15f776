"""What people do to a campaign's file while a specimen runs in it."""

import shutil
import sqlite3
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import pytest
from bench_top import BenchTop

from campaigns import add_run, ids
from rotabend import StorageError
from rotabend.campaign import backups, guarded_writer, rescue, review
from rotabend.campaign.events import Alarm, Event
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError


@pytest.fixture
def lab(tmp_path, monkeypatch):
    (tmp_path / "lab").mkdir()
    lab = BenchTop(tmp_path / "lab", monkeypatch, "switch", "life=900")
    backups.copy_campaign(add_run(lab.campaign, "E1"), tmp_path / "old")
    add_run(lab.campaign, "E2")
    return lab


def spoil_the_middle(path):
    with closing(sqlite3.connect(f"file:{path}?immutable=1", uri=True)) as db:
        (page,) = db.execute("SELECT rootpage FROM sqlite_master WHERE name = 'queue'").fetchone()
    with path.open("r+b") as file:
        file.seek(4096 * (page - 1))
        file.write(b"\xff" * 4096)


def begin_again(path):
    path.rename(path.with_name("b.rotabend"))
    add_run(path, "N1")


RESCUED = "lab/tests-rescued.rotabend"
MISHAPS = {
    "renamed": (lambda path: path.rename(path.with_name("b.rotabend")), "lab/b.rotabend"),
    "renamed and used": (lambda path: ids(path.rename(path.with_name("b.rotabend"))), "lab/b.rotabend"),
    "renamed and begun again": (begin_again, "lab/b.rotabend"),
    "folder renamed": (lambda path: path.parent.rename(path.parents[1] / "new"), "new/tests.rotabend"),
    "moved away": (lambda path: path.rename(path.parents[1] / "away"), RESCUED),
    "deleted": (Path.unlink, RESCUED),
    "folder deleted": (lambda path: shutil.rmtree(path.parent), RESCUED),
    "journal deleted": (lambda path: Path(f"{path}-wal").unlink(), RESCUED),
    "backup moved over": (lambda path: ids((path.parents[1] / "old").replace(path)), RESCUED),
    "backup copied over": (lambda path: shutil.copyfile(path.parents[1] / "old", path), RESCUED),
    "emptied": (lambda path: path.write_bytes(b""), RESCUED),
    "overwritten": (lambda path: path.write_bytes(b"spoilt" * 9000), RESCUED),
    "spoilt in the middle": (spoil_the_middle, RESCUED),
}


@pytest.mark.parametrize("mishap", MISHAPS)
@pytest.mark.slow
def test_the_run_ends_in_a_whole_campaign_with_the_earlier_specimens(lab, tmp_path, mishap):
    act, home = MISHAPS[mishap]
    path = lab.campaign
    lab.at(400, lambda: act(path))
    assert lab.run()["outcome"] == "failure"
    lab.campaign = tmp_path / home
    assert lab.recorder.campaign.path == lab.campaign
    assert (ids(lab.campaign), lab.stored().cycles) == (["E1", "E2", "A1"], 900)
    assert max(b.elapsed_s - a.elapsed_s for a, b in pairwise(lab.samples())) < 1.2
    assert [event.text.code for event in lab.events("start") + lab.events("end")] == [
        Event.BLOCK_BEGINS,
        Event.BLOCK_ENDS,
    ]
    with closing(sqlite3.connect(lab.campaign)) as db:
        assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    if mishap != "spoilt in the middle":  # which is found only by reading it all, at the end
        (alarm,) = lab.lives[-1].alarms
        assert (alarm.code, lab.campaign.name in alarm) == (Alarm.FILE_CHANGED, True)
    if "over" in mishap.split():
        assert ids(path) == ["E1"]
    if mishap == "moved away":
        assert ids(tmp_path / "away") == ["E1", "E2", "A1"]
    if mishap == "renamed and begun again":
        assert ids(path) == ["N1"]


def test_the_spare_has_what_was_done_during_the_run_and_is_renewed(lab, monkeypatch):
    def rule_out():
        with Campaign(lab.campaign) as campaign:
            review.invalidate(campaign, "E2")

    monkeypatch.setattr(guarded_writer, "_MOST_SAMPLES_SINCE_SPARE", 4)
    lab.at(200, rule_out)
    lab.at(700, lambda: lab.campaign.write_bytes(b""))
    lab.run()
    lab.campaign = lab.recorder.campaign.path
    assert lab.stored("E2").outcome == "invalid"
    assert max(b.elapsed_s - a.elapsed_s for a, b in pairwise(lab.samples())) < 1.2


def test_the_alarm_stands_until_it_is_noted(lab):
    lab.at(200, lab.campaign.unlink)
    lab.at(600, "noted")
    lab.run()
    alarmed = [live.cycles for live in lab.lives if live.has_alarm(Alarm.FILE_CHANGED)]
    assert (alarmed[0], alarmed[-1]) == (pytest.approx(250, abs=50), pytest.approx(650, abs=50))


def test_a_result_that_is_in_no_file_is_an_error(lab, monkeypatch):
    def full(*_):
        raise InputError("No space left on device")

    monkeypatch.setattr(rescue, "written_beside", full)
    lab.at(400, lab.campaign.unlink)
    with pytest.raises(StorageError, match="NOT SAVED: failure at 900 cycles"):
        lab.run()
    assert lab.lives[-1].has_alarm(Alarm.LOG_NOT_SAVED)


def test_a_rescue_that_fails_for_a_while_loses_no_sample(lab, monkeypatch):
    def full(*_):
        raise InputError("No space left on device")

    works = rescue.written_beside
    monkeypatch.setattr(rescue, "written_beside", full)
    lab.at(200, lab.campaign.unlink)
    lab.at(600, lambda: monkeypatch.setattr(rescue, "written_beside", works))
    lab.run()
    lab.campaign = lab.recorder.campaign.path
    assert max(b.elapsed_s - a.elapsed_s for a, b in pairwise(lab.samples())) < 1.2


def test_a_recorder_whose_lock_is_deleted_takes_it_again(lab):
    seen = []
    lab.at(200, lambda: next(lab.campaign.parent.glob("*-lock-*")).unlink())
    lab.at(400, lambda: seen.append(lab.stored().recording))
    lab.run()
    assert seen == [True]
    assert {file.name for file in lab.campaign.parent.iterdir()} == {"rig.toml", "tests.rotabend"}


def test_a_run_in_a_file_that_was_damaged_before_says_so(lab):
    spoil_the_middle(lab.campaign)
    lab.run()
    assert [event.text.code for event in lab.events("backup")] == [Event.CAMPAIGN_DAMAGED]
