"""Describing a rig to its board, and checking that the board can run it safely."""

import math

from rotabend.campaign.events import Event
from rotabend.campaign.phrases import Phrase
from rotabend.campaign.shaft import only_at_rest
from rotabend.device.board import Board
from rotabend.device.protocol import DEFAULT_WAIT_S, Status
from rotabend.errors import InputError, RigError
from rotabend.language.message import say
from rotabend.rig.settings import Rig

_MOST_MARKS_PER_S = 1400  # past this, firmware 0.3.0 loses so many edges that it can count too many turns

# Why the board refuses to start the motor, under the names of its protocol.
REFUSALS = {
    "switch": Event.SWITCH_FORBIDS,
    "guard": Event.GUARD_FORBIDS,
    "hot": Event.HEAT_FORBIDS,
    "thermometer": Event.THERMOMETER_FORBIDS,
}


def setup_arguments(rig: Rig, run: int, limit: int, *, check_speed: bool = True) -> dict[str, object]:
    """The arguments of SETUP for a rig, as docs/protocol.md lists them.

    `run` is the token by which the board is to know the run. `limit` is the board's total at which to stop,
    or 0 for none. With `check_speed`, the board stops at a speed that the motor cannot have.
    """
    return {
        "run": f"{run:08X}",
        "relay": rig.motor.relay.removeprefix("active-"),
        "switch": int(rig.sensors.break_switch),
        "far": int(rig.sensors.driven_shaft),
        "guard": int(rig.sensors.guard),
        "motor": rig.sensors.motor_temperature,
        "room": rig.sensors.ambient_temperature,
        "max": int(rig.motor.max_temperature_c),
        "rpm": round(rig.motor.rated_rpm),
        "limit": limit,
        "marks": rig.sensors.marks_per_turn,
        "check": int(check_speed),
        **_variable_speed_arguments(rig),
    }


def _variable_speed_arguments(rig: Rig) -> dict[str, int]:
    """The arguments that firmware before 0.3.0 ignores. Those that have the board's default are left out."""
    arguments = {}
    if rig.motor.variable_speed:
        arguments["variable"] = 1
    wait_s = math.ceil(rig.motor.start_within_s)
    if rig.has_relay and wait_s != DEFAULT_WAIT_S:
        arguments["wait"] = wait_s
    return arguments


def check_firmware(board: Board, rig: Rig) -> None:
    """Refuse a board that would ignore some of this rig's settings, or could not keep up with its marks.

    The board must be connected. A refusal is raised as an error that says what to do.
    """
    assert board.identity
    marks_per_s = rig.sensors.marks_per_turn * rig.motor.rated_rpm / 60
    if board.identity.obeys_variable and marks_per_s > _MOST_MARKS_PER_S:
        raise InputError(
            say(
                "This rig gives more than {most} marks a second, which the board cannot count. "
                "Cover some of the marks, and correct marks_per_turn under [sensors].",
                most=_MOST_MARKS_PER_S,
            )
        )
    board.check_marks(rig.sensors.marks_per_turn)
    if _variable_speed_arguments(rig):
        board.check_variable()


def rig_for_run(board: Board, rig: Rig) -> Rig:
    """The rig as the board is to know it in a test.

    Older firmware ends a test on the far sensor's word alone, so beside a switch it is not told of one.
    """
    assert board.identity
    if board.identity.trusts_switch or not rig.sensors.break_switch:
        return rig
    sensors = rig.sensors.model_copy(update={"driven_shaft": False})
    return rig.model_copy(update={"sensors": sensors})


def send_setup(board: Board, rig: Rig, run: int, limit: int, *, check_speed: bool = True) -> Status:
    """Send SETUP, and wait for the first status that the board made under these settings.

    The arguments are those of `setup_arguments`.
    """
    board.ask("SETUP", setup_arguments(rig, run, limit, check_speed=check_speed))
    has_thermometer = rig.sensors.motor_temperature != "none"

    def follows_setup(status: Status) -> bool:
        reads_thermometer = status.motor_c is not None or bool(status.motor_fault)
        return status.run == run and reads_thermometer == has_thermometer

    return board.status(follows_setup)


def check_safe(status: Status, rig: Rig) -> None:
    """Raise RigError if the board would refuse to start the motor in this status."""
    if rig.sensors.break_switch and not status.switch_closed:
        raise RigError(only_at_rest(Phrase(Event.SWITCH_FORBIDS)))
    if rig.sensors.guard and not status.guard_closed:
        raise RigError(Phrase(Event.GUARD_FORBIDS))
    if status.motor_fault:
        raise RigError(only_at_rest(Phrase(Event.THERMOMETER_FORBIDS)))
    if (status.motor_c or 0) > int(rig.motor.max_temperature_c):
        raise RigError(Phrase(Event.HEAT_FORBIDS))
