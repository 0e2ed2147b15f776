"""Taking back the last thing that a person did to a campaign: a verdict, an amendment or a whole import."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from rotabend.campaign import review
from rotabend.campaign.acts import Act, ActKind, read_acts
from rotabend.campaign.backups import back_up
from rotabend.campaign.causes import OUTCOME_WORDS
from rotabend.campaign.events import FIELD_NAMES
from rotabend.campaign.importing import remove_specimens
from rotabend.campaign.records import check_text
from rotabend.campaign.store import Campaign
from rotabend.control.amending import as_it_was, differences, store_amendment
from rotabend.errors import InputError
from rotabend.language.current import tr
from rotabend.language.message import Message, all_of, figures, say, say_plural, sentences, some_of


class Undo(NamedTuple):
    """What `undo` would do now."""

    act: Act
    question: Message  # which names it
    carry_out: Callable[[Campaign, str], object]  # with the operator's note


def last_thing_done(campaign: Campaign) -> Undo:
    """A verdict on a specimen that has run again since is passed over. Raises InputError if none is left."""
    planners = {ActKind.VERDICT: _of_verdict, ActKind.AMENDMENT: _of_amendment, ActKind.IMPORT: _of_import}
    campaign.check_writable()
    with campaign.reading():
        for act in read_acts(campaign):
            found = planners[act.kind](campaign, act)
            if found:
                return found
    raise InputError(say("There is nothing to undo."))


def undo(campaign: Campaign, named: Undo, note: str = "") -> None:
    """Carry out what was named to the person, unless something else has been done since."""
    check_text(say("Note"), note)
    if named.act.kind is ActKind.IMPORT:  # the table that it came from may be gone
        with suppress(InputError):
            back_up(campaign.path)
    with campaign.writing() as db:
        latest = last_thing_done(campaign)
        if (latest.act, latest.question) != (named.act, named.question):
            raise InputError(say("The campaign has changed meanwhile, so nothing was undone."))
        latest.carry_out(campaign, note)
        db.execute("DELETE FROM acts WHERE number = ?", (latest.act.number,))


def _of_verdict(campaign: Campaign, act: Act) -> Undo | None:
    with campaign.reading() as db:
        row = db.execute("SELECT specimen FROM verdicts WHERE number = ?", (act.detail,)).fetchone()
    if row is None or review.verdict_in_force(campaign, row[0]) != act.detail:
        return None
    run = campaign.run_numbered(row[0])
    if run.verdict is None:
        return None
    before = run.rulings[-2].verdict
    question = say(
        "Undo the verdict on {id}? It goes back from {outcome} at {cycles:,} cycles to {old_outcome} at "
        "{old_cycles:,}.",
        id=run.specimen.id,
        outcome=OUTCOME_WORDS[run.verdict.outcome],
        cycles=run.verdict.cycles,
        old_outcome=OUTCOME_WORDS[before.outcome],
        old_cycles=before.cycles,
    )
    return Undo(act, question, lambda campaign, note: review.undo(campaign, run.specimen.id, note))


def _of_amendment(campaign: Campaign, act: Act) -> Undo:
    pairs = []
    for number, values in act.detail.items():
        run = campaign.run_numbered(int(number))
        pairs.append((run, as_it_was(run, values)))

    def carry_out(campaign: Campaign, note: str) -> None:
        for run, before in pairs:
            store_amendment(campaign, run, before, note or tr("an earlier correction was undone"))

    changes = [difference for run, before in pairs for difference in differences(run, before)]
    if len(pairs) == 1:
        what = sentences(*(_change_text(*change) for change in changes))
    else:
        fields = dict.fromkeys(FIELD_NAMES[field] for field, _, _ in changes)
        what = say("These get their earlier values again: {fields}.", fields=all_of(fields))
    ids = some_of([run.specimen.id for run, _ in pairs])
    return Undo(act, sentences(say("Undo the correction of {ids}?", ids=ids), what), carry_out)


def _change_text(field: str, now: object, before: object) -> Message:
    shown = [
        figures("“{text}”", text=value) if isinstance(value, str) else figures("{number:.6g}", number=value)
        for value in (now, before)
    ]
    return say(
        "{field} goes back from {now} to {before}.", field=FIELD_NAMES[field], now=shown[0], before=shown[1]
    )


def _of_import(campaign: Campaign, act: Act) -> Undo:
    ids = [campaign.run_numbered(number).specimen.id for number in act.detail]
    question = say_plural(
        "Undo the import of {count} specimen ({ids})? It is removed, with any notes and photos.",
        "Undo the import of {count} specimens ({ids})? They are removed, with any notes and photos.",
        len(ids),
        ids=some_of(ids),
    )
    return Undo(act, question, partial(_remove, act.detail))


def _remove(numbers: list[int], campaign: Campaign, _note: str) -> None:
    remove_specimens(campaign, numbers)
