"""Rows that are tests of one specimen: it ran out, and was tested again at a higher stress."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from rotabend.campaign.causes import Outcome
from rotabend.campaign.records import Specimen, id_key
from rotabend.tables.results import Results

_MOST_UNEXPLAINED = 0.25  # of the ids


def rows_by_specimen(results: Results, specimens: Sequence[Specimen]) -> list[list[int]]:
    """Each specimen's rows, from its lowest stress up. It has the place of its first test in the table."""
    by_id = _rows_by_id(results, specimens)
    names_specimens = _name_specimens(results, by_id)
    found = []
    for rows in by_id:
        if names_specimens and _could_be_one_specimen(results, rows):
            found.append(rows)
        else:
            found += [[row] for row in rows]
    return sorted(found)


def doubtful_retests(results: Results, specimens: Sequence[Specimen]) -> list[str]:
    """The repeated ids that are taken for different specimens, though they look like retests."""
    by_id = _rows_by_id(results, specimens)
    if _name_specimens(results, by_id):
        return []
    return [
        specimens[rows[0]].id for rows in by_id if len(rows) > 1 and _could_be_one_specimen(results, rows)
    ]


def _name_specimens(results: Results, by_id: Sequence[Sequence[int]]) -> bool:
    """Some tables count 1, 2, 3 at each stress. Many of their ids repeat in a way that no retest explains."""
    unexplained = sum(not _could_be_one_specimen(results, rows) for rows in by_id)
    return unexplained <= _MOST_UNEXPLAINED * len(by_id)


def _rows_by_id(results: Results, specimens: Sequence[Specimen]) -> list[list[int]]:
    by_id = defaultdict(list)
    for row, specimen in enumerate(specimens):
        by_id[specimen.group, id_key(specimen.id)].append(row)
    return [sorted(rows, key=lambda row: results.stress[row]) for rows in by_id.values()]


def _could_be_one_specimen(results: Results, rows: Sequence[int]) -> bool:
    return all(
        results.outcomes[earlier] == Outcome.RUNOUT and results.stress[earlier] < results.stress[later]
        for earlier, later in pairwise(rows)
    )
