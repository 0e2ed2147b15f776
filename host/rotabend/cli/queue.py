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
    """Make one edit to the queue, unless the action is `list`, and print the specimens that wait."""
    from rotabend.campaign.names import latest_series
    from rotabend.campaign.queued import edit_queue, read_queue
    from rotabend.campaign.store import Campaign
    from rotabend.planning import queueing

    values = {
        "--specimen": specimen,
        "--stress": stress,
        "--step": step,
        "--count": count,
        "--place": place,
        "--series": series,
    }
    _check_flags(action, {flag for flag, value in values.items() if value is not None})
    adds = action in ("add", "staircase")
    if adds:
        before_adding_to(campaign, yes)
    with Campaign(campaign, create=adds) as store:
        if series is None:
            series = latest_series(store.runs())
        if action == "add":
            assert stress is not None
            if count is None:
                count = 1
            edit_queue(store, queueing.adding_fixed(stress, count, series, specimen or ""))
        elif action == "staircase":
            assert stress is not None and step is not None and count is not None
            edit_queue(store, queueing.adding_staircase(stress, step, count, series, specimen or ""))
        elif action == "change":
            assert specimen is not None
            edit_queue(store, queueing.changing(specimen, stress, place))
        elif action != "list":
            edit_queue(store, queueing.removing(specimen))
        waiting = queueing.upcoming(read_queue(store), store.runs())
    header = (say("Specimen"), say("Series"), say("Stress MPa"), say("Why"))
    rows = []
    for each in waiting:
        shown_stress = "?"
        if each.stress_mpa:
            shown_stress = format_number(each.stress_mpa, ".1f")
        rows.append((each.id, each.series, shown_stress, each.why))
    text: str = say("The queue is empty.")
    if rows:
        text = table(header, rows, right=header[2:3])
    finish(text, {"queue": [each._asdict() for each in waiting]}, as_json)


def _check_flags(action: str, given: set[str]) -> None:
    needed, optional = (flags.split() for flags in _FLAGS[action])
    if not given.issuperset(needed):
        raise InputError(say("`{action}` needs {flags}.", action=action, flags=all_of(needed)))
    unwanted = sorted(given.difference(needed, optional))
    if unwanted:
        raise InputError(say("`{action}` takes no {flag}: leave it out.", action=action, flag=unwanted[0]))
