"""Watching a board that records nothing: for the doctor's findings, or for a trace of its edges."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple

from rotabend.control.held_run import TRIAL_TOKENS, UnfetchedResultError, check_nothing_held
from rotabend.control.live_trace import LiveTrace
from rotabend.control.rig_findings import Finding, diagnose
from rotabend.control.trial import Trial
from rotabend.device.board import Board
from rotabend.device.link import Link
from rotabend.device.protocol import Status
from rotabend.device.serial_link import SerialLink
from rotabend.errors import RigError
from rotabend.language.message import say
from rotabend.recording.board_setup import check_firmware, describe_rig
from rotabend.rig.settings import Rig
from rotabend.simulator.link import is_simulator, open_simulator
from rotabend.trace.edges import EdgeTrace, Expected
from rotabend.trace.stream import EdgeStream

if TYPE_CHECKING:
    from rotabend.trace.hindsight import TurnView

LONGEST_TRACE_S = 600
_MOST_EDGES = 1000 * LONGEST_TRACE_S  # more than the line can carry
_BEFORE_START_S = 0.5  # of rest, so that the first edge is in the trace
_WINDOW_MS = 2950  # thirty statuses
_RESTART_MS = 1000  # about what a restart takes, which the board's clock does not show
_EVERY = 5

BeforeErasing = Callable[[str], None]  # is told of a result on the board, and may raise to keep it


class Examination(NamedTuple):
    findings: list[Finding]
    view: "TurnView | None"


class Traced(NamedTuple):
    trace: EdgeTrace
    fault: RigError | None  # that ended it early


def examine(
    port: str, rig: Rig | None, seconds: float, motor: bool, before_erasing: BeforeErasing
) -> Generator[Examination, None, None]:
    """Twice a second. The simulated rig always runs its motor."""
    with _connected(port, rig) as board:
        live = LiveTrace(board)
        with _described(board, rig, motor or board.link.simulated, before_erasing):
            yield from _watch(board, live, rig or Rig(), seconds)


def record_trace(
    port: str,
    rig: Rig | None,
    seconds: float,
    motor: bool,
    before_erasing: BeforeErasing,
    on_ready: Callable[[], None],
) -> Traced:
    """Ctrl-C or a lost board ends it early, and loses nothing that has come."""
    with _connected(port, rig) as board:
        board.check_traces()
        stream = EdgeStream(_MOST_EDGES, simulated=board.link.simulated)
        board.send_edges_to(stream.take)
        board.status(lambda _: stream.has_begun)
        from_s = None
        fault = None
        try:
            with _described(board, rig, motor, before_erasing), suppress(KeyboardInterrupt):
                from_s = max(stream.now_s - _BEFORE_START_S, 0.0) if motor else stream.now_s
                on_ready()
                while stream.now_s - from_s < seconds:
                    board.status()
        except RigError as error:
            if from_s is None:
                raise
            fault = _unstopped(error) if motor else error
    assert from_s is not None
    return Traced(stream.cut(from_s, from_s + seconds, Expected.of(rig) if rig else None), fault)


def _unstopped(error: RigError) -> RigError:
    return RigError(
        *error.args,
        say("The board cannot be reached, so the motor may still be running: switch it off by hand."),
    )


@contextmanager
def _connected(port: str, rig: Rig | None) -> Iterator[Board]:
    settings = rig or Rig()
    if is_simulator(port):
        link: Link = open_simulator(port, settings, stress_mpa=1, specimen="doctor")
    else:
        link = SerialLink(port)
    with closing(link):
        board = Board(link)
        board.connect()
        check_firmware(board, settings)
        yield board


@contextmanager
def _described(board: Board, rig: Rig | None, motor: bool, before_erasing: BeforeErasing) -> Iterator[None]:
    """With no rig, or with a run under way, the board is only listened to. A motor stops at the end."""
    assert board.identity
    held = board.status()
    with ExitStack() as stack:
        if motor:
            try:
                check_nothing_held(board.identity.board, held, discard=False)
            except UnfetchedResultError as refusal:
                before_erasing(refusal.args[0])
            trial = Trial(board, rig or Rig())
            stack.callback(board.ask, "STOP", {})
            trial.run_motor()
        elif rig and not held.started:
            describe_rig(board, rig, held.run or TRIAL_TOKENS[0], 0, check_speed=False)
        yield


def _watch(board: Board, live: LiveTrace, rig: Rig, seconds: float) -> Iterator[Examination]:
    """Time is the board's, so that a PC that is busy judges the same stretch."""
    window: deque[Status] = deque()
    watched_ms = 0
    count = 0
    while True:
        status = board.status()
        if window and status.ms < window[-1].ms:
            window.clear()
            watched_ms += _RESTART_MS
        if window:
            watched_ms += status.ms - window[-1].ms
        window.append(status)
        while status.ms - window[0].ms > _WINDOW_MS:
            window.popleft()
        count += 1
        over = watched_ms >= 1000 * seconds
        if over or count % _EVERY == 0:
            seen = live.look(rig, afresh=over)
            yield Examination(diagnose(window, rig, board, seen), seen.view if seen else None)
        if over:
            return
