"""Watching a board that records nothing, to set a rig up."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing

from rotabend.control.diagnosis import Finding, diagnose
from rotabend.control.held_run import TRIAL_TOKENS, UnfetchedResultError, check_nothing_held
from rotabend.control.trial import Trial
from rotabend.device.board import Board
from rotabend.device.protocol import Status
from rotabend.device.serial_link import SerialLink
from rotabend.recording.board_setup import check_firmware, describe_rig
from rotabend.rig.settings import Rig
from rotabend.simulator.link import is_simulator, open_simulator

_WINDOW = 30  # statuses: three seconds
_EVERY = 5


def examine(
    port: str, rig: Rig | None, seconds: float, motor: bool, before_erasing: Callable[[str], None]
) -> Generator[list[Finding], None, None]:
    """Findings, twice a second. With no rig, or with a run under way, the board is only listened to."""
    settings, simulated = rig or Rig(), is_simulator(port)
    link = open_simulator(port, settings, stress_mpa=1, specimen="doctor") if simulated else SerialLink(port)
    with closing(link), ExitStack() as stack:
        board = Board(link)
        identity = board.connect()
        check_firmware(board, settings)
        held = board.status()
        if motor or simulated:
            try:
                check_nothing_held(identity.board, held, discard=False)
            except UnfetchedResultError as refusal:
                before_erasing(refusal.args[0])
            trial = Trial(board, settings)
            stack.callback(board.ask, "STOP", {})
            trial.run_motor()
        elif rig and not held.started:
            describe_rig(board, rig, held.run or TRIAL_TOKENS[0], 0, check_speed=False)
        yield from _watch(board, settings, seconds)


def _watch(board: Board, rig: Rig, seconds: float) -> Iterator[list[Finding]]:
    window: deque[Status] = deque(maxlen=_WINDOW)
    end_s, count = board.link.clock_s() + seconds, 0
    while True:
        status = board.status()
        if window and status.ms < window[-1].ms:
            window.clear()
        window.append(status)
        count, over = count + 1, board.link.clock_s() >= end_s
        if over or count % _EVERY == 0:
            yield diagnose(window, rig, board.lost_lines)
        if over:
            return
