"""A specimen's outline. Distances run from its free face."""

import math
from dataclasses import dataclass

from rotabend.mechanics.notch.shape import Notch


@dataclass(frozen=True)
class Profile:
    """From end to end: a grip, an arc down, a parallel length, an arc up, and a second grip."""

    arc: Notch
    parallel_mm: float  # 0 for an hourglass
    grip_mm: float

    @property
    def stations(self) -> tuple[float, float, float, float]:
        """Where the first arc starts and ends, and where the second does."""
        first = self.grip_mm
        across = self.arc.arc_length_mm
        return first, first + across, first + across + self.parallel_mm, first + 2 * across + self.parallel_mm

    @property
    def length_mm(self) -> float:
        """Overall, with both grips."""
        return self.stations[-1] + self.grip_mm

    @property
    def arc_length_mm(self) -> float:
        """Of the whole hourglass, or of one fillet."""
        if self.parallel_mm:
            return self.arc.arc_length_mm
        return self.arc.arc_length_mm * 2

    def diameter_at(self, distance_mm: float) -> float:
        """In mm, at this distance from the free face."""
        from_middle = abs(distance_mm - self.length_mm / 2)
        return 2 * self.arc.radius_at(from_middle - self.parallel_mm / 2)

    def steps(self, step_mm: float) -> list[float]:
        """Both ends, the stations, and every step along the arcs."""
        first, second, third, fourth = self.stations
        counts = range(math.ceil(first / step_mm), math.floor(fourth / step_mm) + 1)
        even = (count * step_mm for count in counts)
        on_arcs = (each for each in even if not second < each < third)
        return sorted({round(each, 3) for each in (0, *self.stations, *on_arcs, self.length_mm)})
