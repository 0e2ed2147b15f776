"""What becomes of the file of an older format when it is opened."""

import os
import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from rotabend import InputError, StorageError
from rotabend.campaign import channels, opening, review, upgrading
from rotabend.campaign.store import Campaign
from rotabend.support.database import WITHOUT_JOURNAL

SAMPLE = Path(__file__).with_name("formats") / "format-1.rotabend"


@pytest.fixture
def old(tmp_path):
    return Path(shutil.copy(SAMPLE, tmp_path / "aço #1.rotabend"))


def dump(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0], list(db.iterdump())


def everything(path):
    with Campaign(path) as campaign:
        ids = [run.specimen.id for run in campaign.runs()]
        logs = [(campaign.events(name), list(campaign.samples(name))) for name in ids]
        return [run.summary() for run in campaign.runs()], logs


def test_it_is_copied_beside_itself_once_and_then_holds_codes(old):
    before = dump(old)
    everything(old), everything(old)
    copy = old.with_name(f"{old.name}.format-1")
    assert set(old.parent.iterdir()) == {old, copy}
    assert dump(copy) == before
    version, lines = dump(old)
    assert version == opening.FORMAT_VERSION
    assert not [line for line in lines if "the break switch opened" in line or "Block 1 begins" in line]
    causes = [run["cause"] for run in everything(old)[0]]
    assert causes == ["break_switch", "runout", "guard", "confirmed", "imported", "unfinished"]


def test_an_earlier_copy_is_never_replaced(old):
    earlier = old.with_name(f"{old.name}.format-1")
    earlier.write_text("another one")
    before = dump(old)
    everything(old)
    assert (earlier.read_text(), dump(f"{earlier}.2")) == ("another one", before)


def test_its_events_keep_their_words(old):
    with closing(sqlite3.connect(old)) as db:
        then = db.execute("SELECT kind, text FROM events ORDER BY specimen, number").fetchall()
    assert [(event.kind, event.text) for events, _ in everything(old)[1] for event in events] == then


@pytest.mark.parametrize("options", ["mode=ro", WITHOUT_JOURNAL])
def test_one_that_cannot_be_written_is_read_as_it_is(old, tmp_path, monkeypatch, options):
    expected = everything(Path(shutil.copy(SAMPLE, tmp_path / "writable.rotabend")))
    before, connect = old.read_bytes(), opening._connect
    monkeypatch.setattr(opening, "_connect", lambda path, _, upgrade: connect(path, options, upgrade))
    assert everything(old) == expected
    with Campaign(old) as campaign, pytest.raises(StorageError):
        review.invalidate(campaign, "A1")
    assert (old.read_bytes(), list(tmp_path.glob("aço*format*"))) == (before, [])


def test_it_is_not_upgraded_if_its_copy_cannot_be_made(old, monkeypatch):
    def disk_full(*_):
        raise OSError(28, os.strerror(28))

    before = dump(old)
    monkeypatch.setattr(upgrading, "_copy_beside", disk_full)
    assert len(everything(old)[0]) == 6
    assert dump(old) == before


def test_it_is_not_upgraded_under_an_older_recorder(old):
    with closing(sqlite3.connect(old)) as db, db:
        db.execute("UPDATE specimens SET heartbeat_s = ? WHERE id = 'A5'", (time.time() + 2,))
    assert everything(old)[0][-1]["cause"] == "recording"
    assert dump(old)[0] == 1


@pytest.mark.slow
def test_nor_under_one_that_is_frozen(old):
    with closing(sqlite3.connect(old)) as frozen:
        with frozen:
            frozen.execute("UPDATE specimens SET heartbeat_s = ? WHERE id = 'A5'", (time.time() - 600,))
        assert everything(old)[0][-1]["cause"] == "recording"
        with Campaign(old) as campaign, pytest.raises(InputError, match="older rotabend is recording"):
            review.invalidate(campaign, "A1")
        assert dump(old)[0] == 1
    assert everything(old)[0][-1]["cause"] == "unfinished"
    assert dump(old)[0] == opening.FORMAT_VERSION


def test_a_migration_that_fails_changes_nothing(old, monkeypatch):
    before = dump(old)
    monkeypatch.setattr(
        upgrading, "MIGRATIONS", [*upgrading.MIGRATIONS, lambda db: db.execute("SELECT * FROM absent")]
    )
    with pytest.raises(InputError, match="Cannot open"):
        everything(old)
    assert dump(old) == before


def test_a_campaign_that_is_older_than_a_channel_has_no_readings_of_it(old):
    with closing(sqlite3.connect(old)) as db:
        db.execute(f"ALTER TABLE samples DROP COLUMN {channels.ROOM_C.stored_column}")
    with Campaign(old) as campaign:
        samples = list(campaign.samples("A1"))
    assert {sample.reading(channels.ROOM_C) for sample in samples} == {None}
    assert samples[-1].reading(channels.MOTOR_C) == 23.7
