"""`rotabend show`: what a campaign holds."""

from collections.abc import Sequence
from typing import Annotated

import typer

from rotabend.campaign.records import LogEvent, Run
from rotabend.cli.options import CampaignArgument
from rotabend.cli.output import JsonFlag, YesFlag, finish, one_line, table
from rotabend.language.numbers import format_count
from rotabend.results.text import missed_text, time_text

_NUMBERS = ("Block", "Diameter mm", "Mass kg", "Stress MPa", "Cycles", "Missed", "Run-out", "Hours")


def show(
    campaign: CampaignArgument,
    specimen: Annotated[
        str | None, typer.Option(metavar="ID", help="Show this specimen's blocks, verdicts and events.")
    ] = None,
    as_json: JsonFlag = False,
    yes: YesFlag = False,
) -> None:
    """List a campaign's specimens, or tell the story of one."""
    from rotabend.campaign.store import Campaign

    with Campaign(campaign) as store, store.reading():
        if specimen is None:
            runs = store.runs()
            text = specimen_table(runs) if runs else f"{campaign} has no specimens yet."
            summaries = [run.summary() for run in runs]
        else:
            run, events = store.run(specimen), store.events(specimen)
            parts = (specimen_table([run]), _particulars(run), _blocks(run), history(run), _events(events))
            text = "\n\n".join(part for part in parts if part)
            summaries = [run.summary() | {"events": [event._asdict() for event in events]}]
    finish(text, {"specimens": summaries}, as_json)


def specimen_table(runs: Sequence[Run]) -> str:
    """A row for each specimen, and under them what a reader must know not to misread one."""
    header = ("Specimen", "Diameter mm", "Mass kg", "Stress MPa", "Cycles", "Missed", "Outcome", "Reason")
    rows = [
        (
            run.specimen.id + (" (simulated)" if run.simulated else ""),
            _number(run.specimen.diameter_mm),
            _number(run.blocks[-1].mass_kg),
            f"{run.stress_mpa:.1f}" + ("*" if run.several_loads else ""),
            format_count(run.cycles) + ("" if run.verdict else " so far"),
            missed_text(run.verdict),
            run.verdict.outcome if run.verdict else "RECORDING" if run.recording else "UNFINISHED",
            run.reason,
        )
        for run in runs
    ]
    lines = [table(header, rows, right=_NUMBERS)]
    if any(run.verdict and run.verdict.cycles_missed_max != 0 for run in runs):
        lines.append("Missed: turns that may have gone uncounted. The true count is higher by at most this.")
    if within := max((run.cycles_within for run in runs), default=0):
        lines.append(f"A rise in speed places a break to within {within} cycles, either way.")
    if any(run.several_loads for run in runs):
        lines.append("* The last of several loads. The cycles are those at all of them.")
    if any(run.verdict and run.verdict.outcome == "suspected_break" for run in runs):
        lines.append("A suspected break is in no fit until you confirm or reject it with `rotabend review`.")
    return "\n".join(lines)


def history(run: Run) -> str:
    rows = [
        (
            time_text(r.time_s),
            r.source,
            r.verdict.outcome,
            format_count(r.verdict.cycles),
            missed_text(r.verdict),
            r.verdict.reason,
        )
        for r in run.rulings
    ]
    if not rows:
        return ""
    title = "Verdicts (the last is in force)" if run.verdict else "Verdicts before the run was resumed"
    return f"{title}\n" + table(("Time", "By", "Outcome", "Cycles", "Missed", "Reason"), rows, right=_NUMBERS)


def _particulars(run: Run) -> str:
    texts = {name: getattr(run.specimen, name) for name in ("material", "series", "operator", "notes")}
    return "\n".join(f"{name.title()}: {one_line(text)}" for name, text in texts.items() if text)


def _blocks(run: Run) -> str:
    header = ("Block", "Started", "Ended", "Hours", "Mass kg", "Stress MPa", "Cycles", "Run-out", "Board")
    rows = [
        (
            *(
                str(b.number),
                time_text(b.started_s),
                "not ended" if b.ended_s is None else time_text(b.ended_s),
            ),
            *(
                f"{b.duration_s / 3600:.2f}",
                _number(b.mass_kg),
                f"{b.stress_mpa:.1f}",
                format_count(b.cycles),
            ),
            *(format_count(b.runout) if b.runout else "none", b.board),
        )
        for b in run.blocks
    ]
    return "Blocks\n" + table(header, rows, right=_NUMBERS)


def _events(events: Sequence[LogEvent]) -> str:
    rows = [(time_text(event.time_s), format_count(event.cycles), event.kind, event.text) for event in events]
    return "Events\n" + table(("Time", "Cycles", "Kind", "What"), rows, right=_NUMBERS) if rows else ""


def _number(value: float | None) -> str:
    return "-" if value is None else f"{value:g}"
