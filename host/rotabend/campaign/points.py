"""The points of an S-N plot, in the one form that a campaign and a table both give.

Plain Python, since `export` and `show` must start without numpy.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from rotabend.errors import InputError
from rotabend.language.message import by_face, joined, say

MPA = "MPa"


class SnPoint(NamedTuple):
    specimen: str  # its id, or else where it stands in the file
    series: str  # its series, or else its material, or ""
    stress_mpa: float
    cycles: float  # a table's need not be whole, and a staircase's may be NaN
    runout: bool  # it had not failed when its test ended, for whatever reason
    row: int = 0  # its place among all the specimens, those left out included
    stopped: bool = False  # its test ended short of the cycle limit, so a reader does not call it a run-out


@dataclass(frozen=True)
class SnPoints:
    points: tuple[SnPoint, ...] = ()
    simulated: bool = False
    warnings: tuple[str, ...] = ()
    how_read: str = ""  # only a table has one
    unit: str = MPA  # of stress_mpa: only a staircase may be of loads, such as kN

    @property
    def specimens(self) -> list[str]:
        return [point.specimen for point in self.points]

    @property
    def stress_mpa(self) -> list[float]:
        return [point.stress_mpa for point in self.points]

    @property
    def cycles(self) -> list[float]:
        return [point.cycles for point in self.points]

    @property
    def runout(self) -> list[bool]:
        return [point.runout for point in self.points]

    @property
    def stopped(self) -> int:
        return sum(point.stopped for point in self.points)

    @property
    def rows(self) -> list[int]:
        return [point.row for point in self.points]

    @property
    def series_names(self) -> list[str]:
        """Each once, in the order of testing."""
        return list(dict.fromkeys(point.series for point in self.points))

    def only(self, points: Iterable[SnPoint]) -> Self:
        return replace(self, points=tuple(points))

    def of_series(self, *names: str) -> Self:
        """All of the points if no series is named."""
        if not names:
            return self
        check_series(names, self.series_names)
        return self.only(point for point in self.points if point.series in names)


def check_series(names: Sequence[str], known: Iterable[str]) -> None:
    known = dict.fromkeys(known)
    for name in names:
        if name in known:
            continue
        if any(known):
            listed = joined(", ", map(repr, known))
            raise InputError(
                say("There is no series {name!r}: choose among {known}.", name=name, known=listed)
            )
        raise InputError(
            say("There is no series {name!r}: no specimen has a series.", name=name),
            by_face(terminal=say("Leave out --series.")),
        )
