"""The stages of a recorder, and the one table of its transitions."""

from enum import Enum, auto
from typing import NamedTuple

from rotabend.campaign.causes import FINAL_CAUSES, Cause
from rotabend.campaign.records import Phase


class Stage(Enum):
    START_SENT = auto()  # until it is answered, the state that the board reports is an old one
    START_CALLED_OFF = auto()  # likewise, and STOP has taken the place of START
    WAITING = auto()  # for the first turn
    RUNNING = auto()
    OWN_STOP_SENT = auto()  # by the recorder, unasked
    STOP_SENT = auto()  # as the operator asked
    ENDING = auto()  # the board has stopped the run. The last turns still count, and it may yet go on
    ENDING_AS_ASKED = auto()  # likewise, but the operator wants it to end
    FINISHED = auto()


class Trigger(Enum):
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


class Move(NamedTuple):
    """One cell of the table. With no `to` the stage stays, and with no `reason` the reason does."""

    to: Stage | None = None
    reason: Cause | None = None
    afresh: bool = False  # the run goes on, so an earlier reason no longer holds
    sends_stop: bool = False


AWAITING_ANSWER = (Stage.START_SENT, Stage.START_CALLED_OFF)
ASKED_TO_STOP = (Stage.START_CALLED_OFF, Stage.STOP_SENT, Stage.ENDING_AS_ASKED)
_UNDER_WAY = (Stage.WAITING, Stage.RUNNING)
_STOPPING = (Stage.OWN_STOP_SENT, Stage.STOP_SENT)
_STOPPED = (Stage.ENDING, Stage.ENDING_AS_ASKED)
_OPEN = (*AWAITING_ANSWER, *_UNDER_WAY, *_STOPPING, *_STOPPED)
_STAY = Move()
_FORBIDDEN = None

# For each trigger, every stage is in one row.
TRANSITIONS: dict[Trigger, dict[tuple[Stage, ...], Move | None]] = {
    Trigger.SEND_START: {
        (Stage.WAITING, Stage.ENDING): Move(Stage.START_SENT, afresh=True),
        (*AWAITING_ANSWER, Stage.RUNNING, *_STOPPING, Stage.ENDING_AS_ASKED, Stage.FINISHED): _FORBIDDEN,
    },
    Trigger.OPERATOR_STOPS: {
        (Stage.START_SENT,): Move(Stage.START_CALLED_OFF, Cause.COMMAND, sends_stop=True),
        (*_UNDER_WAY, Stage.OWN_STOP_SENT): Move(Stage.STOP_SENT, sends_stop=True),
        (Stage.ENDING,): Move(Stage.ENDING_AS_ASKED, sends_stop=True),
        (*ASKED_TO_STOP, Stage.FINISHED): _STAY,
    },
    Trigger.ANSWERED: {
        (Stage.START_SENT,): Move(Stage.WAITING),
        (Stage.START_CALLED_OFF,): Move(Stage.STOP_SENT),
        (*_UNDER_WAY, *_STOPPING, *_STOPPED, Stage.FINISHED): _STAY,  # the next status says what became of it
    },
    Trigger.START_REFUSED: {
        (Stage.START_SENT,): Move(Stage.WAITING, Cause.REFUSED),
        (
            Stage.START_CALLED_OFF,
            *_UNDER_WAY,
            *_STOPPING,
            *_STOPPED,
            Stage.FINISHED,
        ): _STAY,  # it was given up
    },
    Trigger.START_FORGOTTEN: {
        _OPEN: Move(reason=Cause.OUTAGE),
        (Stage.FINISHED,): _STAY,
    },
    # These two come again with each status, so one that comes too early is not lost.
    Trigger.WRONG_SPEED: {
        _UNDER_WAY: Move(Stage.OWN_STOP_SENT, Cause.SPEED, sends_stop=True),
        (*AWAITING_ANSWER, *_STOPPING, *_STOPPED, Stage.FINISHED): _STAY,
    },
    Trigger.BREAK_SUSPECTED: {
        _UNDER_WAY: Move(Stage.OWN_STOP_SENT, Cause.PRECAUTION, sends_stop=True),
        (*AWAITING_ANSWER, *_STOPPING, *_STOPPED, Stage.FINISHED): _STAY,
    },
    Trigger.BOARD_WAITS: {
        (*_UNDER_WAY, Stage.ENDING): Move(Stage.WAITING, afresh=True),
        (Stage.ENDING_AS_ASKED,): Move(Stage.STOP_SENT),
        (*AWAITING_ANSWER, *_STOPPING, Stage.FINISHED): _STAY,  # it has not yet heard the last command
    },
    Trigger.BOARD_RUNS: {
        (*_UNDER_WAY, Stage.ENDING): Move(Stage.RUNNING, afresh=True),
        (Stage.ENDING_AS_ASKED,): Move(Stage.STOP_SENT),
        (*AWAITING_ANSWER, *_STOPPING, Stage.FINISHED): _STAY,  # likewise
    },
    Trigger.BOARD_STOPPED: {
        (*_UNDER_WAY, Stage.OWN_STOP_SENT): Move(Stage.ENDING),
        (Stage.STOP_SENT,): Move(Stage.ENDING_AS_ASKED),
        (*AWAITING_ANSWER, *_STOPPED, Stage.FINISHED): _STAY,
    },
    Trigger.FINISH: {
        (*_OPEN, Stage.FINISHED): Move(Stage.FINISHED),
    },
}
_MOVES = {
    (stage, trigger): move
    for trigger, rows in TRANSITIONS.items()
    for stages, move in rows.items()
    for stage in stages
}


def move_for(stage: Stage, trigger: Trigger) -> Move:
    """Raises RuntimeError for a pair that the table forbids."""
    move = _MOVES[stage, trigger]
    if move is None:
        raise RuntimeError(f"{trigger.name} is forbidden in the stage {stage.name}")
    return move


class Course(NamedTuple):
    """Where a recorder stands, and any reason for ending that it knows better than the board does."""

    stage: Stage = Stage.WAITING
    reason: Cause | None = None

    def after(self, move: Move) -> "Course":
        if move.afresh:
            return Course(move.to or self.stage, move.reason)
        return Course(move.to or self.stage, move.reason or self.reason)

    def cause(self, by_board: Cause) -> Cause:
        """Why the run ended. A break or the run-out stands, whatever else was under way."""
        if by_board in FINAL_CAUSES:
            return by_board
        return self.reason or by_board


def phase_of(stage: Stage, *, loaded: bool) -> Phase:
    if stage in (Stage.START_SENT, Stage.WAITING):
        return Phase.WAITING
    if stage is Stage.RUNNING:
        return Phase.RUNNING if loaded else Phase.UNLOADED
    return Phase.STOPPING
