"""From the name of a port, real or simulated, to a recorder on it."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from pathlib import Path

from rotabend.campaign import opening
from rotabend.campaign.causes import OUTCOME_WORDS, UNBROKEN, Outcome
from rotabend.campaign.recorded import RecordedCampaign
from rotabend.campaign.records import Specimen
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.device.board import Board
from rotabend.device.link import Link
from rotabend.device.protocol import Status
from rotabend.device.serial_link import SerialLink
from rotabend.errors import InputError, RigError
from rotabend.language.message import Message, by_face, say
from rotabend.recording.board_setup import check_firmware
from rotabend.recording.load import Changes, Load, next_load
from rotabend.recording.recorder import Recorder
from rotabend.recording.resume import BeforeStart, resume_recording
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.start import begin_block, check_board_is_free, run_held_by_board, set_up, token
from rotabend.simulator.link import is_simulator, open_simulator
from rotabend.support import system


def _asked_just_now(_fault: Message | None) -> float:
    """The `BeforeStart` of a caller that has no person to ask."""
    return system.clock_s()


def open_link(port: str, load: Load, specimen_id: str, speed: float, earlier: Run | None = None) -> Link:
    """Open a real port or the simulator.

    Only the simulator uses the other arguments. `speed` is its speed-up, and `earlier` is the run whose
    blocks have already damaged the specimen.
    """
    if not is_simulator(port):
        return SerialLink(port)
    earlier_blocks = []
    if earlier:
        earlier_blocks = [(block.stress_mpa, block.cycles) for block in earlier.blocks]
    return open_simulator(
        port,
        load.rig,
        stress_mpa=load.stress_mpa,
        specimen=specimen_id,
        speed=speed,
        earlier_blocks=earlier_blocks,
    )


@contextmanager
def start_run(
    port: str,
    path: Path,
    specimen: Specimen,
    load: Load,
    speed: float = 1.0,
    before_start: BeforeStart = _asked_just_now,
) -> Iterator[Recorder]:
    """Yield a recorder whose specimen is stored, and whose motor is about to start.

    The campaign at `path` is made if need be, but only after the board has passed every check. `speed` is the
    simulator's speed-up. Raises a RotabendError if the campaign, the board or the rig will not do.
    """
    opening.refuse_if_emptied(path)
    if opening.exists(path):
        with Campaign(path) as campaign:
            campaign.check_writable()
            campaign.check_unused(specimen.id)
    with closing(open_link(port, load, specimen.id, speed)) as link:
        board = Board(link)
        board.connect()
        check_firmware(board, load.rig)
        old_status = board.status()
        _check_no_count_is_lost(path, old_status)
        asked_s = before_start(None)  # a new run has no fault to tell of
        state = ResumeState()
        new_status = set_up(board, old_status, load, state, renew=True)
        with RecordedCampaign(path, create=True) as campaign:
            recorder = begin_block(
                campaign, board, old_status, new_status, load, state, specimen, number=1, asked_s=asked_s
            )
            with closing(recorder.log):
                yield recorder


@contextmanager
def resume_run(
    port: str,
    path: Path,
    specimen_id: str | None,
    changes: Changes,
    speed: float = 1.0,
    before_start: BeforeStart = _asked_just_now,
) -> Iterator[Recorder]:
    """Yield a recorder for a stored specimen. It is already finished if the run ended with no recorder.

    With no `specimen_id`, it takes the specimen that is on this rig. `speed` is the simulator's speed-up.
    Raises a RotabendError if that specimen is not clear, or cannot be resumed here.
    """
    with RecordedCampaign(path) as campaign, ExitStack() as stack:
        campaign.check_writable()
        simulated = is_simulator(port)
        run = None
        if specimen_id:
            run = campaign.run(specimen_id)
        elif simulated:
            simulated_runs = [stored for stored in campaign.runs() if stored.simulated]
            run = _only_resumable(campaign, simulated_runs)

        if run:
            run = _claim(campaign, run, changes, simulated=simulated)
            link = open_link(port, next_load(run, changes), run.specimen.id, speed, run)
        else:
            link = SerialLink(port)
        stack.enter_context(closing(link))
        board = Board(link)
        board_id = board.connect().board
        status = board.status()

        if run is None:
            run = _run_on_board(campaign, board_id, status)
            run = _claim(campaign, run, changes, simulated=False)
        if not simulated:
            _check_board(run, port, board_id, changes)
        recorder = resume_recording(campaign, board, run, status, changes, before_start)
        with closing(recorder.log):
            yield recorder


def _check_no_count_is_lost(path: Path, status: Status) -> None:
    """A new run erases the count that the board holds."""
    if opening.exists(path):
        with Campaign(path) as campaign:
            check_board_is_free(campaign, status)
    else:
        check_board_is_free(campaign=None, status=status)


def _run_on_board(campaign: Campaign, board_id: str, status: Status) -> Run:
    """The run whose count the board holds. If it holds no count, the run that was left open on it."""
    run = run_held_by_board(campaign, status)
    if run:
        return run
    candidates = []
    if not status.run:
        candidates = [stored for stored in campaign.runs() if stored.blocks[-1].board == board_id]
    return _only_resumable(campaign, candidates)


def _only_resumable(campaign: Campaign, runs: list[Run]) -> Run:
    """The one unfinished run. If none is unfinished, the one that was stopped or interrupted."""
    candidates = [run for run in runs if run.verdict is None]
    if not candidates:
        candidates = [run for run in runs if run.outcome in (Outcome.STOPPED, Outcome.INTERRUPTED)]
    if len(candidates) != 1:
        raise InputError(
            say("Cannot tell which specimen of {path} is on this rig.", path=campaign.path),
            by_face(terminal=say("Name it with --specimen (`rotabend show` lists them).")),
        )
    return candidates[0]


def _check_board(run: Run, port: str, board_id: str, changes: Changes) -> None:
    """A run may move to another board only after it has ended, since until then its board holds its count."""
    its_board = run.blocks[-1].board
    if its_board == board_id:
        return
    if changes.other_board and run.verdict:
        return
    if run.verdict:
        remedy = by_face(
            terminal=say("Use the right port, or give --other-board if it has moved."),
            window=say("Use the right port, or tick “It has moved to another board”."),
        )
    else:
        remedy = by_face(
            terminal=say("Use the right port, or close the run with `rotabend review`."),
            window=say("Use the right port, or close the run on the Results page."),
        )
    raise RigError(
        say(
            "{id} ran on board {its}, and {port} has board {found}.",
            id=run.specimen.id,
            its=its_board,
            port=port,
            found=board_id,
        ),
        remedy,
    )


def _claim(campaign: RecordedCampaign, run: Run, changes: Changes, *, simulated: bool) -> Run:
    """Reserve the run for this recorder, check that it can be resumed, and return it as it is then stored."""
    name = run.specimen.id
    if not campaign.claim(name):
        raise InputError(
            say("{id} is being recorded by another program.", id=name),
            by_face(terminal=say("`rotabend show` follows it.")),
            say("Stop it where it was started. If that cannot be done, switch the motor off by hand."),
        )
    run = replace(campaign.run(name), recording=False)  # its last recorder may have just saved it
    if token(campaign, run) is None:
        raise InputError(say("{id} was imported, not recorded: start a run under a new id.", id=name))
    if run.simulated and not simulated:
        raise InputError(
            say("{id} is simulated.", id=name),
            by_face(terminal=say("Resume it on --port sim."), window=say("Resume it on the simulated rig.")),
        )
    if simulated and not run.simulated:
        raise InputError(say("{id} is a real specimen: resume it on the rig's port.", id=name))
    changes_load = changes != Changes(other_board=changes.other_board)
    if run.verdict:
        _check_can_run_again(run, run.verdict.outcome, changes)
    elif changes_load:
        raise InputError(
            say("{id}'s run is unfinished: resume it as it is, stop it, and then change its load.", id=name)
        )
    return run


def _check_can_run_again(run: Run, outcome: Outcome, changes: Changes) -> None:
    if outcome not in UNBROKEN:
        raise InputError(
            say(
                "{id} ended as `{outcome}` at {cycles} cycles, so there is nothing to resume.",
                id=run.specimen.id,
                outcome=OUTCOME_WORDS[outcome],
                cycles=run.cycles,
            ),
            by_face(
                terminal=say("If it is not broken, say so with `rotabend review`."),
                window=say("If it is not broken, say so on the Results page."),
            ),
        )
    runout = next_load(run, changes).runout
    if runout and runout <= run.cycles:
        raise InputError(
            say(
                "{id} has {cycles} cycles, and the run-out of {runout} counts them all.",
                id=run.specimen.id,
                cycles=run.cycles,
                runout=runout,
            ),
            by_face(terminal=say("Give a higher --runout."), window=say("Give a higher run-out.")),
        )
