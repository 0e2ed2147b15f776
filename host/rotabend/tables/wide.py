"""Tables with several specimens in a row, rewritten with a row for each.

Each form comes to a list of groups: the columns that hold one specimen of each row. A group's cells are
moved under the first group's headers, and the columns that belong to no group hold for them all.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from statistics import median
from typing import NamedTuple

from rotabend.tables.content import filled, follows, is_mean, looks_like_lives, rough_value, rough_values
from rotabend.tables.description import Form
from rotabend.tables.headers import BY_NUMBER, STATED_RATIO, Header, parse_header, speaks_of
from rotabend.tables.layout import Layout, Shape
from rotabend.tables.options import TableOptions
from rotabend.tables.rows import STARTS_AS_NUMBER, Row
from rotabend.tables.ticks import ticks_joined
from rotabend.tables.units import units_among
from rotabend.tables.vocabulary import NAMES, REPLICATE, is_summary, says_unbroken

_LEAST_IN_A_GRID = 4


class Group(NamedTuple):
    places: tuple[int, ...]  # the first holds its result
    name: str = ""  # of its series, or of its outcome


def unfolded(layout: Layout, shape: Shape, reading: TableOptions) -> Layout:
    """Any other table stays as it is."""
    if layout.rewritten is not None:
        return layout
    chosen = reading.columns.get("cycles", "")
    if BY_NUMBER(chosen) and "+" in chosen:
        lives = layout.found["cycles"]
        names = [layout.header[at].strip() for at in lives] if not _numbered(layout, lives) else []
        return _rewritten(layout, shape, Form.LIVES_ACROSS, _sharing_a_stress(layout, lives, names))
    for form, find in ((Form.GRID, _grid), (Form.SIDE_BY_SIDE, _side_by_side), (Form.LIVES_ACROSS, _across)):
        settled = chosen or (form is Form.SIDE_BY_SIDE and "stress" in reading.columns)
        if not settled and (groups := find(layout)):
            return _rewritten(layout, shape, form, groups)
    return ticks_joined(layout, shape, reading)


def _grid(layout: Layout) -> list[Group]:
    """Each column has one mark, beside its level."""
    levels = [bool(STARTS_AS_NUMBER(cell)) for cell in layout.sample(layout.found["stress"][0])]
    groups = []
    for at, text in enumerate(layout.header):
        marks = filled([cell for cell, level in zip(layout.sample(at), levels, strict=True) if level])
        unnamed = not text.strip() or any(map(str.isdecimal, parse_header(text).words))
        if unnamed and len(marks) == 1 and (rough_value(marks[0]) or 0) <= 1:
            groups.append(Group((at,)))
    return groups if len(groups) >= max(_LEAST_IN_A_GRID, sum(levels) - 2) else []


def _side_by_side(layout: Layout) -> list[Group]:
    lives, stresses = _columns_of(layout, "cycles"), _columns_of(layout, "stress")
    if not 1 < len(lives) == len(stresses):
        return []
    pairs = list(zip(lives, stresses, strict=True))
    if any(max(left) > min(right) for left, right in pairwise(pairs)):
        return []
    if not (_one_unit(layout, lives, "cycles") and _one_unit(layout, stresses, "stress")):
        return []
    headers = [parse_header(text) for text in layout.header]
    shifts = [at - lives[0] for at in lives]
    beside = [
        at
        for at in range(max(0, min(pairs[0]) - shifts[1] + 2), min(pairs[1]))
        if not any(at + shift in pair for shift in shifts for pair in pairs)
        and all(at + shift < len(headers) for shift in shifts)
        and len({headers[at + shift].words[:1] for shift in shifts}) == 1
    ]
    beside = [at for at in beside if at - shifts[1] not in beside]
    blocks = [(*pair, *(at + shift for at in beside)) for pair, shift in zip(pairs, shifts, strict=True)]
    inside = {at for block in blocks for at in block}
    if any(at not in inside and at > min(inside) for places in layout.found.values() for at in places):
        return []  # it may belong to one block, or to all
    labels = [" ".join(headers[at].label("cycles")) for at in lives]
    own = [f"{layout.header[life]} {layout.header[stress]}" for life, stress in pairs]
    if any(map(says_unbroken, own)):
        names = own
    elif len(set(labels)) == 1:
        names = _titles_over(layout, [min(block) for block in blocks])
        names = names or [f"#{min(block) + 1}-{max(block) + 1}" for block in blocks]
    elif all(labels):
        names = labels
    else:
        return []
    return [Group(block, name) for block, name in zip(blocks, names, strict=True)]


def _across(layout: Layout) -> list[Group]:
    """One stress, and several lives."""
    if len(layout.found["stress"]) > 1:
        return []
    held, named = layout.found.get("cycles", []), _columns_of(layout, "cycles")
    numeric = [at for at in range(len(layout.header)) if rough_values(layout.sample(at))]
    lives = [at for at in numeric if _ordinal(parse_header(layout.header[at])) is not None]
    names: list[str] = []
    if not (_numbered(layout, lives) and set(held) <= set(lives)):
        texts = [layout.header[at] for at in named]
        if any(map(says_unbroken, texts)) and not _is_limit(layout, named):
            lives, names = named, texts
        elif len(set(texts)) == 1 and len(named) > 1:
            names = _titles_over(layout, named)
            lives = named if names or len(named) > 2 else []
        else:
            lives = _under_one_header(layout, held[0]) if len(held) == 1 else []
    if len(lives) < 2 or not _one_unit(layout, lives, "cycles"):
        return []
    return _sharing_a_stress(layout, lives, names)


def _sharing_a_stress(layout: Layout, lives: Sequence[int], names: Sequence[str]) -> list[Group]:
    told = NAMES["outcome"][0] | NAMES["outcome"][1]
    outcomes = [
        at
        for at, text in enumerate(layout.header)
        if at not in lives and told.intersection(parse_header(text).words)
    ]
    return [
        Group((at, outcomes[index]) if len(outcomes) == len(lives) else (at,), names[index] if names else "")
        for index, at in enumerate(lives)
    ]


def _columns_of(layout: Layout, role: str) -> list[int]:
    def named(header: Header) -> bool:
        return speaks_of(header, role) or (says_unbroken(header.text) and header.words[0] in NAMES[role][-1])

    return [
        at
        for at, text in enumerate(layout.header)
        if parse_header(text).words and named(parse_header(text)) and looks_like_lives(layout.sample(at))
    ]


def _is_limit(layout: Layout, lives: Sequence[int]) -> bool:
    """`Run-out cycles` beside every life is where each test would have stopped."""
    return any(
        says_unbroken(layout.header[at])
        and len(filled(layout.sample(at))) >= len(filled(layout.sample(other)))
        and len(filled(layout.sample(other))) == len(filled(layout.sample(layout.found["stress"][0])))
        for at in lives
        for other in lives
        if other != at
    )


def _under_one_header(layout: Layout, first: int) -> list[int]:
    """The columns with no header that follow it, and hold lives of the same size."""
    lives, own = [first], layout.sample(first)
    for at in range(first + 1, len(layout.header)):
        cells = layout.sample(at)
        pairs = [
            (a, b) for a, b in zip(map(rough_value, own), map(rough_value, cells), strict=True) if a and b
        ]
        alike = len(pairs) > 1 and 0.1 < median(b / a for a, b in pairs) < 10
        if layout.header[at].strip() or not alike or follows(cells, own) or _are_means(layout, at, lives):
            break
        lives.append(at)
    return lives


def _are_means(layout: Layout, at: int, others: Sequence[int]) -> bool:
    rows = zip(layout.sample(at), *map(layout.sample, others), strict=True)
    return sum(is_mean(rough_value(cell), rough_values(rest)) for cell, *rest in rows) > 1


def _ordinal(header: Header) -> int | None:
    """Of a replicate: `N2`, `CP 2`, `Test B` or `2`."""
    label = [
        word for word in header.label("cycles") if word not in REPLICATE | NAMES["specimen"][0] | {"prova"}
    ]
    if not label and header.words[1:] == ("a",):  # which may stand beside any name
        label = ["a"]
    if len(label) != 1 or {"counter", "contador"}.intersection(header.words):
        return None
    if label[0].isdecimal():
        return int(label[0])
    return ord(label[0]) - ord("a") + 1 if len(label[0]) == 1 and len(header.words) > 1 else None


def _numbered(layout: Layout, places: Sequence[int]) -> bool:
    ordinals = [_ordinal(parse_header(layout.header[at])) for at in places]
    return len(places) > 1 and ordinals == list(range(1, len(places) + 1))


def _one_unit(layout: Layout, places: Sequence[int], role: str) -> bool:
    headers = (parse_header(layout.header[at]) for at in places)
    words = ([word for word in each.words + each.bracketed if word != "1"] for each in headers)
    first, *others = (units_among(role, each) for each in words)
    return all(each in (first, set()) for each in others)


def _titles_over(layout: Layout, starts: Sequence[int]) -> list[str]:
    """From the nearest row above that has a title for each."""
    for _, row in reversed(layout.titles()):
        spans = pairwise([*starts, len(row)])
        titles = [" ".join(filled(row[start:end])) for start, end in spans]
        if all(titles) and len(set(titles)) > 1:
            return titles
    return []


def _rewritten(layout: Layout, shape: Shape, form: Form, groups: Sequence[Group]) -> Layout:
    first, header = groups[0].places, list(layout.header)
    moved = {at for group in groups for at in group.places}
    found = {
        role: kept
        for role, places in layout.found.items()
        if (kept := [at for at in places if at not in moved or at in first[1:]])
    }
    if form is Form.GRID:
        found, header[first[0]] = {"stress": found["stress"], "outcome": [first[0]]}, "×/○"
    else:
        found["cycles"] = [first[0]]
        if form is Form.SIDE_BY_SIDE:
            found["stress"] = [first[1]]
        elif len(first) > 1:
            found["outcome"] = [first[1]]
        for index, role in enumerate(("cycles", "stress")[: 1 + (form is Form.SIDE_BY_SIDE)]):
            header[first[index]] = _without_label(
                [layout.header[each.places[index]] for each in groups], role
            )
    names = [group.name for group in groups]
    if any(map(says_unbroken, names)) and "outcome" not in found:
        role, names = "outcome", ["run-out" if says_unbroken(name) else "failure" for name in names]
    else:
        role = "series"
    roles = {places[0]: each for each, places in found.items()}
    gathered = {
        at: roles[to] for group in groups for at, to in zip(group.places, first, strict=True) if to in roles
    }
    if any(names):
        found[role] = [len(header)]
        header.append(" / ".join(group.name for group in groups))
    shown = {"cycles": " … ".join(layout.header[groups[end].places[0]].strip() for end in (0, -1))}
    shown |= {role: shown["cycles"]} if any(names) else {}
    rows = list(islice(_rows(layout, groups, names, found["stress"][0]), shape.max_rows + 1))
    return replace(
        layout, header=header, found=found, rewritten=rows, forms=(form,), gathered=gathered, names=shown
    )


def _without_label(texts: Sequence[str], role: str) -> str:
    """The first, without what tells it from the others, which would be taken for a unit."""
    header, *others = (parse_header(text) for text in texts if text.strip() or text is texts[0])
    label = {word for word in header.label(role) if any(word not in each.label(role) for each in others)}
    if not label or STATED_RATIO.search(texts[0]):
        return texts[0]
    return " ".join(word for word in header.words + header.bracketed if word not in label) or "N"


def _rows(layout: Layout, groups: Sequence[Group], names: Sequence[str], stress_at: int) -> Iterator[Row]:
    """Group by group, which is the order of a grid's tests."""
    width, first = len(layout.header), groups[0].places
    moved = {at for group in groups for at in group.places}
    body = [(line, row + [""] * (width - len(row))) for line, row in layout.body()]
    counted = [str(number) for number in range(1, len(groups) + 1)]
    measured, others = [], []
    for line, row in body:
        texts, results = filled(row), [row[group.places[0]].strip() for group in groups]
        if not texts or row == layout.header or results == counted:
            continue
        worded = row[stress_at].strip() and not STARTS_AS_NUMBER(row[stress_at])
        if is_summary(texts[0]) or not any(map(STARTS_AS_NUMBER, row)) or (worded and stress_at not in moved):
            others.append((line, [" ".join(texts[:1] if any(map(STARTS_AS_NUMBER, row)) else texts)]))
        else:
            measured.append((line, row))
    for group, name in zip(groups, names, strict=True):
        for line, row in measured:
            if filled([row[at] for at in group.places[:2]]):
                own = ["" if at in moved else cell for at, cell in enumerate(row[:width])]
                for at, to in zip(group.places, first, strict=True):
                    own[to] = row[at]
                yield line, own + [name] * any(names) + row[width:]
    yield from others  # last, since the row after a statistic's name is taken for its numbers
