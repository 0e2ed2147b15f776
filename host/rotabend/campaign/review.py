"""The operator's word on an outcome. It is added to the record; nothing is overwritten."""

import time
from collections.abc import Callable
from dataclasses import replace

from rotabend.campaign.records import MAX_CYCLES, WHOLE, LogEvent, Outcome, Ruling, Run, Verdict, check_text
from rotabend.campaign.store import Campaign
from rotabend.campaign.writer import insert_events, insert_ruling
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.language.numbers import format_count

MOST_MARKS_SEEN = 16


def confirm(campaign: Campaign, specimen_id: str, cycles: int | None = None, note: str = "") -> Run:
    """A suspected break was a break, at the count given or else the one suspected."""

    def decide(run: Run, verdict: Verdict) -> Verdict:
        if verdict.outcome != "suspected_break":
            raise InputError(
                f"{run.specimen.id} is `{verdict.outcome}`, not a suspected break: "
                "correct its outcome instead."
            )
        whole = run.blocks[-1].if_whole
        if cycles and whole and whole.cycles_missed_max is not None:
            most = max(whole.cycles + whole.cycles_missed_max, verdict.cycles)
            if cycles > most:
                raise InputError(
                    f"{run.specimen.id} cannot have broken at {cycles} cycles, as its run ended at {most}: "
                    "check the count, or correct the outcome instead."
                )
        return _recount(
            replace(verdict, outcome="failure", reason=say("the operator confirmed the break")), cycles
        )

    return _rule(campaign, specimen_id, decide, note)


def reject(campaign: Campaign, specimen_id: str, note: str = "") -> Run:
    """The specimen is whole: the run ends as it would have with no break, with all of its turns."""

    def decide(run: Run, verdict: Verdict) -> Verdict:
        whole = run.blocks[-1].if_whole
        if whole is None or verdict.outcome not in ("suspected_break", "failure"):
            raise InputError(
                f"{run.specimen.id} has no recorded break to reject: correct its outcome instead."
            )
        return replace(whole, reason="; ".join([say("the operator found the specimen whole"), whole.reason]))

    return _rule(campaign, specimen_id, decide, note)


def correct(
    campaign: Campaign, specimen_id: str, outcome: Outcome | None, cycles: int | None, note: str = ""
) -> Run:
    """Set the outcome, the count, or both."""

    def decide(run: Run, verdict: Verdict) -> Verdict:
        if outcome is None and cycles is None:
            raise InputError("There is nothing to correct: give an outcome, a count of cycles, or both.")
        if outcome and run.verdict and (cycles is None or outcome in WHOLE):
            verdict = _counted_as(run, whole=outcome in WHOLE) or verdict
        changed = replace(
            verdict, outcome=outcome or verdict.outcome, reason=say("corrected by the operator")
        )
        return _recount(changed, cycles)

    return _rule(campaign, specimen_id, decide, note)


def recount(campaign: Campaign, specimen_id: str, marks: int, note: str = "") -> Run:
    """Work the last block's count out again, for the marks that really pass the sensor in a turn."""

    def decide(run: Run, verdict: Verdict) -> Verdict:
        if run.miscount is None:
            raise InputError(
                f"The speed of {run.specimen.id}'s last block showed no wrong number of marks, "
                "so there is nothing to recount."
            )
        if not 1 <= marks <= MOST_MARKS_SEEN:
            raise InputError(f"{marks} cannot be a number of marks: give 1 to {MOST_MARKS_SEEN}.")
        by_rig = next(ruling.verdict for ruling in reversed(run.rulings) if ruling.source == "rig")
        proved_whole = verdict.outcome in WHOLE and by_rig.outcome not in WHOLE
        cycles, missed = run.miscount.recount(marks, whole=proved_whole)
        reason = say("recounted by the operator for {marks} marks in a turn", marks=marks)
        return Verdict(verdict.outcome, reason, cycles, missed)

    return _rule(campaign, specimen_id, decide, note)


def invalidate(campaign: Campaign, specimen_id: str, note: str = "") -> Run:
    """Rule the specimen out of every fit."""
    return _rule(
        campaign,
        specimen_id,
        lambda _, verdict: replace(verdict, outcome="invalid", reason=say("ruled out by the operator")),
        note,
    )


def set_notes(campaign: Campaign, specimen_id: str, notes: str) -> None:
    check_text("notes", notes)
    with campaign.writing() as db:
        db.execute("UPDATE specimens SET notes = ? WHERE number = ?", (notes, campaign.number(specimen_id)))


def _counted_as(run: Run, *, whole: bool) -> Verdict | None:
    """The verdict to take the count from, if a correction turns broken into whole or back.

    A whole specimen also bore the turns after a supposed break, and a broken one did not.
    """
    since = max(at for at, ruling in enumerate(run.rulings) if ruling.source != "operator")
    verdicts = [ruling.verdict for ruling in run.rulings[since:] if ruling.verdict.outcome != "invalid"]
    alike = [verdict for verdict in verdicts if (verdict.outcome in WHOLE) == whole]
    if alike:
        return None if alike[-1] is verdicts[-1] else alike[-1]
    if whole:
        return run.blocks[-1].if_whole
    last = verdicts[-1]
    if run.last_whole is None or run.last_whole >= last.cycles:
        return None
    # The speed cannot show a break in the last seconds of a run, or in its coast-down.
    missed = last.cycles_missed_max
    unwatched = last.cycles - run.last_whole
    return replace(
        last, cycles=run.last_whole, cycles_missed_max=None if missed is None else missed + unwatched
    )


def _recount(verdict: Verdict, cycles: int | None) -> Verdict:
    if cycles is None:
        return verdict
    if not 0 < cycles <= MAX_CYCLES:
        raise InputError(
            f"{cycles} cannot be a count of cycles: give one from 1 to {format_count(MAX_CYCLES)}."
        )
    # The new count is read off the same log, so what that log may have missed still applies.
    return replace(verdict, cycles=cycles)


def _rule(campaign: Campaign, specimen_id: str, decide: Callable[[Run, Verdict], Verdict], note: str) -> Run:
    check_text("note", note)
    with campaign.writing() as db:
        run = campaign.run(specimen_id)
        if run.recording:
            raise InputError(f"{run.specimen.id} is still being recorded: stop the run first.")
        number, now_s = campaign.number(specimen_id), time.time()
        before = run.verdict
        if before is None:  # its board may be gone for good, so the operator can close it
            before = Verdict("interrupted", say("the recorder went away"), run.cycles, None)
            insert_ruling(db, number, Ruling(before, "rig", now_s))
            db.execute(
                "UPDATE blocks SET ended_s = ? WHERE specimen = ? AND ended_s IS NULL", (now_s, number)
            )
        after = decide(run, before)
        if note:
            after = replace(after, reason=f"{after.reason}: {note}")
        insert_ruling(db, number, Ruling(after, "operator", now_s))
        text = say(
            "Changed from {outcome} at {cycles} to {new_outcome} at {new_cycles} ({reason}).",
            outcome=before.outcome,
            cycles=before.cycles,
            new_outcome=after.outcome,
            new_cycles=after.cycles,
            reason=after.reason,
        )
        elapsed_s = run.live.elapsed_s if run.live else 0.0
        insert_events(db, number, [LogEvent(elapsed_s, now_s, after.cycles, "review", text)])
    return campaign.run(specimen_id)
