"""From the board's cause and the evidence to an outcome."""

from rotabend.campaign.causes import BREAKS, CAUSES, Cause, Outcome, Remark
from rotabend.campaign.count import Count
from rotabend.campaign.moments import Sign, proposal, ranked
from rotabend.campaign.phrases import Phrase, phrase_list
from rotabend.campaign.records import Verdict
from rotabend.device.protocol import Status, StopCause
from rotabend.recording.detectors import Condition, Evidence

# After these the board could not see the shaft, so it could not tell a break from an opened switch.
_UNSEEN = (Cause.SIGNAL, Cause.RESET, Cause.OUTAGE, Cause.FORGOTTEN)
# The board places a break where the far shaft began to fall behind. A motor that changes its speed at the
# break moves that place: by up to this many turns either way, on simulated steps of 10 to 60 rpm.
_FAR_WITHIN_TURNS = 3


def board_cause(status: Status) -> Cause:
    """The campaign's cause for the board's."""
    if status.cause is StopCause.NONE:
        return Cause.NOT_STARTED
    if status.cause is StopCause.UNKNOWN:
        return Cause.UNKNOWN_STOP
    return Cause(status.cause.value)


def reason_for(cause: Cause, status: Status | None) -> Phrase:
    if cause is Cause.UNKNOWN_STOP and status:
        return Phrase(cause, why=status.cause_as_sent)
    return Phrase(cause)


def judge(
    ended: Phrase, count: Count, all_turns: Count, evidence: Evidence, remarks: list[Phrase]
) -> tuple[Verdict, Verdict]:
    """The verdict, and the one that holds if the specimen is not broken.

    `count` stands still at a break or the run-out, and `all_turns` goes on through the coast-down.
    """

    def verdict(outcome: Outcome, reasons: list[Phrase], count: Count, within: int = 0) -> Verdict:
        return Verdict(outcome, phrase_list([*reasons, *remarks]), *count, within)

    cause = ended.cause
    as_ended = verdict(CAUSES[cause].outcome, [ended], count)
    if cause is Cause.BREAK_FAR:
        as_ended = verdict(as_ended.outcome, [ended], count, _FAR_WITHIN_TURNS)
    if cause in BREAKS:
        if evidence.condition is Condition.WHOLE:  # the detectors disagree, so a person must look
            reasons = [ended, Phrase(Remark.SWITCH_CLOSED)]
            as_ended = verdict(Outcome.SUSPECTED_BREAK, reasons, count, as_ended.cycles_within)
        return as_ended, verdict(Outcome.INTERRUPTED, [Phrase(Cause.FALSE_BREAK)], all_turns)
    if evidence.suspected:
        proposed = proposal(evidence.moments)
        likeliest = next(moment for moment in ranked(evidence.moments) if moment.suspicious)
        reasons = [likeliest.reason]
        if proposed.count != likeliest.count:
            reasons.append(Phrase(Remark.OTHER_MOMENTS))
        if likeliest.sign is not Sign.ALARM:  # then it is not why the run ended
            # The board cannot tell a stall from the switch-off by someone who saw the break.
            reasons.append(Phrase(Remark.HALTED) if cause is Cause.STALL else ended)
        return verdict(Outcome.SUSPECTED_BREAK, reasons, proposed.count, proposed.within), as_ended
    if evidence.last_whole is not None:
        count = count.lowered_to(evidence.last_whole)
    if evidence.condition is Condition.BROKEN and cause in _UNSEEN:
        return verdict(Outcome.SUSPECTED_BREAK, [Phrase(Cause.SWITCH_OPEN, reason=ended)], count), as_ended
    if count.cycles == as_ended.cycles:
        return as_ended, as_ended
    outcome = Outcome.SUSPECTED_BREAK if cause is Cause.RUNOUT else as_ended.outcome
    return verdict(outcome, [ended, Phrase(Remark.UNSEEN_BREAK, cycles=count.cycles)], count), as_ended
