"""Stress concentration in a round bar, on the nominal stress at its smaller diameter."""

import math

from rotabend.errors import InputError
from rotabend.language.message import figures, say, say_in, template
from rotabend.mechanics.fatigue.marin import LOAD_NAMES, check_load
from rotabend.mechanics.ranges import among, within
from rotabend.mechanics.working import Working

NOTCH_NAMES = {"shoulder": say_in("notch", "shoulder"), "groove": say_in("notch", "groove")}
_MPA_PER_KSI = 6.894757

# Pilkey's fits to Peterson's Stress Concentration Factors. For each span of h/r, with h = (D − d)/2,
# the a, b and c of Ci = a + b·√(h/r) + c·h/r, for C1 to C4.
# fmt: off
_FITS = {
    ("shoulder", "bending"): {
        (0.1, 2): ((0.947, 1.206, -0.131), (0.022, -3.405, 0.915),
                   (0.869, 1.777, -0.555), (-0.810, 0.422, -0.260)),
        (2, 20): ((1.232, 0.832, -0.008), (-3.813, 0.968, -0.260),
                  (7.423, -4.868, 0.869), (-3.839, 3.070, -0.600)),
    },
    ("shoulder", "axial"): {
        (0.1, 2): ((0.926, 1.157, -0.099), (0.012, -3.036, 0.961),
                   (-0.302, 3.977, -1.744), (0.365, -2.098, 0.878)),
        (2, 20): ((1.200, 0.860, -0.022), (-1.805, -0.346, -0.038),
                  (2.198, -0.486, 0.165), (-0.593, -0.028, -0.106)),
    },
    ("shoulder", "torsion"): {
        (0.25, 4): ((0.905, 0.783, -0.075), (-0.437, -1.969, 0.553),
                    (1.557, 1.073, -0.578), (-1.061, 0.171, 0.086)),
    },
    ("groove", "bending"): {
        (0.25, 2): ((0.594, 2.958, -0.520), (0.422, -10.545, 2.692),
                    (0.501, 14.375, -4.486), (-0.613, -6.573, 2.177)),
        (2, 50): ((0.965, 1.926, 0.0), (-2.773, -4.414, -0.017),
                  (4.785, 4.681, 0.096), (-1.995, -2.241, -0.074)),
    },
    ("groove", "axial"): {
        (0.1, 2): ((0.890, 2.208, -0.094), (-0.923, -6.678, 1.638),
                   (2.893, 6.448, -2.516), (-1.912, -1.944, 0.963)),
        (2, 50): ((1.037, 1.967, 0.002), (-2.679, -2.980, -0.053),
                  (3.090, 2.124, 0.165), (-0.424, -1.153, -0.106)),
    },
    ("groove", "torsion"): {
        (0.25, 2): ((0.966, 1.056, -0.022), (-0.192, -4.037, 0.674),
                    (0.808, 5.321, -1.231), (-0.567, -2.364, 0.566)),
        (2, 50): ((1.089, 0.924, 0.018), (-1.504, -2.141, -0.047),
                  (2.486, 2.289, 0.091), (-1.056, -1.104, -0.059)),
    },
}
# fmt: on


def stress_concentration(
    notch: str,
    outer_mm: float,
    diameter_mm: float,
    radius_mm: float,
    load: str = "bending",
    working: Working | None = None,
) -> float:
    """Kt of a shoulder's fillet or a U-shaped groove, where a bar of `outer_mm` narrows to `diameter_mm`."""
    among(notch, NOTCH_NAMES, template("{name!r} is not a known notch: choose from {choices}."))
    check_load(load)
    _check_radius(radius_mm)
    if not 0 < diameter_mm < outer_mm <= 3 * diameter_mm:
        raise InputError(
            say(
                "A notch from {outer:g} down to {inner:g} mm is outside Peterson's charts: "
                "the outer diameter must be larger than the inner, by up to three times.",
                outer=outer_mm,
                inner=diameter_mm,
            )
        )
    step = (working or Working()).step
    depth = step("h", "({D} − {d})/2", (outer_mm - diameter_mm) / 2, "mm", D=outer_mm, d=diameter_mm)
    t = step("t", "{h}/{r}", round(depth / radius_mm, 9), h=depth, r=radius_mm)  # an end of a span is in it
    spans = _FITS[notch, load]
    remedy = say("Peterson's formula for this notch and load type ends there, so give Kt itself.")
    within(say("The notch's depth over its radius"), t, min(spans)[0], max(spans)[1], remedy=remedy)
    x = step("x", "2·{h}/{D}", 2 * depth / outer_mm, h=depth, D=outer_mm)
    fit = next(rows for (_, high), rows in spans.items() if t <= high)
    terms = {
        f"C{i}": step(
            f"C{i}",
            f"{a:g} + {b:g}·√{{t}} + {c:g}·{{t}}".replace("+ -", "− "),
            a + b * math.sqrt(t) + c * t,
            t=t,
        )
        for i, (a, b, c) in enumerate(fit, 1)
    }
    # The fits stray a little under 1 for the mildest notches.
    kt = max(1.0, sum(term * x**power for power, term in enumerate(terms.values())))
    formula = "max(1, {C1} + {C2}·{x} + {C3}·{x}² + {C4}·{x}³)"
    name = figures("Kt ({notch}, {load})", notch=NOTCH_NAMES[notch], load=LOAD_NAMES[load])
    return step(name, formula, kt, "", x=x, **terms)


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
