"""Going on with a specimen: attaching to a run that the board kept up, or opening a new block."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from rotabend.campaign.records import Run
from rotabend.campaign.store import Campaign
from rotabend.device.board import Board
from rotabend.device.protocol import Status
from rotabend.recording import start
from rotabend.recording.memory import Memory
from rotabend.recording.recorder import RESTART_CAUSES, Recorder
from rotabend.recording.suspicion import Suspicions
from rotabend.recording.tally import FINAL_CAUSES, Hearing, plus
from rotabend.recording.timeline import Step
from rotabend.recording.verdict import BREAKS
from rotabend.rig.settings import Rig, parse_rig


@dataclass(frozen=True)
class Changes:
    """How a new block differs from the last. None changes nothing, and a run-out of 0 is no limit."""

    mass_kg: float | None = None
    runout: int | None = None
    rig: Rig | None = None
    load_later: bool = False
    other_board: bool = False


def next_load(run: Run, changes: Changes) -> start.Load:
    last = run.blocks[-1]
    mass_kg = last.mass_kg if changes.mass_kg is None else changes.mass_kg
    assert run.specimen.diameter_mm is not None and mass_kg is not None
    return start.Load(
        changes.rig or parse_rig(last.rig, f"The rig of {run.specimen.id}"),
        run.specimen.diameter_mm,
        mass_kg,
        last.runout if changes.runout is None else changes.runout or None,
        changes.load_later,
    )


def go_on(
    campaign: Campaign,
    board: Board,
    run: Run,
    status: Status,
    changes: Changes,
    before_start: Callable[[str], None],
) -> Recorder:
    name = run.specimen.id
    memory = Memory.load(campaign.tally(name), board.link)
    last = Recorder(campaign, board, name, run.blocks[-1], memory)
    held, unattended = status.run == memory.tally.token, True
    if run.verdict is None:
        if board.link.simulated and not held:
            last.finish("simulator")
        else:
            last.attach()
        if not last.finished:
            return last
        run = campaign.run(name)
        if not (run.verdict and run.verdict.outcome == "interrupted" and last.cause in RESTART_CAUSES):
            return last
        if run.cycles >= (run.blocks[-1].runout or math.inf):  # the board was never told of its limit
            return last
        before_start(f"{name} was interrupted at {run.cycles} cycles ({run.reason}).")
        changes = replace(changes, load_later=not memory.tally.loaded)
    elif held and _went_on(run, status, memory):
        memory.suspicions.suspects.clear()  # any were rejected
        last.catch_up(status)
        run = campaign.run(name)
        if run.verdict and run.verdict.outcome not in ("stopped", "interrupted"):
            return last
    else:
        unattended = False
    load = next_load(run, changes)
    if not unattended:
        memory.suspicions = Suspicions(steady_cycles=run.cycles)
    elif not status.turning or load.later or load != next_load(run, Changes(runout=changes.runout)):
        memory.suspicions.steady_rpm = None  # a motor that has cooled, or has a new load, has a new speed
    return _new_block(campaign, board, run, memory, load)


def _went_on(run: Run, status: Status, memory: Memory) -> bool:
    """Whether the test went on after the recorder had left, as it can with no relay."""
    ruling, whole = run.rulings[-1], run.blocks[-1].if_whole
    if ruling.verdict.outcome == "runout" or memory.miscount:
        return False
    if ruling.source == "rig":
        return memory.left_turning or status.cause in FINAL_CAUSES
    recounted = whole is None or whole.cycles != ruling.verdict.cycles
    return memory.left_turning and not recounted and status.cause not in BREAKS


def _counts_otherwise(rig: Rig, before: Rig) -> bool:
    return (rig.motor.rated_rpm, rig.sensors.marks_per_turn) != (
        before.motor.rated_rpm,
        before.sensors.marks_per_turn,
    )


def _new_block(campaign: Campaign, board: Board, run: Run, memory: Memory, load: start.Load) -> Recorder:
    tally, verdict, held = memory.tally, run.verdict, board.status()
    assert verdict and run.live
    ours = held.run == tally.token
    board.check_marks(load.rig.sensors.marks_per_turn)
    if not ours:
        start.check_free(campaign, held)
    # The board's own count goes on only for a shaft that has not stopped since the last block.
    unbroken = ours and memory.left_turning and held.turning and run.rulings[-1].source == "rig"
    last = run.blocks[-1]
    other_marks = _counts_otherwise(load.rig, parse_rig(last.rig, f"The rig of {run.specimen.id}"))
    renew = not unbroken or held.cause in FINAL_CAUSES or other_marks
    if run.rulings[-1].source == "rig" and not other_marks:
        verdict = last.if_whole or verdict  # nobody resumes a broken specimen, so it bore all of its turns
    else:
        memory.checked_cycles = verdict.cycles
        memory.marks_checked &= not other_marks
    if renew:
        beyond = memory.tail if verdict.outcome == "runout" else 0  # a run-out's coast-down
        if ours and held.cause not in FINAL_CAUSES:  # nobody knows whether these turns were under load
            allowed = (memory.tail or 0) if load.rig.has_relay else 0  # for the coast-down
            beyond = plus(beyond, held.total - tally.total - allowed)
        tally.restate(verdict.cycles, plus(verdict.cycles_missed_max, beyond))
    else:
        tally.take(held, load.rig, Step(0.0, None, False), Hearing())
    memory.timeline.elapsed_s += max(board.link.wall_s() - run.live.time_s, 1.0)
    status = start.set_up(board, held, load, memory, renew=renew)
    return start.begin_block(campaign, board, held, status, load, memory, run.specimen, len(run.blocks) + 1)
