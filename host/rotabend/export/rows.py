"""What an export holds, as rows of plain values."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

from rotabend.campaign.records import Run, Sample
from rotabend.campaign.store import Campaign

Cell = str | int | float | datetime | None
Rows = Iterable[Sequence[Cell]]


def specimen_rows(runs: Iterable[Run]) -> Iterator[Sequence[Cell]]:
    for run in runs:
        specimen, verdict, last = run.specimen, run.verdict, run.blocks[-1]
        missed = verdict.cycles_missed_max if verdict else None
        yield (
            *(specimen.id, specimen.material, specimen.series, specimen.operator),
            *(specimen.diameter_mm, last.mass_kg, run.stress_mpa, run.cycles),
            "unknown" if missed is None else missed,  # an empty cell would pass for none missed
            *(verdict.outcome if verdict else "unfinished", run.reason, yes(run.several_loads)),
            run.live.motor_c if run.live else None,
            *(local(run.blocks[0].started_s), local(last.ended_s)),
            round(sum(block.duration_s for block in run.blocks), 1),
            *(yes(run.simulated), specimen.notes),
        )


def block_rows(runs: Iterable[Run]) -> Iterator[Sequence[Cell]]:
    for run in runs:
        for block in run.blocks:
            yield (
                *(run.specimen.id, block.number, block.mass_kg, block.stress_mpa, block.cycles),
                *(local(block.started_s), local(block.ended_s), round(block.duration_s, 1)),
                yes(run.simulated),
            )


def event_rows(campaign: Campaign, runs: Iterable[Run]) -> Iterator[Sequence[Cell]]:
    for run in runs:
        for elapsed_s, time_s, cycles, kind, text in campaign.events(run.specimen.id):
            yield (
                run.specimen.id,
                local(time_s),
                round(elapsed_s, 3),
                cycles,
                kind,
                text,
                yes(run.simulated),
            )


def marked_samples(campaign: Campaign, run: Run) -> Iterator[tuple[Sample, str]]:
    """Each sample, with the kinds of the events that came since the one before it."""
    events = sorted(campaign.events(run.specimen.id), key=lambda event: event.elapsed_s)
    due = [(round(event.elapsed_s, 3), event.kind) for event in reversed(events)]
    for sample in campaign.samples(run.specimen.id):
        kinds = ""
        while due and due[-1][0] <= sample.elapsed_s:
            kinds = f"{kinds} {due.pop()[1]}".lstrip()
        yield sample, kinds


def log_rows(campaign: Campaign, run: Run) -> Iterator[Sequence[Cell]]:
    """All in the first sample's offset from UTC, so that summer time makes no jump."""
    zone = None
    for (elapsed_s, time_s, *values), kinds in marked_samples(campaign, run):
        zone = zone or datetime.fromtimestamp(time_s).astimezone().tzinfo
        yield datetime.fromtimestamp(time_s, zone), elapsed_s, *values, kinds, yes(run.simulated)


def yes(value: bool) -> str:
    return "yes" if value else "no"


def local(time_s: float | None) -> datetime | None:
    """To the millisecond, which is all that a spreadsheet keeps."""
    return None if time_s is None else datetime.fromtimestamp(round(time_s, 3)).astimezone()
