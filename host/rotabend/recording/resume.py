"""Going on with a specimen: attaching to a run that the board kept up, or opening a new block."""

from collections.abc import Callable
from dataclasses import replace

from rotabend.campaign.causes import RESTART_CAUSES, Cause, Outcome
from rotabend.campaign.count import add_bounds
from rotabend.campaign.recorded import RecordedCampaign
from rotabend.campaign.records import Author
from rotabend.campaign.run import Run
from rotabend.device.board import Board
from rotabend.device.protocol import Status
from rotabend.language.message import Message, say
from rotabend.recording import start
from rotabend.recording.board_setup import check_firmware
from rotabend.recording.cycle_count import LinkHistory
from rotabend.recording.load import Changes, Load, last_rig, next_load
from rotabend.recording.recorder import Recorder
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.speed_steps import WatchProgress
from rotabend.recording.suspicions import Suspicions
from rotabend.recording.timeline import StatusInterval
from rotabend.rig.settings import Rig

# Called just before a motor is started, and may raise to prevent that. It is told of any fault that the
# operator has not yet seen. It gives the time at which a person asked for the start, by `system.clock_s`.
BeforeStart = Callable[[Message | None], float]

_LEAST_PAUSE_S = 1.0  # of elapsed time between two blocks, even if the PC's clock has been set back


def resume_recording(
    campaign: RecordedCampaign,
    board: Board,
    run: Run,
    status: Status,
    changes: Changes,
    before_start: BeforeStart,
) -> Recorder:
    """A recorder for the run as it stands, or for a new block of it.

    The recorder is already finished if the run came to its end while nobody was recording. `status` is the
    first that was heard from the board. `changes` apply only to a new block.
    """
    specimen_id = run.specimen.id
    state = ResumeState.load(campaign.resume_state(specimen_id), board.link)
    recorder = Recorder(campaign, board, specimen_id, run.blocks[-1], state)
    board_holds_run = status.run == state.count.token
    fault = None

    if run.verdict is None:
        if board.link.simulated and not board_holds_run:
            recorder.finish(Cause.SIMULATOR)
        else:
            recorder.attach(status)
        if not recorder.finished:
            return recorder
        run = campaign.run(specimen_id)
        if not _may_start_again(run, recorder.cause):
            return recorder
        fault = say(
            "{id} was interrupted at {cycles} cycles ({reason}).",
            id=specimen_id,
            cycles=run.cycles,
            reason=run.reason,
        )
        changes = replace(changes, load_later=not state.count.loaded)
        specimen_was_seen = False
    elif board_holds_run and _went_on_unrecorded(run, status, state):
        if run.rulings[-1].source is Author.OPERATOR:
            state.suspicions.found_whole(run.cycles)
        recorder.catch_up(status)
        run = campaign.run(specimen_id)
        if run.verdict and run.verdict.outcome not in (Outcome.STOPPED, Outcome.INTERRUPTED):
            return recorder
        specimen_was_seen = not status.turning  # by whoever switches the motor on again
    else:
        specimen_was_seen = True

    asked_s = before_start(fault)
    load = next_load(run, changes)
    if specimen_was_seen:
        state.suspicions = Suspicions(watched=WatchProgress(steady_cycles=run.cycles))
    elif not status.turning or _load_differs(run, load, changes):
        # A motor that has cooled, or has a new load, has a new speed.
        state.suspicions.watched.steady_rpm = None
    return _new_block(campaign, board, run, state, load, asked_s)


def _may_start_again(run: Run, cause: Cause | None) -> bool:
    """Whether a block that has just been closed was only interrupted by a restart of the board."""
    if run.outcome is not Outcome.INTERRUPTED or cause not in RESTART_CAUSES:
        return False
    runout = run.blocks[-1].runout
    # A run can pass its run-out if the board was never told of the limit.
    return not runout or run.cycles < runout


def _went_on_unrecorded(run: Run, status: Status, state: ResumeState) -> bool:
    """Whether the test went on after the recorder had left, as it can with no relay."""
    ruling = run.rulings[-1]
    last_block = run.blocks[-1]
    if ruling.verdict.outcome is Outcome.RUNOUT or last_block.miscount:
        return False
    if ruling.source is Author.RIG:
        return state.left_turning or status.final
    if_unbroken = last_block.if_unbroken
    recounted = if_unbroken is None or if_unbroken.cycles != ruling.verdict.cycles
    return state.left_turning and not recounted and not status.broke


def _load_differs(run: Run, load: Load, changes: Changes) -> bool:
    """Whether the new block's load differs from the last block's in more than its run-out."""
    return load.later or load != next_load(run, Changes(runout=changes.runout))


def _counts_differently(rig: Rig, earlier_rig: Rig) -> bool:
    other_speed = rig.motor.rated_rpm != earlier_rig.motor.rated_rpm
    other_marks = rig.sensors.marks_per_turn != earlier_rig.sensors.marks_per_turn
    return other_speed or other_marks


def _new_block(
    campaign: RecordedCampaign, board: Board, run: Run, state: ResumeState, load: Load, asked_s: float
) -> Recorder:
    count = state.count
    verdict = run.verdict
    held = board.status()
    assert verdict and run.live
    board_holds_run = held.run == count.token
    check_firmware(board, load.rig)
    if not board_holds_run:
        start.check_board_is_free(campaign, held)

    judged_by_rig = run.rulings[-1].source is Author.RIG
    counts_differently = _counts_differently(load.rig, last_rig(run))
    if judged_by_rig and not counts_differently:
        # Nobody resumes a broken specimen, so this one bore all of its turns.
        verdict = run.blocks[-1].if_unbroken or verdict
    else:
        state.checked_cycles = verdict.cycles
    if counts_differently:
        state.marks_checked = False

    # The board's own count goes on only for a shaft that has not stopped since the last block.
    board_still_counts = board_holds_run and not held.final
    never_stopped = state.left_turning and held.turning
    keeps_board_count = board_still_counts and never_stopped and judged_by_rig and not counts_differently
    if keeps_board_count:
        unknown_interval = StatusInterval(seconds=0.0, by_pc_s=None, rebooted=False)
        count.take(held, load.rig, unknown_interval, LinkHistory())
    else:
        turns_since_verdict: int | None = 0
        if verdict.outcome is Outcome.RUNOUT:  # its count leaves the coast-down out
            turns_since_verdict = state.turns_after_end
        if board_still_counts:
            turns_since_verdict = add_bounds(
                turns_since_verdict, _turns_between_blocks(held, state, load.rig)
            )
        count.restate(verdict.count.widened(turns_since_verdict))

    state.timeline.elapsed_s += max(board.link.wall_s() - run.live.time_s, _LEAST_PAUSE_S)
    status = start.set_up(board, held, load, state, renew=not keeps_board_count)
    number = len(run.blocks) + 1
    return start.begin_block(campaign, board, held, status, load, state, run.specimen, number, asked_s)


def _turns_between_blocks(held: Status, state: ResumeState, rig: Rig) -> int:
    """The turns that the board has counted since the last block. Nobody knows if they were under load."""
    turns = held.total - state.count.board_total
    if rig.has_relay and state.turns_after_end:  # the verdict already allows for the coast-down
        turns -= state.turns_after_end
    return turns
