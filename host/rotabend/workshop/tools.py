"""Every tool, in the order in which the window lists them."""

from rotabend.workshop.calc import CALCULATIONS
from rotabend.workshop.hardness import hardness
from rotabend.workshop.notch import notch
from rotabend.workshop.specimen import specimen
from rotabend.workshop.tensile import tensile

BEFORE_THE_RIG = (tensile, hardness, notch, specimen)
TOOLS = {each.name: each for each in (*BEFORE_THE_RIG, *CALCULATIONS)}
