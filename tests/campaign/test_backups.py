import errno
import shutil

import pytest

from campaigns import add_run
from rigs import Lab
from rotabend import InputError
from rotabend.campaign import backups
from rotabend.campaign.store import Campaign
from rotabend.control import errands


@pytest.fixture
def path(tmp_path, drive):
    backups.choose_folder(drive)
    return add_run(tmp_path / "aço.rotabend")


def ids(path):
    with Campaign(path) as campaign:
        return [run.specimen.id for run in campaign.runs()]


def spoil(path):
    path.write_bytes(path.read_bytes()[:4096] + bytes(8192))


def test_a_copy_during_a_run_is_one_whole_file(cli, path, tmp_path):
    with Campaign(path):  # which keeps the newest rows in the journal
        add_run(path, "A2", None)
        out = cli("backup", path, "--out", tmp_path / "copy", "--json").json["backup"]
    assert [file.name for file in tmp_path.glob("copy*")] == ["copy"]
    assert ids(tmp_path / out) == ["A1", "A2"]


def test_only_the_latest_are_kept_and_other_files_are_left(path, drive):
    mine = backups.back_up(path).with_name("mine.rotabend")
    mine.touch()
    copies = [backups.back_up(path) for _ in range(12)]
    assert sorted(drive.rglob("*.rotabend")) == [*copies[-10:], mine]


def test_a_damaged_campaign_gets_the_latest_good_copy_and_is_kept(cli, path):
    backups.back_up(path)
    assert cli("backup", path, "--restore", "--yes").status == 2
    spoil(backups.back_up(add_run(path, "A2")))
    spoil(path)
    damaged = path.read_bytes()
    assert "--restore" in cli("show", path).stderr
    assert cli("backup", path).status == 2
    kept = cli("backup", path, "--restore", "--yes", "--json").json["damaged"]
    assert (ids(path), (path.parent / kept).read_bytes()) == (["A1"], damaged)


def test_a_full_drive_loses_no_earlier_copy(path, drive, monkeypatch):
    def full(source, target):
        if drive in target.parents:
            raise OSError(errno.ENOSPC, "full")
        return copy(source, target)

    before, copy = [backups.back_up(path) for _ in range(10)], shutil.copyfile
    monkeypatch.setattr(shutil, "copyfile", full)
    with pytest.raises(InputError):
        backups.back_up(add_run(path, "A2"))
    assert sorted(file for file in drive.rglob("*") if file.is_file()) == before
    assert ids(backups.latest_good_copy(path)) == ["A1", "A2"]


def test_an_absent_drive_warns_and_stops_nothing(cli, path, drive, tmp_path):
    drive.rmdir()
    done = cli(*Lab(tmp_path, "switch").run_line("sim:life=200", "--speed", "1e9"))
    assert (done.status, done.json["outcome"], drive.exists()) == (0, "failure", False)
    assert "The backup failed" in done.stderr


@pytest.mark.usefixtures("recorder_on_a_thread", "path")
def test_a_run_is_copied_as_it_goes_and_at_its_end(cli, drive, tmp_path, monkeypatch):
    monkeypatch.setattr(errands, "BACKUP_EVERY_S", 0.0)
    monkeypatch.setattr(backups, "KEPT", 1000)
    cli(*Lab(tmp_path, "switch").run_line("sim:life=3000", "--speed", 60))
    first, *_, last = sorted(drive.rglob("*.rotabend"))
    with Campaign(first) as during, Campaign(last) as after:
        assert (during.run("A1").outcome, after.run("A1").outcome) == (None, "failure")
