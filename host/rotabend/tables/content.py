"""What a column's cells look like, before its notation or its unit is known."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from rotabend.tables.rows import STARTS_AS_NUMBER

_FIRST_NUMBER = re.compile(r"-?\d[\d.,\s]*(?:e[+-]?\d{1,2})?")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([.,]\d{3})+").fullmatch


def filled(cells: Sequence[str]) -> list[str]:
    return [text for cell in cells if (text := cell.strip()).strip("-–—")]


def rough_value(cell: str) -> float | None:
    """Good enough to tell one kind of column from another, and never used as a result."""
    found = STARTS_AS_NUMBER(cell) and _FIRST_NUMBER.search(cell[:40].lower().replace("−", "-"))
    if not found:
        return None
    text = "".join(found[0].split())
    try:
        return float(re.sub("[.,]", "", text) if _GROUPED(text) else text.replace(",", "."))
    except ValueError:
        return None


def rough_values(cells: Sequence[str]) -> list[float]:
    """Empty unless most of the filled cells are numbers."""
    texts = filled(cells)
    values = [value for value in map(rough_value, texts) if value is not None]
    return values if 2 * len(values) > len(texts) else []


def is_counter(cells: Sequence[str]) -> bool:
    """Whether it numbers the rows: it mostly steps by one, either way."""
    steps = [abs(after - before) for before, after in pairwise(rough_values(cells))]
    return len(steps) > 1 and steps.count(1) >= 0.7 * len(steps) and 0 not in steps


def looks_like_lives(cells: Sequence[str]) -> bool:
    values = rough_values(cells)
    return bool(values) and not (is_counter(cells) and median(values) < 1000)


def follows(cells: Sequence[str], source: Sequence[str]) -> bool:
    """Whether it is a straight function of `source`, as the same quantity is in another unit."""
    both = zip(map(rough_value, source), map(rough_value, cells), strict=True)
    pairs = sorted((a, b) for a, b in both if a is not None and b is not None)
    ratios = [b / a for a, b in pairs if a]
    if len(ratios) < 2 or len(pairs) < len(filled(cells)):
        return False
    if len({a for a, _ in pairs}) < 3:  # a line goes through any two
        return max(ratios) - min(ratios) <= 0.02 * abs(ratios[0])
    (low, at_low), (high, at_high) = pairs[0], pairs[-1]
    slope = (at_high - at_low) / (high - low) if high > low else 0
    return all(abs(at_low + slope * (a - low) - b) <= 0.02 * abs(at_high - at_low) for a, b in pairs)


def is_mean(value: float | None, others: Sequence[float]) -> bool:
    return value is not None and len(set(others)) > 1 and abs(value - sum(others) / len(others)) <= 1
