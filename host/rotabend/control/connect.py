"""From the name of a port, real or simulated, to a recorder on it."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from rotabend.campaign import schema
from rotabend.campaign.records import WHOLE, Run, Specimen
from rotabend.campaign.store import HEARTBEAT_TIMEOUT_S, Campaign
from rotabend.device.board import Board
from rotabend.device.link import Link
from rotabend.device.serial_link import SerialLink
from rotabend.errors import InputError, RigError
from rotabend.recording import start
from rotabend.recording.memory import Memory
from rotabend.recording.recorder import Recorder
from rotabend.recording.resume import Changes, go_on, next_load
from rotabend.recording.start import Load, begin_block, check_free, set_up
from rotabend.simulator.link import is_simulator, open_simulator


def open_link(port: str, load: Load, specimen_id: str, speed: float, earlier: Run | None = None) -> Link:
    if not is_simulator(port):
        return SerialLink(port)
    blocks = [(block.stress_mpa, block.cycles) for block in earlier.blocks] if earlier else []
    return open_simulator(
        port, load.rig, stress_mpa=load.stress_mpa, specimen=specimen_id, speed=speed, earlier_blocks=blocks
    )


@contextmanager
def start_run(
    port: str,
    path: Path,
    specimen: Specimen,
    load: Load,
    speed: float = 1.0,
    on_connected: Callable[[], None] = lambda: None,
) -> Iterator[Recorder]:
    """A recorder whose specimen is stored and whose motor is about to start.

    `speed` is the simulator's. `on_connected` may raise to call the run off with nothing changed.
    """
    if schema.exists(path):
        with Campaign(path) as campaign:
            campaign.check_unused(specimen.id)
    with closing(open_link(port, load, specimen.id, speed)) as link:
        board = Board(link)
        board.connect()
        board.check_marks(load.rig.sensors.marks_per_turn)
        held = board.status()
        if schema.exists(path):
            with Campaign(path) as campaign:
                check_free(campaign, held)
        else:
            check_free(None, held)
        on_connected()
        memory = Memory()
        status = set_up(board, held, load, memory, renew=True)
        with Campaign(path, create=True) as campaign:
            recorder = begin_block(campaign, board, held, status, load, memory, specimen, number=1)
            with closing(recorder.journal):
                yield recorder


@contextmanager
def resume_run(
    port: str,
    path: Path,
    specimen_id: str | None,
    changes: Changes,
    speed: float = 1.0,
    before_start: Callable[[str], None] = lambda _: None,
) -> Iterator[Recorder]:
    """A recorder for the specimen, already finished if its run ended while nobody was there.

    `before_start` is told of a motor that is about to start after a fault, and may raise to prevent it.
    """
    with Campaign(path) as campaign, ExitStack() as stack:
        simulated = is_simulator(port)
        run = campaign.run(specimen_id) if specimen_id else None
        if simulated:
            run = run or _only(campaign, [r for r in campaign.runs() if r.simulated])
        if run:
            run = _checked(campaign, run, simulated, changes)
        link = (
            open_link(port, next_load(run, changes), run.specimen.id, speed, run) if run else SerialLink(port)
        )
        board = Board(stack.enter_context(closing(link)))
        identity = board.connect()
        status = board.status()
        if run is None:
            on_board = [r for r in campaign.runs() if r.blocks[-1].board == identity.board and not status.run]
            run = _checked(
                campaign, start.holder(campaign, status) or _only(campaign, on_board), False, changes
            )
        if (
            not simulated
            and run.blocks[-1].board != identity.board
            and not (changes.other_board and run.verdict)
        ):
            remedy = (
                "give --other-board if it has moved"
                if run.verdict
                else "close the run with `rotabend review`"
            )
            raise RigError(
                f"{run.specimen.id} ran on board {run.blocks[-1].board}, "
                f"and {port} has board {identity.board}: use the right port, or {remedy}."
            )
        recorder = go_on(campaign, board, run, status, changes, before_start)
        with closing(recorder.journal):
            yield recorder


def _only(campaign: Campaign, runs: list[Run]) -> Run:
    unfinished = [run for run in runs if run.verdict is None]
    paused = [run for run in runs if run.verdict and run.verdict.outcome in ("stopped", "interrupted")]
    if len(unfinished or paused) != 1:
        raise InputError(
            f"Cannot tell which specimen of {campaign.path} is on this rig: name it with --specimen "
            "(`rotabend show` lists them)."
        )
    return (unfinished or paused)[0]


def _checked(campaign: Campaign, run: Run, simulated: bool, changes: Changes) -> Run:
    name = run.specimen.id
    deadline_s = (
        time.monotonic() + HEARTBEAT_TIMEOUT_S + 0.5
    )  # a recorder that has just died still looks alive
    while run.recording and time.monotonic() < deadline_s:
        time.sleep(0.1)
        run = campaign.run(name)
    if run.recording:
        raise InputError(f"{name} is being recorded by another program: `rotabend show` follows it.")
    if start.token(campaign, run) is None:
        raise InputError(f"{name} was imported, not recorded: start a run under a new id.")
    if run.simulated != simulated:
        remedy = "--port sim" if run.simulated else "the rig's port"
        raise InputError(
            f"{name} is {'simulated' if run.simulated else 'a real specimen'}: resume it on {remedy}."
        )
    if run.verdict and run.verdict.outcome not in WHOLE:
        raise InputError(
            f"{name} ended as `{run.verdict.outcome}` at {run.cycles} cycles, so there is nothing to resume: "
            "if it is whole, say so with `rotabend review`."
        )
    if run.verdict is None and changes != Changes(other_board=changes.other_board):
        raise InputError(
            f"{name}'s run is unfinished: resume it as it is, stop it, and then change its load."
        )
    runout = next_load(run, changes).runout
    if run.verdict and runout and runout <= run.cycles:
        raise InputError(
            f"{name} has {run.cycles} cycles, and the run-out of {runout} counts them all: "
            "give a higher --runout."
        )
    return run
