"""Watching a board that records nothing, to set a rig up."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing

from rotabend.control.diagnosis import Finding, diagnose
from rotabend.device.board import Board
from rotabend.device.protocol import Status
from rotabend.device.serial_link import SerialLink
from rotabend.language.message import say
from rotabend.recording import start
from rotabend.recording.board_setup import check_safe, describe_rig, setup_arguments
from rotabend.recording.verdict import board_cause, reason_for
from rotabend.rig.settings import Rig
from rotabend.simulator.link import is_simulator, open_simulator

_WINDOW = 30  # statuses: three seconds
_EVERY = 5
_TOKEN = 0x00D0C702
_MOTOR_MINUTES = 10  # the board stops the motor after this, should the PC go away


def examine(
    port: str, rig: Rig | None, seconds: float, motor: bool, before_erasing: Callable[[str], None]
) -> Generator[list[Finding], None, None]:
    """Findings, twice a second. With no rig, or with a run under way, the board is only listened to."""
    settings, simulated = rig or Rig(), is_simulator(port)
    link = open_simulator(port, settings, stress_mpa=1, specimen="doctor") if simulated else SerialLink(port)
    with closing(link), ExitStack() as stack:
        board = Board(link)
        board.connect()
        board.check_marks(settings.sensors.marks_per_turn)
        held = board.status()
        if motor or simulated:
            start.check_free(None, held)
            if held.starts and held.run != _TOKEN:
                reason = reason_for(board_cause(held), held)
                before_erasing(
                    say("The board holds a run of {cycles} cycles ({reason}).", cycles=held.at, reason=reason)
                )
            stack.callback(board.ask, "STOP", {})
            board.ask("SETUP", setup_arguments(settings, _TOKEN + 1, 0))  # so that the count starts afresh
            limit = round(_MOTOR_MINUTES * settings.motor.rated_rpm)
            check_safe(describe_rig(board, settings, _TOKEN, limit, check_speed=False), settings)
            board.ask("START", {"run": f"{_TOKEN:08X}", "n": 1})
        elif rig and not held.started:
            describe_rig(board, rig, held.run or _TOKEN, 0, check_speed=False)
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
