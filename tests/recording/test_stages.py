"""What must hold on every path through the recorder's table of transitions."""

import pytest

from rotabend.recording.stages import ASKED_TO_STOP, Stage, Trigger, next_stage


def reachable(first):
    found, new = set(), {first}
    while new:
        found |= new
        new = {next_stage(stage, trigger) for stage in new for trigger in Trigger} - found
    return found


def test_every_stage_can_be_reached():
    assert reachable(Stage.WAITING) == set(Stage)


@pytest.mark.parametrize("stage", Stage)
def test_after_the_operators_stop_no_path_leads_to_a_start(stage):
    assert reachable(next_stage(stage, Trigger.OPERATOR_STOPS)) <= {*ASKED_TO_STOP, Stage.FINISHED}
