"""Making backups, and which of them are kept."""

import hashlib
import os
import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from campaigns import add_run, execute, ids
from rigs import Lab
from rotabend import InputError
from rotabend.campaign import backups, copies, review, snapshots
from rotabend.campaign.offers import best_copy
from rotabend.campaign.store import Campaign
from rotabend.control import background_jobs

FORMATS = Path(__file__).with_name("formats")
DAY_S = 86_400


@pytest.fixture
def path(tmp_path, drive):
    copies.choose_folder(drive)
    return add_run(tmp_path / "aço.rotabend")


@pytest.fixture
def back_up_at(monkeypatch):
    def back_up(path, time_s):
        with monkeypatch.context() as patch:
            patch.setattr(time, "time", lambda: time_s)
            return backups.back_up(path)

    return back_up


def kept(drive):
    return sorted(drive.rglob("*.rotabend"))


def test_a_copy_during_a_run_is_one_whole_file(cli, path, tmp_path):
    with Campaign(path):  # which keeps the newest rows in the journal
        add_run(path, "A2", None)
        out = cli("backup", path, "--out", tmp_path / "copy", "--json").json["backup"]
    assert [file.name for file in tmp_path.glob("copy*")] == ["copy"]
    assert ids(tmp_path / out) == ["A1", "A2"]


def test_the_latest_are_kept_and_other_files_are_left(path, drive, back_up_at):
    mine = back_up_at(path, 1.7e9).with_name("mine.rotabend")
    mine.touch()
    made = [back_up_at(path, 1.7e9 + second) for second in range(12)]
    assert kept(drive) == [*made[-10:], mine]


def test_a_long_run_leaves_the_copies_of_earlier_days_and_months(path, drive, back_up_at):
    start_s = 1_704_067_200  # 2024-01-01
    monthly = [back_up_at(path, start_s + 31 * DAY_S * month) for month in range(14)]
    daily = [back_up_at(path, start_s + DAY_S * day) for day in range(430, 446)]  # in March 2025
    hourly = [back_up_at(path, start_s + DAY_S * 446 + 3600 * hour) for hour in range(20)]
    assert kept(drive) == [*monthly[-11:], *daily[-13:], *hourly[-10:]]


def test_the_copies_of_a_large_campaign_fit_their_room(path, drive, back_up_at, monkeypatch):
    monkeypatch.setattr(backups, "MOST_BYTES", 4.5 * path.stat().st_size)
    made = [back_up_at(path, 1.7e9 + 40 * DAY_S * (number > 0) + number) for number in range(9)]
    assert kept(drive) == [made[0], *made[-3:]]


def test_a_copy_from_the_future_does_not_win(path, back_up_at):
    back_up_at(path, 4e9)
    latest = back_up_at(add_run(path, "A2"), 1e9)
    assert best_copy(path).path == latest


def test_the_order_holds_across_a_drive_that_was_away(path, drive, back_up_at):
    back_up_at(path, 2e9)
    drive.rename(drive.with_name("away"))
    with pytest.raises(InputError, match="plug its drive in"):
        back_up_at(add_run(path, "A2"), 1e9)
    drive.with_name("away").rename(drive)
    assert best_copy(path).specimens == ("A1", "A2")


def test_a_campaign_that_is_begun_again_leaves_the_copies_of_the_one_before(path):
    before = [backups.back_up(path) for _ in range(3)]
    path.unlink()
    add_run(path, "B1")
    for _ in range(12):
        backups.back_up(path)
    assert all(copy.exists() for copy in before)


def test_a_campaign_that_went_back_leaves_the_copy_that_has_more(path):
    old = backups.back_up(path)
    better = backups.back_up(add_run(path, "A2"))
    shutil.copyfile(old, path)
    for _ in range(12):
        backups.back_up(path)
    assert (old.exists(), ids(better)) == (False, ["A1", "A2"])


@pytest.mark.parametrize(
    "cell",
    [
        "verdicts SET reason",
        "specimens SET live",
        "events SET what",
        "blocks SET rig",
        "blocks SET alternatives",
    ],
)
@pytest.mark.parametrize("bad", ["'{\"code'", "CAST(x'7bff7d' AS TEXT)"], ids=["not JSON", "not UTF-8"])
@pytest.mark.slow
def test_one_bad_cell_is_damage_and_reaches_no_copy(cli, path, drive, tmp_path, cell, bad):
    good = backups.back_up(path)
    execute(path, f"UPDATE {cell} = {bad}")
    run = Lab(tmp_path, "switch").run_line("sim", "--campaign", path, specimen="A2")
    for line in (["backup", path], ["show", path, "--specimen", "A1"], run):
        done = cli(*line)
        assert (done.status, "is damaged" in done.stderr, "--restore" in done.stderr) == (2, True, True)
    assert kept(drive) == [good]


def test_a_misspelt_key_in_a_rigs_settings_is_damage(cli, path):
    execute(path, "UPDATE blocks SET rig = replace(rig, 'arm_mm', 'arm_mx')")
    assert "is damaged" in cli("backup", path).stderr


def test_a_copy_that_its_drive_spoils_displaces_none(path, drive, monkeypatch):
    def spoil(scratch):
        if drive in scratch.parents:
            scratch.write_bytes(scratch.read_bytes()[:4096] + bytes(8192))

    before = [backups.back_up(path) for _ in range(10)]
    monkeypatch.setattr(snapshots, "flush", spoil)
    with pytest.raises(InputError, match="could not be read back"):
        backups.back_up(add_run(path, "A2"))
    assert sorted(file for file in drive.rglob("*") if file.is_file()) == before
    assert best_copy(path).specimens == ("A1", "A2")  # on this PC


def test_a_backup_can_be_read_and_not_changed(cli, path):
    copy = backups.back_up(path)
    before = copy.read_bytes()
    assert "--restore --from" in cli("show", copy).stderr
    with Campaign(copy) as campaign, pytest.raises(InputError, match="can only be read"):
        review.invalidate(campaign, "A1")
    refused = cli("run", "--port", "sim", "--campaign", copy, "--specimen", "B", "--diameter", 6, "--mass", 9)
    assert "can only be read" in refused.stderr
    assert (copy.read_bytes(), list(copy.parent.iterdir())) == (before, [copy])


@pytest.mark.parametrize("version", [1, 4])
def test_the_copies_that_format_4_made_are_found_and_never_removed(cli, tmp_path, drive, version):
    """Its layout, which is restated here. It copied a campaign of any format as it was."""
    (tmp_path / "lab").mkdir()
    path = Path(shutil.copy(FORMATS / f"format-{version}.rotabend", tmp_path / "lab" / "aço 1.rotabend"))
    where = hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()[:8]
    old = copies.own_folder() / f"aço_1-{where}" / "2099-01-02_03-04-05.000006Z.rotabend"
    old.parent.mkdir(parents=True)
    before = Path(shutil.copy(path, old)).read_bytes()
    specimens = ids(path)
    assert [each["backup"] for each in cli("backup", path, "--list", "--json").json["backups"]] == [str(old)]
    moved = path.parent.rename(tmp_path / "moved") / path.name
    moved.unlink()
    assert cli("backup", moved, "--restore").status == 0
    assert ids(moved) == specimens
    for _ in range(11):
        latest = backups.back_up(add_run(moved, f"N{_}"))
    assert (best_copy(moved).path, old.read_bytes()) == (latest, before)
    assert copies.copies_for(moved)[-1].path == old


def test_a_copy_to_give_away_keeps_an_older_format(tmp_path):
    path = Path(shutil.copy(FORMATS / "format-4.rotabend", tmp_path))
    backups.copy_campaign(path, tmp_path / "copy")
    for file in (path, tmp_path / "copy"):
        with closing(sqlite3.connect(file)) as db:
            assert db.execute("PRAGMA user_version").fetchone() == (4,)


def test_an_absent_drive_warns_and_stops_nothing(cli, path, drive, tmp_path):
    drive.rmdir()
    done = cli(*Lab(tmp_path, "switch").run_line("sim:life=200", "--speed", "1e9"))
    assert (done.status, done.json["outcome"], drive.exists()) == (0, "failure", False)
    assert "The backup failed" in done.stderr


@pytest.mark.usefixtures("recorder_on_a_thread", "path")
def test_a_run_is_copied_as_it_goes_and_at_its_end(cli, drive, tmp_path, monkeypatch):
    monkeypatch.setattr(background_jobs, "BACKUP_EVERY_S", 0.0)
    monkeypatch.setattr(backups, "RECENT", 1000)
    cli(*Lab(tmp_path, "switch").run_line("sim:life=3000", "--speed", 60))
    first, *_, last = kept(drive)
    with Campaign(first) as during, Campaign(last) as after:
        assert (during.run("A1").outcome, after.run("A1").outcome) == (None, "failure")
