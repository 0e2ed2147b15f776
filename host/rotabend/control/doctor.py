"""Watching a board that records nothing: for the doctor's findings, or for a trace of its edges."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple

from rotabend.control.held_run import IDLE_TRIAL_TOKEN, UnfetchedResultError, check_nothing_held
from rotabend.control.rig_findings import Finding, diagnose
from rotabend.control.trial import HARMLESS_STRESS_MPA, LiveTrace, Trial
from rotabend.device.board import Board
from rotabend.device.link import Link
from rotabend.device.protocol import Status
from rotabend.device.serial_link import SerialLink
from rotabend.errors import RigError
from rotabend.language.message import say
from rotabend.recording.board_setup import check_firmware, send_setup
from rotabend.rig.settings import Rig
from rotabend.simulator.link import is_simulator, open_simulator
from rotabend.trace.edges import EdgeTrace, Expected
from rotabend.trace.stream import EdgeStream

if TYPE_CHECKING:
    from rotabend.trace.hindsight import TurnView

LONGEST_TRACE_S = 600
_MOST_EDGES = 1000 * LONGEST_TRACE_S  # more than the serial line can carry in that time
_BEFORE_START_S = 0.5  # a trace begins with this much rest, so that it has the motor's first edge
_WINDOW_MS = 2950  # the findings come from the last thirty statuses
_RESTART_MS = 1000  # about what a restart takes, which the board's clock does not show
_STATUSES_PER_EXAMINATION = 5  # the board sends ten a second

# It is given the warning that the board holds an unsaved result. It may raise, to keep that result.
BeforeErasing = Callable[[str], None]


class Examination(NamedTuple):
    """What the last three seconds show. `view` is None until the board has sent enough edges."""

    findings: list[Finding]
    view: "TurnView | None"


class RecordedTrace(NamedTuple):
    """A trace, and the fault that ended it early, if one did."""

    trace: EdgeTrace
    fault: RigError | None


def examine(
    port: str, rig: Rig | None, seconds: float, motor: bool, before_erasing: BeforeErasing
) -> Generator[Examination, None, None]:
    """Watch the board for `seconds`, and yield an examination twice a second.

    With `motor`, the motor runs until the generator ends or is closed. The simulated rig always runs its
    motor. With no `rig`, the findings are judged by the default settings.
    """
    with _connected(port, rig) as board:
        live_trace = LiveTrace(board)
        run_motor = motor or board.link.simulated
        with _prepared(board, rig, before_erasing, run_motor=run_motor):
            yield from _examinations(board, live_trace, _rig_or_default(rig), seconds)


def record_trace(
    port: str,
    rig: Rig | None,
    seconds: float,
    motor: bool,
    before_erasing: BeforeErasing,
    on_ready: Callable[[], None],
) -> RecordedTrace:
    """Record the sensors' edges for `seconds`. With `motor`, the motor runs for that time.

    It calls `on_ready` as the trace begins. After that, Ctrl-C or a lost board ends the trace early, and the
    edges that have come are still returned.
    """
    with _connected(port, rig) as board:
        board.check_traces()
        stream = EdgeStream(_MOST_EDGES, simulated=board.link.simulated)
        board.send_edges_to(stream.take)
        board.status(lambda _: stream.has_begun)
        from_s = None
        fault = None
        try:
            with _prepared(board, rig, before_erasing, run_motor=motor), suppress(KeyboardInterrupt):
                if motor:
                    from_s = max(stream.now_s - _BEFORE_START_S, 0.0)
                else:
                    from_s = stream.now_s
                on_ready()
                while stream.now_s - from_s < seconds:
                    board.status()
        except RigError as error:
            if from_s is None:
                raise
            fault = error
            if motor:
                fault = _with_motor_warning(error)

    assert from_s is not None
    expected = None
    if rig:
        expected = Expected.of(rig)
    return RecordedTrace(stream.cut(from_s, from_s + seconds, expected), fault)


def _rig_or_default(rig: Rig | None) -> Rig:
    if rig is None:
        return Rig()
    return rig


def _with_motor_warning(error: RigError) -> RigError:
    return RigError(
        *error.args,
        say("The board cannot be reached, so the motor may still be running: switch it off by hand."),
    )


@contextmanager
def _connected(port: str, rig: Rig | None) -> Iterator[Board]:
    settings = _rig_or_default(rig)
    link: Link
    if is_simulator(port):
        link = open_simulator(port, settings, stress_mpa=HARMLESS_STRESS_MPA, specimen="doctor")
    else:
        link = SerialLink(port)
    with closing(link):
        board = Board(link)
        board.connect()
        check_firmware(board, settings)
        yield board


@contextmanager
def _prepared(
    board: Board, rig: Rig | None, before_erasing: BeforeErasing, *, run_motor: bool
) -> Iterator[None]:
    """Describe the rig to the board, and run the motor for the length of the block if that is asked for.

    Without the motor, the board keeps its count. With no rig or a run under way, it is sent nothing.
    """
    assert board.identity
    status = board.status()
    with ExitStack() as stack:
        if run_motor:
            try:
                check_nothing_held(board.identity.board, status, discard=False)
            except UnfetchedResultError as refusal:
                before_erasing(refusal.args[0])
            trial = Trial(board, _rig_or_default(rig))
            stack.callback(board.ask, "STOP", {})
            trial.run_motor()
        elif rig and not status.started:
            token = IDLE_TRIAL_TOKEN
            if status.run:
                token = status.run  # under its own token, the board keeps the count that it holds
            send_setup(board, rig, token, limit=0, check_speed=False)
        yield


def _examinations(board: Board, live_trace: LiveTrace, rig: Rig, seconds: float) -> Iterator[Examination]:
    """The time is the board's, so that a busy PC judges the same stretch as an idle one."""
    window: deque[Status] = deque()
    watched_ms = 0
    status_count = 0
    while True:
        status = board.status()
        status_count += 1
        if window and status.ms < window[-1].ms:  # the board has restarted
            window.clear()
            watched_ms += _RESTART_MS
        if window:
            watched_ms += status.ms - window[-1].ms
        window.append(status)
        while status.ms - window[0].ms > _WINDOW_MS:
            window.popleft()

        is_last = watched_ms >= 1000 * seconds
        if is_last or status_count % _STATUSES_PER_EXAMINATION == 0:
            hindsight = live_trace.hindsight(rig, afresh=is_last)
            view = None
            if hindsight:
                view = hindsight.view
            yield Examination(diagnose(window, rig, board, hindsight), view)
        if is_last:
            return
