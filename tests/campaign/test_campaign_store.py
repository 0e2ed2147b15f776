"""The campaign file: what goes in comes out, and no other file is harmed."""

import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from campaigns import COAST, START_S, abandon, add_run, execute, verdict
from refusals import contents
from rotabend.campaign import opening, review
from rotabend.campaign.channels import MOTOR_C
from rotabend.campaign.records import LogEvent, Sample, Specimen
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError, StorageError


@pytest.fixture
def path(tmp_path):
    return tmp_path / "aço #1 100%" / "lab.db"


def runs(path):
    with Campaign(path) as campaign:
        return campaign.runs()


def test_a_run_reads_back_as_it_was_stored(path):
    notes = "'); DROP TABLE specimens; --\nsecond line"
    add_run(path, " Aço 1 ", missed=3, material="SAE 1020", series="S", operator="João", notes=notes)
    with Campaign(path) as campaign:
        run = campaign.run("AÇO 1")
        assert run.specimen == Specimen("Aço 1", 6.35, "SAE 1020", "S", "João", notes)
        assert run.verdict == verdict("failure", "as recorded", 45_836, 3)
        assert run.blocks[0].rig == {"loading": {"arm_mm": 150}}
        assert run.blocks[0].if_unbroken.cycles == 45_836 + COAST
        assert campaign.events("Aço 1") == [
            LogEvent(399.5, START_S + 399.5, 7, "load", "The load is on: the life counts from here.")
        ]
        assert [sample.reading(MOTOR_C) for sample in campaign.samples("Aço 1")] == [23.5, None, 31.4]
        assert list(campaign.samples("Aço 1", 400, 799)) == [
            Sample(400, START_S + 400, 22_918, True, (3450.25, None, None, None))
        ]
    assert list(path.parent.iterdir()) == [path]


def test_an_open_run_has_no_outcome_and_says_whether_it_is_watched(path):
    (run,) = runs(add_run(path, outcome=None))
    assert (run.verdict, run.recording, run.cycles) == (None, True, 45_836)
    abandon(path)
    (run,) = runs(path)
    assert (run.verdict, run.recording) == (None, False)
    assert "rotabend resume" in run.reason


def test_a_resumed_run_has_no_verdict_until_it_ends_again(path):
    add_run(path, outcome="stopped", cycles=1000)
    (run,) = runs(add_run(path, outcome=None, cycles=2500, block=2, before=1000))
    assert (run.verdict, run.cycles, run.several_loads) == (None, 2500, False)
    assert [block.cycles for block in run.blocks] == [1000, 1500]


@pytest.mark.parametrize("again", ["Ç1", "ç1", " Ç1 ", "C\N{COMBINING CEDILLA}1"])
def test_an_id_is_used_once_however_it_is_typed(path, again):
    before = runs(add_run(path, "Ç1"))
    with pytest.raises(InputError, match="already has a specimen Ç1"):
        add_run(path, again)
    assert runs(path) == before


@pytest.mark.parametrize(
    "fields",
    [{"id": " "}, {"id": "A\nB"}, {"id": "x" * 65}, {"notes": "\x1b[2J"}, {"series": "x" * 10_001}],
    ids=["blank", "two lines", "long id", "control character", "long text"],
)
def test_a_specimen_refuses_unfit_text(fields):
    with pytest.raises(InputError):
        Specimen(**{"id": "A1", "diameter_mm": 6} | fields)


def test_a_failed_change_leaves_nothing(path):
    before = runs(add_run(path))
    with Campaign(path) as campaign, pytest.raises(StorageError, match="full"), campaign.writing() as db:
        db.execute("UPDATE verdicts SET cycles = 1")
        db.execute("PRAGMA max_page_count = 1")  # as a full disk: the file cannot grow
        db.execute("UPDATE specimens SET notes = zeroblob(100000)")
    assert runs(path) == before


def test_a_killed_process_loses_only_its_unfinished_change(path):
    script = """
import os, sys, pathlib
from rotabend.campaign.store import Campaign
campaign = Campaign(pathlib.Path(sys.argv[1]))
with campaign.writing(durable=False) as db:
    db.execute("UPDATE verdicts SET cycles = 1")
with campaign.writing() as db:
    db.execute("UPDATE verdicts SET cycles = 2")
    os._exit(0)
"""
    subprocess.run([sys.executable, "-c", script, add_run(path)], check=True)
    assert runs(path)[0].cycles == 1


def test_a_reader_sees_one_instant_and_does_not_hold_up_a_writer(path):
    with Campaign(add_run(path)) as campaign:
        with campaign.reading():
            before = campaign.runs()
            add_run(path, "A2")
            assert campaign.runs() == before
        assert len(campaign.runs()) == 2


def test_several_rigs_can_start_one_campaign_at_once(path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda name: add_run(path, name), "ABCD"))
    assert sorted(run.specimen.id for run in runs(path)) == list("ABCD")


def test_an_empty_file_may_become_a_campaign(tmp_path):
    (tmp_path / "new.db").touch()
    assert len(runs(add_run(tmp_path / "new.db"))) == 1


def table(path):
    path.write_text("stress,cycles,runout\n400,1000,0\n")


def other_database(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute("CREATE TABLE specimens (id)")


def newer(path):
    execute(add_run(path), f"PRAGMA user_version = {opening.FORMAT_VERSION + 1}")


def cut_short(path):
    path.write_bytes(add_run(path).read_bytes()[:6000])


@pytest.mark.parametrize("create", [False, True])
@pytest.mark.parametrize(
    ("make", "said"),
    [
        (table, "is not a rotabend campaign"),
        (other_database, "is not a rotabend campaign"),
        (newer, "install a newer rotabend"),
        (cut_short, "backup"),
        (Path.mkdir, "no campaign at"),
    ],
)
def test_any_other_file_is_refused_and_left_as_it_is(tmp_path, make, said, create):
    make(tmp_path / "file")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=said), Campaign(tmp_path / "file", create=create) as campaign:
        campaign.runs()
    assert contents(tmp_path) == before


def test_a_campaign_that_could_not_be_opened_for_a_moment_is_writable_again(tmp_path, monkeypatch):
    path, connect = tmp_path / "c.rotabend", opening._connect
    add_run(path)

    def disk_full(path, options, upgrade):
        if options == "mode=rw":
            raise sqlite3.OperationalError("database or disk is full")
        return connect(path, options, upgrade)

    monkeypatch.setattr(opening, "_connect", disk_full)
    with Campaign(path) as campaign:
        with pytest.raises(StorageError):
            review.set_notes(campaign, "A1", "too soon")
        monkeypatch.undo()
        review.set_notes(campaign, "A1", "later")
        assert campaign.run("A1").specimen.notes == "later"
