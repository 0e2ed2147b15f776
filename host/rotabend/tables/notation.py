"""A column's numbers, with a decimal point or comma and with or without their thousands apart."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from rotabend.language.message import say
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.rows import Stored

_OTHER = {".": ",", ",": "."}
_MARKS = {"point": ".", "comma": ","}
_GAPS = frozenset({"", "-", "--", "---", "–", "—", "nan", "na", "n/a", "#n/a", "#n/d", "#nv", "null", "none"})
_TIMES_TEN = re.compile(r"\s*[x×·*]\s*10\s*(?:\^|(?=[⁰¹²³⁴-⁹]))|(?<=^1)0\s*(?:\^|(?=[⁰¹²³⁴-⁹]))")
_PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹−’\xa0\u202f\u2009", "0123456789-'   ")
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}(?P<gap>[ '_{other}])\d{{3}}((?P=gap)\d{{3}})*)([{mark}]\d*)?(e[+-]?\d+)?"
    )
    for mark, other in _OTHER.items()
}
# What can only be written with this decimal mark: 4.5, 4.5678, 0.456, 1234.567, 1.234e5 or 1,234,567.
_PROOF = {
    mark: re.compile(
        rf"[{mark}](?:\d\d?(?!\d)|\d{{4}}|\d+[eE]|(?<=\d{{4}}.)\d|(?<!\d.)\d|(?<=(?<!\d)0.)\d)"
        rf"|[{other}]\d{{3}}[.,]\d"
    )
    for mark, other in _OTHER.items()
}
_DOUBTFUL = re.compile(r"^[^\w.,\n]*[1-9]\d{0,2}[.,]\d{3}[^\w.,\n]*$", re.MULTILINE)
_PLAIN_NUMBER = re.compile(r"\s*-?\d+[.,]\d+\s*").fullmatch
_MEASURED = ("stress", "cycles", "time", "temperature", "ambient", "diameter", "mass", "force", "strain")


def numbers(
    columns: Columns,
    role: str,
    cells: Sequence[str],
    factor: float,
    *,
    below: float = math.inf,
    gaps: bool = False,
) -> NDArray[np.float64]:
    """The values as written, in a unit that is `factor` of ours. A gap is NaN.

    None can reach `below`, so that 482.230 MPa is not in doubt.
    """
    text = _typed(cells)
    mark = _decimal_mark(columns, role, cells, factor, below)
    values = None
    if _OTHER[mark] not in text and "_" not in text and below == math.inf:
        with suppress(ValueError):  # the quick way, for the times of a long log
            values = np.array([float(cell.replace(",", ".")) for cell in cells])
    if values is None:
        known = {cell: _value(cell, mark, below) for cell in set(cells)}
        values = np.array([float(cell) if type(cell) is Stored else known[cell] for cell in cells])
    for row in np.flatnonzero(np.isinf(values) if gaps else ~np.isfinite(values)):
        # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
        raise columns.refuse(role, int(row), say("not a number: correct it or remove the row"))
    return values


def is_gap(cell: str) -> bool:
    return cell.strip().lower() in _GAPS


def _typed(cells: Sequence[str]) -> str:
    return "\n".join([cell for cell in cells if type(cell) is not Stored])


def _value(cell: str, mark: str, below: float) -> float:
    """Infinite if the cell is no number. `mark` settles only what could be read in both ways."""
    text = cell.strip().lstrip("'=").strip('"').lower()
    if text in _GAPS:
        return math.nan
    text = _TIMES_TEN.sub("e", text[:60]).translate(_PLAIN)
    values = []
    for decimal in (mark, _OTHER[mark]):
        if _NUMBER[decimal].fullmatch(text) and not (_OTHER[decimal] in text and "e" in text):
            with suppress(ValueError):
                values.append(float(re.sub(f"[ '_{_OTHER[decimal]}]", "", text).replace(",", ".")))
    if not values:
        return math.inf
    return values[0] if abs(values[0]) < below else min(values, key=abs)


def _proven(text: str) -> set[str]:
    return {mark for mark in _OTHER if (mark in text or _OTHER[mark] in text) and _PROOF[mark].search(text)}


def _decimal_mark(columns: Columns, role: str, cells: Sequence[str], factor: float, below: float) -> str:
    if columns.reading.decimal:
        return _MARKS[columns.reading.decimal]
    text = _typed(cells)
    doubtful = (found[0] for found in _DOUBTFUL.finditer(text) if _as_thousands(found[0]) < below)
    if (cell := next(doubtful, None)) is None:
        return "," if "," in text else "."
    written = "." if "." in cell else ","
    marks = _proven(text) or {
        mark
        for other in _MEASURED
        if other in columns and other != "time"  # dates hold points
        for mark in _proven(_typed(columns[other]))
    }
    if not marks and role == "cycles" and _all_grouped(text, written):
        marks = {_OTHER[written]}
    if not marks:  # a column whose header is not known shows it as well as any
        plain = (
            _PLAIN_NUMBER(cell)
            for at in columns.unused()[:50]
            for cell in columns.layout.sample(at)
            if type(cell) is not Stored
        )
        marks = _proven("\n".join(found[0] for found in plain if found))
    if len(marks) != 1 or (written in marks and factor <= 1 and _unlikely_decimal(role, cells)):
        names = {mark: name for name, mark in _MARKS.items()}
        raise columns.refuse(
            role,
            next(row for row, whole in enumerate(cells) if cell in whole.split("\n")),
            # Translators: ends a sentence such as "line 4: 'Cycles' is 'abc', ...".
            say("which may be thousands or decimals"),
            say(
                "If it is {value}, use {thousands}; if not, use {decimals}.",
                value=_as_thousands(cell),
                thousands=advice.decimal(names[_OTHER[written]]),
                decimals=advice.decimal(names[written]),
            ),
        )
    if written not in marks:
        columns.note(say("{cell} is read as {value}.", cell=cell.strip(), value=_as_thousands(cell)))
    return marks.pop()


def _as_thousands(cell: str) -> int:
    return int(re.sub(r"\D", "", cell))


def _all_grouped(text: str, mark: str) -> bool:
    """Several lives such as 355.341, and none such as 355341: nobody counts thousandths of a cycle."""
    doubtful = _DOUBTFUL.findall(text)
    hundreds = any(_as_thousands(cell) >= 100_000 for cell in doubtful)
    return len(doubtful) > 1 and hundreds and _OTHER[mark] not in text and not re.search(r"\d{5}", text)


def _unlikely_decimal(role: str, cells: Sequence[str]) -> bool:
    """45.836 single cycles, or 1.200 beside 950.5 MPa, is more likely a slip than a decimal."""
    return role == "cycles" or (role == "stress" and any(_value(cell, ".", 0) >= 100 for cell in cells))
