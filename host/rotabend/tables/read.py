"""People's tables, as the points of a fit. docs/tables.md says what is understood."""

from dataclasses import replace
from pathlib import Path

from rotabend.campaign.points import SnPoints
from rotabend.campaign.selection import Candidate, cycles_at_last_load, select_among
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.tables.results import SN, STAIRCASE, Results, read_results
from rotabend.tables.runs import (
    blocks_at_several_loads,
    fractures_of,
    simulated_rows,
    specimens_of,
    verdicts_of,
)


def read_sn_table(path: Path, reading: TableOptions = AS_WRITTEN, *, multi_load: bool = False) -> SnPoints:
    """The points of a fit. Specimens are left out by the same rules as a campaign's, with a warning."""
    return _points(read_results(path, SN, reading), multi_load)


def read_staircase_table(path: Path, reading: TableOptions = AS_WRITTEN) -> SnPoints:
    """In the order of the file. Cycles are NaN where it gives none."""
    return _points(read_results(path, STAIRCASE, reading), multi_load=False)


def candidates_of(results: Results) -> list[Candidate]:
    """Each row, as the rules of a fit see it."""
    specimens, verdicts = specimens_of(results.columns), verdicts_of(results)
    simulated, several_loads = simulated_rows(results.columns), blocks_at_several_loads(results, specimens)
    fractures, candidates = fractures_of(results.columns), []
    for row, (stress, life) in enumerate(zip(results.stress.tolist(), results.cycles.tolist(), strict=True)):
        verdict, blocks = verdicts[row], several_loads.get(row)
        if verdict and blocks:
            life = cycles_at_last_load(verdict.cycles, blocks)
        candidates.append(
            Candidate(
                specimens[row], simulated[row], verdict, stress, life, bool(blocks), fracture=fractures[row]
            )
        )
    return candidates


def _points(results: Results, multi_load: bool) -> SnPoints:
    points, columns = select_among(candidates_of(results), multi_load=multi_load), results.columns
    warnings = (*columns.description.warnings, *points.warnings)
    return replace(points, warnings=warnings, how_read=columns.description.text, unit=results.unit)
