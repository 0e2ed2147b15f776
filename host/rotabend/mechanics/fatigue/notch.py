"""Stress concentration in a round bar, on the nominal stress at its smaller diameter."""

import math

from rotabend.common.inputs import Number
from rotabend.common.ranges import within
from rotabend.language.message import figures, say
from rotabend.mechanics.fatigue.marin import LOAD, LOAD_NAMES
from rotabend.mechanics.notch.shape import SHAPE_NAMES, Notch
from rotabend.mechanics.working import Working

NOTCH_NAMES = SHAPE_NAMES
_MPA_PER_KSI = 6.894757

RADIUS = Number(
    say("The notch's radius"),
    "mm",
    0.01,
    500,
    label=say("Notch radius (mm)"),
    help=say("The radius of the fillet or groove."),
    flag="--notch-radius",
    metavar="MM",
)
KT = Number(
    figures("Kt"), "", 1, 20, help=say("The stress concentration of any other notch."), metavar="FACTOR"
)
SENSITIVITY = Number(
    say("The notch sensitivity"),
    "",
    0,
    1,
    label=say("Notch sensitivity q"),
    help=say("From 0 to 1. By default, it comes from Neuber's formula."),
    metavar="Q",
)


def stress_concentration(
    notch: str,
    outer_mm: float,
    diameter_mm: float,
    radius_mm: float,
    load: str = "bending",
    working: Working | None = None,
) -> float:
    """Kt of a notch where a bar of `outer_mm` narrows to `diameter_mm`."""
    from rotabend.mechanics.notch.elements import concentration  # scikit-fem is slow to import

    LOAD.check(load)
    kt = concentration(Notch(notch, outer_mm, diameter_mm, radius_mm)).kt[load]
    (working or Working()).note(
        say(
            "Kt ({notch}, {load}) = {kt:.4g}, by finite elements for D = {outer:g}, d = {inner:g} and r = "
            "{radius:g} mm",
            notch=NOTCH_NAMES[notch],
            load=LOAD_NAMES[load],
            kt=kt,
            outer=outer_mm,
            inner=diameter_mm,
            radius=radius_mm,
        )
    )
    return kt


def sensitivity(
    tensile_mpa: float, radius_mm: float, load: str = "bending", working: Working | None = None
) -> float:
    """Neuber's q for a steel, with the fits for √a of Shigley's equation 6-35."""
    LOAD.check(load)
    RADIUS.check(radius_mm)
    remedy = say("Neuber's constant is known only in that range, so give the notch sensitivity itself.")
    if load == "torsion":
        strongest_mpa = 1520
        coefficients = (0.190, 2.51e-3, 1.35e-5)
    else:
        strongest_mpa = 1725
        coefficients = (0.246, 3.08e-3, 1.51e-5)
    within(say("The tensile strength"), tensile_mpa, 345, strongest_mpa, "MPa", remedy)
    step = (working or Working()).step
    ksi = step("S", "{Rm}/6.8948", tensile_mpa / _MPA_PER_KSI, "ksi", Rm=tensile_mpa)
    a, b, c = coefficients
    formula = f"{a:g} − {b:g}·{{S}} + {c:g}·{{S}}² − 2.67e-08·{{S}}³"
    root = step("√a", formula, a - b * ksi + c * ksi**2 - 2.67e-8 * ksi**3, "√in", S=ksi)
    q = 1 / (1 + root / math.sqrt(radius_mm / 25.4))
    return step("q", "1/(1 + {√a}/√({r}/25.4))", q, "", r=radius_mm, **{"√a": root})


def fatigue_factor(kt: float, q: float, working: Working | None = None) -> float:
    """Kf, by Peterson's definition of the notch sensitivity q."""
    KT.check(kt)
    SENSITIVITY.check(q)
    return (working or Working()).step("Kf", "1 + {q}·({Kt} − 1)", 1 + q * (kt - 1), q=q, Kt=kt)
