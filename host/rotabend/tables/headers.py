"""Which column is which, going by its header."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from rotabend.tables.content import rough_value
from rotabend.tables.units import LOADS, UNITS, Unit, units_among
from rotabend.tables.vocabulary import BESIDE, CHANGING, MOMENT_WORDS, MOTOR_WORDS, NAMES, NO, YES, words_of

# A campaign's own columns, which are known by their exact names.
EXPORTED = ("cycles_missed_max", "reason", "several_loads", "started", "ended", "duration_s")
_EXACT = {name: name for name in EXPORTED} | {"last_temperature": "motor_temperature_c"}
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
STATED_RATIO = re.compile(r"(?<![^\W\d])R\s*[=:]\s*([-−–]?\s?\d*[.,]?\d+)(?![\d.,]*\s*mm)")
BY_NUMBER = re.compile(r"\d{1,5}(\+\d{1,5})*").fullmatch
_NAMED_BY_UNIT = ("stress", "time", "temperature")


@dataclass(frozen=True)
class Header:
    text: str
    words: tuple[str, ...]
    bracketed: tuple[str, ...]
    limit: float | None = None  # a large number in its brackets, which may be where the tests stop

    def units(self, role: str) -> set[Unit]:
        """Those of the role that it names, in brackets or not."""
        return units_among(role, self.words + self.bracketed)

    def strange(self, role: str) -> list[str]:
        """What stands in brackets and is no known unit."""
        return [word for word in self.bracketed if not _belongs(word, role)]

    def label(self, role: str) -> tuple[str, ...]:
        """The words that tell it from others of its role, as in `N2` or `Cycles, polished`."""
        words = self.words + self.bracketed
        return tuple(word for word in words if word.isdecimal() or not _belongs(word, role))


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    text = " ".join(text[:200].split())
    bare = STATED_RATIO.sub(" ", text)
    inside = " ".join(_BRACKETS.findall(bare))
    limit = _limit(inside)
    # 10^-3 may mean that the numbers were multiplied, or that they are to be.
    inside += " negative" if re.search(r"10\s*\^?\s*[-−⁻]", text) else ""
    return Header(text, tuple(words_of(_BRACKETS.sub(" ", bare))), tuple(words_of(inside)), limit)


def _limit(text: str) -> float | None:
    power = re.search(r"(?:(\d+(?:[.,]\d+)?)\s*[x×·*]\s*)?10\s*\^?\s*([5-9⁵-⁹])(?!\d)", text)
    if power:
        return float(float((power[1] or "1").replace(",", ".")) * 10 ** unicodedata.digit(power[2]))
    value = rough_value(re.sub(r"^\D*", "", text)) or 0
    return value if value >= 1e5 else None


def is_unit_row(row: Sequence[str], roles: Sequence[str]) -> bool:
    """Whether the cells hold units, or the rest of a header that takes two rows."""
    words = [word for cell in row for word in words_of(cell)]
    return bool(words) and all(any(_belongs(word, role) for role in roles) for word in words)


def candidates(
    row: Sequence[str], roles: Sequence[str], chosen: Mapping[str, str], *, loosely: bool = False
) -> dict[str, list[int]]:
    """For each role that has any, the columns with the best claim to it.

    `loosely`, a measured role that no header names plainly may go to one with words that we do not know.
    """
    headers = [parse_header(cell) for cell in row]
    found = {role: _named(headers, name) for role, name in chosen.items()}

    def claim(role: str, rank: Callable[[Header, str], float]) -> None:
        taken = {at for places in found.values() for at in places}
        ranks = {at: rank(header, role) for at, header in enumerate(headers) if at not in taken}
        if role not in found and (best := max(ranks.values(), default=0)):
            found[role] = [at for at, each in ranks.items() if each == best]

    for role in roles:
        claim(role, _rank)
    for role in roles if loosely else ():
        claim(role, _loose_rank)
    return {role: places for role, places in found.items() if places}


def speaks_of(header: Header, role: str) -> bool:
    """Whether the header has the role's name or its unit, and no word that makes it another quantity."""
    return bool(_rank(header, role) or _loose_rank(header, role))


def is_weak(header: Header, role: str) -> bool:
    """Whether the claim rests on a letter or a general word alone, as `n` or `Motor`."""
    others = (*NAMES[role][:-1], UNITS[role])
    return not any(word in names for names in others for word in header.words + header.bracketed)


def _loose_rank(header: Header, role: str) -> float:
    if role not in CHANGING or CHANGING[role].intersection(header.words):
        return 0
    *names, letters = (*NAMES[role], frozenset()) if role == "strain" else NAMES[role]
    units = units_among(role, header.bracketed) if role != "cycles" else set()
    units -= set(LOADS.values()) if role == "stress" else set()
    named = any(each.intersection(header.words) for each in names)
    # Only a temperature is given in degrees and a force in newtons, but a strength or a modulus in MPa too.
    hinted = units and (role in ("temperature", "force") or letters.intersection(header.words))
    level = role == "stress" and header.words in (("level",), ("nivel",))
    return 1 + bool(units) + bool(MOTOR_WORDS.intersection(header.words)) if named or hinted else level / 2


def _named(headers: Sequence[Header], name: str) -> list[int]:
    wanted = parse_header(name)
    if name.casefold() == "none":
        return []
    if BY_NUMBER(name):
        places = [int(number) - 1 for number in name.split("+")]
        return list(dict.fromkeys(places)) if all(0 <= at < len(headers) for at in places) else []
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
    units = header.units(role)
    if words[:1] == ("t",) and (
        header.strange(role)
        or (not units and role != "ambient" and header.text[0].isupper() == (role == "time"))
    ):
        return 0  # t is time and T is temperature, unless a unit says otherwise
    if role in ("ratio", "count") and header.strange(role):
        return 0  # a radius, or another quantity with a unit
    if role == "motor" and not all(word in YES | NO for word in header.bracketed):
        return 0  # its speed or its current
    loads = role == "stress" and units & set(LOADS.values())
    for at, names in enumerate(NAMES[role]):
        if names.intersection(words):
            weighed = loads or MOMENT_WORDS.intersection(words)
            return 1 if weighed else 9 - at + (0.5 if units and role in ("stress", "time") else 0)
    return 2 if units and not loads and role in _NAMED_BY_UNIT else 0
