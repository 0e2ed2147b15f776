"""A full journal bearing: the oil that a film needs, or the film that an oil gives."""

import math
from typing import Annotated

from rotabend.common.inputs import Number
from rotabend.common.ranges import within
from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.workshop.calc.common import Diameter
from rotabend.workshop.tool import Worksheet, tool

_ECCENTRICITIES = 0.02, 0.95


@tool(
    "journal",
    say("Journal bearing"),
    "--diameter 80 --width 65 --load 5884 --speed 1500 --clearance 0.0011 --film 12",
)
def journal(
    sheet: Worksheet,
    *,
    diameter: Diameter,
    width: Annotated[float, Number(say("Width"), "mm", 1, 1000)],
    load: Annotated[float, Number(say("Force"), "N", 0.1, 1e7)],
    speed: Annotated[float, Number(say("Speed"), "rpm", 1, 100_000)],
    clearance: Annotated[float, Number(say("Clearance over the diameter ψ"), "", 0.0002, 0.01)],
    film: Annotated[float | None, Number(say("Thinnest film"), "µm", 0.1, 2000)] = None,
    viscosity: Annotated[float | None, Number(say("Or the oil's viscosity"), "mPa·s", 0.1, 5000)] = None,
) -> None:
    """Solve Reynolds's equation for the film or the viscosity, whichever is not given, and the power lost."""
    from scipy.optimize import brentq

    from rotabend.mechanics.elements import oil_film

    if (film is None) == (viscosity is None):
        raise InputError(say("Give either the film or the viscosity: the other follows from it."))
    ratio = width / diameter
    within(say("The width over the diameter"), ratio, 0.2, 2)
    step = sheet.work.step
    gap_um = 500 * clearance * diameter  # on the radius
    pressure = step("p", "{F}/({b}·{d})", load / (width * diameter), "MPa", F=load, b=width, d=diameter)
    per_sommerfeld = 6e10 * pressure * clearance**2 / speed  # in mPa·s
    if film:
        thickest, thinnest = (round(gap_um * (1 - each), 2) for each in _ECCENTRICITIES)
        within(say("Thinnest film"), film, thinnest, thickest, "µm")
        eccentricity = 1 - film / gap_um
    else:

        def oil(eccentricity: float) -> float:
            return per_sommerfeld * oil_film.film(eccentricity, ratio).sommerfeld

        wanted = viscosity or 0
        most, least = map(oil, _ECCENTRICITIES)
        # Just inside the range, to three figures.
        lowest = float(f"{1.01 * least:.3g}")
        highest = float(f"{0.99 * most:.3g}")
        within(say("The viscosity"), wanted, lowest, highest, "mPa·s")
        eccentricity = brentq(lambda each: math.log(oil(each) / wanted), *_ECCENTRICITIES, xtol=1e-5)
    found = oil_film.film(eccentricity, ratio)
    sheet.work.note(
        say(
            "Reynolds's equation gives S = {s:.4g} and μ/ψ = {ratio:.4g}.",
            s=found.sommerfeld,
            ratio=found.friction,
        )
    )
    numbers = {
        "S": found.sommerfeld,
        "p": pressure,
        "ψ": clearance,
        "n": speed,
        "d": diameter,
        "ε": eccentricity,
    }
    friction = found.friction * clearance
    loss = friction * load * math.pi * diameter * speed / 60_000
    sheet.give("pressure_mpa", say("Mean pressure"), pressure, "MPa")
    sheet.give("eccentricity", say("Eccentricity ε"), eccentricity, spec=".3f")
    sheet.give("sommerfeld", say("Sommerfeld number"), found.sommerfeld, spec=".3g")
    film_um = step("h", "500·(1 − {ε})·{ψ}·{d}", gap_um * (1 - eccentricity), "µm", **numbers)
    sheet.give("film_um", say("Thinnest film"), film_um, "µm", ".1f")
    eta = step("η", "6e10·{S}·{p}·{ψ}²/{n}", per_sommerfeld * found.sommerfeld, "mPa·s", **numbers)
    sheet.give("viscosity_mpa_s", say("The viscosity"), eta, "mPa·s", ".3g")
    sheet.give("friction", say("Coefficient of friction"), friction, spec=".3g")
    step("P", "{μ}·{F}·π·{d}·{n}/60000", loss, "W", μ=friction, F=load, **numbers)
    sheet.give("loss_w", say("Power lost"), loss, "W")
