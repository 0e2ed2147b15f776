"""The stages of a recorder, and the one table of its transitions."""

from enum import Enum, auto

from rotabend.campaign.records import Phase


class Stage(Enum):
    START_SENT = auto()  # until it is answered, the state that the board reports is an old one
    START_CALLED_OFF = auto()  # likewise, and STOP has taken the place of START
    WAITING = auto()  # for the first turn
    RUNNING = auto()
    STOP_SENT = auto()
    ENDING = auto()  # the board has stopped the run. The last turns still count, and it may yet go on
    ENDING_AS_ASKED = auto()  # likewise, but the operator wants it to end
    FINISHED = auto()


class Trigger(Enum):
    SEND_START = auto()
    OPERATOR_STOPS = auto()
    ANSWERED = auto()  # the board has answered START or STOP, or START has been given up
    BOARD_WAITS = auto()
    BOARD_RUNS = auto()
    BOARD_STOPPED = auto()
    FINISH = auto()


# A trigger that is not listed for a stage leaves it as it is.
_TRANSITIONS = {
    Stage.START_SENT: {
        Trigger.ANSWERED: Stage.WAITING,
        Trigger.OPERATOR_STOPS: Stage.START_CALLED_OFF,
    },
    Stage.START_CALLED_OFF: {
        Trigger.ANSWERED: Stage.STOP_SENT,
    },
    Stage.WAITING: {
        Trigger.SEND_START: Stage.START_SENT,
        Trigger.BOARD_RUNS: Stage.RUNNING,
        Trigger.BOARD_STOPPED: Stage.ENDING,
        Trigger.OPERATOR_STOPS: Stage.STOP_SENT,
    },
    Stage.RUNNING: {
        Trigger.BOARD_WAITS: Stage.WAITING,
        Trigger.BOARD_STOPPED: Stage.ENDING,
        Trigger.OPERATOR_STOPS: Stage.STOP_SENT,
    },
    Stage.STOP_SENT: {
        Trigger.BOARD_STOPPED: Stage.ENDING_AS_ASKED,
    },
    Stage.ENDING: {
        Trigger.SEND_START: Stage.START_SENT,
        Trigger.BOARD_WAITS: Stage.WAITING,
        Trigger.BOARD_RUNS: Stage.RUNNING,
        Trigger.OPERATOR_STOPS: Stage.ENDING_AS_ASKED,
    },
    Stage.ENDING_AS_ASKED: {
        Trigger.BOARD_WAITS: Stage.STOP_SENT,
        Trigger.BOARD_RUNS: Stage.STOP_SENT,
    },
    Stage.FINISHED: {},
}
AWAITING_ANSWER = (Stage.START_SENT, Stage.START_CALLED_OFF)
ASKED_TO_STOP = (Stage.START_CALLED_OFF, Stage.STOP_SENT, Stage.ENDING_AS_ASKED)


def next_stage(stage: Stage, trigger: Trigger) -> Stage:
    if trigger is Trigger.FINISH:
        return Stage.FINISHED
    return _TRANSITIONS[stage].get(trigger, stage)


def phase_of(stage: Stage, *, loaded: bool) -> Phase:
    if stage in (Stage.START_SENT, Stage.WAITING):
        return Phase.WAITING
    if stage is Stage.RUNNING:
        return Phase.RUNNING if loaded else Phase.UNLOADED
    return Phase.STOPPING
