"""Everything that departed from one unbroken run at one load, with its count and outcome untouched."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from rotabend.campaign.records import LogEvent, Ruling, Verdict
from rotabend.campaign.run import Run
from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.language.numbers import format_count
from rotabend.report.document import Column, Part, Table, Text
from rotabend.report.source import Log, Source
from rotabend.report.wording import UNKNOWN, outcome_name, sentence, warnings
from rotabend.rig.settings import Loading

# Kinds of event. A lost link or a full disk matters only through the gap that it leaves.
_EVENTS = (
    *("gap", "reset", "missed", "extra", "speed", "sensor"),
    *("overload", "suspected_break", "dismissed", "restart"),
)
_MOST_OF_A_KIND = 10  # for one specimen: a bad night logs one a minute


class Deviation(NamedTuple):
    specimen: str
    time_s: float | None
    text: str


def find_deviations(source: Source, language: Language) -> list[Deviation]:
    found = []
    for run, log, life in zip(source.runs, source.logs, source.lives, strict=True):
        timed = [*_events(run, log, language), *_rulings(run, life, language), *_resumptions(run, language)]
        name = run.specimen.id
        found += [Deviation(name, *each) for each in sorted(timed, key=lambda each: each[0] or 0)]
        found += [Deviation(name, None, language.text(text)) for text in _standing(run)]
    return found


def deviations(source: Source, language: Language, found: list[Deviation]) -> Iterator[Part]:
    text = language.text
    yield Text(text(say("Deviations")), "section")
    general = [*_assumed_arm(source), *source.warnings]
    yield from warnings(language, general)
    if found:
        yield Table(
            [Column(text(say("Specimen")), 1), Column(text(say("Date"))), Column(text(say("Deviation")), 4)],
            [[name, language.date(time_s) if time_s else UNKNOWN, what] for name, time_s, what in found],
        )
    if source.points.warnings:
        yield Text(text(say("Specimens left out or in doubt")), "subsection")
        yield from (Text(sentence(language, each)) for each in source.points.warnings)
    if not all(block.rig for run in source.runs for block in run.blocks):
        yield Text(
            text(say("Results taken from a table have no log, so deviations in their tests may be unknown."))
        )
    elif not (general or found or source.points.warnings):
        yield Text(text(say("No deviation was recorded.")))


def _assumed_arm(source: Source) -> Iterator[str]:
    default_mm = Loading.model_fields["arm_mm"].default
    blocks = (block for run in source.runs if not run.simulated for block in run.blocks)
    if any(block.rig.get("loading", {}).get("arm_mm") == default_mm for block in blocks):
        yield say(
            "The load arm of {arm:g} mm is assumed: it is the software's default, and no measurement of it "
            "is on record. The stresses are in proportion to it.",
            arm=default_mm,
        )


def _events(run: Run, log: Log, language: Language) -> Iterator[tuple[float, str]]:
    """A stop is among the rulings, unless the run went on from it by itself."""
    by_kind: dict[str, list[LogEvent]] = {}
    stop = None
    for event in log.events:
        stop = event if event.kind == "stop" else stop
        if event.kind == "restart" and stop:
            by_kind.setdefault("stop", []).append(stop)
        # The board's own bound on missed turns is looser than the verdict's, and would contradict it.
        superseded = run.verdict and event.kind == "missed" and event.text.startswith("Up to ")
        if event.kind in _EVENTS and not superseded:
            by_kind.setdefault(event.kind, []).append(event)
    for events in by_kind.values():
        shown, rest = events[:_MOST_OF_A_KIND], events[_MOST_OF_A_KIND:]
        lines = [language.text(event.text) for event in shown]
        if rest:
            more = say("The log has {count} more of this kind.", count=format_count(len(rest)))
            lines[-1] += f" {language.text(more)}"
        yield from zip((event.time_s for event in shown), lines, strict=True)


def _rulings(run: Run, life: float, language: Language) -> Iterator[tuple[float | None, str]]:
    def described(verdict: Verdict) -> str:
        cycles = language.text(say("{cycles} cycles", cycles=format_count(verdict.cycles)))
        told = verdict.reason and not verdict.reason.startswith("imported from ")
        reason = f" ({language.text(verdict.reason)})" if told else ""
        return outcome_name(language, verdict) + ("" if math.isnan(life) else f", {cycles}") + reason

    for before, ruling in zip((None, *run.rulings), run.rulings, strict=False):
        if before and ruling.source == "operator":
            lines = [
                language.text(say("The outcome was changed by hand.")),
                f"{language.text(say('Before'))}: {described(before.verdict)}",
                f"{language.text(say('After'))}: {described(ruling.verdict)}",
            ]
            yield ruling.time_s, "\n".join(lines)
        elif not _is_plain(ruling):
            yield None if ruling.source == "import" else ruling.time_s, f"{described(ruling.verdict)}."


def _is_plain(ruling: Ruling) -> bool:
    """A reason carries the recorder's remarks after a semicolon, and an export keeps an operator's word."""
    verdict = ruling.verdict
    remarked = "; " in verdict.reason or "the operator" in verdict.reason
    return verdict.outcome in ("failure", "runout") and not remarked


def _resumptions(run: Run, language: Language) -> Iterator[tuple[float | None, str]]:
    for before, block in pairwise(run.blocks):
        if not before.stress_mpa:  # a table that does not list the earlier loads
            yield None, language.text(say("It ran at several loads, of which only the last is known."))
        elif math.isclose(before.stress_mpa, block.stress_mpa):
            yield block.started_s, language.text(say("The run was resumed at the same load."))
        else:
            changed = say(
                "The stress was changed from {old:.1f} to {new:.1f} MPa, after a stretch of {cycles} cycles.",
                old=before.stress_mpa,
                new=block.stress_mpa,
                cycles=format_count(before.cycles),
            )
            yield block.started_s, language.text(changed)


def _standing(run: Run) -> Iterator[str]:
    if run.verdict is None:
        yield say("The run is not finished: its count is the last one stored.")
    elif (missed := run.verdict.cycles_missed_max) is None:
        yield say("An unknown number of cycles may be missing from the count.")
    elif missed:
        yield say("Up to {count} cycles may be missing from the count.", count=format_count(missed))
