"""What was tested, by whom, on what rig and under what conditions, as far as that is on record."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

from rotabend.campaign.records import Block
from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.language.numbers import format_count
from rotabend.report.document import Facts, Part, Text
from rotabend.report.source import Source
from rotabend.report.wording import day, is_dated, outcome_name, span

Row = tuple[str, str]


def overview(source: Source, language: Language) -> Iterator[Part]:
    runs = [run for run, _ in source.counted]
    specimens = [run.specimen for run in runs]
    outcomes = Counter(outcome_name(language, run.verdict) for run in runs)
    if simulated := len(source.runs) - len(runs):
        outcomes[language.text(say("Simulated"))] = simulated
    tally = "; ".join(f"{name.lower()}: {language.count(count)}" for name, count in outcomes.items())
    dated = [run for run in runs if is_dated(run)]
    times = sorted(t for run in dated for b in run.blocks for t in (b.started_s, b.ended_s) if t)
    yield Text(language.text(say("Material and specimens")), "section")
    rows = [
        (say("Material"), _listed(each.material for each in specimens)),
        *([(say("Series"), series)] if (series := _listed(each.series for each in specimens)) else []),
        (say("Specimens"), f"{language.count(len(source.runs))} ({tally})"),
        (say("Diameter"), span(language, (s.diameter_mm for s in specimens if s.diameter_mm), "g", "mm")),
        (say("Test dates"), " – ".join(dict.fromkeys(day(language, t) for t in times[:1] + times[-1:]))),
        (say("Operators"), _listed(each.operator for each in specimens)),
    ]
    yield _known(language, rows)


def conditions(source: Source, language: Language) -> Iterator[Part]:
    runs, logs = zip(*source.counted, strict=True)
    yield Text(language.text(say("Rig and test conditions")), "section")
    rigs: dict[tuple[Row, ...], dict[str, None]] = {}
    for run in runs:
        for block in run.blocks:
            if block.rig:
                rigs.setdefault(tuple(_rig(block, language)), {})[run.specimen.id] = None
    alike = len(rigs) == 1 and all(block.rig for run in runs for block in run.blocks)
    levels = (block.stress_mpa for run in runs for block in run.blocks if block.stress_mpa)
    rows = [
        *(next(iter(rigs)) if alike else () if rigs else [(say("Rig and loading"), "")]),
        (level_name(source), span(language, levels, level_format(source), source.unit)),
        (say("Median speed"), span(language, (g.median_rpm for g in logs if g.median_rpm), ".0f", "rpm")),
        (say("Room temperature"), span(language, (c for log in logs for c in log.room_c), ".1f", "°C")),
        (say("Motor temperature"), span(language, (c for log in logs for c in log.motor_c), ".1f", "°C")),
        (say("Run-out criterion"), _criterion(source, language)),
    ]
    yield _known(language, rows)
    for number, (rig, names) in enumerate({}.items() if alike else rigs.items(), 1):
        yield Text(language.text(say("Rig set-up {number:d}", number=number)), "subsection")
        yield _known(language, [*rig, (say("Specimens"), ", ".join(names))])


def level_name(source: Source) -> str:
    """A table may not say that its stresses are amplitudes."""
    return say("Stress") if source.unit == "MPa" else say("Load")


def level_format(source: Source) -> str:
    return ".1f" if source.unit == "MPa" else "g"


def _rig(block: Block, language: Language) -> Iterator[Row]:
    loading, motor, sensors = (block.rig.get(name, {}) for name in ("loading", "motor", "sensors"))
    kinds = {
        "four-point": say("Four-point rotating bending, fully reversed (R = −1)"),
        "single-point": say("Single-point rotating bending, fully reversed (R = −1)"),
        "two-point": say("Two-point rotating bending, fully reversed (R = −1)"),
    }
    yield say("Loading"), language.text(kinds.get(loading.get("type"), ""))
    for name, value, unit in (
        (say("Load arm"), loading.get("arm_mm"), "mm"),
        (say("Tare"), loading.get("tare_kg"), "kg"),
        (say("Rated speed"), motor.get("rated_rpm"), "rpm"),
    ):
        yield name, "" if value is None else span(language, [value], "g", unit)
    signs = {"break_switch": say("Break switch"), "driven_shaft": say("Sensor on the far shaft")}
    fitted = [name for key, name in signs.items() if sensors.get(key)]
    by_speed = say("A rise in speed, confirmed by the operator")
    yield say("Break detection"), "; ".join(map(language.text, fitted or [by_speed])) if sensors else ""
    yield say("Counter board"), block.board


def _criterion(source: Source, language: Language) -> str:
    limits = {run.blocks[-1].runout for run, _ in source.counted if run.blocks[-1].rig}
    lines = [
        say("Unbroken at {cycles} cycles", cycles=format_count(limit)) if limit else say("No cycle limit")
        for limit in sorted(limits, key=lambda limit: limit or math.inf)
    ]
    ended = sorted(
        life
        for run, life in zip(source.runs, source.lives, strict=True)
        if run.verdict and run.verdict.outcome == "runout" and not run.blocks[-1].rig and life > 0
    )
    if ended:
        shortest = format_count(ended[0])
        lines.append(say("Not recorded; the shortest run-out has {cycles} cycles", cycles=shortest))
    return "\n".join(map(language.text, lines))


def _listed(texts: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(text for text in texts if text))


def _known(language: Language, rows: Iterable[Row]) -> Facts:
    """Only the labels are translated: a value may be a user's text."""
    return Facts([(language.text(name), value or language.text(say("Not recorded"))) for name, value in rows])
