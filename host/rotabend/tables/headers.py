"""Which column is which, going by its header."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from rotabend.tables.units import LOADS, UNITS, units_among
from rotabend.tables.vocabulary import BESIDE, NAMES, NO, YES, words_of

# A campaign's own columns, which are known by their exact names.
EXPORTED = ("cycles_missed_max", "reason", "several_loads", "started", "ended", "duration_s")
_EXACT = {name: name for name in EXPORTED} | {"last_temperature": "motor_temperature_c"}
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_NAMED_BY_UNIT = ("stress", "time", "temperature")


@dataclass(frozen=True)
class Header:
    text: str
    words: tuple[str, ...]
    bracketed: tuple[str, ...]

    def strange(self, role: str) -> list[str]:
        """What stands in brackets and is no known unit."""
        return [word for word in self.bracketed if not _belongs(word, role)]


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    text = " ".join(text[:200].split())
    inside = " ".join(_BRACKETS.findall(text))
    # 10^-3 may mean that the numbers were multiplied, or that they are to be.
    inside += " negative" if re.search(r"10\s*\^?\s*[-−⁻]", text) else ""
    return Header(text, tuple(words_of(_BRACKETS.sub(" ", text))), tuple(words_of(inside)))


def is_unit_row(row: Sequence[str], roles: Sequence[str]) -> bool:
    """Whether the cells hold units, or the rest of a header that takes two rows."""
    words = [word for cell in row for word in words_of(cell)]
    return bool(words) and all(any(_belongs(word, role) for role in roles) for word in words)


def candidates(row: Sequence[str], roles: Sequence[str], chosen: Mapping[str, str]) -> dict[str, list[int]]:
    """For each role that has any, the columns with the best claim to it."""
    headers = [parse_header(cell) for cell in row]
    found = {role: _named(headers, name) for role, name in chosen.items()}
    for role in roles:
        if role not in chosen:
            taken = {at for places in found.values() for at in places}
            ranks = {at: _rank(header, role) for at, header in enumerate(headers) if at not in taken}
            if best := max(ranks.values(), default=0):
                found[role] = [at for at, rank in ranks.items() if rank == best]
    return {role: places for role, places in found.items() if places}


def _named(headers: Sequence[Header], name: str) -> list[int]:
    wanted = parse_header(name)
    if name.casefold() == "none":
        return []
    if name.isdecimal() and len(name) < 6:
        return [int(name) - 1] if 0 < int(name) <= len(headers) else []
    return [at for at, header in enumerate(headers) if header.text == wanted.text] or [
        at
        for at, header in enumerate(headers)
        if header.words == wanted.words and wanted.bracketed in ((), header.bracketed)
    ]


def _belongs(word: str, role: str) -> bool:
    return word in BESIDE[role] or word in UNITS.get(role, ()) or any(word in names for names in NAMES[role])


def _rank(header: Header, role: str) -> float:
    """Zero for no claim."""
    if role in _EXACT:
        return header.text.lower() == _EXACT[role]
    words = header.words or header.bracketed
    if not all(_belongs(word, role) for word in words):
        return 0
    units = units_among(role, header.words + header.bracketed)
    if words[:1] == ("t",) and (
        header.strange(role)
        or (not units and role != "ambient" and header.text[0].isupper() == (role == "time"))
    ):
        return 0  # t is time and T is temperature, unless a unit says otherwise
    if role == "motor" and not all(word in YES | NO for word in header.bracketed):
        return 0  # its speed or its current
    loads = role == "stress" and units & set(LOADS.values())
    for at, names in enumerate(NAMES[role]):
        if names.intersection(words):
            return 1 if loads else 9 - at + (0.5 if units and role in ("stress", "time") else 0)
    return 2 if units and not loads and role in _NAMED_BY_UNIT else 0
