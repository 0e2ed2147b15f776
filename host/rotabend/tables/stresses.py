"""A column of stress as amplitudes in MPa, whether it gives them, ranges, or maxima with a ratio."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from rotabend.errors import InputError
from rotabend.language.message import advised, by_face, numbers_listed, say
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.content import filled
from rotabend.tables.description import RowAside
from rotabend.tables.headers import STATED_RATIO, parse_header, speaks_of
from rotabend.tables.notation import numbers
from rotabend.tables.quantities import NOT_POSITIVE, refuse_unless, unit_of
from rotabend.tables.titles import statements
from rotabend.tables.units import LOADS, UNITS, units_among
from rotabend.tables.vocabulary import (
    AMPLITUDE,
    KINDS,
    LOAD_WORDS,
    MAXIMUM,
    MEAN,
    MINIMUM,
    MOMENT_WORDS,
    NAMES,
    ORDINARY,
    PULSATING,
    RANGE,
    words_of,
)

MAX_MPA = 10_000  # no metal bears it
_FORCES = (LOAD_WORDS | MOMENT_WORDS) - {"load", "loads"}  # which are pyLife's names for the stress
_BOTH_WAYS = re.compile(r"^[\s']*(±|\+\s*/\s*[−-])")
_BARE_FRACTION = re.compile(r"^[^(\[]*(?<![\d.,])0[.,]\d+\s*(?:$|[,;]\s)").search
_REVERSED = -1.0  # the ratio of rotating bending

Floats = NDArray[np.float64]


def amplitudes(columns: Columns, *, loads: bool) -> tuple[NDArray[np.float64], str]:
    """Amplitudes in MPa, or with `loads` in the table's own unit of load; and that unit."""
    stated, cells = unit_of(columns, "stress")
    unit, name = stated or UNITS["stress"]["mpa"], columns.name("stress")
    is_load = unit in LOADS.values()
    if is_load and not loads:
        raise InputError(
            say(
                "In {path}, {column} is a load in {unit}, not a stress.",
                path=columns.path,
                column=name,
                unit=unit.name,
            ),
            advice.remedy(
                say("Add a column of stress, or name one with {option}.", option=advice.column("stress"))
            ),
            by_face(terminal=say("`rotabend plan` works out the stress from a load.")),
        )
    signed = [_BOTH_WAYS.sub("", cell) if "±" in cell or "/" in cell else cell for cell in cells]
    is_signed, cells = signed != cells, signed
    below = MAX_MPA / unit.factor if not is_load else math.inf
    values = numbers(columns, "stress", cells, unit.factor, below=below) * unit.factor
    refuse_unless(columns, "stress", values > 0, NOT_POSITIVE)
    if not stated and _FORCES.intersection(columns.header("stress").words):
        problem = say(
            "{column} has no unit, and is taken as a stress in MPa: if it is a weight or a force, "
            "so are the results.",
            column=name,
        )
        columns.warn(problem, advice.give_unit("stress"))
    kind = _kind(columns, unit.name) or ("amplitude" if is_signed else None)
    if kind == "range":
        columns.note(say("Stress is half of the range {name}, in {unit}.", name=name, unit=unit.name))
    elif stated:
        columns.note(say("Stress is {name}, in {unit}.", name=name, unit=unit.name))
    else:
        columns.note(say("Stress is {name}, taken as MPa.", name=name))
    ratios = _ratios(columns)
    if ratios is not None and "ratio" in columns:
        # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
        refuse_unless(columns, "ratio", ratios < 1, say("not a stress ratio under 1: correct it"))
    if kind == "maximum":
        values = _amplitudes(columns, values, unit.factor, ratios)
    elif ratios is not None and (ratios != _REVERSED).any():
        if kind is None and "ratio" in columns:
            raise InputError(
                say("In {path}, {column} may be an amplitude or a maximum.", path=columns.path, column=name),
                advice.use(*(advice.stress_kind(unit.name, each) for each in ("amplitude", "maximum"))),
            )
        said = say(
            "The results are amplitudes at a stress ratio R of {ratios}.",
            ratios=numbers_listed(np.unique(ratios)[:8]),
        )
        maximum = say(
            "If {column} is a maximum, use {option}.",
            column=name,
            option=advice.stress_kind(unit.name, "maximum"),
        )
        if kind is None:
            columns.warn(said, advice.remedy(maximum))
        else:
            columns.note(said)
    return values / 2 if kind == "range" else values, unit.name if is_load else "MPa"


def keep_one_ratio(columns: Columns) -> None:
    """Lives at different ratios lie on different curves."""
    wanted = columns.reading.only.get("ratio")
    if wanted == "all" or ("ratio" not in columns and wanted is None):
        return
    ratios = _ratios(columns)
    found = [] if ratios is None else [f"{each:g}" for each in np.unique(ratios)]
    if wanted is None and len(found) == 1:
        return
    chosen, usable = _number(wanted or ""), [each for each in found if float(each) < 1]
    if ratios is None or chosen not in ratios:
        raise InputError(
            say(
                "{path} has these stress ratios: {ratios}.",
                path=columns.path,
                ratios="; ".join(found[:8]) or "-",
            ),
            advice.use(*(advice.only("ratio", each) for each in usable[:3] + ["all"] * (usable == found))),
        )
    columns.note(say("Only the rows with R = {ratio:g} are read.", ratio=chosen))
    columns.set_aside(RowAside.NOT_CHOSEN, np.flatnonzero(ratios != chosen).tolist())


def _kind(columns: Columns, unit_name: str) -> str | None:
    header = columns.header("stress")
    given = set(words_of(columns.reading.units.get("stress", ""))) & KINDS
    words = given or {*header.words, *header.bracketed} & KINDS or _kind_in_titles(columns)
    if words & RANGE and words & AMPLITUDE:
        raise InputError(
            say(
                "In {path}, {column} may be a range or an amplitude.",
                path=columns.path,
                column=columns.name("stress"),
            ),
            advice.use(*(advice.stress_kind(unit_name, kind) for kind in ("range", "amplitude"))),
        )
    kinds = {"range": RANGE, "amplitude": AMPLITUDE, "maximum": MAXIMUM}
    return next((kind for kind, names in kinds.items() if words & names), None)


def _kind_in_titles(columns: Columns) -> set[str]:
    """From a title that says this and no more, such as `Peak-to-peak stress`."""
    for text in columns.texts:
        title = parse_header(text)
        words = {*title.words, *title.bracketed}
        if words & NAMES["stress"][1] and words & KINDS and set(title.label("stress")) <= ORDINARY | KINDS:
            columns.understood.add(text)
            columns.note(
                say("What {name} holds is from {text!r}.", name=columns.name("stress"), text=text[:60])
            )
            return words & KINDS
    return set()


def _ratios(columns: Columns) -> Floats | None:
    """From their column, the series' names, the header or a title."""
    if "ratio" in columns:
        cells = columns["ratio"]
        for row in range(1, len(cells)):  # it may be written once for its rows
            cells[row] = cells[row] if cells[row].strip() else cells[row - 1]
        return numbers(columns, "ratio", cells, 1, below=1)
    by_series = [STATED_RATIO.search(name) for name in columns["series"]]
    if all(by_series):
        return np.array([_number(found[1]) for found in by_series if found])
    texts = [columns.header("stress").text, *columns.texts]
    named = [
        each
        for each in statements(columns.layout.titles())
        if each.value < 1 and not each.unit and speaks_of(parse_header(each.name), "ratio")
    ]
    columns.understood.update(cell for each in named for cell in each.cells)
    written = [_number(found) for text in texts for found in STATED_RATIO.findall(text)]
    stated = sorted({ratio for ratio in [*written, *(each.value for each in named)] if ratio < 1})
    if len(stated) > 1 and columns.reading.only.get("ratio") != "all":
        raise InputError(
            say(
                "{path} has these stress ratios: {ratios}.", path=columns.path, ratios=numbers_listed(stated)
            ),
            say("Add a column R that gives each row its own."),
        )
    return np.full(len(columns.lines), stated[0]) if len(stated) == 1 else None


def _amplitudes(columns: Columns, maxima: Floats, factor: float, ratios: Floats | None) -> Floats:
    if ratios is None:
        ratios = _ratios_from_second_stress(columns, maxima, factor)
    if ratios is None:
        columns.note(say("With no stress ratio given, the maximum is the amplitude, as in rotating bending."))
        _doubt_ratio(columns)
        return maxima
    shown = numbers_listed(np.unique(ratios.round(2))[:8])
    columns.note(say("The amplitude is the maximum times (1 − R)/2, with R = {ratios}.", ratios=shown))
    return maxima * (1 - ratios) / 2


def _doubt_ratio(columns: Columns) -> None:
    """A bare fraction that holds for the whole table may be the ratio, whatever its name. So may a word."""
    constants = [
        f"{columns.layout.header[at]} {columns.cells[at][0]}"
        for at in columns.unused()
        if len(set(filled(columns.cells[at]))) == 1
    ]
    doubtful = [text for text in (*columns.texts, *constants) if _BARE_FRACTION(text)]
    worded = {text: set(words_of(text)) for text in columns.texts}
    doubtful += [text for text, words in worded.items() if words & PULSATING and not words & MEAN]
    for text in doubtful[:1]:
        problem = say(
            "{text!r} may give a stress ratio, but the maximum is taken for the amplitude.",
            text=text.strip()[:80],
        )
        columns.warn(advised(problem, say("If it does, write R = and its value in a title.")))


def _ratios_from_second_stress(columns: Columns, maxima: Floats, factor: float) -> Floats | None:
    """From a minimum or a mean stress, in the unit of the maximum."""
    own = units_among("stress", words_of(columns.header("stress").text))
    for role, names in (("minimum", MINIMUM), ("mean", MEAN)):
        for at in columns.unused():
            header = parse_header(columns.layout.header[at])
            units = units_among("stress", header.bracketed)
            of_stress = units or {"smin", "sm", "s", *NAMES["stress"][1]}.intersection(header.words)
            if names.intersection(header.words) and of_stress and units in (own, set()):
                columns.places[role] = at
                shares = (
                    numbers(columns, role, columns[role], factor, below=MAX_MPA / factor) * factor / maxima
                )
                # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
                refuse_unless(columns, role, shares < 1, say("not under the maximum: correct it"))
                ratios = shares if role == "minimum" else 2 * shares - 1
                if np.ptp(ratios) > 0.05:
                    columns.warn(
                        say("The stress ratio differs from row to row, and all are read as one series.")
                    )
                return ratios
    return None


def _number(text: str) -> float:
    try:
        return float(text.replace(",", ".").replace("−", "-").replace("–", "-").replace(" ", ""))
    except ValueError:
        return math.nan
