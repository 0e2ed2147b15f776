"""Correcting what was typed about a specimen. The stress follows, and each old value stays on its log."""

import json
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from rotabend.campaign.events import FIELD_NAMES, Event
from rotabend.campaign.phrases import Phrase, with_note
from rotabend.campaign.queued import Queued, edit_queue
from rotabend.campaign.records import Block, Specimen, check_text, id_key
from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.campaign.writer import log_now
from rotabend.errors import InputError
from rotabend.language.message import Message, say, say_plural
from rotabend.rig.loading import stress_mpa
from rotabend.rig.settings import Rig, changed, parse_rig

TEXT_FIELDS = ("id", "material", "series", "operator")
RIG_FIELDS = ("arm_mm", "tare_kg")
NUMBER_FIELDS = ("diameter_mm", "mass_kg", *RIG_FIELDS)

Corrections = Mapping[str, Any]  # by those fields


def recorded_values(run: Run) -> dict[str, Any]:
    """Those of its last block. A specimen from a table has only its texts."""
    values = {field: getattr(run.specimen, field) for field in TEXT_FIELDS}
    if run.blocks[-1].rig:
        values |= {"diameter_mm": run.specimen.diameter_mm, **_values_of(run.blocks[-1])}
    return values


def amended(run: Run, corrections: Corrections, block_number: int | None = None) -> Run:
    """As it would be. A mass, arm or tare changes in that block, or else in each that had the last one's."""
    texts = {field: corrections[field].strip() for field in TEXT_FIELDS if field in corrections}
    specimen = replace(run.specimen, **texts)
    if not any(field in corrections for field in NUMBER_FIELDS):
        return replace(run, specimen=specimen)
    if not all(block.rig for block in run.blocks):
        raise InputError(
            say(
                "The stress of {id} came from a table, and cannot be worked out again. Rule it out, and "
                "import the right row.",
                id=run.specimen.id,
            )
        )
    if block_number is not None and not 1 <= block_number <= len(run.blocks):
        raise InputError(say("{id} has no block {number}.", id=run.specimen.id, number=block_number))
    specimen = replace(specimen, diameter_mm=corrections.get("diameter_mm", specimen.diameter_mm))
    last, blocks = _values_of(run.blocks[-1]), []
    for block in run.blocks:
        own = {
            field: corrections[field]
            for field, value in _values_of(block).items()
            if field in corrections
            and (block.number == block_number if block_number else value == last[field])
        }
        blocks.append(_reloaded(specimen, block, own))
    return replace(run, specimen=specimen, blocks=tuple(blocks))


def amend(
    campaign: Campaign,
    specimen_ids: Sequence[str],
    corrections: Corrections,
    note: str = "",
    block_number: int | None = None,
) -> list[Run]:
    """All of the specimens, or none. All but its id can be corrected while a specimen runs."""
    check_text(say("Note"), note)
    with campaign.writing() as db:
        before = [campaign.run(name) for name in specimen_ids]
        after = [amended(run, corrections, block_number) for run in before]
        if after == before:
            raise InputError(say("There is nothing to correct: give a value that differs from the record."))
        for old, new in zip(before, after, strict=True):
            _store(campaign, db, old, new, note)
        return [campaign.run(run.specimen.id) for run in after]


def on_other_lever(runs: Sequence[Run], rig: Rig) -> list[Run]:
    """The real specimens with the arm and tare of the latest, if those are not this rig's."""
    recorded = [run for run in runs if not run.simulated and all(block.rig for block in run.blocks)]
    levers = [lever_of(parse_rig(run.blocks[-1].rig, "")) for run in recorded]
    return [run for run, lever in zip(recorded, levers, strict=True) if lever == levers[-1] != lever_of(rig)]


def lever_of(rig: Rig) -> dict[str, float]:
    return {field: getattr(rig.loading, field) for field in RIG_FIELDS}


def other_lever_text(others: Sequence[Run], rig: Rig) -> Message:
    old = _values_of(others[-1].blocks[-1])
    return say_plural(
        "{count} earlier specimen has another arm or tare on record ({old_arm:g} mm and {old_tare:g} kg, not "
        "{arm:g} mm and {tare:g} kg). If that was a mistake, its stress is wrong.",
        "{count} earlier specimens have another arm or tare on record ({old_arm:g} mm and {old_tare:g} kg, "
        "not {arm:g} mm and {tare:g} kg). If that was a mistake, their stresses are wrong.",
        len(others),
        old_arm=old["arm_mm"],
        old_tare=old["tare_kg"],
        arm=rig.loading.arm_mm,
        tare=rig.loading.tare_kg,
    )


def _values_of(block: Block) -> dict[str, Any]:
    return {"mass_kg": block.mass_kg, **lever_of(parse_rig(block.rig, ""))}


def _reloaded(specimen: Specimen, block: Block, corrections: Corrections) -> Block:
    lever = {("loading", field): corrections[field] for field in RIG_FIELDS if field in corrections}
    stored = parse_rig(block.rig, "")
    rig, mass_kg = changed(stored, lever), corrections.get("mass_kg", block.mass_kg)
    assert specimen.diameter_mm is not None
    stress = stress_mpa(rig.loading, specimen.diameter_mm, mass_kg)
    settings = block.rig if rig == stored else rig.model_dump()
    return replace(block, mass_kg=mass_kg, stress_mpa=stress, rig=settings)


def _store(campaign: Campaign, db: sqlite3.Connection, old: Run, new: Run, note: str) -> None:
    number, name = campaign.number(old.specimen.id), new.specimen.id
    if name != old.specimen.id:
        if old.recording:
            raise InputError(
                say("The id of {id} can be corrected once its run has ended.", id=old.specimen.id)
            )
        if not old.is_of(name):
            campaign.check_unused(name)
        _rename_in_queue(campaign, old, name)
    db.execute(
        "UPDATE specimens SET key = :key, id = :id, diameter_mm = :diameter_mm, material = :material,"
        " series = :series, operator = :operator WHERE number = :number",
        vars(new.specimen) | {"key": id_key(name), "number": number},
    )
    db.executemany(
        "UPDATE blocks SET mass_kg = ?, stress_mpa = ?, rig = ? WHERE specimen = ? AND number = ?",
        [(b.mass_kg, b.stress_mpa, json.dumps(b.rig), number, b.number) for b in new.blocks],
    )
    for field, was, now in sorted(dict.fromkeys(_differences(old, new)), key=_in_order):
        if was != now:
            event = Event.TEXT_AMENDED if field in TEXT_FIELDS else Event.NUMBER_AMENDED
            change = Phrase(event, field=field, old=was, new=now)
            log_now(db, number, old, change if field == "stress_mpa" else with_note(change, note))


def _rename_in_queue(campaign: Campaign, old: Run, name: str) -> None:
    """Its result goes on guiding the queue, unless it now takes the place of another that waited there."""

    def edit(queue: list[Queued], _: list[Run]) -> list[Queued]:
        if any(id_key(entry.id) == id_key(name) for entry in queue):
            return queue
        return [entry._replace(id=name) if old.is_of(entry.id) else entry for entry in queue]

    edit_queue(campaign, edit)


def _differences(old: Run, new: Run) -> Iterator[tuple[str, Any, Any]]:
    for field in (*TEXT_FIELDS, "diameter_mm"):
        yield field, getattr(old.specimen, field), getattr(new.specimen, field)
    for was, now in zip(old.blocks, new.blocks, strict=True):
        if was != now:
            yield from ((field, value, _values_of(now)[field]) for field, value in _values_of(was).items())
            yield "stress_mpa", was.stress_mpa, now.stress_mpa


def _in_order(difference: tuple[str, Any, Any]) -> int:
    return list(FIELD_NAMES).index(difference[0])
