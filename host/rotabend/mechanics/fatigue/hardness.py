"""A steel's fatigue limit from its Vickers hardness, after Murakami, Metal Fatigue (2002)."""

from rotabend.language.message import say
from rotabend.mechanics.ranges import within
from rotabend.mechanics.working import Working

# In a harder steel, cracks start at inclusions, and the limit no longer follows the hardness.
MAX_HV_WITHOUT_DEFECT = 400


def tensile_mpa(hv: float, working: Working | None = None) -> float:
    """An estimate: the limit is both 1.6·HV and half the tensile strength."""
    _check(hv)
    return (working or Working()).step("Rm", "3.2·{HV}", 3.2 * hv, "MPa", HV=hv)


def polished_limit_mpa(hv: float, working: Working | None = None) -> float:
    """The limit with no defect."""
    _check(hv)
    return (working or Working()).step("Se′", "1.6·{HV}", 1.6 * hv, "MPa", HV=hv)


def defect_limit_mpa(
    hv: float, defect_um: float, inside: bool = False, working: Working | None = None
) -> float:
    """The fully reversed limit. `defect_um` is the square root of the defect's area across the stress."""
    _check(hv)
    remedy = say("Give the square root of its area in micrometres ({tenth} mm is 100 µm).", tenth=0.1)
    within(say("The defect's size"), defect_um, 5, 1000, "µm", remedy)
    c = 1.56 if inside else 1.43
    limit = c * (hv + 120) / defect_um ** (1 / 6)
    return (working or Working()).step(
        say("Sw (Murakami)"),
        "{c}·({HV} + 120)/{√area}^(1/6)",
        limit,
        "MPa",
        c=c,
        HV=hv,
        **{"√area": defect_um},
    )


def ratio_factor(hv: float, stress_ratio: float, working: Working | None = None) -> float:
    """What is left of a defect's limit, as an amplitude, at R = least stress over greatest."""
    _check(hv)
    within(say("The stress ratio"), stress_ratio, -1, 0.5)
    factor = ((1 - stress_ratio) / 2) ** (0.226 + hv / 1e4)
    formula = "((1 − {R})/2)^(0.226 + {HV}/10⁴)"
    return (working or Working()).step(say("km (Murakami)"), formula, factor, R=stress_ratio, HV=hv)


def _check(hv: float) -> None:
    within(say("The hardness"), hv, 80, 720, "HV", say("Give the Vickers number, not Rockwell or MPa."))
