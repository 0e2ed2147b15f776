"""Bringing past results into a campaign: all of them, or none."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from rotabend.campaign.acts import ActKind, note_act
from rotabend.campaign.causes import Outcome
from rotabend.campaign.encoding import encode_live
from rotabend.campaign.records import MAX_CYCLES, check_text, id_key
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.campaign.writer import insert_block, insert_ruling, insert_specimen
from rotabend.errors import InputError
from rotabend.language.message import by_face, say, some_of

_MAX_STORED = 2**63 - 1


def import_runs(path: Path, runs: Sequence[Run], *, named: bool) -> None:
    """Add the runs, making the campaign if need be. `named` says that their ids are the lab's own."""
    _check(runs)
    with Campaign(path, create=True) as campaign, campaign.writing() as db:
        _refuse_repeats(path, campaign.runs(), runs, named)
        numbers = []
        for run in runs:
            insert_specimen(campaign, db, run.specimen, run.simulated)
            number = campaign.number(run.specimen.id)
            numbers.append(number)
            for block in run.blocks:
                insert_block(db, number, block)
            for ruling in run.rulings:
                insert_ruling(db, number, ruling)
            db.execute("UPDATE specimens SET fracture = ? WHERE number = ?", (run.fracture, number))
            if run.live:
                live = encode_live(run.live)
                db.execute("UPDATE specimens SET live = ? WHERE number = ?", (live, number))
        note_act(db, ActKind.IMPORT, numbers)


def remove_specimens(campaign: Campaign, numbers: Sequence[int]) -> None:
    """Those of an import that is undone. Nothing else ever removes a specimen."""
    rows = [(number,) for number in numbers]
    with campaign.writing() as db:
        for table in ("blocks", "verdicts", "events", "photos"):
            db.executemany(f"DELETE FROM {table} WHERE specimen = ?", rows)
        db.executemany("DELETE FROM specimens WHERE number = ?", rows)


def _check(runs: Sequence[Run]) -> None:
    counts = Counter(id_key(run.specimen.id) for run in runs)
    for run in runs:
        name = run.specimen.id
        check_text(say("Reason"), run.reason)
        if counts[id_key(name)] > 1:
            raise InputError(
                say("The table has more than one specimen {id}.", id=name),
                by_face(
                    terminal=say("Give each its own id, or have ids made with --column specimen=none."),
                    window=say(
                        "Give each its own id, or have ids made by setting “Specimen column” to none."
                    ),
                ),
            )
        missed = run.verdict.cycles_missed_max if run.verdict else None
        counts_stored = [missed or 0, *(block.cycles for block in run.blocks)]
        if run.cycles > MAX_CYCLES or not all(0 <= count <= _MAX_STORED for count in counts_stored):
            raise InputError(
                say(
                    "{id} has a count that is not from 0 to {most:,} cycles: correct it.",
                    id=name,
                    most=MAX_CYCLES,
                )
            )


def _refuse_repeats(path: Path, held: Sequence[Run], runs: Sequence[Run], named: bool) -> None:
    """A point that is there twice makes every interval too narrow, whatever its two names."""
    ids = {id_key(run.specimen.id) for run in held}
    clashes = [run.specimen.id for run in runs if id_key(run.specimen.id) in ids]
    if clashes:
        raise InputError(
            say(
                "{path} already has {ids}, so nothing was imported: "
                "remove those rows, or give them new ids if they are other specimens.",
                path=path,
                ids=some_of(clashes),
            )
        )
    # Run-outs are often alike, so only failures can show that a table has been here before.
    points = {_point(run): run.specimen.id for run in held}
    failures = [run for run in runs if run.outcome is Outcome.FAILURE]
    twins = [run for run in failures if _point(run) in points]
    if named:  # two series may share a rounded life, but hardly all of them
        repeated = len(twins) == len(failures) > 1
    else:
        repeated = bool(twins) or all(_point(run) in points for run in runs)
    if repeated:
        twin = (twins or runs)[0]
        remedy = say(
            "Remove the rows that it already has, or add a specimen column if they are other specimens."
        )
        raise InputError(
            say(
                "{path} already has {cycles:,} cycles at {stress:g} MPa, as {id}, so nothing was imported.",
                path=path,
                cycles=twin.cycles,
                stress=twin.stress_mpa,
                id=points[_point(twin)],
            ),
            say("Remove the rows that it already has.") if named else remedy,
        )


def _point(run: Run) -> tuple[float, int, bool]:
    return round(run.stress_mpa, 2), run.cycles, run.simulated
