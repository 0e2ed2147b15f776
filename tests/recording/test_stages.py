"""What must hold on every path through the recorder's table of transitions."""

import pytest

from rotabend.campaign.causes import Cause
from rotabend.recording.stages import (
    ASKED_TO_STOP,
    TRANSITIONS,
    Stage,
    StageAndReason,
    Trigger,
    transition_for,
)


def after(*triggers, course=None):
    course = course or StageAndReason()
    for trigger in triggers:
        course = course.after(transition_for(course.stage, trigger))
    return course


def reachable(first):
    found, new = set(), {first}
    while new:
        found |= new
        rows = [row for rows in TRANSITIONS.values() for row in rows.items()]
        new = {move.to for stages, move in rows if move and move.to and new & set(stages)} - found
    return found


@pytest.mark.parametrize("trigger", Trigger)
def test_each_pair_of_a_stage_and_a_trigger_is_decided_once(trigger):
    listed = [stage.name for stages in TRANSITIONS[trigger] for stage in stages]
    assert sorted(listed) == sorted(stage.name for stage in Stage)


def test_every_stage_can_be_reached():
    assert reachable(Stage.WAITING) == set(Stage)


@pytest.mark.parametrize("stage", Stage)
def test_after_the_operators_stop_no_path_leads_to_a_start(stage):
    stopped = after(Trigger.OPERATOR_STOPS, course=StageAndReason(stage))
    assert reachable(stopped.stage) <= {*ASKED_TO_STOP, Stage.FINISHED}
    with pytest.raises(RuntimeError, match="forbidden"):
        transition_for(stopped.stage, Trigger.SEND_START)


@pytest.mark.parametrize(
    ("triggers", "cause"),
    [
        ([Trigger.SEND_START, Trigger.OPERATOR_STOPS, Trigger.ANSWERED], Cause.COMMAND),
        ([Trigger.SEND_START, Trigger.START_REFUSED], Cause.REFUSED),
        ([Trigger.BOARD_RUNS, Trigger.START_FORGOTTEN], Cause.OUTAGE),
        ([Trigger.WRONG_SPEED, Trigger.BREAK_SUSPECTED, Trigger.BOARD_RUNS], Cause.SPEED),
        ([Trigger.BREAK_SUSPECTED, Trigger.OPERATOR_STOPS], Cause.PRECAUTION),
        ([Trigger.START_FORGOTTEN, Trigger.BOARD_STOPPED, Trigger.SEND_START], Cause.STALL),
    ],
)
def test_the_reason_for_ending_follows_from_the_path_and_never_outweighs_a_break(triggers, cause):
    course = after(*triggers, Trigger.BOARD_STOPPED)
    assert course.cause(Cause.STALL) is cause
    assert course.cause(Cause.BREAK_SWITCH) is Cause.BREAK_SWITCH
