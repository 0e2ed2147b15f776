"""A notch in a round bar, as half of its lengthwise section. The notch's root is at z = 0."""

import math
from dataclasses import dataclass

from rotabend.common.ranges import among, within
from rotabend.errors import InputError
from rotabend.language.message import say, say_in, template

SHAPE_NAMES = {
    "shoulder": say_in("notch", "shoulder"),
    "groove": say_in("notch", "groove"),
    "hourglass": say_in("notch", "hourglass"),
}
# The least and the greatest, each over the smaller diameter.
DIAMETER_RATIOS = (1.001, 10)
RADIUS_RATIOS = (0.0005, 200)


@dataclass(frozen=True)
class Notch:
    """An arc rises from the smaller diameter. Once it stands upright, a flat face goes on to the larger."""

    shape: str
    major_mm: float
    minor_mm: float
    radius_mm: float

    def __post_init__(self) -> None:
        among(self.shape, SHAPE_NAMES, template("{name!r} is not a known notch: choose from {choices}."))
        within(say("The smaller diameter"), self.minor_mm, 0.1, 2000, "mm")
        within(say("The larger diameter over the smaller"), self.major_mm / self.minor_mm, *DIAMETER_RATIOS)
        within(say("The radius over the smaller diameter"), self.radius_mm / self.minor_mm, *RADIUS_RATIOS)
        if self.shape == "hourglass" and self.radius_mm < self.depth_mm:
            raise InputError(
                say(
                    "An arc cannot rise by more than its radius: give at least {depth:g} mm.",
                    depth=self.depth_mm,
                )
            )

    @property
    def depth_mm(self) -> float:
        """From the larger diameter down to the root, on the radius."""
        return (self.major_mm - self.minor_mm) / 2

    @property
    def angle(self) -> float:
        """Through which the arc turns, which is also its steepest slope."""
        return math.acos(max(0.0, 1 - self.depth_mm / self.radius_mm))

    @property
    def arc_length_mm(self) -> float:
        """Along the axis, on one side of the root."""
        return self.radius_mm * math.sin(self.angle)

    def radius_at(self, z_mm: float) -> float:
        """The bar's radius in mm, at `z_mm` from the root. Where z is negative, it is the root's."""
        if z_mm >= self.arc_length_mm:
            return self.major_mm / 2
        return self.minor_mm / 2 + self.radius_mm - math.sqrt(self.radius_mm**2 - max(z_mm, 0) ** 2)
