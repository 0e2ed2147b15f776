"""`calc`: machine elements, for the class that uses the rig."""

from rotabend.workshop.calc.allowable import allowable
from rotabend.workshop.calc.fits import fit, shrink
from rotabend.workshop.calc.joints import flange, key, pin
from rotabend.workshop.calc.journal import journal
from rotabend.workshop.calc.shaft import shaft
from rotabend.workshop.calc.strain_life import strain_life
from rotabend.workshop.calc.wear import wear

CALCULATIONS = (shaft, allowable, fit, shrink, key, pin, flange, journal, wear, strain_life)
