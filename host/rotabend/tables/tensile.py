"""A tensile machine's export, as each specimen's engineering stress against strain."""

from contextlib import suppress
from dataclasses import dataclass
from math import isclose
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rotabend.analysis.tensile_record import specimen_rows
from rotabend.errors import InputError
from rotabend.language.message import Message, any_of, figures, say
from rotabend.mechanics.sections import Outline, Section
from rotabend.tables import advice
from rotabend.tables.account import account_for_the_rest
from rotabend.tables.cells import read_columns
from rotabend.tables.columns import Columns
from rotabend.tables.finding import find_layout
from rotabend.tables.layout import Shape
from rotabend.tables.notation import numbers
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.tables.problems import Problems
from rotabend.tables.quantities import guessed_unit, need_numbers, unit_of
from rotabend.tables.rows import Sheet
from rotabend.tables.sheets import open_sheets
from rotabend.tables.stated import AGREE, agrees, doubt_solid_bar, one_section, stated_sections, stated_values
from rotabend.tables.strains import Gauge, best_strain, words_for
from rotabend.tables.stresses import MAX_MPA
from rotabend.tables.units import LOADS, Unit
from rotabend.tables.vocabulary import TRUE

MAX_ROWS = 1_000_000
_BY_FORCE = Shape(("force", "strain"), ("stress",), MAX_ROWS, is_log=True)
_BY_STRESS = Shape(("strain", "stress"), ("force",), MAX_ROWS, is_log=True)
_LEAST_MPA = 15  # no metal is weaker

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class TensileTable:
    curves: list[tuple[Floats, Floats]]  # each specimen's strain (NaN with the extensometer off) and stress
    gauge: Gauge
    stated: dict[str, float]  # the sizes and the results that the file gives
    how_read: Message
    warnings: tuple[Message, ...]


def read_tensile_table(
    path: Path, section: Section | None, gauge_mm: float | None, reading: TableOptions = AS_WRITTEN
) -> TensileTable:
    """A size that is not given is taken from the file."""
    sheets, problems = open_sheets(path, reading.sheet, MAX_ROWS), Problems()
    columns = read_columns(path, _shape(path, reading, sheets), reading, sheets)
    need_numbers(columns, "force", "stress")
    stated = stated_values(columns, sheets)
    gauge_mm = gauge_mm or stated.get("gauge")
    stress = np.array([np.inf])
    with problems.noted():
        stress, is_true = _stress(columns, section, stated)
    with problems.noted():
        strain, gauge = best_strain(columns, gauge_mm, stress)
    problems.refuse_if_any()
    if _is_true(columns, "strain"):
        strain = np.expm1(strain)
    if is_true:
        stress = stress / (1 + strain)
    account_for_the_rest(columns)
    read = np.flatnonzero(~np.isnan(stress))
    strain, stress = strain[read], stress[read]
    curves = []
    for rows in specimen_rows(strain, stress):
        own = stated_values(columns, sheets, read[rows.start]) if rows.start else stated
        curves.append((strain[rows], stress[rows] * _thinner_by(columns, section, stated, own)))
        _say_if_other_gauge(columns, gauge_mm, own)
    _say_if_other_peak(columns, stated)
    if len(curves) > 1:
        columns.warn(say("The record starts again, so it is read as {count} specimens.", count=len(curves)))
    warnings = tuple(dict.fromkeys(columns.description.warnings))
    return TensileTable(curves, gauge, stated, columns.description.text, warnings)


def _thinner_by(
    columns: Columns, given: Section | None, first: dict[str, float], own: dict[str, float]
) -> float:
    """The first specimen's section over this one's, where the stress was worked out from the first's."""
    if own == first or "force" not in columns or "stress" in columns:
        return 1.0
    if given:
        _say_if_other(columns, given, stated_sections(columns, own))
        return 1.0
    before, now = (one_section(columns, stated_sections(columns, each)) for each in (first, own))
    columns.note(say("A later specimen has {section}.", section=now.text))
    return before.area_mm2 / now.area_mm2


def _say_if_other_gauge(columns: Columns, gauge_mm: float | None, stated: dict[str, float]) -> None:
    other_mm = stated.get("gauge")
    if columns.gives_extension and gauge_mm and other_mm and not isclose(gauge_mm, other_mm, rel_tol=AGREE):
        problem = say(
            "The gauge length is taken as {used:g} mm, but the file also gives {other:g} mm.",
            used=gauge_mm,
            other=other_mm,
        )
        columns.warn(problem, say("Every strain depends on which is right."))


def _say_if_other_peak(columns: Columns, stated: dict[str, float]) -> None:
    if "peak_n" in stated and (force := _force_n(columns)) is not None:
        peak_n = float(np.nanmax(force))
        if not isclose(peak_n, stated["peak_n"], rel_tol=AGREE):
            columns.warn(
                say(
                    "The file states {symbol} as {stated}, and its curve gives {ours}.",
                    symbol="Fm",
                    stated=figures("{value:,.0f} N", value=stated["peak_n"]),
                    ours=figures("{value:,.0f} N", value=peak_n),
                )
            )


def _shape(path: Path, reading: TableOptions, sheets: list[Sheet]) -> Shape:
    """If the table has neither, it is the one whose refusal will help."""
    for shape in (_BY_FORCE, _BY_STRESS):
        with suppress(InputError):
            find_layout(path, shape, reading, sheets)
            return shape
    return _BY_STRESS if "stress" in reading.columns else _BY_FORCE


def _is_true(columns: Columns, role: str) -> bool:
    if words := TRUE & words_for(columns, role):
        columns.understood |= words
        columns.note(
            say("{name} holds true values, which are turned into engineering ones.", name=columns.name(role))
        )
    return bool(words)


def _stress(columns: Columns, given: Section | None, stated: dict[str, float]) -> tuple[Floats, bool]:
    """And whether it is a true stress. The force, the stress and the sizes must agree, or that is said."""
    sections = stated_sections(columns, stated)
    if "force" in columns and "force" in columns.reading.columns:
        unit_of(columns, "force")  # a stress that was named as the force is refused
    if "force" not in columns or ("stress" in columns and not given):
        unit, stress = _stress_column(columns)
        said = say("Stress is {name}, in {unit}.", name=columns.name("stress"), unit=unit and unit.name)
        columns.note(said if unit else say("Stress is {name}, taken as MPa.", name=columns.name("stress")))
        is_true = _is_true(columns, "stress")
        implied = _implied_section(columns, stress) if unit and not is_true else None
        _say_if_other(columns, implied, sections)
        return stress, is_true
    section = given or one_section(columns, sections)
    unit, cells = unit_of(columns, "force")
    per_unit = numbers(columns, "force", cells, 1, gaps=True) / section.area_mm2
    unit = unit or guessed_unit(columns, "force", "kn" if np.nanmax(per_unit) < _LEAST_MPA else "n")
    name = columns.name("force")
    columns.note(
        say("Force is {name}, in {unit}, on {section}.", name=name, unit=unit.name, section=section.text)
    )
    with suppress(InputError):
        if "stress" in columns and (found := _stress_column(columns))[0]:
            sections = [*filter(None, [_implied_section(columns, found[1])])] or sections
    if all(each.outline is Outline.ROUND for each in sections):
        doubt_solid_bar(columns, section, stated)
    _say_if_other(columns, section, sections)
    return per_unit * unit.factor, False


def _stress_column(columns: Columns) -> tuple[Unit | None, Floats]:
    unit, cells = unit_of(columns, "stress")
    if unit in LOADS.values():
        problem = say(
            "In {path}, {column} is a load in {unit}, not a stress.",
            path=columns.path,
            column=columns.name("stress"),
            unit=unit and unit.name,
        )
        raise InputError(problem, advice.use(advice.column("force")))
    factor = unit.factor if unit else 1
    return unit, numbers(columns, "stress", cells, factor, below=MAX_MPA / factor, gaps=True) * factor


def _implied_section(columns: Columns, stress: Floats) -> Section | None:
    """The force over the stress, before the specimen has thinned."""
    if (force := _force_n(columns)) is None:
        return None
    early = np.flatnonzero((stress > 0.3 * np.nanmax(stress)) & (force > 0))[:5]
    if not len(early):
        return None
    area = float(np.median(force[early] / stress[early]))
    return Section(
        Outline.ANY, area, say("{area:.4g} mm² (by {name})", area=area, name=columns.name("stress"))
    )


def _force_n(columns: Columns) -> Floats | None:
    """If the table has a force with a known unit."""
    with suppress(InputError):
        if "force" in columns and (found := unit_of(columns, "force"))[0]:
            return numbers(columns, "force", found[1], 1, gaps=True) * found[0].factor
    return None


def _say_if_other(columns: Columns, used: Section | None, others: list[Section]) -> None:
    if used and others and not agrees(used.area_mm2, others):
        problem = say(
            "The section is taken as {used}, but the file also gives {others}.",
            used=used.text,
            others=any_of(each.text for each in others),
        )
        columns.warn(problem, say("Every stress depends on which is right."))
