import os
from dataclasses import replace
from pathlib import Path

import pytest

from campaigns import add_run
from inbox import SECRET
from rigs import Lab
from rotabend.campaign.events import Alarm
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.store import Campaign
from rotabend.notify import messenger, notifications

FAST = "--speed", "1e9"


@pytest.mark.parametrize(
    ("port", "title"),
    [
        ("sim:life=200", "SIMULATED: A1 broke at"),
        ("sim", "SIMULATED: A1 ran out at 500 cycles"),
        ("sim:power_cut=300", "SIMULATED: A1: Power cut or stall"),
    ],
)
@pytest.mark.slow
def test_an_end_is_told_once_and_the_address_is_kept_nowhere(cli, tmp_path, inbox, port, title):
    lab = Lab(tmp_path, "switch")
    done = cli(*lab.run_line(port, *FAST, "--runout", 500, "--notify", inbox.address, "--notes", "private"))
    inbox.until(lambda: inbox.messages)
    ((told, body),) = inbox.messages
    assert told.startswith(title)
    assert "private" not in body
    assert SECRET not in done.stdout + done.stderr
    folders = [tmp_path, *(Path(os.environ[f"XDG_{name}_HOME"]) for name in ("STATE", "CACHE"))]
    files = [file for folder in folders for file in folder.rglob("*") if file.is_file()]
    assert lab.campaign in files
    assert not [file for file in files if SECRET.encode() in file.read_bytes()]


def test_a_message_outlasts_a_gap_in_the_network(inbox, monkeypatch):
    monkeypatch.setattr(messenger, "FIRST_RETRY_S", 0.01)
    inbox.down, sender = True, messenger.Messenger([inbox.address])
    sender.post("Aço", "<b>")
    inbox.until(lambda: inbox.refusals)
    assert sender.waiting
    inbox.down = False
    sender.wait(60, through_failures=True)
    sender.send_to(())
    assert inbox.messages == [("Aço", "<b>")]


def test_the_trial_names_an_address_by_its_number_alone(cli, inbox):
    assert cli("notify", inbox.address, "--json").json == {"sent": 1}
    inbox.down = True
    for address in (inbox.address, f"nonsense://{SECRET}"):
        done = cli("notify", address)
        assert (done.status, "number 1" in done.stderr, SECRET in done.stderr) == (2, True, False)


@pytest.fixture
def live(tmp_path):
    with Campaign(add_run(tmp_path / "c.db", outcome=None)) as campaign:
        run = campaign.run("A1")
    return lambda **values: replace(run, live=replace(run.live, **values))


def test_a_silent_board_is_told_after_half_a_minute_and_once(live):
    limiter = notifications.NotificationLimiter()
    told = [(s, each.title) for s in range(4000) for each in limiter.during(live(stale_s=s), s)]
    assert told == [(31, "A1: The board is not answering")]


def test_an_alarm_that_comes_and_goes_for_two_days_does_not_flood(live):
    limiter, silent, well = notifications.NotificationLimiter(), live(stale_s=40), live()
    times = [s for s in range(0, 172_800, 20) for _ in limiter.during(silent if s % 40 else well, s)]
    assert len(times) == 20
    assert times[1] - times[0] >= 900
    suspect = live(alarms=(Phrase(Alarm.LOOK_AT_SPECIMEN, cycles=5000, rise=5.0),))
    assert [each.title for each in limiter.during(suspect, 172_800)] == ["A1: Suspected break"]
