"""A tensile test's strain: which column holds it, in which unit, and what measured it."""

from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from rotabend.analysis.tensile_record import stiffness_mpa
from rotabend.errors import InputError
from rotabend.language.message import by_face, say
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.description import Description
from rotabend.tables.headers import parse_header, speaks_of
from rotabend.tables.notation import numbers
from rotabend.tables.options import AS_WRITTEN
from rotabend.tables.quantities import guessed_unit, unit_of
from rotabend.tables.units import LENGTHS, UNITS
from rotabend.tables.vocabulary import NAMES, TRAVEL, TRUE, words_of

_STIFFEST_MPA = 700_000  # no metal is stiffer
_USUAL_MODULUS_MPA = 35_000, 260_000

Floats = NDArray[np.float64]


class Gauge(Enum):
    """What measured the strain."""

    EXTENSOMETER = auto()
    UNKNOWN = auto()
    CROSSHEAD = auto()


def words_for(columns: Columns, role: str) -> set[str]:
    """Of its header, and of the unit that was given for it."""
    header = columns.header(role)
    return {*header.words, *header.bracketed, *words_of(columns.reading.units.get(role, ""))}


def best_strain(columns: Columns, gauge_mm: float | None, stress: Floats) -> tuple[Floats, Gauge]:
    """Whatever the headers say, a crosshead moves further than an extensometer does."""
    tensile_mpa, chosen = float(np.nanmax(np.nan_to_num(stress, posinf=0))), columns.places["strain"]
    trials = {
        at: replace(columns, places=columns.places | {"strain": at}, description=Description())
        for at in (chosen, *_rival_strains(columns))
    }
    strains: dict[int, Floats] = {}
    for at, trial in trials.items() if len(stress) > 1 < len(trials) else ():
        with suppress(InputError):
            strains[at] = _strain(
                replace(trial, reading=columns.reading if at == chosen else AS_WRITTEN), gauge_mm, tensile_mpa
            )
    slopes = {at: stiffness_mpa(strain, np.nan_to_num(stress)) for at, strain in strains.items()}
    usual = [at for at, slope in slopes.items() if _USUAL_MODULUS_MPA[0] < slope < _USUAL_MODULUS_MPA[1]]
    best = max(usual, key=slopes.__getitem__, default=chosen)
    told = "strain" in {*columns.reading.columns, *columns.reading.units}
    if chosen in slopes and slopes[best] > 1.25 * slopes[chosen] and not told:
        problem = say(
            "{name} stretches less than {other}, and is taken for the extensometer.",
            name=trials[best].name("strain"),
            other=columns.name("strain"),
        )
        columns.warn(problem, advice.choose(advice.column("strain")))
        columns.places["strain"] = best
        return _strain(columns, gauge_mm, tensile_mpa), Gauge.EXTENSOMETER
    strain = _strain(columns, gauge_mm, tensile_mpa)
    sources = [trial for at, trial in trials.items() if at == chosen or _is_source(trial, strain)]
    return strain, _gauge([words_for(each, "strain") for each in sources])


def _rival_strains(columns: Columns) -> list[int]:
    """Beside a crosshead, any length may be the extensometer's. Otherwise it might be a change of width."""
    headers = {at: parse_header(columns.layout.header[at]) for at in columns.unused() if at in columns.cells}
    is_crosshead = _gauge([words_for(columns, "strain")]) is Gauge.CROSSHEAD
    return [at for at, header in headers.items() if is_crosshead or speaks_of(header, "strain")]


def _is_source(trial: Columns, strain: Floats) -> bool:
    """Whether the strain was worked out from this column, and so has its very shape."""
    with suppress(InputError):
        values = numbers(trial, "strain", trial["strain"], 1, below=1000, gaps=True)
        both = np.isfinite(values + strain)
        if both.sum() > 2 and np.ptp(values[both]) and np.ptp(strain[both]):
            one, other = ((each[both] - each[both].min()) / np.ptp(each[both]) for each in (values, strain))
            return bool(np.allclose(one, other, atol=1e-3))
    return False


def _gauge(headers: list[set[str]]) -> Gauge:
    """By the words of the strain's own header, and of any column that it was worked out from."""
    words = set().union(*headers)
    if words & {"extensometer", "extensometro"}:
        return Gauge.EXTENSOMETER
    if words & {"standard", "standardweg"}:  # Zwick's name for whichever gauge the test used
        return Gauge.UNKNOWN
    if words & (TRAVEL | {"machine", "maquina"}):
        return Gauge.CROSSHEAD
    is_strain = words & NAMES["strain"][0] and not words & (NAMES["strain"][1] | NAMES["strain"][2])
    return Gauge.EXTENSOMETER if is_strain else Gauge.UNKNOWN


def _strain(columns: Columns, gauge_mm: float | None, tensile_mpa: float) -> Floats:
    unit, cells = unit_of(columns, "strain")
    values, name = numbers(columns, "strain", cells, 1, below=1000, gaps=True), columns.name("strain")
    span = float(np.ptp(values[~np.isnan(values)])) if not np.isnan(values).all() else 0.0
    is_strain = bool({"strain", "dehnung", "especifica", *TRUE}.intersection(columns.header("strain").words))
    if unit is None and is_strain:
        unit = UNITS["strain"]["unitless"] if span < 1 else guessed_unit(columns, "strain", "%")
    if unit is None or unit in LENGTHS.values():
        if gauge_mm is None:
            raise InputError(
                say("{path} gives an extension, so it needs the gauge length.", path=columns.path),
                by_face(terminal=say("Give it with --gauge.")),
                advice.remedy(
                    say("If it is a strain, say so with {option}.", option=advice.any_unit("strain"))
                ),
            )
        in_metres = span < 0.15 * gauge_mm / 100 or span / gauge_mm < tensile_mpa / _STIFFEST_MPA
        unit = unit or guessed_unit(columns, "strain", "m" if in_metres else "mm")
        columns.note(
            say(
                "Extension is {name}, in {unit}, over {gauge:g} mm.",
                name=name,
                unit=unit.name,
                gauge=gauge_mm,
            )
        )
        return values * unit.factor / gauge_mm
    columns.note(say("Strain is {name}, in {unit}.", name=name, unit=unit.name))
    return values * unit.factor
