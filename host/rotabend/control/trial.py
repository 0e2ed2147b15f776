"""A board that records nothing, while its rig is being tried."""

from rotabend.control.held_run import TRIAL_TOKENS
from rotabend.device.board import Board
from rotabend.device.protocol import Status
from rotabend.recording.board_setup import check_firmware, check_safe, describe_rig, setup_arguments
from rotabend.rig.settings import Rig, changed

_MOTOR_MINUTES = 10  # the board stops the motor after this, should the PC go away


class Trial:
    """It erases the run that the board holds.

    The relay's pin floats unless the motor has been asked for, so that choosing the wrong kind of relay
    starts nothing.
    """

    def __init__(self, board: Board, rig: Rig) -> None:
        self.board, self.rig = board, rig
        self.stop_motor()

    def run_motor(self) -> None:
        """With no relay, the board only waits for the operator to switch it on."""
        board, rig = self.board, self.rig
        check_firmware(board, rig)
        check_safe(self.stop_motor(), rig)
        limit = round(_MOTOR_MINUTES * rig.motor.rated_rpm)
        board.ask("SETUP", setup_arguments(rig, TRIAL_TOKENS[1], limit, check_speed=False))  # a new count
        board.ask("START", {"run": f"{TRIAL_TOKENS[1]:08X}", "n": 1})

    def stop_motor(self) -> Status:
        self.board.ask("STOP", {})
        floating = changed(self.rig, {("motor", "relay"): "none"})
        return describe_rig(self.board, floating, TRIAL_TOKENS[0], 0, check_speed=False)
