"""The words around the count agree with the alarms, and with each other."""

from dataclasses import replace

import pytest

from campaigns import add_run
from rotabend.campaign.causes import Remark
from rotabend.campaign.events import EVENTS, Alarm, Event
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.records import LogEvent
from rotabend.campaign.store import Campaign
from rotabend.gui.running.readout import Readout
from rotabend.view.live import event_text, is_shown_live
from rotabend.view.run import view_of
from rotabend.web.snapshot import run_entry


@pytest.fixture
def readout(qtbot):
    readout = Readout()
    qtbot.addWidget(readout)
    return readout


def stored(path, **how):
    with Campaign(add_run(path / "c", **how)) as campaign:
        return campaign.run("A1")


def running(path, *codes):
    run = stored(path, outcome=None)
    alarms = tuple(Phrase(code, reason=Phrase(Remark.NO_RHYTHM), cycles=500) for code in codes)
    return replace(run, recording=True, live=replace(run.live, edges_per_turn=1.0, alarms=alarms))


def logged(code, **values):
    return LogEvent(time_s=0, elapsed_s=0, cycles=0, kind=EVENTS[code].kind, text=Phrase(code, **values))


@pytest.mark.parametrize(
    ("alarm", "signal"),
    [
        (Alarm.NEAR_SENSOR, "In doubt"),
        (Alarm.FAR_SENSOR, "In doubt"),
        (Alarm.COUNT_IN_DOUBT, "In doubt"),
        (Alarm.LOG_NOT_SAVED, "Clean"),
    ],
)
def test_the_signal_is_not_clean_under_an_alarm_about_it(readout, tmp_path, alarm, signal):
    readout.display(running(tmp_path, alarm), "")
    assert readout.signal.text() == signal


@pytest.mark.parametrize("alarm", Alarm)
def test_no_banner_repeats_its_headline(tmp_path, alarm):
    notice = view_of(running(tmp_path, alarm, Alarm.NEAR_SENSOR))
    assert notice.headline not in notice.text or alarm is Alarm.NEAR_SENSOR
    (tmp_path / "alone").mkdir()
    assert notice.text.endswith(view_of(running(tmp_path / "alone", Alarm.NEAR_SENSOR)).text)


def test_a_break_that_the_speed_placed_does_not_look_exact(readout, tmp_path):
    run = stored(tmp_path)
    verdict = replace(run.verdict, cycles_missed_max=0, cycles_within=29)
    run = replace(run, rulings=(replace(run.rulings[-1], verdict=verdict),))
    readout.display(run, "")
    assert readout.missed.text() == "± 29 cycles"
    assert run_entry(run)["cycles_within"] == 29


def test_a_rise_in_the_missed_turns_is_not_shown_beside_their_total():
    assert not is_shown_live(logged(Event.TURNS_MISSED, count=1725))
    assert is_shown_live(logged(Event.ALREADY_TURNING))


def test_a_remark_that_asks_for_a_hand_says_when():
    assert event_text(logged(Event.ROOM_SENSOR_OPEN)).endswith("the motor off and the shaft at rest.")
    assert event_text(logged(Event.SENSORS_AGREE)) == EVENTS[Event.SENSORS_AGREE].text
