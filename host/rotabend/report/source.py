"""All that a report is about, read from a campaign or a table."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from rotabend.campaign.channels import SPEED
from rotabend.campaign.fractures import photos_of
from rotabend.campaign.history import MOTOR_ON, column_of, sketch
from rotabend.campaign.materials import Material, material_named, read_materials
from rotabend.campaign.points import SnPoints, check_series
from rotabend.campaign.records import LogEvent
from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_among, select_points
from rotabend.campaign.store import Campaign
from rotabend.errors import InputError
from rotabend.language.message import by_face, say
from rotabend.report.staircases import staircases
from rotabend.results.points import is_campaign
from rotabend.results.thermal import ThermalReport, thermal_report
from rotabend.tables.logs import is_temperature_log
from rotabend.tables.options import AS_WRITTEN, TableOptions
from rotabend.tables.read import candidates_of
from rotabend.tables.results import PAST_RESULTS, STAIRCASE, Results, read_results
from rotabend.tables.runs import runs_of

MAX_SPECIMENS = 2000


@dataclass(frozen=True)
class Log:
    """What one run's log comes to. A pair is the lowest and the highest reading; empty is none."""

    events: list[LogEvent] = field(default_factory=list)
    median_rpm: float | None = None
    motor_c: tuple[float, ...] = ()
    room_c: tuple[float, ...] = ()
    photos: Sequence[bytes] = ()


@dataclass(frozen=True)
class Source:
    path: Path
    runs: list[Run]
    logs: list[Log]  # one for each run, as are the lives
    lives: list[float]  # a table's need not be whole, and a staircase's may be NaN
    points: SnPoints  # its warnings are of the specimens that are left out or in doubt
    warnings: tuple[str, ...] = ()  # from reading a table
    materials: Sequence[Material] = ()

    @property
    def how_read(self) -> str:
        return self.points.how_read

    @property
    def simulated(self) -> bool:
        return self.points.simulated

    @property
    def counted(self) -> list[tuple[Run, Log]]:
        """The runs that describe the test: a simulated one among real ones does not."""
        pairs = zip(self.runs, self.logs, strict=True)
        return [(run, log) for run, log in pairs if run.simulated == self.points.simulated]


def read_source(
    path: Path, series: Sequence[str] = (), reading: TableOptions = AS_WRITTEN, *, multi_load: bool = False
) -> Source | ThermalReport:
    """A table of temperatures has no specimens, and comes to its curve alone."""
    if is_campaign(path, reading):
        return read_campaign(path, series, multi_load=multi_load)
    try:
        return _of_table(read_results(path, PAST_RESULTS, reading), series, multi_load)
    except InputError:
        with suppress(InputError):  # only a staircase can do without lives, or with loads for stresses
            source = _of_table(read_results(path, STAIRCASE, reading), series, multi_load)
            if staircases(source.points):
                return source
        if is_temperature_log(path, reading):
            return thermal_report(path, reading=reading)
        raise


def read_campaign(path: Path, series: Sequence[str] = (), *, multi_load: bool = False) -> Source:
    """As it stands at one instant, even while it is being recorded."""
    with Campaign(path) as campaign, campaign.reading():
        runs = campaign.runs()
        runs = [runs[row] for row in _chosen(path, runs, series)]
        logs, stored = [_log(campaign, run) for run in runs], read_materials(campaign)
    used = [material_named(stored, run.specimen.material, run.specimen.series) for run in runs]
    materials = [each for each in stored if each in used or not series]
    points = select_points(runs, multi_load=multi_load)
    return Source(path, runs, logs, [run.cycles for run in runs], points, materials=materials)


def _of_table(results: Results, series: Sequence[str], multi_load: bool) -> Source:
    """Its rows are listed as the runs that importing it would give."""
    columns, runs, candidates = results.columns, runs_of(results), candidates_of(results)
    rows = _chosen(columns.path, runs, series)
    points = select_among([candidates[row] for row in rows], multi_load=multi_load)
    return Source(
        columns.path,
        [runs[row] for row in rows],
        [Log()] * len(rows),
        results.cycles[rows].tolist(),
        replace(points, how_read=columns.description.text, unit=results.unit),
        tuple(columns.description.warnings),
    )


def _chosen(path: Path, runs: Sequence[Run], series: Sequence[str]) -> list[int]:
    if not runs:
        raise InputError(say("{path} has no specimens to report on: test or import one first.", path=path))
    check_series(series, [run.specimen.group for run in runs])
    rows = [row for row, run in enumerate(runs) if not series or run.specimen.group in series]
    if len(rows) > MAX_SPECIMENS:
        raise InputError(
            say("A report lists at most {most} specimens.", most=MAX_SPECIMENS),
            by_face(terminal=say("Choose fewer with --series."), window=say("Choose fewer under “Series”.")),
        )
    return rows


def _log(campaign: Campaign, run: Run) -> Log:
    name = run.specimen.id
    with campaign.reading() as db:
        end_s, *celsius = db.execute(
            "SELECT max(elapsed_ms) / 1e3, min(motor_c_x10) / 1e1, max(motor_c_x10) / 1e1,"
            " min(ambient_c_x10) / 1e1, max(ambient_c_x10) / 1e1 FROM samples WHERE specimen = ?",
            (campaign.number(name),),
        ).fetchone()
    even = sketch(campaign, name, 0, end_s or 0).even
    rpm = even[even[:, MOTOR_ON] > 0, column_of(SPEED)]
    rpm = rpm[rpm > 0]
    motor_c, room_c = (() if pair[0] is None else tuple(pair) for pair in (celsius[:2], celsius[2:]))
    median_rpm = float(np.median(rpm)) if len(rpm) else None
    return Log(campaign.events(name), median_rpm, motor_c, room_c, photos_of(campaign, name))
