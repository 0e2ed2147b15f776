"""What an operator can ask of a recorder."""

from enum import StrEnum


class Request(StrEnum):
    """One request from a face. The values are sent between processes."""

    STOP = "stop"  # a second one saves at once, without waiting for the shaft
    LOAD = "load"  # the weights are on
    DISMISS = "dismiss"  # the suspected break is no break
    UNDISMISS = "undismiss"  # the last dismissal was a mistake
    BROKE = "broke"  # the suspected break is one: stop, and confirm it
    NOTED = "noted"  # the operator has read which file the run goes on in
    DETACH = "detach"  # end the recorder, and leave the board running and the run open
    BEGIN = "begin"  # the face that gave the order is listening
    START_AGAIN = "start_again"  # the answer to a recorder that asks before it starts the motor
