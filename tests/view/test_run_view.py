"""The terminal, a message and the phone say the same of a run."""

from dataclasses import replace

import pytest

from campaigns import add_run
from rotabend.campaign.causes import Cause
from rotabend.campaign.events import Alarm
from rotabend.campaign.phrases import Phrase, with_note
from rotabend.campaign.store import Campaign
from rotabend.cli.live import LiveView
from rotabend.notify.notifications import NotificationLimiter
from rotabend.view.run import Action, Severity, view_of
from rotabend.web.snapshot import run_entry


def stored(tmp_path, outcome, **how):
    with Campaign(add_run(tmp_path / "c.db", "A1", outcome, 12345, **how)) as campaign:
        return campaign.run("A1")


def with_live(run, **values):
    return replace(run, recording=True, live=replace(run.live, **values))


@pytest.mark.parametrize(
    ("missed", "unit"),
    [(0, "cycles"), (80, "cycles (up to 80 missed)"), (None, "cycles (an unknown number missed)")],
)
def test_a_count_has_the_same_words_everywhere(tmp_path, missed, unit):
    run = stored(tmp_path, "failure", missed=missed)
    assert view_of(run).count.whole == f"12 345 {unit}"
    assert run_entry(run)["view"]["unit"]["en"] == unit
    message = NotificationLimiter().at_the_end(run)
    assert message.title == "A1 broke at 12 345 cycles"
    assert (f"12 345 {unit}." in message.body) is (missed != 0)


def test_a_silent_board_is_an_alarm_everywhere_and_its_count_is_old(tmp_path, capsys):
    run = with_live(stored(tmp_path, None), stale_s=60)
    view = view_of(run)
    assert (view.severity, view.headline) == (Severity.ALARM, "The board is not answering")
    assert "when last heard" in view.count.unit
    assert run_entry(run)["view"]["alarms"]["en"] == view.headline
    (message,) = NotificationLimiter().during(run, 0)
    assert message.title == f"A1: {view.headline}"
    assert view.advice in message.body
    LiveView(run, "COM3")._print_if_due(run.live, view, 0)
    printed = capsys.readouterr().err
    assert all(each in printed for each in (view.count.whole, "STALE", view.headline, view.advice))


def test_each_alarm_that_stands_offers_its_action(tmp_path):
    alarms = (
        Phrase(Alarm.FILE_CHANGED, reason=Phrase(Cause.COMMAND)),
        Phrase(Alarm.LOOK_AT_SPECIMEN, reason=Phrase(Cause.COMMAND), cycles=500),
    )
    view = view_of(with_live(stored(tmp_path, None), alarms=alarms))
    assert {Action.NOTED, Action.BROKE, Action.DISMISS} <= set(view.actions)


def test_a_note_stays_on_the_labs_own_pc(tmp_path):
    run = stored(tmp_path, "interrupted")
    verdict = replace(run.verdict, reason=with_note(run.verdict.reason, "ask Ana"))
    run = replace(run, rulings=(replace(run.rulings[-1], verdict=verdict),))
    assert "ask Ana" in view_of(run).text
    assert "Ana" not in str(run_entry(run))
    assert "Ana" not in str(NotificationLimiter().at_the_end(run))
