"""What a table's titles and footnotes say of its columns: a unit, or what a mark means."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.content import filled
from rotabend.tables.headers import parse_header
from rotabend.tables.rows import Row
from rotabend.tables.units import UNITS, Unit, units_among
from rotabend.tables.vocabulary import NAMES, meaning, says_unbroken, words_of

_BEFORE_A_UNIT = frozenset(
    {"in", "em", "en", "x", "unit", "units", "unidade", "unidades", "unidad", "einheit"}
)
_DEGREES = re.compile(r"[°º]\s?F\b|\bdeg(?:rees)?\.?\s?F\b|fahrenheit|kelvin", re.IGNORECASE)
_KEY = re.compile(r"(?:^|(?<=[\s(\[;,/]))([^\s=:(\[;,/]{1,3})\s*(?:[=:]|\s[–-]\s)|^\W*?([*†]+)")
_KEY_LAST = re.compile(r"([^\s=:(\[;,/][^=:(\[;,/]{3,30}?)\s*[=:]\s*([^\s=:)\];,/]{1,3})(?=$|[\s)\];,/])")
_BEFORE_A_VALUE = re.compile(r"[:=;]|(?<=[^\d\s])\s+(?=[-−]?\d[\d.,]*(?:\s*[^\d\s%.,]|\s*$))")
_NUMBER = re.compile(r"([-−]?\d*[.,]?\d+(?:[eE][-+]?\d+)?)\s*((?:[^\d\s.,/-]\S*)?)(?:\s+\D.*)?").fullmatch
_NUMBER_AND_UNIT = re.compile(r"^[-−]?[\d.,]+\s*\S*")
_SYMBOLS = str.maketrans("×✕✗✘○◯", "xxxxoo")


def unit_in_titles(columns: Columns, role: str) -> Unit | None:
    """Where the header has none. A title that only mentions a unit raises the question."""
    stated = {unit: text for text in columns.texts for unit in _stated(text, role)}
    mentioned = {unit for text in columns.texts for unit in _mentioned(text, role)} | set(stated)
    if len(stated) == len(mentioned) == 1:
        ((unit, text),) = stated.items()
        columns.understood.add(text)
        columns.note(say("The unit of {name} is from {text!r}.", name=columns.name(role), text=text[:60]))
        return unit
    usual = {"stress": "MPa", "cycles": "1", "temperature": "°C"}.get(role)
    for unit in sorted(mentioned):
        if usual and unit.name != usual:
            raise InputError(
                say(
                    "In {path}, {column} has no unit, and the file mentions {unit}.",
                    path=columns.path,
                    column=columns.name(role),
                    unit=unit.name,
                ),
                advice.use(*(advice.unit(role, name, name.strip("°")) for name in (unit.name, usual))),
            )
    return None


def _stated(text: str, role: str) -> set[Unit]:
    """As in `Lives in thousands of cycles`, and not in `Stopped at 5 x 10^6 cycles`."""
    words = ["", "", *words_of(text)]
    named = role in NAMES and any(names.intersection(words) for names in NAMES[role][:2])
    if role not in ("cycles", "time", "temperature") or says_unbroken(text):
        return set()
    if not named and not (role == "temperature" and words[2:3] and words[2] in _BEFORE_A_UNIT):
        return set()
    if not parse_header(text).label(role):  # a header over the header
        return units_among(role, words)
    triples = zip(words, words[1:], words[2:], strict=False)
    return units_among(
        role,
        (
            word
            for far, near, word in triples
            if near in _BEFORE_A_UNIT and not far.isdecimal() and word != "1"
        ),
    )


def _mentioned(text: str, role: str) -> set[Unit]:
    if role == "temperature":
        return {UNITS[role]["k" if "k" in found.lower() else "f"] for found in _DEGREES.findall(text)}
    if role == "stress":  # GPa would be the modulus
        units = units_among(role, (word for word in words_of(text) if len(word) > 2))
        return {unit for unit in units if unit.factor != 1 and unit.name != "GPa"}
    if role == "cycles" and not (says_unbroken(text) or any(map(str.isdigit, text))):
        return units_among(role, (word for word in words_of(text) if len(word) > 3))
    return set()


class Statement(NamedTuple):
    """A number that stands above the table with a name."""

    name: str
    value: float
    unit: str  # what follows the number
    cells: tuple[str, ...]


def statements(rows: Iterable[Row]) -> Iterator[Statement]:
    """After its name in a row, or under it in a small table."""
    above: list[list[str]] = []
    under_numbers = False
    for _, row in rows:
        parts = filled([part for cell in row for part in _BEFORE_A_VALUE.split(cell[:300])])
        for at, part in enumerate(parts):
            if at and (found := _NUMBER(part)) and (name := _NUMBER_AND_UNIT.sub("", parts[at - 1])):
                unit = found[2] or "".join(parts[at + 1 : at + 2])
                yield Statement(name, _float(found[1]), unit, tuple(row))
        values = {at: found for at, cell in enumerate(row) if (found := _NUMBER(cell.strip()))}
        for at, found in values.items():
            if names := filled([each[at] for each in above if at < len(each)]):
                yield Statement(" ".join(names), _float(found[1]), found[2], ())
        if not values:
            above = [row] if under_numbers else [*above[-1:], row]
        under_numbers = bool(values)


def _float(text: str) -> float:
    return float(text.replace(",", ".").replace("−", "-"))


def mark_of(cell: str) -> str:
    return cell.strip().strip("'\"").lower().translate(_SYMBOLS)


def legend_in(texts: Iterable[str]) -> dict[str, str]:
    """By mark, from `o = failure; x = run-out`, `failure: x` or `* did not fail`."""
    legend: dict[str, str] = {}
    for text in texts:
        keys = list(_KEY.finditer(text := text[:300]))
        ends = [after.start() for _, after in pairwise(keys)] + [len(text)] * bool(keys)
        said = [(key[1] or key[2], text[key.end() : end]) for key, end in zip(keys, ends, strict=True)]
        for mark, words in said + [(mark, words) for words, mark in _KEY_LAST.findall(text)]:
            outcome = meaning(words.strip(" ()[];,.")) or ("runout" if says_unbroken(words) else None)
            if outcome:
                legend.setdefault(mark_of(mark), outcome)
    return legend
