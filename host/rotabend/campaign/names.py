"""The ids, materials and series in use."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from rotabend.campaign.records import id_key
from rotabend.campaign.run import Run


def next_id(used: Sequence[str]) -> str:
    """The last id with its number raised: A09 gives A10."""
    keys = set(map(id_key, used))
    numbered = re.fullmatch(r"(.*?)([0-9]+)([^0-9]*)", used[-1]) if used else None
    before, digits, after = numbered.groups() if numbered else ("A", "0", "")
    number = int(digits) + 1
    while id_key(name := f"{before}{number:0{len(digits)}}{after}") in keys:
        number += 1
    return name


def names_in_use(runs: Iterable[Run], field: str) -> list[str]:
    """`field` is "material", "series" or "operator"."""
    return list(dict.fromkeys(filter(None, (getattr(run.specimen, field) for run in runs))))


def latest_series(runs: Sequence[Run]) -> str:
    return runs[-1].specimen.group if runs else ""


def folded(name: str) -> str:
    """Without case, accents and spaces."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(letter for letter in letters if not (unicodedata.combining(letter) or letter.isspace()))


def as_in_use(name: str, in_use: Sequence[str]) -> str:
    """The spelling that the campaign already has: "aco" gives "Aço"."""
    if name in in_use:
        return name
    return next((each for each in in_use if folded(each) == folded(name)), name)
