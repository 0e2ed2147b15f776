"""A campaign as pandas data frames, with the columns of an export. Nothing else imports pandas."""

import os
from collections.abc import Sequence
from datetime import datetime, tzinfo
from pathlib import Path

import pandas as pd

from rotabend.campaign.channels import CHANNELS
from rotabend.campaign.columns import DATE_COLUMNS, SPECIMEN_COLUMNS, YES
from rotabend.campaign.selection import select_points
from rotabend.campaign.store import Campaign
from rotabend.export import rows

_TYPES = {
    **dict.fromkeys(("diameter_mm", "mass_kg", "stress_mpa", "duration_s", "elapsed_s"), "float64"),
    **dict.fromkeys((str(channel.export_column) for channel in CHANNELS), "float64"),
    "cycles": "int64",
    "motor_on": "bool",
}
_YES_OR_NO_COLUMNS = ("several_loads", "simulated")


class CampaignFrames:
    """`specimens` has every specimen, and `points` only those that a fit takes.

    Times carry this PC's present offset from UTC.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        with Campaign(path) as campaign:
            runs = campaign.runs()
        self.specimens: pd.DataFrame = _frame(rows.specimen_rows(runs), SPECIMEN_COLUMNS)
        points = select_points(runs).points
        types = {
            "specimen": "str",
            "series": "str",
            "stress_mpa": "float64",
            "cycles": "int64",
            "runout": "bool",
        }
        self.points: pd.DataFrame = pd.DataFrame(
            [[getattr(point, column) for column in types] for point in points], columns=list(types)
        ).astype(types)

    def log(self, specimen_id: str) -> pd.DataFrame:
        """One specimen's samples as they stand now, even during a run."""
        with Campaign(self._path) as campaign, campaign.reading():
            run = campaign.run(specimen_id)
            return _frame(rows.log_rows(campaign, run), rows.log_columns(run))


def read_campaign(path: str | os.PathLike[str]) -> CampaignFrames:
    """Read a campaign's file. Raises InputError if it is none."""
    return CampaignFrames(Path(path).absolute())


def _frame(body: rows.Rows, columns: Sequence[str]) -> pd.DataFrame:
    frame = pd.DataFrame(list(body), columns=list(columns), dtype=object)
    for name in columns:
        cells = frame[name]
        if name in DATE_COLUMNS:
            frame[name] = pd.to_datetime(cells, utc=True).dt.as_unit("ms").dt.tz_convert(_zone())
        elif name in _YES_OR_NO_COLUMNS:
            frame[name] = (cells == YES).astype("bool")
        elif name == "cycles_missed_max":
            frame[name] = pd.to_numeric(cells, errors="coerce").astype("Int64")
        elif name in _TYPES:
            frame[name] = cells.astype(pd.api.types.pandas_dtype(_TYPES[name]))
        else:
            frame[name] = cells.map(str).astype("str")
    return frame


def _zone() -> tzinfo | None:
    return datetime.now().astimezone().tzinfo
