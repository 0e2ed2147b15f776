"""Trying a rig on a board that records nothing: running its motor, and reading its latest edges.

The doctor and the guided set-up both do this.
"""

from typing import TYPE_CHECKING

from rotabend.control.held_run import IDLE_TRIAL_TOKEN, MOTOR_TRIAL_TOKEN
from rotabend.device.board import Board
from rotabend.device.protocol import Status
from rotabend.recording.board_setup import check_firmware, check_safe, send_setup, setup_arguments
from rotabend.rig.settings import Rig, changed
from rotabend.trace.edges import Expected
from rotabend.trace.stream import EdgeStream

if TYPE_CHECKING:
    from rotabend.trace.hindsight import Hindsight

HARMLESS_STRESS_MPA = 1  # for a simulated rig, whose specimen must not break during a trial

_LONGEST_MOTOR_MINUTES = 10  # the board stops the motor after this, in case the PC has gone away
_ANALYSED_S = 3.0  # of the latest edges
_ANALYSE_EVERY_S = 1.0  # an analysis takes about a twentieth of a second
_MOST_EDGES = 4000


class Trial:
    """Starts and stops the motor outside a test. Making one erases the run that the board holds.

    The relay's pin floats unless the motor has been asked for, so that choosing the wrong kind of relay
    starts nothing. The caller may replace `rig` between two calls.
    """

    def __init__(self, board: Board, rig: Rig) -> None:
        self.board = board
        self.rig = rig
        self.stop_motor()

    def run_motor(self) -> None:
        """Start the motor, with a count from zero. Raises a RotabendError if it may not start.

        With no relay, the board only waits for the operator to switch the motor on.
        """
        check_firmware(self.board, self.rig)
        status = self.stop_motor()
        check_safe(status, self.rig)
        limit_turns = round(_LONGEST_MOTOR_MINUTES * self.rig.motor.rated_rpm)
        # The token differs from that of `stop_motor`, and a new token makes the board count from zero.
        self.board.ask("SETUP", setup_arguments(self.rig, MOTOR_TRIAL_TOKEN, limit_turns, check_speed=False))
        self.board.ask("START", {"run": f"{MOTOR_TRIAL_TOKEN:08X}", "n": 1})

    def stop_motor(self) -> Status:
        """Drop the relay, and let its pin float. Returns the first status under the present `rig`."""
        self.board.ask("STOP", {})
        rig_without_relay = changed(self.rig, {("motor", "relay"): "none"})
        return send_setup(self.board, rig_without_relay, IDLE_TRIAL_TOKEN, limit=0, check_speed=False)


class LiveTrace:
    """The last seconds of a board's edges. Making one asks the board for its edges and its levels."""

    def __init__(self, board: Board) -> None:
        self._stream = EdgeStream(_MOST_EDGES, simulated=board.link.simulated)
        self._hindsight: Hindsight | None = None
        self._analysed_at_s = 0.0
        board.send_edges_to(self._stream.take)
        board.read_levels()

    def hindsight(self, rig: Rig, *, afresh: bool = False) -> "Hindsight | None":
        """What the latest edges show. The answer may be a second old, unless `afresh` is given.

        None until the board has sent a second of its edges, which older firmware never does.
        """
        from rotabend.trace.hindsight import look_back

        now_s = self._stream.now_s
        has_enough = now_s >= _ANALYSE_EVERY_S
        is_due = afresh or now_s - self._analysed_at_s >= _ANALYSE_EVERY_S
        if has_enough and is_due:
            trace = self._stream.cut(now_s - _ANALYSED_S, now_s, Expected.of(rig))
            self._hindsight = look_back(trace)
            self._analysed_at_s = now_s
        return self._hindsight
