"""Reading the points of campaigns and tables, whichever a file is."""

from collections.abc import Sequence
from pathlib import Path

from rotabend.campaign.copies import copies_for
from rotabend.campaign.points import SnPoint, SnPoints
from rotabend.campaign.selection import sn_points
from rotabend.errors import InputError
from rotabend.language.message import say, sentences
from rotabend.support.files import is_database
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.tables.read import read_sn_table

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods")


def is_campaign(path: Path, reading: TableOptions) -> bool:
    """Whether the file is a campaign, or was one. It then takes none of the options for reading a table."""
    found = is_database(path)
    if not found and path.suffix.lower() not in _TABLE_SUFFIXES:
        from rotabend.campaign.rescue import rescued_files

        found = bool(copies_for(path) or rescued_files(path))
    if found and reading != AS_WRITTEN:
        raise InputError(
            say("{path} is a campaign: leave out the options that say how to read a table.", path=path)
        )
    return found


def read_points(
    paths: Sequence[Path], reading: TableOptions = AS_WRITTEN, *, multi_load: bool = False
) -> SnPoints:
    """Of several files, each one's series bear its name."""
    same_stems = len({path.stem for path in paths}) < len(paths)
    files = {}
    for path in paths:
        name = str(path) if same_stems else path.stem
        if is_campaign(path, reading):
            files[name] = sn_points(path, multi_load=multi_load)
        else:
            files[name] = read_sn_table(path, reading, multi_load=multi_load)
    return _together(files) if len(files) > 1 else files[name]


def _together(files: dict[str, SnPoints]) -> SnPoints:
    points: list[SnPoint] = []
    for name, file in files.items():
        several = len(file.series_names) > 1
        points += (
            each._replace(series=f"{name}, {each.series}" if several else name) for each in file.points
        )
    return SnPoints(
        tuple(points),
        simulated=any(file.simulated for file in files.values()),
        warnings=tuple(warning for file in files.values() for warning in file.warnings),
        how_read=sentences(*dict.fromkeys(file.how_read for file in files.values())),
    )
