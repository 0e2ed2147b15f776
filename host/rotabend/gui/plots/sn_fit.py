"""What an S-N plot shows, worked out off the window's thread."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal

from rotabend.campaign.selection import SnPoints
from rotabend.gui.background import Job

if TYPE_CHECKING:
    from rotabend.results.sn import SnReport
    from rotabend.results.sn_curves import SnCurves
    from rotabend.tables.read import SnTable


class Point(NamedTuple):
    specimen: str
    stress_mpa: float
    cycles: float
    runout: bool
    series: str


@dataclass(frozen=True)
class SnView:
    """Points alone, until the fit is in or where there can be none."""

    points: tuple[Point, ...] = ()
    simulated: bool = False
    warnings: tuple[str, ...] = ()
    fitting: bool = False
    why_no_curve: str = ""
    report: "SnReport | None" = None
    curves: "dict[str, SnCurves]" = field(default_factory=dict)  # by series
    rows: tuple[tuple[str, str], ...] = ()

    @property
    def series(self) -> list[str]:
        return list(dict.fromkeys(point.series for point in self.points))


def points_of(chosen: "SnPoints | SnTable") -> list[Point]:
    numbers = map(float, chosen.stress_mpa), map(float, chosen.cycles), map(bool, chosen.runout)
    return list(map(Point, chosen.specimens, *numbers, chosen.series))


class SnFitter(QObject):
    """`view` has new points at once and their curve later: never a curve that belongs to other points."""

    changed = Signal()

    def __init__(self, campaign: Path, parent: QObject) -> None:
        super().__init__(parent)
        self._campaign, self.view = campaign, SnView()
        self._asked: tuple[SnView, str, str] | None = None
        self._job = Job(self)

    def fit(self, bare: SnView, source: str, model: str = "auto") -> None:
        asked = bare, source, model
        if asked == self._asked:
            return
        self._asked = asked

        def take(view: SnView) -> None:
            if asked is self._asked:
                self.view = view
                self.changed.emit()

        def refuse(message: str) -> None:
            # The message ends with the warnings, which are shown apart.
            take(replace(bare, why_no_curve=message.removesuffix(" ".join(bare.warnings)).strip()))

        take(replace(bare, fitting=True))
        self._job.start(lambda: _fitted(bare, self._campaign, source, model), take, refuse)


def _fitted(bare: SnView, campaign: Path, source: str, model: str) -> SnView:
    from rotabend.results.points import of_rows, read_points
    from rotabend.results.sn import fit_points
    from rotabend.results.sn_curves import sn_curves
    from rotabend.results.sn_text import sn_rows

    every, wanted = read_points(campaign, multi_load=True), {point.specimen for point in bare.points}
    table = of_rows(every, [row for row, name in enumerate(every.specimens) if name in wanted])
    table = replace(table, warnings=bare.warnings)
    bare = replace(bare, points=tuple(points_of(table)))  # a verdict may have changed meanwhile
    report = fit_points(table, source, model)
    fits = [series.fit for series in report.series] if len(bare.series) > 1 else [report.fit]
    curves = {
        name: lines for name, fit in zip(bare.series, fits, strict=False) if fit and (lines := sn_curves(fit))
    }
    return replace(bare, warnings=report.warnings, report=report, curves=curves, rows=tuple(sn_rows(report)))
