"""The last step of a reading: each column with no role gets a reason, and a warning if it matters."""

from collections import Counter
from collections.abc import Sequence

from rotabend.language.message import advised, say
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.content import filled, follows, is_counter, rough_values
from rotabend.tables.description import ColumnAside, numbered
from rotabend.tables.headers import Header, is_weak, parse_header, speaks_of
from rotabend.tables.layout import HEAD_COLUMNS
from rotabend.tables.units import LOADS, units_among
from rotabend.tables.vocabulary import MEAN, NAMES, REPLICATE, is_summary, meaning, words_of
from rotabend.tables.words import account_for_words

_MEASURED = ("stress", "cycles", "temperature")
_COUNT_WORDS = NAMES["count"][0] | {"n", "number", "numero", "times", "vezes", "weight", "weights", "freq"}
# The rows may differ in these and still be one series.
_CIRCUMSTANCES = (
    REPLICATE
    | NAMES["date"][0]
    | NAMES["operator"][0]
    | NAMES["notes"][0]
    | NAMES["diameter"][0]
    | set(words_of("machine maquina rig day dia student aluno mode modo location local no n"))
)


def account_for_the_rest(columns: Columns) -> None:
    layout, description = columns.layout, columns.description
    description.roles = layout.roles_in_file(columns.places)
    names: dict[ColumnAside, dict[int, str]] = {why: {} for why in ColumnAside}
    remedies: dict[ColumnAside, str] = {}
    for at in columns.unused()[:HEAD_COLUMNS] if not columns.exported else ():
        if filled(_cells(columns, at)):
            why, role = _why(columns, at)
            text = parse_header(layout.header[at]).text[:40]
            names[why][at] = repr(text) if text else str(at + 1)
            if role:
                remedies[why] = advice.remedy(
                    say("To use it, give it with {option}.", option=advice.column(role))
                )
    for at, text in layout.dropped.items():
        names[ColumnAside.UNRELATED if is_summary(text) else ColumnAside.RIVAL][at] = repr(
            text[:40] or at + 1
        )
    for why, named in names.items():
        description.set_columns_aside(why, named, remedies.get(why, ""))
    account_for_words(columns)
    if not layout.across and (hidden := layout.sheet.hidden.intersection(columns.lines)):
        columns.warn(
            advised(
                say("Hidden rows are read like the others (row {lines}).", lines=numbered(hidden)),
                say("If they should not count, delete them."),
            )
        )


def _cells(columns: Columns, at: int) -> list[str]:
    """Of a log, the first few."""
    return columns.layout.sample(at) if columns.is_log else columns.cells[at]


def _why(columns: Columns, at: int) -> tuple[ColumnAside, str]:
    """With the role that it might have."""
    header, cells = parse_header(columns.layout.header[at]), _cells(columns, at)
    values = rough_values(cells)
    used = {role: _cells(columns, place) for role, place in columns.places.items()}
    derived = is_counter(cells) or any(follows(cells, used[role]) for role in _MEASURED if role in used)
    if MEAN.intersection(header.words) and _of_stress(header) and any(values):
        return ColumnAside.MEAN_STRESS, ""
    for role in (*_MEASURED, "force", "hardness"):
        open_to_doubt = role in used and role not in columns.reading.columns and len(set(values)) > 1
        # Two sensors may rise alike, so only another unit shows that a temperature is the same one.
        again = (
            open_to_doubt
            and derived
            and (role != "temperature" or header.units(role) != columns.header(role).units(role))
        )
        if open_to_doubt and not again and _is_rival(header, role):
            return ColumnAside.RIVAL, role
    for role in ("ratio", "outcome") if not (columns.is_log or (derived and len(set(values)) > 1)) else ():
        shares_a_word = any(len(word) > 2 for word in NAMES[role][0].intersection(header.words))
        is_like = max(values, default=1) < 1 if role == "ratio" else len(set(filled(cells))) in (1, 2)
        if shares_a_word and is_like and role not in {*used, *columns.reading.columns}:
            return ColumnAside.RIVAL, role
    if not header.text and columns.layout.header_line and values and not derived:
        return ColumnAside.UNNAMED_NUMBERS, ""
    if columns.is_log:
        return ColumnAside.UNRELATED, ""
    if "count" not in columns.reading.columns and _may_count(header, values, used["stress"]):
        return ColumnAside.MAY_COUNT, "count"
    explaining = [used[role] for role in ("outcome", "series", "material") if role in used]
    if not derived and _divides(header, cells, explaining + [used["stress"]] * bool(values)):
        return ColumnAside.DIVIDES, "series"
    return ColumnAside.UNRELATED, ""


def _of_stress(header: Header) -> bool:
    return bool(NAMES["stress"][1].intersection(header.words) or "sm" in header.words)


def _is_rival(header: Header, role: str) -> bool:
    load = role == "stress" and units_among(role, header.bracketed) & set(LOADS.values())
    return speaks_of(header, role) and not load and not is_weak(header, role)


def _may_count(header: Header, values: Sequence[float], levels: Sequence[str]) -> bool:
    named = _COUNT_WORDS.intersection(header.words) and not header.bracketed
    small = all(value.is_integer() for value in values) and min(values, default=0) >= 1 < max(values) < 100
    within_level = [levels[: row + 1].count(level) for row, level in enumerate(levels[:200])]
    return bool(named) and small and list(values[:200]) != within_level and len(set(values)) < len(values)


def _divides(header: Header, cells: Sequence[str], explaining: Sequence[Sequence[str]]) -> bool:
    """Whether it sorts the rows into a few groups that no column in use explains."""
    groups = Counter(filled(cells))
    if _CIRCUMSTANCES.intersection(header.words) or any(map(meaning, groups)):
        return False
    if not 1 < len(groups) <= len(cells) / 3 or groups.total() < len(cells):
        return False
    return not any(
        len(set(zip(other, cells, strict=True))) == len(set(other)) < len(cells) for other in explaining
    )
