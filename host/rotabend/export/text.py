"""Rows as CSV that opens by double-click."""

import csv
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache
from pathlib import Path

from rotabend.campaign.columns import LOG_COLUMNS, defuse
from rotabend.campaign.points import SnPoints
from rotabend.campaign.records import Sample
from rotabend.export.rows import Cell, Rows, yes

PYLIFE_COLUMNS = ("load", "cycles", "fracture")
_ENCODING = "utf-8-sig"  # without the byte-order mark, Excel reads accents in the PC's own code page


def write_csv(path: Path, columns: Sequence[str], rows: Rows, *, decimal_comma: bool) -> None:
    def spell(cell: Cell) -> str | int | None:
        if isinstance(cell, float):
            return repr(cell).replace(".", ",") if decimal_comma else repr(cell)
        if isinstance(cell, str):
            return defuse(cell)
        return cell.isoformat(timespec="milliseconds") if isinstance(cell, datetime) else cell

    with path.open("w", encoding=_ENCODING, newline="") as file:
        writer = csv.writer(file, delimiter=";" if decimal_comma else ",")
        writer.writerow(columns)
        writer.writerows(map(spell, row) for row in rows)


def write_log(
    path: Path, samples: Iterable[tuple[Sample, str]], *, simulated: bool, decimal_comma: bool
) -> None:
    """As `write_csv` would, but quicker over millions of rows: none holds a user's text or needs quotes."""
    gap, mark = ";," if decimal_comma else ",."

    @cache
    def reading(value: float | None) -> str:
        return "" if value is None else repr(value).replace(".", mark)

    @cache
    def around_seconds(minute: int) -> tuple[str, str]:
        text = datetime.fromtimestamp(minute * 60).astimezone().isoformat()
        return text[:17], text[19:]

    @cache
    def seconds(ms: int) -> str:
        return f"{ms / 1000:06.3f}"

    last = yes(simulated)
    with path.open("w", encoding=_ENCODING, newline="") as file:
        file.write(f"{gap.join(LOG_COLUMNS)}\r\n")
        for (elapsed_s, time_s, cycles, rpm, motor_c, ambient_c, motor_on), kinds in samples:
            minute, ms = divmod(round(time_s * 1000), 60_000)
            before, zone = around_seconds(minute)
            file.write(
                f"{before}{seconds(ms)}{zone}{gap}{repr(elapsed_s).replace('.', mark)}{gap}{cycles}{gap}"
                f"{reading(rpm)}{gap}{reading(motor_c)}{gap}{reading(ambient_c)}{gap}"
                f"{motor_on}{gap}{kinds}{gap}{last}\r\n"
            )


def write_pylife(path: Path, points: SnPoints) -> None:
    """For `pandas.read_csv` with no options, which makes booleans of True and False."""
    with path.open("w", encoding="ascii", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(PYLIFE_COLUMNS)
        broke = (not runout for runout in points.runout)
        writer.writerows(zip(points.stress_mpa, points.cycles, broke, strict=True))


def has_header(path: Path, columns: Sequence[str]) -> bool:
    with path.open(encoding=_ENCODING, errors="replace") as file:
        return re.split("[,;]", file.readline(1000).strip()) == list(columns)
