"""The end of a block: its closing count, and the verdict on it.

`close_block` works in three steps. It completes the count with the turns that the board could not see. It
judges the outcome from the cause of the stop and the detectors' evidence. Last, it widens the range if the
speed has not confirmed the number of marks.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rotabend.campaign.causes import BREAKS, CAUSES, FINAL_CAUSES, Cause, Outcome, Remark
from rotabend.campaign.count import Count, add_bounds
from rotabend.campaign.moments import Moment, Suspicion, proposal, ranked
from rotabend.campaign.phrases import Phrase, phrase_list
from rotabend.campaign.records import Alternatives, Miscount, Verdict
from rotabend.device.protocol import Status, StopCause
from rotabend.recording.detectors import BreakEvidence, Detector, SpecimenCondition, combined_evidence
from rotabend.recording.ending import SWITCH_OFF_S
from rotabend.recording.resume_state import ResumeState
from rotabend.recording.speed_check import unchecked_range
from rotabend.rig.settings import Rig

# After these the board could not see the shaft, so it could not tell a break from an opened switch.
_SHAFT_UNSEEN_CAUSES = (Cause.SIGNAL, Cause.RESET, Cause.OUTAGE, Cause.FORGOTTEN)
# The board places a break where the far shaft began to fall behind. A motor that changes its speed at the
# break moves that place: by up to this many turns either way, on simulated steps of 10 to 60 rpm.
_FAR_WITHIN_TURNS = 3
# The board drops the relay after `start_within_s`, or once it could have seen this many turns.
_START_TIMEOUT_TURNS = 11
_START_TIMEOUT_SLACK_S = 1.0


class FinalVerdict(NamedTuple):
    """All that is decided at the end of a block."""

    cause: Cause  # of the block's end. The verdict on a suspected break does not name it
    verdict: Verdict
    alternatives: Alternatives


def board_cause(status: Status) -> Cause:
    """The cause of the board's stop, as a campaign stores it."""
    if status.cause is StopCause.NONE:
        return Cause.NOT_STARTED
    if status.cause is StopCause.UNKNOWN:
        return Cause.UNKNOWN_STOP
    return Cause(status.cause.value)


def reason_for(cause: Cause, status: Status | None) -> Phrase:
    """The cause as a phrase. A cause that this version does not know gets the board's own word for it."""
    if cause is Cause.UNKNOWN_STOP and status:
        return Phrase(cause, why=status.cause_as_sent)
    return Phrase(cause)


def close_block(
    cause: Cause,
    status: Status | None,
    state: ResumeState,
    rig: Rig,
    detectors: Sequence[Detector],
    signal_doubt: Phrase | None,
) -> FinalVerdict:
    """Judge a block, and leave `state` ready for the next.

    `status` is the block's last, or None if the board no longer holds the run. `signal_doubt` is any reason
    that the signal has given to doubt the count.
    """
    count = state.count
    speeds = state.speeds
    all_turns = _count_all_turns(cause, status, state, rig)
    remarks = []
    if status and not count.loaded:
        remarks.append(Phrase(Remark.NEVER_LOADED))
    if cause is Cause.STALL and status and _saw_no_turn(status, state):
        cause = Cause.NEVER_TURNED

    miscounted = all_turns.cycles > state.block_cycles and speeds.doubts_count(rig)
    part_speed_doubt = state.part_speed.reason(rig)
    if miscounted:
        remarks.append(speeds.reason(rig))
    elif part_speed_doubt:
        remarks.append(part_speed_doubt)
    elif signal_doubt:
        remarks.append(signal_doubt)
    if cause is Cause.RUNOUT and (speeds.overcounts(rig) or speeds.may_not_have_turned(rig)):
        cause = Cause.SPEED  # the specimen may have borne fewer cycles than the run-out

    evidence = _evidence_under_load(detectors, cause, status, state, all_turns)
    if evidence.unwatched_cycles:
        remarks.append(Phrase(Remark.UNWATCHED, cycles=evidence.unwatched_cycles))
    if evidence.disputed_since is not None:
        remarks.append(Phrase(Remark.FAR_LOST, cycles=evidence.disputed_since))

    at_end = all_turns
    if cause in FINAL_CAUSES:
        at_end = count.range  # it stands still at a break or the run-out
    ended = reason_for(cause, status)
    verdict = _judge(ended, at_end, evidence, remarks)
    alternatives = Alternatives(
        if_unbroken=_judge_if_unbroken(ended, all_turns, at_end, remarks),
        last_steady_cycles=evidence.shown_until,
        moments=tuple(ranked(evidence.moments)),
    )

    if miscounted:
        verdict, alternatives = _widen_for_wrong_marks(verdict, alternatives, all_turns, state, rig)
    verdict = _settle_marks(verdict, cause, all_turns, state, rig)
    return FinalVerdict(cause, verdict, alternatives)


# The closing count


def _saw_no_turn(status: Status, state: ResumeState) -> bool:
    """Whether the board has seen no turn of a loaded shaft in this block."""
    return state.count.loaded and status.total == state.block_total and not status.turning


def _count_all_turns(cause: Cause, status: Status | None, state: ResumeState, rig: Rig) -> Count:
    """The count through the end of the coast-down. It also notes in `state` how the shaft was left."""
    count = state.count
    if status is None:
        state.turns_after_end = 0
        state.left_turning = False
        return count.range

    may_turn_unseen = count.blind and not rig.has_relay
    state.left_turning = status.turning or may_turn_unseen
    seen_after_end = 0
    if cause in FINAL_CAUSES:
        seen_after_end = max(status.total - status.at, 0)
    unseen_after_end = add_bounds(0, count.most_turns_after(status, rig))
    state.turns_after_end = add_bounds(unseen_after_end, seen_after_end)

    if not count.loaded:
        count.widen(status.total - state.block_total)  # the load may have been hung, and never marked
    elif _saw_no_turn(status, state):
        _allow_for_a_blind_start(cause, status, state, rig, unseen_after_end)
    return count.range.plus(seen_after_end).widened(unseen_after_end)


def _allow_for_a_blind_start(
    cause: Cause, status: Status, state: ResumeState, rig: Rig, unseen_after_end: int | None
) -> None:
    """Widen the count, because a blocked sensor looks the same as a motor that never started."""
    count = state.count
    powered_s = state.timeline.elapsed_s - state.block_elapsed_s
    coast_turns = count.most_coast_turns(rig)
    if rig.has_relay:
        relay_never_closed = not status.starts and cause is not Cause.OUTAGE
        if relay_never_closed:
            return
        first_turns_s = _START_TIMEOUT_TURNS * 60 / rig.motor.rated_rpm
        timeout_s = max(math.ceil(rig.motor.start_within_s), first_turns_s)
        powered_s = min(powered_s, timeout_s + _START_TIMEOUT_SLACK_S)
    elif cause is Cause.SWITCH_AT_REST:  # if the motor did run, the life ended there
        coast_turns = 0
    else:
        powered_s += SWITCH_OFF_S

    if count.missed is None or state.block_missed is None or unseen_after_end is None:
        return  # the range already has no bound
    already_allowed = count.missed - state.block_missed + unseen_after_end
    count.widen(powered_s * count.most_turns_per_s(rig) + coast_turns - already_allowed)


# The outcome


def _evidence_under_load(
    detectors: Sequence[Detector], cause: Cause, status: Status | None, state: ResumeState, all_turns: Count
) -> BreakEvidence:
    """The detectors' evidence, with no moment that lies before the load or after the last turn."""
    evidence = combined_evidence(detectors, cause, status)
    if not state.count.loaded:
        return evidence._replace(last_whole=None, moments=(), suspected=False, unwatched_cycles=0)
    moments = [moment.up_to(all_turns) for moment in evidence.moments]
    return evidence._replace(moments=moments)


def _verdict(outcome: Outcome, reasons: list[Phrase], count: Count, within: int = 0) -> Verdict:
    return Verdict(outcome, phrase_list(reasons), count.cycles, count.missed, within)


def _judge(ended: Phrase, count: Count, evidence: BreakEvidence, remarks: list[Phrase]) -> Verdict:
    """The verdict on a block that ended at this count. `ended` says why it ended."""
    cause = ended.cause
    if cause in BREAKS:
        return _judge_latched_break(ended, count, evidence, remarks)
    if evidence.suspected:
        return _judge_suspected_break(ended, evidence.moments, remarks)

    lowered = count
    if evidence.last_whole is not None:
        lowered = count.lowered_to(evidence.last_whole)
    if evidence.condition is SpecimenCondition.BROKEN and cause in _SHAFT_UNSEEN_CAUSES:
        switch_open = Phrase(Cause.SWITCH_OPEN, reason=ended)
        return _verdict(Outcome.SUSPECTED_BREAK, [switch_open, *remarks], lowered)

    outcome = CAUSES[cause].outcome
    if lowered.cycles == count.cycles:
        return _verdict(outcome, [ended, *remarks], count)
    if cause is Cause.RUNOUT:
        outcome = Outcome.SUSPECTED_BREAK
    unseen_break = Phrase(Remark.UNSEEN_BREAK, cycles=lowered.cycles)
    return _verdict(outcome, [ended, unseen_break, *remarks], lowered)


def _judge_latched_break(
    ended: Phrase, count: Count, evidence: BreakEvidence, remarks: list[Phrase]
) -> Verdict:
    within = 0
    if ended.cause is Cause.BREAK_FAR:
        within = _FAR_WITHIN_TURNS
    if evidence.condition is SpecimenCondition.WHOLE:  # the detectors disagree, so a person must look
        reasons = [ended, Phrase(Remark.SWITCH_CLOSED), *remarks]
        return _verdict(Outcome.SUSPECTED_BREAK, reasons, count, within)
    return _verdict(CAUSES[ended.cause].outcome, [ended, *remarks], count, within)


def _judge_suspected_break(ended: Phrase, moments: Sequence[Moment], remarks: list[Phrase]) -> Verdict:
    proposed = proposal(moments)
    suspicious = [moment for moment in ranked(moments) if moment.suspicious]
    likeliest = suspicious[0]
    reasons = [likeliest.reason]
    if proposed.count != likeliest.count:
        reasons.append(Phrase(Remark.OTHER_MOMENTS))
    if likeliest.sign is not Suspicion.ALARM:  # then it is not why the run ended
        if ended.cause is Cause.STALL:
            # The board cannot tell a stall from the switch-off by someone who saw the break.
            reasons.append(Phrase(Remark.HALTED))
        else:
            reasons.append(ended)
    return _verdict(Outcome.SUSPECTED_BREAK, [*reasons, *remarks], proposed.count, proposed.within)


def _judge_if_unbroken(ended: Phrase, all_turns: Count, at_end: Count, remarks: list[Phrase]) -> Verdict:
    """The verdict that holds if a person finds the specimen whole."""
    if ended.cause in BREAKS:  # then the specimen bore the turns after the false break too
        return _verdict(Outcome.INTERRUPTED, [Phrase(Cause.FALSE_BREAK), *remarks], all_turns)
    return _verdict(CAUSES[ended.cause].outcome, [ended, *remarks], at_end)


# The number of marks


def _widen_for_wrong_marks(
    verdict: Verdict, alternatives: Alternatives, all_turns: Count, state: ResumeState, rig: Rig
) -> tuple[Verdict, Alternatives]:
    """Make both verdicts, and the count in `state`, hold for any number of marks that fits the speed."""
    speeds = state.speeds
    certain_cycles = state.certain_cycles

    def widened(narrow: Verdict) -> Verdict:
        # Its count may have been lowered, and each turn that was counted may still stand for several.
        return narrow.at(speeds.true_range(narrow.count, certain_cycles, rig, highest=all_turns))

    miscount = Miscount(
        marks_named=rig.sensors.marks_per_turn,
        marks_likely=speeds.likely_marks(rig),
        cycles_before=certain_cycles,
        at_verdict=verdict.count,
        if_unbroken=alternatives.if_unbroken.count,
    )
    state.count.restate(speeds.true_range(state.count.range, certain_cycles, rig))
    state.left_turning = False  # the board's count is of no use to another block
    if verdict.cause is Cause.BREAK_FAR:  # with the wrong marks, a far shaft can seem to slow
        verdict = replace(verdict, outcome=Outcome.SUSPECTED_BREAK)
    alternatives = replace(
        alternatives,
        if_unbroken=widened(alternatives.if_unbroken),
        miscount=miscount,
        moments=(),  # their counts are as wrong as the block's
    )
    return widened(verdict), alternatives


def _settle_marks(verdict: Verdict, cause: Cause, all_turns: Count, state: ResumeState, rig: Rig) -> Verdict:
    """Note in `state` whether the speed has checked the marks. If it has not, widen the verdict.

    A later block that reaches its speed makes the count exact again.
    """
    speeds = state.speeds
    marks_wrong = speeds.overcounts(rig) or bool(speeds.impossible_rpm)
    checked = state.marks_checked or speeds.reached_speed(all_turns.cycles - state.block_cycles, rig)
    state.marks_checked = checked and not marks_wrong
    if marks_wrong or checked:
        state.checked_cycles = state.count.cycles
        return verdict
    if cause in FINAL_CAUSES:
        return verdict

    widened = verdict.at(unchecked_range(verdict.count, state.checked_cycles, rig))
    if widened.cycles == verdict.cycles or verdict.reason.part_with(Remark.MARKS_UNCHECKED):
        return widened
    return replace(widened, reason=phrase_list([verdict.reason, Phrase(Remark.MARKS_UNCHECKED)]))
