"""A steel's fatigue limit from its tensile strength, and Marin's factors on it.

All from Shigley's Mechanical Engineering Design.
"""

from statistics import NormalDist

from rotabend.common.inputs import Choice, Number
from rotabend.common.ranges import within
from rotabend.language.message import any_of, figures, say, say_in, template
from rotabend.mechanics.working import Working

# a and b of a·Rm^b, with Rm in MPa. The polished specimen is what the others are measured against.
SURFACES = {
    "polished": (1.0, 0.0),
    "ground": (1.58, -0.085),
    "machined": (4.51, -0.265),
    "hot-rolled": (57.7, -0.718),
    "forged": (272.0, -0.995),
}
LOADS = {"bending": 1.0, "axial": 0.85, "torsion": 0.59}

SURFACE_NAMES = {
    "polished": say_in("surface finish", "polished"),
    "ground": say_in("surface finish", "ground"),
    "machined": say_in("surface finish", "machined"),
    "hot-rolled": say_in("surface finish", "hot-rolled"),
    "forged": say_in("surface finish", "forged"),
}
LOAD_NAMES = {
    "bending": say_in("load type", "bending"),
    "axial": say_in("load type", "axial"),
    "torsion": say_in("load type", "torsion"),
}
FACTOR_NAMES = {
    "surface": say_in("Marin factor", "surface"),
    "size": say_in("Marin factor", "size"),
    "load": say_in("Marin factor", "load"),
    "temperature": say_in("Marin factor", "temperature"),
    "reliability": say_in("Marin factor", "reliability"),
}

SURFACE = Choice(
    say("Surface, if not polished"),
    SURFACE_NAMES,
    refusal=template("{name!r} is not a known surface: choose from {choices}."),
    help=say("The finish: {choices}. By default {default}.", choices=any_of(SURFACES), default="polished"),
    metavar="NAME",
)
LOAD = Choice(
    say("Load, if not bending"),
    LOAD_NAMES,
    refusal=template("{name!r} is not a known load type: choose from {choices}."),
    help=say("The load type: {choices}. By default {default}.", choices=any_of(LOADS), default="bending"),
    flag="--load-type",
    metavar="NAME",
)
TEMPERATURE = Number(
    say("The temperature"),
    "°C",
    20,
    540,
    remedy=say("Leave it out for room temperature."),
    label=say("Temperature (°C)"),
    help=say("The specimen's temperature, if hotter than the room."),
    flag="--temperature",
    metavar="C",
)
RELIABILITY = Number(
    say("The reliability"),
    "%",
    50,
    99.9999,
    remedy=say("Give a percentage, such as 99."),
    label=say("Reliability, if not 50 (%)"),
    help=say("The prediction's reliability. By default 50."),
    flag="--reliability",
    metavar="PERCENT",
)


def polished_limit_mpa(tensile_mpa: float, working: Working | None = None) -> float:
    """The median limit of a polished 7.62 mm specimen in rotating bending."""
    _check_steel(tensile_mpa)
    step = (working or Working()).step
    if tensile_mpa > 1460:
        return step(say("Se′ (Rm over 1460 MPa)"), "740 MPa", 740.0, "MPa")
    return step("Se′", "0.504·{Rm}", 0.504 * tensile_mpa, "MPa", Rm=tensile_mpa)


def surface_factor(surface: str, tensile_mpa: float, working: Working | None = None) -> float:
    """Marin's ka."""
    SURFACE.check(surface)
    _check_steel(tensile_mpa)
    a, b = SURFACES[surface]
    factor: float = a * tensile_mpa**b
    step = (working or Working()).step
    name = figures("ka ({surface})", surface=SURFACE_NAMES[surface])
    if factor >= 1:  # the fits cross 1 in the softest steels, but no finish beats a polish
        return step(name, "1", 1.0)
    return step(name, "{a}·{Rm}^{b}", factor, a=a, b=b, Rm=tensile_mpa)


def size_factor(diameter_mm: float, load: str = "bending", working: Working | None = None) -> float:
    """For a round bar that rotates."""
    LOAD.check(load)
    step = (working or Working()).step
    if load == "axial":
        return step(say("kb (size, axial)"), "1", 1.0)
    within(
        say("The diameter"), diameter_mm, 2.79, 254, "mm", say("The size factor is known only in that range.")
    )
    if diameter_mm <= 51:
        return step(say("kb (size)"), "({d}/7.62)^-0.107", (diameter_mm / 7.62) ** -0.107, d=diameter_mm)
    return step(say("kb (size)"), "1.51·{d}^-0.157", 1.51 * diameter_mm**-0.157, d=diameter_mm)


def load_factor(load: str, working: Working | None = None) -> float:
    """Marin's kc."""
    LOAD.check(load)
    return (working or Working()).step(
        figures("kc ({load})", load=LOAD_NAMES[load]), f"{LOADS[load]:g}", LOADS[load]
    )


def temperature_factor(temperature_c: float | None, working: Working | None = None) -> float:
    """None is room temperature. The fit is in degrees Fahrenheit."""
    step = (working or Working()).step
    if temperature_c is None:
        return step(say("kd (room temperature)"), "1", 1.0)
    TEMPERATURE.check(temperature_c)
    f = step("F", "1.8·{T} + 32", 1.8 * temperature_c + 32, "°F", T=temperature_c)
    return step(
        say("kd (temperature)"),
        "0.975 + 0.432e-3·{F} − 0.115e-5·{F}² + 0.104e-8·{F}³ − 0.595e-12·{F}⁴",
        0.975 + 0.432e-3 * f - 0.115e-5 * f**2 + 0.104e-8 * f**3 - 0.595e-12 * f**4,
        F=f,
    )


def reliability_factor(percent: float, working: Working | None = None) -> float:
    """For limits that scatter normally, with a standard deviation of 8%."""
    RELIABILITY.check(percent)
    z = NormalDist().inv_cdf(percent / 100)
    name = say("ke ({percent:g}% reliability)", percent=percent)
    return (working or Working()).step(name, "1 − 0.08·{z}", 1 - 0.08 * z, z=z)


def _check_steel(tensile_mpa: float) -> None:
    within(say("The steel's tensile strength"), tensile_mpa, 250, 2500, "MPa")
