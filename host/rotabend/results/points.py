"""The specimens of a campaign or of a table, in one form."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from rotabend.campaign.selection import sn_points
from rotabend.errors import InputError
from rotabend.support.files import is_database
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.tables.read import SnTable, read_sn_table


def is_campaign(path: Path, reading: TableOptions) -> bool:
    """Whether the file is a campaign, which takes none of the options for reading a table."""
    found = is_database(path)
    if found and reading != AS_WRITTEN:
        raise InputError(f"{path} is a campaign: leave out the options that say how to read a table.")
    return found


def read_points(
    path: Path,
    reading: TableOptions = AS_WRITTEN,
    *,
    multi_load: bool = False,
    read_table: Callable[[Path, TableOptions], SnTable] | None = None,
) -> SnTable:
    if not is_campaign(path, reading):
        return (
            read_table(path, reading) if read_table else read_sn_table(path, reading, multi_load=multi_load)
        )
    points = sn_points(path, multi_load=multi_load)
    return SnTable(
        np.array(points.stress_mpa, dtype=float),
        np.array(points.cycles, dtype=float),
        np.array(points.runout, dtype=bool),
        points.simulated,
        tuple(points.specimens),
        tuple(points.series),
        warnings=tuple(points.warnings),
    )


def joined(tables: dict[str, SnTable]) -> SnTable:
    """Several files as one table, in which each file's series bear its name."""
    parts = tables.values()
    return SnTable(
        np.concatenate([part.stress_mpa for part in parts]),
        np.concatenate([part.cycles for part in parts]),
        np.concatenate([part.runout for part in parts]),
        any(part.simulated for part in parts),
        tuple(name for part in parts for name in part.specimens),
        tuple(
            f"{name}, {series}" if len(set(part.series)) > 1 else name
            for name, part in tables.items()
            for series in part.series
        ),
        " ".join(dict.fromkeys(part.how_read for part in parts)).strip(),
        tuple(warning for part in parts for warning in part.warnings),
    )


def check_series(names: Sequence[str], series: Sequence[str]) -> None:
    known = dict.fromkeys(series)
    for name in names:
        if name not in known:
            listed = ", ".join(map(repr, known))
            remedy = f"choose among {listed}" if any(known) else "leave out --series, since none is named"
            raise InputError(f"There is no series {name!r}: {remedy}.")


def of_series(table: SnTable, names: Sequence[str]) -> SnTable:
    """Only these series; all of them if none is named."""
    if not names:
        return table
    check_series(names, table.series)
    return of_rows(table, [row for row, series in enumerate(table.series) if series in names])


def of_rows(table: SnTable, rows: list[int]) -> SnTable:
    return replace(
        table,
        stress_mpa=table.stress_mpa[rows],
        cycles=table.cycles[rows],
        runout=table.runout[rows],
        specimens=tuple(table.specimens[row] for row in rows),
        series=tuple(table.series[row] for row in rows),
    )
