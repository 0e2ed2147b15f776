"""The end of a block: its closing count, and the verdict on it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rotabend.campaign.causes import FINAL_CAUSES, Cause, Outcome, Remark
from rotabend.campaign.count import Count, add_bounds
from rotabend.campaign.moments import ranked
from rotabend.campaign.phrases import Phrase, phrase_list
from rotabend.campaign.records import Alternatives, Miscount, Verdict
from rotabend.device.protocol import Status
from rotabend.recording.detectors import Detector, weigh
from rotabend.recording.ending import SWITCH_OFF_S
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.speed_check import unchecked_range
from rotabend.recording.verdict import judge, reason_for
from rotabend.rig.settings import Rig

# The board drops the relay after `start_within_s`, or once it could have seen this many turns.
_START_TIMEOUT_TURNS = 11
_START_TIMEOUT_SLACK_S = 1.0


class FinalVerdict(NamedTuple):
    cause: Cause  # of the block's end, which a suspected break leaves out of the verdict
    verdict: Verdict
    alternatives: Alternatives


def close_block(
    cause: Cause,
    status: Status | None,
    state: ResumeState,
    rig: Rig,
    detectors: Sequence[Detector],
    doubt: Phrase | None,
) -> FinalVerdict:
    """Judge a block by its last status, if the board still holds it, and leave `state` fit for the next."""
    count, speeds = state.count, state.speeds
    remarks = []
    state.turns_after_end, coasted = 0, 0
    state.left_turning = bool(status and (status.turning or (count.blind and not rig.has_relay)))
    if status:
        if cause in FINAL_CAUSES:
            coasted = max(status.total - status.at, 0)
        state.turns_after_end = add_bounds(0, count.unseen_tail(status, rig))
        if not count.loaded:
            count.widen(status.total - state.block_total)
            remarks.append(Phrase(Remark.NEVER_LOADED))
        elif status.total == state.block_total and not status.turning:
            _allow_for_a_blind_start(cause, status, state, rig)
            if cause is Cause.STALL:
                cause = Cause.NEVER_TURNED
    all_turns = count.range.plus(coasted).widened(state.turns_after_end)
    state.turns_after_end = add_bounds(state.turns_after_end, coasted)
    miscounted = all_turns.cycles > state.block_cycles and speeds.doubts_count(rig)
    if miscounted:
        remarks.append(speeds.reason(rig))
    elif doubt := state.part_speed.reason(rig) or doubt:
        remarks.append(doubt)
    if cause is Cause.RUNOUT and (speeds.overcounts(rig) or speeds.proves_no_turn(rig)):
        cause = Cause.SPEED
    evidence = weigh(detectors, cause, status)
    if not count.loaded:
        evidence = evidence._replace(last_whole=None, moments=(), suspected=False, unwatched_cycles=0)
    if evidence.unwatched_cycles:
        remarks.append(Phrase(Remark.UNWATCHED, cycles=evidence.unwatched_cycles))
    if evidence.disputed_since is not None:
        remarks.append(Phrase(Remark.FAR_LOST, cycles=evidence.disputed_since))
    at_end = count.range if cause in FINAL_CAUSES else all_turns
    evidence = evidence._replace(moments=[moment.up_to(all_turns) for moment in evidence.moments])
    verdict, if_unbroken = judge(reason_for(cause, status), at_end, all_turns, evidence, remarks)
    alternatives = Alternatives(if_unbroken, None, evidence.shown_until, tuple(ranked(evidence.moments)))
    if miscounted:
        alternatives = replace(alternatives, moments=())  # their counts are as wrong
        verdict, alternatives = _widen_for_wrong_marks(verdict, alternatives, all_turns, state, rig)
    wrong = speeds.overcounts(rig) or bool(speeds.odd_rpm)
    checked = state.marks_checked or speeds.checked(all_turns.cycles - state.block_cycles, rig)
    state.marks_checked = checked and not wrong
    if wrong or checked:
        state.checked_cycles = count.cycles
    elif cause not in FINAL_CAUSES:
        verdict = _widen_until_checked(verdict, state, rig)
    return FinalVerdict(cause, verdict, alternatives)


def _allow_for_a_blind_start(cause: Cause, status: Status, state: ResumeState, rig: Rig) -> None:
    """A blocked sensor looks the same as a motor that never started."""
    count = state.count
    waited_s = state.timeline.elapsed_s - state.block_elapsed_s
    coasting = count.coast_turns(rig)
    if rig.has_relay:
        if not status.starts and cause is not Cause.OUTAGE:  # the relay never closed
            return
        timeout_s = max(math.ceil(rig.motor.start_within_s), _START_TIMEOUT_TURNS * 60 / rig.motor.rated_rpm)
        waited_s = min(waited_s, timeout_s + _START_TIMEOUT_SLACK_S)
    elif cause is Cause.SWITCH_AT_REST:  # if the motor did run, the life ended there
        coasting = 0
    else:
        waited_s += SWITCH_OFF_S
    if count.missed is not None and state.block_missed is not None and state.turns_after_end is not None:
        allowed = count.missed - state.block_missed + state.turns_after_end
        count.widen(waited_s * count.top_speed(rig) + coasting - allowed)


def _widen_until_checked(verdict: Verdict, state: ResumeState, rig: Rig) -> Verdict:
    """A later block that reaches its speed makes the count exact again."""
    widened = verdict.at(unchecked_range(verdict.count, state.checked_cycles, rig))
    if widened.cycles == verdict.cycles or verdict.reason.part_with(Remark.MARKS_UNCHECKED):
        return widened
    return replace(widened, reason=phrase_list([verdict.reason, Phrase(Remark.MARKS_UNCHECKED)]))


def _widen_for_wrong_marks(
    verdict: Verdict, alternatives: Alternatives, all_turns: Count, state: ResumeState, rig: Rig
) -> tuple[Verdict, Alternatives]:
    speeds = state.speeds
    before = state.certain_cycles
    if_unbroken = alternatives.if_unbroken

    def widened(verdict: Verdict) -> Verdict:
        # Its count may have been lowered, and each turn that was counted may still stand for several.
        return verdict.at(speeds.true_range(verdict.count, before, rig, highest=all_turns))

    miscount = Miscount(
        rig.sensors.marks_per_turn, speeds.likely_marks(rig), before, verdict.count, if_unbroken.count
    )
    state.count.restate(speeds.true_range(state.count.range, before, rig))
    state.left_turning = False  # the board's count is of no use to another block
    if verdict.cause is Cause.BREAK_FAR:  # with the wrong marks, a far shaft can seem to slow
        verdict = replace(verdict, outcome=Outcome.SUSPECTED_BREAK)
    return widened(verdict), replace(alternatives, if_unbroken=widened(if_unbroken), miscount=miscount)
