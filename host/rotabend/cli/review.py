"""`rotabend review`: the operator's word on a specimen."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from rotabend.campaign.causes import Outcome
from rotabend.campaign.records import Fracture
from rotabend.cli.options import CampaignArgument, Count, Number
from rotabend.cli.output import JsonFlag, YesFlag, confirm, finish, may_ask, one_line, require_consent
from rotabend.cli.show import amendments, break_moments, history, specimen_table
from rotabend.errors import InputError
from rotabend.language.message import any_of, say, sentences

if TYPE_CHECKING:
    from rotabend.campaign.run import Run
    from rotabend.campaign.store import Campaign

_Text = Annotated[str | None, typer.Option(metavar="TEXT")]
_AMENDED = {
    **{"--diameter": "diameter_mm", "--mass": "mass_kg", "--arm": "arm_mm", "--tare": "tare_kg"},
    "--stress": "stress_mpa",
    **{f"--{field}": field for field in ("material", "series", "operator", "id")},
}
_ACTIONS_OF = {
    "--outcome": ("correct",),
    "--cycles": ("correct", "confirm"),
    "--moment": ("correct", "confirm"),
    **dict.fromkeys((*_AMENDED, "--block", "--all"), ("amend",)),
    **dict.fromkeys(("--position", "--photo", "--remove-photos"), ("fracture",)),
}


def review(
    campaign: CampaignArgument,
    action: Annotated[
        Literal[
            "confirm",
            "reject",
            "correct",
            "recount",
            "invalidate",
            "undo",
            "undo-last",
            "amend",
            "fracture",
            "remark",
            "at-rest",
        ],
        typer.Argument(
            metavar="ACTION",
            help=say(
                "confirm: a suspected break was a break. reject: the specimen is not broken. "
                "correct: set --outcome, --cycles or both. recount: work the count out again for --marks. "
                "invalidate: leave it out of every fit. undo: take the last of these back. "
                "undo-last: take back the campaign's last verdict, amendment or import. "
                "amend: correct what was typed. fracture: say where it broke, or add a photo. "
                "remark: put --note on its log, with the time. "
                "at-rest: the motor is off, and the shaft has stopped."
            ),
        ),
    ],
    specimen: Annotated[str | None, typer.Option(metavar="ID", help=say("The specimen."))] = None,
    outcome: Annotated[
        Literal["failure", "runout", "stopped", "interrupted"] | None,
        typer.Option(help=say("The right outcome, with correct.")),
    ] = None,
    cycles: Annotated[int | None, Count(help=say("The right count, with confirm or correct."))] = None,
    moment: Annotated[
        int | None,
        Count(help=say("With confirm or correct: it broke at this one of the moments that `show` lists.")),
    ] = None,
    marks: Annotated[
        int | None, Count(help=say("The marks that really pass the sensor in a turn, with recount."))
    ] = None,
    diameter: Annotated[float | None, Number(metavar="MM", help=say("At the neck."))] = None,
    mass: Annotated[
        float | None, Number(metavar="KG", help=say("The weights hung, without the tare."))
    ] = None,
    arm: Annotated[float | None, Number(metavar="MM", help=say("The rig's arm during that test."))] = None,
    tare: Annotated[float | None, Number(metavar="KG", help=say("The rig's tare during that test."))] = None,
    stress: Annotated[
        float | None, Number(metavar="MPA", help=say("The right stress of an imported specimen."))
    ] = None,
    material: _Text = None,
    series: _Text = None,
    operator: _Text = None,
    new_id: Annotated[
        str | None, typer.Option("--id", metavar="ID", help=say("A new id for the specimen."))
    ] = None,
    block: Annotated[
        int | None, Count(help=say("The block whose load was wrong, if not the last load."))
    ] = None,
    every: Annotated[
        bool, typer.Option("--all", help=say("Every specimen that was run on a rig, in place of --specimen."))
    ] = False,
    position: Annotated[
        Literal["neck", "shoulder", "chuck"] | None, typer.Option(help=say("Where it broke."))
    ] = None,
    photos: Annotated[
        list[Path] | None, typer.Option("--photo", metavar="FILE", help=say("Keep a copy in the campaign."))
    ] = None,
    remove_photos: Annotated[
        bool, typer.Option("--remove-photos", help=say("Remove its earlier photos."))
    ] = False,
    note: Annotated[str, typer.Option(metavar="TEXT", help=say("Why. It is kept with the outcome."))] = "",
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    from rotabend.campaign import review as rule
    from rotabend.campaign.shaft import confirm_rest
    from rotabend.campaign.store import Campaign

    amended = (diameter, mass, arm, tare, stress, material, series, operator, new_id)
    typed = dict(zip(_AMENDED, amended, strict=True))
    others: dict[str, object] = {
        "--outcome": outcome,
        "--cycles": cycles,
        "--moment": moment,
        "--block": block,
        "--all": every or None,
    }
    others |= {
        "--position": position,
        "--photo": bool(photos) or None,
        "--remove-photos": remove_photos or None,
    }
    _check_flags(action, {**typed, **others})
    if (marks is None) == (action == "recount"):
        raise InputError(say("`recount` and --marks go together: give both, or neither."))
    if moment is not None and (cycles is not None or outcome not in (None, "failure")):
        raise InputError(
            say("--moment says where a specimen broke: give no --cycles or other outcome with it.")
        )
    if action == "undo-last":
        _undo_last(campaign, specimen, note, as_json, yes)
        return
    if (specimen is None) != every:
        raise InputError(say("Name one specimen with --specimen, or amend every one with --all."))
    with Campaign(campaign) as store:
        if action == "amend" or specimen is None:
            corrections = {_AMENDED[flag]: value for flag, value in typed.items() if value is not None}
            runs = _amend(store, specimen, corrections, note, block)
        elif action == "fracture":
            runs = [_fracture(store, specimen, position, photos or [], remove_photos, note, yes)]
        elif action == "at-rest":
            runs = [confirm_rest(store, specimen)]
        elif moment is not None:
            runs = [rule.broke_at_moment(store, specimen, moment, note)]
        elif action == "confirm":
            runs = [rule.confirm(store, specimen, cycles, note)]
        elif action == "correct":
            runs = [rule.correct(store, specimen, Outcome(outcome) if outcome else None, cycles, note)]
        elif marks is not None:
            runs = [rule.recount(store, specimen, marks, note)]
        else:
            plain = {"reject": rule.reject, "invalidate": rule.invalidate, "undo": rule.undo}
            runs = [
                plain[action](store, specimen, note)
                if action in plain
                else rule.add_remark(store, specimen, note)
            ]
    if every:
        finish(specimen_table(runs), {"specimens": [run.summary() for run in runs]}, as_json)
    else:
        parts = (specimen_table(runs), break_moments(runs[0]), history(runs[0]), amendments(runs[0]))
        finish("\n\n".join(filter(None, parts)), runs[0].summary(), as_json)


def _check_flags(action: str, given: Mapping[str, object]) -> None:
    for flag, value in given.items():
        if value is not None and action not in _ACTIONS_OF[flag]:
            raise InputError(
                say(
                    "`{action}` takes no {flag}: leave it out, or use {actions}.",
                    action=action,
                    flag=flag,
                    actions=any_of(f"`{each}`" for each in _ACTIONS_OF[flag]),
                )
            )


def _undo_last(path: Path, specimen: str | None, note: str, as_json: bool, yes: bool) -> None:
    from rotabend.campaign.store import Campaign
    from rotabend.control.undoing import last_thing_done, undo

    if specimen is not None:
        raise InputError(say("`undo-last` takes no --specimen: `undo` takes back one specimen's verdict."))
    with Campaign(path) as campaign:
        named = last_thing_done(campaign)
        if not may_ask(yes):
            print(one_line(named.question), file=sys.stderr)
        require_consent(one_line(named.question), yes)
        undo(campaign, named, note)
    finish(say("Undone."), {"undone": named.act.kind}, as_json)


def _amend(
    store: "Campaign", specimen: str | None, corrections: Mapping[str, object], note: str, block: int | None
) -> "list[Run]":
    from rotabend.control.amending import amend

    if specimen is not None:
        return amend(store, [specimen], corrections, note, block)
    if {"id", "diameter_mm", "mass_kg", "stress_mpa"} & set(corrections) or block is not None:
        raise InputError(
            say("An id, a diameter, a load and a block are one specimen's: name it with --specimen.")
        )
    return amend(store, [run.specimen.id for run in store.runs() if run.blocks[-1].rig], corrections, note)


def _fracture(
    store: "Campaign",
    specimen: str,
    position: str | None,
    photos: list[Path],
    remove: bool,
    note: str,
    yes: bool,
) -> "Run":
    from rotabend.campaign.fractures import BROKE_IN_CHUCK, proposal_to_rule_out, record_fracture
    from rotabend.campaign.review import add_remark, invalidate

    if not (position or photos or remove):
        raise InputError(say("Give --position, --photo or both."))
    run = record_fracture(
        store, specimen, Fracture(position) if position else None, photos, remove_photos=remove
    )
    if note:
        add_remark(store, specimen, note)
    proposal = proposal_to_rule_out(run) if position else None
    if proposal and not may_ask(yes):
        print(one_line(sentences(proposal, say("To do so, use `invalidate`."))), file=sys.stderr)
    elif proposal and confirm(one_line(proposal), default=True):
        return invalidate(store, specimen, one_line(BROKE_IN_CHUCK))
    return run
