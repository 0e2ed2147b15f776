"""`rotabend review`: the operator's word on a specimen."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from rotabend.campaign.run import Run
from rotabend.campaign.store import Campaign
from rotabend.cli.declared import takes_values
from rotabend.cli.options import CampaignArgument
from rotabend.cli.output import JsonFlag, YesFlag, confirm, finish, may_ask, one_line, require_consent
from rotabend.cli.show import amendments, break_moments, history, specimen_table
from rotabend.control import reviews
from rotabend.control.reviews import REVIEWS
from rotabend.errors import InputError
from rotabend.language.message import any_of, say, sentences

_UNDO_LAST = "undo-last"  # it is of the whole campaign, and so is no review of a specimen
_ACTIONS = {
    **{each.name: each.help for each in reviews.OF_THE_OUTCOME},
    _UNDO_LAST: say("undo-last: take back the campaign's last verdict, amendment or import."),
    **{each.name: each.help for each in reviews.OF_THE_REST},
}
_PARAMETERS = {parameter.name: parameter for each in REVIEWS.values() for parameter in each.parameters}
if TYPE_CHECKING:
    _ActionName = str
else:
    _ActionName = Literal[tuple(_ACTIONS)]  # typer takes the choices from this


@takes_values("values", [each._replace(default=None) for each in _PARAMETERS.values()])
def review(
    campaign: CampaignArgument,
    action: Annotated[_ActionName, typer.Argument(metavar="ACTION", help=sentences(*_ACTIONS.values()))],
    specimen: Annotated[str | None, typer.Option(metavar="ID", help=say("The specimen."))] = None,
    *,
    values: dict[str, Any],
    note: Annotated[str, typer.Option(metavar="TEXT", help=say("Why. It is kept with the outcome."))] = "",
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """Run one of `REVIEWS`. `values` has the flags that were given, of any of them."""
    _check_flags(action, values)
    if action == _UNDO_LAST:
        _undo_last(campaign, specimen, note, as_json, yes)
        return
    every = "every" in values
    if (specimen is None) != every:
        raise InputError(say("Name one specimen with --specimen, or amend every one with --all."))
    with Campaign(campaign) as store:
        runs = REVIEWS[action].run(store, specimen or "", note, **values)
        if "position" in values:
            runs = [_offer_to_rule_out(store, runs[0], yes)]
    if every:
        finish(specimen_table(runs), {"specimens": [run.summary() for run in runs]}, as_json)
        return
    (run,) = runs
    parts = (specimen_table(runs), break_moments(run), history(run), amendments(run))
    finish("\n\n".join(filter(None, parts)), run.summary(), as_json)


def _check_flags(action: str, values: dict[str, Any]) -> None:
    for name, parameter in _PARAMETERS.items():
        takers = [each.name for each in reversed(REVIEWS.values()) if parameter in each.parameters]
        if parameter.required and (name in values) != (action in takers):
            raise InputError(
                say(
                    "`{action}` and {flag} go together: give both, or neither.",
                    action=takers[0],
                    flag=parameter.flag,
                )
            )
        if name in values and action not in takers:
            raise InputError(
                say(
                    "`{action}` takes no {flag}: leave it out, or use {actions}.",
                    action=action,
                    flag=parameter.flag,
                    actions=any_of(f"`{each}`" for each in takers),
                )
            )


def _undo_last(path: Path, specimen: str | None, note: str, as_json: bool, yes: bool) -> None:
    from rotabend.control.undoing import latest_undoable, undo

    if specimen is not None:
        raise InputError(say("`undo-last` takes no --specimen: `undo` takes back one specimen's verdict."))
    with Campaign(path) as campaign:
        named = latest_undoable(campaign)
        if not may_ask(yes):
            print(one_line(named.question), file=sys.stderr)
        require_consent(one_line(named.question), yes)
        undo(campaign, named, note)
    finish(say("Undone."), {"undone": named.act.kind}, as_json)


def _offer_to_rule_out(store: Campaign, run: Run, yes: bool) -> Run:
    """For a specimen that broke in the chuck. Returns it as it then is."""
    from rotabend.campaign.fractures import BROKE_IN_CHUCK, proposal_to_rule_out

    proposal = proposal_to_rule_out(run)
    if not proposal:
        return run
    if not may_ask(yes):
        print(one_line(sentences(proposal, say("To do so, use `invalidate`."))), file=sys.stderr)
    elif confirm(one_line(proposal), default=True):
        (run,) = reviews.invalidate.run(store, run.specimen.id, one_line(BROKE_IN_CHUCK))
    return run
