"""Bringing past results into a campaign: all of them, or none."""

import json
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from rotabend.campaign.records import MAX_CYCLES, Run, check_text, id_key
from rotabend.campaign.store import Campaign
from rotabend.campaign.writer import insert_block, insert_ruling, insert_specimen
from rotabend.errors import InputError
from rotabend.language.numbers import format_count

_MAX_STORED = 2**63 - 1


def import_runs(path: Path, runs: Sequence[Run], *, named: bool) -> None:
    """Add the runs, making the campaign if need be. `named` says that their ids are the lab's own."""
    _check(runs)
    with Campaign(path, create=True) as campaign, campaign.writing() as db:
        _refuse_repeats(path, campaign.runs(), runs, named)
        for run in runs:
            insert_specimen(campaign, db, run.specimen, run.simulated)
            number = campaign.number(run.specimen.id)
            for block in run.blocks:
                insert_block(db, number, block)
            for ruling in run.rulings:
                insert_ruling(db, number, ruling)
            if run.live:
                live = json.dumps(vars(run.live))
                db.execute("UPDATE specimens SET live = ? WHERE number = ?", (live, number))


def _check(runs: Sequence[Run]) -> None:
    counts = Counter(id_key(run.specimen.id) for run in runs)
    for run in runs:
        name = run.specimen.id
        check_text("reason", run.reason)
        if counts[id_key(name)] > 1:
            raise InputError(
                f"The table has more than one specimen {name}: give each its own id, "
                "or have ids made with --column specimen=none."
            )
        missed = run.verdict.cycles_missed_max if run.verdict else None
        if (
            not all(0 <= count <= _MAX_STORED for count in (missed or 0, *(b.cycles for b in run.blocks)))
            or run.cycles > MAX_CYCLES
        ):
            raise InputError(
                f"{name} has a count that is not from 0 to {format_count(MAX_CYCLES)} cycles: correct it."
            )


def _refuse_repeats(path: Path, held: Sequence[Run], runs: Sequence[Run], named: bool) -> None:
    """A point that is there twice makes every interval too narrow, whatever its two names."""
    ids = {id_key(run.specimen.id) for run in held}
    if clashes := [run.specimen.id for run in runs if id_key(run.specimen.id) in ids]:
        names = ", ".join(clashes[:5]) + (f" and {len(clashes) - 5} more" if clashes[5:] else "")
        raise InputError(
            f"{path} already has {names}, so nothing was imported: "
            "remove those rows, or give them new ids if they are other specimens."
        )
    # Run-outs are often alike, so only failures can show that a table has been here before.
    points = {_point(run): run.specimen.id for run in held}
    failures = [run for run in runs if run.verdict and run.verdict.outcome == "failure"]
    twins = [run for run in failures if _point(run) in points]
    if named:  # two series may share a rounded life, but hardly all of them
        repeated = len(twins) == len(failures) > 1
    else:
        repeated = bool(twins) or all(_point(run) in points for run in runs)
    if repeated:
        twin = (twins or runs)[0]
        raise InputError(
            f"{path} already has {format_count(twin.cycles)} cycles at {twin.stress_mpa:g} MPa, as "
            f"{points[_point(twin)]}, so nothing was imported: remove the rows that it already has"
            + ("." if named else ", or add a specimen column if they are other specimens.")
        )


def _point(run: Run) -> tuple[float, int, bool]:
    return round(run.stress_mpa, 2), run.cycles, run.simulated
