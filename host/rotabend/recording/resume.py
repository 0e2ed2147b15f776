"""Going on with a specimen: attaching to a run that the board kept up, or opening a new block."""

import math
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
from rotabend.recording.speed_steps import Watched
from rotabend.recording.suspicions import Suspicions
from rotabend.recording.timeline import Step
from rotabend.rig.settings import Rig

# Called just before a motor is started, and may raise to prevent that. It is told of any fault that the
# operator has not yet seen. It gives the time at which a person asked for the start, by `system.clock_s`.
BeforeStart = Callable[[Message | None], float]


def go_on(
    campaign: RecordedCampaign,
    board: Board,
    run: Run,
    status: Status,
    changes: Changes,
    before_start: BeforeStart,
) -> Recorder:
    """A recorder for the run as it stands, or for a new block of it."""
    name = run.specimen.id
    state = ResumeState.load(campaign.resume_state(name), board.link)
    last = Recorder(campaign, board, name, run.blocks[-1], state)
    held, unattended, fault = status.run == state.count.token, True, None
    if run.verdict is None:
        if board.link.simulated and not held:
            last.finish(Cause.SIMULATOR)
        else:
            last.attach(status)
        if not last.finished:
            return last
        run = campaign.run(name)
        if run.outcome is not Outcome.INTERRUPTED or last.cause not in RESTART_CAUSES:
            return last
        if run.cycles >= (run.blocks[-1].runout or math.inf):  # the board was never told of its limit
            return last
        fault = say(
            "{id} was interrupted at {cycles} cycles ({reason}).",
            id=name,
            cycles=run.cycles,
            reason=run.reason,
        )
        changes = replace(changes, load_later=not state.count.loaded)
    elif held and _went_on(run, status, state):
        if run.rulings[-1].source is Author.OPERATOR:
            state.suspicions.found_whole(run.cycles)
        last.catch_up(status)
        run = campaign.run(name)
        if run.verdict and run.verdict.outcome not in (Outcome.STOPPED, Outcome.INTERRUPTED):
            return last
        unattended = status.turning  # whoever switches the motor on again has seen the specimen
    else:
        unattended = False
    asked_s = before_start(fault)
    load = next_load(run, changes)
    if not unattended:
        state.suspicions = Suspicions(watched=Watched(steady_cycles=run.cycles))
    elif not status.turning or load.later or load != next_load(run, Changes(runout=changes.runout)):
        # A motor that has cooled, or has a new load, has a new speed.
        state.suspicions.watched.steady_rpm = None
    return _new_block(campaign, board, run, state, load, asked_s)


def _went_on(run: Run, status: Status, state: ResumeState) -> bool:
    """Whether the test went on after the recorder had left, as it can with no relay."""
    ruling, whole = run.rulings[-1], run.blocks[-1].if_unbroken
    if ruling.verdict.outcome is Outcome.RUNOUT or run.blocks[-1].miscount:
        return False
    if ruling.source is Author.RIG:
        return state.left_turning or status.final
    recounted = whole is None or whole.cycles != ruling.verdict.cycles
    return state.left_turning and not recounted and not status.broke


def _counts_otherwise(rig: Rig, before: Rig) -> bool:
    other_speed = rig.motor.rated_rpm != before.motor.rated_rpm
    return other_speed or rig.sensors.marks_per_turn != before.sensors.marks_per_turn


def _new_block(
    campaign: RecordedCampaign, board: Board, run: Run, state: ResumeState, load: Load, asked_s: float
) -> Recorder:
    count, verdict, held = state.count, run.verdict, board.status()
    assert verdict and run.live
    ours = held.run == count.token
    check_firmware(board, load.rig)
    if not ours:
        start.check_free(campaign, held)
    # The board's own count goes on only for a shaft that has not stopped since the last block.
    unbroken = ours and state.left_turning and held.turning and run.rulings[-1].source is Author.RIG
    last = run.blocks[-1]
    other_marks = _counts_otherwise(load.rig, last_rig(run))
    renew = not unbroken or held.final or other_marks
    if run.rulings[-1].source is Author.RIG and not other_marks:
        verdict = last.if_unbroken or verdict  # nobody resumes a broken specimen, so it bore all of its turns
    else:
        state.checked_cycles = verdict.cycles
        state.marks_checked &= not other_marks
    if renew:
        beyond = state.turns_after_end if verdict.outcome is Outcome.RUNOUT else 0  # a run-out's coast-down
        if ours and not held.final:  # nobody knows whether these turns were under load
            allowed = (state.turns_after_end or 0) if load.rig.has_relay else 0  # for the coast-down
            beyond = add_bounds(beyond, held.total - count.total - allowed)
        count.restate(verdict.count.widened(beyond))
    else:
        count.take(held, load.rig, Step(0.0, None, False), LinkHistory())
    state.timeline.elapsed_s += max(board.link.wall_s() - run.live.time_s, 1.0)
    status = start.set_up(board, held, load, state, renew=renew)
    number = len(run.blocks) + 1
    return start.begin_block(campaign, board, held, status, load, state, run.specimen, number, asked_s)
