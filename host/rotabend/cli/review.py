"""`rotabend review`: the operator's word on an outcome."""

from typing import Annotated, Literal

import typer

from rotabend.campaign.causes import Outcome
from rotabend.cli.options import CampaignArgument, Count
from rotabend.cli.output import JsonFlag, YesFlag, finish
from rotabend.cli.show import history, specimen_table
from rotabend.errors import InputError
from rotabend.language.message import say


def review(
    campaign: CampaignArgument,
    action: Annotated[
        Literal["confirm", "reject", "correct", "recount", "invalidate"],
        typer.Argument(
            metavar="ACTION",
            help=say(
                "confirm: a suspected break was a break. reject: the specimen is not broken. "
                "correct: set --outcome, --cycles or both. recount: work the count out again for --marks. "
                "invalidate: leave it out of every fit."
            ),
        ),
    ],
    specimen: Annotated[str, typer.Option(metavar="ID", help=say("The specimen."))],
    outcome: Annotated[
        Literal["failure", "runout", "stopped", "interrupted"] | None,
        typer.Option(help=say("The right outcome, with correct.")),
    ] = None,
    cycles: Annotated[int | None, Count(help=say("The right count, with confirm or correct."))] = None,
    marks: Annotated[
        int | None, Count(help=say("The marks that really pass the sensor in a turn, with recount."))
    ] = None,
    note: Annotated[str, typer.Option(metavar="TEXT", help=say("Why. It is kept with the outcome."))] = "",
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    from rotabend.campaign import review as rule
    from rotabend.campaign.store import Campaign

    if outcome is not None and action != "correct":
        raise InputError(say("`{action}` takes no --outcome: leave it out, or use `correct`.", action=action))
    if cycles is not None and action not in ("confirm", "correct"):
        raise InputError(say("`{action}` takes no --cycles: leave it out, or use `correct`.", action=action))
    if (marks is None) == (action == "recount"):
        raise InputError(say("`recount` and --marks go together: give both, or neither."))
    with Campaign(campaign) as store:
        if action == "confirm":
            run = rule.confirm(store, specimen, cycles, note)
        elif action == "reject":
            run = rule.reject(store, specimen, note)
        elif action == "correct":
            run = rule.correct(store, specimen, Outcome(outcome) if outcome else None, cycles, note)
        elif marks is not None:
            run = rule.recount(store, specimen, marks, note)
        else:
            run = rule.invalidate(store, specimen, note)
    finish(f"{specimen_table([run])}\n\n{history(run)}", run.summary(), as_json)
