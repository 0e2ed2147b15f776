"""What passes for a shaft at rest, and what the faces say until then."""

from dataclasses import replace

import pytest

from campaigns import abandon, add_run
from rotabend.campaign import review
from rotabend.campaign.causes import CAUSES, Cause, Outcome
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.records import Alternatives, Verdict
from rotabend.campaign.shaft import ShaftState, confirm_rest, shaft_of
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError
from rotabend.notify.notifications import NotificationLimiter
from rotabend.web.snapshot import run_entry

COAST_DOWN_S = 10


@pytest.fixture
def ended(tmp_path):
    """A run that ended for this cause, with this speed as the last that was stored."""
    with Campaign(add_run(tmp_path / "c")) as campaign:
        run = campaign.run("A1")

    def make(cause, rpm, relay="none", halt_seen=False):
        verdict = Verdict(CAUSES[cause].outcome, Phrase(cause), 500, 0)
        rig = {"motor": {"relay": relay, "coast_down_s": COAST_DOWN_S}}
        return replace(
            run,
            blocks=(replace(run.blocks[0], rig=rig, cycles=500, alternatives=Alternatives(verdict)),),
            rulings=(replace(run.rulings[0], verdict=verdict),),
            live=replace(run.live, readings=(rpm, None, None), halt_seen=halt_seen),
        )

    return make


@pytest.mark.parametrize(
    ("cause", "rpm", "halt_seen", "by_hand", "with_relay"),
    [
        (Cause.COMMAND, 0.0, True, ShaftState.AT_REST, ShaftState.AT_REST),
        (Cause.RUNOUT, 3455.0, False, ShaftState.TURNING, ShaftState.TURNING),
        (Cause.COMMAND, None, False, ShaftState.UNSEEN, ShaftState.COASTING),
        (Cause.BREAK_SWITCH, 0.0, False, ShaftState.UNSEEN, ShaftState.COASTING),
        (Cause.SIGNAL, 0.0, False, ShaftState.UNSEEN, ShaftState.COASTING),
        (Cause.OUTAGE, 0.0, False, ShaftState.UNSEEN, ShaftState.COASTING),
        (Cause.FORGOTTEN, None, True, ShaftState.UNSEEN, ShaftState.UNSEEN),
    ],
)
def test_only_a_halt_that_was_seen_or_a_whole_coast_down_is_rest(
    ended, cause, rpm, halt_seen, by_hand, with_relay
):
    run = ended(cause, rpm, "active-high", halt_seen)
    end_s = run.live.time_s
    assert shaft_of(run, end_s + COAST_DOWN_S - 1) is with_relay
    later = ShaftState.AT_REST if with_relay is ShaftState.COASTING else with_relay
    assert shaft_of(run, end_s + COAST_DOWN_S + 1) is later
    assert shaft_of(run, end_s - 3600) is not ShaftState.COASTING  # or a wrong clock would leave no way on
    assert shaft_of(ended(cause, rpm, "none", halt_seen), end_s + 1e6) is by_hand


def test_a_review_stops_no_motor_and_a_persons_word_lasts_until_a_resume(tmp_path):
    path = add_run(tmp_path / "c", outcome=None)
    abandon(path)
    with Campaign(path) as campaign:
        with pytest.raises(InputError, match="has not ended"):
            confirm_rest(campaign, "A1")
        assert shaft_of(review.correct(campaign, "A1", Outcome.STOPPED, None, "")) is ShaftState.TURNING
        confirm_rest(campaign, "A1")
    with Campaign(path) as campaign:
        assert shaft_of(campaign.run("A1")) is ShaftState.AT_REST
    with Campaign(add_run(path, outcome=None, block=2)) as campaign:
        assert shaft_of(campaign.run("A1")) is ShaftState.TURNING


def test_the_terminal_can_say_that_the_shaft_has_stopped(tmp_path, cli):
    path = add_run(tmp_path / "c", outcome=None)
    abandon(path)
    line = ("review", path, "at-rest", "--specimen", "A1")
    assert "has not ended" in cli(*line).stderr
    with Campaign(path) as campaign:
        assert run_entry(review.correct(campaign, "A1", Outcome.STOPPED, None))["switch_off"]
    assert cli(*line).status == 0
    with Campaign(path) as campaign:
        assert "switch_off" not in run_entry(campaign.run("A1"))


def test_the_phone_gives_no_remedy_for_a_shaft_that_may_turn(ended):
    assert "turns freely" in NotificationLimiter().at_the_end(ended(Cause.STALL, 0.0, halt_seen=True)).body
    body = NotificationLimiter().at_the_end(ended(Cause.SIGNAL, None)).body
    assert ("switch it off" in body, "Clean" in body) == (True, False)


def test_the_live_page_asks_for_the_switch_until_another_run_begins_on_that_board(ended):
    run = ended(Cause.RUNOUT, 3455.0)
    later = replace(run, blocks=(replace(run.blocks[0], started_s=run.blocks[0].started_s + 900),))
    assert run_entry(run, [run])["switch_off"]
    assert "switch_off" not in run_entry(run, [run, later])
