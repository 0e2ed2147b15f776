"""What a machine's export states of its specimen and of its own results, and the section that follows."""

import re
from collections.abc import Sequence
from itertools import chain, islice
from math import inf

from rotabend.errors import InputError
from rotabend.language.message import advised, any_of, by_face, say
from rotabend.mechanics.sections import Outline, Section, Sizes
from rotabend.tables.columns import Columns
from rotabend.tables.content import filled
from rotabend.tables.layout import HEAD_COLUMNS, HEAD_ROWS
from rotabend.tables.rows import Sheet
from rotabend.tables.titles import statements
from rotabend.tables.units import LENGTHS, UNITS, units_of
from rotabend.tables.vocabulary import words_of

# The first that suits a name is taken. German joins its words, so these match within a word too.
_SIZES = {
    "area": r"area|sec[ct]?[aci]|querschnitt|\b[sa] ?[0o]\b.* 2$",
    "bore": r"(inner|inside|intern|innen).*(diam|durchm)|diam.* inter|\b(bore|furo)\b",
    "diameter": r"diamet|durchmesser|^(d ?[0o]?|od)\b",
    "width": r"width|largura|breite|anch(o|ura)|^b ?[0o]\b",
    "thickness": r"thickness|espess?[uo]r|dicke|\b(wall|parede?)\b|^a ?[0o]\b",
    "gauge": r"(gau?ge|base|inicial).*(length|comprimento|longitud)"
    r"|(comprimento|longitud).*(base|inicial)|messlange|^l ?[0o]\b",
    "case_depth": r"\b([cns]hd|eht)\b|case depth|camada",
}
_STRESSES = {
    "tensile_mpa": r"tensile strength|\b(uts|rm)\b|zugfestigkeit|resistencia (a|a la) trac",
    "modulus_mpa": r"modul|slope of linear",
    "yield_mpa": r"yield|proof|escoamento|(streck|dehn)grenze|^r ?(p|e ?[hl]?)\b",
}
_BY_UNITS = (
    (units_of("stress"), _STRESSES),
    ({"hv": UNITS["hardness"]["hv"]}, {"limit_hv": r"limit|grenz"}),
    (
        {"%": UNITS["strain"]["%"]},
        {"elongation": r"^(total )?(elongation|alongamento|bruchdehnung)\b(?!.*(yield|max|unif))"},
    ),
    (LENGTHS | UNITS["diameter"], _SIZES),
    (
        UNITS["force"],
        {"peak_n": r"^(max\w* (force|load)|(forca|carga|fuerza) max\w*|hochstkraft|f ?m(ax)?) \w+$"},
    ),
)
_AFTERWARDS = re.compile(
    r"\b(final|after|fracture|ruptura|apos|grip|head|parallel|reduction|nach|u)\b"
).search
_OUTLINES = {
    Outline.TUBE: r"\b(tub[eou]|pipe|rohr|wall|pared)",
    Outline.FLAT: r"\b(re[ct]+ang|flat|flach|chato)",
    Outline.ROUND: r"\b(circular|round|rund|redond|c[iy]lindr)",
}
_LEAST_READINGS = 20  # of one specimen
AGREE = 0.02
_FOR_A_TUBE = say("For a tube, give its diameter and its wall.")
_GIVE_SECTION = by_face(
    terminal=say(
        "Give it with --diameter, with --width and --thickness, or with --area. "
        "For a tube, give --diameter and its wall as --thickness."
    )
)


def stated_values(columns: Columns, sheets: Sequence[Sheet], row: int = 0) -> dict[str, float]:
    """By the keys in `_BY_UNITS`, in mm and MPa: from the titles, another sheet, or a column at this row.

    A number with no unit is passed over. So are several for one key, which may be of several specimens.
    """
    layout, found = columns.layout, dict[str, list[float]]()
    steady = {at: cell for at in columns.unused()[:HEAD_COLUMNS] if (cell := _steady_cell(columns, at, row))}
    tables = [layout.titles(), [(0, [layout.header[at] for at in steady]), (0, [*steady.values()])]]
    tables += [list(islice(each.rows(), HEAD_ROWS)) for each in sheets if each.name != layout.sheet.name]
    keys: list[str | None] = []
    for name, value, unit, _ in chain.from_iterable(map(statements, tables)):
        words = words_of(name) + words_of(unit)
        text = " ".join(words)
        known, patterns = next((each for each in _BY_UNITS if each[0].keys() & words), ({}, {}))
        is_rate = "/" in f"{name}{unit}" and words[-1:] in (["s"], ["min"])
        if value <= 0 or not known or is_rate or (patterns is _SIZES and _AFTERWARDS(text)):
            continue
        key = next((key for key, pattern in patterns.items() if re.search(pattern, text)), None)
        value *= [known[word] for word in words if word in known][-1].factor ** (2 if key == "area" else 1)
        keys.append(key)
        if key:
            found.setdefault(key, []).append(value)
        elif patterns is _SIZES and words[-1] in known and keys[-2:-1] == ["diameter"]:
            found.setdefault("after_diameter", []).append(value)
    return {key: values[0] for key, values in found.items() if max(values) < (1 + AGREE) * min(values)}


def _steady_cell(columns: Columns, at: int, row: int) -> str:
    """Of a column that holds one value for each specimen. It may be written only once."""
    sample = filled(columns.layout.sample(at))
    most = len(sample) / _LEAST_READINGS if at in columns.cells else 1
    if not sample or len(set(sample)) > max(1, most):
        return ""
    return (filled(columns.cells.get(at, [])[row : row + 1]) or sample)[0]


def _named_outlines(columns: Columns) -> list[Outline]:
    text = " ".join(word for each in columns.texts for word in words_of(each))
    return [outline for outline, pattern in _OUTLINES.items() if re.search(pattern, text)]


def stated_sections(columns: Columns, stated: dict[str, float]) -> list[Section]:
    """Those of the outline that the file names, if it names one. A machine keeps an old job's sizes."""
    sections = Sizes(*map(stated.get, Sizes._fields)).sections()
    named = next(iter(_named_outlines(columns)), None)
    of_that = [each for each in sections if each.outline in (named, Outline.ANY)]
    if named is Outline.TUBE or any(each.outline is named for each in sections):
        return of_that
    return [each for each in sections if each.outline is not Outline.TUBE or "width" not in stated]


def one_section(columns: Columns, sections: Sequence[Section]) -> Section:
    """Of those that the file states. Raises InputError if there is none, or if they leave it open."""
    if not sections:
        raise InputError(
            say("{path} gives a force, so it needs the specimen's section.", path=columns.path), _GIVE_SECTION
        )
    first, *others = sections
    if others and not agrees(first.area_mm2, others):
        texts = any_of(each.text for each in sections)
        raise InputError(
            say("In {path}, the section may be {sections}.", path=columns.path, sections=texts), _GIVE_SECTION
        )
    return first


def doubt_solid_bar(columns: Columns, section: Section, stated: dict[str, float]) -> None:
    """Whether the file or an option gave its diameter, a tube must not pass for a bar."""
    if section.outline is not Outline.ROUND:
        return
    if _named_outlines(columns) == [Outline.TUBE]:
        columns.warn(advised(say("It is taken for a solid bar, but the file speaks of a tube."), _FOR_A_TUBE))
    elif stated.get("after_diameter", inf) < stated.get("diameter", 0):
        problem = say(
            "It is taken for a solid bar, but the {size:g} mm after its diameter is not understood.",
            size=stated["after_diameter"],
        )
        columns.warn(advised(problem, _FOR_A_TUBE))


def agrees(area_mm2: float, sections: Sequence[Section]) -> bool:
    return any(abs(each.area_mm2 / area_mm2 - 1) < AGREE for each in sections)
