"""Stress concentration in a round bar, on the nominal stress at its smaller diameter."""

import math

from rotabend.language.message import figures, say
from rotabend.mechanics.fatigue.marin import LOAD_NAMES, check_load
from rotabend.mechanics.notch.shape import SHAPE_NAMES, Notch
from rotabend.mechanics.ranges import within
from rotabend.mechanics.working import Working

NOTCH_NAMES = SHAPE_NAMES
_MPA_PER_KSI = 6.894757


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

    check_load(load)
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
    check_load(load)
    _check_radius(radius_mm)
    remedy = say("Neuber's constant is known only in that range, so give the notch sensitivity itself.")
    within(say("The tensile strength"), tensile_mpa, 345, 1520 if load == "torsion" else 1725, "MPa", remedy)
    step = (working or Working()).step
    ksi = step("S", "{Rm}/6.8948", tensile_mpa / _MPA_PER_KSI, "ksi", Rm=tensile_mpa)
    a, b, c = (0.190, 2.51e-3, 1.35e-5) if load == "torsion" else (0.246, 3.08e-3, 1.51e-5)
    formula = f"{a:g} − {b:g}·{{S}} + {c:g}·{{S}}² − 2.67e-08·{{S}}³"
    root = step("√a", formula, a - b * ksi + c * ksi**2 - 2.67e-8 * ksi**3, "√in", S=ksi)
    q = 1 / (1 + root / math.sqrt(radius_mm / 25.4))
    return step("q", "1/(1 + {√a}/√({r}/25.4))", q, "", r=radius_mm, **{"√a": root})


def fatigue_factor(kt: float, q: float, working: Working | None = None) -> float:
    """Kf, by Peterson's definition of the notch sensitivity q."""
    within(figures("Kt"), kt, 1, 20)
    within(say("The notch sensitivity"), q, 0, 1)
    return (working or Working()).step("Kf", "1 + {q}·({Kt} − 1)", 1 + q * (kt - 1), q=q, Kt=kt)


def _check_radius(radius_mm: float) -> None:
    within(say("The notch's radius"), radius_mm, 0.01, 500, "mm")
