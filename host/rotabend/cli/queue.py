"""`rotabend queue`: the specimens that wait to be run."""

from typing import Annotated, Literal

import typer

from rotabend.cli.backup import before_adding_to
from rotabend.cli.options import CampaignArgument, Count, Number
from rotabend.cli.output import JsonFlag, YesFlag, finish, table
from rotabend.errors import InputError
from rotabend.language.message import all_of, say
from rotabend.language.numbers import format_number

# For each action: the flags that it needs, and the others that it takes.
_FLAGS = {
    "list": ("", ""),
    "add": ("--stress", "--specimen --series --count"),
    "staircase": ("--stress --step --count", "--specimen --series"),
    "change": ("--specimen", "--stress --place"),
    "remove": ("--specimen", ""),
    "clear": ("", ""),
}


def queue(
    campaign: CampaignArgument,
    action: Annotated[
        Literal["list", "add", "staircase", "change", "remove", "clear"],
        typer.Argument(
            metavar="ACTION",
            help=say(
                "list: show the queue. add: specimens at one stress. staircase: specimens that go down a "
                "step "
                "after a break, and up after a run-out. change: give one a new stress or place. "
                "remove: take one out. clear: take all out. A ladder comes from `rotabend plan --queue`."
            ),
        ),
    ] = "list",
    specimen: Annotated[
        str | None, typer.Option(metavar="ID", help=say("Its id, or that of the first."))
    ] = None,
    stress: Annotated[
        float | None, Number(metavar="MPA", most=10_000, help=say("The stress amplitude wanted."))
    ] = None,
    step: Annotated[float | None, Number(metavar="MPA", help=say("The staircase's step."))] = None,
    count: Annotated[int | None, Count(help=say("How many specimens."))] = None,
    place: Annotated[int | None, Count(help=say("Its new place. The next to run is 1."))] = None,
    series: Annotated[
        str | None, typer.Option(metavar="NAME", help=say("Which series. By default the latest specimen's."))
    ] = None,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    from rotabend.campaign.names import latest_series
    from rotabend.campaign.queued import edit_queue, read_queue
    from rotabend.campaign.store import Campaign
    from rotabend.planning import queueing

    values = (specimen, stress, step, count, place, series)
    flags = ("--specimen", "--stress", "--step", "--count", "--place", "--series")
    _check_flags(action, {flag for flag, value in zip(flags, values, strict=True) if value is not None})
    adds = action in ("add", "staircase")
    if adds:
        before_adding_to(campaign, yes)
    with Campaign(campaign, create=adds) as store:
        if series is None:
            series = latest_series(store.runs())
        if action == "add":
            number = 1 if count is None else count
            edit_queue(store, queueing.adding_fixed(stress or 0, number, series, specimen or ""))
        elif action == "staircase":
            edit_queue(
                store, queueing.adding_staircase(stress or 0, step or 0, count or 0, series, specimen or "")
            )
        elif action == "change":
            edit_queue(store, queueing.changing(specimen or "", stress, place))
        elif action != "list":
            edit_queue(store, queueing.removing(specimen))
        waiting = queueing.upcoming(read_queue(store), store.runs())
    header = (say("Specimen"), say("Series"), say("Stress MPa"), say("Why"))
    rows = [
        (each.id, each.series, format_number(each.stress_mpa, ".1f") if each.stress_mpa else "?", each.why)
        for each in waiting
    ]
    text = table(header, rows, right=header[2:3]) if rows else say("The queue is empty.")
    finish(text, {"queue": [each._asdict() for each in waiting]}, as_json)


def _check_flags(action: str, given: set[str]) -> None:
    needed, optional = (flags.split() for flags in _FLAGS[action])
    if not given.issuperset(needed):
        raise InputError(say("`{action}` needs {flags}.", action=action, flags=all_of(needed)))
    for flag in sorted(given.difference(needed, optional)):
        raise InputError(say("`{action}` takes no {flag}: leave it out.", action=action, flag=flag))
