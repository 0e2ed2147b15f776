"""Describing a rig to its board."""

from rotabend.device.board import Board
from rotabend.device.protocol import Status
from rotabend.rig.settings import Rig


def setup_arguments(rig: Rig, run: int, limit: int, *, check_speed: bool = True) -> dict[str, object]:
    """The arguments of SETUP for a rig. A limit of 0 is none."""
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
    }


def describe_rig(board: Board, rig: Rig, run: int, limit: int, *, check_speed: bool = True) -> Status:
    """The first status that was read under these settings."""
    board.ask("SETUP", setup_arguments(rig, run, limit, check_speed=check_speed))
    no_sensor = rig.sensors.motor_temperature == "none"
    return board.status(lambda s: s.run == run and no_sensor == (s.motor_c is None and not s.motor_fault))
