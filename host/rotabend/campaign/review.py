"""The operator's word on an outcome. It is added to the record; nothing is overwritten."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from rotabend.campaign.acts import ActKind, forget_act
from rotabend.campaign.causes import OUTCOME_WORDS, UNBROKEN, Cause, Outcome, Remark
from rotabend.campaign.events import Event
from rotabend.campaign.moments import Moment, proposal
from rotabend.campaign.phrases import Phrase, phrase_list, with_note
from rotabend.campaign.records import MAX_CYCLES, Author, Ruling, Verdict, check_text
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign, claim_file
from rotabend.campaign.writer import insert_ruling, log_now
from rotabend.common.inputs import Count
from rotabend.errors import InputError
from rotabend.language.message import Message, say, template

MARKS = Count(
    say("Marks per turn"),
    low=1,
    high=16,  # twice the most that a rig can have, since a mark with a dark middle gives two pulses
    refusal=template("{count} cannot be a number of marks: give 1 to {most}."),
    label=say("&Marks in one turn"),
    help=say("The marks that really pass the sensor in a turn, with recount."),
)


def confirm(campaign: Campaign, specimen_id: str, cycles: int | None = None, note: str = "") -> Run:
    """A suspected break was a break, at the count given or else the one suspected."""

    def decide(run: Run, verdict: Verdict) -> Verdict:
        if verdict.outcome is not Outcome.SUSPECTED_BREAK:
            raise InputError(
                say(
                    "{id} is `{outcome}`, not a suspected break: correct its outcome instead.",
                    id=run.specimen.id,
                    outcome=OUTCOME_WORDS[verdict.outcome],
                )
            )
        unbroken = run.blocks[-1].if_unbroken
        if cycles and unbroken and unbroken.cycles_missed_max is not None:
            most = max(unbroken.cycles + unbroken.cycles_missed_max, verdict.cycles)
            if cycles > most:
                raise InputError(
                    say(
                        "{id} cannot have broken at {cycles} cycles, as its run ended at {most}: "
                        "check the count, or correct the outcome instead.",
                        id=run.specimen.id,
                        cycles=cycles,
                        most=most,
                    )
                )
        return _at_cycles(
            run, replace(verdict, outcome=Outcome.FAILURE, reason=Phrase(Cause.CONFIRMED)), cycles
        )

    return _add_verdict(campaign, specimen_id, decide, note)


def broke_at_moment(campaign: Campaign, specimen_id: str, number: int, note: str = "") -> Run:
    """It broke at one of `Run.break_moments`, which are numbered from 1."""

    def decide(run: Run, verdict: Verdict) -> Verdict:
        moments = run.break_moments
        if not 1 <= number <= len(moments):
            raise InputError(
                say(
                    "{id} has no moment {number}: `rotabend show` with --specimen lists those that it has.",
                    id=run.specimen.id,
                    number=number,
                )
            )
        cause = Cause.CORRECTED
        if verdict.outcome is Outcome.SUSPECTED_BREAK:
            cause = Cause.CONFIRMED
        return _at_moment(
            replace(verdict, outcome=Outcome.FAILURE, reason=Phrase(cause)), moments[number - 1]
        )

    return _add_verdict(campaign, specimen_id, decide, note)


def reject(campaign: Campaign, specimen_id: str, note: str = "") -> Run:
    """The specimen is not broken: the run ends as it would have with no break, with all of its turns."""

    def decide(run: Run, verdict: Verdict) -> Verdict:
        unbroken = run.blocks[-1].if_unbroken
        if unbroken is None or verdict.outcome not in (Outcome.SUSPECTED_BREAK, Outcome.FAILURE):
            raise InputError(
                say("{id} has no recorded break to reject: correct its outcome instead.", id=run.specimen.id)
            )
        return replace(unbroken, reason=phrase_list([Phrase(Cause.NOT_BROKEN), unbroken.reason]))

    return _add_verdict(campaign, specimen_id, decide, note)


def correct(
    campaign: Campaign, specimen_id: str, outcome: Outcome | None, cycles: int | None, note: str = ""
) -> Run:
    """Set the outcome, the count, or both."""

    def decide(run: Run, verdict: Verdict) -> Verdict:
        if outcome is None and cycles is None:
            raise InputError(say("There is nothing to correct: give an outcome, a count of cycles, or both."))
        reasons = [Phrase(Cause.CORRECTED)]
        count_follows_outcome = cycles is None or outcome in UNBROKEN
        if outcome and run.verdict and count_follows_outcome:
            verdict = _counted_as(run, unbroken=outcome in UNBROKEN) or verdict
            dismissed = None
            if outcome is Outcome.FAILURE and never_broken(run):
                dismissed = dismissed_break(campaign, run)
            if dismissed and dismissed.cycles < verdict.cycles and not run.break_moments:
                lowered = verdict.count.lowered_to(dismissed.cycles)
                verdict = replace(verdict.at(lowered), cycles_within=dismissed.cycles_within)
            if dismissed and verdict.cycles <= dismissed.cycles:
                reasons.append(Phrase(Remark.DISMISSED_BREAK, cycles=dismissed.cycles))
        changed = replace(verdict, outcome=Outcome(outcome or verdict.outcome), reason=phrase_list(reasons))
        return _at_cycles(run, changed, cycles)

    return _add_verdict(campaign, specimen_id, decide, note)


def seen_broken(campaign: Campaign, specimen_id: str) -> None:
    """The operator said so during the run that has just ended. A run-out stands: the break came after it."""
    outcome = campaign.run(specimen_id).outcome
    if outcome is Outcome.SUSPECTED_BREAK:
        confirm(campaign, specimen_id)
    elif outcome in (Outcome.STOPPED, Outcome.INTERRUPTED):
        correct(campaign, specimen_id, Outcome.FAILURE, None)


def recount(campaign: Campaign, specimen_id: str, marks: int, note: str = "") -> Run:
    """Work the last block's count out again, for the marks that really pass the sensor in a turn."""

    def decide(run: Run, verdict: Verdict) -> Verdict:
        miscount = run.blocks[-1].miscount
        if miscount is None:
            raise InputError(
                say(
                    "The speed of {id}'s last block showed no wrong number of marks, so there is nothing to "
                    "recount.",
                    id=run.specimen.id,
                )
            )
        MARKS.check(marks)
        by_rig = next(ruling.verdict for ruling in reversed(run.rulings) if ruling.source is Author.RIG)
        found_unbroken = verdict.outcome in UNBROKEN and by_rig.outcome not in UNBROKEN
        count = miscount.recount(marks, unbroken=found_unbroken)
        return replace(verdict.at(count), reason=Phrase(Cause.RECOUNTED, marks=marks))

    return _add_verdict(campaign, specimen_id, decide, note)


def invalidate(campaign: Campaign, specimen_id: str, note: str = "") -> Run:
    """Rule the specimen out of every fit."""

    def decide(_: Run, verdict: Verdict) -> Verdict:
        return replace(verdict, outcome=Outcome.INVALID, reason=Phrase(Cause.RULED_OUT))

    return _add_verdict(campaign, specimen_id, decide, note)


def undo(campaign: Campaign, specimen_id: str, note: str = "") -> Run:
    """Take back the operator's last word on an outcome, be it a “Not broken” during the run."""
    check_text(say("Note"), note)
    with campaign.writing() as db:
        run = campaign.run(specimen_id)
        number = campaign.number(specimen_id)
        if run.recording:
            raise InputError(_still_recording(run))
        dismissed = None
        if run.outcome in UNBROKEN:
            dismissed = dismissed_break(campaign, run)
        if run.verdict and run.rulings[-1].source is Author.OPERATOR:
            restored = run.rulings[-2].verdict
            last = verdict_in_force(campaign, number)
            db.execute("UPDATE verdicts SET undone_s = ? WHERE number = ?", (time.time(), last))
            forget_act(db, ActKind.VERDICT, last)
        elif dismissed:
            restored = dismissed
            insert_ruling(db, number, Ruling(restored, Author.OPERATOR, time.time()))
        else:
            raise InputError(
                say(
                    "Nobody has changed the outcome of {id}, so there is nothing to undo.", id=run.specimen.id
                )
            )
        assert run.verdict
        log_now(db, number, run, with_note(Phrase(Event.UNDONE, **_change(run.verdict, restored)), note))
    return campaign.run(specimen_id)


def verdict_in_force(campaign: Campaign, specimen: int) -> int | None:
    """Its number, for the specimen of this number."""
    with campaign.reading() as db:
        query = "SELECT max(number) FROM verdicts WHERE specimen = ? AND undone_s ISNULL"
        number: int | None = db.execute(query, (specimen,)).fetchone()[0]
    return number


def never_broken(run: Run) -> bool:
    """Whether no verdict on its last block has placed a break."""
    return all(each.outcome in (*UNBROKEN, Outcome.INVALID) for each in _verdicts_of_last_block(run))


def dismissed_break(campaign: Campaign, run: Run) -> Verdict | None:
    """The last break that the operator dismissed during the last block, as it would have been recorded."""
    standing: Phrase | None = None
    dismissed: Phrase | None = None
    for event in campaign.events(run.specimen.id):
        match event.text.code:
            case Event.BLOCK_BEGINS:
                standing = None
                dismissed = None
            case Event.BREAK_SUSPECTED:
                standing = standing or event.text
            case Event.BREAK_DISMISSED:
                dismissed = standing
                standing = None
            case Event.BREAK_RESTORED:
                standing = dismissed
                dismissed = None
    if dismissed is None or run.verdict is None:
        return None
    values = dismissed.values
    missed = values.get("missed", run.verdict.cycles_missed_max)  # format 1 has neither this nor `within`
    return Verdict(
        Outcome.SUSPECTED_BREAK, values["reason"], values["cycles"], missed, values.get("within", 0)
    )


def add_remark(campaign: Campaign, specimen_id: str, text: str) -> Run:
    """It goes on the log with this moment's time and count, also during a run."""
    check_text(say("Remark"), text)
    if not text.strip():
        raise InputError(say("The remark is empty: write what you saw."))
    with campaign.writing() as db:
        run = campaign.run(specimen_id)
        log_now(db, campaign.number(specimen_id), run, Phrase(Event.REMARKED, text=text.strip()))
    return run


def set_notes(campaign: Campaign, specimen_id: str, notes: str) -> None:
    """Replace the specimen's notes."""
    check_text(say("Notes"), notes)
    with campaign.writing() as db:
        db.execute("UPDATE specimens SET notes = ? WHERE number = ?", (notes, campaign.number(specimen_id)))


def _verdicts_of_last_block(run: Run) -> list[Verdict]:
    """The last one that the rig or an import gave, and the operator's since."""
    first = max(place for place, ruling in enumerate(run.rulings) if ruling.source is not Author.OPERATOR)
    return [ruling.verdict for ruling in run.rulings[first:]]


def _counted_as(run: Run, *, unbroken: bool) -> Verdict | None:
    """The verdict to take the count from, if a correction turns broken into unbroken or back.

    An unbroken specimen also bore the turns after a supposed break, and a broken one did not.
    """
    verdicts = [each for each in _verdicts_of_last_block(run) if each.outcome is not Outcome.INVALID]
    alike = [verdict for verdict in verdicts if (verdict.outcome in UNBROKEN) == unbroken]
    if alike and alike[-1] is verdicts[-1]:
        return None
    if alike:
        return alike[-1]
    alternatives = run.blocks[-1].alternatives
    if alternatives is None:
        return None
    if unbroken:
        return alternatives.if_unbroken
    if alternatives.moments:
        return _at_moment(verdicts[-1], proposal(alternatives.moments))
    if alternatives.last_steady_cycles is None:
        return None
    # Only a switch can show a break in the last seconds of a run, or in its coast-down.
    return verdicts[-1].at(verdicts[-1].count.lowered_to(alternatives.last_steady_cycles))


def _at_moment(verdict: Verdict, moment: Moment) -> Verdict:
    return replace(verdict.at(moment.count), cycles_within=moment.within)


def _at_cycles(run: Run, verdict: Verdict, cycles: int | None) -> Verdict:
    if cycles is None:
        return verdict
    if not 0 < cycles <= MAX_CYCLES:
        raise InputError(
            say(
                "{cycles} cannot be a count of cycles: give one from 1 to {most:,}.",
                cycles=cycles,
                most=MAX_CYCLES,
            )
        )
    # The new count is read off the same log, so what that log may have missed still applies.
    missed = verdict.cycles_missed_max
    unbroken = run.blocks[-1].if_unbroken
    # The doubt about the moment of a break that the speed showed does not apply to another count.
    if run.break_moments and unbroken and cycles != verdict.cycles:
        bounds = [each for each in (missed, unbroken.cycles_missed_max) if each is not None]
        missed = min(bounds, default=None)
    return replace(verdict, cycles=cycles, cycles_missed_max=missed)


def _add_verdict(
    campaign: Campaign, specimen_id: str, decide: Callable[[Run, Verdict], Verdict], note: str
) -> Run:
    """Store the verdict that `decide` makes of the one in force, and put the change on the log."""
    check_text(say("Note"), note)
    with campaign.writing() as db:
        run = campaign.run(specimen_id)
        if run.recording:
            raise InputError(_still_recording(run))
        number = campaign.number(specimen_id)
        now_s = time.time()
        before = run.verdict
        if before is None:  # its board may be gone for good, so the operator can close it
            before = Verdict(Outcome.INTERRUPTED, Phrase(Cause.RECORDER_LOST), run.cycles, None)
            insert_ruling(db, number, Ruling(before, Author.RIG, now_s))
            db.execute(
                "UPDATE blocks SET ended_s = ? WHERE specimen = ? AND ended_s IS NULL", (now_s, number)
            )
            with suppress(OSError):
                claim_file(campaign.path, number).unlink()  # which its dead recorder left
        after = decide(run, before)
        after = replace(after, reason=with_note(after.reason, note))
        insert_ruling(db, number, Ruling(after, Author.OPERATOR, now_s))
        db.execute("UPDATE specimens SET unseen_on_port = NULL WHERE number = ?", (number,))
        run = campaign.run(specimen_id)
        log_now(db, number, run, Phrase(Event.REVIEWED, **_change(before, after), reason=after.reason))
    return run


def _change(before: Verdict, after: Verdict) -> dict[str, object]:
    return {
        "outcome": before.outcome,
        "cycles": before.cycles,
        "new_outcome": after.outcome,
        "new_cycles": after.cycles,
    }


def _still_recording(run: Run) -> Message:
    return say("{id} is still being recorded: stop the run first.", id=run.specimen.id)
