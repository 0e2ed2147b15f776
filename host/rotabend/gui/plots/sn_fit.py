"""What an S-N plot shows, worked out off the window's thread."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from rotabend.campaign.points import SnPoints
from rotabend.gui.background import Job
from rotabend.results.text import Row

if TYPE_CHECKING:
    from rotabend.results.sn import SnReport
    from rotabend.results.sn_curves import SnCurves


@dataclass(frozen=True)
class SnView(SnPoints):
    """Points with their curves. They are alone until the fit is in, and where there can be none."""

    fitting: bool = False
    why_no_curve: str = ""
    report: "SnReport | None" = None
    curves: "dict[str, SnCurves]" = field(default_factory=dict)  # by series
    result: tuple[Row, ...] = ()


class SnFitter(QObject):
    """`view` has new points at once and their curve later: never a curve that belongs to other points."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.view = SnView()
        self._asked: tuple[SnView, str, str | None] | None = None
        self._job = Job(self)

    def fit(self, points: SnPoints, source: str, model: str | None = None) -> None:
        """With no model named, one is chosen from the data."""
        bare = SnView(points.points, points.simulated, points.warnings)
        asked = bare, source, model
        if asked == self._asked:
            return
        self._asked = asked

        def take(view: SnView) -> None:
            if asked is self._asked:
                self.view = view
                self.changed.emit()

        take(replace(bare, fitting=True))
        self._job.start(
            lambda: _fitted(bare, source, model), take, lambda why: take(replace(bare, why_no_curve=why))
        )


def _fitted(bare: SnView, source: str, model: str | None) -> SnView:
    # scipy is too slow to import on the window's thread.
    from rotabend.analysis.sn import AUTO
    from rotabend.campaign.fits import fit_series
    from rotabend.results.sn import report_of
    from rotabend.results.sn_curves import sn_curves

    fits = fit_series(bare, model or AUTO)
    if fits.whole.fit is None:
        return replace(bare, why_no_curve=fits.whole.why_no_curve)
    report, curves = report_of(fits, source), {}
    # With too many series to tell apart there is no curve, since one through all of them would mislead.
    for series in fits.series if len(bare.series_names) == 1 else report.series:
        lines = sn_curves(series.fit) if series.fit else None
        if lines:
            curves[series.name] = lines
    return replace(bare, warnings=report.warnings, report=report, curves=curves, result=tuple(report.rows()))
