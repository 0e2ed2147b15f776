"""The stages of a recorder, and the one table of its transitions.

The usual path is:

    START_SENT ─► WAITING ─► RUNNING ─► ENDING ─► FINISHED

A stop that the recorder decides on goes through OWN_STOP_SENT to ENDING. One that the operator asks for goes
through STOP_SENT to ENDING_AS_ASKED, and no path leads from there back to a start.
"""

from enum import Enum, auto
from typing import NamedTuple

from rotabend.campaign.causes import FINAL_CAUSES, Cause
from rotabend.campaign.records import Phase


class Stage(Enum):
    """Where a recorder is in its block."""

    START_SENT = auto()  # until it is answered, the state that the board reports is an old one
    START_CALLED_OFF = auto()  # STOP has taken the place of a START that was not yet answered
    WAITING = auto()  # for the first turn
    RUNNING = auto()
    OWN_STOP_SENT = auto()  # by the recorder, unasked
    STOP_SENT = auto()  # as the operator asked
    ENDING = auto()  # the board has stopped the run. The last turns still count, and it may yet go on
    ENDING_AS_ASKED = auto()  # the board has stopped the run, and the operator does not want it to go on
    FINISHED = auto()


class Trigger(Enum):
    """Something that happens to a recorder, and may change its stage."""

    SEND_START = auto()
    OPERATOR_STOPS = auto()
    ANSWERED = auto()  # the board has obeyed START or answered STOP, or START has been given up
    START_REFUSED = auto()
    START_FORGOTTEN = auto()  # the power went before the start had reached the EEPROM
    WRONG_SPEED = auto()  # and the board's firmware will not stop for it
    BREAK_SUSPECTED = auto()  # and the rig file asks for a stop
    BOARD_WAITS = auto()
    BOARD_RUNS = auto()
    BOARD_STOPPED = auto()
    FINISH = auto()


class Transition(NamedTuple):
    """What one trigger does in one stage."""

    to: Stage | None = None  # None keeps the stage
    reason: Cause | None = None  # a reason for ending that the board cannot know. None keeps any earlier one
    clears_reason: bool = False  # the run goes on, so an earlier reason no longer holds
    sends_stop: bool = False


AWAITING_ANSWER = (Stage.START_SENT, Stage.START_CALLED_OFF)
ASKED_TO_STOP = (Stage.START_CALLED_OFF, Stage.STOP_SENT, Stage.ENDING_AS_ASKED)
_UNDER_WAY = (Stage.WAITING, Stage.RUNNING)
_STOPPING = (Stage.OWN_STOP_SENT, Stage.STOP_SENT)
_STOPPED = (Stage.ENDING, Stage.ENDING_AS_ASKED)
_OPEN = (*AWAITING_ANSWER, *_UNDER_WAY, *_STOPPING, *_STOPPED)
_STAY = Transition()
_FORBIDDEN = None

# For each trigger, every stage is in one row.
TRANSITIONS: dict[Trigger, dict[tuple[Stage, ...], Transition | None]] = {
    Trigger.SEND_START: {
        (Stage.WAITING, Stage.ENDING): Transition(Stage.START_SENT, clears_reason=True),
        (*AWAITING_ANSWER, Stage.RUNNING, *_STOPPING, Stage.ENDING_AS_ASKED, Stage.FINISHED): _FORBIDDEN,
    },
    Trigger.OPERATOR_STOPS: {
        (Stage.START_SENT,): Transition(Stage.START_CALLED_OFF, Cause.COMMAND, sends_stop=True),
        (*_UNDER_WAY, Stage.OWN_STOP_SENT): Transition(Stage.STOP_SENT, sends_stop=True),
        (Stage.ENDING,): Transition(Stage.ENDING_AS_ASKED, sends_stop=True),
        (*ASKED_TO_STOP, Stage.FINISHED): _STAY,
    },
    Trigger.ANSWERED: {
        (Stage.START_SENT,): Transition(Stage.WAITING),
        (Stage.START_CALLED_OFF,): Transition(Stage.STOP_SENT),
        # The next status says what became of the command.
        (*_UNDER_WAY, *_STOPPING, *_STOPPED, Stage.FINISHED): _STAY,
    },
    Trigger.START_REFUSED: {
        (Stage.START_SENT,): Transition(Stage.WAITING, Cause.REFUSED),
        # In these stages that START has already been given up.
        (Stage.START_CALLED_OFF, *_UNDER_WAY, *_STOPPING, *_STOPPED, Stage.FINISHED): _STAY,
    },
    Trigger.START_FORGOTTEN: {
        _OPEN: Transition(reason=Cause.OUTAGE),
        (Stage.FINISHED,): _STAY,
    },
    # These two come again with each status, so one that comes too early is not lost.
    Trigger.WRONG_SPEED: {
        _UNDER_WAY: Transition(Stage.OWN_STOP_SENT, Cause.SPEED, sends_stop=True),
        (*AWAITING_ANSWER, *_STOPPING, *_STOPPED, Stage.FINISHED): _STAY,
    },
    Trigger.BREAK_SUSPECTED: {
        _UNDER_WAY: Transition(Stage.OWN_STOP_SENT, Cause.PRECAUTION, sends_stop=True),
        (*AWAITING_ANSWER, *_STOPPING, *_STOPPED, Stage.FINISHED): _STAY,
    },
    Trigger.BOARD_WAITS: {
        (*_UNDER_WAY, Stage.ENDING): Transition(Stage.WAITING, clears_reason=True),
        (Stage.ENDING_AS_ASKED,): Transition(Stage.STOP_SENT),
        (*AWAITING_ANSWER, *_STOPPING, Stage.FINISHED): _STAY,  # the board has yet to hear the last command
    },
    Trigger.BOARD_RUNS: {
        (*_UNDER_WAY, Stage.ENDING): Transition(Stage.RUNNING, clears_reason=True),
        (Stage.ENDING_AS_ASKED,): Transition(Stage.STOP_SENT),
        (*AWAITING_ANSWER, *_STOPPING, Stage.FINISHED): _STAY,  # the board has yet to hear the last command
    },
    Trigger.BOARD_STOPPED: {
        (*_UNDER_WAY, Stage.OWN_STOP_SENT): Transition(Stage.ENDING),
        (Stage.STOP_SENT,): Transition(Stage.ENDING_AS_ASKED),
        (*AWAITING_ANSWER, *_STOPPED, Stage.FINISHED): _STAY,
    },
    Trigger.FINISH: {
        (*_OPEN, Stage.FINISHED): Transition(Stage.FINISHED),
    },
}


def _by_pair() -> dict[tuple[Stage, Trigger], Transition | None]:
    table = {}
    for trigger, rows in TRANSITIONS.items():
        for stages, transition in rows.items():
            for stage in stages:
                table[stage, trigger] = transition
    return table


_TRANSITION_BY_PAIR = _by_pair()


def transition_for(stage: Stage, trigger: Trigger) -> Transition:
    """What this trigger does in this stage. Raises RuntimeError for a pair that the table forbids."""
    transition = _TRANSITION_BY_PAIR[stage, trigger]
    if transition is None:
        raise RuntimeError(f"{trigger.name} is forbidden in the stage {stage.name}")
    return transition


class StageAndReason(NamedTuple):
    """Where a recorder stands, and any reason for ending that it knows better than the board does."""

    stage: Stage = Stage.WAITING
    reason: Cause | None = None

    def after(self, transition: Transition) -> "StageAndReason":
        """Where the recorder stands once it has made this transition."""
        stage = self.stage
        if transition.to is not None:
            stage = transition.to
        reason = self.reason
        if transition.reason is not None or transition.clears_reason:
            reason = transition.reason
        return StageAndReason(stage, reason)

    def cause(self, by_board: Cause) -> Cause:
        """Why the run ended, given the board's cause. A break or the run-out outweighs any other reason."""
        if by_board in FINAL_CAUSES or self.reason is None:
            return by_board
        return self.reason


def phase_of(stage: Stage, *, loaded: bool) -> Phase:
    """The phase that a campaign stores, and a face shows, for this stage."""
    if stage in (Stage.START_SENT, Stage.WAITING):
        return Phase.WAITING
    if stage is not Stage.RUNNING:
        return Phase.STOPPING
    if loaded:
        return Phase.RUNNING
    return Phase.UNLOADED
