"""Results that no fatigue test gives, and the slip in a table that most likely explains each."""

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import Message, advised, say, sentences
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.content import rough_value
from rotabend.tables.quantities import unit_of
from rotabend.tables.stresses import MAX_MPA
from rotabend.tables.units import UNITS, units_among
from rotabend.tables.vocabulary import KINDS, meaning, words_of

_LEAST_MPA = 10
_AGREE = 0.02
_FEW_CYCLES, _SHORT_SERIES_CYCLES = 100, 2000
_MOST_CYCLES = 1e11  # two months of an ultrasonic machine
_POWERS_TYPED_FLAT = (105, 106, 107, 108, 109)

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def check_stresses(columns: Columns, mpa: Floats) -> None:
    give_unit = advice.give_unit("stress")
    if mpa.max() >= MAX_MPA:
        problem = say("No metal bears {stress:g} MPa: check the column of stress.", stress=mpa.max())
        columns.warn(problem, give_unit)
    elif mpa.max() < _LEAST_MPA:
        problem = say(
            "No stress is over {stress:g} MPa: {name} may hold loads, logarithms or the levels' numbers.",
            stress=mpa.max(),
            name=columns.name("stress"),
        )
        columns.warn(problem, give_unit)
    _check_force_over_area(columns)


def _check_force_over_area(columns: Columns) -> None:
    headers = {at: words_of(columns.layout.header[at]) for at in columns.unused() if at in columns.cells}
    kind = KINDS.intersection(words_of(columns.header("stress").text))
    forces = [
        at for at, words in headers.items() if units_among("force", words[1:]) and KINDS & {*words} == kind
    ]
    areas = [at for at, words in headers.items() if words[-2:] == ["mm", "2"]]
    if len(forces) != 1 or len(areas) != 1:
        return
    factor = max(units_among("force", headers[forces[0]][1:])).factor
    factor /= (unit_of(columns, "stress")[0] or UNITS["stress"]["mpa"]).factor
    cells = zip(columns.cells[forces[0]], columns.cells[areas[0]], columns["stress"], strict=True)
    values = np.array([[rough_value(cell) or np.nan for cell in row] for row in cells])
    shares = factor * values[:, 0] / values[:, 1] / values[:, 2]
    shares[abs(shares) > 500] /= 1000  # a rough value takes 7.200 kN for thousands
    if (other := abs(shares - 1) > _AGREE).any():
        problem = say(
            "{name} is not {force!r} over {area!r} (line {lines}), as it would be in an axial test.",
            name=columns.name("stress"),
            force=columns.layout.header[forces[0]],
            area=columns.layout.header[areas[0]],
            lines=_lines(columns, other),
        )
        columns.warn(advised(problem, say("Check which is right.")))


def check_lives(columns: Columns, stress: Floats, cycles: Floats, outcomes: list[str]) -> None:
    known = ~np.isnan(cycles)
    failed, unbroken = (known & np.equal(outcomes, each) for each in ("failure", "runout"))
    if not (failed | unbroken).any():
        return
    _check_size(columns, cycles, failed, failed | unbroken)
    if failed.any() and unbroken.any() and not _check_inversion(columns, cycles, failed, unbroken):
        _check_runouts(columns, stress, cycles, failed, unbroken)
    elif not unbroken.any() and "outcome" in columns:
        _check_ties(columns, cycles, failed)


def _check_size(columns: Columns, cycles: Floats, failed: Flags, counted: Flags) -> None:
    name, lives, told = columns.name("cycles"), cycles[counted], "cycles" in columns.reading.units
    units = advice.remedy(
        say(
            "Correct it, or give the unit with {thousands} or {ones}.",
            thousands=advice.unit("cycles", "10^3", typed="thousands"),
            ones=advice.unit("cycles", "1"),
        )
    )
    if (long := counted & (cycles > _MOST_CYCLES)).any():
        problem = say(
            "No test lasts {cycles:.2g} cycles (line {lines}): {name} may have a wrong multiplier or a "
            "typing error.",
            cycles=lives.max(),
            lines=_lines(columns, long),
            name=name,
        )
        _object(columns, problem, units, refuse=not told)
    elif lives.max() < _FEW_CYCLES:
        problem = say(
            "No life is over {cycles:g} cycles: {name} may hold row numbers, logarithms, thousands or "
            "millions.",
            cycles=lives.max(),
            name=name,
        )
        other = advice.remedy(
            say("If the lives are in another column, use {option}.", option=advice.column("cycles"))
        )
        if {"log", "lg", "ln", "logn"}.intersection(columns.header("cycles").words):
            units = say("Write the lives themselves, and not their logarithms.")
        _object(columns, problem, sentences(units, other), refuse=not told)
    elif failed.any() and np.median(cycles[failed]) < _SHORT_SERIES_CYCLES and not told:
        problem = say(
            "Half of the failures came within {cycles:.0f} cycles: {name} may be in thousands.",
            cycles=np.median(cycles[failed]),
            name=name,
        )
        columns.warn(problem, units)
    elif (short := failed & (cycles < _FEW_CYCLES)).any():
        columns.warn(
            advised(
                say(
                    "A specimen failed within {cycles:g} cycles (line {lines}).",
                    cycles=cycles[short].max(),
                    lines=_lines(columns, short),
                ),
                say("Check for a typing error."),
            )
        )


def _check_inversion(columns: Columns, cycles: Floats, failed: Flags, unbroken: Flags) -> bool:
    """Run-outs are the longest tests. Bare marks that make them the shortest are likely inverted."""
    short = cycles[unbroken] < np.median(cycles[failed])
    flat = np.isin(cycles[unbroken], _POWERS_TYPED_FLAT).all()
    if (
        "outcome" not in columns
        or flat
        or short.mean() < 0.8
        or cycles[unbroken].max() >= cycles[failed].max()
    ):
        return False
    if unbroken.sum() < max(3, failed.sum() / 3):
        return False
    mark = columns["outcome"][int(failed.argmax())].strip()
    problem = say(
        "The run-outs are shorter than the failures, so the marks under {name} may be inverted.",
        name=columns.name("outcome"),
    )
    kept = columns["outcome"][int(unbroken.argmax())].strip()
    bare = meaning(mark) is None and meaning(kept) is None and bool(mark and kept)
    told = columns.reading.runouts is not None or bool(columns.reading.outcomes)
    remedy = say(
        "If so, use {inverted}; if not, use {kept}.",
        inverted=advice.runout_mark(mark),
        kept=advice.runout_mark(kept),
    )
    _object(columns, problem, advice.remedy(remedy) if bare and not told else "", refuse=bare and not told)
    return True


def _check_runouts(columns: Columns, stress: Floats, cycles: Floats, failed: Flags, unbroken: Flags) -> None:
    flat = unbroken & np.isin(cycles, _POWERS_TYPED_FLAT)
    if flat.any():
        power = int(cycles[flat][0]) - 100
        columns.warn(
            advised(
                say(
                    "A run-out of {cycles} cycles is most likely 10^{power}, which has lost its "
                    "raised figure (line {lines}).",
                    cycles=100 + power,
                    power=power,
                    lines=_lines(columns, flat),
                ),
                say("Write it in full."),
            )
        )
    early = np.zeros_like(unbroken)
    for level in np.unique(stress[unbroken]):
        harder = cycles[failed & (stress >= min(level, stress[failed].max()))]
        early |= unbroken & ~flat & (stress == level) & (cycles < np.median(harder))
    if (early := early & (cycles < 0.5 * np.nanmax(cycles))).any():
        columns.warn(
            advised(
                say(
                    "A run-out is shorter than failures at the same or a higher stress (line "
                    "{lines}). It counts as a test that was stopped early.",
                    lines=_lines(columns, early),
                ),
                say("Check its life and its outcome."),
            )
        )


def _check_ties(columns: Columns, cycles: Floats, failed: Flags) -> None:
    longest = failed & (cycles == cycles[failed].max())
    if longest.sum() > 1 and cycles[longest][0] % 100_000 == 0:
        columns.warn(
            advised(
                say(
                    "Several failures share the longest life, as run-outs do (line {lines}).",
                    lines=_lines(columns, longest),
                ),
                say("Check their outcome."),
            )
        )


def _object(columns: Columns, problem: Message, remedy: str, *, refuse: bool) -> None:
    if refuse:
        raise InputError(say("{path} cannot be right as it is read.", path=columns.path), problem, remedy)
    columns.warn(problem)


def _lines(columns: Columns, rows: Flags) -> Message:
    return columns.lines_of(np.flatnonzero(rows).tolist())
