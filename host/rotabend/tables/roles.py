"""A header's claim to a role, checked against the cells below it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import sub
from statistics import median

from rotabend.tables.content import filled, is_counter, rough_values
from rotabend.tables.headers import candidates, is_weak, parse_header, speaks_of
from rotabend.tables.layout import HEAD_COLUMNS, Layout, Shape
from rotabend.tables.options import TableOptions
from rotabend.tables.rows import STARTS_AS_NUMBER
from rotabend.tables.units import UNITS, unit_named, units_among
from rotabend.tables.vocabulary import LOAD_WORDS, MOTOR_WORDS, validity, yes_or_no

_MOST_IN_A_ROW = 1000
_UNIT_WORDS = frozenset(
    {"unit", "units", "unidade", "unidades", "unid", "unidad", "einheit", "scale", "escala"}
)


def settled(layout: Layout, shape: Shape, reading: TableOptions) -> Layout:
    found = dict(layout.found)
    judged = [
        at
        for at in found.get("outcome", ())
        if all(validity(cell) is not None and yes_or_no(cell) is None for cell in filled(layout.sample(at)))
    ]
    if len(judged) == 1 < len(found["outcome"]) and "valid" not in {*found, *reading.columns}:
        found |= {"valid": judged, "outcome": [at for at in found["outcome"] if at not in judged]}
    for role, suits in _CONTENTS.items():
        if role in found and role not in reading.columns:
            found[role] = [at for at in found[role] if suits(layout.sample(at))]
    if "ratio" in shape.roles and not found.get("ratio") and "ratio" not in reading.columns:
        found["ratio"] = [at for at in _free(layout, found) if _is_named_ratio(layout, at)]
    if "temperature" in found and "temperature" not in reading.columns:
        found["temperature"] = _with_the_motors(layout, found)
    if "temperature" in found and "sensor" not in reading.columns:  # a sensor's own readings are no names
        keys, sensors = (found["time"][0], found["temperature"][0]), found.get("sensor", [])
        found["sensor"] = [
            at for at in sensors if not rough_values(layout.sample(at)) or _take_turns(layout, *keys, at)
        ]
    for role in ("stress", "cycles", "time", "temperature"):
        if role in shape.roles and role not in reading.columns and layout.rewritten is None:
            found[role] = _strongest(layout, role, found, needed=role in shape.keys)
    return replace(layout, found={role: places for role, places in found.items() if places})


def _free(layout: Layout, found: dict[str, list[int]]) -> list[int]:
    taken = {at for places in found.values() for at in places}
    return [at for at in range(len(layout.header[:HEAD_COLUMNS])) if at not in taken]


def _is_named_ratio(layout: Layout, at: int) -> bool:
    """Among any other words."""
    header, values = parse_header(layout.header[at]), rough_values(layout.sample(at))
    named = "r" in header.words + header.bracketed and not {"2", "mm", "um"} & {
        *header.words,
        *header.bracketed,
    }
    return named and _are_ratios(layout.sample(at)) and 3 * len(set(values)) <= max(len(values), 3)


def _with_the_motors(layout: Layout, found: dict[str, list[int]]) -> list[int]:
    """A plain `Temperature` has no better claim than one that names a part of the motor."""

    def of_motor(at: int) -> bool:
        header = parse_header(layout.header[at])
        return speaks_of(header, "temperature") and bool(MOTOR_WORDS.intersection(header.words))

    held = found["temperature"]
    others = [
        at
        for at in _free(layout, found)
        if of_motor(at) and not is_weak(parse_header(layout.header[at]), "temperature")
    ]
    return held if any(map(of_motor, held)) else sorted(held + others)


def told_by_cells(layout: Layout, places: dict[str, int], reading: TableOptions) -> dict[str, int]:
    """The columns that their cells give away: of units, as the role `stress unit`, and of sensors."""
    found: dict[str, int] = {}
    sensors = "temperature" in places and "sensor" not in {*places, *reading.columns}
    for at in range(len(layout.header[:HEAD_COLUMNS])):
        if at in places.values():
            continue
        nearest = sorted(
            (role for role in places if role in UNITS), key=lambda role: abs(at - 0.6 - places[role])
        )
        cells = filled(layout.sample(at))
        if role := next((role for role in nearest if _are_units(layout, at, role, places[role])), None):
            found.setdefault(f"{role} unit", at)
        elif (
            sensors
            and len(set(cells)) > 1
            and _are_names(cells)
            and _take_turns(layout, places["time"], places["temperature"], at)
        ):
            found.setdefault("sensor", at)
    return found


def _are_units(layout: Layout, at: int, role: str, beside: int) -> bool:
    cells, header = filled(layout.sample(at)), parse_header(layout.header[at])
    named = bool(_UNIT_WORDS.intersection(header.words)) or (at == beside + 1 and not header.words)
    units = [
        cell for cell in cells if unit_named(role, cell) and (header.words or not STARTS_AS_NUMBER(cell))
    ]
    telling = role in ("stress", "temperature") and any(len(cell) > 2 or "°" in cell for cell in units)
    return 3 * len(units) >= len(cells) > 0 and (named or telling)


def _take_turns(layout: Layout, time_at: int, temperature_at: int, at: int) -> bool:
    """Whether each of its names has a reading at each time, or they come round with readings of their own."""
    times, names = layout.sample(time_at), layout.sample(at)
    period, values = len(set(names)), rough_values(layout.sample(temperature_at))
    if 1 < period < len(values) and names[period:] == names[:-period]:
        next_row, next_turn = (median(map(abs, map(sub, values[lag:], values))) for lag in (1, period))
        return bool(next_row > 2 * next_turn)
    return len(set(zip(times, names, strict=True))) > 1.4 * len(set(times))


def _strongest(layout: Layout, role: str, found: dict[str, list[int]], *, needed: bool) -> list[int]:
    """A letter or a general word gives way to a fuller header, where the cells or a unit speak for that."""
    held = found.get(role, [])
    if not held or not all(is_weak(parse_header(layout.header[at]), role) for at in held):
        return held
    unclaimed = _free(layout, found)
    free = [text if at in unclaimed else "" for at, text in enumerate(layout.header[:HEAD_COLUMNS])]
    rivals = candidates(free, [role], {}, loosely=True).get(role, [])
    rivals = [at for at in rivals if len(set(filled(layout.sample(at)))) > 1]
    if role == "stress":
        weights = all(LOAD_WORDS.intersection(parse_header(layout.header[at]).words) for at in held)
        in_mpa = [at for at in rivals if units_among(role, parse_header(layout.header[at]).bracketed)]
        return in_mpa if weights and in_mpa else held
    if role == "time":
        return held
    kept = [at for at in held if not _is_tally(layout.sample(at), role, rivalled=bool(rivals))]
    return kept or rivals or (held if needed else [])


def _is_tally(cells: Sequence[str], role: str, *, rivalled: bool) -> bool:
    """Whether it numbers the rows, or is some other small whole number."""
    values = rough_values(cells)
    small = bool(values) and all(
        value.is_integer() and value < (100 if role == "cycles" else 2) for value in values
    )
    return is_counter(cells) or (rivalled and (small or not values))


def _mostly(suits: Sequence[bool]) -> bool:
    """An odd cell is named when the column is read, and never costs the column its role."""
    return any(suits) and suits.count(False) <= max(1, len(suits) / 5)


def _are_counts(cells: Sequence[str]) -> bool:
    values = rough_values(cells)
    whole = _mostly([value.is_integer() and 0 <= value <= _MOST_IN_A_ROW for value in values])
    like_ids = len(set(values)) == len(values) > 5
    return whole and min(values) < 10 and not (like_ids or is_counter(cells))


def _are_ratios(cells: Sequence[str]) -> bool:
    return any(value < 1 for value in rough_values(cells))


def _are_marks(cells: Sequence[str]) -> bool:
    return _mostly([validity(cell) is not None for cell in filled(cells)])


def _are_names(cells: Sequence[str]) -> bool:
    names = filled(cells)
    return 0 < len(set(names)) <= min(16, len(names) / 3) and not any("." in name[1:4] for name in names)


_CONTENTS: dict[str, Callable[[Sequence[str]], bool]] = {
    "count": _are_counts,
    "ratio": _are_ratios,
    "valid": _are_marks,
    "sensor": _are_names,
}
