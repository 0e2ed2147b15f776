"""Rows that are tests of one specimen: it ran out, and was tested again at a higher stress."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from rotabend.campaign.causes import Outcome
from rotabend.campaign.records import Specimen, id_key
from rotabend.tables.results import Results


def rows_by_specimen(results: Results, specimens: Sequence[Specimen]) -> list[list[int]]:
    """Each specimen's rows, from its lowest stress up. It has the place of its first test in the table.

    Some tables count 1, 2, 3 at each stress. Their repeated ids could not all be retests, so none is.
    """
    by_id = _rows_by_id(results, specimens)
    if all(_could_be_one_specimen(results, rows) for rows in by_id):
        return sorted(by_id)
    return [[row] for row in range(len(specimens))]


def doubtful_retests(results: Results, specimens: Sequence[Specimen]) -> list[str]:
    """The repeated ids that are taken for different specimens, though they look like retests."""
    repeated = [rows for rows in _rows_by_id(results, specimens) if len(rows) > 1]
    likely = [rows for rows in repeated if _could_be_one_specimen(results, rows)]
    if len(likely) == len(repeated):
        return []
    return [specimens[rows[0]].id for rows in likely]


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
