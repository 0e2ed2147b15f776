"""A tensile specimen's cross-section, from whichever of its sizes are known."""

import math
from enum import Enum, auto
from typing import NamedTuple

from rotabend.language.message import Message, say


class Outline(Enum):
    """The shape of a section."""

    ANY = auto()  # only its area is known
    FLAT = auto()
    TUBE = auto()
    ROUND = auto()


class Section(NamedTuple):
    """An area, and the sizes that it comes from in words."""

    outline: Outline
    area_mm2: float
    text: Message


class Sizes(NamedTuple):
    """In mm and mm². With a diameter, the thickness is that of a tube's wall."""

    diameter: float | None = None
    bore: float | None = None
    width: float | None = None
    thickness: float | None = None
    area: float | None = None

    def sections(self) -> list[Section]:
        """Each that these sizes may describe."""
        diameter, bore, width, thickness, area = self
        found = []
        if area:
            found.append(Section(Outline.ANY, area, say("{area:.5g} mm²", area=area)))
        if width and thickness:
            text = say("{width:g} × {thickness:g} mm", width=width, thickness=thickness)
            found.append(Section(Outline.FLAT, width * thickness, text))
        if diameter and thickness and not bore:
            bore = diameter - 2 * thickness
        if diameter and bore and 0 < bore < diameter:
            text = say("a tube of {diameter:g} mm with a bore of {bore:g} mm", diameter=diameter, bore=bore)
            found.append(Section(Outline.TUBE, math.pi * (diameter**2 - bore**2) / 4, text))
        if diameter and not self.bore:
            found.append(
                Section(Outline.ROUND, math.pi * diameter**2 / 4, say("{diameter:g} mm", diameter=diameter))
            )
        return found
