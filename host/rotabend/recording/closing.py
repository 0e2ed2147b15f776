"""The end of a block: its closing count, and the verdict on it."""

from typing import NamedTuple

from rotabend.campaign.records import Miscount, Verdict
from rotabend.device.protocol import Status
from rotabend.language.message import say
from rotabend.recording.ending import SWITCH_OFF_S
from rotabend.recording.memory import Memory
from rotabend.recording.speed_check import unchecked_range
from rotabend.recording.tally import FINAL_CAUSES, plus
from rotabend.recording.verdict import BREAKS, Count, Evidence, judge
from rotabend.rig.settings import Rig

_START_TIMEOUT_S = 6.0  # after which the board drops the relay, or once it could have seen this many turns:
_START_TIMEOUT_TURNS = 11
_SHORT_BLOCK_S = 20.0
_FAR_LAG_TURNS = 3  # by which the far shaft's proof follows the count
_FAR_ONSET_TURNS = 10  # from a break until the far shaft shows it


class Closing(NamedTuple):
    cause: str
    verdict: Verdict
    if_whole: Verdict


def close_block(cause: str, status: Status | None, memory: Memory, rig: Rig, doubt: str) -> Closing:
    """Judge a block by its last status, if the board still holds it, and leave `memory` fit for the next."""
    tally, speeds = memory.tally, memory.speeds
    remarks = []
    memory.tail, coasted = 0, 0
    memory.left_turning = bool(status and (status.turning or (tally.blind and not rig.has_relay)))
    if status:
        coasted = max(status.total - status.at, 0) if cause in FINAL_CAUSES else 0
        memory.tail = plus(0, tally.unseen_tail(status, rig))
        if not tally.loaded:
            tally.widen(status.total - memory.block_total)
            remarks.append(say("the load was never marked as on"))
        elif status.total == memory.block_total and not status.turning:
            _allow_for_a_blind_start(cause, status, memory, rig)
            cause = "never_turned" if cause == "stall" else cause
    all_turns = Count(tally.cycles + coasted, plus(tally.missed, memory.tail))
    count = Count(tally.cycles, tally.missed) if cause in FINAL_CAUSES else all_turns
    miscounted = all_turns.cycles > memory.block_cycles and speeds.doubts_count(rig)
    if miscounted:
        remarks.append(speeds.reason(rig))
    elif doubt:
        remarks.append(doubt)
    if unwatched := memory.suspicions.unwatched_cycles:
        remarks.append(say("the speed went unwatched for {cycles} cycles", cycles=unwatched))
    if cause == "runout" and speeds.overcounts(rig):
        cause, count = "speed", all_turns
    evidence = Evidence(
        switch_open=bool(status and rig.sensors.break_switch and not status.switch_closed),
        suspects=memory.suspicions.suspects,
        last_whole=_last_whole(cause, status, memory, rig),
    )
    verdicts = judge(cause, count, all_turns, evidence, remarks)
    memory.tail = plus(memory.tail, coasted)
    memory.miscount = None
    memory.last_whole = None if rig.sees_break else _last_steady(memory, rig)
    if miscounted:
        verdicts = _widen_for_wrong_marks(*verdicts, memory, rig)
    wrong = speeds.overcounts(rig) or bool(speeds.odd_rpm)
    memory.marks_checked = not wrong and (
        memory.marks_checked or speeds.checked(all_turns.cycles - memory.block_cycles, rig)
    )
    if wrong or memory.marks_checked:
        memory.checked_cycles = tally.cycles
    elif cause not in FINAL_CAUSES:
        verdicts = _widen_until_checked(verdicts[0], memory, rig), verdicts[1]
    return Closing(cause, *verdicts)


def _allow_for_a_blind_start(cause: str, status: Status, memory: Memory, rig: Rig) -> None:
    """A blocked sensor looks the same as a motor that never started."""
    tally = memory.tally
    waited_s = memory.timeline.elapsed_s - memory.block_elapsed_s
    coasting = tally.coast_turns(rig)
    if rig.has_relay:
        if not status.starts and cause != "outage":  # the relay never closed
            return
        timeout_s = max(_START_TIMEOUT_S, 1 + _START_TIMEOUT_TURNS * 60 / rig.motor.rated_rpm)
        waited_s = min(waited_s, timeout_s)
    elif cause == "switch_at_rest":  # if the motor did run, the life ended there
        coasting = 0
    else:
        waited_s += SWITCH_OFF_S
    if tally.missed is not None and memory.block_missed is not None and memory.tail is not None:
        allowed = tally.missed - memory.block_missed + memory.tail
        tally.widen(waited_s * tally.top_speed(rig) + coasting - allowed)


def _last_whole(cause: str, status: Status | None, memory: Memory, rig: Rig) -> int | None:
    """The last count at which the specimen was known to be whole, if it could have broken unseen since."""
    tally = memory.tally
    if cause in BREAKS or not tally.loaded:
        return None
    if not rig.sees_break:
        return memory.suspicions.last_whole(tally.cycles + (tally.missed or 0))
    if rig.sensors.break_switch:
        return tally.whole_cycles if status and not status.switch_closed else None
    if status and status.whole is None:  # firmware 0.1.0 does not say
        return None
    lost_sight = cause != "runout" and (tally.blind or tally.coast_owed is not None)
    if lost_sight or tally.cycles - tally.whole_cycles > _FAR_LAG_TURNS:
        return max(tally.whole_cycles - _FAR_ONSET_TURNS, 0)
    return None


def _last_steady(memory: Memory, rig: Rig) -> int:
    """A break in the first seconds leaves the speed steady, so a short block proves nothing."""
    cycles = memory.suspicions.steady_cycles
    watched_s = (cycles - memory.block_cycles) * 60 / rig.motor.rated_rpm
    return cycles if watched_s > _SHORT_BLOCK_S else memory.block_cycles


def _widen_until_checked(verdict: Verdict, memory: Memory, rig: Rig) -> Verdict:
    """A later block that reaches its speed makes the count exact again."""
    count = unchecked_range(Count(verdict.cycles, verdict.cycles_missed_max), memory.checked_cycles, rig)
    reason, never = verdict.reason, memory.speeds.reason(rig)
    if count.cycles < verdict.cycles and not memory.miscount:
        reason = "; ".join([reason, never])
    return Verdict(verdict.outcome, reason, *count)


def _widen_for_wrong_marks(
    verdict: Verdict, if_whole: Verdict, memory: Memory, rig: Rig
) -> tuple[Verdict, Verdict]:
    tally, speeds, before = memory.tally, memory.speeds, memory.checked_cycles

    def widened(verdict: Verdict) -> Verdict:
        count = speeds.true_range(Count(verdict.cycles, verdict.cycles_missed_max), before, rig)
        return Verdict(verdict.outcome, verdict.reason, *count)

    memory.miscount = Miscount(
        rig.sensors.marks_per_turn,
        speeds.likely_marks(rig),
        before,
        (verdict.cycles, verdict.cycles_missed_max),
        (if_whole.cycles, if_whole.cycles_missed_max),
    )
    tally.restate(*speeds.true_range(Count(tally.cycles, tally.missed), before, rig))
    memory.left_turning = False  # the board's count is of no use to another block
    return widened(verdict), widened(if_whole)
